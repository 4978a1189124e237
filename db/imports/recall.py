"""Answer once: the answers to a file's questions are kept as a profile, and found again by its headers.

Headers say how a table is laid out, but not whose it is. So answers such as a laboratory, a unit or the order
of day and month serve unasked only a file that also has the earlier one's title and name, dates aside.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from itertools import count

import sqlalchemy as sa

from db.imports.profiles import LEARNT
from db.ledger import Actor, Ledger
from db.names import NAME_TABLES, find_name
from db.schema.dimensions import laboratory
from db.schema.facts import batch, import_profile
from labledger.names import name_key, tidy
from labledger.reading import ReadOptions, Report
from labledger.reading.layout.likeness import Likeness, likeness
from labledger.reading.options import shell_line
from labledger.reading.source import Source
from labledger.reading.values.dates import undated
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _

_NAMES = ("lab", "method", "material", "analyte")
_LASTING = (*_NAMES, "unit", "kind", "basis")
# The next file is sound without these, or is asked for them. Without a study or an error it is neither.
_OF_ONE_FILE = (
    *("date", "time", "run", "sample", "replicate", "operator", "instrument", "calibration", "note"),
    *("valid_from", "valid_to", "document"),
)
_OF_THE_LAYOUT = {"kind", "map", "across", "fill_down", "separator", "header_rows", "remembered"}


@dataclass(frozen=True)
class Recalled:
    """A profile with a file's headers, and whether it was used for a file with that title, and that name."""

    name: str
    read: ReadOptions
    same_title: bool
    same_name: bool

    @property
    def is_layout(self) -> bool:
        """Whether it says nothing but how these headers are read."""
        plain = all(column in KNOWN or column == "-" for column in self.read.map.values())
        return plain and set(json.loads(self.read.to_json())) <= _OF_THE_LAYOUT

    def note(self) -> str:
        return _(
            "Read with the answers kept in the profile “{name}”, found by the file's headers: {options}.",
            name=self.name,
            options=shell_line(self.read.arguments()),
        )

    def news(self) -> str:
        return _(
            "Kept for the next file with these headers, as the profile “{name}”: {options}.",
            name=self.name,
            options=shell_line(self.read.arguments()),
        )

    def advice(self) -> str:
        return _(
            "An earlier file with these headers was read with {options}. To do the same, give {option}.",
            options=shell_line(self.read.arguments()),
            option=shell_line(["--profile", self.name]),
        )


@dataclass(frozen=True)
class _Profile:
    """`uses` are the files that it was given for: each one's likeness, and the number of its import."""

    id: int
    name: str
    read: ReadOptions
    uses: list[tuple[Likeness, int]]


def recall_profiles(connection: sa.Connection, actor: Actor, source: Source) -> list[Recalled]:
    """The profiles with this file's headers. An analyst gets none that names another laboratory."""
    profiles = _learnt(connection)
    if not profiles or (own := likeness(source)) is None:
        return []
    # A file with neither a title nor a name could be from anybody.
    told = own.title or own.name or actor.own_laboratory or _laboratories(connection) < 2
    found = []
    for profile in profiles:
        alike = [one for one, _number in profile.uses if one.headers == own.headers]
        if alike and _may_use(connection, actor, profile.read):
            same_title = any(one.title == own.title for one in alike)
            found.append(Recalled(profile.name, profile.read, same_title, bool(told) and own in alike))
    return found


def surest(found: Sequence[Recalled], *, watched: bool = False) -> Recalled | None:
    """The profile to use without asking. `watched`: a person sees its answers before anything is stored."""
    fitting = [one for one in found if one.same_name]
    if not fitting and len(found) == 1 and (found[0].is_layout or (watched and found[0].same_title)):
        return found[0]
    return fitting[0] if len(fitting) == 1 else None


def remember(
    ledger: Ledger, source: Source, read: ReadOptions, report: Report, import_id: int
) -> Recalled | None:
    """Keeps what will hold for the next such file. None if that is no news."""
    lasting = _lasting(read, report)
    if lasting == ReadOptions() or (own := likeness(source)) is None:
        return None
    alike = (one for one in _learnt(ledger.connection) if one.uses[0][0].headers == own.headers)
    earlier = next((one for one in alike if _continues(ledger.connection, one, lasting, own)), None)
    uses = earlier.uses if earlier and earlier.read == lasting else []
    if any(one == own for one, _number in uses):
        return None
    learnt = [asdict(one) | {"import": number} for one, number in [*uses, (own, import_id)]]
    options = json.dumps(json.loads(lasting.to_json()) | {LEARNT: learnt}, ensure_ascii=False)
    name = earlier.name if earlier else _free_name(ledger.connection, lasting, own)
    if earlier:
        ledger.update(import_profile, earlier.id, options=options)
    else:
        ledger.insert(import_profile, name=name, options=options)
    ledger.details.setdefault("profiles", {})[name] = options
    return Recalled(name, lasting, same_title=True, same_name=True)


def contradicts(given: ReadOptions, kept: ReadOptions) -> bool:
    """Another laboratory's name beside a profile casts doubt on all else that the profile says."""
    return any(name_key(kept.set.get(name, text)) != name_key(text) for name, text in given.set.items())


def _lasting(read: ReadOptions, report: Report) -> ReadOptions:
    if set(read.set) - {*_LASTING, *_OF_ONE_FILE}:
        return ReadOptions()
    # What fills a column's empty cells speaks of those cells only.
    lacking = [name for name in _LASTING if name in read.set and name not in report.mapping.values()]
    monthly = any(undated(name) != name.lower() or name.isdecimal() for name in read.sheet)
    return replace(
        read,
        set={name: read.set[name] for name in lacking},
        sheet=() if monthly else read.sheet,
        header_row=None,
        encoding=None,
    ).lasting()


def _continues(connection: sa.Connection, profile: _Profile, read: ReadOptions, own: Likeness) -> bool:
    """Whether these are the profile's own answers, or newer ones for the same source."""
    if profile.read == read:
        return True
    names = [
        {
            name: find_name(connection, NAME_TABLES[name], text) or text
            for name, text in one.set.items()
            if name in _NAMES
        }
        for one in (profile.read, read)
    ]
    same_unit = profile.read.set.get("unit") in (None, read.set.get("unit"))
    return names[0] == names[1] and same_unit and all(one == own for one, _number in profile.uses)


def _learnt(connection: sa.Connection) -> list[_Profile]:
    """Withdrawing an import takes back what was learnt from it."""
    withdrawn = set(connection.scalars(sa.select(batch.c.withdraws_id).distinct()))
    profiles = []
    for row in connection.execute(import_profile.select().order_by(import_profile.c.id.desc())):
        saved = json.loads(row.options)
        numbered = [(use.pop("import"), use) for use in saved.pop(LEARNT, ())]
        if uses := [(Likeness(**use), number) for number, use in numbered if number not in withdrawn]:
            profiles.append(_Profile(row.id, row.name, ReadOptions.from_json(json.dumps(saved)), uses))
    return profiles


def _may_use(connection: sa.Connection, actor: Actor, read: ReadOptions) -> bool:
    if actor.own_laboratory is None or "lab" not in read.set:
        return True
    return find_name(connection, laboratory, read.set["lab"]) == actor.own_laboratory


def _laboratories(connection: sa.Connection) -> int:
    return connection.scalar(sa.select(sa.func.count()).select_from(laboratory)) or 0


def _free_name(connection: sa.Connection, read: ReadOptions, own: Likeness) -> str:
    stem = (
        ", ".join(tidy(read.set[name]) for name in _NAMES if name in read.set) or own.name or own.headers[:6]
    )
    taken = set(connection.scalars(sa.select(import_profile.c.name)))
    return next(name for n in count(1) if (name := stem if n == 1 else f"{stem} ({n})") not in taken)

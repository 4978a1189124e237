"""Which rows of a file a calculator uses, and how they are split into data sets."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

from labledger.errors import FileError, InputError, Problem
from labledger.names import Spellings, analyte_key, name_key
from labledger.reading.columns import Column, Type
from labledger.reading.limits import LISTED_PROBLEMS
from labledger.reading.rows import Row
from labledger.reading.vocabulary import column, factor
from labledger.translations import _

Match = dict[str, str]

# Results that differ in one of these are of different quantities, and seldom belong in one SD.
_QUANTITY_COLUMNS = ("analyte", "material", "level")

# A free label, since a laboratory's own "basis" may say "dry" or "as received".
BASIS = Column("basis", synonyms=column("basis").headers)

# Other labels are taken as written: sample “a” may well be another than sample “A”.
_NAME_KEYS: dict[str, Callable[[str], str]] = {
    **dict.fromkeys(("lab", "method", "material", "operator", "instrument"), name_key),
    "analyte": analyte_key,
    "date": partial(re.compile(r"[T ]\s*\d\d?:\d\d.*").sub, ""),  # a day, whatever the time
}


@dataclass(frozen=True, kw_only=True)
class Selection:
    """`labels` are the columns that the user has named, and `further` those that the calculator knows."""

    labels: Sequence[str | None]
    only: Sequence[Match] = ()
    exclude: Sequence[Match] = ()
    further: Sequence[Column] = ()

    @property
    def columns(self) -> list[Column]:
        """What to ask the reader for."""
        matched = (name for match in (*self.only, *self.exclude) for name in match)
        required = dict.fromkeys([*filter(None, self.labels), *matched])
        if "value" in required:
            raise InputError(_("The column of results cannot also serve as a label."))
        return [
            *map(factor, required),
            *(factor(name, required=False) for name in _QUANTITY_COLUMNS if name not in required),
            *(declared for declared in self.further if declared.name not in required),
            column("value", required=True),
        ]

    def apply(self, rows: list[Row]) -> list[Row]:
        names = [declared.name for declared in self.columns if declared.type is Type.NAME]
        return _select(_one_spelling(rows, names), self.only, self.exclude)


def parse_match(text: str) -> Match:
    pairs = [part.partition("=") for part in re.split(r",(?=[^,=]+=)", text)]
    match = {name.strip(): label.strip() for name, _equals, label in pairs}
    if not all([*match, *match.values()]) or len(match) < len(pairs):
        raise InputError(_("Write it as lab=20, or as level=1,lab=20 with each column once."))
    return match


def split(rows: Sequence[Row], by: str | None) -> dict[str | None, list[Row]]:
    """The rows under each value of the column `by`, in the file's order."""
    sets: dict[str | None, list[Row]] = defaultdict(list)
    for row in rows:
        sets[row.text(by) if by else None].append(row)
    return dict(sets)


def mixture_notes(sets: Collection[Sequence[Row]], *, apart_from: Sequence[str] = ()) -> list[str]:
    """Say so where a set of rows holds more than one quantity, unless the user asked for just that."""
    return [
        _(
            "Results that differ in “{column}” were taken together. To pick, add --only {column}=…",
            column=name,
        )
        for name in _QUANTITY_COLUMNS
        if name not in apart_from
        if any(len({row.optional_text(name) for row in rows} - {None}) > 1 for rows in sets)
    ]


def refuse_mixture(rows: Sequence[Row], columns: Sequence[str] = _QUANTITY_COLUMNS) -> None:
    """For a figure that goes on a certificate, which belongs to one quantity."""
    for name in columns:
        key = analyte_key if name == "analyte" else name_key
        labels = {key(label): label for label in {row.optional_text(name) for row in rows} if label}
        if len(labels) > 1:
            raise InputError(
                _(
                    "{file}: the column {column} holds several quantities ({labels}). "
                    "Pick one with --only {column}=…",
                    file=rows[0].file,
                    column=name,
                    labels=", ".join(sorted(labels.values())[:LISTED_PROBLEMS]),
                )
            )


def refuse_relative(rows: Sequence[Row]) -> None:
    """An error in % of the value must not pass for an absolute one. The rows are read with `BASIS`."""
    relative = set(map(name_key, ("relative", *column("basis").choices["relative"])))
    cause = _("This calculation needs absolute errors. Multiply relative ones by the value.")
    refuse(
        [
            row.problem("basis", cause)
            for row in rows
            if name_key(row.optional_text("basis") or "") in relative
        ]
    )


def refuse(problems: Sequence[Problem]) -> None:
    if problems:
        raise FileError(problems[:LISTED_PROBLEMS], max(0, len(problems) - LISTED_PROBLEMS))


def _one_spelling(rows: list[Row], columns: Sequence[str]) -> list[Row]:
    """“Lab 1” and “LAB 1” are one laboratory: every row gets the spelling that comes first."""
    for name in filter(_NAME_KEYS.__contains__, columns):
        written = dict.fromkeys(filter(None, (row.optional_text(name) for row in rows)))
        first = Spellings(written, _NAME_KEYS[name])
        spelling = {label: first.of(label) for label in written}
        if len(set(spelling.values())) < len(written):
            rows = [Row(row.file, {**row.cells, name: spelling.get(row.cells[name])}) for row in rows]
    return rows


@lru_cache(maxsize=65_536)
def _key(column: str, label: str) -> str:
    return _NAME_KEYS.get(column, str)(label)


def _select(rows: list[Row], only: Sequence[Match], exclude: Sequence[Match]) -> list[Row]:
    for match in (*only, *exclude):
        if not any(_matches(row, [match]) for row in rows):
            text = ",".join(f"{name}={label}" for name, label in match.items())
            raise InputError(_("No result matches {match}.", match=text))
    kept = [row for row in rows if (not only or _matches(row, only)) and not _matches(row, exclude)]
    if not kept:
        raise InputError(_("Every result is excluded."))
    return kept


def _matches(row: Row, matches: Sequence[Match]) -> bool:
    return any(
        all(_key(name, row.optional_text(name) or "") == _key(name, label) for name, label in match.items())
        for match in matches
    )

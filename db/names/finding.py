"""Finding a laboratory, method or other name however it is spelled, and recording a new one."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import sqlalchemy as sa

from db.ledger import Ledger
from db.schema.dimensions import analyte, instrument, laboratory, material, method, operator
from db.schema.studies import campaign, study
from labledger.errors import InputError
from labledger.names import LONGEST_NAME, analyte_key, name_key, near_match, tidy
from labledger.translations import N_, _

NAME_TABLES = {
    "lab": laboratory,
    "method": method,
    "material": material,
    "analyte": analyte,
    "operator": operator,
    "instrument": instrument,
}

NAMED_TABLES = NAME_TABLES | {"study": study}

NAME_LABELS = {
    "laboratory": N_("Laboratory"),
    "method": N_("Method"),
    "material": N_("Material"),
    "analyte": N_("Analyte"),
    "operator": N_("Operator"),
    "instrument": N_("Instrument"),
    "study": N_("Study"),
    "campaign": N_("Campaign"),
}

# Begins the key of a former spelling that was released. No name's key has a space.
RELEASED = "released "

# A near match costs a comparison with every known name, so a flood of new names gets none.
_SUGGESTIONS = 200


@dataclass(frozen=True)
class NewName:
    """`kind` is the name's table; `near` is a known name that this one may be a slip for."""

    kind: str
    name: str
    near: str | None


@dataclass(frozen=True)
class FormerName:
    """`name` was renamed or merged, and now stands for `present`."""

    name: str
    present: str

    @property
    def message(self) -> str:
        return _(
            "“{name}” is a former spelling, and was taken as “{present}”. If it now means another, "
            "`labledger name release` frees it.",
            name=self.name,
            present=self.present,
        )


def key_of(table: sa.Table, text: str) -> str:
    return analyte_key(text) if table is analyte else name_key(text)


def check_name(name: str, key: str) -> None:
    if not key:
        raise InputError(_("A name cannot be empty."))
    if max(len(name), len(key)) > LONGEST_NAME:
        raise InputError(
            _("Past the limit of {limit} {what}.", limit=LONGEST_NAME, what=_("characters in a name"))
        )


def find_name(connection: sa.Connection, table: sa.Table, text: str) -> int | None:
    """The id of the name as it stands now: a former spelling gives the name that it became."""
    found: int | None = connection.scalar(
        sa.select(_standing(table)).where(table.c.key == key_of(table, text))
    )
    return found


def require_name(connection: sa.Connection, table: sa.Table, text: str) -> int:
    found = find_name(connection, table, text)
    if found is None:
        raise unknown_name(table, text, near_match(text, names_of(connection, table).values()))
    return found


def campaign_names(connection: sa.Connection) -> list[str]:
    """Of those that have a study."""
    return sorted(connection.scalars(sa.select(campaign.c.name).join(study).distinct()), key=str.casefold)


def studies_under(connection: sa.Connection, text: str) -> list[sa.Row[Any]]:
    """The study of this name, or else the studies of the campaign, in the order of planning."""
    key = name_key(text)
    of_campaign = study.c.campaign_id.in_(sa.select(campaign.c.id).filter_by(key=key))
    rows = connection.execute(study.select().where((study.c.key == key) | of_campaign).order_by(study.c.id))
    if found := list(rows):
        return found
    known = [*campaign_names(connection), *names_of(connection, study).values()]
    raise unknown_name(study, text, near_match(text, known))


def unknown_name(table: sa.Table, text: str, near: str | None) -> InputError:
    message = _("{kind} “{name}” is not in the warehouse.", kind=_(NAME_LABELS[table.name]), name=text)
    return InputError(f"{message} {_('Did you mean “{name}”?', name=near)}" if near else message)


def names_of(connection: sa.Connection, table: sa.Table) -> dict[int, str]:
    """The names in use, by id. Former spellings are left out."""
    query = sa.select(table.c.id, table.c.name).where(_standing(table) == table.c.id).order_by(table.c.id)
    return {row.id: row.name for row in connection.execute(query)}


def spelling_of(connection: sa.Connection, column: str, text: str) -> str:
    """A name as the warehouse writes it. `column` is a key of NAMED_TABLES."""
    table = NAMED_TABLES[column]
    return names_of(connection, table)[require_name(connection, table, text)]


def former_names(connection: sa.Connection, table: sa.Table) -> dict[str, FormerName]:
    """By key, the former spellings that still stand for a name."""
    present = table.alias()
    query = sa.select(table.c.key, table.c.name, present.c.name).join(
        present, present.c.id == table.c.merged_into
    )
    rows = connection.execute(query.where(~table.c.key.startswith(RELEASED)).order_by(table.c.name))
    return {key: FormerName(name, now) for key, name, now in rows}


def merged_ids(connection: sa.Connection, table: sa.Table) -> dict[int, int]:
    """What each former name became."""
    query = sa.select(table.c.id, table.c.merged_into).where(table.c.merged_into.is_not(None))
    return {row.id: row.merged_into for row in connection.execute(query)}


def live_name(connection: sa.Connection, table: sa.Table, name_id: int | None) -> str | None:
    """The present name, also of a row that was merged into another."""
    while name_id is not None:
        row = connection.execute(table.select().filter_by(id=name_id)).one()
        if (name_id := getattr(row, "merged_into", None)) is None:
            return str(row.name)
    return None


def ids_by_name(connection: sa.Connection, table: sa.Table, names: Iterable[str]) -> dict[str, int]:
    live = table.c.name.in_(set(names)), table.c.merged_into.is_(None)
    return {row.name: row.id for row in connection.execute(sa.select(table.c.name, table.c.id).where(*live))}


def _standing(table: sa.Table) -> sa.ColumnElement[int]:
    return sa.func.coalesce(table.c.merged_into, table.c.id) if "merged_into" in table.c else table.c.id


class Names:
    """The names of one write. It creates those that are new and lists them in `new`; `strict` refuses."""

    def __init__(self, ledger: Ledger, strict: bool = False) -> None:
        self.new: list[NewName] = []
        self._former: list[FormerName] = []
        self._unused_former: dict[sa.Table, dict[str, FormerName]] = {}
        self._ledger = ledger
        self._strict = strict
        self._ids: dict[sa.Table, dict[str, int]] = {}
        self._known: dict[sa.Table, list[str]] = {}
        self._suggestions = 0

    def id(self, table: sa.Table, text: str) -> int:
        if table not in self._ids:
            connection = self._ledger.connection
            keys = connection.execute(sa.select(table.c.key, _standing(table)))
            self._ids[table] = {row[0]: row[1] for row in keys}
            self._known[table] = list(names_of(connection, table).values())
            self._unused_former[table] = former_names(connection, table)
        key = key_of(table, text)
        if former := self._unused_former[table].pop(key, None):
            self._former.append(former)
        if key not in self._ids[table]:
            self._ids[table][key] = self._create(table, tidy(text), key)
        return self._ids[table][key]

    def take_former(self) -> list[FormerName]:
        """The former spellings that were first used since the last call."""
        used, self._former = self._former, []
        return used

    def _create(self, table: sa.Table, name: str, key: str) -> int:
        check_name(name, key)
        near = self._near(table, name)
        if self._strict:
            raise unknown_name(table, name, near)
        self.new.append(NewName(table.name, name, near))
        self._known[table].append(name)
        return self._ledger.insert(table, name=name, key=key)

    def _near(self, table: sa.Table, name: str) -> str | None:
        # Other laboratories' names are not an analyst's to see.
        hidden = self._ledger.actor.own_laboratory is not None and table in (operator, instrument)
        self._suggestions += 1
        return None if hidden or self._suggestions > _SUGGESTIONS else near_match(name, self._known[table])

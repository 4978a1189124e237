"""Seals on what the jobs keep and could not work out again: alerts, earlier verdicts, runs and notices.

These rows change with no audit entry of their own, so each has its hash in `row_seal` instead.
A write renews the seals of the rows that it changes, and no caller has to remember to.
One more row there holds the sum of all seals, which gives away a row removed together with its own.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from db.ledger.seals import row_hash
from db.schema import metadata
from db.schema.audit import row_seal

WATCHED_TABLES = tuple(table for table in metadata.sorted_tables if table.info.get("watched"))

_ROWS_AT_ONCE = 5_000
_HASH = re.compile("[0-9a-f]{64}")
_SUM_KEY = {"table_name": "", "row_id": 0}
_SUM = sa.select(row_seal.c.hash).filter_by(**_SUM_KEY)
_LAST_IDS = sa.select(
    *(sa.select(sa.func.coalesce(sa.func.max(table.c.id), 0)).scalar_subquery() for table in WATCHED_TABLES)
)


class Watch:
    """Follows one transaction's statements. Rows above a table's last id are new, however they came."""

    def __init__(self, connection: sa.Connection) -> None:
        self._connection = connection
        self.begin()
        sa.event.listen(connection, "before_execute", self._notice)

    def begin(self) -> None:
        self._last = dict(zip(WATCHED_TABLES, self._connection.execute(_LAST_IDS).one(), strict=True))
        self._before: dict[sa.Table, dict[int, str]] = {table: {} for table in WATCHED_TABLES}

    def close(self) -> None:
        newest = self._connection.execute(_LAST_IDS).one()
        growth = 0
        for table, last in zip(WATCHED_TABLES, newest, strict=True):
            changed = list(self._before[table])
            for start in range(0, len(changed), _ROWS_AT_ONCE):
                growth += self._renew(table, changed[start : start + _ROWS_AT_ONCE])
            if last > self._last[table]:
                growth += _seal(self._connection, table, above=self._last[table])
        _add_to_sum(self._connection, growth)

    def _notice(
        self,
        connection: sa.Connection,
        statement: Any,
        many: Sequence[Mapping[str, Any]],
        one: Mapping[str, Any],
        _options: Any,
    ) -> None:
        if not getattr(statement, "is_dml", False) or (table := statement.table) not in self._before:
            return
        before = self._before[table]
        if statement.is_insert:
            if before:  # SQLite gives the ids of deleted rows again
                last = connection.scalar(sa.select(sa.func.max(table.c.id))) or 0
                self._last[table] = min(self._last[table], last)
            return
        chosen = (
            table.select() if statement.whereclause is None else table.select().where(statement.whereclause)
        )
        for parameters in many or [one]:
            for row in connection.execute(chosen, parameters).mappings():
                if row["id"] <= self._last[table] and row["id"] not in before:
                    before[row["id"]] = row_hash(table, row)

    def _renew(self, table: sa.Table, ids: list[int]) -> int:
        """A seal that was broken already stays, so an ordinary change cannot launder an edit made outside."""
        connection, own = self._connection, row_seal.c.table_name == table.name
        seals = sa.select(row_seal.c.row_id, row_seal.c.hash).where(own, row_seal.c.row_id.in_(ids))
        whole = {key: seal for key, seal in connection.execute(seals) if seal == self._before[table][key]}
        if not whole:
            return 0
        connection.execute(row_seal.delete().where(own, row_seal.c.row_id.in_(list(whole))))
        return _seal(connection, table, table.c.id.in_(list(whole))) - _sum_of(whole.values())


def seal_unwatched(connection: sa.Connection) -> None:
    """After an upgrade: the tables that the older format kept without seals."""
    growth = 0 if connection.scalar(_SUM) else _sum_of_stored(connection)
    for table in WATCHED_TABLES:
        if not connection.scalar(sa.select(sa.exists().where(row_seal.c.table_name == table.name))):
            growth += _seal(connection, table)
    _add_to_sum(connection, growth)


def seals_add_up(connection: sa.Connection) -> bool:
    return (connection.scalar(_SUM) or _written(0)) == _written(_sum_of_stored(connection))


def stored_seals(connection: sa.Connection, table: sa.Table) -> dict[int, str]:
    seals = sa.select(row_seal.c.row_id, row_seal.c.hash).filter_by(table_name=table.name)
    return {row.row_id: row.hash for row in connection.execute(seals)}


def _sum_of_stored(connection: sa.Connection) -> int:
    return _sum_of(connection.scalars(sa.select(row_seal.c.hash).where(row_seal.c.table_name != "")))


def _sum_of(seals: Iterable[str]) -> int:
    """What an outside edit made unreadable counts as nothing: `verify` reports it, and no write stops."""
    return sum(int(seal, 16) for seal in seals if _HASH.fullmatch(str(seal)))


def _written(total: int) -> str:
    return f"{total % 2**256:064x}"


def _add_to_sum(connection: sa.Connection, growth: int) -> None:
    """It is never summed afresh, so a gap stays whatever is written later."""
    if not growth:
        return
    if (stored := connection.scalar(_SUM)) is None:
        connection.execute(row_seal.insert(), {**_SUM_KEY, "hash": _written(growth)})
    else:
        total = _written(_sum_of([stored]) + growth)
        connection.execute(row_seal.update().filter_by(**_SUM_KEY).values(hash=total))


def _seal(connection: sa.Connection, table: sa.Table, *chosen: sa.ColumnElement[bool], above: int = 0) -> int:
    """Returns the sum of the new seals."""
    total = 0
    for rows in _without_seal(connection, table, chosen, above):
        seals = {row["id"]: row_hash(table, row) for row in rows}
        connection.execute(
            row_seal.insert(),
            [{"table_name": table.name, "row_id": key, "hash": seal} for key, seal in seals.items()],
        )
        total += _sum_of(seals.values())
    return total


def _without_seal(
    connection: sa.Connection, table: sa.Table, chosen: Sequence[sa.ColumnElement[bool]], above: int
) -> Iterator[list[dict[str, Any]]]:
    sealed = sa.exists().where(row_seal.c.table_name == table.name, row_seal.c.row_id == table.c.id)
    query = table.select().where(*chosen, ~sealed).order_by(table.c.id).limit(_ROWS_AT_ONCE)
    names = table.c.keys()
    # With two lower bounds, SQLite would start every page from the first.
    while rows := connection.execute(query.where(table.c.id > above)).all():
        yield [dict(zip(names, row, strict=True)) for row in rows]
        if len(rows) < _ROWS_AT_ONCE:
            return
        above = rows[-1].id

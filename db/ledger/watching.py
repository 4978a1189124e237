"""Seals on what the jobs keep and could not work out again: alerts, earlier verdicts, runs and notices.

These rows change with no audit entry of their own, so each has its hash in `row_seal` instead.
A write renews the seals of the rows that it changes, and no caller has to remember to.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import sqlalchemy as sa

from db.ledger.seals import row_hash
from db.schema import metadata
from db.schema.audit import row_seal

WATCHED_TABLES = tuple(table for table in metadata.sorted_tables if table.info.get("watched"))

_ROWS_AT_ONCE = 5_000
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
        for table, last in zip(WATCHED_TABLES, newest, strict=True):
            changed = list(self._before[table])
            for start in range(0, len(changed), _ROWS_AT_ONCE):
                self._renew(table, changed[start : start + _ROWS_AT_ONCE])
            if last > self._last[table]:
                _seal(self._connection, table, table.c.id > self._last[table])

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

    def _renew(self, table: sa.Table, ids: list[int]) -> None:
        """A seal that was broken already stays, so an ordinary change cannot launder an edit made outside."""
        connection, own = self._connection, row_seal.c.table_name == table.name
        seals = sa.select(row_seal.c.row_id, row_seal.c.hash).where(own, row_seal.c.row_id.in_(ids))
        if whole := [key for key, seal in connection.execute(seals) if seal == self._before[table][key]]:
            connection.execute(row_seal.delete().where(own, row_seal.c.row_id.in_(whole)))
            _seal(connection, table, table.c.id.in_(whole))


def seal_unwatched(connection: sa.Connection) -> None:
    """After an upgrade: the tables that the older format kept without seals."""
    for table in WATCHED_TABLES:
        if not connection.scalar(sa.select(sa.exists().where(row_seal.c.table_name == table.name))):
            _seal(connection, table)


def stored_seals(connection: sa.Connection, table: sa.Table) -> dict[int, str]:
    seals = sa.select(row_seal.c.row_id, row_seal.c.hash).filter_by(table_name=table.name)
    return {row.row_id: row.hash for row in connection.execute(seals)}


def _seal(connection: sa.Connection, table: sa.Table, *chosen: sa.ColumnElement[bool]) -> None:
    for rows in _without_seal(connection, table, *chosen):
        seals = [
            {"table_name": table.name, "row_id": row["id"], "hash": row_hash(table, row)} for row in rows
        ]
        connection.execute(row_seal.insert(), seals)


def _without_seal(
    connection: sa.Connection, table: sa.Table, *chosen: sa.ColumnElement[bool]
) -> Iterator[Sequence[sa.RowMapping]]:
    sealed = sa.exists().where(row_seal.c.table_name == table.name, row_seal.c.row_id == table.c.id)
    query = table.select().where(*chosen, ~sealed).order_by(table.c.id).limit(_ROWS_AT_ONCE)
    rows = connection.execute(query).mappings().all()
    while rows:
        yield rows
        if len(rows) < _ROWS_AT_ONCE:
            return
        rows = connection.execute(query.where(table.c.id > rows[-1]["id"])).mappings().all()

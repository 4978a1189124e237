"""Copying every row between two warehouses of the same format, of which one is SQLite."""

from typing import Any

import sqlalchemy as sa

import migrations
from db.storage.bulk import insert_frame, read_frame

# The large tables go as frames, so many values of an indexed column at a time.
_RANGES = {
    "result": ("id", 200_000),
    "precision_window": ("series_id", 200),
    "bias_window": ("series_id", 200),
}
_ROWS_PER_STEP = {"source_piece": 1, "audit_entry": 200}


def copy_tables(source: sa.Connection, target: sa.Connection) -> None:
    """The target's tables must exist and be empty."""
    for table in _stored_tables(source if source.dialect.name == "sqlite" else target):
        (_copy_ranges if table.name in _RANGES else _copy_rows)(source, target, table)
        if target.dialect.name == "postgresql" and table.autoincrement_column is not None:
            key = table.autoincrement_column
            counter = sa.func.pg_get_serial_sequence(table.name, key.name)
            target.execute(sa.select(sa.func.setval(counter, sa.func.max(key))))


def _stored_tables(connection: sa.Connection) -> list[sa.Table]:
    # Read from the database, as the backup before an upgrade is of a format that the code has left behind.
    stored = sa.MetaData()

    @sa.event.listens_for(stored, "column_reflect")
    def portable(_inspector: Any, _table: sa.Table, column: Any) -> None:
        generic = column["type"].as_generic()
        column["type"] = sa.BigInteger() if isinstance(generic, sa.Integer) else generic

    stored.reflect(connection)
    return [table for table in stored.sorted_tables if table.name != migrations.VERSION_TABLE]


def _copy_ranges(source: sa.Connection, target: sa.Connection, table: sa.Table) -> None:
    name, step = _RANGES[table.name]
    key, lowest = table.c[name], sa.select(sa.func.min(table.c[name]))
    first = source.scalar(lowest)
    while first is not None:
        query = table.select().where(key >= first, key < first + step).order_by(key)
        insert_frame(target, table, read_frame(source, query))
        first = source.scalar(lowest.where(key >= first + step))


def _copy_rows(source: sa.Connection, target: sa.Connection, table: sa.Table) -> None:
    own_links = [key.parent.name for key in table.foreign_keys if key.column.table is table]
    postponed = []
    query = (
        table.select()
        .order_by(*table.primary_key)
        .execution_options(yield_per=_ROWS_PER_STEP.get(table.name, 10_000))
    )
    for part in source.execute(query).mappings().partitions():
        rows = [dict(row) for row in part]
        for name in own_links:
            # A name merged into a later one points at a row that is not there yet.
            for row in (row for row in rows if (row[name] or 0) > row["id"]):
                postponed.append(table.update().filter_by(id=row["id"]).values({name: row[name]}))
                row[name] = None
        target.execute(table.insert(), rows)
    for statement in postponed:
        target.execute(statement)

"""Checking that the views and the guard triggers are those that the migrations made."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import sqlalchemy as sa

import migrations
from db.schema import metadata
from labledger.translations import _

_GUARDED = [table.name for table in metadata.sorted_tables if table.info.get("append_only")]
# tgtype 58 is BEFORE UPDATE OR DELETE OR TRUNCATE, for each statement.
_POSTGRESQL_TRIGGERS = sa.text(
    "SELECT t.tgname AS name, c.relname AS target, t.tgtype = 58 AND t.tgenabled IN ('O', 'A')"
    " AND t.tgqual IS NULL AND CAST(t.tgattr AS text) = '' AND btrim(p.prosrc) = :body AS guards"
    " FROM pg_trigger t JOIN pg_class c ON c.oid = t.tgrelid JOIN pg_proc p ON p.oid = t.tgfoid"
    " WHERE NOT t.tgisinternal AND pg_table_is_visible(c.oid)"
).bindparams(body="BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END")


class _Defined(NamedTuple):
    """A view or a trigger as SQLite keeps it. A view is its own `target`."""

    kind: str
    name: str
    target: str
    sql: str


def altered_structure(connection: sa.Connection) -> Iterator[str]:
    """A view of the user's own is no fault. A trigger on our tables is: it can change what is stored."""
    compare = _on_postgresql if connection.dialect.name == "postgresql" else _on_sqlite
    unguarded, foreign, views = compare(connection)
    for table in sorted(unguarded):
        yield _("The trigger that keeps {table} append-only is gone.", table=table)
    for name, table in sorted(foreign):
        if table in metadata.tables:
            yield _("The trigger {name} on {table} is not one that labledger made.", name=name, table=table)
    for view in sorted(views):
        yield _("The view {view} was replaced or removed.", view=view)


def _on_sqlite(connection: sa.Connection) -> tuple[set[str], set[tuple[str, str]], set[str]]:
    present = _definitions(connection)
    lost, added = _as_made() - present, present - _as_made()
    return (
        {one.target for one in lost if one.kind == "trigger"},
        {(one.name, one.target) for one in added if one.kind == "trigger"},
        {one.name for one in lost if one.kind == "view"},
    )


def _on_postgresql(connection: sa.Connection) -> tuple[set[str], set[tuple[str, str]], set[str]]:
    triggers = connection.execute(_POSTGRESQL_TRIGGERS).all()
    views = (one for one in _as_made() if one.kind == "view")
    return (
        set(_GUARDED) - {one.target for one in triggers if one.guards},
        {(one.name, one.target) for one in triggers if not one.guards},
        {one.name for one in views if not _reads_the_same(connection, one)},
    )


def _reads_the_same(connection: sa.Connection, view: _Defined) -> bool:
    """PostgreSQL rewrites a view's text, and each version in its own way. Equal queries get equal plans."""

    def reading(source: str) -> tuple[list[str], list[str]]:
        query = f"SELECT * FROM {source} AS {view.name}".replace(":", r"\:")
        columns = connection.execute(sa.text(f"{query} LIMIT 0")).keys()
        plan = connection.scalars(sa.text(f"EXPLAIN (VERBOSE, COSTS OFF) {query}"))
        return list(columns), [line for line in plan if not line.startswith("Query Identifier")]

    if not connection.scalar(sa.select(sa.func.to_regclass(view.name).is_not(None))):
        return False
    return reading(view.name) == reading(f"({view.sql.partition(' AS ')[2]})")


@cache
def _as_made() -> frozenset[_Defined]:
    engine = sa.create_engine("sqlite://", poolclass=sa.NullPool)
    with engine.begin() as connection:
        migrations.upgrade(connection)
        return _definitions(connection)


def _definitions(connection: sa.Connection) -> frozenset[_Defined]:
    query = "SELECT type, name, tbl_name, sql FROM sqlite_master WHERE type IN ('view', 'trigger')"
    rows = connection.exec_driver_sql(query)
    return frozenset(_Defined(kind, name, on, re.sub(r"\s+", " ", sql)) for kind, name, on, sql in rows)

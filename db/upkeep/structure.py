"""Checking that the views and the guard triggers are those that the migrations made."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from importlib import import_module
from typing import NamedTuple

import sqlalchemy as sa

import migrations
from db.schema import metadata
from labledger.translations import _

_GUARDED = [table.name for table in metadata.sorted_tables if table.info.get("append_only")]
_POSTGRESQL_TRIGGERS = sa.text(
    "SELECT t.tgname AS name, c.relname AS target, t.tgtype AS events, btrim(p.prosrc) AS body,"
    " (SELECT string_agg(attname, ',') FROM pg_attribute"
    "  WHERE attrelid = c.oid AND attnum = ANY(t.tgattr)) AS columns,"
    " t.tgenabled IN ('O', 'A') AND t.tgqual IS NULL AS fires"
    " FROM pg_trigger t JOIN pg_class c ON c.oid = t.tgrelid JOIN pg_proc p ON p.oid = t.tgfoid"
    " WHERE NOT t.tgisinternal AND pg_table_is_visible(c.oid)"
)
# PostgreSQL's codes of statement triggers: BEFORE UPDATE OR DELETE OR TRUNCATE, and AFTER INSERT.
_BEFORE_CHANGE, _AFTER_INSERT = 58, 4
_REFUSE = "BEGIN RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only'; END"


class _Guard(NamedTuple):
    """A trigger on PostgreSQL, by what it does."""

    target: str
    events: int
    body: str
    columns: str | None = None


class _Faults(NamedTuple):
    """Tables that lost a guard, others' triggers with their tables, and views."""

    unguarded: set[str]
    foreign: set[tuple[str, str]]
    views: set[str]
    unlinked: Collection[str] = ()


class _Defined(NamedTuple):
    """A view or a trigger as SQLite keeps it. A view is its own `target`."""

    kind: str
    name: str
    target: str
    sql: str


def altered_structure(connection: sa.Connection) -> Iterator[str]:
    """A view of the user's own is no fault. A trigger on our tables is: it can change what is stored."""
    compare = _on_postgresql if connection.dialect.name == "postgresql" else _on_sqlite
    unguarded, foreign, views, unlinked = compare(connection)
    for table in sorted(unguarded):
        yield _("The trigger that keeps {table} append-only is gone.", table=table)
    for table in sorted(unlinked):
        yield _("The trigger on {table} that keeps the references of results whole is gone.", table=table)
    for name, table in sorted(foreign):
        if table in metadata.tables:
            yield _("The trigger {name} on {table} is not one that labledger made.", name=name, table=table)
    for view in sorted(views):
        yield _("The view {view} was replaced or removed.", view=view)


def _on_sqlite(connection: sa.Connection) -> _Faults:
    present = _definitions(connection)
    lost, added = _as_made() - present, present - _as_made()
    return _Faults(
        {one.target for one in lost if one.kind == "trigger"},
        {(one.name, one.target) for one in added if one.kind == "trigger"},
        {one.name for one in lost if one.kind == "view"},
    )


def _on_postgresql(connection: sa.Connection) -> _Faults:
    made = import_module("migrations.versions.0016_result_references")
    guards = {_Guard(table, _BEFORE_CHANGE, _REFUSE) for table in _GUARDED}
    links = {_Guard(table, _BEFORE_CHANGE, made.KEEP, "id") for table in made.KEPT}
    links.add(_Guard("result", _AFTER_INSERT, made.CHECK))
    triggers = {
        one: _Guard(one.target, one.events, one.body, one.columns) if one.fires else None
        for one in connection.execute(_POSTGRESQL_TRIGGERS)
    }
    views = (one for one in _as_made() if one.kind == "view")
    return _Faults(
        {one.target for one in guards.difference(triggers.values())},
        {(one.name, one.target) for one, does in triggers.items() if does not in guards | links},
        {one.name for one in views if not _reads_the_same(connection, one)},
        {one.target for one in links.difference(triggers.values())},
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

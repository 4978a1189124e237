"""Migrations, and opening a warehouse of another age."""

import random
import sqlite3
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory

import migrations
from cli.main import main
from db.ledger import Action, Actor, Ledger, Warehouse
from db.schema import metadata
from db.schema.dimensions import laboratory
from db.schema.facts import result
from db.storage import engines, format_version as formats
from db.upkeep import verify
from tests.processes import CONTEXT, run_until


def transaction(location):
    return engines.exclusive(sa.create_engine(engines.parse_location(location), poolclass=sa.NullPool))


def reflected(inspector, part, table):
    """SQLAlchemy cannot read the name of a foreign key that SQLite took as part of an added column."""
    unnamed = {"name": None} if (inspector.dialect.name, part) == ("sqlite", "foreign_keys") else {}
    return [item | unnamed for item in getattr(inspector, f"get_{part}")(table)]


def described(connection):
    """What Alembic's comparison leaves out too: checks, keys and the conditions of partial indexes."""
    inspector = sa.inspect(connection)
    parts = ("check_constraints", "foreign_keys", "unique_constraints", "indexes")
    return {
        table: (
            [inspector.get_pk_constraint(table)],
            [(c["name"], str(c["type"]), c["nullable"], c["default"]) for c in inspector.get_columns(table)],
            [
                sorted(
                    str(
                        item | {"dialect_options": [str(v) for v in item.get("dialect_options", {}).values()]}
                    )
                    for item in reflected(inspector, part, table)
                )
                for part in parts
            ],
        )
        for table in inspector.get_table_names()
        if table != migrations.VERSION_TABLE
    }


def older_warehouse(location):
    with transaction(location) as connection:
        migrations.upgrade(connection, migrations.REVISIONS[0])
        ledger = Ledger(connection, Actor("keeper"), Action.KEEP_RECORDS, "")
        ledger.insert(laboratory, name="Лаборатория 1", key="1")
        ledger.close()
    return location


def laboratories(location):
    with Warehouse.open(location) as warehouse, warehouse.read() as connection:
        assert verify(warehouse).problems == ()
        return list(connection.scalars(sa.select(laboratory.c.name)))


def test_the_migrations_give_exactly_the_declared_schema_up_and_down(backend, new_location):
    with transaction(new_location(backend, blank=True)) as connection:
        metadata.create_all(connection)
        declared = described(connection)
    with transaction(new_location(backend, blank=True)) as connection:
        migrations.upgrade(connection)
        differences = compare_metadata(MigrationContext.configure(connection), metadata)
        # Alembic does not see that the links of results are declared for SQLite alone.
        by_triggers = result.foreign_key_constraints if backend == "postgresql" else ()
        assert {(change, one.name) for change, one in differences} == {
            ("add_fk", link.name) for link in by_triggers
        }
        assert described(connection) == declared
        migrations.downgrade(connection, "base")
        assert sa.inspect(connection).get_table_names() == [migrations.VERSION_TABLE]
        assert sa.inspect(connection).get_view_names() == []
        migrations.upgrade(connection)
        script = ScriptDirectory.from_config(migrations.configuration(connection))
        assert tuple(step.revision for step in script.walk_revisions())[::-1] == migrations.REVISIONS


def test_an_older_warehouse_is_backed_up_and_then_upgraded(cli, backend, new_location):
    location = older_warehouse(new_location(backend, blank=True))
    done = cli("migrate", "--db", location, "--json").json
    assert done["format"] == formats.CURRENT
    assert laboratories(location) == ["Лаборатория 1"]
    assert cli("migrate", "--db", location, "--json").json["backup"] is None
    assert cli("restore", done["backup"], "--db", "again.db").code == 0
    assert laboratories("again.db") == ["Лаборатория 1"]


def test_a_newer_warehouse_is_refused(cli, location):
    with transaction(location) as connection:
        connection.exec_driver_sql("UPDATE alembic_version SET version_num = '9999'")
    for command in ("migrate", "verify"):
        refusal = cli(command)
        assert refusal.code == 1
        assert "newer labledger (format 9999" in refusal.err


def test_a_killed_upgrade_leaves_one_format_or_the_other(backend, new_location):
    code, whole = run_until(120, "migrate", "--db", older_warehouse(new_location(backend, blank=True)))
    assert code == 0
    chance = random.Random(1)
    for _attempt in range(3):
        location = older_warehouse(new_location(backend, blank=True))
        run_until(chance.uniform(0, 0.7 * whole), "migrate", "--db", location)
        assert laboratories(location) == ["Лаборатория 1"]


def test_processes_that_create_one_warehouse_at_once_all_succeed(backend, new_location):
    location = new_location(backend, blank=True)
    with ProcessPoolExecutor(3, CONTEXT) as pool:
        assert list(pool.map(main, [["migrate", "--db", location]] * 3)) == [0, 0, 0]


def test_reading_creates_nothing(cli):
    assert cli("show", "audit", "--json").json == []
    assert cli("verify").code == 2
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("place", ["notes.csv", "other.db", "folder", "absent/new.db", "mysql://host/db"])
def test_a_place_that_is_no_warehouse_is_refused_and_left_alone(cli, place):
    Path("notes.csv").write_text("lab,value\n" * 50)
    Path("folder").mkdir()
    with closing(sqlite3.connect("other.db")) as other:
        other.execute("CREATE TABLE theirs (x)")
    before = {path: path.read_bytes() for path in Path().glob("*.*")}
    assert cli("migrate", "--db", place).code == 2
    assert {path: path.read_bytes() for path in Path().glob("*.*")} == before


def test_a_password_in_the_url_is_never_shown():
    for location in ("postgresql://me:hunter2@host/db", "postgres://me@host/db?password=hunter2"):
        assert "hunter2" not in engines.shown(engines.parse_location(location))

"""Nothing is assumed of the database: its settings, its encoding, its version, or who else uses it."""

import sqlite3
import time
import uuid
from datetime import date
from pathlib import Path

import pytest
import sqlalchemy as sa

from db.ledger import Warehouse
from db.storage import connections
from db.upkeep import back_up, restore, try_run_lock, verify
from labledger.errors import InputError, LabledgerError
from tests.imported import column, load, one_day, table

HOSTILE = {
    "DateStyle": "SQL, MDY",
    "extra_float_digits": "-3",
    "default_transaction_isolation": "repeatable read",
    "idle_session_timeout": "300",
    "idle_in_transaction_session_timeout": "300",
    "statement_timeout": "300",
    "synchronous_commit": "off",
    "bytea_output": "escape",
    "TimeZone": "Asia/Kamchatka",
}


def execute(location, *statements):
    engine = sa.create_engine(location, poolclass=sa.NullPool, isolation_level="AUTOCOMMIT")
    with engine.connect() as connection:
        answers = [connection.exec_driver_sql(statement) for statement in statements]
        return answers[-1].all() if answers[-1].returns_rows else None


@pytest.fixture
def role(postgres_server):
    name = f"Reader {uuid.uuid4().hex}"
    execute(postgres_server.url, f'CREATE ROLE "{name}"')
    yield name
    execute(postgres_server.url, f'DROP ROLE "{name}"')


@pytest.mark.postgres
def test_a_databases_own_settings_change_nothing(new_location):
    location = new_location("postgresql")
    name = sa.make_url(location).database
    execute(location, *(f"ALTER DATABASE {name} SET {key} = '{value}'" for key, value in HOSTILE.items()))
    file = table("lab,method,material,analyte,date,value", "A,M,RM,Cu,2025-01-03,0.30000000000000004")
    with Warehouse.open(location) as warehouse, Warehouse.open(location) as other:
        assert (load(warehouse, file)[0], load(warehouse, file)[0]) == (1, 0)
        assert (column(warehouse, "date"), column(warehouse)) == ([date(2025, 1, 3)], [0.1 + 0.2])
        assert verify(warehouse).valid
        with try_run_lock(warehouse) as held, warehouse.write_derived() as connection:
            time.sleep(0.4)
            connection.exec_driver_sql("SELECT pg_sleep(0.4)")
            with try_run_lock(other) as also:
                assert (held, also) == (True, False)
            shown = ("transaction_isolation", "synchronous_commit")
            assert [connection.exec_driver_sql(f"SHOW {it}").scalar() for it in shown] == [
                "read committed",
                "on",
            ]
            source = "SELECT source FROM pg_settings WHERE name = 'tcp_keepalives_idle'"
            assert connection.exec_driver_sql(source).scalar() == "session"


@pytest.mark.postgres
def test_a_restore_keeps_grants_and_names_a_view_that_is_in_its_way(role, new_location):
    location = new_location("postgresql")
    with Warehouse.open(location) as warehouse:
        load(warehouse, one_day("5.1"))
        back_up(warehouse, Path("a.backup"))
    execute(
        location,
        f'GRANT SELECT ON v_results TO "{role}"',
        f'GRANT SELECT (study) ON v_studies TO "{role}"',
        "CREATE VIEW monthly AS SELECT value FROM v_results",
    )
    with pytest.raises(LabledgerError, match=r"postgresql://.*view monthly depends on view v_results"):
        restore(Path("a.backup"), location, overwrite=True)
    execute(location, "DROP VIEW monthly")
    restore(Path("a.backup"), location, overwrite=True)
    acting = f'SET ROLE "{role}"'
    assert execute(location, acting, "SELECT study FROM v_studies", "SELECT value FROM v_results") == [(5.1,)]
    with pytest.raises(sa.exc.ProgrammingError, match="permission denied"):
        execute(location, acting, "SELECT value FROM v_studies")


@pytest.mark.postgres
def test_a_database_in_another_encoding_is_refused_at_once(postgres_server):
    name = f"labledger_test_{uuid.uuid4().hex}"
    execute(postgres_server.url, f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'WIN1251' LOCALE 'C'")
    location = postgres_server.url.set(database=name).render_as_string(hide_password=False)
    try:
        with pytest.raises(InputError, match="has the encoding WIN1251"):
            Warehouse.open(location, create=True)
    finally:
        postgres_server.drop(location)


@pytest.mark.parametrize("revision", ["ae1027a6acf", "0002"])
def test_another_programs_migrations_are_not_taken_for_ours(backend, new_location, revision):
    location = new_location(backend, blank=True)
    url = f"sqlite:///{location}" if backend == "sqlite" else location
    execute(url, f"CREATE TABLE alembic_version AS SELECT '{revision}' AS version_num")
    with pytest.raises(InputError, match="another program's table alembic_version"):
        Warehouse.open(location, create=True)


@pytest.mark.parametrize(
    "location",
    ["host=db.invalid password=hunter2", "Server=db.invalid;Password=hunter2", "qc:hunter2@db.invalid"],
)
def test_a_servers_address_never_becomes_a_files_name(cli, location):
    outcome = cli("migrate", "--db", location)
    assert (outcome.code, list(Path().iterdir())) == (2, [])
    assert "postgresql://" in outcome.err
    assert "hunter2" not in outcome.err


def test_a_database_older_than_the_least_is_refused(backend, new_location, monkeypatch):
    location = new_location(backend)
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(connections, "LEAST_POSTGRESQL", 99)
    with pytest.raises(LabledgerError, match=r"needs (SQLite 3.35|PostgreSQL 99) or newer"):
        Warehouse.open(location)

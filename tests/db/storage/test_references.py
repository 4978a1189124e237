"""The database itself refuses a result that refers to nothing, for a role with no special powers."""

import uuid
from pathlib import Path

import pytest
import sqlalchemy as sa

from db.ledger import Warehouse
from db.schema.facts import result
from db.upkeep import back_up, restore, verify
from tests.db.storage.test_servers import execute
from tests.imported import column, load, table

FILE = table("lab,method,material,analyte,date,value,operator,instrument", "A,M,RM,Cu,2025-01-03,5.1,OP,ICP")
LINKS = sorted(key.parent.name for key in result.foreign_keys)


def adding(*changes):
    sound = dict.fromkeys(LINKS, "NULL") | {"series_id": 1, "batch_id": 1}
    links = (", ".join(map(str, (sound | one).values())) for one in changes)
    rows = ", ".join(
        f"({number}, '2025-01-04', 'control', 1, '1', {one})" for number, one in enumerate(links, 2)
    )
    return f"INSERT INTO result (id, day, kind, value, written_value, {', '.join(LINKS)}) VALUES {rows}"


@pytest.fixture
def owned(postgres_server, new_location):
    """A warehouse that an ordinary role has made and filled, in a schema of its own."""
    role, place = f"owner_{uuid.uuid4().hex}", new_location("postgresql", blank=True)
    execute(place, f"CREATE ROLE {role}", f'CREATE SCHEMA "Our lab" AUTHORIZATION {role}')
    options = {"options": f'-c role={role} -c search_path="Our\\ lab"'}
    location = sa.make_url(place).update_query_dict(options).render_as_string(hide_password=False)
    with Warehouse.open(location, create=True) as warehouse:
        load(warehouse, FILE)
        yield warehouse, location
    execute(place, f"DROP OWNED BY {role}", f"DROP ROLE {role}")


def test_one_dangling_reference_refuses_the_whole_statement(warehouse):
    load(warehouse, FILE)
    with warehouse.engine.connect() as connection:
        for link in LINKS:
            with pytest.raises(sa.exc.IntegrityError, match=f"FOREIGN KEY|result.{link} 99 is not present"):
                connection.exec_driver_sql(adding({}, {link: 99}, {}))
            connection.rollback()
        assert connection.exec_driver_sql(adding({"operator_id": 1}, {"replaces_id": 2})).rowcount == 2


@pytest.mark.postgres
def test_an_ordinary_role_can_leave_no_reference_dangling_and_can_restore(owned):
    warehouse, location = owned
    assert execute(location, "SHOW is_superuser") == [("off",)]
    shadow = "CREATE TEMP TABLE operator AS SELECT 99 AS id"
    with pytest.raises(sa.exc.IntegrityError, match="operator_id 99"):
        execute(location, shadow, adding({"operator_id": 99}))
    with pytest.raises(sa.exc.IntegrityError, match="series_id 7"):
        execute(location, adding({"series_id": 7}))
    for name in {key.column.table.name for key in result.foreign_keys}:
        for edit in (f"DELETE FROM {name}", f"UPDATE {name} SET id = id + 5", f"TRUNCATE {name} CASCADE"):
            with pytest.raises(sa.exc.DBAPIError, match=r"results refer to|append-only"):
                execute(location, edit)
    back_up(warehouse, Path("a.backup"))
    restore(Path("a.backup"), location, overwrite=True)
    assert (column(warehouse), verify(warehouse).problems) == ([5.1], ())


@pytest.mark.postgres
@pytest.mark.parametrize("isolation", ["READ COMMITTED", "REPEATABLE READ"])
def test_no_other_transaction_takes_away_what_a_new_result_refers_to(new_location, isolation):
    with Warehouse.open(new_location("postgresql")) as warehouse:
        load(warehouse, FILE)
        execute(warehouse.url, "INSERT INTO operator (id, name, key) VALUES (2, 'B', 'b')")
        with warehouse.engine.connect() as writer, warehouse.engine.connect() as other:
            other.execution_options(isolation_level=isolation)
            other.exec_driver_sql("INSERT INTO operator (id, name, key) VALUES (3, 'C', 'c')")
            with pytest.raises(sa.exc.IntegrityError, match="operator_id 3"), writer.begin_nested():
                writer.exec_driver_sql(adding({"operator_id": 3}))
            writer.exec_driver_sql(adding({"operator_id": 2}))
            assert column(warehouse) == [5.1]
            for _before_and_after_the_commit in range(2):
                with pytest.raises(sa.exc.IntegrityError, match="results refer to"), other.begin_nested():
                    other.exec_driver_sql("DELETE FROM operator WHERE id = 2")
                writer.commit()


@pytest.mark.postgres
@pytest.mark.parametrize(
    ("name", "edit"),
    [
        ("result", "ALTER TABLE result DISABLE TRIGGER result_references"),
        ("study", "DROP TRIGGER study_kept ON study"),
        (
            "series",
            "DROP TRIGGER series_kept ON series; CREATE TRIGGER series_kept BEFORE UPDATE OF unit OR DELETE"
            " OR TRUNCATE ON series EXECUTE FUNCTION labledger_keep()",
        ),
        (
            "result",
            "CREATE OR REPLACE FUNCTION labledger_check_references() RETURNS trigger LANGUAGE plpgsql"
            " AS 'BEGIN RETURN NULL; END'",
        ),
    ],
)
def test_verify_finds_a_lost_guard_of_the_references(new_location, name, edit):
    with Warehouse.open(new_location("postgresql")) as warehouse:
        execute(warehouse.url, edit)
        expected = f"The trigger on {name} that keeps the references of results whole is gone."
        assert expected in verify(warehouse).problems

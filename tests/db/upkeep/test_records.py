"""The guards, the audit chain, backup and restore."""

import random
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import sqlalchemy as sa

from db.imports import import_files
from db.ledger import Action, Warehouse
from db.schema import metadata
from db.schema.dimensions import laboratory
from db.storage import engines
from db.upkeep import back_up, restore, verify
from labledger.errors import LabledgerError
from labledger.reading import Pasted
from tests.processes import run_until


def results(lab="Lab 1", count=3):
    rows = [
        f'{lab},ICP,RM-1,Cu,5.{day}0,mg/kg,2025-01-{1 + day % 28:02},OP-1,"a ""b""; ж"'
        for day in range(count)
    ]
    return Pasted("\n".join(["lab,method,material,analyte,value,unit,date,operator,note", *rows]))


def contents(location):
    with Warehouse.open(location) as warehouse, warehouse.read() as connection:
        tables = [table for table in metadata.sorted_tables if table.name != "audit_entry"]
        return {t.name: connection.execute(t.select().order_by(*t.primary_key)).all() for t in tables}


def behind_its_back(warehouse, statement):
    """As someone with the database's own password would: lift the guards, edit, put them back."""
    with engines.exclusive(warehouse.engine) as connection:
        if connection.dialect.name == "postgresql":
            connection.exec_driver_sql("SET LOCAL session_replication_role = replica")
            connection.exec_driver_sql(statement)
            return
        triggers = connection.exec_driver_sql(
            "SELECT name, sql FROM sqlite_master WHERE type = 'trigger'"
        ).all()
        for step in [
            *(f"DROP TRIGGER {name}" for name, _ in triggers),
            statement,
            *(sql for _, sql in triggers),
        ]:
            connection.exec_driver_sql(step)


@pytest.fixture
def filled(warehouse):
    import_files(warehouse, [results()])
    import_files(warehouse, [results("Lab 2")])
    return warehouse


def test_the_database_refuses_to_change_or_delete_records(filled):
    for table in ("result", "audit_entry", "batch"):
        for statement in (f"UPDATE {table} SET id = id", f"DELETE FROM {table}"):
            with (
                pytest.raises(LabledgerError, match="append-only"),
                engines.exclusive(filled.engine) as connection,
            ):
                connection.exec_driver_sql(statement)
    assert verify(filled).problems == ()


EDITS = {
    "UPDATE result SET value = value + 1e-12 WHERE id = 5": "results 4 to 6, stored by audit entry 2",
    "UPDATE result SET withdrawn = true WHERE id = 1": "results 1 to 3",
    "DELETE FROM result WHERE id = 9": "results 7 to 9",
    "INSERT INTO result (id, series_id, day, kind, value, written_value, batch_id) "
    "VALUES (13, 1, '2025-02-01', 'control', 1, '1', 1)": "no audit entry accounts for: 1",
    "UPDATE series SET unit = '%%' WHERE id = 1": "Row 1 of series",
    "DELETE FROM source_piece": "stored copy",
    "DELETE FROM audit_entry WHERE id = 4": "no audit entry accounts for: 4",
    "UPDATE audit_entry SET actor = 'other' WHERE id = 1": "Audit entry 1 was altered",
    "DELETE FROM audit_entry WHERE id = 2": "Audit entry 3 was altered, or one before it was removed",
}


def test_verify_finds_each_edit_made_behind_its_back(cli, filled):
    for lab in ("Lab 3", "Lab 4"):
        import_files(filled, [results(lab)])
    before = verify(filled).problems
    for statement, found in EDITS.items():
        behind_its_back(filled, statement)
        after = verify(filled).problems
        assert (found in str(before), found in str(after)) == (False, True), statement
        before = after
    outcome = cli("verify")
    assert outcome.code == 1
    assert all(problem in outcome.out for problem in after)


def test_an_ordinary_change_does_not_launder_an_edit(filled):
    behind_its_back(filled, "UPDATE laboratory SET name = 'Forged' WHERE id = 1")
    with filled.write(Action.KEEP_RECORDS) as ledger:
        ledger.update(laboratory, 1, address="Site 1")
    assert verify(filled).problems == (
        "Row 1 of laboratory was altered outside labledger before audit entry 3.",
    )


def test_a_head_kept_outside_shows_a_trail_cut_short(cli, filled):
    with filled.write(Action.BACKUP):
        head = verify(filled).head
    newest = verify(filled).head
    behind_its_back(filled, "DELETE FROM audit_entry WHERE id = 3")
    assert cli("verify", "--expect", head).code == 0
    assert cli("verify", "--expect", newest).code == 1


def test_verify_finds_a_guard_that_was_dropped(filled, backend):
    drop = {"sqlite": "result_no_update", "postgresql": "result_append_only ON result"}[backend]
    with engines.exclusive(filled.engine) as connection:
        connection.exec_driver_sql(f"DROP TRIGGER {drop}")
    assert verify(filled).problems == ("The trigger that keeps result append-only is gone.",)


@pytest.mark.parametrize(
    ("backend", "other"),
    [
        ("sqlite", "sqlite"),
        pytest.param("sqlite", "postgresql", marks=pytest.mark.postgres),
        pytest.param("postgresql", "sqlite", marks=pytest.mark.postgres),
    ],
)
def test_a_backup_moves_a_warehouse_to_either_database(cli, filled, location, new_location, other):
    with filled.write(Action.MERGE) as ledger:
        ledger.insert(laboratory, name="Former", key="former")
        ledger.update(laboratory, 3, merged_into=ledger.insert(laboratory, name="Later", key="later"))
    target = new_location(other, blank=True)
    assert cli("backup", "copy.backup").code == 0
    assert cli("restore", "copy.backup", "--db", target, "--json").json["results"] == 6
    assert contents(target) == contents(location)
    with Warehouse.open(target) as moved:
        assert import_files(moved, [results("Lab 3")]).added == 3
        assert verify(moved).problems == ()


def test_nothing_is_overwritten_unasked(cli, filled, location):
    cli("backup", "copy.backup")
    backed_up = contents(location)
    import_files(filled, [results("Lab 3")])
    later = contents(location)
    assert cli("backup", "copy.backup").code == 2
    assert cli("restore", "copy.backup").code == 2
    assert contents(location) == later
    replaced = cli("restore", "copy.backup", "--overwrite", "--json").json["replaced"]
    assert contents(location) == backed_up
    assert cli("restore", replaced, "--db", "undone.db").code == 0
    assert contents("undone.db") == later


@pytest.mark.parametrize("backend", ["sqlite"])  # every backup is checked as a SQLite copy
def test_restore_checks_before_it_writes(cli, filled):
    cli("backup", "good.backup")
    good = Path("good.backup").read_bytes()
    Path("cut.backup").write_bytes(good[:-200])
    Path("flipped.backup").write_bytes(good[:900] + bytes([good[900] ^ 1]) + good[901:])
    with zipfile.ZipFile("foreign.backup", "w") as foreign:
        foreign.writestr("a.txt", "a")
    for name in ("cut", "flipped", "foreign", "absent"):
        assert cli("restore", f"{name}.backup", "--db", "new.db").code == 2
    behind_its_back(filled, "UPDATE result SET value = 9 WHERE id = 1")
    cli("backup", "edited.backup")
    assert cli("restore", "edited.backup", "--db", "new.db").code == 1
    assert not Path("new.db").exists()
    assert cli("restore", "edited.backup", "--db", "new.db", "--unverified").code == 0
    assert cli("verify", "--db", "new.db").code == 1


def test_writers_all_succeed_and_a_backup_among_them_is_consistent(filled):
    with ThreadPoolExecutor(4) as pool:
        writes = [pool.submit(import_files, filled, [results(f"Site {n}", 20)]) for n in range(8)]
        writes[2].result()
        back_up(filled, Path("busy.backup"))
        assert [write.result().added for write in writes] == [20] * 8
    assert verify(filled).problems == ()
    assert restore(Path("busy.backup"), "busy.db").verification.results in range(26, 167, 20)


def test_a_killed_restore_leaves_the_old_warehouse_or_the_new(filled, location, backend, new_location):
    with Warehouse.open(new_location("sqlite")) as source:
        import_files(source, [results("Site 9", 3000)])
        back_up(source, Path("big.backup"))
    code, whole = run_until(120, "restore", "big.backup", "--db", new_location(backend))
    assert code == 0
    chance = random.Random(2)
    for _attempt in range(3):
        run_until(
            chance.uniform(0.3 * whole, whole), "restore", "big.backup", "--overwrite", "--db", location
        )
        found = verify(filled)
        assert (found.problems, found.results) in [((), 6), ((), 3000)]


def test_a_failed_write_leaves_neither_rows_nor_an_entry(filled, location):
    before = contents(location), verify(filled)
    with pytest.raises(KeyboardInterrupt), filled.write(Action.KEEP_RECORDS) as ledger:
        ledger.insert(laboratory, name="Half", key="half")
        raise KeyboardInterrupt
    assert (contents(location), verify(filled)) == before


def test_the_trail_says_who_did_what(cli, filled):
    cli("backup", "copy.backup")
    trail = cli("show", "audit", "--json").json
    assert [(entry["id"], entry["action"]) for entry in trail] == [
        (3, "backup"),
        (2, "import"),
        (1, "import"),
    ]
    assert {entry["actor"] for entry in trail} == {filled.actor.name}
    with filled.read() as connection:
        assert connection.scalar(sa.text("SELECT hash FROM audit_entry WHERE id = 3")) == verify(filled).head

"""Edits by SQL of alerts, verdicts, certificates, triggers and views, on both databases."""

from pathlib import Path

import pytest

from db.alerts import acknowledge
from db.certificates import issue, withdraw
from db.ledger import Warehouse
from db.storage import engines
from db.upkeep import back_up, restore, verify
from tests.db.upkeep.test_records import behind_its_back
from tests.imported import column
from tests.jobs.controls import add_controls, alerts, run, with_spike
from tests.studies import figures, ready_study, stored


def execute(warehouse, *statements):
    with engines.exclusive(warehouse.engine) as connection:
        for statement in statements:
            connection.exec_driver_sql(statement)


def test_an_alerts_state_and_number_are_sealed_and_no_later_act_launders_them(warehouse):
    for lab in ("Lab A", "Lab B", "Lab C"):
        with_spike(warehouse, lab)
    run(warehouse)
    first, second, third = sorted(one.id for one in alerts(warehouse, "control_rule"))
    assert verify(warehouse).problems == ()
    execute(
        warehouse,
        f"UPDATE alert SET state = 'resolved' WHERE id = {first}",
        *(
            f"UPDATE alert SET id = {new} WHERE id = {old}"
            for old, new in ((second, 0), (third, second), (0, third))
        ),
    )
    expected = {
        f"Row {one} of alert was added or altered outside labledger." for one in (first, second, third)
    }
    assert set(verify(warehouse).problems) == expected
    acknowledge(warehouse, second, cause="a cause", action_taken="an action")
    run(warehouse, full=True)
    back_up(warehouse, Path("edited.backup"))
    assert set(verify(warehouse).problems) == expected
    assert set(restore(Path("edited.backup"), "again.db", unverified=True).verification.problems) == expected


@pytest.mark.parametrize("table", ["alert", "study_evaluation", "job_run"])
def test_rows_removed_together_with_their_seals_are_found_whatever_follows(warehouse, table):
    with_spike(warehouse)
    ready_study(warehouse)
    run(warehouse)
    assert verify(warehouse).problems == ()
    execute(warehouse, f"DELETE FROM {table}", f"DELETE FROM row_seal WHERE table_name = '{table}'")
    (problem,) = verify(warehouse).problems
    assert "together with its hash" in problem
    run(warehouse, full=True)
    assert verify(warehouse).problems == (problem,)


@pytest.mark.parametrize("edit", ["DELETE FROM row_seal", "UPDATE row_seal SET hash = 'none'"])
def test_a_spoilt_sum_of_the_seals_is_found_and_stops_no_job(local, edit):
    with_spike(local)
    run(local)
    execute(local, f"{edit} WHERE table_name = ''")
    run(local, full=True)
    assert "together with its hash" in str(verify(local).problems)


def test_a_raised_revision_is_found_and_freezes_no_verdict(warehouse):
    ready_study(warehouse)
    run(warehouse)
    execute(warehouse, "UPDATE study_evaluation SET revision = 999999, value = 99")
    assert "study_evaluation" in str(verify(warehouse).problems)
    run(warehouse, full=True)
    assert stored(warehouse).value == pytest.approx(10.0318, abs=1e-4)  # weights 25, 25 and 100/9


def test_a_raised_revision_of_a_series_or_study_does_not_hide_later_results(local):
    ready_study(local)
    add_controls(local, [10.0, 10.1], until=5)
    execute(local, "UPDATE series SET revision = 999999", "UPDATE study SET revision = 999999")
    run(local)
    add_controls(local, [10.2])
    figures(local, None, None, None, (10.0, 0.2))
    run(local)
    assert column(local, "n", "precision", window="all") == [3]
    assert stored(local).value == pytest.approx(10.0226, abs=1e-4)


EMPTY_GUARDS = {
    "sqlite": [
        [
            "DROP TRIGGER result_no_update",
            "CREATE TRIGGER result_no_update BEFORE UPDATE ON result BEGIN SELECT 1; END",
        ]
    ],
    "postgresql": [
        [
            "DROP TRIGGER result_append_only ON result",
            "CREATE TRIGGER result_append_only BEFORE TRUNCATE ON result EXECUTE FUNCTION labledger_refuse()",
        ],
        ["ALTER TABLE result ENABLE REPLICA TRIGGER result_append_only"],
        [
            "CREATE OR REPLACE FUNCTION labledger_refuse() RETURNS trigger LANGUAGE plpgsql"
            " AS 'BEGIN RETURN NULL; END'"
        ],
    ],
}


def test_a_guard_that_no_longer_guards_is_found(backend, new_location):
    for statements in EMPTY_GUARDS[backend]:
        with Warehouse.open(new_location(backend)) as warehouse:
            execute(warehouse, *statements)
            assert "The trigger that keeps result append-only is gone." in verify(warehouse).problems


def test_a_replaced_or_removed_view_is_found_and_a_users_own_is_no_fault(warehouse, backend):
    with warehouse.read() as connection:
        text = connection.exec_driver_sql(
            "SELECT substr(sql, 26) FROM sqlite_master WHERE name = 'v_results'"
            if backend == "sqlite"
            else "SELECT pg_get_viewdef('v_results')"
        ).scalar_one()
    execute(warehouse, "CREATE VIEW own AS SELECT * FROM v_studies")
    assert verify(warehouse).problems == ()
    forged = text.replace("x.value,", "x.value * 1.01 AS value,")
    execute(warehouse, "DROP VIEW v_results", f"CREATE VIEW v_results AS {forged}", "DROP VIEW v_alerts")
    assert verify(warehouse).problems == tuple(
        f"The view {view} was replaced or removed." for view in ("v_alerts", "v_results")
    )


@pytest.mark.parametrize("edit", ["replace(document, '10.03', '10.93')", "'{'"])
def test_an_altered_certificate_is_not_printed(cli, warehouse, edit):
    ready_study(warehouse)
    number = issue(warehouse, "S").number
    behind_its_back(warehouse, f"UPDATE certificate SET document = {edit}")
    for command in (("certificate", "show", number), ("report", "calculation", "--certificate", number)):
        refusal = cli(*command, "--out", "paper.pdf")
        assert (refusal.code, "altered outside labledger" in refusal.err) == (1, True)
    assert not Path("paper.pdf").exists()
    assert cli("certificate", "verify", number).code == 1


def test_a_certificate_whose_ending_was_deleted_is_not_valid(cli, warehouse):
    ready_study(warehouse)
    superseded = issue(warehouse, "S").number
    withdrawn = issue(warehouse, "S", supersede_reason="a misprint").number
    withdraw(warehouse, withdrawn, reason="the lot is spoilt")
    sound = issue(warehouse, "S").number
    behind_its_back(warehouse, "DELETE FROM certificate_end")
    assert [cli("certificate", "verify", one).code for one in (superseded, withdrawn, sound)] == [1, 1, 0]
    assert cli("certificate", "show", withdrawn, "--out", "paper.pdf").code == 1

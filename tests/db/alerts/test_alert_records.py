"""What people record about alerts, who may, and the alerts of studies and certificates."""

import pytest

from db.accounts import add_account, authenticate
from db.alerts import acknowledge, acts_on, find_alert, resolve
from db.certificates import issue, withdraw
from db.imports import amend_result
from db.ledger import Role
from db.studies import decide
from jobs import certification
from jobs.runner import run_jobs
from labledger.errors import AccessError, InputError
from labledger.studies import DecisionKind, Proposal
from tests import studies
from tests.jobs.controls import TODAY, OnDay, ago, alerts, attest, run, runs, with_spike

PASSWORD = "a long enough passphrase"


def unresolved(warehouse):
    return [(it.rule, it.study) for it in alerts(warehouse, states=["open", "acknowledged"]) if it.study]


def test_an_alert_by_command(cli, warehouse):
    with_spike(warehouse)
    run(warehouse)
    (listed,) = cli("show", "alerts", "--state", "open", "--lab", "lab a", "--json").json
    promised = {"lab": "Lab A", "method": "ICP", "material": "RM-1", "analyte": "Cu", "rule": "control_rule"}
    assert listed.items() >= (promised | {"id": 1, "since": str(TODAY), "state": "open"}).items()

    assert cli("alert", "acknowledge", 1, "--cause", " ", "--action", "Nothing").code == 2
    assert cli("alert", "acknowledge", 1, "--cause", "[red]Dust", "--action", "Swept").code == 0
    assert cli("alert", "resolve", 1, "--action", "Рекалибровка", "--json").json["state"] == "resolved"
    assert "already resolved" in cli("alert", "resolve", 1, "--action", "Again").err
    assert [cli("alert", "show", number).code for number in (2, 10**30)] == [2, 2]
    assert cli("show", "alerts", "--state", "closed").code == 2

    assert "[red]Dust" in cli("alert", "show", 1).out
    assert [act["state"] for act in cli("alert", "show", 1, "--json").json["acts"]] == [
        "acknowledged",
        "resolved",
    ]
    (listed,) = cli("show", "alerts", "--json").json
    assert (listed["cause"], listed["action_taken"]) == ("[red]Dust", "Рекалибровка")
    assert "Swept" in cli("show", "audit", "--json").out
    assert cli("export", "alerts", "alerts.xlsx").code == cli("export", "jobs", "jobs.csv").code == 0
    assert cli("status").code == cli("verify").code == 0


def test_a_study_is_followed_from_its_first_change_to_its_certificates_expiry(warehouse):
    studies.define(warehouse, "confirmed", certifying_lab="Alpha")
    studies.attest(warehouse)
    studies.figures(warehouse, (10, 0.1))
    run(warehouse)
    assert unresolved(warehouse) == []

    studies.figures(warehouse, None, (10.05, 0.2), (9.98, 0.2))
    run(warehouse)
    assert [it.message for it in alerts(warehouse)] == ["The status changed from “collecting” to “ready”."]

    number = issue(warehouse, "S", valid_to=ago(-100)).number
    run(warehouse)
    assert [it.state for it in alerts(warehouse)] == ["resolved", "resolved"]

    amend_result(warehouse, studies.result_id(warehouse, "Beta"), {"value": "10.06"}, reason="Misread")
    for days in (50, 51):
        run(warehouse, day=ago(-days))
        assert sorted(unresolved(warehouse)) == [("certificate_expiring", "S"), ("certificate_flagged", "S")]
    (flagged,) = alerts(warehouse, "certificate_flagged")
    assert (flagged.since, number in flagged.message) == (ago(-50), True)

    withdraw(warehouse, number, reason="Amended")
    run(warehouse, day=ago(-51))
    assert not {"certificate_expiring", "certificate_flagged"} & {
        rule for rule, _study in unresolved(warehouse)
    }


@pytest.mark.parametrize(("measured", "state"), [(ago(3), "open"), (ago(900), "resolved")])
def test_a_first_verdict_that_needs_the_experts_is_news_and_their_decision_is_not(warehouse, measured, state):
    studies.define(warehouse, "confirmed", certifying_lab="Alpha")
    studies.attest(warehouse)
    studies.figures(warehouse, (10, 0.1), (10.9, 0.1), (10.9, 0.1), date=str(measured))
    run(warehouse)
    assert [(it.message, it.state) for it in alerts(warehouse)] == [
        ("The first evaluation gives the status “review”.", state)
    ]

    decide(warehouse, "S", Proposal(kind=DecisionKind.FAIL, reason="Not confirmed"))
    run(warehouse)
    assert unresolved(warehouse) == []
    assert "The status changed from “review” to “failed”." in {it.message for it in alerts(warehouse)}


def test_an_analyst_sees_and_acknowledges_only_what_names_no_other_laboratory(warehouse, monkeypatch):
    for lab in ("Alpha", "Beta"):
        attest(warehouse, lab=lab, end=ago(1))
    studies.define(warehouse, "confirmed", certifying_lab="Alpha", confidential="yes")
    run(warehouse)
    studies.figures(warehouse, (10, 0.1), (10.9, 0.1), (10.9, 0.1))
    run(warehouse)
    add_account(warehouse, "admin", Role.ADMINISTRATOR, PASSWORD)
    admin = warehouse.acting_as(authenticate(warehouse, "admin", PASSWORD))
    add_account(admin, "analyst", Role.ANALYST, PASSWORD, lab="Beta")
    analyst = warehouse.acting_as(authenticate(warehouse, "analyst", PASSWORD))

    def fail(_context):
        raise InputError("Alpha's entry is wrong")

    monkeypatch.setattr(certification, "run", fail)
    assert "Alpha" not in repr(run_jobs(analyst, OnDay())) + repr(runs(analyst))
    assert "Alpha" in repr(runs(admin))
    numbers = {it.lab or it.rule: it.id for it in alerts(admin)}
    acknowledge(admin, numbers["study_status"], cause="Alpha is off", action_taken="Asked them")

    assert {it.id for it in alerts(analyst)} == {numbers["Beta"], numbers["study_status"]}
    with analyst.read() as connection:
        assert acts_on(connection, numbers["study_status"]) == []
        with pytest.raises(InputError, match="no alert"):
            find_alert(connection, numbers["job_failed"])
    note = {"cause": "Forgot", "action_taken": "Applied"}
    for act, about in ((acknowledge, "Alpha"), (acknowledge, "study_status"), (resolve, "Beta")):
        with pytest.raises((AccessError, InputError)):
            act(analyst, numbers[about], **note)
    assert acknowledge(analyst, numbers["Beta"], **note).state == "acknowledged"

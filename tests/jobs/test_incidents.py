"""One incident for one fault, from the results to the answer and the notice. All results are simulated."""

from dataclasses import replace
from pathlib import Path

import pytest

from db.alerts import acknowledge, acknowledge_incident, incidents_between, resolve_incident
from db.merging import merge
from db.names import rename
from db.schema.alerts import alert, alert_progress, incident
from jobs.runner import run_jobs
from jobs.setting_values import Recipient, Secret
from jobs.settings import WebhookSettings
from jobs.settings_file import load_settings
from labledger.errors import InputError
from labledger.translations import use_language
from tests.imported import listed
from tests.jobs.controls import (
    ONE_DATABASE,
    SPIKE,
    TODAY,
    OnDay,
    add_controls,
    ago,
    alerts,
    attest,
    incidents,
    paste,
    quiet,
    run,
    with_spike,
)
from tests.jobs.receivers import web_server
from tests.studies import ready_study

ELEMENTS = [f"E{number:02}" for number in range(12)]


@pytest.fixture
def hook():
    with web_server() as server:
        yield server


def by_hook(server, **limits):
    return OnDay(webhook=WebhookSettings(Secret(server.url), **limits))


def elements(warehouse, days, *, valid_to=""):
    """Quiet runs up to `days` ago, with σ = 0.1 at a level of 10."""
    attested = [("Lab A", "ICP", one, "2000-01-01", valid_to, 0.1) for one in ELEMENTS]
    paste(warehouse, "lab,method,analyte,valid_from,valid_to,intermediate_sd", attested)
    paste(warehouse, "material,analyte,value,error", [("RM-1", one, 10, 0.02) for one in ELEMENTS])
    measure(warehouse, [dict.fromkeys(ELEMENTS, value) for value in quiet(80)], days)


def measure(warehouse, runs, until=0):
    """An element that a run does not name reads 10."""
    rows = [
        ("Lab A", "ICP", "RM-1", one, ago(until + back), values.get(one, 10))
        for back, values in enumerate(reversed(runs))
        for one in ELEMENTS
    ]
    paste(warehouse, "lab,method,material,analyte,date,value", rows)


def grades(warehouse):
    return {row["analyte"]: row["grade"] for row in listed(warehouse, "standing")}


def test_a_bad_run_is_one_incident_with_one_notice_and_one_answer(cli, warehouse, hook):
    elements(warehouse, 1)
    measure(warehouse, [dict.fromkeys(ELEMENTS, 10.6)])
    run(warehouse, settings=by_hook(hook))
    (row,) = cli("show", "incidents", "--analyte", "E03", "--json").json
    assert row["summary"] == f"All 12 analytes: 6 % (6σ) high in the run of {TODAY}."
    assert (row["lab"], row["method"], row["severity"], row["state"]) == ("Lab A", "ICP", "critical", "open")
    assert (row["since"], row["until"], row["analytes"]) == (str(TODAY), str(TODAY), ELEMENTS)
    shown = cli("show", "alerts", "--json").json
    assert len(shown) >= 12
    assert {one["id"]: one["incident"] for one in shown} == dict.fromkeys(row["alerts"], row["id"])
    (request,) = hook.requests
    assert [one["id"] for one in request.document["incidents"]] == [row["id"]]
    assert request.document["count"] == len(request.document["alerts"]) == len(shown)
    with use_language("ru"):
        assert incidents(warehouse)[0].summary.startswith(
            "Все компоненты (12): завышение на 6 % (6σ) в серии"
        )

    assert cli("incident", "acknowledge", row["id"], "--cause", "", "--action", "Redone").code == 2
    assert (
        cli("incident", "acknowledge", row["id"], "--cause", "Old standard", "--action", "Redone").code == 0
    )
    assert {(it["state"], it["cause"]) for it in listed(warehouse, "alerts")} == {
        ("acknowledged", "Old standard")
    }
    assert "Old standard" in cli("incident", "show", row["id"]).out
    assert run(warehouse, full=True, settings=by_hook(hook))["alerts"].evaluated == 0
    with warehouse.read() as connection:
        (found,) = incidents_between(connection, 1, ago(3), TODAY)
        assert incidents_between(connection, 1, ago(30), ago(1)) == []
    assert (found.state, found.cause, found.action_taken) == ("acknowledged", "Old standard", "Redone")
    assert (bool(found.actor), len(hook.requests)) == (True, 1)
    assert cli("incident", "show", 99).code == 2
    assert cli("verify").code == 0


@ONE_DATABASE
def test_a_signal_that_chance_explains_stays_an_alert_and_a_blunder_is_an_incident(warehouse, hook):
    """Among 12 series the action limit is 3.69σ."""
    elements(warehouse, 2)
    measure(warehouse, [{"E01": SPIKE}], 1)
    run(warehouse, settings=by_hook(hook))
    assert [(one.analyte, one.state, one.incident) for one in alerts(warehouse)] == [("E01", "open", None)]
    assert (incidents(warehouse), hook.requests, set(grades(warehouse).values())) == ([], [], {"good"})

    measure(warehouse, [{"E05": 9.55}])
    run(warehouse)
    (found,) = incidents(warehouse)
    assert (found.summary, found.severity) == (f"E05: 4.5 % (4.5σ) low in the run of {TODAY}.", "major")
    assert [name for name, grade in grades(warehouse).items() if grade != "good"] == ["E05"]


@ONE_DATABASE
def test_a_bad_run_is_not_lost_in_an_acknowledged_shift_of_one_element(warehouse):
    elements(warehouse, 11)
    measure(warehouse, [{"E00": 10.21}, {"E00": 10.19}] * 5, 1)
    run(warehouse)
    (shift,) = incidents(warehouse)
    assert shift.summary == f"E00: 2 % (2σ) high since the run of {ago(10)}."
    acknowledge_incident(warehouse, shift.id, cause="Interference", action_taken="Looking")
    measure(warehouse, [dict.fromkeys(ELEMENTS, 9.5)])
    run(warehouse)
    assert [(one.state, one.since) for one in incidents(warehouse)] == [
        ("open", TODAY),
        ("acknowledged", ago(10)),
    ]


@ONE_DATABASE
def test_an_incident_resolves_itself_and_one_that_a_person_closed_opens_on_a_new_signal(warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(40), SPIKE], until=12)
    run(warehouse)
    (found,) = incidents(warehouse)
    resolve_incident(warehouse, found.id, action_taken="Recalibrated")
    with pytest.raises(InputError, match="already resolved"):
        resolve_incident(warehouse, found.id, action_taken="Again")
    run(warehouse, full=True)
    assert {one.state for one in (*incidents(warehouse), *alerts(warehouse))} == {"resolved"}
    for values, until, state in (([SPIKE], 11, "open"), (quiet(11), 0, "resolved")):
        add_controls(warehouse, values, until=until)
        run(warehouse)
        assert [(one.id, one.state) for one in incidents(warehouse)] == [(found.id, state)]


@ONE_DATABASE
def test_an_amendment_ends_an_incident_and_old_faults_are_history(warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(40), SPIKE, *quiet(60), SPIKE])
    run(warehouse)
    assert [(one.state, bool(one.raised_at)) for one in incidents(warehouse)] == [
        ("open", True),
        ("resolved", False),
    ]
    for days in (0, 61):
        add_controls(warehouse, [10.0], until=days, amend=True)
    run(warehouse)
    assert [(one.since, one.state) for one in incidents(warehouse)] == [(TODAY, "resolved")]


def test_an_incident_follows_its_alerts_answer_a_rename_and_a_merge(warehouse):
    with_spike(warehouse)
    attest(warehouse, lab="Lab B")
    run(warehouse)
    acknowledge(warehouse, alerts(warehouse)[0].id, cause="Dust", action_taken="Swept")
    rename(warehouse, "analyte", "Cu", "Copper", reason="In full")
    merge(warehouse, "lab", "Lab A", "Lab B", reason="One laboratory")
    run(warehouse)
    (found,) = incidents(warehouse)
    assert (found.lab, found.state, found.cause, found.summary[:7]) == (
        "Lab B",
        "acknowledged",
        "Dust",
        "Copper:",
    )


@ONE_DATABASE
def test_a_method_lapses_once_and_good_news_is_no_incident(warehouse):
    elements(warehouse, 1, valid_to=ago(1))
    ready_study(warehouse)
    run(warehouse)
    (found,) = incidents(warehouse)
    assert (found.rule, len(found.alerts), found.analytes) == ("attestation_lapsed", 12, tuple(ELEMENTS))


@ONE_DATABASE
def test_an_upgrade_keeps_the_answers_and_announces_nothing_again(warehouse, hook):
    for lab in ("Lab A", "Lab B"):
        with_spike(warehouse, lab)
    run(warehouse, settings=by_hook(hook))
    acknowledge(warehouse, alerts(warehouse)[0].id, cause="Dust", action_taken="Swept")
    with warehouse.write_derived() as connection:
        connection.execute(alert.update().values(incident_id=None))
        connection.execute(incident.delete())
        connection.execute(alert_progress.update().values(version=None, stamp=0))
    hook.requests.clear()
    run(warehouse, settings=by_hook(hook))
    assert [(one.state, one.cause) for one in incidents(warehouse)] == [
        ("open", None),
        ("acknowledged", "Dust"),
    ]
    assert hook.requests == []


@ONE_DATABASE
def test_a_recipient_gets_only_its_laboratories_from_its_severity_up(warehouse, hook):
    with_spike(warehouse, "Lab A")
    for lab in ("Lab B", "Lab C"):
        attest(warehouse, lab=lab, end=ago(1))
    settings = by_hook(hook, labs=("lab a", "Lab B"), severity="critical")
    run(warehouse, settings=settings)
    assert len(incidents(warehouse)) == 3
    assert [[it["lab"] for it in one.document["incidents"]] for one in hook.requests] == [["Lab B"]]
    mistyped = replace(settings, webhook=replace(settings.webhook, labs=("Lab Z",)))
    assert "“Lab Z”" in run_jobs(warehouse, mistyped)[-1].failures[0]


def test_recipients_are_limited_in_the_settings():
    def read(limited):
        email = '[email]\nhost = "mail.example.org"\nsender = "qc@example.org"\n'
        Path("labledger.toml").write_text(f'{email}to = ["all@example.org", {limited}]')
        return load_settings().recipients

    assert read('{address = "a@example.org", labs = "Lab A, east", severity = "major"}') == [
        Recipient("all@example.org"),
        Recipient("a@example.org", ("Lab A, east",), "major"),
    ]
    for wrong in ('lab = "Lab A"', "labs = []", 'severity = "high"'):
        with pytest.raises(InputError, match=r"email\.to"):
            read(f'{{address = "a@example.org", {wrong}}}')

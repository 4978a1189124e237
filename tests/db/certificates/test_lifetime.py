"""A certificate after issue: its reminders, its monitoring and its extension. All results are simulated."""

from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import pytest

from db.alerts import acknowledge_incident
from db.certificates import certificate_of, document_of, extend, issue, issue_material, lifetime_of, verify
from db.ledger import Role
from db.studies import amend_study, set_texts
from jobs import alerts, certification
from jobs.job import JobContext
from jobs.settings import Settings
from labledger.demonstration.material import TEXTS
from labledger.documents.certificate_files import certificate_file
from labledger.errors import AccessError, InputError
from labledger.studies import read_certificate, replay
from tests.campaigns import CAMPAIGN, LEVELS, MATERIAL, ready
from tests.db.studies.test_study_access import PASSWORD, accounts
from tests.imported import listed, load_rows
from tests.labledger.documents.examples import missing
from tests.studies import define, evaluation, ready_study, result, stored

KEPT = Path(__file__).parent / "certificate-extended.json"
START, END, TODAY = date(2024, 4, 1), date(2026, 9, 30), date(2026, 6, 1)
LATER = date(2027, 9, 30)
SIGNED = {"signers": ["EX-1, director"]}


def monitor(warehouse, day, *values, lab="Alpha", **columns):
    rows = [
        result(lab, value, study="", date=day, replicate=n, **columns) for n, value in enumerate(values, 1)
    ]
    load_rows(warehouse, rows)


def monitored(warehouse, **columns):
    """Certified at 10.03 ± 0.13, and Alpha, which gave 10.0, finds nearly that twice more."""
    ready_study(warehouse, **columns)
    number = issue(warehouse, "S", valid_from=START, valid_to=END, today=START).number
    monitor(warehouse, "2025-04-01", "10.00", "10.02")
    monitor(warehouse, "2026-04-01", "9.99", "10.01")
    return number


def read(warehouse, query, *arguments, **options):
    with warehouse.read() as connection:
        return query(connection, *arguments, **options)


def incidents_on(warehouse, day):
    for job in (certification, alerts):
        job.run(JobContext(warehouse, Settings(), day, False, False))
    return [one for one in listed(warehouse, "incidents") if one["state"] != "resolved"]


def test_an_extension_keeps_the_value_and_carries_the_reference_on(warehouse):
    number = monitored(warehouse)
    first = read(warehouse, certificate_of, number)
    assert read(warehouse, verify, number, today=TODAY).flags == ()
    second = extend(warehouse, "S", valid_to=LATER, reason="stock is left", today=TODAY)
    assert (second.statement, second.evaluation, second.supersedes) == (
        first.statement,
        first.evaluation,
        number,
    )
    # The means 10.00, 10.01 and 10.00 at 0, 396 and 761 days give s(b) = 1.5168e-5 a day, over 1308 days.
    assert second.extension.u_lts == pytest.approx(0.01984, rel=1e-3)
    assert read(warehouse, certificate_of, second.number) == second
    checked = read(warehouse, verify, second.number, today=LATER)
    assert (checked.valid, checked.flags) == (True, ())
    assert read(warehouse, verify, number).state == "superseded"
    periods = sorted((one["valid_from"], one["valid_to"]) for one in listed(warehouse, "references"))
    assert periods == [(START, TODAY - timedelta(days=1)), (TODAY, LATER)]
    assert not missing(certificate_file(second, "pdf"), "Validity extended from 2026-09-30 to 2027-09-30")

    monitor(warehouse, "2027-04-01", "10.00", "10.01")
    third = extend(
        warehouse, second.number, valid_to=date(2029, 1, 1), reason="again", today=date(2027, 5, 1)
    )
    assert (third.as_certified.valid_to, third.extension.valid_to_before) == (END, LATER)
    assert (third.extension.points, replay(third)) == (3, ())


def test_a_kept_extension_replays_and_a_changed_one_does_not():
    kept = read_certificate(KEPT.read_text(encoding="utf-8"))
    assert (kept.valid_to, replay(kept)) == (LATER, ())
    assert replay(replace(kept, valid_to=date(2035, 1, 1))) == ("extension",)
    evidence = replace(kept.extension.evidence, results=kept.extension.evidence.results[1:])
    assert replay(replace(kept, extension=replace(kept.extension, evidence=evidence))) == ("extension",)


def test_a_refusal_says_what_stands_in_the_way_and_stores_nothing(warehouse):
    number = monitored(warehouse)

    def refusal(day=LATER, reason="stock is left"):
        with pytest.raises(InputError) as caught:
            extend(warehouse, number, valid_to=day, reason=reason, today=TODAY)
        return str(caught.value)

    assert "Name a later day" in refusal(END)
    assert "reason" in refusal(reason=" ")
    assert "allow an extension until 2028-05-01" in refusal(date(2028, 5, 2))
    amend_study(warehouse, "S", {"sigma_h": 0.05}, reason="measured")
    assert "Supersede it instead" in refusal()
    amend_study(warehouse, "S", {"sigma_h": None}, reason="another lot's")
    monitor(warehouse, "2026-05-01", "0.001030", "0.001031", unit="%", lab="Beta")
    assert "Repeat it on 2026-05-08" in refusal()
    assert stored(warehouse).certificate == number
    monitor(warehouse, "2026-05-10", "10.00", "10.01")
    assert read(warehouse, lifetime_of, "S", today=TODAY).values[0].monitoring.flags == ()


def test_instability_inside_the_error_stays_that_of_the_first_term(warehouse):
    define(warehouse, "stability", study="T", shelf_life=30)
    levels = {"2023-03-01": "10.02", "2023-07-01": "9.98", "2023-11-01": "10.03", "2024-03-02": "9.99"}
    load_rows(warehouse, [result("Alpha", value, study="T", date=day) for day, value in levels.items()])
    number = monitored(warehouse, stability_study="T", include_stability="yes")
    (value,) = read(warehouse, lifetime_of, number, today=TODAY).values
    assert value.monitoring.inputs.u_lts == read(warehouse, certificate_of, number).evaluation.inputs.u_lts
    assert (value.monitoring.trend.df, round(value.monitoring.inputs.study_months)) == (5, 12)
    second = extend(warehouse, number, valid_to=LATER, reason="stock is left", today=TODAY)
    assert read(warehouse, verify, second.number, today=TODAY).flags == ()
    assert evaluation(warehouse).statement == second.statement


@pytest.mark.usefixtures("quick_passwords")
def test_whoever_measured_does_not_extend_and_a_code_is_not_betrayed(warehouse):
    number = monitored(warehouse, confidential="yes")
    _admin, first, other, analyst = accounts(warehouse, a=Role.EXPERT, b=Role.EXPERT, c=Role.ANALYST)
    monitor(first, "2026-05-01", "10.00", "10.01")
    asked = {"valid_to": LATER, "reason": "Beta asked", "today": TODAY, "password": PASSWORD}
    with pytest.raises(AccessError, match="another expert"):
        extend(first, number, **asked)
    second = extend(other, number, **asked)
    assert second.extension.evidence.earlier
    seen = read(analyst, certificate_of, second.number).extension
    assert (seen.evidence.earlier, seen.evidence.results, "Beta" in seen.reason) == ((), (), False)
    assert read(analyst, lifetime_of, "S").values[0].monitoring.inputs.earlier == ()


def measure_all(warehouse, day, shift, **off):
    row = {"lab": "Lab A", "method": "ICP", "material": MATERIAL, "date": day}
    rows = [
        row
        | {
            f"{name}, %": f"{level * (1 + shift + step + off.get(name, 0)):.6f}"
            for name, level in LEVELS.items()
        }
        for step in (-0.0005, 0.0005)
    ]
    load_rows(warehouse, rows)


def test_a_material_has_one_reminder_and_is_extended_as_a_whole(cli, warehouse, monkeypatch):
    ready(warehouse)
    set_texts(warehouse, CAMPAIGN, TEXTS)
    first = issue_material(warehouse, CAMPAIGN, valid_from=START, valid_to=LATER, today=START, **SIGNED)
    assert incidents_on(warehouse, date(2025, 3, 1)) == []
    (due,) = incidents_on(warehouse, date(2025, 3, 2))
    assert (due["rule"], due["severity"], len(due["alerts"])) == ("monitoring_due", "minor", 6)
    acknowledge_incident(warehouse, due["id"], cause="due", action_taken="ordered")
    measure_all(warehouse, "2025-05-20", 0.0001, Pb=0.005)
    (again,) = incidents_on(warehouse, date(2025, 5, 21))
    assert (again["rule"], again["analytes"]) == ("monitoring_repeat", ["Pb"])
    assert "Not in agreement: Pb. Of so many" in cli("certificate", "monitoring", CAMPAIGN).out
    for month, shift in enumerate([0, 0.0001, -0.0001, 0, 0.0001, 0, 0], 6):
        measure_all(warehouse, f"2025-{month:02}-01", shift)
    measure_all(warehouse, "2026-09-01", 0)
    assert incidents_on(warehouse, date(2026, 9, 2)) == []
    asked = ("--valid-to", "2027-12-31", "--reason", "stock is left", "--signer", "EX-1, director")
    monkeypatch.setattr(type(warehouse.calendar), "today", lambda _self: date(2026, 9, 2))
    assert "\nPb: With instability over the longer term" in cli("certificate", "extend", CAMPAIGN, *asked).err
    lead = next(one for one in read(warehouse, lifetime_of, CAMPAIGN).values if one.analyte == "Pb")
    for spoilt in lead.monitoring.inputs.results[:2]:
        assert cli("result", "withdraw", spoilt.id, "--reason", "a spoilt calibration").code == 0
    second = cli("certificate", "extend", CAMPAIGN, *asked, "--out", "c.pdf", "--out", "c.xml", "--json").json
    assert (second["version"], second["extended_from"]) == (2, "2027-09-30")
    assert read(warehouse, document_of, second["number"]).values == first.values
    assert cli("certificate", "verify", second["number"], "--json").json["valid"]
    assert not missing(Path("c.pdf").read_bytes(), "Validity extended from 2027-09-30 to 2027-12-31")


def test_validity_beyond_the_shelf_life_draws_a_warning(cli, warehouse):
    ready_study(warehouse, shelf_life=12)
    asked = ("certificate", "issue", "S", "--draft", "--valid-from", "2025-01-01", "--valid-to")
    assert "shelf life" not in cli(*asked, "2025-12-31").err
    assert "longer than the shelf life, which ends on 2025-12-31" in cli(*asked, "2026-01-01").err

"""The report of internal control: what it prints, and how the job delivers it."""

import io
import json
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path

import openpyxl
import pytest
import trustme
from pypdf import PdfReader

from cli.main import main
from db.alerts import acknowledge, resolve_incident
from db.imports import amend_result
from db.results import withdraw_results
from db.schema.alerts import alert
from jobs import reports
from jobs.job import JobContext
from jobs.runner import run_jobs
from jobs.setting_values import Recipient
from jobs.settings import EmailSettings, ReportSettings
from labledger.monitoring.windows import last_month
from tests.imported import load_rows
from tests.jobs.controls import ONE_DATABASE, SPIKE, TODAY, OnDay, add_controls, alerts, attest, quiet, run
from tests.jobs.receivers import HOST, mail_server, server_context

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data is deprecated")

FIRST, LAST = last_month(TODAY)
QUALITY, HEAD = "quality@example.org", "head@example.org"


def text_of(pdf):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages).split())


def last_month_s_controls(warehouse, values, lab="Lab A"):
    attest(warehouse, lab=lab)
    add_controls(warehouse, values, until=(TODAY - LAST).days, lab=lab)


def test_the_report_has_the_journal_the_incident_s_answer_and_a_change_after_its_review(warehouse, capsys):
    last_month_s_controls(warehouse, [*quiet(19), SPIKE])
    run(warehouse, day=LAST)
    acknowledge(
        warehouse, alerts(warehouse)[0].id, cause="A worn #nebuliser", action_taken="It was *replaced*"
    )
    given = [
        "Lab A",
        "--db",
        warehouse.url.render_as_string(hide_password=False),
        "--from",
        str(FIRST),
        "--to",
        str(LAST),
    ]
    assert main(["report", "review", *given, "--note", "Nothing to add", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["note"] == "Nothing to add"
    amend_result(warehouse, 1, {"value": "10.04"}, reason="Misread")
    assert main(["report", "control", *given, "--out", "r.pdf", "--journal", "j.xlsx"]) == 0
    text = text_of(Path("r.pdf").read_bytes())
    for expected in (
        *("19 of 20", "repeat (1", "one point beyond 3", "the chart of means"),
        *("Cause A worn #nebuliser", "Action taken It was *replaced*", f"Answered by {warehouse.actor.name}"),
        *("Changes to its results since then: 1.", "10.05 mg/kg 10.04 mg/kg", "Nothing to add"),
        *("The incidents may be out of date", "Precision in the period", "Quality manager"),
    ):
        assert expected in text
    journal = {
        title: cells for title, *cells in openpyxl.load_workbook("j.xlsx").active.iter_cols(values_only=True)
    }
    assert journal["Verdict"] == ["accept"] * 19 + ["repeat"]
    assert journal["z"][-1] == pytest.approx(3.3)
    assert main(["report", "control", *given[:3], "--to", "2001-01-31", "--out", "none.pdf"]) == 2
    assert "nothing to report from 2001-01-01" in capsys.readouterr().err


@ONE_DATABASE
def test_forty_analytes_take_a_line_a_run_and_what_was_not_judged_is_said(warehouse):
    analytes, days = [f"E{number}" for number in range(40)], [FIRST + timedelta(day) for day in range(20)]
    owner = {"lab": "Lab A", "method": "ICP"}
    load_rows(warehouse, [{"material": "RM", "analyte": one, "value": 10, "error": 0.02} for one in analytes])
    figures = {"valid_from": date(2000, 1, 1), "intermediate_sd": 0.1}
    load_rows(warehouse, [owner | figures | {"analyte": one} for one in analytes[1:]])
    rows = [
        owner | {"material": "RM", "analyte": one, "date": day, "value": value}
        for one in analytes
        for day, value in zip(days, quiet(20), strict=True)
    ]
    rows[-1]["value"] = 10.47
    load_rows(warehouse, rows)
    with warehouse.read() as connection:
        pdf = reports.control_report(connection, "Lab A", today=TODAY)
    text = text_of(pdf)
    assert "779 of 800" in text and "E0 · RM 0 0 0 20 nothing to compare with" in text
    assert f"{days[-1]} 38 1 0 1 E39" in text and "10.47" in text
    assert len(PdfReader(io.BytesIO(pdf)).pages) <= 12


def test_the_job_writes_and_mails_each_report_once_and_makes_up_for_a_refusal(warehouse):
    last_month_s_controls(warehouse, ["<5"], lab="Лаб/1")
    add_controls(warehouse, quiet(1), lab="Only today")
    other = Recipient("other@example.org", ("Only today",))
    authority = trustme.CA()
    authority.cert_pem.write_to_path("ca.pem")
    with mail_server(server_context(authority)) as box:
        email = EmailSettings(HOST, box.port, ca_file=Path("ca.pem"), sender="labledger@example.org")
        settings = OnDay(email=email, reports=ReportSettings(Path("reports"), (QUALITY, HEAD, other)))
        early = JobContext(warehouse, settings, TODAY.replace(day=2), scheduled=True)
        assert reports.run(early).evaluated == 0

        box.refused.add(QUALITY)
        (first,) = run_jobs(warehouse, settings, ["reports"])
        assert (first.evaluated, box.recipients) == (2, [HEAD])
        assert "refused the recipient" in first.failures[0]
        box.refused.clear()
        for sent in (1, 0):
            assert run(warehouse, "reports", settings=settings, full=True)["reports"].evaluated == sent
    assert box.recipients == [HEAD, QUALITY]
    message = box.messages[0]
    assert message["Subject"] == f"Report of internal control: Лаб/1, {FIRST:%Y-%m}"
    attached = {part.get_filename(): part.get_content() for part in message.iter_attachments()}
    assert attached == {path.name: path.read_bytes() for path in Path("reports").iterdir()}
    assert "0 of 1" in text_of(attached[f"control-{FIRST:%Y-%m}-Лаб-1-1.pdf"])

    away = replace(settings, reports=ReportSettings(to=("third@example.org",)))
    assert "The connection failed" in run_jobs(warehouse, away, ["reports"])[0].failures[0]


def test_an_earlier_incident_is_reported_while_it_is_unresolved_or_its_alerts_last(warehouse):
    def reported():
        with warehouse.read() as connection:
            return text_of(reports.control_report(connection, "Lab A", today=TODAY))

    eve = FIRST - timedelta(1)
    attest(warehouse)
    add_controls(warehouse, [*quiet(19), 10.6], until=(TODAY - eve).days)
    run(warehouse, day=eve)
    add_controls(warehouse, quiet(1), until=(TODAY - LAST).days)
    assert "No. 1. Control rule broken" in reported()
    resolve_incident(warehouse, 1, cause="A worn nebuliser", action_taken="Replaced")
    assert "No. 1." not in reported()
    with warehouse.engine.begin() as connection:
        connection.execute(alert.update().values(until=LAST))
    assert f"{eve} – {LAST}; resolved" in reported()


@ONE_DATABASE
def test_limits_that_prove_nothing_are_given_no_bias(warehouse):
    last_month_s_controls(warehouse, ["<23.7"] * 6)
    with warehouse.read() as connection:
        text = text_of(reports.control_report(connection, "Lab A", today=TODAY))
    biases = text.split("Bias in the period")[1]
    assert "not judged" in biases and "13.7" not in biases


@pytest.mark.parametrize("withdrawn", [False, True])
def test_a_correction_answers_the_incident_of_a_mistyped_result(local, withdrawn):
    last_month_s_controls(local, [*quiet(19), 100.5])
    run(local, day=LAST)
    if withdrawn:
        withdraw_results(local, [20], reason="Point lost")
    else:
        amend_result(local, 20, {"value": "10.05"}, reason="Point lost")
    run(local, day=LAST)
    with local.read() as connection:
        text = text_of(reports.control_report(connection, "Lab A", today=TODAY))
    action = "Result 20 was withdrawn." if withdrawn else "Result 20 is replaced by 21: 10.05 mg/kg."
    assert "1; with no answer: 0" in text
    assert f"Cause Point lost Action taken {action}" in text

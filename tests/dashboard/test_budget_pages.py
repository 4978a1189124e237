"""A campaign with uncertainty budgets, on its pages."""

import pytest

from dashboard.places import Place
from db.studies import campaign_view
from labledger.findings import Status
from labledger.reporting import format_characteristic
from labledger.studies import Purpose
from tests import producers
from tests.imported import load_rows
from tests.producers import CAMPAIGN, LEVELS, MATERIAL

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])


def add(warehouse, purpose, lab, analyte, values, days=("2024-03-01",) * 2):
    names = {"study": f"{CAMPAIGN}/{purpose}", "lab": lab, "method": "ICP", "material": MATERIAL}
    rows = [
        names | {"analyte": analyte, "value": value, "unit": "mg/kg", "date": day, "sample": f"n{place}"}
        for place, (value, day) in enumerate(zip(values, days, strict=True))
    ]
    load_rows(warehouse, rows)


def studies(warehouse, analyte):
    with warehouse.read() as connection:
        return next(one for one in campaign_view(connection, CAMPAIGN).analytes if one.analyte == analyte)


@pytest.fixture
def reported(warehouse):
    producers.reported(warehouse)
    return warehouse


@pytest.mark.parametrize("analyte", LEVELS)
def test_the_evidence_runs_from_the_budget_to_the_findings(reported, screen, analyte):
    page = screen(reported, Place.CERTIFICATION, study=f"{CAMPAIGN} {analyte}")
    assert "u<sub>char</sub>" in page.html and "No allowed error is given" in page.text
    assert "Internal error" not in page.text


def test_the_board_shows_the_storage_term_that_is_inside_the_result(reported, screen):
    cadmium = studies(reported, "Cd")
    inputs = cadmium.main.evaluation.inputs
    inside = format_characteristic(inputs.u_lts, "mg/kg")
    assert inside not in cadmium.studies[Purpose.STABILITY].summary.result
    page = screen(reported, Place.CERTIFICATION, campaign=CAMPAIGN)
    assert f"</sub> = {inside}" in page.html and f"first measurement to {inputs.valid_to}" in page.text


def test_a_trend_is_accepted_on_the_campaigns_page(reported, screen):
    add(reported, "stability", "L1", "Cd", [10.6, 10.4, 10.2], ["2024-09-01", "2025-03-01", "2025-09-01"])
    assert studies(reported, "Cd").main.summary.status is Status.BLOCKED
    page = screen(reported, Place.CERTIFICATION, campaign=CAMPAIGN, tab="decisions")
    page.widget("radio", "The experts have decided to").set_value("accept").run()
    page.widget("text_input", "Reason").set_value("a slow loss")
    page.press("Record the decision")
    assert studies(reported, "Cd").studies[Purpose.STABILITY].evaluation.stability.trend_accepted
    assert studies(reported, "Cd").main.summary.status is Status.READY


def test_an_outlier_is_not_accepted_unless_it_is_ticked(reported, screen):
    add(reported, "characterisation", "L7", "Cd", [120.1, 120.3])
    page = screen(reported, Place.CERTIFICATION, campaign=CAMPAIGN, tab="decisions")
    page.widget("radio", "The experts have decided to").set_value("accept").run()
    page.widget("text_input", "Reason").set_value("in haste")
    page.press("Record the decision")
    assert "Tick the analytes" in page.text
    assert studies(reported, "Cd").main.summary.status is Status.REVIEW

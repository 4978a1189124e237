"""Stability in the calculator and in a campaign."""

import openpyxl
import pytest

from dashboard.pages.certification.campaign import plan
from dashboard.places import Place
from db.imports import import_files
from db.studies import campaign_forms, plan_campaign
from labledger.studies import Purpose
from labledger.writing import write_campaign_form
from tests.campaigns import CAMPAIGN, MATERIAL, view
from tests.dashboard.forms import change
from tests.dashboard.test_campaign_page import send

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

WEEKS = [0, 0, 1, 1, 2, 2, 4, 4]
VALUES = [10.02, 9.98, 10.01, 9.97, 10.03, 9.99, 9.96, 10.00]


@pytest.mark.parametrize(("language", "error"), [("en", "0.003532"), ("ru", "0,003532")])
def test_the_calculator_opens_with_its_example(warehouse, screen, language, error):
    text = screen(warehouse, Place.CALCULATORS, tab="stability", lang=language).text
    assert error in text  # scipy.stats.linregress at 4 °C
    assert "23 °C; 40 °C; 60 °C" in text


def test_the_calculator_takes_several_analytes(warehouse, screen):
    page = screen(warehouse, Place.CALCULATORS, tab="stability")
    rows = [
        f"{week} weeks;4;{value};{value - week / 10:.2f}" for week, value in zip(WEEKS, VALUES, strict=True)
    ]
    change(page, {"The table, with its header": "\n".join(["exposure;temperature;Cu;Zn", *rows])})
    assert "Significant slopes: 1 of 2" in page.text
    assert "Too steep for chance: Zn." in page.text


def test_from_a_campaigns_settings_through_its_form_to_u_sts(warehouse, screen, monkeypatch):
    lines = [{"analyte": "Cu", "unit": "%"}]
    plan_campaign(warehouse, CAMPAIGN, lines, material_name=MATERIAL, supporting=[Purpose.STABILITY])
    page = screen(warehouse, Place.CERTIFICATION, campaign=CAMPAIGN, tab="analytes")
    change(page, {"Storage temperature, °C": "-20", "Longest transit, days": "7", "Reason": "the plan"})
    send(monkeypatch, page, plan, list)

    with warehouse.read() as connection:
        write_campaign_form("form.xlsx", campaign_forms(connection, f"{CAMPAIGN}/stability")[0])
    book = openpyxl.load_workbook("form.xlsx")
    sheet = book.active
    sheet["B4"], sheet["B5"] = "Lab A", "ICP"
    header = next(cell for row in sheet.iter_rows() for cell in row if cell.value == "exposure")
    for row, (week, value) in enumerate(zip(WEEKS, VALUES, strict=True), header.row + 1):
        for place, cell in enumerate((f"{week} weeks", -20, value)):
            sheet.cell(row, header.column + place, cell)
    book.save("form.xlsx")
    import_files(warehouse, ["form.xlsx"])

    assert view(warehouse).stabilities["Cu"].u_sts == pytest.approx(0.0061101)
    assert "0.00611" in screen(warehouse, Place.CERTIFICATION, campaign=CAMPAIGN, tab="stability").text

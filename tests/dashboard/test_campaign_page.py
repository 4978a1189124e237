"""The parts of a campaign's page that the way in the browser does not pass. Grids are sent by hand."""

import pytest

from dashboard.pages.certification import thetas
from dashboard.pages.certification.campaign import plan
from dashboard.places import Place
from db.studies import plan_campaign
from labledger.studies import Purpose
from tests.campaigns import CAMPAIGN, MATERIAL, view
from tests.imported import load_rows

pytestmark = pytest.mark.parametrize("backend", ["sqlite"])

RESULT = {"lab": "Lab A", "method": "ICP", "material": MATERIAL, "analyte": "Cu", "date": "2024-03-01"}


@pytest.fixture
def planned(warehouse):
    lines = [
        {"analyte": "Cu", "unit": "%", "allowed_error": 1},
        {"analyte": "Zn", "unit": "%", "rounding": "nearest"},
    ]
    plan_campaign(warehouse, CAMPAIGN, lines, material_name=MATERIAL, supporting=[Purpose.HOMOGENEITY])
    return warehouse


def send(monkeypatch, page, module, change):
    """The grid is sent once, with `change` made to its rows."""
    once = [change]
    monkeypatch.setattr(
        module, "sheet", lambda _name, _columns, rows, *_a, **_k: once.pop()(rows) if once else None
    )
    page.app.run()


def test_the_grid_of_analytes_changes_only_what_was_edited(planned, screen, monkeypatch):
    page = screen(planned, Place.CERTIFICATION, campaign=CAMPAIGN, tab="analytes", lang="ru")
    send(monkeypatch, page, plan, list)
    assert "Добавлено исследований: 0. Изменено: 0." in page.text

    def edit(rows):
        return [[*rows[0][:5], "", "0,2"], rows[1], ["Pb", "%", *[""] * 5]]

    page.widget("text_input", "Причина").set_value("the specification")
    send(monkeypatch, page, plan, edit)
    copper, zinc, lead = (one.main.evaluation.inputs.definition for one in view(planned).analytes)
    assert (copper.allowed_error, copper.sigma_h, copper.homogeneity_study) == (None, 0.2, None)
    assert (zinc.rounding, lead.homogeneity_study) == ("nearest", f"{CAMPAIGN} Pb, однородность")


def test_results_with_no_study_are_moved_and_their_theta_entered(planned, screen, monkeypatch):
    load_rows(planned, [RESULT | {"value": value} for value in (1.24, 1.25, 1.27)])
    page = screen(planned, Place.CERTIFICATION, campaign=CAMPAIGN)
    page.widget("text_input", "Reason").set_value("sent for the campaign")
    page.press("Move the results")
    assert "Results moved: 3." in page.text and "1.2533 " in page.text

    page = screen(planned, Place.CERTIFICATION, study=f"{CAMPAIGN} Cu", tab="plan")
    assert "tab=laboratories" in page.html and "Enter θ" in page.text
    send(monkeypatch, page, thetas, lambda _rows: [["01/02/2020"], [""], ["0,02"]])
    assert "can be read as two days" in page.text
    send(monkeypatch, page, thetas, lambda _rows: [["01.02.2020"], ["No. 7"], ["0,02"]])
    (standing,) = view(planned).analytes[0].main.evaluation.inputs.standings
    assert (standing.theta, standing.attested, standing.documents) == (0.02, True, ("No. 7",))


def test_a_viewer_reads_the_campaign_and_is_offered_no_act(planned, screen, add_accounts):
    load_rows(planned, [RESULT | {"value": 1.2, "study": CAMPAIGN, "lab": "<b>Lab_A"}])
    add_accounts(planned, lab="<b>Lab_A")
    assert (
        f"campaign={CAMPAIGN.replace(' ', '+')}"
        in screen(planned, Place.CERTIFICATION, account="viewer").html
    )
    for tab in ("board", "analytes", "laboratories", "programme", "results", "decisions"):
        page = screen(planned, Place.CERTIFICATION, campaign=CAMPAIGN, tab=tab, account="viewer")
        assert "0 of 2." in page.text and "<b>" not in page.html and "Internal error" not in page.text
        assert "Laboratories and θ" not in page.text and not page.app.get("text_input")

"""A producer's way in Chromium: six analytes and five laboratories, from an empty warehouse on."""

import pytest

from dashboard.places import Place
from db.ledger import Warehouse
from labledger.demonstration.material import TEXTS
from labledger.studies.material_texts import TEXT_NAMES
from tests.campaigns import CAMPAIGN, LABS, LEVELS, MATERIAL, THETA, view, wide_rows
from tests.imported import csv_text
from tests.labledger.documents.examples import missing, pages

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    cell.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


def paste(page, label, rows):
    page.get_by_label(label, exact=True).evaluate(
        PASTE, "\r\n".join("\t".join(map(str, row)) for row in rows)
    )


def press(tab, button, outcome):
    tab.drawn(Place.CERTIFICATION)
    tab.page.get_by_role("button", name=button).click()
    expect(tab.page.get_by_text(outcome)).to_be_visible()
    tab.drawn(Place.CERTIFICATION)


def follow(tab, link, then):
    tab.page.get_by_role("link", name=link, exact=True).first.click()
    expect(tab.page.get_by_text(then).first).to_be_visible()
    tab.drawn(Place.CERTIFICATION)


def plan(tab):
    page = tab.open(Place.CERTIFICATION)
    follow(tab, "Plan a campaign", "Create the campaign")
    page.get_by_label("Name of the campaign").fill(CAMPAIGN)
    tab.choose("Material", MATERIAL)
    tab.drawn(Place.CERTIFICATION)
    rows = [[name, str(level / 50).replace(".", ","), "%", "", ""] for name, level in LEVELS.items()]
    rows[0][3:] = "confirmed", "Lab A"
    rows[1][1] = "0,7x"
    paste(page, "Analyte 1", [["analyte", "Allowed error", "unit", "scheme", "certifying_lab"], *rows])
    press(tab, "Create the campaign", "Row 2: Allowed error")
    page.get_by_label("Allowed error 2").fill("0.78")
    press(tab, "Create the campaign", f"The campaign “{CAMPAIGN}” is created.")
    paste(page, "Laboratory 1", [[lab, "ICP"] for lab in LABS])
    press(tab, "Store the participants", "The participants are stored.")
    follow(tab, "Experts and programme", "Store the experts")
    paste(page, "Expert 1", [["Expert 1", "chair"], ["Expert 2", "statistician"]])
    press(tab, "Store the experts", "The expert group is stored.")


def import_results(tab):
    """The file names neither the study nor the material."""
    follow(tab, "Forms and results", "Result forms")
    with tab.page.expect_download() as form:
        tab.page.get_by_role("button", name="Lab A").click()
    assert form.value.suggested_filename == f"{CAMPAIGN} - characterisation - Lab A.xlsx"
    rows = [{key: row[key] for key in row if key not in ("study", "material")} for row in wide_rows()]
    file = {"name": "results.csv", "mimeType": "text/csv", "buffer": csv_text(rows).encode()}
    tab.page.locator("input[type=file]").set_input_files(file)
    expect(tab.page.get_by_text("To add: 450.")).to_be_visible()
    press(tab, "Import now", "Imported. Added: 450.")


def enter_theta(tab):
    page = tab.page
    follow(tab, "Analytes by laboratories", "What stands in the way")
    expect(page.get_by_text("the θ of its method is not known")).to_have_count(1)
    follow(tab, "Enter θ and the attestation", "Store θ")
    corner = "Lab A · ICP Attested from"
    paste(page, corner, [["Cu", 1], ["Mn", 1]])
    expect(page.get_by_text("“Mn” is not in the grid")).to_be_visible()
    paste(page, corner, [["01.02.2020"] * len(LABS)])
    thetas = [[name, *[f"{level * THETA:.4f}"] * len(LABS)] for name, level in reversed(LEVELS.items())]
    paste(page, corner, [["", *LABS], *thetas])
    press(tab, "Store θ", "Values of θ stored: 30.")


def exclude_the_stray(tab):
    page = tab.page
    follow(tab, "Analytes by laboratories", "ready or certified: 5 of 6.")
    expect(page.get_by_role("row").filter(has_text="59.74").first).to_contain_text("deviates")
    follow(tab, "Decisions", "The experts have decided to")
    page.get_by_text("exclude", exact=True).click()
    tab.choose("Entry", "Lab E (ICP) — deviates: Cu")
    page.get_by_text("Cu (review)").click()
    page.get_by_label("Reason").fill("The calibration of Lab E had lapsed.")
    press(tab, "Record the decision", "ready or certified: 6 of 6.")


def download(tab, button):
    with tab.page.expect_download() as file:
        tab.page.get_by_role("button", name=button).click()
    return file.value.path().read_bytes()


def certify(tab):
    page = tab.page
    follow(tab, "Certificate", "A certificate cannot be issued without:")
    for name, text in TEXTS["en"].items():
        page.get_by_label(f"{TEXT_NAMES[name]}, in English").fill(text)
    press(tab, "Store the texts", "The texts are stored.")
    press(tab, "Issue the certificate", "Signer (signer)")
    page.get_by_label("Signers").fill("EX-1, director")
    page.get_by_text("Name the participating laboratories").click()
    tab.drawn(Place.CERTIFICATION)
    assert all("DRAFT" in one for one in pages(download(tab, "Draft, PDF")))
    press(tab, "Issue the certificate", "is issued.")
    return download(tab, "Certificate, PDF")


def test_a_campaign_from_an_empty_warehouse_through_a_failed_check(tmp_path, serve, browse):
    with Warehouse.open(tmp_path / "empty.db", create=True) as warehouse:
        tab = browse(serve(warehouse))
        plan(tab)
        import_results(tab)
        enter_theta(tab)
        exclude_the_stray(tab)
        found = view(warehouse)
        assert {one.analyte: one.main.summary.value for one in found.analytes} == pytest.approx(LEVELS)
        assert [one.name for one in found.programme.experts] == ["Expert 1", "Expert 2"]
        pdf = certify(tab)
        assert not missing(pdf, "Mass fraction of copper", "Mass fraction of tin", "EX-1, director", "Lab E")
        assert missing(pdf, "DRAFT")

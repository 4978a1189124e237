"""What a page says about a download that fails, or that cannot carry everything."""

import pytest

from dashboard.places import Place
from db.studies import decide
from labledger.studies import DecisionKind, Proposal
from tests.db.upkeep.test_records import behind_its_back
from tests.jobs.controls import run
from tests.studies import ready_study


def test_the_studies_download_names_those_whose_decisions_it_leaves_out(screen, local):
    ready_study(local)
    run(local)
    assert "Only a backup" not in screen(local, Place.DATA, tab="records", kind="studies").text
    decide(local, "S", Proposal(kind=DecisionKind.FAIL, reason="the lot is spoilt"))
    assert "Only a backup carries them: S." in screen(local, Place.DATA, tab="records", kind="studies").text


@pytest.mark.browser
def test_a_failed_download_says_why_until_the_next_step(cli, local, serve, browse, tmp_path):
    expect = pytest.importorskip("playwright.sync_api").expect
    (tmp_path / "march.csv").write_text(
        "lab,method,material,analyte,date,value\nA,B,C,Cu,2025-03-01,5\n", "utf-8"
    )
    assert cli("import", str(tmp_path / "march.csv"), "--db", local.location).code == 0
    behind_its_back(local, "DELETE FROM source_piece")
    page = browse(serve(local)).open(Place.DATA, tab="imports", number=1)
    page.get_by_role("button", name="The file as it came").click()
    said = page.get_by_role("alert").filter(has_text="march.csv could not be made.")
    expect(said).to_contain_text("stored copy")
    expect(said).to_be_in_viewport()
    page.get_by_role("link", name="All imports").click()
    expect(said).to_have_count(0)

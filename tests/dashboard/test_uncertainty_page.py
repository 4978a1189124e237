"""The page of a method's year, on the demonstration."""

import io

import pytest
from pypdf import PdfReader

from dashboard.places import Place
from db.listing import Filters
from db.register import listing
from tests.dashboard.forms import buttons, submit

PAGE = Place.UNCERTAINTY
ZINC = {"lab": "Simulated lab A", "method": "Flame AAS", "analyte": "Zn"}


def test_the_budget_shows_every_kind_of_evidence_and_is_signed_with_its_pdf(demo, screen, downloads):
    page = screen(demo, PAGE, **ZINC)
    for words in ("Routine duplicates", "Interlaboratory rounds", "Recovery of spikes", "Over the years"):
        assert words in page.text
    submit(page, "Sign this budget", {"Approved by": "QM-1"})
    assert "Budget 2 is signed." in page.text and "changed since the signing" not in page.text
    text = " ".join(
        one.extract_text() for one in PdfReader(io.BytesIO(downloads["uncertainty-2.pdf"]())).pages
    )
    assert "QM-1" in text and "simulated" in text


def test_each_proposal_is_adopted_in_one_act(demo, screen):
    page = screen(demo, PAGE, lab="Simulated lab E", method="Flame AAS", tab="limits")
    submit(page, "Adopt the limits", {"Reason": "Yearly review"})
    assert "The limits are recorded" in page.text
    page = screen(demo, PAGE, **ZINC, tab="own")
    submit(page, "Adopt the characteristics", {"Protocol that approves them": "P-1"})
    with demo.read() as connection:
        assert listing("attestations").page(connection, Filters(**ZINC)).rows["document"][-1] == "P-1"


def test_a_viewer_is_offered_no_act(demo, screen, add_accounts):
    add_accounts(demo, lab=ZINC["lab"])
    for tab, act in (("budget", "Sign this budget"), ("own", "Adopt the characteristics")):
        assert act not in buttons(screen(demo, PAGE, account="viewer", **ZINC, tab=tab))


@pytest.mark.parametrize("lang", ["en", "ru"])
def test_limits_of_detection_the_rounds_and_the_calculator(demo, screen, lang):
    assert "3 s₀′" in screen(demo, PAGE, **ZINC, tab="detection", lang=lang).text
    assert "SIM-9" in screen(demo, Place.DATA, tab="records", kind="proficiency", lang=lang).text
    text = screen(demo, Place.CALCULATORS, tab="uncertainty", lang=lang).text.replace(",", ".")
    assert "4.46" in text and "4.13" in text

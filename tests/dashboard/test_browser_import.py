"""A new user's first two months, in a real browser on a small screen."""

import re

import pytest

from dashboard.places import Place
from db.listing import Filters
from db.register import listing
from labledger.translations import _, use_language

expect = pytest.importorskip("playwright.sync_api").expect
pytestmark = pytest.mark.browser

ANSWERS = {
    "Which laboratory is this from?": "ЦЗЛ",
    "Which method was used?": "ААС",
    "Which material was analysed?": "ГСО 1",
    "Which analyte was determined?": "Cu",
    "In which unit, if any?": "%",
}


def journal(number, month):
    rows = [f"{day:02}.{number:02}.2025;0,4{day * 7 % 10}2;0,4{day * 7 % 10}5" for day in range(1, 21)]
    text = "\r\n".join([f"Журнал контроля за {month} 2025", "Дата;X1;X2", *rows])
    return {"name": f"журнал {month}.csv", "mimeType": "text/csv", "buffer": text.encode("cp1251")}


def in_sight(page, element):
    """Playwright would scroll to it, so its place is checked first."""
    expect(element).to_be_in_viewport(ratio=1)
    assert page.get_by_test_id("stMain").evaluate("main => main.scrollTop") == 0
    return element


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_journal_without_names_comes_in_without_scrolling_and_the_next_is_asked_nothing(
    local, serve, browse, language
):
    tab = browse(serve(local))
    tab.page.set_viewport_size({"width": 1366, "height": 768})
    page = tab.open(Place.DATA, lang=language)
    with use_language(language):
        store = page.get_by_role("button", name=_("Import now"))
        page.locator('input[type="file"]').set_input_files(journal(1, "январь"))
        expect(page.locator(".ll-cells")).to_contain_text("0,472")
        expect(page.locator(".ll-callout.ll-bad:visible")).to_have_count(0)
        for question, answer in ANSWERS.items():
            field = in_sight(
                page, page.get_by_test_id("stTextInput").filter(has_text=_(question)).locator("input")
            )
            field.fill(answer)
            field.press("Enter")
        tab.drawn(Place.DATA)
        in_sight(page, store).click()
        expect(
            page.get_by_text(_("Your answers are kept for the next file with these headers."))
        ).to_be_visible()

        tab.open(Place.DATA, lang=language)
        page.locator('input[type="file"]').set_input_files(journal(2, "февраль"))
        in_sight(page, page.get_by_text(_("Answered as for the earlier file with these headers.")))
        expect(store).to_be_visible()
        expect(page.locator('[class*="st-key-questions-"]')).to_have_count(0)
        in_sight(page, store).click()
        expect(page.locator(".st-key-outcome")).to_contain_text(re.compile(r"(Added|Добавлено): 40\."))
        # Nothing is attested, so the runs are not judged and the outcome is not green.
        expect(page.locator(".st-key-outcome .ll-good")).to_have_count(0)
    with local.read() as connection:
        rows = listing("results").page(connection, Filters(), size=100).rows
    assert rows.height == 80
    assert rows.select("lab", "method", "material", "analyte", "unit").unique().rows() == [
        (*ANSWERS.values(),)
    ]

"""From a laboratory's file to its chart, and from a study to its certificate, in real Chromium."""

import re

import pytest
from pypdf import PdfReader

from dashboard.places import Place
from db.imports import import_files
from db.listing import Filters
from db.register import listing
from labledger.reading import Pasted
from tests.dashboard.studies import ONE_STRAY, report

pytestmark = pytest.mark.browser
expect = pytest.importorskip("playwright.sync_api").expect

PLOT = '[data-testid="stVegaLiteChart"]'


def downloaded(page, button):
    with page.expect_download() as started:
        button.click()
    return started.value.path()


def test_a_cp1251_file_is_uploaded_and_seen_on_its_chart(local, serve, browse):
    rows = [f"ЦЗЛ;ААС;ГСО 1;Cu;{day:02}.03.2025;5,4{day * 7 % 10}" for day in range(1, 26)]
    text = "\r\n".join(
        ["Журнал контроля", "Лаборатория;Методика;Материал;Компонент;Дата;Результат, мг/кг", *rows]
    )
    tab = browse(serve(local))
    page = tab.open(Place.DATA, lang="ru")
    file = {"name": "журнал.csv", "mimeType": "text/csv", "buffer": text.encode("cp1251")}
    page.locator('input[type="file"]').set_input_files(file)
    expect(page.get_by_text("Будет добавлено: 25.")).to_be_visible()
    expect(page.get_by_text("строк: 25 · cp1251")).to_be_visible()
    page.get_by_role("button", name="Загрузить в хранилище").click()
    page.get_by_role("link", name="ЦЗЛ / ААС / ГСО 1 / Cu").click()
    tab.drawn(Place.CHART)
    expect(page.locator(PLOT).first).to_contain_text("мг/кг")
    expect(page.locator(PLOT).first).to_contain_text("5,4")


def test_a_double_click_stores_a_result_once(local, serve, browse):
    import_files(
        local, [Pasted("lab,method,material,analyte,date,value\nLab 1,ICP,RM-1,Cu,2025-03-14,5.1\n")]
    )
    tab = browse(serve(local))
    page = tab.open(Place.DATA, tab="enter", lab="Lab 1", method="ICP", material="RM-1", analyte="Cu")
    page.get_by_role("textbox", name="Value").fill("5,47")
    page.get_by_text("It is one more result").click()
    button = page.get_by_role("button", name="Store the result")
    # The write waits for this lock, so the second click arrives in the middle of the first.
    with local.write_derived():
        button.click()
        page.wait_for_selector('[data-test-script-state="running"]')
        button.click()
    expect(page.get_by_text("The result 5,47 is stored.")).to_be_visible()
    tab.drawn(Place.DATA)
    with local.read() as connection:
        assert listing("results").page(connection, Filters()).rows["value"].to_list() == [5.1, 5.47]


def test_a_study_goes_through_a_failed_confirmation_to_a_downloaded_certificate(local, serve, browse):
    tab = browse(serve(local))
    page = tab.open(Place.CERTIFICATION, tab="new")
    page.get_by_role("textbox", name="Name of the new study").fill("Ore")
    for label, name in {"Material": "RM-1", "Analyte": "U", "Certifying laboratory": "Lab A"}.items():
        tab.choose(label, name)
    page.get_by_role("button", name="Create the study").click()
    expect(page.get_by_text("The study “Ore” is created.")).to_be_visible()

    report(local, "Ore", ONE_STRAY)
    tab.open(Place.CERTIFICATION, study="Ore")
    expect(page.locator(PLOT).first).to_contain_text("Lab D")
    page.get_by_role("link", name="Record a decision").click()
    page.get_by_text("exclude", exact=True).click()
    page.get_by_role("textbox", name="Reason").fill("Its calibration was faulty")
    tab.choose("Entry", "Lab D")
    page.get_by_role("button", name="Record the decision").click()
    page.get_by_role("link", name="Issue a certificate").click()
    page.get_by_role("button", name="Issue the certificate").click()
    expect(page.get_by_text(re.compile(r"The certificate \S+ is valid\."))).to_be_visible()
    tab.drawn(Place.CERTIFICATION)
    pdf = PdfReader(downloaded(page, page.get_by_role("button", name="Certificate, PDF")))
    assert re.search(r"10\.000\s*±\s*0\.050", pdf.pages[0].extract_text())

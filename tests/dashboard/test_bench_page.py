from datetime import date, timedelta

import pytest

from dashboard.places import Place
from db.ledger import Warehouse
from jobs.settings import Settings
from tests.imported import column, listed, load, results, table

ATTESTED = (
    "lab,method,analyte,valid_from,unit,repeatability_limit,error",
    "Lab 1,Photometry,Fe,2020-01-01,mg/L,0.03,0.1",
    *(f"Lab 1,ICP,{analyte},2020-01-01,mg/kg,0.3,1" for analyte in ("Cu", "Zn", "<b>Pb")),
)
REFERENCES = (
    "material,analyte,value,error,unit",
    "CS-1,Fe,0.5,0.01,mg/L",
    *(f"RM-1,{analyte},10,0.1,mg/kg" for analyte in ("Cu", "Zn", "<b>Pb")),
)
PASTE = """(cell, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    cell.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


@pytest.fixture
def laboratory(tmp_path):
    with Warehouse.open(tmp_path / "bench.db", create=True) as warehouse:
        earlier = results("date,operator,value", "2025-01-02,OP-1 A.B.,10")
        load(warehouse, table(*ATTESTED), table(*REFERENCES, name="references.csv"), earlier)
        yield warehouse


@pytest.mark.browser
def test_an_analysts_day_at_the_bench(laboratory, serve, browse):
    from playwright.sync_api import expect

    tab = browse(serve(laboratory))
    page = tab.open(Place.BENCH, method="Photometry")
    verdict = page.locator(".st-key-verdict")

    def type_pair(first, second):
        expect(page.get_by_label("Fe 1")).to_be_focused()
        expect(page.get_by_label("Fe 1")).to_have_value("")
        page.keyboard.type(first)
        page.keyboard.press("Tab")
        page.keyboard.type(second)
        page.keyboard.press("Enter")

    type_pair("0,440", "0,560")
    page.keyboard.press("Enter")
    expect(verdict).to_contain_text("Repeat: do not report")
    expect(verdict).to_contain_text("0.12 > 0.03")
    type_pair("0.45", "0.55")
    expect(verdict).to_contain_text("Stop: the repeat failed too")
    runs = listed(laboratory, "runs", method="Photometry")
    assert [(run["run"], run["n"], run["verdict"], run["repeats_run"]) for run in runs] == [
        ("1", 2, "repeat", None),
        ("2", 2, "stop", "1"),
    ]

    type_pair("0.5", "0.5.1")
    expect(verdict).to_contain_text("Nothing was stored")
    expect(page.get_by_label("Fe 1")).to_have_value("0.5")

    tab.choose("Method", "ICP")
    cell = page.get_by_label("Cu 1")
    cell.evaluate(PASTE, "Cu\t1\t1\nNi\t2\t2\n")
    expect(page.locator(".ll-grid-fault")).to_contain_text("no analyte “Ni”")
    cell.evaluate(PASTE, "zn\t9,85\t10,2\r\nCu\t10,0\t10,1\r\n<b>Pb\t10\t10\t10\r\n")
    tab.choose("Operator", "OP-1")
    tab.drawn(Place.BENCH)
    cell.press("Control+Enter")
    expect(verdict).to_contain_text("Accept: 2. Repeat: 1.")
    tab.choose("Run", "Add to run 1")
    tab.drawn(Place.BENCH)
    page.get_by_label("Zn 1").evaluate(PASTE, "10.0\t10.1")
    page.keyboard.press("Control+Enter")
    expect(verdict).to_contain_text("Accept: the results may be reported.")
    expect(verdict).to_contain_text("10.038 mg/kg (mean, n = 4)")
    assert set(column(laboratory, "operator", method="ICP")) == {"OP-1 A.B."}

    load(
        laboratory, results("date,value", *(f"2025-02-{day:02},{10 + day % 3 / 10}" for day in range(1, 25)))
    )
    page.get_by_label("Cu 1").evaluate(PASTE, "100.5\t10.1")
    page.keyboard.press("Control+Enter")
    expect(verdict).to_contain_text("Cu: 100.5 is far from the other results")


def test_another_date_is_conspicuous_and_a_known_name_is_pointed_out(laboratory, screen):
    shown = screen(laboratory, Place.BENCH, method="ICP")
    assert "will be dated" not in shown.text
    shown.widget("date_input", "Date").set_value(date(2025, 1, 2)).run()
    assert "These results will be dated 2025-01-02" in shown.text
    shown.widget("selectbox", "Operator").set_value("").run()
    shown.widget("text_input", "New name").set_value("OP-1").run()
    assert "“OP-1 A.B.” is on the list already" in shown.text


def test_the_journal_the_charts_and_the_choices(laboratory, screen):
    rows = [
        f"{date(2025, 2, 1) + timedelta(day)},{kind},{level + (day % 5 + part) / 100}"
        for day in range(30)
        for kind, level in (("blank", 0), ("routine", 5))
        for part in (0, 2)
    ]
    load(laboratory, results("date,kind,value", *rows, material="Soil"))
    period = {"method": "ICP", "since": "2025-01-01"}
    journal = screen(laboratory, Place.BENCH, tab="runs", **period).text
    assert "Accept: 36. Repeat: 0. Stop: 0. Not judged: 25." in journal
    assert len(screen(laboratory, Place.BENCH, tab="charts", **period).app.get("vega_lite_chart")) == 3
    choices = screen(laboratory, Place.BENCH, tab="choices", **period)
    choices.widget("selectbox", "Alarm rules").set_value("rmg76")
    choices.widget("text_input", "Reason").set_value("order 7")
    choices.press("Record the choices")
    assert "after RMG 76" in choices.text
    assert "order 7" in choices.text


def test_a_result_typed_into_the_long_form_gets_its_verdict_and_its_date_is_pointed_out(laboratory, screen):
    names = {"lab": "Lab 1", "method": "Photometry", "material": "CS-1", "analyte": "Fe"}
    shown = screen(laboratory, Place.DATA, tab="enter", **names)
    shown.widget("date_input", "Date").set_value(date(2025, 1, 2))
    next(box for box in shown.app.text_input if box.label.startswith("Value")).set_value("0.7")
    shown.press("Store the result")
    assert "Fe: the control is too far from its reference value" in shown.text
    assert "These results will be dated 2025-01-02" in shown.text
    assert "ll-callout ll-good" not in shown.html


def test_a_passing_run_does_not_hide_what_failed_earlier_that_day(laboratory, screen):
    load(
        laboratory,
        results("run,analyte,value", "1,Cu,12", "1,Zn,12", "2,Zn,10", date=str(Settings().today())),
    )
    shown = screen(laboratory, Place.BENCH, method="ICP").text
    assert "Accept: the results may be reported." in shown
    assert "not passed since: Cu (RM-1)." in shown


def test_replicates_that_are_needed_come_with_the_way_to_add_them(laboratory, screen):
    load(laboratory, results("run,replicate,value", "1,1,9.7", "1,2,10.3", date=str(Settings().today())))
    assert (
        "still needed (Cu), first choose “Add to run 1”" in screen(laboratory, Place.BENCH, method="ICP").text
    )

import io
from datetime import date

import polars as pl
import pytest
from openpyxl import Workbook, load_workbook

from dashboard.places import Place
from dashboard.widgets.terms import in_page_terms
from db.imports import Upload, import_files
from db.listing import Filters
from db.register import listing
from db.results import history
from labledger.reading import KINDS, Pasted, ReadOptions
from labledger.translations import _, use_language
from tests.dashboard.forms import buttons, change, field, submit, turn_to

PAGE = Place.DATA
PASTE = "Or paste a table with its header"
HEADER = "lab,method,material,analyte,date,value,unit\n"
FIRST = HEADER + "Lab 1,ICP,RM-1,Cu,2025-03-14T09:30,5.10,mg/kg\n"
NAMES = {"Laboratory": "Lab 1", "Method": "ICP", "Material": "RM-1", "Analyte": "Cu"}


def stored(warehouse, *columns, kind="results"):
    with warehouse.read() as connection:
        return listing(kind).page(connection, Filters()).rows.select(columns).rows()


@pytest.fixture
def one_result(local):
    import_files(local, [Pasted(FIRST)])
    return local


def test_a_pasted_table_is_only_tried_until_it_is_imported(warehouse, screen):
    page = screen(warehouse, PAGE)
    change(page, {PASTE: FIRST})
    assert "To add: 1." in page.text
    assert stored(warehouse, "value") == []
    submit(page, "Import now")
    assert stored(warehouse, "value") == [(5.1,)]
    assert 'href="./chart?lab=Lab+1&amp;method=ICP&amp;material=RM-1&amp;analyte=Cu' in page.html
    assert "Import now" not in buttons(page)
    change(page, {PASTE: FIRST})
    assert "There is nothing new to import." in page.text
    [(number,)] = stored(warehouse, "id", kind="imports")
    assert "Lab 1 / ICP / RM-1 / Cu" in turn_to(page, tab="imports", number=number).text


def test_a_doubtful_file_is_asked_about_and_the_answers_serve_the_next(local, screen):
    page = screen(local, PAGE)
    change(page, {PASTE: "Who,method,material,analyte,date,value\nLab 1,ICP,RM-1,Cu,11/03/2014,5.1\n"})
    assert "ll-bad" not in page.html
    assert '<td class="ll-role-asked"><b>?</b> 11/03/2014</td>' in page.html
    change(page, {"Which laboratory is this from?": "the column “Who”"})
    assert "Import now" not in buttons(page)
    change(page, {"Which day is “11/03/2014”?": "3 November 2014", "In which unit, if any?": "%"})
    submit(page, "Import now")
    assert "Your answers are kept" in page.text
    change(page, {PASTE: "Who,method,material,analyte,date,value\nLab 1,ICP,RM-1,Cu,12/04/2014,5.2\n"})
    assert "Unit: % · Who → Laboratory · Order in dates: month, day, year" in page.text
    submit(page, "Import now")
    expected = [("Lab 1", "RM-1", date(2014, 11, 3), "%"), ("Lab 1", "RM-1", date(2014, 12, 4), "%")]
    assert stored(local, "lab", "material", "date", "unit") == expected


def test_remembered_answers_are_doubted_for_a_file_of_another_name_and_can_be_dropped(local, screen):
    names = {"lab": "Lab 1", "method": "ICP", "material": "RM-1", "analyte": "Cu"}
    first = Upload(b"date,value\n2025-01-05,5.1\n", "north.csv")
    import_files(local, [first], read=ReadOptions(set=names), use_profiles=True)
    page = screen(local, PAGE)
    page.app.file_uploader[0].upload("south.csv", b"date,value\n2025-02-05,5.2\n").run()
    assert "That file had another name" in page.text
    field(page, "Read with a saved profile").select_index(0).run()
    assert field(page, "Which laboratory is this from?").value is None
    assert "Import now" not in buttons(page)


def test_a_proposal_to_leave_results_out_is_taken_only_on_request(local, screen):
    page = screen(local, PAGE)
    rows = "".join(f"Lab 1,ICP,RM-1,Cu,2025-03-15,{word},mg/kg\n" for word in ("-999", "-9999"))
    change(page, {PASTE: FIRST + rows})
    assert "Import now" not in buttons(page)
    page.press("Take the proposed answers")
    submit(page, "Import now")
    assert stored(local, "value") == [(5.1,)]


def test_equal_problems_are_shown_once_with_their_count(local, screen):
    page = screen(local, PAGE)
    rows = "".join(f"Lab 1,ICP,RM-1,Cu,soon,5.{day},mg/kg\n" for day in range(10, 22))
    change(page, {PASTE: FIRST + rows})
    assert "3–14 date “soon” is not a date. 12" in " ".join(page.text.split())


def test_a_column_that_was_misread_is_corrected(local, screen):
    page = screen(local, PAGE)
    change(page, {PASTE: FIRST.replace("unit", "unit,note").replace("mg/kg", "mg/kg,OP-1")})
    change(page, {"Change how it is read": ["map", "skip_rows"], "note": "operator", "Rows to skip": "x"})
    assert "cannot be “x”" in page.text
    change(page, {"Rows to skip": ""})
    submit(page, "Import now")
    assert stored(local, "operator") == [("OP-1",)]


def test_what_a_cells_text_means_can_be_typed(local, screen):
    page = screen(local, PAGE)
    change(page, {PASTE: FIRST + "Lab 1,ICP,RM-2,Cu,2025-03-15,5.2,mg/kg\n"})
    change(page, {"Change how it is read": ["means"], "What a cell's text means": "RM-2"})
    assert "Import now" not in buttons(page)
    change(page, {"What a cell's text means": "material:RM-2=-"})
    submit(page, "Import now")
    assert stored(local, "value") == [(5.1,)]


def test_one_sheet_of_an_uploaded_workbook_can_be_chosen(local, screen):
    book, content = Workbook(), io.BytesIO()
    for title, value in (("March", 5.1), ("April", 5.2)):
        sheet = book.create_sheet(title)
        sheet.append(HEADER.strip().split(","))
        sheet.append(["Lab 1", "ICP", "RM-1", "Cu", "2025-03-14", value, "mg/kg"])
    book.save(content)
    page = screen(local, PAGE)
    page.app.file_uploader[0].upload("log.xlsx", content.getvalue()).run()
    change(page, {"Change how it is read": ["sheet"], "Sheets": ["April"]})
    submit(page, "Import now")
    assert stored(local, "value") == [(5.2,)]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ((FIRST + "Lab 1,ICP,RM-1,Cu,soon,5.2,mg/kg\n").encode(), "3 date “soon”"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR\x00\x00", "This is not a table"),
    ],
)
def test_a_bad_file_is_explained_and_cannot_be_imported(local, screen, content, expected):
    page = screen(local, PAGE)
    page.app.file_uploader[0].upload("log.csv", content).run()
    assert expected in " ".join(page.text.split())
    assert "Import now" not in buttons(page)


def test_a_changed_row_amends_only_with_a_reason(one_result, screen):
    page = screen(one_result, PAGE)
    change(page, {PASTE: FIRST.replace("5.10", "5.20")})
    assert "Import now" not in buttons(page)
    change(page, {"The rows that differ": "amend"})
    submit(page, "Import now")
    assert "needs a reason" in page.text
    submit(page, "Import now", {"Reason": "recalculated"})
    with one_result.read() as connection:
        assert [(one.value, one.reason) for one in history(connection, 1)] == [
            ("5.10", None),
            ("5.20", "recalculated"),
        ]


def test_a_changed_row_can_be_a_further_result(one_result, screen):
    page = screen(one_result, PAGE)
    change(page, {PASTE: FIRST.replace("5.10", "5.20"), "The rows that differ": "append"})
    submit(page, "Import now")
    assert stored(one_result, "value") == [(5.1,), (5.2,)]


def test_a_typed_result_takes_a_comma_and_an_equal_one_is_stored_only_on_request(one_result, screen):
    page = screen(one_result, PAGE, tab="enter")
    submit(page, "Store the result", {"Value": "5,47"})
    assert "Fill in “Laboratory”." in page.text
    submit(page, "Store the result", NAMES | {"Unit": "mg/kg"})
    submit(page, "Store the result", {"Value": "5.47"})
    assert "Not stored: an equal result is on record." in page.text
    submit(page, "Store the result", {"Value": "5.48"})
    assert "Not stored: another result" in page.text
    submit(
        page,
        "Store the result",
        {"Value": "5.47", "It is one more result, even if that day has an equal one": True},
    )
    assert stored(one_result, "value") == [(5.1,), (5.47,), (5.47,)]


def test_results_keep_their_digits_on_the_screen_and_export_as_filtered(one_result, screen, downloads):
    import_files(one_result, [Pasted(HEADER + "Lab 2,ICP,RM-1,Cu,2025-03-14,<0.050,mg/kg\n")])
    text = screen(one_result, PAGE, tab="results", lang="ru").text
    assert "5,10 мг/кг" in text
    assert "<0,050 мг/кг" in text
    screen(one_result, PAGE, tab="results", lab="Lab 2")
    assert pl.read_parquet(io.BytesIO(downloads["results.parquet"]()))["lab"].to_list() == ["Lab 2"]


def test_a_result_is_amended_in_the_unit_shown_and_keeps_its_time(one_result, screen):
    import_files(one_result, [Pasted(HEADER + "Lab 1,ICP,RM-1,Cu,2025-03-15T10:00,0.00052,%\n")])
    page = screen(one_result, PAGE, tab="results", result=2)
    submit(page, "Store the amendment", {"Value": "0,00053", "Date": date(2025, 3, 16), "Reason": "misread"})
    assert stored(one_result, "value", "date", "time")[1] == (5.3, date(2025, 3, 16), "10:00:00")
    assert "0.00052 %" in page.text.partition("History")[2]


def test_the_amend_form_has_the_spike_and_lists_the_operators(one_result, screen):
    header = HEADER.strip() + ",kind,sample,spike_added,operator\n"
    import_files(
        one_result, [Pasted(header + "Lab 1,ICP,RM-1,Cu,2025-03-15,0.0008,%,routine,S,0.0003,OP-7\n")]
    )
    page = screen(one_result, PAGE, tab="results", result=2)
    assert [box.options for box in page.app.selectbox if box.label == "Operator"] == [["OP-7"]]
    submit(page, "Store the amendment", {"Spike added": "0,0004", "Reason": "misread"})
    assert stored(one_result, "value", "spike_added")[1] == pytest.approx((8, 4))


def test_a_result_is_withdrawn_and_brought_back(one_result, screen):
    page = screen(one_result, PAGE, tab="results", result=1)
    submit(page, "Withdraw the result", {"Reason": "spilt"})
    assert stored(one_result, "value") == []
    submit(page, "Bring it back", {"Reason": "the other flask"})
    assert stored(one_result, "value") == [(5.1,)]


def test_an_import_gives_its_file_back_and_is_withdrawn(one_result, screen, downloads):
    page = screen(one_result, PAGE, tab="imports", number=1)
    assert downloads["pasted text.csv"]().decode("utf-8-sig") == FIRST
    submit(page, "Withdraw the import", {"Reason": "another laboratory's"})
    assert stored(one_result, "value") == []
    assert "Import withdrawn" in screen(one_result, PAGE, tab="imports").text


def test_an_attestation_is_added_corrected_and_withdrawn(one_result, screen):
    page = screen(one_result, PAGE, tab="records", lab="Lab 1", method="ICP", analyte="Cu")
    figures = {"Valid from": date(2025, 1, 1), "Repeatability SD": "1,5", "Expressed as": "relative"}
    submit(page, "Store the record", figures)
    assert "1.5 % rel." in page.text
    page = screen(one_result, PAGE, tab="records", record=1)
    submit(page, "Store the correction", {"Valid to": date(2025, 12, 31), "Reason": "renewed"})
    columns = ("id", "repeatability_sd", "basis", "valid_to")
    assert stored(one_result, *columns, kind="attestations") == [(2, 1.5, "relative", date(2025, 12, 31))]
    submit(screen(one_result, PAGE, tab="records", record=2), "Withdraw the record", {"Reason": "a mistake"})
    assert stored(one_result, "id", kind="attestations") == []


def test_a_method_is_made_primary_and_a_reference_value_keeps_its_zeros(one_result, screen):
    page = screen(one_result, PAGE, tab="records", kind="methods", record=1)
    submit(page, "Store the correction", {"Primary method": True, "Reason": "its certificate"})
    assert stored(one_result, "primary", kind="methods") == [(True,)]
    page = screen(one_result, PAGE, tab="records", kind="references")
    submit(page, "Store the record", {"Material": "RM-1", "Analyte": "Cu", "Value": "5,00", "Error": "0,10"})
    page = screen(one_result, PAGE, tab="records", kind="references", record=1)
    assert field(page, "Value", page.widget("button", "Store the correction").form_id).value == "5.00"


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_record_has_its_form_and_its_template(local, screen, downloads, kind):
    assert "There is nothing to show." in screen(local, PAGE, tab="records", kind=kind).text
    screen(local, PAGE, tab="templates")
    header = next(load_workbook(io.BytesIO(downloads[f"{kind}.xlsx"]())).active.values)
    assert header[0] == KINDS[kind].columns[0].name


def test_names_are_renamed_and_merged(one_result, screen):
    import_files(one_result, [Pasted(FIRST.replace("Lab 1", "Lab one"))])
    page = screen(one_result, PAGE, tab="names")
    submit(page, "Rename it", {"Present name": "Lab 1", "New name": "Central", "Reason": "its new name"})
    submit(page, "Merge them", {"Name that goes": "Lab one", "Name that stays": "Central", "Reason": "one"})
    assert "“withdraw the second”" in page.text
    submit(page, "Merge them", {"A result that both names hold": "withdraw"})
    assert stored(one_result, "lab", "value") == [("Central", 5.1)]


def test_each_role_gets_only_its_own_controls(one_result, screen, add_accounts):
    import_files(one_result, [Pasted(FIRST.replace("Lab 1", "Lab 2"))])
    add_accounts(one_result, lab="Lab 2")

    def offered(**filters):
        return buttons(turn_to(page, **filters)) - {"Open it"}

    page = screen(one_result, PAGE, account="viewer")
    assert offered(tab="enter") == offered(tab="results", result=1) == offered(tab="names") == set()
    page = screen(one_result, PAGE, account="analyst")
    assert offered(tab="results", result=1) == offered(tab="records") == set()
    assert "Store the amendment" in offered(tab="results", result=2)
    turn_to(page, tab="enter")
    lab = field(page, "Laboratory", page.widget("button", "Store the result").form_id)
    assert (lab.value, lab.disabled) == ("Lab 2", True)


@pytest.mark.parametrize("language", ["en", "ru"])
def test_advice_about_options_names_the_controls_instead(language):
    with use_language(language):
        texts = [
            _("Give --map 'HEADER={column}' or --set {column}=….", column="lab"),
            _("To correct the stored records, add --amend --reason TEXT: what they said before is kept."),
        ]
        for text in map(in_page_terms, texts):
            assert not any(left in text for left in ("--", "=", "mdy", "TEXT", "ТЕКСТ"))


def test_an_upload_gets_the_verdict_of_its_runs(local, screen):
    import_files(
        local, [Pasted("lab,method,analyte,valid_from,repeatability_limit\nLab 1,ICP,Cu,2020-01-01,0.1\n")]
    )
    page = screen(local, PAGE)
    change(page, {PASTE: FIRST + "Lab 1,ICP,RM-1,Cu,2025-03-14T09:35,5.50,mg/kg\n"})
    submit(page, "Import now")
    assert "Repeat: do not report" in page.text
    assert "Cu: the replicates differ by more than their limit" in page.text

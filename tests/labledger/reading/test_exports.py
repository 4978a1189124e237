"""Instruments' exports and journals, as they are really written. In these texts | ends a row."""

import io
from datetime import date

import pytest
import xlsxwriter

from labledger.reading import Pasted, ReadOptions, examine, questions_in
from labledger.reading.formats.cell_formulas import source_row

NAMES = "lab method material"


@pytest.fixture
def taken(cells):
    def run(text, names, supply="date", **options):
        return cells(text.replace("|", "\n"), names, supply=f"{NAMES} {supply}", **options)

    return run


@pytest.fixture
def advice(refusal):
    def run(text, supply="date", **options):
        error = refusal(text.replace("|", "\n"), supply=f"{NAMES} {supply}", **options)
        return [" ".join(question.arguments) for question in questions_in(error)]

    return run


def test_a_column_of_types_gives_the_kinds_and_keeps_the_controls_apart(advice, taken):
    text = "Sample,Type,Cu|S0,CalStd,9.0|TM-25,QC,0.5|Tap,QC,0.7|W-1,Sample,0.2|Water,BLK,0.01"
    own = {f"Sample:{name}": "kind:control;material:*" for name in ("TM-25", "Tap")}
    named = [f"--means {key}={meaning}" for key, meaning in own.items()]
    assert advice(text) == ["--map Type=kind", *named, "--means Type:CalStd=-"]
    found = taken(text, "kind material", map={"Type": "kind"}, means=own | {"Type:CalStd": "-"})
    assert found == [("control", "TM-25"), ("control", "Tap"), ("routine", "RM"), ("blank", "RM")]
    assert taken("Sample,Type,Cu|A,Soil,0.5|B,Mining,0.6", "value") == [0.5, 0.6]


def test_only_the_user_knows_what_a_standard_or_any_other_sample_is(advice):
    assert advice("Sample,Cu|SiO2 blank,0.01|NIST 2711a,0.5|Std 1,1.0|Std 2,2.0|BCR-2,0.2") == [
        *["--means Sample:SiO2 blank=kind:blank", "--means Sample:NIST 2711a=kind:control"],
        *["--means Sample:Std*=…", "--means Sample:*=…"],
    ]


def test_a_kept_answer_for_other_samples_does_not_cover_a_new_blank_or_control(advice, taken):
    kept = vars(ReadOptions(means={"Sample:CRM 1": "kind:control", "Sample:*": "kind:routine"}).lasting())
    assert taken("Sample,Cu|CRM 1,0.5|River,0.1", "kind", **kept) == ["control", "routine"]
    found = advice("Sample,Cu|Blank 2,0.01|CRM 2,0.9|River,0.1", **kept)
    assert found == ["--means Sample:Blank*=kind:blank", "--means Sample:CRM 2=…"]


def test_rejected_rows_are_asked_about(advice):
    assert advice("Rjct,Sample,Cu|FALSE,A,0.5|TRUE,A,9.1") == ["--means Rjct:TRUE=-"]


def test_a_flag_after_the_number_is_one_question_for_all_columns(advice, taken):
    text = "Sample,Cu,Zn|A,0.5,12.5 o|B,10.2 o,0.4|C,0.3,0.2"
    assert advice(text) == ["--means value:* o=…"]
    found = taken(text, "value_censored value", means={"value:* o": ">*"})
    assert found[:4] == [(None, 0.5), (">", 12.5), (">", 10.2), (None, 0.4)]


def test_a_time_that_has_its_day_is_the_date(taken):
    found = taken("Reading No,Time,Duration,Pb|101,2025-03-14 09:10,60.2,14.1", "date date_time analyte", "")
    assert found == [(date(2025, 3, 14), "09:10:00", "Pb")]


def test_the_mass_of_a_portion_is_no_analyte(taken):
    assert taken("Проба;Мутность;Навеска, г|1;1,1;1,002", "analyte") == ["Мутность"]


def test_a_month_written_once_holds_only_while_its_days_go_on(taken, refusal):
    text = "year,month,day,Cu|2025,3,30,5.1|,,31,5.2|,4,1,5.3"
    assert taken(text, "date", "") == [date(2025, 3, 30), date(2025, 3, 31), date(2025, 4, 1)]
    for row in (",,1,5.2", ",1,1,5.2"):
        error = refusal(f"year,month,day,Cu\n2025,12,31,5.1\n{row}", supply=NAMES)
        assert [problem.row for problem in error.problems] == [3]


def test_the_line_leaves_open_which_column_it_is(advice):
    assert advice("Sample,Conc (Calib),Conc (Samp)|A,0.521,52.1", "analyte date") == ["--map …=value"]


def test_a_word_of_the_title_does_not_choose_the_kind():
    file = Pasted("Taken from the report\nLAB VALUE\n1 41.0\n2 41.4")
    found = examine(file, options=ReadOptions(set={"method": "M"}))
    assert (found.kind, found.problems) == ("results", ())


def test_levels_that_the_analytes_keep_apart_leave_the_lot_its_name(cells):
    text = "Analyte,Lot,Level,Value\nGlucose,45810,1,4.6\nUrea,45810,2,15.8"
    assert cells(text, "material", supply="lab method date") == ["45810", "45810"]


@pytest.mark.parametrize(
    ("text", "mapping"),
    [
        ("Sample,Messwert 1,Messwert 2|A,5.1,5.2", {"Messwert": "value"}),
        ("Sample,Messwerte,|,1,2|A,5.1,5.2", {"Messwerte": "value"}),
    ],
)
def test_a_map_may_name_the_word_that_several_headers_share(taken, text, mapping):
    assert taken(text, "replicate value", "analyte date", map=mapping) == [("1", 5.1), ("2", 5.2)]


def test_the_users_own_analytes_are_known_headers(taken):
    known = ("Drift", "АПАВ", "UCL")
    assert taken("Cu,Drift,UCL|5.1,1.02,5.5", "analyte", analytes=known) == ["Cu", "Drift"]
    assert taken("Проба;АПАВ|1;0,11", "analyte", analytes=known) == ["АПАВ"]
    assert ReadOptions(analytes=known).to_json() == "{}"


def test_a_formula_of_one_result_is_no_result_but_one_of_a_factor_is(cells):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        for row, line in enumerate([[], ["Factor:", 2], ["sample", "value"], ["A", 5.41], ["B"], ["C"]]):
            sheet.write_row(row, 0, line)
        sheet.write_formula("B5", "=2.7*B2", None, 5.4)
        sheet.write_formula("B6", "=2.8*B4", None, 15.148)
    assert cells(stream.getvalue(), "value", supply=f"{NAMES} analyte date") == [5.41, 5.4]
    assert [source_row(text, 1, 6) for text in ("of:=2.8*[.B4]", "5.47-B4", "2.8*B$4")] == [4, None, None]

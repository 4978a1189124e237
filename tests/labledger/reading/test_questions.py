"""Files that need no question, or one round of them. In these texts | ends a row."""

import pytest

from labledger.errors import FileError, InputError
from labledger.reading import Pasted, ReadOptions, Role, examine, questions_in, read_file
from labledger.reading.formats import delimited

LABELS = "lab method material"


def lines(text):
    return text.replace("|", "\n")


@pytest.fixture
def asked(refusal):
    def run(text, supply, **options):
        return questions_in(refusal(lines(text), supply=f"{LABELS} {supply}", **options))

    return run


@pytest.fixture
def taken(cells):
    def run(text, names, supply="", **options):
        return cells(lines(text), names, supply=f"{LABELS} {supply}", **options)

    return run


@pytest.fixture
def answered(asked, taken):
    """The rows at the second attempt, with the answer of each number in `choices`, or the proposed ones."""

    def run(text, names, supply="", choices=None, **options):
        questions = asked(text, supply, **options)
        given = ReadOptions(**options)
        for question, choice in zip(questions, choices or [None] * len(questions), strict=True):
            given = given.overridden_by(
                (question.proposed if choice is None else question.answers[choice]).options
            )
        return taken(text, names, supply, **vars(given))

    return run


SIGNED = [(None, 0.62), ("<", 0.5)]


@pytest.mark.parametrize(
    "text",
    [
        "result,qualifier|0.62,|0.50,UJ",
        "result,qualifier|0.62,J|0.50,Not Detected",
        "result,result_letter,unit|0.62,,ug/L|0.50,<,ug/L",
        "remark,result|,0.62|<,0.50",
        "result,unit,comment|0.62,ug/L,<5 °C on receipt|0.50,ug/L,<LOD",
        "result,Detect flag|0.62,Y|0.50,N",
        "result,Spec|0.62,<1.0|<0.50,<1.0",
    ],
)
def test_a_sign_or_a_code_anywhere_in_the_row_censors_the_result(taken, text):
    assert taken(text, "value_censored value", "analyte date") == SIGNED


@pytest.mark.parametrize("header", ["result,letter", "result,remark"])
def test_a_sign_far_down_an_unused_column_is_not_lost(read, monkeypatch, header):
    monkeypatch.setattr(delimited, "CHUNK_CHARACTERS", 1_000)
    reading = read(lines(f"{header}|{'0.62,|' * 600}0.50,<"), supply=f"{LABELS} analyte date")
    assert reading.frame().select("value_censored", "value").rows()[-2:] == SIGNED
    assert reading.report.unused == []


def test_signs_after_their_numbers_in_a_wide_table_stay_with_them(taken):
    found = taken("Pb,,Cd,,sample|0.50,<,0.62,,1", "analyte value_censored", "date")
    assert found == [("Pb", "<"), ("Cd", None)]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Cu,Zn|0.5,<LOD|0.6,ND", {"map": {"Cu": "value"}}),
        ("Cu,Zn,Zn flag|0.5,0.1,<|0.6,0.1,U", {"map": {"Cu": "value", "Zn": "-"}}),
        ("value,Earlier|0.5,<LOD|0.6,0.4", {}),
        ("value,Sign,Received|0.5,OP-1,2025-03-03|0.6,OP-2,2025-03-03", {}),
    ],
)
def test_what_other_columns_say_of_themselves_leaves_the_result_alone(taken, text, options):
    assert taken(text, "value_written", "analyte date", **options) == ["0.5", "0.6"]


def test_an_analyte_with_a_non_detect_is_no_column_of_signs(taken):
    assert taken("Fe,Cu|1.1,<LOD", "analyte value_censored", "date") == [("Fe", None), ("Cu", "nd")]


def test_a_code_that_is_unknown_or_rejects_the_result_is_asked_about(asked, answered):
    text = "result,qualifier|0.62,|0.50,UJ|9.90,R|0.7,*|9.80,R"
    rejected, starred = asked(text, "analyte date")
    assert [(cell.row, cell.column, cell.text) for cell in rejected.cells] == [(4, 1, "R"), (6, 1, "R")]
    assert starred.arguments == ["--means", "qualifier:\\*=…"]
    assert rejected.arguments == ["--means", "qualifier:R=-"]
    assert answered(text, "value_censored value", "analyte date", [None, 0]) == SIGNED
    assert answered(text, "value", "analyte date", [0, 3]) == [0.62, 0.5, 0.7]


def test_a_rejected_result_of_a_wide_table_leaves_its_neighbours(answered):
    assert answered("Pb,Pb flag,Cd,Cd flag|9.9,R,0.2,", "analyte value", "date") == [("Cd", 0.2)]


@pytest.mark.parametrize(
    ("text", "choice"),
    [
        ("result,letter,MDL|0.62,,0.5|0.50,<,0.5", 0),
        ("result,note|0.62,|0.50,ND", 1),
        ("result,shown|0.62,0.62|0.5,<0.5", 1),
    ],
)
def test_a_mark_that_may_mean_something_else_is_asked_about(answered, text, choice):
    assert answered(text, "value_censored value", "analyte date", [choice]) == SIGNED


def test_codes_of_faults_do_not_become_errors(answered, taken):
    assert answered("Result,Errors|0.52,|0.51,19", "value error", "analyte date") == [
        (0.52, None),
        (0.51, None),
    ]
    assert taken("Result,Error|520,12|51.5,2", "error", "analyte date") == [12, 2]


def test_each_row_keeps_its_own_date_against_the_titles(taken, answered):
    text = "Date: 2025-04-01|sample,Result,{}|A,0.52,2025-03-03|A,0.51,2025-03-04"
    assert [day.day for day in taken(text.format("Result date"), "date", "analyte")] == [3, 4]
    assert [day.day for day in answered(text.format("When"), "date", "analyte")] == [3, 4]


def test_a_unit_in_an_unused_column_is_asked_about(answered):
    assert answered("value,dim|5.1,mg/kg|0.2,%", "unit", "analyte date", [0]) == ["mg/kg", "%"]


def test_the_levels_of_one_lot_are_materials_of_their_own(cells, refusal):
    supply, text = "lab method analyte date", "Lot,Level,Value|45810,1,4.6|45810,2,15.8"
    assert cells(lines(text), "material", supply=supply) == ["45810 Level 1", "45810 Level 2"]
    assert cells(lines("Lot,Level,Value|A,1,4.6|B,2,15.8"), "material", supply=supply) == ["A", "B"]
    (late,) = questions_in(refusal(lines(f"Lot,Level,Value|{'7,1,4.6|' * 300}7,2,15.8"), supply=supply))
    assert late.arguments == ["--map", "Level=level"]


def test_limits_and_positions_beside_analytes_are_unused(taken):
    text = "Cu,Target,UCL,LCL,+2SD,-2SD,A/S Loc,year,Cu 2SE|5.41,5.45,5.57,5.33,5.53,5.37,7,2025,0.02"
    assert taken(text, "analyte value", "date") == [("Cu", 5.41)]


def test_a_stranger_among_analytes_is_asked_about(asked, answered):
    text = "Cu,Zn,Nitrate,Drift|5.1,4.2,0.7,1.02"
    assert asked(text, "date")[0].arguments == ["--map", "Drift=…"]
    assert answered(text, "analyte", "date", [0]) == ["Cu", "Zn", "Nitrate"]
    assert answered(text, "analyte", "date", [1]) == ["Cu", "Zn", "Nitrate", "Drift"]


DAILY_MEANS = [(5.49, 5.57, 5.53), (5.53, 5.61, 5.57), (5.55, 5.69, 5.62), (5.56, 5.70, 5.63), (5.5,)]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (
            "date,replicate,value|2025-03-03,1,5.53|,2,5.39|2025-03-04,1,5.48|,2,5.51|2025-03-05,1,5.61|,2,5.41|,,5.51",
            [8],
        ),
        ("date,value|2025-03-03,5.41|2025-03-03,5.35|2025-03-04,5.52|2025-03-04,5.44|,5.43", [6]),
        (
            "date,value|"
            + "|".join(f"2025-03-0{n},{x:.2f}" for n, day in enumerate(DAILY_MEANS, 1) for x in day),
            [4, 7, 10, 13],
        ),
    ],
)
def test_a_row_that_may_be_a_mean_is_neither_dropped_nor_kept_unasked(asked, answered, text, rows):
    (question,) = asked(text, "analyte")
    assert [cell.row for cell in question.cells] == rows
    every = list(range(2, text.count("|") + 2))
    assert question.proposed is None
    assert answered(text, "source_row", "analyte", [0]) == [row for row in every if row not in rows]
    assert answered(text, "source_row", "analyte", [1]) == every


@pytest.mark.parametrize("fill_down", [None, ("date",)])
def test_a_row_of_counts_is_skipped(taken, fill_down):
    text = "sample,date,Cu,Zn|A1,2025-03-03,52.1,118|A2,2025-03-03,51.7,121|Number,,2,2|Average,,51.9,119.5"
    assert taken(text, "value", fill_down=fill_down) == [52.1, 118, 51.7, 121]


def test_a_short_word_just_above_a_summary_is_asked_about(answered):
    assert answered("sample,Cu|A1,52.1|A2,51.7|n,2|Mean,51.9", "value", "date", [0]) == [52.1, 51.7]


def test_the_total_fraction_is_a_sample(taken):
    text = "date,sample,value|2025-03-03,Dissolved,0.52|2025-03-03,Total,0.81|,Total,1.33"
    assert taken(text, "value", "analyte") == [0.52, 0.81]


def test_a_placeholder_is_asked_about(answered):
    text = "result|52.1|-999|51.7"
    assert answered(text, "value", "analyte date") == [52.1, 51.7]
    assert answered(text, "value", "analyte date", [1]) == [52.1, -999, 51.7]


def test_words_and_gaps_in_place_of_results_are_asked_about_at_once(answered):
    text = "sample,result|1,52.1|2,lost|3,|4,#DIV/0!|5,lost"
    assert answered(text, "value", "analyte date", [0, None]) == [52.1]


ICP_MS = (
    "Sample,,63 Cu [ He ],,66 Zn [ He ],|Sample Name,Date,Conc. [ ppb ],Conc. RSD,Conc. [ ppb ],Conc. RSD"
    "|A,2025-03-03,5.11,1.2,48.2,1.1"
)


@pytest.mark.parametrize("header", ["#5", "66 Zn [ He ] Conc. [ ppb ]", "66 Zn [ He ]"])
def test_a_column_is_left_out_by_its_place_or_by_any_of_its_names(taken, header):
    assert taken(ICP_MS, "analyte value unit", map={header: "-"}) == [("63 Cu [ He ]", 5.11, "ppb")]


def test_a_column_of_a_plain_wide_table_is_left_out_by_its_place(taken):
    assert taken("Ni,Cu,Zn|71,5.1,48.2", "analyte", "date", map={"#1": "-"}) == ["Cu", "Zn"]


@pytest.mark.parametrize(
    "options",
    [
        {"map": {"Resalt": "value"}},
        {"map": {"#9": "-"}},
        {"means": {"sample:B": "-"}},
        {"means": {"probe:A": "-"}},
        {"where": ("sample=A", "sample=B")},
        {"skip_rows": ("9",)},
        {"keep_rows": ("Other!2",)},
        {"fill_down": ("run",)},
        {"sheet": ("Data",)},
    ],
)
def test_an_option_that_matches_nothing_is_an_error_unless_a_profile_gives_it(taken, options):
    text = "sample,value|A,5.1"
    with pytest.raises(FileError, match="nothing in the file matches"):
        taken(text, "value", "analyte date", **options)
    assert taken(text, "value", "analyte date", **vars(ReadOptions(**options).lasting())) == [5.1]


def test_a_table_without_a_header(taken, answered):
    text = "2025-03-03,Cu,52.1|2025-03-04,Cu,51.7|2025-03-05,Cu,52.4"
    mapped = {"#1": "date", "#2": "analyte", "#3": "value"}
    assert taken(text, "value", map=mapped) == [52.1, 51.7, 52.4]
    assert answered(text, "value", map=mapped, header_row=1) == [52.1, 51.7, 52.4]
    assert answered(text, "value", "analyte") == [52.1, 51.7, 52.4]


@pytest.mark.parametrize(
    "header",
    [
        "SAMPLE,Al,Cu|UNITS,ppm,%",
        "Name,Al,Cu|Units,ppm,%",
        "Sample,Al,Cu|Einheit,ppm,%",
        "METHOD,ICP-41,ICP-61|SAMPLE,Al,Cu|DESCRIPTION,ppm,%|LOD,0.01,0.001",
        "Sample,Al,Cu|,Al Ka,Cu Ka|,ppm,%",
        "Sample,Al,Cu|,396.152,324.754|,Axial,Radial|,ppm,%",
        "Sample,Al,Cu|Wavelength,396.152,324.754|,ppm,%|,Conc.,Conc.",
        "Report|,Al,Cu|,396.152,324.754|,Conc,Conc|Sample,ppm,%",
        ",Al,Cu|,396.152,324.754|Sample,Conc,Conc|,ppm,%",
    ],
)
def test_an_instruments_header_of_several_rows(taken, header):
    found = taken(f"{header}|A1,0.52,1.85|A2,0.48,1.79", "analyte value unit", "date")
    assert found == [("Al", 0.52, "ppm"), ("Cu", 1.85, "%"), ("Al", 0.48, "ppm"), ("Cu", 1.79, "%")]


def test_two_lines_of_an_element_are_not_pooled_and_their_signals_are_unused(taken):
    text = "Sample,Cu,,Cu,|,324.754,,327.395,|,Conc,Intensity,Conc,RSD|,mg/L,cps,mg/L,%|A,0.52,9000,0.54,1.1"
    assert taken(text, "analyte value unit", "date") == [
        ("Cu 324.754", 0.52, "mg/L"),
        ("Cu 327.395", 0.54, "mg/L"),
    ]


def test_wavelengths_in_a_headers_last_row_are_asked_about(answered):
    assert answered("Sample,Al,Cu|,ppm,%|,396.152,324.754|A1,0.52,1.85", "value unit", "date", [0]) == [
        (0.52, "ppm"),
        (1.85, "%"),
    ]


def test_no_answer_lets_in_the_numbers_of_a_header_that_was_not_recognised(refusal, taken):
    text = "Sample,Al,Cu|Linie,396.152,324.754|Einheit,ppm,%|A1,0.52,1.85"
    error = refusal(lines(text), supply=f"{LABELS} date")
    assert (questions_in(error), "--header-rows" in str(error)) == ([], True)
    assert taken(text, "value unit", "date", header_rows=3) == [(0.52, "ppm"), (1.85, "%")]


def test_a_row_of_methods_gives_each_analyte_its_own(cells):
    text = lines("METHOD,FA,ICP,ICP|SAMPLE,Au,Cu,Zn|UNITS,ppm,%,%|A1,0.52,1.85,0.3")
    assert cells(text, "method", supply="lab material date") == ["FA", "ICP", "ICP"]


@pytest.mark.parametrize(
    "text",
    [
        "Sample,Cu,Zn|A,1.1,2.2||Sample,Pb,Cu|B,3.3,4.4|Sample,Cu,Zn|C,5.5,6.6",
        ",Cu,,Zn,|Sample,Conc,RSD,Conc,RSD|A,1.1,9,2.2,9|,Pb,,Cu,|Sample,Conc,RSD,Conc,RSD|B,3.3,9,4.4,9"
        "|,Cu,,Zn,|Sample,Conc,RSD,Conc,RSD|C,5.5,9,6.6,9",
    ],
)
def test_headers_that_change_in_mid_sheet(taken, workbook, cells, text):
    expected = [("Cu", 1.1), ("Zn", 2.2), ("Pb", 3.3), ("Cu", 4.4), ("Cu", 5.5), ("Zn", 6.6)]
    assert taken(text, "analyte value", "date") == expected
    book = workbook([[cell or None for cell in row.split(",")] for row in text.split("|")])
    assert cells(book, "analyte value", supply=f"{LABELS} date") == expected


def test_a_later_header_takes_its_own_title_and_the_sheets(cells):
    text = lines("Method: M|Lab: A|run,Cu,Zn|1,1.1,2.2||Lab: B|run,Pb,Cu|1,3.3,4.4")
    assert cells(text, "method lab", supply="material date") == [("M", "A")] * 2 + [("M", "B")] * 2


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,month,day,Cu|2025,3,4,5.1", {}),
        ("Число,Месяц,Год,Cu|04,марта,25,5.1", {}),
        ("a,b,c,Cu|3,4,2025,5.1", {"map": {"a": "month", "b": "day", "c": "year"}}),
    ],
)
def test_a_date_in_parts(taken, text, options):
    ((day, analyte),) = taken(text, "date analyte", **options)
    assert (day.isoformat(), analyte) == ("2025-03-04", "Cu")


def test_an_instruments_sample_types(taken, answered):
    text = "sample,Sample type,value|QC-A,Check Standard,5.1|W-17,Sample,0.4|MB,Blank,0.01"
    kinds = ["control", "routine", "blank"]
    assert taken(text, "kind", "analyte date") == kinds
    assert answered(f"{text}|S1,CalStd,10.0", "kind", "analyte date") == kinds


def test_blanks_and_routine_samples_do_not_become_controls_for_want_of_a_column(answered):
    text = "sample,value|QC-A,5.1|W-17,0.4|MB,0.01|Blank 2,0.02|QC-B,9.1|W-18,0.5"
    assert answered(text, "kind material", "analyte date", [None, None, None, None, 0]) == [
        *[("control", "QC-A"), ("routine", "RM"), ("blank", "RM")],
        *[("blank", "RM"), ("control", "QC-B"), ("routine", "RM")],
    ]


def test_rows_are_chosen_by_a_columns_text_and_with_their_groups(taken):
    text = "run,Mode,value|1,He,5.1|,He,5.2|2,He,6.1|,He,6.2|3,No gas,7.1|,He,7.2"
    found = taken(
        text, "run value", "analyte date", where=("Mode=he",), means={"run:2": "-"}, skip_rows=("2",)
    )
    assert found == [("1", 5.2), ("3", 7.2)]


def test_any_column_can_be_given_its_labels(taken):
    mapped = {"a": "analyte:Cu;unit:%", "b": "analyte:Zn;unit:ppm"}
    assert taken("sample,a,b|1,5.1,6.2", "analyte unit", "date", map=mapped) == [("Cu", "%"), ("Zn", "ppm")]


def test_the_columns_in_the_way_of_across_are_named(asked, answered):
    text = "Element,Guide,Single values,,,Statistics|,,1,2,3,|Si,0.05,0.0452,0.0435,0.0472,0.0453"
    assert [item.column for item in asked(text, "date", across="replicate")] == ["Guide", "Statistics"]
    assert answered(text, "value", "date", [None, 0, 0]) == [0.0452, 0.0435, 0.0472]


def test_a_file_of_unknown_headers_holds_results_and_all_its_questions_come_at_once():
    file = Pasted(lines("Probe,Datum,Messwert|A1,03.03.2025,5.1|A2,04.03.2025,-999"))
    given = ReadOptions(map={"Probe": "sample"})
    found = examine(file, options=given)
    assert [" ".join(question.arguments) for question in found.questions] == [
        *["--map Messwert=value", "--set lab=…", "--set method=…", "--set material=…", "--set analyte=…"],
        *["--map Datum=date", "--means Messwert:-999=-"],
    ]
    assert (found.kind, found.problems, found.report) == ("results", (), None)
    with pytest.raises(InputError, match="in place of the dots"):
        read_file(file, options=ReadOptions(set={"lab": "…"}))


def test_every_column_and_row_has_a_role():
    text = "Lab: A|date,sign,value,mass|2025-03-03,<,0.5,1.02|2025-03-04,,0.7,1.01|Mean,,0.6,"
    given = ReadOptions(set={"method": "M", "material": "RM", "analyte": "Pb"})
    (table,) = examine(Pasted(lines(text)), options=given).tables
    assert [item.role for item in table.columns] == [Role.LABEL, Role.PART, Role.RESULT, Role.UNUSED]
    assert [item.role for item in table.rows] == [Role.TITLE, Role.HEADER, Role.DATA, Role.DATA, Role.UNUSED]

"""The shapes of real tables."""

from datetime import date

import pytest

from labledger.reading import column, factor

ALL = "lab method material analyte date"
VALUE = column("value", required=True)


def but(names):
    return " ".join(name for name in ALL.split() if name not in names.split())


def test_a_title_block_and_a_row_of_units(read):
    reading = read(
        "Протокол № 12\nЛаборатория: ЦЗЛ\nМетодика;ААС\nМатериал:;;ГСО 1\n\n"
        "№;Дата анализа;Элемент;Массовая доля;Температура\n;;;мг/кг;°C\n1;2;3;4;5\n"
        "1;15.02.2011;Pb;5,47;20\n\n2;16.02.2011;Pb;5,48;21\n\nИсполнитель: ОП-1\n"
    )
    assert reading.frame().select("source_row", "lab", "method", "material", "value", "unit").rows() == [
        (9, "ЦЗЛ", "ААС", "ГСО 1", 5.47, "мг/кг"),
        (11, "ЦЗЛ", "ААС", "ГСО 1", 5.48, "мг/кг"),
    ]
    assert reading.report.unused == ["№", "Температура"]
    assert reading.report.mapping == {"Дата анализа": "date", "Элемент": "analyte", "Массовая доля": "value"}
    assert any("13 (Исполнитель" in note for note in reading.report.notes)


def test_a_table_above_a_fuller_header_is_not_dropped(cells):
    found = cells("lab,value,\nA,1,\nlab,value,unit\nB,2,%\n", "lab value unit", supply=but("lab"))
    assert found == [("A", 1, None), ("B", 2, "%")]


def test_analytes_down_and_replicates_across_with_a_mean_and_an_sd(read, workbook):
    reading = read(
        workbook(
            [
                ["Analyte", "Unit", "X1", "X2", "X3", "Mean", "SD"],
                ["Pb", "ppm", 5.47, 5.47, None, 5.47, 0],
                ["Cd", "ppm", "<0.1", "-", 0.2, "#DIV/0!", "#DIV/0!"],
            ]
        ),
        supply=but("analyte"),
    )
    assert reading.frame().select("analyte", "replicate", "value").rows() == [
        ("Pb", "1", 5.47),
        ("Pb", "2", 5.47),
        ("Cd", "1", 0.1),
        ("Cd", "3", 0.2),
    ]
    assert reading.report.unused == ["Mean", "SD"]


@pytest.mark.parametrize(
    "headers",
    [
        "1;2",
        "Rep 1;Rep 2",
        "value_1;value_2",
        "Результат 1;Результат 2",
        "Х1, %;Х2, %",
        "Result (1);Result (2)",
    ],
)
def test_the_usual_headers_of_replicates(cells, headers):
    found = cells(f"sample;{headers}\nS;5,1;5,2", "replicate value", supply=ALL)
    assert found == [("1", 5.1), ("2", 5.2)]


@pytest.mark.parametrize("labs", [("Lab 1", "Lab 2"), ("Lab A", "Lab B"), ("North", "South")])
def test_days_down_and_laboratories_across(cells, labs):
    text = f"Date,{labs[0]},{labs[1]},Average\n2024-03-01,1,2,1.5\n2024-03-02,,4,4\nMean,1,3,\nSD,,1.4,\n"
    assert cells(text, "lab value", supply=but("lab date")) == [(labs[0], 1), (labs[1], 2), (labs[1], 4)]


def test_analytes_across_with_their_units(cells):
    expected = [("Co", 1, "mg/kg"), ("S", 2, "%"), ("SiO2", 3, "%")]
    for text in ("Sample,Co (mg/kg),S (%),SiO2 %\nS1,1,2,3", "Sample,Co,S,SiO2\n,mg/kg,%,%\nS1,1,2,3"):
        assert cells(text, "analyte value unit", supply=but("analyte")) == expected


def test_conditions_beside_analytes_are_not_analytes(cells):
    assert cells("Sample,Cu,Ash,Zn,Temperature\n1,1,2,3,20", "analyte", supply=but("analyte")) == [
        "Cu",
        "Ash",
        "Zn",
    ]


def test_analytes_across_each_with_its_error(cells):
    found = cells("Lab,Pb,±,Cd,Cd error\nA,5,0.1,2,0.3", "analyte value error", supply=but("lab analyte"))
    assert found == [("Pb", 5, 0.1), ("Cd", 2, 0.3)]


def test_days_across(cells):
    found = cells("Analyte;15.02.2011;16.02.2011\nPb;1;2", "date value", supply=but("analyte date"))
    assert found == [(date(2011, 2, 15), 1), (date(2011, 2, 16), 2)]


@pytest.mark.parametrize(
    "top",
    [
        "Sample,Pb,,Cd,\n,1,2,1,2",
        ",Pb,,Cd,\nSample,1,2,1,2",
        "Sample,Pb,Pb,Cd,Cd\n,X1,X2,X1,X2",
    ],
)
def test_two_rows_of_headers(cells, top):
    found = cells(f"{top}\nS1,5,6,7,8", "analyte replicate value", supply=but("analyte"))
    assert found == [("Pb", "1", 5), ("Pb", "2", 6), ("Cd", "1", 7), ("Cd", "2", 8)]


def test_a_merged_header_with_the_unit_over_replicates(cells, workbook):
    content = workbook(
        [["Проба", "Результат, %"], [None, 1, 2], ["П1", 5.1, 5.2]], [(0, 1, 0, 0), (0, 0, 1, 2)]
    )
    assert cells(content, "replicate value unit", supply=ALL) == [("1", 5.1, "%"), ("2", 5.2, "%")]


def test_headers_that_could_be_anything_need_across(cells, refusal):
    text = "sample,north,south\nS1,1,2"
    assert "--across" in str(refusal(text, supply=ALL))
    assert cells(text, "instrument value", supply=ALL, across="instrument") == [("north", 1), ("south", 2)]
    assert cells(text, "value", supply=ALL, map={"south": "value"}) == [2]
    assert cells(text, "value", supply=ALL, map={"north": "value", "south": "value"}) == [1, 2]


def test_headers_do_not_overrule_a_supplied_analyte(refusal):
    assert "--across" in str(refusal("run,Pb,Cd\n1,5,6", supply=ALL))


def test_a_calculator_does_not_pool_different_analytes(refusal):
    assert "--map" in str(refusal("sample,Pb,Cd\n1,5,6", [factor("sample"), VALUE]))


def test_one_error_column_beside_several_results_is_not_tied_to_one(refusal):
    assert "--map 'error=-'" in str(refusal("sample,x1,x2,error\n1,5,6,0.1", supply=ALL))


def test_a_bad_cell_of_a_wide_table_is_named_by_its_own_header(refusal):
    (problem,) = refusal("sample,x1,x2\n1,5,6\n2,5,six", supply=ALL).problems
    assert (problem.row, problem.column) == (3, "x2")


def test_merged_labels_fill_their_rows_and_a_merged_value_counts_once(cells, workbook):
    rows = [["lab", "operator", "x1", "x2"], ["A", "OP-1", 1, 2], [None, None, 3], ["B", None, 4, 5]]
    content = workbook(rows, [(1, 2, 0, 0), (1, 2, 1, 1), (1, 2, 3, 3)])
    assert cells(content, "lab operator value", supply=but("lab")) == [
        *(("A", "OP-1", value) for value in (1, 2, 3)),
        *(("B", None, value) for value in (4, 5)),
    ]


def test_labels_written_once_for_a_group(cells):
    text = "lab,date,note,value\nA,2024-03-01,late,1\n,,,2\n,2024-03-02,,3\n,,,4\nB,2024-03-02,,5\n,,,6"
    rows = cells(text, "lab date note", supply=but("lab date"))
    assert [(lab, day.day, note) for lab, day, note in rows] == [
        *[("A", 1, "late"), ("A", 1, None), ("A", 2, None), ("A", 2, None)],
        *[("B", 2, None), ("B", 2, None)],
    ]


def test_a_label_alone_in_its_row_heads_the_rows_below(cells):
    text = "lab,analyte,value\nA,,\n,Pb,1\n,Cd,2\nB,,\n,Pb,3\n,Cd,4\n\nSigned,,____"
    assert cells(text, "lab value", supply=but("lab analyte")) == [("A", 1), ("A", 2), ("B", 3), ("B", 4)]


def test_an_optional_label_is_not_carried_into_the_next_group(cells):
    text = "lab,operator,value\nA,OP-1,1\n,,2\nB,,3\n,,4"
    assert cells(text, "operator", supply=but("lab")) == ["OP-1", "OP-1", None, None]


def test_an_empty_optional_cell_stays_empty_unless_asked(cells):
    text = "lab,operator,value\nA,OP-1,1\nA,,2\nA,,3"
    assert cells(text, "operator", supply=but("lab")) == ["OP-1", None, None]
    assert cells(text, "operator", supply=but("lab"), fill_down=("operator",)) == ["OP-1"] * 3


@pytest.mark.parametrize("labs", ["A,A,", "A,B,", "A,"])
def test_a_forgotten_label_is_an_error(refusal, labs):
    text = "lab,value\n" + "".join(f"{lab},{5 + place}\n" for place, lab in enumerate(labs.split(",")))
    assert "--fill-down lab" in str(refusal(text, supply=but("lab")))


def test_repeated_headers_and_summary_rows_are_skipped_and_reported(read):
    text = "lab,replicate,value\nA,1,5\nA,2,7\nA,Mean,6\n,SD,1.4\nlab,replicate,value\nSD,1,9\nИтого,,21\n"
    reading = read(text, supply=but("lab"))
    assert reading.frame().select("lab", "value").rows() == [("A", 5), ("A", 7), ("SD", 9)]
    assert all(f"{row} (" in " ".join(reading.report.notes) for row in (4, 5, 6, 8))


def test_labels_that_only_look_like_summaries_are_data(cells):
    text = "analyte,material,value\nTotal Fe,Min,1\nTotal,Max,2\nS,Average,3"
    assert cells(text, "value", supply=but("analyte material")) == [1, 2, 3]


def test_a_time_that_is_no_time_of_day_is_an_unused_column(read):
    assert read("time,value\n600,5", supply=ALL).report.unused == ["time"]


def test_the_result_form_of_annex_a(cells):
    text = (
        "Исследование: У-1\nСерия;Дата;№ пробы;Результат, %;Холостая проба, %;Отклонения от методики\n"
        "1;15.02.2011;1;84,78;0,002;\n;;2;84,79;;нагрев\n2;22.02.2011;1;84,77;;\n;;2;;0,003;\n"
    )
    assert cells(text, "study run kind value note", supply=but("date")) == [
        ("У-1", "1", "control", 84.78, None),
        ("У-1", "1", "blank", 0.002, None),
        ("У-1", "1", "control", 84.79, "нагрев"),
        ("У-1", "2", "control", 84.77, None),
        ("У-1", "2", "blank", 0.003, None),
    ]
    assert cells(text, "date", supply=but("date"))[-1] == date(2011, 2, 22)


def test_every_sheet_of_data_is_read_and_the_others_are_named(read, workbook):
    sheets = {"Read me": [["Method", "see the manual"]], "A": [["run", "analyte", "value"], [1, "Pb", 5]]}
    sheets |= {"B": [["value", "analyte"], [6, "Pb"]], "Empty": []}
    reading = read(workbook(sheets), supply=but("lab analyte"), set={"lab": "{sheet}"})
    assert reading.frame().select("source_sheet", "lab", "value").rows() == [("A", "A", 5), ("B", "B", 6)]
    assert any("Read me" in note for note in reading.report.notes)


def test_a_sheet_of_data_that_lacks_a_column_is_not_skipped(refusal, xlsx):
    sheets = {"A": [["lab", "analyte", "value"], ["A", "Pb", 5]], "B": [["analyte", "value"], ["Pb", 6]]}
    assert refusal(xlsx(sheets), supply=but("lab analyte")).problems[0].sheet == "B"


def test_a_calculator_asks_which_sheet_and_reads_a_hidden_one_only_by_name(cells, refusal, xlsx):
    content = xlsx({"A": [["value"], [1]], "B": [["value"], [2]], "hidden": [["value"], [3]]})
    assert "A, B. Give --sheet" in str(refusal(content, [VALUE]))
    assert cells(content, "value", [VALUE], sheet=("b", "hidden")) == [2, 3]
    assert "no sheet" in str(refusal(content, [VALUE], sheet=("C",)))


def test_sheets_of_different_kinds_need_a_choice(read, refusal, xlsx):
    references = [["material", "analyte", "value", "error"], ["RM", "Pb", 5, 0.1]]
    studies = [["study", "material", "analyte", "scheme"], ["S", "RM", "Pb", "pooled"]]
    content = xlsx({"R": references, "S": studies})
    assert "--sheet" in str(refusal(content))
    assert read(content, kind="studies").frame()["study"].to_list() == ["S"]


def test_a_closing_letter_of_a_header_is_not_taken_for_a_symbol(cells, refusal):
    labs = cells("Lab A,Lab B,Lab C\n1.1,1.2,1.3", "lab value", supply="method material analyte date")
    assert labs == [("Lab A", 1.1), ("Lab B", 1.2), ("Lab C", 1.3)]
    lettered, supply = "Result A,Result B,Result C\n1.1,1.2,1.3", "lab method material analyte date"
    assert "--across" in str(refusal(lettered, supply=supply))
    assert cells(lettered, "value", supply=supply, across="replicate") == [1.1, 1.2, 1.3]


@pytest.mark.parametrize(
    "header",
    [
        "Cu;Cu SD;Zn;Zn RSD, %",
        "Cu;Cu LOD;Zn;Аттестованное значение",
        "Массовая доля Cu, %;СКО;Содержание Zn, г/т;Норматив контроля",
    ],
)
def test_only_analytes_are_read_from_a_table_of_analytes(cells, header):
    found = cells(f"{header}\n1,1;0,1;2,2;0,2", "analyte value", supply="lab method material date")
    assert found == [("Cu", 1.1), ("Zn", 2.2)]


def test_the_headers_of_a_russian_control_journal(cells, read):
    supply = "lab method material date"
    assert cells("Массовая доля Cu, %\n1,1", "analyte value unit", supply=supply) == [("Cu", 1.1, "%")]
    parallel = "Компонент;Результаты параллельных определений;;Среднее\n;1;2;\nCu;5,1;5,3;5,2"
    assert cells(parallel, "replicate value", supply=supply) == [("1", 5.1), ("2", 5.3)]
    beside = "Компонент;X1;X2;Результат анализа\nCu;5,1;5,3;5,2"
    assert any("--map 'Результат анализа=-'" in note for note in read(beside, supply=supply).report.notes)
    assert cells(beside, "value", supply=supply, map={"Результат анализа": "-"}) == [5.1, 5.3]


def test_a_ditto_mark_repeats_the_cell_above(cells, refusal):
    supply = "method material analyte date"
    assert cells("lab;value\nA;1\n-//-;2\nB;3\nто же;4\n〃;5", "lab", supply=supply) == list("AABBB")
    assert "there is none" in str(refusal("lab;value\n-//-;1", supply=supply))


def test_a_file_that_repeats_every_name_gets_no_run_that_it_does_not_give(cells):
    rows = [f"A,M,RM,Pb,2024-03-01,{run},1.5" for run in ("1", "2", "", "", "")]
    text = "\n".join(["lab,method,material,analyte,date,run,value", *rows])
    assert cells(text, "run") == ["1", "2", None, None, None]


def test_an_edition_may_be_its_year_in_a_number_cell(cells, workbook):
    rows = [["S", "RM", "U", "pooled", edition] for edition in (2024, 2005, "ОСТ 95 10596-2005")]
    content = workbook([["study", "material", "analyte", "scheme", "edition"], *rows])
    assert cells(content, "edition") == ["gost-r-2024", "ost-2005", "ost-2005"]


@pytest.mark.parametrize(
    "text",
    [
        "Qualifier,Result\n<,0.05\n=,0.31",
        "Result,Censored,Flag\n0.05,TRUE,\n0.31,FALSE,TRUE",
        "Result,Unit,Lab qualifier\n0.05,%,U\n0.31,%,J",
        "Знак;Результат\n<;<0,05\n;0,31",
        "Operator,,Result,,Limit\nA,<,0.05,<,1\nA,,0.31,<,1",
        ",Pb,,Pb\n<,0.05,,0.31",
        "Pb,Pb flag,Pb,Pb flag\n0.05,<,0.31,",
    ],
)
def test_a_limit_sign_in_a_column_of_its_own_censors_the_result(cells, text):
    found = cells(text, "value_censored value", supply="lab method material analyte date")
    assert found == [("<", 0.05), (None, 0.31)]


def test_a_result_with_its_error_in_three_cells(cells, workbook):
    content = workbook([["Проба", "Результат"], [1, 84.784, "±", 0.016], [2, 84.77]])
    found = cells(content, "value error", supply="lab method material analyte date")
    assert found == [(84.784, 0.016), (84.77, None)]


@pytest.mark.parametrize("first", ["Проба", "№"])
def test_figures_above_and_below_the_results_are_not_results(cells, first):
    above = ["LOD;0,01", "Аттестованное значение;5,0"]
    below = ["Среднее содержание;5,15", "Среднеквадратическое отклонение;0,07", "Коэффициент вариации, %;1,3"]
    text = "\n".join([f"{first};Результат", *above, "1;5,1", "2;5,2", *below, "Δ;0,2", "Recovery %;103"])
    assert cells(text, "value", supply="lab method material analyte date") == [5.1, 5.2]


def test_two_sets_of_numbered_columns_are_not_one_set_of_replicates(cells, refusal):
    text, supply = "X1;X2;C1;C2\n5,1;5,3;5,0;5,0", "lab method material analyte date"
    assert "--map" in str(refusal(text, supply=supply))
    assert cells(text, "value", supply=supply, map={"X1": "value", "X2": "value"}) == [5.1, 5.3]


def test_a_title_gives_the_unit_and_may_agree_with_the_header(cells):
    text = "Содержание, мг/кг\nКомпонент: Pb\nДата;Pb\n15.02.2025;5,1"
    assert cells(text, "analyte value unit", supply="lab method material") == [("Pb", 5.1, "мг/кг")]


def test_the_usual_spellings_of_a_mean_and_an_sd_are_not_laboratories(cells):
    summaries = "X̄|σ|Σ|x-bar|Mean of 3|Ave.|Avg. value|Std. Deviation|%CV|SEM|Weighted mean|Consensus value"
    summaries += "|Общее среднее|ср. арифм.|Сред.|Средн. знач.|Средневзвешенное|Станд. отклонение|Ст. откл."
    labs = ["Среднеуральск", "Среднее течение", "SEM", "Ave", "СР", "Sigma"]
    text = "\n".join(f"{label};5,1" for label in [*labs, *summaries.split("|")])
    assert cells(f"lab;value\n{text}", "lab", supply=but("lab")) == labs


def test_a_test_reports_errors_and_footnote(cells, refusal):
    text = "Показатель;Результат;Погрешность\nFe;0,12;±0,03\nCu;7,2;± 0,2\n* разбавлено"
    assert cells(text, "value error", supply=but("analyte")) == [(0.12, 0.03), (7.2, 0.2)]
    joined = "Результат ± погрешность;Проба\n0,12 ± 0,03 %;1"
    assert cells(joined, "value error unit", supply=ALL) == [(0.12, 0.03, "%")]
    assert "relative" in str(refusal("Результат;Проба\n0,5 ± 10 %;1", supply=ALL))


def test_an_instruments_dilution_internal_standard_and_blank(read):
    text = (
        "Sample,63Cu [ppb],66Zn [ppb],115In (ISTD) %,Dilution Factor\nBlank 1,0.1,0.2,99,1\nQC,5.2,2.3,97,10"
    )
    reading = read(text, supply=but("analyte"), means={"Sample:Blank*": "kind:blank"})
    assert reading.frame()["analyte"].to_list() == ["63Cu", "66Zn"] * 2
    assert reading.frame()["kind"].to_list() == ["blank", "blank", "control", "control"]


def test_a_code_fence_is_no_laboratory(cells):
    assert cells("```csv\nlab,address\nA,Site 1\n```", "lab") == ["A"]


def test_a_replicate_written_with_a_point_is_the_same_replicate(cells):
    assert cells("sample,replicate,value\n1.0,1.0,5\n1.0,10,6", "sample replicate", supply=ALL) == [
        ("1.0", "1"),
        ("1.0", "10"),
    ]

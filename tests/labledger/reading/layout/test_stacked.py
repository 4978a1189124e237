"""Tables one under another. In these texts | ends a row."""

import pytest

from labledger.reading import reader
from labledger.reading.formats import delimited

ALL = "lab method material analyte date"
TWO = "Методика: ААС|Лаборатория: A|Серия:;1|Проба;Результат|1;5,1|2;5,2||"
TWO += "Лаборатория: B|Серия:;2|Проба;Результат|1;6,1|Исполнитель: ОП-1|Серия:;3"
EXPECTED = [("ААС", "A", "1", 5.1), ("ААС", "A", "1", 5.2), ("ААС", "B", "2", 6.1)]


def but(names):
    return " ".join(name for name in ALL.split() if name not in names.split())


def lines(text):
    return text.replace("|", "\n")


def test_each_table_of_a_sheet_takes_its_own_title(read, workbook):
    reading = read(workbook([row.split(";") for row in TWO.split("|")]), supply=but("method lab"))
    assert reading.frame().select("method", "lab", "run", "value").rows() == EXPECTED
    assert any("11 (lab = B; run = 2)" in note for note in reading.report.notes)


@pytest.mark.parametrize("chunk", [1, 30, 10_000])
def test_the_size_of_a_batch_changes_nothing(cells, monkeypatch, chunk):
    monkeypatch.setattr(delimited, "CHUNK_CHARACTERS", chunk)
    monkeypatch.setattr(reader, "KEPT_CELLS", 1)
    assert cells(lines(TWO), "method lab run value", supply=but("method lab")) == EXPECTED


def test_case_tells_analytes_apart_and_an_empty_line_of_a_title_is_empty(cells):
    text = "Analyte: Co|Operator: OP-1|sample,x1,x2|1,5,6|Analyte: CO|Operator:|sample,x1,x2|1,7,8"
    found = cells(lines(text), "analyte operator", supply=but("analyte"))
    assert found == [("Co", "OP-1")] * 2 + [("CO", None)] * 2


@pytest.mark.parametrize(
    ("text", "own", "row", "cause"),
    [
        ("Lab: A|run,value|1,5|Lab: B|run,value|1,6", "", 4, "--set gives one lab"),
        ("Lab: A|Operator: X|run,value|1,5|Lab: B|run,value|1,6", "lab", 5, "the same lines"),
        ("Lab: A|Run: 1|sample,value|1,5|Run: 2|Lab: B|sample,value|1,6", "lab", 5, "the same lines"),
        ("Lab: A|run,value|1,5|Lab: B|Unit: %|run,value|1,6", "lab", 4, "the same lines"),
        ("Lab: A|run,Cu|1,5|Lab: B|run,Zn|1,6", "analyte", 5, "other headers"),
        ("Cu|run;X1;X2|1;5,1;2,2|Zn|run;X1;X2;X3|1;6,1;3,3;4,4", "", 5, "other headers"),
        ("Lab: A|date,value|2024-03-01,5|,6|,8|Lab: B|date,value|,7", "lab date", 8, "needs a date"),
    ],
)
def test_a_later_table_is_not_filed_under_the_first_ones_title_or_header(refusal, text, own, row, cause):
    problems = refusal(lines(text), supply=but(own)).problems
    assert any(problem.row == row and cause in problem.cause for problem in problems)


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("run,Cu,Zn|1,5,2|run,Zn,Cu|1,6,3", "analyte", ["Cu", "Zn", "Zn", "Cu"]),
        ("run,Cu,Zn|1,5.1,2.2|run,sample,Pb,Cd|1,S,6.1,3.3", "analyte", ["Cu", "Zn", "Pb", "Cd"]),
        ("run,Co,Zn|1,5,2|run,CO,Zn|1,6,3", "analyte", ["Co", "Zn", "CO", "Zn"]),
        ("run,value (mBq)|1,5|run,value (MBq)|1,6", "unit", ["mBq", "MBq"]),
        ("run,1,2|1,5.1,2.2||run,3,4|1,6.1,3.3", "replicate", ["1", "2", "3", "4"]),
    ],
)
def test_a_later_table_is_read_by_its_own_header(cells, text, column, expected):
    assert cells(lines(text), column, supply=but(column)) == expected


def test_a_record_whose_cells_sound_like_headers_is_a_record(read):
    reading = read(lines("study,material,analyte,scheme|study,Sample,Element,standard"))
    assert reading.frame().select("study", "material").rows() == [("study", "Sample")]


def test_a_title_that_names_no_column_is_pointed_out(read):
    notes = read(lines("Copper|run,x1,x2|1,5,2||Zinc|run,x1,x2|1,6,3"), supply=ALL).report.notes
    assert "These titles name no column, so their tables were read as part of the first: 5 (Zinc)." in notes


def test_a_small_table_above_the_header_is_listed(read):
    notes = read(lines("Flask;Mass|F1;0,51||Проба;X1;X2|1;5,1;5,2"), supply=ALL).report.notes
    assert "Rows skipped as headers, summaries or remarks: 2 (F1 0,51)." in notes

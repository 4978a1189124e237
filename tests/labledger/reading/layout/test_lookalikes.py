"""Formulas that look like results, and Roman numerals that look like analytes."""

import io
import math
import zipfile

import pytest
import xlsxwriter
from odf import table, text
from odf.opendocument import OpenDocumentSpreadsheet

from labledger.reading import column
from labledger.reading.formats.cell_formulas import source_row

DATED = [column("date"), column("replicate"), column("value", required=True)]


def calculated(rows):
    """An xlsx file in which every formula has the stored result 7."""
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet("Data")
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *((None, 7) if str(cell).startswith("=") else ()))
    return stream.getvalue()


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("AVERAGE(B2:B4)", True),
        ("ROUND(_xlfn.STDEV.S($B$2:$B$4),2)", True),
        ("AVERAGE(A2:C4)", True),
        ("(B2+B3)/2", True),
        ("of:=AVERAGE([.B2:.B4])", True),
        ("AVERAGE(C5:E5)", False),
        ("AVERAGE(Raw!B2:B4)", False),
        ("of:=AVERAGE([$Raw.B2:.B4])", False),
        ("C5-AVERAGE(B2:B4)", False),
        ("5.47-AVERAGE(B2:B4)", False),
        ("AVERAGE(5.1,5.2)", False),
    ],
)
def test_which_formulas_in_column_b_sum_it_up(formula, expected):
    assert (source_row(formula, 1, math.inf) == math.inf) is expected


def test_unlabelled_means_under_grouped_dates_are_skipped_and_listed(read):
    rows = [["date", "value"], ["2024-03-01", 1], [None, 2], [None, "=AVERAGE(B2:B3)"]]
    rows += [["2024-03-02", 3], [None, "=2*2"], [None, "=STDEV(B5:B6)"]]
    reading = read(calculated(rows), DATED)
    assert reading.frame()["source_row"].to_list() == [2, 3, 5, 6]
    assert "Data: Rows skipped as headers, summaries or remarks: 4 (7), 7 (7)." in reading.report.notes


def test_a_mean_dragged_along_a_row_is_skipped(cells):
    rows = [["X1", "X2"], [1, 2], [3, 4], ["=AVERAGE(A2:A3)", "=AVERAGE(B2:B3)"]]
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(calculated(rows))) as source, zipfile.ZipFile(stream, "w") as copy:
        for name in source.namelist():
            part = source.read(name).replace(b"<f>AVERAGE(B2:B3)</f>", b'<f t="shared" si="0"/>')
            copy.writestr(name, part.replace(b"<f>", b'<f t="shared" ref="A4:B4" si="0">'))
    assert cells(stream.getvalue(), "value", DATED) == [1, 2, 3, 4]


def test_a_mean_among_results_is_refused(refusal):
    (problem,) = refusal(calculated([["X1", "X2"], [1, 2], [3, 4], [5, "=AVERAGE(B2:B3)"]]), DATED).problems
    assert (problem.row, problem.column) == (4, "X2")


def test_a_mean_in_ods_is_skipped(cells):
    book, sheet, stream = OpenDocumentSpreadsheet(), table.Table(name="Data"), io.BytesIO()
    for shown, settings in (
        ("value", {}),
        ("1", {}),
        ("3", {}),
        ("2", {"formula": "of:=AVERAGE([.A2:.A3])"}),
    ):
        row, cell = table.TableRow(), table.TableCell(**settings)
        cell.addElement(text.P(text=shown))
        row.addElement(cell)
        sheet.addElement(row)
    book.spreadsheet.addElement(sheet)
    book.write(stream)
    assert cells(stream.getvalue(), "value", DATED) == [1, 3]


def test_roman_numerals_are_not_taken_for_analytes(cells, refusal):
    names = "lab method material date"
    assert "--across replicate" in str(refusal("unit;I;II;III\n%;1;2;3", supply=names))
    given = cells("unit;I;II\n%;1;2", "analyte replicate", supply=f"{names} analyte", across="replicate")
    assert given == [("Pb", "I"), ("Pb", "II")]
    assert cells("unit;I;V\n%;1;2", "analyte", supply=names) == ["I", "V"]
    grouped = cells("lab;Cu;;Zn;\n;I;II;I;II\nA;1;2;3;4", "analyte replicate", supply="method material date")
    assert grouped == [("Cu", "I"), ("Cu", "II"), ("Zn", "I"), ("Zn", "II")]

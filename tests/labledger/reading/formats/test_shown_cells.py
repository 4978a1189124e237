"""A cell is read as its sheet shows it: by its number format, its formula, and whether it is struck out."""

import io
import math

import openpyxl
import pytest
import xlsxwriter
import xlwt
from odf import style, table, text
from odf.opendocument import OpenDocumentSpreadsheet
from openpyxl.styles import Font

from labledger.reading import column, factor
from labledger.reading.formats.cell_formulas import source_row
from labledger.reading.formats.stored_cells import NumberFormat, cell_text

TABLE = [factor("sample"), column("date"), column("value", required=True)]


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def ods(rows, *styles):
    """A row is its settings and its cells; a cell is its text and its settings."""
    book, sheet = OpenDocumentSpreadsheet(), table.Table(name="Data")
    for one in styles:
        book.automaticstyles.addElement(one)
    for settings, cells in rows:
        sheet.addElement(row := table.TableRow(**settings))
        for shown, own in cells:
            row.addElement(cell := table.TableCell(**own))
            cell.addElement(text.P(text=shown))
    book.spreadsheet.addElement(sheet)
    return saved(book.write)


@pytest.mark.parametrize(
    ("code", "number", "shown"),
    [
        ('0.000;"<"0.000', -0.005, "<0.005"),
        ('0.000;"<"0.000', 0.012, "0.012"),
        (r"0.00;[Red]\<0.00", -0.1, "<0.10"),
        ('[<0]"<"General;General', -0.005, "<0.005"),
        ('[<0.005]"<0.005";0.000', 0.003, "<0.005"),
        ('[<0.005]"<0.005";0.000', 0.02, "0.020"),
        ('[>=100]">"0;[<0]"ND";0.0', 100, ">100"),
        ('[>=100]">"0;[<0]"ND";0.0', -1, "ND"),
        ('0.00;-0.00;"n.d."', 0, "n.d."),
        ('0.00;-0.00;"-"', 0, "0.00"),
        ("0.00;(0.00)", -0.5, "-0.50"),
        ("0.00%;[Red]0.00%", -0.005, "-0.50%"),
        ('0.0" a;b"', 1, "1.0"),
        ("0000000", 1234, "0001234"),
        ("00.00", 8.3, "08.30"),
        ("0,000", 12, "12"),
    ],
)
def test_the_section_of_a_format_that_applies_to_the_number(code, number, shown):
    assert cell_text(number, NumberFormat.of(code)).lstrip("\x02") == shown


def test_a_negative_number_shown_as_a_limit_and_a_code_filled_with_zeros(cells, xlsx):
    rows = [[(code, "0000000"), (value, '0.000;"<"0.000')] for code, value in ((1234, 0.012), (56, -0.005))]
    shown = [
        [("0001234", {"value": 1234}), ("0.012", {"value": 0.012})],
        [("0000056", {"value": 56}), ("<0.005", {"value": -0.005})],
    ]
    typed = [({}, [(words, own | {"valuetype": "float"}) for words, own in row]) for row in shown]
    for content in (xlsx([["sample", "value"], *rows]), ods([({}, [("sample", {}), ("value", {})]), *typed])):
        found = cells(content, "sample value_censored value", TABLE)
        assert found == [("0001234", None, 0.012), ("0000056", "<", 0.005)]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("ABS(B2-B3)", True),
        ("B5/B4*100", True),
        ("of:=ABS([.B2]-[.B3])", True),
        ("B2*B$1", False),
        ("B1*5.4", False),
        ("B20-B21", False),
        ("C6-B2", False),
        ("Raw!B2-Raw!B3", False),
    ],
)
def test_which_formulas_in_b6_are_made_of_the_results_above(formula, expected):
    assert (source_row(formula, 1, 6) == math.inf) is expected


def test_a_range_under_the_mean_is_no_result(cells):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["date", "value"])
        for top, day, pair in ((1, "2025-03-03", [5.41, 5.49]), (4, "2025-03-04", [5.44, 5.5])):
            sheet.write(top, 0, day)
            sheet.write_column(top, 1, pair)
            sheet.write_formula(top + 2, 1, f"=ABS(B{top + 1}-B{top + 2})", None, pair[1] - pair[0])
    assert cells(stream.getvalue(), "value", TABLE[1:]) == [5.41, 5.49, 5.44, 5.5]


def concealing_xlsx():
    book = openpyxl.Workbook()
    for cell in ("value", 1.1, 9.2, 7.7):
        book.active.append([cell])
    book.active.row_dimensions[3].hidden = True
    book.active["A4"].font, book.active["A2"].font = Font(strike=True), Font(strike=False, bold=True)
    return saved(book.save)


def concealing_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for row, cell in enumerate(("value", 1.1, 9.2, 7.7)):
        sheet.write(row, 0, cell, xlwt.easyxf(f"font: struck_out {row == 3}"))
    sheet.row(2).hidden = True
    return saved(book.save)


def concealing_ods():
    struck = style.Style(name="s", family="table-cell")
    struck.addElement(style.TextProperties(textlinethroughstyle="solid"))
    rows = [({}, [("value", {})]), ({}, [("1.1", {})]), ({"visibility": "filter"}, [("9.2", {})])]
    return ods([*rows, ({}, [("7.7", {"stylename": struck})])], struck)


def concealing_xml():
    rows = [("", "", "value"), ("", "", 1.1), ('Hidden="1"', "", 9.2), ("", 'StyleID="s"', 7.7)]
    body = "".join("<Row {}><Cell {}><Data>{}</Data></Cell></Row>".format(*row) for row in rows)
    return (
        '<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Styles>'
        f'<Style ID="s"><Font StrikeThrough="1"/></Style></Styles><Worksheet><Table>{body}</Table>'
        "</Worksheet></Workbook>"
    ).encode()


def concealing_html():
    return b'<table><tr><td>value<tr><td>1.1<tr style="display: none"><td>9.2<tr><td><s>7.7</s></table>'


@pytest.mark.parametrize(
    "content", [concealing_xlsx, concealing_xls, concealing_ods, concealing_xml, concealing_html]
)
def test_hidden_rows_and_struck_cells_are_read_with_a_warning(read, content):
    reading = read(content(), TABLE[-1:])
    assert reading.frame()["value"].to_list() == [1.1, 9.2, 7.7]
    hidden, struck = reading.report.warnings
    assert "hidden in the sheet were read: 3." in hidden
    assert "struck-out cell were read: 4." in struck
    assert not read(content(), TABLE[-1:], skip_rows=("3-4",)).report.warnings


@pytest.mark.parametrize(
    "content",
    [
        'Taken from the report\n"Trial of a copper\nmethod", table 1\nLAB VALUE\n1 41.0\n2 41.4\n',
        'Report\n"Copper\n\nlab;value\n"1";41.0\n"2";41.4\n',
        '"Report\non copper"\n"Draft\nlab,value\n1,41.0\n2,41.4\n',
    ],
)
def test_a_quotation_mark_in_a_title_is_text(cells, content):
    assert cells(content, "source_row value", [factor("lab"), TABLE[-1]]) == [(5, 41.0), (6, 41.4)]

"""Excel 2003 XML."""

import io
import zipfile
from datetime import date

import pytest

from labledger.reading import column, factor, limits

TABLE = [factor("lab"), column("value", required=True), column("unit"), column("date")]
SPACE = "urn:schemas-microsoft-com:office:spreadsheet"
STYLES = """<Styles><Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
<Style ss:ID="z"><NumberFormat ss:Format="0.000"/></Style><Style ss:ID="c" ss:Parent="z"/></Styles>"""


def cell(text, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{text}</Data></Cell>'


def sheet(*rows, name="Лист1", columns="", after=""):
    table = "".join(row if row.startswith("<Row") else f"<Row>{row}</Row>" for row in rows)
    return f'<Worksheet ss:Name="{name}"><Table>{columns}{table}</Table>{after}</Worksheet>'


def book(*sheets, encoding="utf-8", doctype=""):
    start = f'<?xml version="1.0" encoding="{encoding}"?>{doctype}<?mso-application progid="Excel.Sheet"?>'
    root = f'<Workbook xmlns="{SPACE}" xmlns:ss="{SPACE}">'
    return f"{start}{root}{STYLES}{''.join(sheets)}</Workbook>".encode(encoding)


HEADER = cell("lab") + cell("value")


@pytest.mark.parametrize("encoding", ["utf-8", "windows-1251", "utf-16"])
def test_a_sheet_with_a_title_merges_formats_comments_and_a_mean(cells, encoding):
    third = 'ss:Index="3"'
    comment = '<Cell ss:Index="3"><Data ss:Type="Number">5.50</Data><Comment><Data>7</Data></Comment></Cell>'
    content = sheet(
        cell("Лаборатория: ЦЗЛ"),
        '<Row ss:Index="3">' + cell("Дата", more='ss:MergeAcross="1"') + cell("Результат") + "</Row>",
        cell("2024-03-01T00:00:00.000", "DateTime", 'ss:MergeDown="4"')
        + cell("5.4699999999999998", "Number", f'{third} ss:StyleID="c"'),
        cell("0.0547", "Number", f'{third} ss:StyleID="p"'),
        comment,
        cell("&lt;0,05", more=third),
        cell("2·10<Sup>3</Sup>", more=third),
        cell("9", "Number", f'{third} ss:Formula="=AVERAGE(R[-5]C:R[-1]C)"'),
        '<Row ss:Span="1"/>',
        cell("02.03.2024") + cell("1,5", "Number", f'{third} ss:Formula="=AVERAGE(RC[1]:RC[2])"'),
    )
    found = cells(book(content, encoding=encoding), "source_row lab date value_exact unit", TABLE)
    day = date(2024, 3, 1)
    assert found == [
        (4, "ЦЗЛ", day, "5.470", None),
        (5, "ЦЗЛ", day, "5.47", "%"),
        (6, "ЦЗЛ", day, "5.50", None),
        (7, "ЦЗЛ", day, "0.05", None),
        (8, "ЦЗЛ", day, "2e3", None),
        (12, "ЦЗЛ", date(2024, 3, 2), "1.5", None),
    ]


def test_a_columns_format_and_a_hidden_sheet(cells):
    hidden = "<WorksheetOptions><Visible>SheetHidden</Visible></WorksheetOptions>"
    content = book(
        sheet(HEADER, cell("A") + cell("0.05", "Number"), columns='<Column ss:Index="2" ss:StyleID="p"/>'),
        sheet(HEADER, cell("B") + cell("0.05", "Number"), name="Old", after=hidden),
    )
    assert cells(content, "lab value unit", TABLE) == [("A", 5, "%")]
    assert cells(content, "lab value unit", TABLE, sheet=("Old",)) == [("B", 0.05, None)]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (cell("A") + cell("#DIV/0!", "Error"), "#DIV/0!"),
        (cell("A") + '<Cell ss:Formula="=1/4"/>', "no stored result"),
        (cell("A") + cell("1", more='ss:Index="1"'), "damaged"),
        (cell("A") + cell("1", more='ss:Index="999999999"'), "columns in a table"),
        (f'<Row ss:Index="999999999">{cell("A")}</Row>', "cells in a workbook"),
        (cell("A" * (limits.CELL_CHARACTERS + 1)) + cell("1"), "characters in a cell"),
        (cell("<b>" * limits.XML_DEPTH), "levels of XML"),
    ],
    ids=range(7),
)
def test_bad_cells_and_limits(refusal, row, cause):
    assert cause in str(refusal(book(sheet(HEADER, row)), TABLE))


def test_a_file_cut_short_or_too_large(refusal, monkeypatch):
    content = book(sheet(HEADER, cell("A") + cell("1")))
    assert "cut short" in str(refusal(content[:-20], TABLE))
    monkeypatch.setattr(limits, "WORKBOOK_BYTES", 100)
    assert "bytes in a workbook" in str(refusal(content, TABLE))


def test_entities_are_never_expanded(refusal):
    content = book(sheet(HEADER, cell("&a;") + cell("1")), doctype='<!DOCTYPE Workbook [<!ENTITY a "A">]>')
    assert "DOCTYPE" in str(refusal(content, TABLE))


def test_xlsb_is_refused_by_its_own_name(refusal):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr("xl/workbook.bin", b"")
    assert "xlsb" in str(refusal(stream.getvalue()))

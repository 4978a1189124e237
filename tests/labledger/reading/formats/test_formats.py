"""Text files, workbooks and Parquet, told by their content; and the limits."""

import io
import zipfile
from datetime import date, datetime
from decimal import Decimal

import openpyxl
import polars as pl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from labledger.reading import column, factor, limits, preview, reader
from labledger.reading.formats import delimited

TABLE = [factor("lab"), column("value", required=True), column("unit"), column("date"), column("note")]
RUSSIAN = "Лаборатория;Результат;Ед. изм.\r\nЦЗЛ завода;5,47;мг/кг\r\n"


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1251", "cp866", "koi8-r"]
)
def test_russian_text_in_each_encoding(cells, encoding):
    assert cells(RUSSIAN.encode(encoding), "lab value unit", TABLE) == [("ЦЗЛ завода", 5.47, "мг/кг")]


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        *(
            (word, page)
            for word in ("Железо", "мг/кг", "ГСО", "медь", "ВНИИМ", "Лаб 1", "г/т", "ЦЗЛ", "ОТК")
            for page in ("cp1251", "cp866", "koi8-r")
        ),
        *((word, "cp1252") for word in ("Müller", "µg/kg", "Société Générale", "São João", "5 °C", "Größe")),
    ],
)
def test_one_word_is_enough_to_tell_the_code_page(cells, word, encoding):
    assert cells(f"lab,value\n{word},1\n".encode(encoding), "lab", TABLE) == [word]


@pytest.mark.parametrize(
    ("word", "encoding"),
    [
        *((word, "cp1251") for word in ("БОБРОВ", "ЛЕБЕДЕВ", "цех 2", "мл", "ОСО")),
        *((word, "cp866") for word in ("Кузнецов", "Тула", "цинк", "шт", "ход")),
        *((word, "koi8-r") for word in ("БЕЛЯЕВ", "мкг", "лаб.2")),
        *((word, "cp1252") for word in ("KEMIJÄRVI", "Íñigo", "Hvalsø", "5 ± 1", "mg/m³")),
    ],
)
def test_capitals_short_words_and_signs_are_not_taken_for_another_code_page(cells, word, encoding):
    assert cells(f"lab,value\n{word},1\n".encode(encoding), "lab", TABLE) == [word]


@pytest.mark.parametrize(
    ("word", "encoding", "rival"), [("Б", "cp1251", "koi8-r: а"), ("Å", "cp1252", "cp1251: Е")]
)
def test_close_readings_are_shown_and_none_is_chosen(refusal, word, encoding, rival):
    cause = str(refusal(f"lab,value\n{word},1\n".encode(encoding), TABLE))
    assert all(part in cause for part in (f"{encoding}: {word}", rival, "--encoding"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("カザフ", "cp932"),
        ("東京研究所", "cp932"),
        ("Plzeň Žďár", "cp1250"),
        ("Εργαστήριο Αθήνα", "cp1253"),
        ("Лаборатория Урал", "iso8859-5"),
        ("Лаборатория Урал", "mac_cyrillic"),
    ],
)
def test_a_code_page_that_gives_no_words_needs_the_option(cells, refusal, name, encoding):
    content = f"lab,value\n{name},1\n".encode(encoding)
    assert "--encoding" in str(refusal(content, TABLE))
    assert cells(content, "lab", TABLE, encoding=encoding) == [name]


def test_an_unquoted_decimal_comma_before_an_empty_cell_is_not_two_cells(cells, refusal):
    text = "lab,value,note\nA,5,12,\n"
    assert "“5,12” may be one number" in str(refusal(text, TABLE))
    assert cells(text, "value note", TABLE, separator="comma") == [(5, "12")]


def test_a_cells_format_gives_its_limit_sign_unit_and_zeros(cells, xlsx):
    shown = [(0.05, '"<"0.000'), (5.1, '0.00" mg/kg"'), (1.2e-5, "0.000E+00"), (1.2e-5, "0.0000000")]
    content = xlsx([["lab", "value"], *(["A", cell] for cell in [*shown, (3, '[<1]"<"0;0')])])
    assert cells(content, "value_censored value_exact unit", TABLE) == [
        ("<", "0.050", None),
        (None, "5.10", "mg/kg"),
        (None, "1.200e-5", None),
        (None, "0.0000120", None),
        (None, "3", None),
    ]


def test_a_stray_byte_in_utf8_is_named_by_its_row(refusal):
    assert refusal(RUSSIAN.encode() + b"B\xff;1;%\n", TABLE).problems[0].row == 3


@pytest.mark.parametrize(
    "text",
    [
        *(f"lab{mark}value\nA{mark}5.4\n" for mark in (",", ";", "\t", "|", "   ", ", ")),
        "sep=;\nlab;value\nA;5,4",
        "lab,value\rA,5.4\r",
        '"lab","value",\n"A","5,4",\n,,\n\x1a',
        "Results, final, checked\nlab;Value, %\nA;5,4\n",
        "lab,value,\nA,5.4\n",
    ],
)
def test_separators_quotes_and_line_ends(cells, text):
    assert cells(text, "lab value", TABLE) == [("A", 5.4)]


@pytest.mark.parametrize(
    "text", ["value\n5,47\n5,48", "Результат, %\n5,47\n5,48", "5,47\n5,48\n", "5.47\n5.48"]
)
def test_a_single_column_is_not_split_at_its_decimal_commas(cells, text):
    assert cells(text, "value", TABLE[1:]) == [5.47, 5.48]


def test_quotes_inside_names_and_line_breaks_inside_cells(cells):
    text = 'lab;value;note\nООО "Альфа";1;5" pipe\n"B ""2""";2;"two\nlines"\n\nC;3;\n'
    assert cells(text, "source_row lab note", TABLE) == [
        (2, 'ООО "Альфа"', '5" pipe'),
        (3, 'B "2"', "two\nlines"),
        (6, "C", None),
    ]


def test_a_quote_that_is_never_closed_does_not_swallow_the_rows_after_it(refusal):
    assert refusal('lab,value,note\nA,1,"oops\nB,2,\n', TABLE).problems[0].row == 2


def test_tab_separated_text_named_xls(cells, tmp_path):
    (tmp_path / "export.xls").write_text("lab\tvalue\nA\t5.4\n", encoding="utf-8")
    assert cells(tmp_path / "export.xls", "value", TABLE) == [5.4]


@pytest.mark.parametrize("chunk", [40, 97, 1000])
def test_the_size_of_a_batch_changes_nothing(read, monkeypatch, chunk):
    lines = [
        f"{'' if n % 3 else f'L{n}'}\t1,2{n:02}\t01/02/2024\t" + ('"a\nb"' if n % 7 == 0 else "")
        for n in range(30)
    ]
    text = "\n".join(["lab\tvalue\tdate\tnote", *lines, "Z\t0,5\t01/13/2024\t"])
    whole = read(text, TABLE).frame()
    monkeypatch.setattr(delimited, "CHUNK_CHARACTERS", chunk)
    monkeypatch.setattr(reader, "KEPT_CELLS", 10)
    assert read(text, TABLE).frame().equals(whole)
    assert whole.select("lab", "value", "date").row(1) == ("L0", 1.201, date(2024, 1, 2))


def test_numbers_as_text_and_as_cells_in_one_column(cells, workbook):
    values = ["1E-3", "0.002", 0.003, 1.2e-12, 1000000000000.4, (0.13, "0.000"), "<0,05"]
    content = workbook([["lab", "value"], *([1, value] for value in values)])
    exact = ["1E-3", "0.002", "0.003", "1.2e-12", "1000000000000.4", "0.130", "0.05"]
    assert cells(content, "lab value_exact", TABLE) == [("1", text) for text in exact]


def test_a_stored_number_is_not_subject_to_the_decimal_option(cells, workbook):
    content = workbook([["lab", "value"], [2.5, 1.234], ["B", "1.234"]])
    assert cells(content, "lab value", TABLE, decimal="comma") == [("2.5", 1.234), ("B", 1234)]


def test_a_censored_result_after_many_numbers(cells, xlsx):
    content = xlsx([["lab", "value"], *[["A", 0.5]] * 2100, ["A", "<0,05"]])
    assert cells(content, "value value_censored", TABLE)[-1] == (0.05, "<")


def test_a_percent_cell_is_read_as_it_is_shown(cells, workbook):
    content = workbook([["lab", "value"], ["A", (84.784 / 100, "0.000%")]])
    assert cells(content, "value_exact unit", TABLE) == [("84.784", "%")]


def test_an_error_cell_is_named_and_may_be_skipped(cells, refusal, workbook):
    content = workbook([[], [None, "lab", "value"], [None, "A", "#DIV/0!"], [None, "B", 2]])
    (problem,) = refusal(content, TABLE).problems
    assert (problem.sheet, problem.row, problem.column) == ("Data", 3, "value")
    assert "#DIV/0!" in problem.cause
    assert cells(content, "lab", TABLE, skip_empty=True) == ["B"]


def test_a_formula_without_a_result_is_not_taken_for_an_empty_cell(refusal, xlsx):
    content = xlsx([["lab", "value", "error"], ["A", 1, "=B2/10"]])
    assert "formula" in str(refusal(content, [*TABLE, column("error")]))


def test_a_formula_gives_its_stored_result_but_not_a_writers_placeholder(cells, refusal):
    def saved(result):
        stream = io.BytesIO()
        with xlsxwriter.Workbook(stream) as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, ["lab", "value"])
            sheet.write(1, 0, "A")
            sheet.write_formula(1, 1, "=1/4", None, result)
        return stream.getvalue()

    assert cells(saved(0.25), "value", TABLE) == [0.25]
    assert "formula" in str(refusal(saved(0), TABLE))
    assert "#N/A" in str(refusal(saved("#N/A"), TABLE))


@pytest.mark.parametrize("serial", [1e12, -5, 3e6])
def test_a_date_cell_out_of_range_is_a_bad_row(refusal, xlsx, serial):
    rows = [["lab", "value", "date"], *[["A", 1, None]] * 300, ["A", 1, (serial, "yyyy-mm-dd")]]
    assert refusal(xlsx(rows), TABLE).problems[0].row == 302


def test_date_cells(cells, workbook):
    content = workbook(
        [["lab", "value", "date"], ["A", 1, date(2024, 3, 1)], ["A", 1, datetime(2024, 3, 1, 9, 30)]]
    )
    assert cells(content, "date date_time", TABLE) == [
        (date(2024, 3, 1), None),
        (date(2024, 3, 1), "09:30:00"),
    ]


def test_the_1904_date_system(cells):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.epoch = CALENDAR_MAC_1904
    for row in (["lab", "value", "date"], ["A", 1, date(2024, 3, 1)], ["A", 1, 45352 - 1462]):
        book.active.append(row)
    book.save(stream)
    assert cells(stream.getvalue(), "date", TABLE) == [date(2024, 3, 1)] * 2


def test_parquet_keeps_types_and_zones(cells):
    stream = io.BytesIO()
    pl.DataFrame(
        {"lab": [1], "value": [Decimal("1.230")], "date": [datetime(2024, 3, 1, 0, 30)], "x": [[1]]}
    ).with_columns(pl.col("date").dt.replace_time_zone("Europe/Moscow")).write_parquet(stream)
    found = cells(stream.getvalue(), "lab value_exact date date_time", TABLE)
    assert found == [("1", "1.230", date(2024, 3, 1), "00:30:00+03:00")]


@pytest.mark.parametrize(
    "content",
    [b"", b" \n", b"%PDF-1.7", b"PK\x03\x04xx", b"PAR1xx", b"\xd0\xcf\x11\xe0", bytes(range(256)), b"<html>"],
)
def test_what_is_no_table_is_refused_by_name(refusal, content):
    assert refusal(content).problems[0].file == "in"


def test_a_workbook_cut_short(refusal, workbook):
    content = workbook([["lab", "value"], ["A", 1]])
    assert "damaged" in str(refusal(content[: len(content) // 4], TABLE))


def test_a_missing_file_and_a_folder(refusal, tmp_path):
    assert "no such file" in str(refusal(tmp_path / "none.csv"))
    assert "folder" in str(refusal(tmp_path))


@pytest.mark.parametrize(
    "text",
    [
        "lab,value\n" + "x" * (limits.CELL_CHARACTERS + 1) + ",1",
        "lab,value\n" + "x" * (limits.LINE_CHARACTERS + 1),
        "lab,value" + ",x" * limits.COLUMNS,
    ],
    ids=["cell", "line", "columns"],
)
def test_text_past_a_limit(refusal, text):
    assert "Past the limit" in str(refusal(text, TABLE))


def test_a_far_cell_is_refused_before_the_sheet_is_allocated(refusal):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active["A1"], book.active["ALL1000000"] = "value", 1
    book.save(stream)
    assert "cells in a workbook" in str(refusal(stream.getvalue(), TABLE))


def test_a_workbook_that_unpacks_past_the_limit(refusal, monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_WORKBOOK_BYTES", 1000)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", " " * 1001)
    assert "unpacked" in str(refusal(stream.getvalue()))


def test_rows_past_the_limit(refusal, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", 3)
    assert "3 rows" in str(refusal("lab,value\n" + "A,1\n" * 3, TABLE))


def test_a_preview_shows_a_file_that_cannot_be_read():
    (shown,) = preview(b"Report\nWho;What;What\nA;1,5;2\n")
    assert (shown.header_row, shown.headers, shown.rows) == (2, ("Who", "#2", "#3"), (("A", "1,5", "2"),))

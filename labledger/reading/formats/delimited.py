"""CSV, TSV and pasted text. Polars splits regular stretches; the `csv` module takes the odd ones."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain, islice
from typing import TextIO

import polars as pl

from labledger.errors import FileError
from labledger.reading import limits
from labledger.reading.columns import ROW
from labledger.reading.formats.encodings import undecodable_row
from labledger.reading.formats.grid import HEAD_ROWS, Grid, Line, cell, frames, head_of
from labledger.reading.options import ReadOptions
from labledger.reading.report import Report
from labledger.reading.source import Source
from labledger.reading.values.numbers import looks_numeric
from labledger.translations import _

CHUNK_CHARACTERS = 16_000_000
_MOST_CELLS_AT_ONCE = 8_000_000
_SEPARATORS = ("\t", ";", "|", ",")

# Stands for the separator of a file with one column.
_NO_SEPARATOR = "\x1f"

# How many of a row's cells are headers that the reader knows.
Recogniser = Callable[[Sequence[str]], int]


def delimited_grid(
    source: Source, encoding: str, options: ReadOptions, recognise: Recogniser, report: Report
) -> Grid:
    with open_text(source, encoding) as stream:
        start = list(islice(_lines(source, stream), HEAD_ROWS))
    separator = options.separator or _separator(source, start, recognise)
    report.separator = None if separator == _NO_SEPARATOR else separator
    stray = _stray_quotes(source, start, separator, recognise, options.header_row)
    with open_text(source, encoding) as stream:
        head = head_of(_records(source, _lines(source, stream), separator, stray))
    # One cell more than any row of the head, to catch what a later row has too many.
    width = max((len(cells) for _row, cells in head), default=0) + 1
    return Grid(
        head, width, lambda _merging: _batches(source, encoding, separator, stray, width), delimited=True
    )


@contextmanager
def open_text(source: Source, encoding: str) -> Iterator[TextIO]:
    try:
        with io.TextIOWrapper(source.open(), encoding=encoding) as stream:
            yield stream
    except UnicodeError:
        cause = _("The text is not valid {encoding}. Give --encoding, or mend the row.", encoding=encoding)
        raise source.refusal(cause, undecodable_row(source, encoding)) from None


def _lines(source: Source, stream: TextIO) -> Iterator[str]:
    while line := stream.readline(limits.LINE_CHARACTERS + 1):
        source.require_line_within(len(line))
        yield line


def _separator(source: Source, start: list[str], recognise: Recogniser) -> str:
    """The one that brings out the most known headers; among equals, the one that gives regular rows."""
    if declared := re.fullmatch(r'"?sep=(.)"?\n', start[0] if start else "", re.ASCII):
        return declared[1] if declared[1].isascii() else _NO_SEPARATOR

    def merit(separator: str) -> tuple[int, int]:
        rows: list[list[str]] = []
        with suppress(FileError):
            stray = _stray_quotes(source, start, separator, recognise)
            rows += (cells for _row, cells in _records(source, start, separator, stray))
        known = max(map(recognise, rows), default=0)
        widths = Counter(len(cells) for cells in rows if len(cells) > 1 and recognise(cells) in (0, known))
        return known, max(widths.values(), default=0)

    source.require_within(_width(start[0]) if start else 0, limits.COLUMNS, _("columns in a table"), 1)
    merits = {separator: merit(separator) for separator in _SEPARATORS}
    best = max(merits, key=merits.__getitem__)
    if not merits[best][0] and (spaced := merit(" "))[0] > 1 and spaced[1] > merits[best][1]:
        return " "
    return _NO_SEPARATOR if merits[best][0] < 2 and _is_one_column(start) else best


def _stray_quotes(
    source: Source, start: list[str], separator: str, recognise: Recogniser, header_row: int | None = None
) -> set[int]:
    """The lines of a title whose quotation marks are mere text, since they make no cell."""
    stray: set[int] = set()
    row = 1
    while row < min(header_row or HEAD_ROWS, len(start)):
        try:
            quoted = '"' in start[row - 1]
            row += _quoted_record(source, iter(start[row - 1 :]), separator, row)[1] if quoted else 1
        except FileError:
            if header_row is None:
                known = [recognise(_split(line.replace('"', ""), separator)) for line in start]
                header_row = known.index(max(known)) + 1
            stray |= {row} if row < header_row else set()
            row += 1
    return stray


def _split(line: str, separator: str) -> list[str]:
    return line.split() if separator == " " else line.rstrip("\n\x1a").split(separator)


def _width(line: str) -> int:
    return max(line.rstrip(f"{separator}\n").count(separator) + 1 for separator in _SEPARATORS)


def _is_one_column(lines: list[str]) -> bool:
    """Whether every comma is a decimal mark or a header's punctuation, as in "Value, %" above "5,47"."""
    if any(separator in line for line in lines for separator in _SEPARATORS if separator != ","):
        return False
    cells = [line.strip() for line in lines if "," in line]
    numbers = [text for text in cells if re.match(r"[-−+<>( ]*\d", text)]
    words = [text for text in cells if text not in numbers]
    return all(
        looks_numeric(text) and not re.search(r",\D|,$|[.,]\d*[.,]", text) for text in numbers
    ) and not any(re.search(r",(?![ %])|, [-<]?\d", text) for text in words)


def _records(
    source: Source,
    lines: Iterable[str],
    separator: str,
    stray: Collection[int] = (),
    row: int = 1,
    further: Iterable[str] = (),
) -> Iterator[Line]:
    """Records with the line on which each starts. A quoted cell may run on into `further`."""
    remaining = iter(lines)
    for line in remaining:
        if "\0" in line:
            raise source.not_a_table(row)
        if '"' in line and row not in stray:
            cells, length = _quoted_record(source, chain([line], remaining, further), separator, row)
        else:
            cells, length = _split(line, separator), 1
        if len(cells) > limits.COLUMNS:
            while cells and not cells[-1]:
                cells.pop()
            source.require_within(len(cells), limits.COLUMNS, _("columns in a table"), row)
        yield row, cells
        row += length


def _quoted_record(source: Source, lines: Iterator[str], separator: str, row: int) -> tuple[list[str], int]:
    first = next(lines)
    reader = csv.reader(chain([first], lines), delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        # Text after a closing quote, as in `"Alpha" Ltd`, is harmless within one line.
        if reader.line_num == 1 and first.count('"') % 2 == 0:
            with suppress(csv.Error):
                return next(csv.reader([first], delimiter=separator, skipinitialspace=True)), 1
    cause = _(
        "A quotation mark is never closed, or a cell is past the limit of {limit} characters.",
        limit=limits.CELL_CHARACTERS,
    )
    raise source.refusal(cause, row)


def _batches(
    source: Source, encoding: str, separator: str, stray: Collection[int], width: int
) -> Iterator[pl.DataFrame]:
    row = 1
    with open_text(source, encoding) as stream:

        def further() -> Iterator[str]:
            nonlocal row
            for line in _lines(source, stream):
                row += 1
                yield line

        while text := stream.read(CHUNK_CHARACTERS):
            text += next(_lines(source, stream), "")
            first, count = row, text.count("\n") + (not text.endswith("\n"))
            row += count
            source.require_within(row - 1, limits.ROWS, _("rows in a file"))
            frame = _regular(text, separator, width, count)
            if frame is None:
                yield from frames(
                    _records(source, io.StringIO(text), separator, stray, first, further()), width
                )
            else:
                yield frame.with_columns(pl.int_range(first, first + count).alias(ROW))


def _regular(text: str, separator: str, width: int, count: int) -> pl.DataFrame | None:
    """The text as a frame, if it has one record on each line and no stray quote."""
    if separator == " " or count * width > _MOST_CELLS_AT_ONCE or "\0" in text or "\x1a" in text:
        return None
    if '"' in text:
        mark = f"\\x{ord(separator):02x}"
        field = f'(?:"(?:[^"\\n]|"")*"|[^"\\n{mark}]*)'
        if not pl.Series([text]).str.contains(f"^(?:{field}[{mark}\\n])*{field}$").item():
            return None
    names = [cell(index) for index in range(width)]
    try:
        frame = pl.read_csv(
            (separator.join(names) + "\n" + text).encode(), separator=separator, infer_schema=False
        )
    except pl.exceptions.PolarsError:
        return None
    return frame if frame.height == count and frame.columns == names else None

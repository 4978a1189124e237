"""Telling a file's format by its content, never by its name."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from zipfile import ZipFile

from labledger.errors import FileError
from labledger.reading import limits
from labledger.reading.formats.delimited import Recogniser, delimited_grid, open_text
from labledger.reading.formats.encodings import detect_encoding
from labledger.reading.formats.grid import Grid
from labledger.reading.formats.parquet import parquet_grid
from labledger.reading.options import ReadOptions
from labledger.reading.report import Report
from labledger.reading.source import Source
from labledger.translations import _

_ZIP, _COMPOUND_FILE, _PARQUET = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"
_MARKUP = re.compile(
    r"\s*<(\?xml|!|(html|head|meta|style|body|div|table|p|h\d|(\w+:)?workbook)[\s>])", re.IGNORECASE
)
_NO_TABLES = (
    b"%PDF",
    b"\x89PNG",
    b"\xff\xd8\xff",
    b"\x1f\x8b",
    b"Rar!",
    b"7z\xbc\xaf",
    b"{\\rtf",
    b"SQLite f",
)


def open_grids(source: Source, options: ReadOptions, recognise: Recogniser) -> tuple[list[Grid], Report]:
    start = source.start(8)
    if start.startswith(_NO_TABLES):
        raise source.not_a_table()
    if not start.startswith((_ZIP, _COMPOUND_FILE, _PARQUET)):
        return _text_file(source, options, recognise)
    with _as_damage(source):
        if start.startswith(_PARQUET):
            return [parquet_grid(source)], Report("parquet")
        source.require_within(source.size, limits.WORKBOOK_BYTES, _("bytes in a workbook"))
        return _zipped_workbook(source) if start.startswith(_ZIP) else _old_workbook(source)


def _text_file(source: Source, options: ReadOptions, recognise: Recogniser) -> tuple[list[Grid], Report]:
    report = Report("csv")
    encoding = report.encoding = detect_encoding(source, options.encoding, report)
    with open_text(source, encoding) as stream:
        start = stream.read(1024)
        if not _MARKUP.match(start):
            return [delimited_grid(source, encoding, options, recognise, report)], report
        source.require_within(source.size, limits.WORKBOOK_BYTES, _("bytes in a workbook"))
        text = start + stream.read()
    from labledger.reading.formats.markup import Page
    from labledger.reading.formats.xml2003 import Workbook, is_xml2003

    with _as_damage(source):
        if is_xml2003(text):
            report.format = "xml"
            return Workbook(source).grids(text), report
        report.format = "html"
        return [Page(source).grid(text)], report


# The workbook libraries are imported on demand, so that reading a CSV file starts faster.
def _old_workbook(source: Source) -> tuple[list[Grid], Report]:
    from labledger.reading.formats.xls import xls_grids

    return xls_grids(source), Report("xls")


def _zipped_workbook(source: Source) -> tuple[list[Grid], Report]:
    from labledger.reading.formats.ods import ods_grids
    from labledger.reading.formats.xlsx import xlsx_grids

    with source.open() as stream, ZipFile(stream) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        source.require_within(unpacked, limits.UNPACKED_WORKBOOK_BYTES, _("bytes in an unpacked workbook"))
        parts = archive.namelist()
        if "xl/workbook.xml" in parts:
            return xlsx_grids(source, archive), Report("xlsx")
        if "content.xml" in parts:
            return ods_grids(source, archive), Report("ods")
    if "xl/workbook.bin" in parts:
        # Calamine opens it, but shows an error cell as empty and 5 % as 0.05.
        raise source.refusal(_("This is an xlsb workbook. Open it in a spreadsheet and save it as xlsx."))
    raise source.not_a_table()


@contextmanager
def _as_damage(source: Source) -> Iterator[None]:
    """A parser may fail on a damaged file in any way, and a Rust panic is not even an `Exception`."""
    try:
        yield
    except (FileError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:
        raise source.damaged(error) from None

"""xlsx workbooks. Calamine gives the values; what it passes over in silence is read from the XML.

It shows an error cell and an uncalculated formula as empty, 5 % as 0.05, and it allocates the whole
rectangle that a sheet's cells span.
"""

import posixpath
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache
from xml.etree import ElementTree
from zipfile import ZipFile

from python_calamine import CalamineSheet, CalamineWorkbook

from labledger.reading.formats.cell_formulas import LIKELY, Summaries, column_index, source_row
from labledger.reading.formats.grid import Concealed, Grid, Line, Merge, sheet_grid
from labledger.reading.formats.stored_cells import GENERAL, NumberFormat, cell_text
from labledger.reading.source import Source
from labledger.reading.values.marks import EPOCH_1900, EPOCH_1904, UNCALCULATED

_BUILT_IN_FORMATS = {"2": "0.00", "4": "#,##0.00", "9": "0%", "10": "0.00%", "11": "0.00E+00"}
_CHUNK = 1 << 22

_TAG = rb"<(?:\w+:)?"
_PLACE = rb"""\sr=["']([A-Z]{1,3})(\d+)["']"""
_CELL = _TAG + rb"c(?=[^>]*?" + _PLACE + rb")"
_FORMULA = _TAG + rb"f\b[^>]*(?:/>|>[^<]*</[\w:]+>)"
_HIDDEN_ROW = re.compile(_TAG + rb"""row(?=[^>]*?\sr=["'](\d+))[^>]*\shidden=["'](?:1|true)""")
_FILLED = re.compile(_CELL + rb"[^>]*[^/]>(?!</)")
_ERROR = re.compile(_CELL + rb"""[^>]*\st=["']e["'][^>]*>\s*(?:%s)?\s*%sv>([^<]*)""" % (_FORMULA, _TAG))
_NO_RESULT = re.compile(
    _CELL
    + rb"""(?![^>]*\st=["']str)[^>]*>\s*%s\s*(?:%sv\s*/>|%sv></[\w:]+>)?\s*</""" % (_FORMULA, _TAG, _TAG)
)

# A library that cannot calculate stores 0 for every formula, and asks for a calculation on opening.
_PLACEHOLDER = re.compile(_CELL + rb"[^>]*>\s*%s\s*%sv>0<" % (_FORMULA, _TAG))
_WITH_FORMULA = re.compile(_CELL + rb"[^>]*>\s*%sf\b([^>]*)>([^<]*)" % _TAG)
_LIKELY, _SHARED = re.compile(LIKELY.encode()), re.compile(rb"""\bsi=["'](\d+)""")


@dataclass
class _Survey:
    """The sheet's extent; and, by row and column, cells' number formats and stand-in texts."""

    height: int = 0
    width: int = 0
    formats: dict[int, dict[int, NumberFormat]] = field(default_factory=dict)
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    summaries: Summaries = field(default_factory=dict)
    # For each formula that has copies, how many rows above it its source lies.
    shared_summaries: dict[bytes, float] = field(default_factory=dict)
    concealed: Concealed = field(default_factory=Concealed)


@dataclass(frozen=True)
class _Styles:
    """By their index: the styles that change how a number reads, and those that strike a cell out."""

    formats: dict[bytes, NumberFormat]
    struck: set[bytes]


def xlsx_grids(source: Source, archive: ZipFile) -> list[Grid]:
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    properties = book.find("{*}workbookPr")
    mac = properties is not None and properties.get("date1904") in ("1", "true")
    styles, parts = _styles(archive), _sheet_parts(archive)
    stale = any(item.get("fullCalcOnLoad") in ("1", "true") for item in book.iterfind("{*}calcPr"))
    surveys, cells = [], 0
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        if link in parts:
            survey = _survey(source, archive, parts[link], styles, cells, stale)
            cells += survey.height * survey.width
            surveys.append((sheet.get("name", ""), sheet.get("state", "visible") != "visible", survey))
    with source.open() as stream, CalamineWorkbook.from_filelike(stream) as workbook:
        return [
            _grid(workbook.get_sheet_by_name(name), survey, hidden, EPOCH_1904 if mac else EPOCH_1900)
            for name, hidden, survey in surveys
        ]


def _sheet_parts(archive: ZipFile) -> dict[str, str]:
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    return {
        link.attrib["Id"]: posixpath.normpath(posixpath.join("/xl", link.attrib["Target"])).lstrip("/")
        for link in links
        if link.attrib["Type"].endswith("/worksheet")
    }


def _styles(archive: ZipFile) -> _Styles:
    if "xl/styles.xml" not in archive.namelist():
        return _Styles({}, set())
    styles = ElementTree.fromstring(archive.read("xl/styles.xml"))
    own = {item.get("numFmtId"): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/*")}
    used = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/*")]
    formats = [NumberFormat.of(own.get(number) or _BUILT_IN_FORMATS.get(number, "")) for number in used]
    fonts = {
        str(index)
        for index, font in enumerate(styles.iterfind("{*}fonts/*"))
        if any(line.get("val", "1") in ("1", "true") for line in font.iterfind("{*}strike"))
    }
    every = enumerate(styles.iterfind("{*}cellXfs/*"))
    return _Styles(
        {b"%d" % index: shown for index, shown in enumerate(formats) if shown != GENERAL},
        {b"%d" % index for index, style in every if style.get("fontId") in fonts},
    )


def _survey(
    source: Source,
    archive: ZipFile,
    part: str,
    styles: _Styles,
    earlier_cells: int,
    stale: bool,
) -> _Survey:
    survey = _Survey()
    for piece in _whole_rows(source, archive, part):
        if filled := _FILLED.findall(piece):
            survey.height = max(survey.height, *(int(row) for row in {row for _letters, row in filled}))
            survey.width = max(survey.width, *(_index(letters) + 1 for letters in dict(filled)))
            source.require_sheet_within(survey.height, survey.width, earlier_cells)
        for letters, row, style in _styled(piece, styles.formats):
            survey.formats.setdefault(int(row), {})[_index(letters)] = styles.formats[style]
        _find_concealed(piece, styles, survey.concealed)
        for letters, row, text in _ERROR.findall(piece) if b">#" in piece else ():
            survey.texts.setdefault(int(row), {})[_index(letters)] = text.decode()
        if b"f>" in piece:
            for letters, row in _NO_RESULT.findall(piece) + (_PLACEHOLDER.findall(piece) if stale else []):
                survey.texts.setdefault(int(row), {})[_index(letters)] = UNCALCULATED
        if survey.shared_summaries or (b"f>" in piece and _LIKELY.search(piece)):
            _find_summaries(piece, survey)
    return survey


def _styled(piece: bytes, styles: Collection[bytes]) -> list[tuple[bytes, bytes, bytes]]:
    pattern = _CELL + rb"""[^>]*\ss=["'](%s)["'][^>]*(?<!/)>""" % b"|".join(styles)
    return re.findall(pattern, piece) if styles else []


def _find_concealed(piece: bytes, styles: _Styles, concealed: Concealed) -> None:
    concealed.struck.update(
        (int(row), _index(letters)) for letters, row, _style in _styled(piece, styles.struck)
    )
    if b"hidden=" in piece:
        concealed.hidden.update(map(int, _HIDDEN_ROW.findall(piece)))


def _find_summaries(piece: bytes, survey: _Survey) -> None:
    """A formula that was dragged along a row is written once, and its copies name it."""
    for letters, row, attributes, formula in _WITH_FORMULA.findall(piece):
        shared = _SHARED.findall(attributes)
        if shared and shared[0] in survey.shared_summaries:
            survey.summaries[int(row), _index(letters)] = int(row) - survey.shared_summaries[shared[0]]
        elif source := source_row(formula.decode(), _index(letters), int(row)):
            survey.summaries[int(row), _index(letters)] = source
            survey.shared_summaries |= dict.fromkeys(shared, int(row) - source)


def _whole_rows(source: Source, archive: ZipFile, part: str) -> Iterator[bytes]:
    rest = b""
    with archive.open(part) as stream:
        while chunk := stream.read(_CHUNK):
            rows, _tag, rest = (rest + chunk).rpartition(b"row>")
            source.require_line_within(len(rest) // 16)  # a character takes up to 16 bytes with its markup
            yield rows
    yield rest


@cache
def _index(letters: bytes) -> int:
    return column_index(letters.decode())


def _grid(sheet: CalamineSheet, survey: _Survey, hidden: bool, epoch: date) -> Grid:
    left = sheet.start[1] if sheet.start else 0
    width = max(survey.width, left + sheet.width)

    def lines() -> Iterator[Line]:
        row = 0
        for row, values in enumerate(sheet.iter_rows() if sheet.start else (), 1):
            cells = [""] * left + list(map(cell_text, values))
            for index, shown in survey.formats.get(row, {}).items():
                if left <= index < len(cells):
                    cells[index] = cell_text(values[index - left], shown)
            yield row, _with_texts(cells, survey.texts.get(row), width)
        for later in sorted(number for number in survey.texts if number > row):
            yield later, _with_texts([], survey.texts[later], width)

    merges = [
        Merge(first[1], first[0] + 1, last[0] + 1)
        for first, last in sheet.merged_cell_ranges or ()
        if last[0] > first[0]
    ]
    return sheet_grid(
        sheet.name,
        lines,
        width,
        merges,
        hidden=hidden,
        epoch=epoch,
        summaries=survey.summaries,
        concealed=survey.concealed,
    )


def _with_texts(cells: list[str], texts: dict[int, str] | None, width: int) -> list[str]:
    if not texts:
        return cells
    return [texts.get(index, text) for index, text in enumerate(cells + [""] * (width - len(cells)))]

"""Excel 2003 XML (SpreadsheetML), which 1C and many information systems export under the name `.xls`."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import datetime
from xml.parsers import expat

from labledger.reading import limits
from labledger.reading.formats.cell_formulas import Summaries, source_row
from labledger.reading.formats.grid import Concealed, Grid, Line, Merge, sheet_grid
from labledger.reading.formats.stored_cells import GENERAL, RAISED, NumberFormat, cell_text
from labledger.reading.source import Source
from labledger.reading.values.marks import EPOCH_1900, EPOCH_1904, UNCALCULATED
from labledger.translations import _

_NAMED_FORMATS = {"Fixed": "0.00", "Standard": "#,##0.00", "Percent": "0.00%", "Scientific": "0.00E+00"}
_REFERENCE = re.compile(r"(?<![A-Z])R(\[-?\d+]|\d+)?C(?:\[(-?\d+)]|(\d+))?(?![A-Z(])")

Attributes = dict[str, str]


@dataclass
class _Sheet:
    """`styles` are those of whole columns, counted from 1, and under 0 that of the table."""

    name: str
    hidden: bool = False
    rows: dict[int, list[str]] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    summaries: Summaries = field(default_factory=dict)
    concealed: Concealed = field(default_factory=Concealed)
    styles: dict[int, str] = field(default_factory=dict)
    height: int = 0
    width: int = 0

    def lines(self) -> Iterator[Line]:
        return ((row, list(cells)) for row, cells in self.rows.items())


def is_xml2003(text: str) -> bool:
    return bool(re.search(r"<(\w+:)?Workbook\b[^>]*office:spreadsheet", text[:10_000]))


class Workbook:
    """Read as a stream of tags, so that only the filled cells take memory."""

    def __init__(self, source: Source) -> None:
        self._source, self._epoch, self._earlier_cells = source, EPOCH_1900, 0
        self._sheets: list[_Sheet] = []
        self._formats: dict[str, NumberFormat] = {}
        self._struck: set[str] = set()
        self._path: list[str] = []
        self._style, self._row_style, self._type = "", "", ""
        self._row, self._next_row, self._column, self._next_column = 0, 1, 0, 1
        self._cell: Attributes = {}
        self._pieces: list[str] = []

    def grids(self, text: str) -> list[Grid]:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartDoctypeDeclHandler = self._refuse_doctype
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._data
        parser.Parse(text.lstrip(), True)
        return [
            sheet_grid(
                sheet.name,
                sheet.lines,
                sheet.width,
                sheet.merges,
                hidden=sheet.hidden,
                epoch=self._epoch,
                summaries=sheet.summaries,
                concealed=sheet.concealed,
            )
            for sheet in self._sheets
        ]

    def _refuse_doctype(self, *_declared: object) -> None:
        """Entities can be declared nowhere else."""
        raise self._source.refusal(_("XML with a DOCTYPE is not read. Save the file as xlsx."))

    def _start(self, tag: str, attributes: Attributes) -> None:
        self._path.append(tag.rpartition(":")[2])
        self._source.require_within(len(self._path), limits.XML_DEPTH, _("levels of XML tags"))
        own = {name.rpartition(":")[2]: text for name, text in attributes.items()}
        match self._path[1:]:
            case ["Worksheet", "Table", "Row", "Cell", "Data"]:
                self._type = own.get("Type", "String")
            case ["Worksheet", "Table", "Row", "Cell"]:
                self._column, self._next_column = _place(own, self._next_column, "MergeAcross")
                self._cell, self._type, self._pieces = own, "", []
            case ["Worksheet", "Table", "Row"]:
                self._row, self._next_row = _place(own, self._next_row, "Span")
                self._row_style, self._next_column = own.get("StyleID", ""), 1
                self._sheets[-1].concealed.hidden.update([self._row] if own.get("Hidden") == "1" else [])
            case ["Worksheet", "Table", "Column"]:
                first, self._next_column = _place(own, self._next_column, "Span")
                columns = range(first, min(self._next_column, limits.COLUMNS + 1))
                self._sheets[-1].styles |= dict.fromkeys(columns, own.get("StyleID", ""))
            case ["Worksheet", "Table"]:
                self._sheets[-1].styles[0] = own.get("StyleID", "")
            case ["Worksheet"]:
                self._sheets.append(_Sheet(own.get("Name", str(len(self._sheets) + 1))))
                self._next_row = self._next_column = 1
            case ["Styles", "Style"]:
                self._style = own.get("ID", "")
                self._formats[self._style] = self._formats.get(own.get("Parent", ""), GENERAL)
            case ["Styles", "Style", "NumberFormat"]:
                code = own.get("Format", "")
                self._formats[self._style] = NumberFormat.of(_NAMED_FORMATS.get(code, code))
            case ["Styles", "Style", "Font"] if own.get("StrikeThrough") == "1":
                self._struck.add(self._style)
            case ["ExcelWorkbook", "Date1904"]:
                self._epoch = EPOCH_1904

    def _data(self, text: str) -> None:
        # A cell's comment has a Data of its own, one level deeper.
        if self._path[3:6] == ["Row", "Cell", "Data"]:
            self._pieces.append(text.translate(RAISED) if "Sup" in self._path else text)
        elif self._path[1:] == ["Worksheet", "WorksheetOptions", "Visible"]:
            self._sheets[-1].hidden |= "Hidden" in text

    def _end(self, _tag: str) -> None:
        if self._path[1:] == ["Worksheet", "Table", "Row", "Cell"] and (text := self._text()):
            self._put(self._sheets[-1], text)
        elif self._path[1:] == ["Worksheet"]:
            self._earlier_cells += self._sheets[-1].height * self._sheets[-1].width
        self._path.pop()

    def _text(self) -> str:
        text = "".join(self._pieces)
        if not self._type:
            return UNCALCULATED if self._cell.get("Formula") else ""
        # A program may write any text under any type; then the text is what counts.
        with suppress(ValueError):
            if self._type == "Number" and re.fullmatch(r"-?[\d.]+([Ee][-+]?\d+)?", text.strip()):
                return cell_text(float(text), self._format(text.strip()))
            if self._type == "DateTime":
                moment = datetime.fromisoformat(text.strip())
                return cell_text(moment.time() if moment.year < 1900 else moment)
        return cell_text(text.strip() == "1" if self._type == "Boolean" else text)

    def _cell_style(self) -> str:
        styles = self._sheets[-1].styles
        own = self._cell.get("StyleID") or self._row_style
        return own or styles.get(self._column) or styles.get(0) or "Default"

    def _format(self, written: str) -> NumberFormat:
        shown = self._formats.get(self._cell_style(), GENERAL)
        # Excel writes 17 digits; a trailing zero among fewer is a program's own.
        zeros = re.fullmatch(r"-?\d+\.(\d{0,10}0)", written)
        return replace(shown, decimals=len(zeros[1])) if zeros and shown == GENERAL else shown

    def _put(self, sheet: _Sheet, text: str) -> None:
        row, index = self._row, self._column - 1
        sheet.height, sheet.width = row, max(sheet.width, self._column)
        self._source.require_sheet_within(sheet.height, sheet.width, self._earlier_cells)
        cells = sheet.rows.setdefault(row, [])
        cells += [""] * (index - len(cells)) + [text]
        if down := int(self._cell.get("MergeDown", 0)):
            sheet.merges.append(Merge(index, row, row + down))
        if origin := source_row(_in_letters(self._cell.get("Formula", ""), row, self._column), 1, row):
            sheet.summaries[row, index] = origin
        if self._cell_style() in self._struck:
            sheet.concealed.struck.add((row, index))


def _place(attributes: Attributes, following: int, span: str) -> tuple[int, int]:
    """The number of a row or column, and of the one after it."""
    place = int(attributes.get("Index", following))
    if place < following:
        raise ValueError(f"Index={place}")
    return place, place + 1 + max(0, int(attributes.get(span, 0)))


def _in_letters(formula: str, row: int, column: int) -> str:
    """R1C1 references as if the cell were in column B and had one neighbour on each side."""

    def letters(found: re.Match[str]) -> str:
        shift = int(found[3]) - column if found[3] else int(found[2] or 0)
        down = re.match(r"R\[(-?[0-9]{1,7})]", found[0])
        # Any other row is the cell's own, or a fixed one.
        own = max(0, row + int(down[1])) if down else row
        return ("A" if shift < 0 else "C" if shift else "B") + str(own)

    return _REFERENCE.sub(letters, formula)

"""OpenDocument spreadsheets, read from their XML so that merges, errors and percentages are seen."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from labledger.reading import limits
from labledger.reading.formats.cell_formulas import Summaries, source_row
from labledger.reading.formats.grid import Concealed, Grid, Line, Merge, sheet_grid
from labledger.reading.formats.stored_cells import NumberFormat, captions, cell_text, filled_digits
from labledger.reading.source import Source
from labledger.reading.values.marks import UNCALCULATED
from labledger.reading.values.numbers import is_limit
from labledger.translations import _

_OFFICE, _TABLE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("office", "table", "text", "style")
)


@dataclass
class _Sheet:
    """`runs` holds a first row's number, how often the row repeats, and its cells."""

    runs: list[tuple[int, int, list[str]]] = field(default_factory=list)
    merges: list[Merge] = field(default_factory=list)
    summaries: Summaries = field(default_factory=dict)
    concealed: Concealed = field(default_factory=Concealed)
    next_row: int = 1
    height: int = 0
    width: int = 0

    def lines(self) -> Iterator[Line]:
        for first, count, cells in self.runs:
            for row in range(first, first + count):
                yield row, list(cells)


def ods_grids(source: Source, archive: ZipFile) -> list[Grid]:
    grids, sheet, hidden_styles, earlier_cells = [], _Sheet(), set(), 0
    struck_styles: set[str | None] = set()
    with archive.open("content.xml") as stream:
        for _event, element in iterparse(stream):
            if element.tag == f"{_TABLE}table-row":
                first = sheet.next_row
                _add_row(source, sheet, element, struck_styles)
                source.require_sheet_within(sheet.height, sheet.width, earlier_cells)
                if element.get(f"{_TABLE}visibility", "visible") != "visible":
                    sheet.concealed.hidden.update(range(first, sheet.height + 1))
                element.clear()
            elif element.tag == f"{_TABLE}table":
                name, hidden = (
                    element.get(f"{_TABLE}name", ""),
                    element.get(f"{_TABLE}style-name") in hidden_styles,
                )
                grids.append(
                    sheet_grid(
                        name,
                        sheet.lines,
                        sheet.width,
                        sheet.merges,
                        hidden=hidden,
                        summaries=sheet.summaries,
                        concealed=sheet.concealed,
                    )
                )
                sheet, earlier_cells = _Sheet(), earlier_cells + sheet.height * sheet.width
                element.clear()
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_TABLE}display") == "false" for part in element
            ):
                hidden_styles.add(element.get(f"{_STYLE}name"))
            elif element.tag == f"{_STYLE}style" and any(
                part.get(f"{_STYLE}text-line-through-style", "none") != "none" for part in element
            ):
                struck_styles.add(element.get(f"{_STYLE}name", ""))
    return grids


def _add_row(source: Source, sheet: _Sheet, row: Element, struck_styles: Collection[str | None]) -> None:
    cells: list[str] = []
    position = 0
    for cell in row:
        count = _count(cell, "number-columns-repeated")
        if cell.tag == f"{_TABLE}table-cell" and (text := _text(cell)):
            source.require_within(position + count, limits.COLUMNS, _("columns in a table"), sheet.next_row)
            cells += [""] * (position - len(cells)) + [text] * count
            if (span := _count(cell, "number-rows-spanned")) > 1:
                sheet.merges.append(Merge(position, sheet.next_row, sheet.next_row + span - 1))
            if origin := source_row(cell.get(f"{_TABLE}formula", ""), position, sheet.next_row):
                sheet.summaries[sheet.next_row, position] = origin
            if cell.get(f"{_TABLE}style-name") in struck_styles:
                sheet.concealed.struck.update((sheet.next_row, position + step) for step in range(count))
        position += count
    count = _count(row, "number-rows-repeated")
    if cells:
        sheet.runs.append((sheet.next_row, count, cells))
        sheet.height, sheet.width = sheet.next_row + count - 1, max(sheet.width, len(cells))
    sheet.next_row += count


def _count(element: Element, attribute: str) -> int:
    return max(1, int(element.get(_TABLE + attribute, "1")))


def _text(cell: Element) -> str:
    shown = "\n".join(map(_paragraph, cell.iterfind(f"{_TEXT}p")))
    if re.match(r"#\S+[!?]$|#N/A$|#Н/Д$|Err:\d+$", shown):
        return shown
    match cell.get(f"{_OFFICE}value-type"):
        case "float" if is_limit(shown):
            return shown
        case "float" | "percentage" | "currency" as kind:
            fraction = re.fullmatch(r"\D*\d+[.,](\d+)(E[-+]\d+)?\D*", shown)
            number = float(cell.attrib[f"{_OFFICE}value"])
            # In a whole number shown as 1,000 the mark may group thousands.
            scientific = bool(fraction and fraction[2])
            decimals = len(fraction[1]) if fraction and (abs(number) < 1000 or scientific) else 0
            return cell_text(
                number,
                NumberFormat(
                    kind == "percentage", decimals, scientific, *captions(shown), filled_digits(shown)
                ),
            )
        case "date":
            return cell_text(datetime.fromisoformat(cell.attrib[f"{_OFFICE}date-value"]))
        case "time" if clock := re.fullmatch(
            r"PT(\d+)H(\d+)M([\d.]+)S", cell.get(f"{_OFFICE}time-value", "")
        ):
            return f"{clock[1]:0>2}:{clock[2]:0>2}:{clock[3]:0>2}"
        case "boolean":
            return cell.get(f"{_OFFICE}boolean-value", shown).upper()
        case None if not shown and cell.get(f"{_TABLE}formula"):
            return UNCALCULATED
    return shown or cell.get(f"{_OFFICE}string-value", "")


def _paragraph(element: Element) -> str:
    spaces = {f"{_TEXT}s": " ", f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}
    inner = (spaces.get(child.tag, "") + _paragraph(child) + (child.tail or "") for child in element)
    return (element.text or "") + "".join(inner)

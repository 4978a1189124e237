"""HTML tables, which information systems export under the name `.xls`."""

import re
from collections.abc import Iterator
from html.parser import HTMLParser

from labledger.reading.formats.cell_formulas import Summaries, source_row
from labledger.reading.formats.grid import Concealed, Grid, Line, Merge, sheet_grid
from labledger.reading.formats.stored_cells import RAISED, NumberFormat, cell_text, filled_digits
from labledger.reading.source import Source
from labledger.translations import _

_UNSEEN = ("script", "style", "title", "xml")
_STRIKING = ("s", "strike", "del")
_BREAKS = ("br", "p", "div", "caption", "li", "h1", "h2", "h3", "h4", "h5", "h6")


class Page(HTMLParser):
    """As a spreadsheet opens a page: one sheet, in which a line of text outside the tables is a row."""

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source, self._width, self._has_table = source, 0, False
        self._rows: dict[int, list[str]] = {}
        self._merges: list[Merge] = []
        self._summaries: Summaries = {}
        self._row, self._index, self._depth, self._raised, self._unseen = 1, 0, 0, False, False
        self._concealed, self._struck = Concealed(), False
        self._cell: dict[str, str] | None = None
        self._pieces: list[str] = []
        self._covered: dict[int, int] = {}

    def grid(self, text: str) -> Grid:
        self.feed(text)
        self.close()
        self._end_row()
        if not self._has_table:
            raise self._source.not_a_table()
        if self._depth > 0:
            raise self._source.damaged(ValueError("</table>"))
        return sheet_grid(
            None,
            self._lines,
            self._width,
            self._merges,
            hidden=False,
            summaries=self._summaries,
            concealed=self._concealed,
        )

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            if self._depth and self._row in self._rows:
                raise self._source.refusal(_("A table stands inside a row of another table."), self._row)
            self._depth, self._has_table = self._depth + 1, True
        if tag in ("td", "th"):
            self._end_cell()
            self._cell = {name: value or "" for name, value in attrs}
        else:
            self._edge(tag, opens=True)
        style = (dict(attrs).get("style") or "").replace(" ", "").lower()
        self._struck |= tag in _STRIKING or "line-through" in style
        if tag == "tr" and "display:none" in style:
            self._concealed.hidden.add(self._row)

    def parse_marked_section(self, i: int, report: bool = True) -> int:
        """The standard parser fails on a `<![` that it does not know. A browser takes it for a comment."""
        try:
            return super().parse_marked_section(i, report)
        except AssertionError:
            return self.parse_bogus_comment(i)

    def handle_endtag(self, tag: str) -> None:
        self._depth -= tag == "table"
        if tag in ("td", "th"):
            self._end_cell()
        else:
            self._edge(tag, opens=False)

    def handle_data(self, data: str) -> None:
        if not self._unseen:
            # A power or a footnote must not join the digits before it.
            self._pieces.append(re.sub(r"\s+", " ", data.translate(RAISED) if self._raised else data))

    def _edge(self, tag: str, *, opens: bool) -> None:
        if tag in _UNSEEN:
            self._unseen = opens
        elif tag == "sup":
            self._raised = opens
        elif tag in _BREAKS and self._cell is not None:
            self._pieces.append("\n")
        elif tag in ("tr", "table") or (tag in _BREAKS and not self._index):
            self._end_row(counts=tag == "tr" and not opens)
            if tag == "table":
                self._covered.clear()

    def _end_row(self, *, counts: bool = False) -> None:
        self._end_cell()
        self._row, self._index = self._row + bool(self._index or counts), 0

    def _end_cell(self) -> None:
        text, cell = "".join(self._pieces).strip(), self._cell or {}
        if self._cell is not None or (text and not self._index):
            while self._covered.get(self._index, 0) >= self._row:
                self._index += 1
            across, down = _span(cell, "colspan"), _span(cell, "rowspan")
            self._source.require_sheet_within(0, self._index + across if down > 1 else 0, 0)
            last_row = self._row + down - 1
            if text:
                self._put(text, cell, last_row)
            if down > 1:
                self._covered |= dict.fromkeys(range(self._index, self._index + across), last_row)
            self._index += across
        self._pieces, self._cell, self._raised, self._struck = [], None, False, False

    def _put(self, text: str, cell: dict[str, str], last_row: int) -> None:
        self._width = max(self._width, self._index + 1)
        self._source.require_sheet_within(self._row, self._width, 0)
        # Excel shows a rounded number, and keeps the whole one beside it. In 1,000 the comma may group.
        stored = re.fullmatch(r"-?[0-9]*\.?[0-9]+([Ee][-+]?[0-9]{1,2})?", cell.get("x:num", "")[:100])
        if stored and (shown := re.fullmatch(r"-?\d+(?:[.,](\d+))?", text)):
            number = float(stored[0])
            decimals = len(shown[1] or "") if abs(number) < 1000 else 0
            text = cell_text(number, NumberFormat(decimals=decimals, digits=filled_digits(text)))
        cells = self._rows.setdefault(self._row, [])
        cells += [""] * (self._index - len(cells)) + [text]
        if last_row > self._row:
            self._merges.append(Merge(self._index, self._row, last_row))
        if origin := source_row(cell.get("x:fmla", ""), self._index, self._row):
            self._summaries[self._row, self._index] = origin
        if self._struck:
            self._concealed.struck.add((self._row, self._index))

    def _lines(self) -> Iterator[Line]:
        return ((row, list(cells)) for row, cells in self._rows.items())


def _span(cell: dict[str, str], name: str) -> int:
    """As a browser reads it: by its first digits."""
    digits = re.match(r"\s*([0-9]{1,9})", cell.get(name, ""))
    return max(1, int(digits[1])) if digits else 1

"""Finding a table's header, with a second row of headers, a row of units or a row of column numbers."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from labledger.names import name_key
from labledger.reading import limits
from labledger.reading.columns import Type
from labledger.reading.formats.grid import Grid, Line
from labledger.reading.layout.column_matching import ColumnMatcher, looks_like_unit
from labledger.reading.values.numbers import NO_VALUE, looks_numeric
from labledger.units import is_known


@dataclass(frozen=True)
class Heading:
    """One column of the file. `group` is the header over several; `cells` are its first few."""

    index: int
    title: str
    group: str = ""
    unit: str | None = None
    cells: tuple[str, ...] = ()

    @property
    def shown(self) -> str:
        return f"{self.group} {self.title}".strip() or f"#{self.index + 1}"

    @property
    def holds_numbers(self) -> bool:
        return self.holds(looks_numeric)

    @property
    def holds_fractions(self) -> bool:
        return any(looks_numeric(text) and re.search(r"[.,]\d", text) for text in self.cells)

    def holds(self, test: Callable[[str], bool]) -> bool:
        """Whether half of the filled cells pass."""
        filled = [text for text in self.cells if text and not re.match(NO_VALUE, text)]
        return 2 * sum(map(test, filled)) >= len(filled)

    def key(self, headings: Sequence["Heading"]) -> str:
        """What names this column and no other in an option."""
        alike = sum(name_key(item.shown) == name_key(self.shown) for item in headings)
        return self.shown if alike == 1 and self.shown.isprintable() else f"#{self.index + 1}"


@dataclass(frozen=True)
class Header:
    """`last_row` is the last row before the data; `above` is the title block."""

    row: int
    last_row: int
    headings: tuple[Heading, ...]
    above: Sequence[Line]
    lines: Sequence[Line]


def header_position(grid: Grid, matcher: ColumnMatcher, given_row: int | None) -> int | None:
    """The place in the grid's head of the row that names the most columns."""
    if given_row is not None:
        return next((place for place, (row, _cells) in enumerate(grid.head) if row == given_row), None)
    rows = [cells for _row, cells in grid.head]
    widths = [sum(map(bool, cells)) for cells in rows]
    numeric = [any(map(looks_numeric, cells)) for cells in rows]
    merits = []
    for place, cells in enumerate(rows[: limits.HEADER_ROW]):
        known, above_numbers = matcher.count(cells), any(numeric[place + 1 : place + 4])
        if known > 1 and above_numbers and _heads_numbers(cells, rows[place + 1], matcher):
            return _first_alike(rows, place, matcher)
        # A caption with its value, "Analyte | Pb", is narrower than the table under it.
        spans = widths[place] > 2 or 2 * widths[place] > max(widths[place + 1 : place + 21], default=0)
        if known or (widths[place] > 1 and above_numbers and not numeric[place]):
            merit = (known if known > 1 else 0, spans and above_numbers, spans, known, widths[place])
            merits.append((merit, -place))
    return _first_alike(rows, -max(merits)[1], matcher) if merits else None


def _first_alike(rows: Sequence[Sequence[str]], best: int, matcher: ColumnMatcher) -> int:
    """A table that begins as a wider one below it does is no part of that one's title."""
    for place, (cells, below) in enumerate(pairwise(rows[:best])):
        alike = cells[0] and cells[0] == rows[best][0] and sum(map(bool, cells)) > 1
        if alike and _is_data(below, matcher):
            return place
    return best


def _is_data(cells: Sequence[str], matcher: ColumnMatcher) -> bool:
    """As opposed to a caption with its number."""
    fractions = any(looks_numeric(text) and re.search(r"[.,]\d", text) for text in cells)
    return fractions and not matcher.count(cells) and not any(text.endswith(":") for text in cells)


def data_above(header: Header, matcher: ColumnMatcher) -> list[Line]:
    """The rows of a title block that may be those of another table."""
    return [(row, cells) for row, cells in header.above if _is_data(cells, matcher)]


def _heads_numbers(titles: Sequence[str], following: Sequence[str], matcher: ColumnMatcher) -> bool:
    """A table begins here beyond doubt, even if a fuller header comes further down."""
    matches = zip(map(matcher.match, titles), following, strict=False)
    return any(match and match.column.is_numeric and looks_numeric(text) for match, text in matches)


def read_header(grid: Grid, position: int, matcher: ColumnMatcher) -> Header:
    row, titles = grid.head[position]
    above, below = list(grid.head[:position]), list(grid.head[position + 1 :])
    padding = 0 if grid.delimited else grid.width - len(titles)
    headings = [Heading(index, title) for index, title in enumerate(titles + [""] * padding)]
    taken = [grid.head[position]]
    if below and _is_second_header(headings, below[0][1], matcher):
        headings = _stacked(titles, below[0][1])
        taken.append(below.pop(0))
    elif above and above[-1][0] == row - 1 and _needs_row_above(titles, above[-1][1], matcher):
        headings = _stacked(above.pop()[1], titles)
    if below and _is_units_row(headings, below[0][1], matcher):
        headings = [replace(item, unit=_unit(_at(below[0][1], item.index))) for item in headings]
        taken.append(below.pop(0))
    if len(below) > 1 and _is_numbering(below[0][1], below[1][1]):
        taken.append(below.pop(0))
    sampled = [
        replace(item, cells=tuple(_at(cells, item.index) for _row, cells in below)) for item in headings
    ]
    return Header(row, taken[-1][0], tuple(sampled), above, taken)


def _at(cells: Sequence[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> list[Heading]:
    headings, group = [], ""
    for index in range(max(len(upper), len(lower))):
        top, title = _at(upper, index), _at(lower, index)
        group = (top or group) if title else ""
        headings.append(Heading(index, title or top, group))
    return headings


def _is_second_header(headings: Sequence[Heading], cells: Sequence[str], matcher: ColumnMatcher) -> bool:
    """ColumnMatcher under one that is merged or repeated, and nothing under the label columns."""
    filled = [text for text in cells if text]
    labels = [item for item in headings if (match := matcher.match(item.title)) and match.column.is_label]
    if len(filled) < 2 or all(map(_unit, filled)) or any(_at(cells, item.index) for item in labels):
        return False
    titles = [item.title for item in headings]
    over = [_at(titles, index) for index, text in enumerate(cells) if text]
    numbers = [text for text in filled if looks_numeric(text)]
    counted = all(text.isdecimal() and int(text) <= len(numbers) for text in numbers) and len(numbers) != 1
    return counted and ("" in over or (len(set(over)) < len(over) and bool(labels)))


def _needs_row_above(titles: Sequence[str], upper: Sequence[str], matcher: ColumnMatcher) -> bool:
    """Titles that repeat, as 1, 2, 1, 2 do, are told apart by the row above; or it names the first column."""
    filled = [title for title in titles if title]
    if any(text.endswith(":") for text in upper):
        return False
    repeats = len(set(filled)) < len(filled) and any(upper[1:])
    return repeats or (not titles[0] and matcher.match(upper[0]) is not None)


def _unit(text: str) -> str | None:
    bare = re.sub(r"^[(\[](.*)[)\]]$", r"\1", text).strip()
    return bare if bare and not re.match(NO_VALUE, bare) and looks_like_unit(bare) else None


def _is_units_row(headings: Sequence[Heading], cells: Sequence[str], matcher: ColumnMatcher) -> bool:
    """No number, and either no name or a unit where a number belongs."""
    if any(map(looks_numeric, cells)):
        return False
    types = {item.index: match.column.type for item in headings if (match := matcher.match(item.title))}
    texts = [(types.get(index), text) for index, text in enumerate(cells) if text.strip("-–— ")]
    if any(kind in (Type.NUMBER, Type.VALUE) and is_known(_unit(text) or "") for kind, text in texts):
        return True
    if not texts:
        return True
    named = any(kind is Type.NAME for kind, _text in texts)
    return not named and any(_unit(text) or re.fullmatch(r"[(\[].*[)\]]", text) for _kind, text in texts)


def _is_numbering(cells: Sequence[str], following: Sequence[str]) -> bool:
    """The row "1 2 3 4" that printed forms have under their headers."""
    filled = [text for text in cells if text]
    counts = filled == [str(number) for number in range(1, len(filled) + 1)]
    return counts and len(filled) > 3 and not all(looks_numeric(text) for text in following if text)

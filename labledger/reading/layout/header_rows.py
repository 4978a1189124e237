"""Finding a table's header, with a second row of headers, a row of units or a row of column numbers."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest

from labledger.reading import limits
from labledger.reading.columns import Type
from labledger.reading.formats.grid import Grid, Line
from labledger.reading.layout import deep_headers
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.deep_headers import unit_in
from labledger.reading.layout.headings import Header, Heading, at
from labledger.reading.options import ReadOptions
from labledger.reading.values.numbers import looks_numeric
from labledger.units import is_known


def find_header(grid: Grid, matcher: ColumnMatcher, options: ReadOptions) -> Header | None:
    position = header_position(grid, matcher, options.header_row)
    if options.header_rows == 0:
        return (
            None
            if options.header_row and position is None
            else no_header(grid, _start(grid, options), matcher)
        )
    if position is not None:
        return read_header(grid, position, matcher, options.header_rows)
    value = matcher.value
    # A bare column of numbers, as pasted from a spreadsheet, can only be the values.
    if value and grid.head and all(len(cells) == 1 and looks_numeric(cells[0]) for _row, cells in grid.head):
        return Header(0, 0, (Heading(0, value.name),), (), ())
    header = no_header(grid, 0, matcher)
    numbers = [item for item in header.headings if matcher.is_value(item.told or "")]
    return header if numbers and all(looks_numeric(item.cells[0]) for item in numbers) else None


def _start(grid: Grid, options: ReadOptions) -> int:
    return next((place for place, (row, _cells) in enumerate(grid.head) if row == options.header_row), 0)


def header_position(grid: Grid, matcher: ColumnMatcher, given_row: int | None) -> int | None:
    """The place in the grid's head of the row that names the most columns."""
    if given_row is not None:
        return next((place for place, (row, _cells) in enumerate(grid.head) if row == given_row), None)
    rows = [cells for _row, cells in grid.head]
    widths = [len(cells) - cells.count("") for cells in rows]
    numeric = [any(map(looks_numeric, cells)) for cells in rows]
    merits = []
    for place, cells in enumerate(rows[: limits.HEADER_ROW]):
        known, above_numbers = matcher.count(cells), any(numeric[place + 1 : place + 5])
        if known < 2 and deep_headers.is_captioned(rows, place, matcher):
            continue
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


def read_header(grid: Grid, position: int, matcher: ColumnMatcher, depth: int | None = None) -> Header:
    """`position` is that of the row that names the columns. `depth` is how many rows the header has."""
    first, end, headings = _upper_rows(grid, position, matcher)
    for _row, cells in grid.head[end : end + deep_headers.rows_below(headings, grid.head[end:], matcher)]:
        headings = deep_headers.absorbed(headings, cells, matcher)
        end += 1
    below = [cells for _row, cells in grid.head[end : end + 3]]
    if below and _is_units_row(headings, below[0], matcher):
        cells = below.pop(0)
        headings = [replace(item, unit=unit_in(at(cells, item.index)) or item.unit) for item in headings]
        end += 1
    end += len(below) > 1 and _is_numbering(below[0], below[1])
    if depth and depth != end - first:
        first = max(first, position - depth + 1)
        end = min(first + depth, len(grid.head))
        headings = deep_headers.merged([cells for _row, cells in grid.head[first:end]], matcher)
    headings += [Heading(index, "") for index in range(len(headings), 0 if grid.delimited else grid.width)]
    sampled = _sampled(deep_headers.told_apart(headings), grid.head[end:], matcher)
    return Header(
        grid.head[position][0], grid.head[end - 1][0], sampled, grid.head[:first], grid.head[first:end]
    )


def no_header(grid: Grid, position: int, matcher: ColumnMatcher) -> Header:
    """For a table whose data begin at `position`."""
    data = grid.head[position:]
    headings = [Heading(index, "") for index in range(max(len(cells) for _row, cells in data))]
    return Header(0, data[0][0] - 1, _sampled(headings, data, matcher), grid.head[:position], ())


def _upper_rows(grid: Grid, position: int, matcher: ColumnMatcher) -> tuple[int, int, list[Heading]]:
    """Where the rows that give the titles begin and end in the head, and the headings."""
    row, titles = grid.head[position]
    if count := deep_headers.rows_above(grid.head, position, matcher):
        rows = [cells for _row, cells in grid.head[position - count : position + 1]]
        return position - count, position + 1, deep_headers.merged(rows, matcher)
    padding = 0 if grid.delimited else grid.width - len(titles)
    headings = [Heading(index, title) for index, title in enumerate(titles + [""] * padding)]
    for _row, lower in grid.head[position + 1 : position + 2]:
        if _is_second_header(headings, lower, matcher):
            return position, position + 2, _stacked(titles, lower)
    for above, upper in grid.head[max(0, position - 1) : position]:
        if above == row - 1 and _needs_row_above(titles, upper, matcher):
            return position - 1, position + 1, _stacked(upper, titles)
    return position, position + 1, headings


def _sampled(
    headings: Sequence[Heading], data: Sequence[Line], matcher: ColumnMatcher
) -> tuple[Heading, ...]:
    columns = list(zip_longest(*(cells for _row, cells in data), fillvalue=""))
    columns += [("",) * len(data)] * (len(headings) - len(columns))
    return tuple(replace(item, cells=columns[item.index], told=_told(item, matcher)) for item in headings)


def _told(heading: Heading, matcher: ColumnMatcher) -> str | None:
    """Leaving out the header over several columns leaves them all out."""
    for name in filter(None, heading.names):
        if (target := matcher.target(name)) is not None:
            return target
    return "-" if heading.group and matcher.target(heading.group) in ("", "-") else None


def _stacked(upper: Sequence[str], lower: Sequence[str]) -> list[Heading]:
    headings, group = [], ""
    for index in range(max(len(upper), len(lower))):
        top, title = at(upper, index), at(lower, index)
        group = (top or group) if title else ""
        headings.append(Heading(index, title or top, group))
    return headings


def _is_second_header(headings: Sequence[Heading], cells: Sequence[str], matcher: ColumnMatcher) -> bool:
    """Headers under one that is merged or repeated, and nothing under the label columns."""
    filled = [text for text in cells if text]
    labels = [item for item in headings if (match := matcher.match(item.title)) and match.column.is_label]
    if (
        len(filled) < 2
        or (cells[0] and deep_headers.is_caption(cells[0]))
        or all(map(unit_in, filled))
        or any(at(cells, item.index) for item in labels)
    ):
        return False
    titles = [item.title for item in headings]
    if deep_headers.are_details(titles, cells, matcher):
        return False
    over = [at(titles, index) for index, text in enumerate(cells) if text]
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


def _is_units_row(headings: Sequence[Heading], cells: Sequence[str], matcher: ColumnMatcher) -> bool:
    """No number, and either no name or a unit where a number belongs."""
    if any(map(looks_numeric, cells)):
        return False
    types = {item.index: match.column.type for item in headings if (match := matcher.match(item.title))}
    texts = [(types.get(index), text) for index, text in enumerate(cells) if text.strip("-–— ")]
    if any(kind in (Type.NUMBER, Type.VALUE) and is_known(unit_in(text) or "") for kind, text in texts):
        return True
    if not texts:
        return True
    named = any(kind is Type.NAME for kind, _text in texts)
    return not named and any(unit_in(text) or re.fullmatch(r"[(\[].*[)\]]", text) for _kind, text in texts)


def _is_numbering(cells: Sequence[str], following: Sequence[str]) -> bool:
    """The row "1 2 3 4" that printed forms have under their headers."""
    filled = [text for text in cells if text]
    counts = filled == [str(number) for number in range(1, len(filled) + 1)]
    return counts and len(filled) > 3 and not all(looks_numeric(text) for text in following if text)

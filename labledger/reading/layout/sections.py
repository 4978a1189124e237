"""A sheet whose headers change on the way down, as one table for each header."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import cache

import polars as pl

from labledger.errors import FileError
from labledger.reading.columns import ROW
from labledger.reading.formats.grid import HEAD_ROWS, Grid, Line, head_of
from labledger.reading.layout.header_rows import find_header
from labledger.reading.layout.headings import Header, at
from labledger.reading.layout.laying_out import lay_out
from labledger.reading.layout.missing import require_complete
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.title_block import statements
from labledger.reading.options import ReadOptions
from labledger.reading.values.numbers import looks_numeric

MOST_TABLES, MOST_ROWS = 200, 200_000
_LOOKED_BACK = 12

Whole = Callable[[tuple[int, ...]], pl.DataFrame]


def sections(layout: Layout, breaks: Sequence[int], options: ReadOptions, *, retitled: bool) -> list[Layout]:
    """`breaks` are rows of other headers. Nothing if a table's title leaves in doubt what the table is of.

    `retitled` says that some title on the way down changes what the first one states.
    """

    @cache
    def whole(merging: tuple[int, ...]) -> pl.DataFrame:
        return pl.concat(layout.grid.batches(merging))

    starts = _starts(layout, whole(()), breaks)
    ends = [*list(starts)[1:], whole(())[ROW][-1] + 1]
    tables: list[Layout] = []
    for (start, row), end in zip(starts.items(), ends, strict=True):
        grid = _part(layout.grid, whole, start, end)
        own = replace(options, header_row=None) if tables else options
        header = find_header(grid, layout.matcher, own) if tables else _resampled(layout.header, grid)
        if header and tables and row in dict(header.lines):
            header = _titled(header, layout, retitled=retitled)
        elif tables:
            header = None
        # A text file's cells beyond the width of its first rows are not kept apart.
        if header is None or (grid.delimited and len(header.headings) >= grid.width):
            return []
        try:
            table = lay_out(layout.asker.file, grid, header, layout.matcher, own)
            require_complete(table)
        except FileError:
            return []
        tables.append(table)
    return tables


def _starts(layout: Layout, frame: pl.DataFrame, breaks: Sequence[int]) -> dict[int, int]:
    """The first row of each table with its title, and a row of its header."""
    starts, previous = {0: layout.header.row}, 0
    values = [part.heading.index for part in layout.parts]
    for row in breaks:
        earlier = _lines(frame, max(row - _LOOKED_BACK, previous, layout.header.last_row) + 1, row)
        # Between two rows of one header there may be wavelengths, but no label.
        if not (previous and row - previous <= 3 and not any(cells[0] for _row, cells in earlier)):
            start = row
            while earlier and not any(looks_numeric(at(earlier[-1][1], index)) for index in values):
                start = earlier.pop()[0]
            starts[start] = row
        previous = row
    return starts


def _lines(frame: pl.DataFrame, start: int, end: int) -> list[Line]:
    lines = []
    for *cells, row in _between(frame, start, end).head(2 * HEAD_ROWS).iter_rows():
        while cells and not cells[-1]:
            cells.pop()
        lines.append((row, [text or "" for text in cells]))
    return head_of(lines)


def _between(frame: pl.DataFrame, start: int, end: int) -> pl.DataFrame:
    return frame.filter(pl.col(ROW).is_between(start, end, closed="left"))


def _part(grid: Grid, whole: Whole, start: int, end: int) -> Grid:
    def batches(merging: Collection[int]) -> Iterator[pl.DataFrame]:
        yield _between(whole(tuple(merging)), start, end)

    head = _lines(whole(()), start, end) if start else [line for line in grid.head if line[0] < end]
    return replace(grid, head=head, batches=batches)


def _resampled(header: Header, grid: Grid) -> Header:
    count = sum(row > header.last_row for row, _cells in grid.head)
    return replace(
        header, headings=tuple(replace(item, cells=item.cells[:count]) for item in header.headings)
    )


def _titled(header: Header, first: Layout, *, retitled: bool) -> Header | None:
    """With the lines of the first title that hold for it: those before the first that it gives again."""

    def names(lines: Sequence[Line]) -> list[str]:
        return [name for _row, cells in lines for name, _text in statements(cells, first.matcher)]

    own, earlier = names(header.above), first.header.above
    if header.above and not own and not first.has_analytes_across:
        return None
    if not own:
        return None if retitled else replace(header, above=[*earlier, *header.above])
    for place in range(len(earlier)):
        if names(earlier[place:]) == own and not first.given.keys() & own:
            return replace(header, above=[*earlier[:place], *header.above])
    return None

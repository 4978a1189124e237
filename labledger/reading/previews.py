"""A file's first cells as they stand, for someone who must say what its columns are."""

from dataclasses import dataclass

from labledger.reading.formats.grid import Grid
from labledger.reading.formats.opening import open_grids
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.header_rows import read_header
from labledger.reading.layout.sheet_layout import find_header
from labledger.reading.options import ReadOptions
from labledger.reading.source import Input, Source
from labledger.reading.vocabulary import KNOWN


@dataclass(frozen=True)
class Preview:
    """`headers` are as `ReadOptions.map` takes them; `rows` are the first ones under them."""

    sheet: str | None
    header_row: int
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]


def preview(
    source: Input, *, options: ReadOptions | None = None, name: str | None = None, rows: int = 20
) -> list[Preview]:
    """One preview for each sheet that holds anything, however little of it is understood."""
    options = options or ReadOptions()
    matcher = ColumnMatcher(KNOWN.values(), options.map.items())
    grids, _report = open_grids(Source.of(source, name), options, matcher.count)
    return [_preview(grid, matcher, options, rows) for grid in grids if grid.head]


def _preview(grid: Grid, matcher: ColumnMatcher, options: ReadOptions, rows: int) -> Preview:
    header = find_header(grid, matcher, options) or read_header(grid, 0, matcher)
    shown = [heading.shown for heading in header.headings]
    unique = tuple(text if shown.count(text) == 1 else f"#{place}" for place, text in enumerate(shown, 1))
    cells = zip(*(heading.cells[:rows] for heading in header.headings), strict=True)
    return Preview(grid.sheet, header.row, unique, tuple(cells))

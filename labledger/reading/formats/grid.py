"""A sheet or a text file as rows of text cells, before anything is known about its layout."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import islice

import polars as pl

from labledger.reading import limits
from labledger.reading.columns import ROW
from labledger.reading.formats.cell_formulas import Summaries
from labledger.reading.values.marks import EPOCH_1900, STORED_NUMBER

BATCH_CELLS = 500_000
HEAD_ROWS = limits.HEADER_ROW + 50

# A row's number as the user sees it, and its cells.
Line = tuple[int, list[str]]


@dataclass(frozen=True)
class Merge:
    """Cells merged down one column (counted from 0), from one row's number to another's."""

    column: int
    first_row: int
    last_row: int


@dataclass(frozen=True)
class Concealed:
    """What a sheet's keeper may have meant to leave out: hidden rows, and struck cells by row and column."""

    hidden: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)


@dataclass(frozen=True)
class Grid:
    """`batches` takes the columns in which a merged cell fills its rows; see `cell` for the frames.

    `summaries` are the rows and columns of the cells whose formula is made of their own column, each with
    its `source_row`.
    """

    head: Sequence[Line]
    width: int
    batches: Callable[[Collection[int]], Iterator[pl.DataFrame]]
    sheet: str | None = None
    hidden: bool = False
    delimited: bool = False
    epoch: date = EPOCH_1900
    summaries: Summaries = field(default_factory=dict)
    concealed: Concealed = field(default_factory=Concealed)


def cell(index: int) -> str:
    """The name of a raw frame's column."""
    return f"cell {index}"


def head_of(lines: Iterable[Line]) -> list[Line]:
    filled = (line for line in lines if any(map(str.strip, line[1])))
    return [
        (row, [text.removeprefix(STORED_NUMBER).strip() for text in cells])
        for row, cells in islice(filled, HEAD_ROWS)
    ]


def frames(lines: Iterable[Line], width: int) -> Iterator[pl.DataFrame]:
    """Lines as frames of `width` cells. Whatever lies further right is joined into the last cell."""
    remaining = iter(lines)
    while batch := list(islice(remaining, max(1, BATCH_CELLS // width))):
        columns = zip(*(_fitted(cells, width) for _row, cells in batch), strict=True)
        series = [pl.Series(cell(index), texts, pl.String) for index, texts in enumerate(columns)]
        yield pl.DataFrame([*series, pl.Series(ROW, [row for row, _cells in batch], pl.Int64)])


def first_rows(batches: Iterator[pl.DataFrame], count: int) -> list[pl.DataFrame]:
    """Takes whole batches until they have that many rows."""
    first = []
    while count > 0 and (batch := next(batches, None)) is not None:
        first.append(batch)
        count -= batch.height
    return first


def sheet_grid(
    name: str | None,
    lines: Callable[[], Iterator[Line]],
    width: int,
    merges: Sequence[Merge],
    *,
    hidden: bool,
    concealed: Concealed,
    epoch: date = EPOCH_1900,
    summaries: Summaries | None = None,
) -> Grid:
    def batches(merging: Collection[int]) -> Iterator[pl.DataFrame]:
        wanted = [merge for merge in merges if merge.column in merging]
        return frames(_unmerged(lines(), wanted), max(width, 1))

    return Grid(
        head_of(lines()),
        width,
        batches,
        name,
        hidden,
        epoch=epoch,
        summaries=summaries or {},
        concealed=concealed,
    )


def _fitted(cells: list[str], width: int) -> list[str]:
    if len(cells) <= width:
        return cells + [""] * (width - len(cells))
    return [*cells[: width - 1], " ".join(cells[width - 1 :])]


def _unmerged(lines: Iterable[Line], merges: Sequence[Merge]) -> Iterator[Line]:
    starting: dict[int, list[Merge]] = {}
    for merge in merges:
        starting.setdefault(merge.first_row, []).append(merge)
    spanning: dict[int, tuple[int, str]] = {}
    for row, cells in lines:
        if not any(cells):
            continue
        for column, (last_row, text) in spanning.items():
            if row <= last_row:
                cells += [""] * (column + 1 - len(cells))
                cells[column] = text
        for merge in starting.get(row, ()):
            if merge.column < len(cells):
                spanning[merge.column] = (merge.last_row, cells[merge.column])
        yield row, cells

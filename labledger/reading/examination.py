"""A file's first cells as they stand, and as the reader sees them, even while questions are open."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass

from labledger.errors import FileError, InputError, Problem
from labledger.reading.columns import Column
from labledger.reading.formats.grid import Grid
from labledger.reading.formats.opening import open_grids
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.companions import WHOLES
from labledger.reading.layout.header_rows import find_header, read_header
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import ReadOptions
from labledger.reading.questions import Question, questions_in
from labledger.reading.reader import Reading, inquire
from labledger.reading.report import ColumnRole, Report, Role, RowRole, TableRoles
from labledger.reading.source import Input, Source
from labledger.reading.vocabulary import KNOWN

_ANY_COLUMN = tuple(KNOWN.values())


@dataclass(frozen=True)
class Examination:
    """`problems` are the faults that no answer settles. `report` is None while anything is open.

    `unitless` says that the file holds results, and none of them has a unit.
    """

    kind: str | None
    questions: tuple[Question, ...]
    problems: tuple[Problem, ...]
    tables: tuple[TableRoles, ...]
    report: Report | None
    unitless: bool = False


def examine(
    source: Input,
    columns: Sequence[Column] | None = None,
    *,
    options: ReadOptions | None = None,
    name: str | None = None,
    rows: int = 20,
) -> Examination:
    """Reads the whole file. A table shows its first `rows` rows, and early ones that are asked about."""
    file = Source.of(source, name)
    reading, found = inquire(file, columns, options or ReadOptions(), thorough=True)
    questions = questions_in(FileError(found))
    problems = tuple(problem for problem in found if not isinstance(problem, Question))
    if reading is None:
        return Examination(None, tuple(questions), problems, _unread(file, options, rows), None)
    tables = tuple(_roles(layout, read, questions, rows) for layout, read in reading.first_rows())
    report = None if found else reading.report
    return Examination(reading.kind, tuple(questions), problems, tables, report, _is_unitless(reading))


def _is_unitless(reading: Reading) -> bool:
    if reading.kind != "results":
        return False
    good = False
    with suppress(FileError):
        for batch in reading.batches():
            if batch["unit"].count():
                return False
            good = True
    return good


def _roles(layout: Layout, read: Collection[int], questions: Sequence[Question], count: int) -> TableRoles:
    header = layout.header
    cells = [cell for question in questions if question.sheet == layout.grid.sheet for cell in question.cells]
    asked_rows = {cell.row for cell in cells if cell.column is None}
    asked_columns = {cell.column for cell in cells if cell.row == header.row}
    results = {part.heading.index for part in layout.parts}
    roles: dict[int, tuple[Role, str | None]] = {
        heading.index: (Role.RESULT if heading.index in results else Role.LABEL, name)
        for heading, name in layout.used
    }
    roles |= {
        item.index: (Role.PART, "value") for qualifier in layout.qualifiers for item in qualifier.headings
    }
    roles |= {item.index: (Role.PART, WHOLES[role]) for role, item in layout.companions.items()}
    roles = {item.heading.index: (Role.LABEL, None) for item in layout.directions} | roles
    roles |= {index: (Role.ASKED, None) for index in asked_columns if index is not None}
    columns = [
        ColumnRole(item.index, item.shown, *roles.get(item.index, (Role.UNUSED, None)))
        for item in header.headings
    ]
    known = dict.fromkeys(read, Role.DATA) | dict.fromkeys(asked_rows, Role.ASKED)
    known |= {row: Role.TITLE for row, _cells in header.above}
    known |= {row: Role.HEADER for row, _cells in header.lines}
    wanted = {cell.row for cell in cells}
    rows = [
        RowRole(row, known.get(row, Role.UNUSED), tuple(texts))
        for place, (row, texts) in enumerate(layout.grid.head)
        if place < count + len(header.above) + len(header.lines) or row in wanted
    ]
    return TableRoles(layout.grid.sheet, tuple(columns), tuple(rows))


def _unread(file: Source, options: ReadOptions | None, count: int) -> tuple[TableRoles, ...]:
    """The cells of a file whose layout is not understood."""
    tables = []
    with suppress(InputError):
        grids, _report = open_grids(file, options or ReadOptions(), ColumnMatcher(_ANY_COLUMN).count)
        for grid in (grid for grid in grids if grid.head):
            rows = [RowRole(row, Role.UNUSED, tuple(cells)) for row, cells in grid.head[:count]]
            width = max(len(row.cells) for row in rows)
            columns = [ColumnRole(index, f"#{index + 1}", Role.UNUSED) for index in range(width)]
            tables.append(TableRoles(grid.sheet, tuple(columns), tuple(rows)))
    return tuple(tables)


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

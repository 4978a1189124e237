"""Which sheets of a file are read, and as what kind."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from labledger.errors import FileError, InputError, Problem
from labledger.names import name_key
from labledger.reading.columns import Column
from labledger.reading.formats.delimited import Recogniser
from labledger.reading.formats.grid import Grid
from labledger.reading.kinds import KINDS, TIME
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.layout.companions import DAY, WHOLES
from labledger.reading.layout.coverage import COVERAGE_FACTOR
from labledger.reading.layout.directions import labels_in
from labledger.reading.layout.header_rows import find_header
from labledger.reading.layout.headings import Header
from labledger.reading.layout.laying_out import lay_out, stated_above
from labledger.reading.layout.missing import require_complete
from labledger.reading.layout.qualifiers import QUALIFIER
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.options import BLANK, ReadOptions
from labledger.reading.questions import Answer, Cell, ask
from labledger.reading.report import Report
from labledger.reading.source import Source
from labledger.reading.values.numbers import looks_numeric
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _

# The columns that a file may have, by kind; a calculator's are under None.
Wanted = dict[str | None, ColumnMatcher]


@dataclass(frozen=True)
class _Table:
    """A sheet's header, as one kind of file, and the columns of that kind that are given somehow.

    `understood` are the headers, captions and options that give them.
    """

    grid: Grid
    kind: str | None
    matcher: ColumnMatcher
    header: Header
    named: frozenset[str]
    understood: frozenset[str]

    @property
    def merit(self) -> tuple[int, int]:
        columns = self.matcher.columns.values()
        return len(self.named - {"note"}), -sum(
            column.required and column.name not in self.named for column in columns
        )


def wanted_columns(columns: Sequence[Column] | None, options: ReadOptions) -> Wanted:
    mapping = options.map.items()
    for option, text in pairwise(options.arguments()):
        if text == BLANK or text.endswith(f"={BLANK}") or text.startswith(f"{BLANK}="):
            raise InputError(
                _("{option} {text}: put your answer in place of the dots.", option=option, text=text)
            )
    if columns is not None:
        return {None: ColumnMatcher(columns, mapping)}
    if options.kind is not None and options.kind not in KINDS:
        raise InputError(_("{option} cannot be “{text}”.", option="--kind", text=options.kind))
    # What the reader joins to other columns, so that it is never stored by itself.
    joined = {"results": [TIME, COVERAGE_FACTOR], "references": [COVERAGE_FACTOR]}
    return {
        name: ColumnMatcher([*kind.columns, *joined.get(name, ())], mapping, options.analytes)
        for name, kind in KINDS.items()
    }


def recogniser(wanted: Wanted, options: ReadOptions) -> Recogniser:
    """Counts the headers of any column, wanted or not: all of them show where the cells divide."""
    columns = [column for matcher in wanted.values() for column in matcher.columns.values()]
    return ColumnMatcher([*columns, *KNOWN.values()], options.map.items()).count


def choose_layouts(
    source: Source, grids: Sequence[Grid], wanted: Wanted, options: ReadOptions, report: Report
) -> tuple[str | None, list[Layout]]:
    tables = _tables(source, _named_grids(source, grids, options, report), wanted, options, report)
    best = max(tables, key=lambda table: table.merit)
    _check_options(best.matcher, options)
    layouts: dict[str | None, list[Layout]] = {}
    problems: list[Problem] = []
    for table in tables:
        try:
            layout = _complete_layout(source, table, options)
            layouts.setdefault(table.kind, []).append(layout)
        except FileError as error:
            # A sheet that comes close to the best one is data with a fault, not a page of notes.
            close = len(table.named) >= max(2, len(best.named) - 1)
            if table is best or close or options.sheet:
                problems += error.problems
            else:
                _note_skipped(table.grid, report)
    if problems:
        raise FileError(problems)
    kind, chosen = next(iter(layouts.items()))
    if len(layouts) > 1 or (kind is None and len(chosen) > 1 and not options.sheet):
        names = ", ".join(str(layout.grid.sheet) for found in layouts.values() for layout in found)
        raise source.refusal(_("These sheets hold separate tables: {sheets}. Give --sheet.", sheets=names))
    return kind, chosen


def _named_grids(source: Source, grids: Sequence[Grid], options: ReadOptions, report: Report) -> list[Grid]:
    if not options.sheet or all(grid.sheet is None for grid in grids):
        for grid in grids:
            if grid.hidden and grid.head:
                report.note(_("The hidden sheet “{sheet}” was skipped; --sheet reads it.", sheet=grid.sheet))
        return [grid for grid in grids if grid.head and not grid.hidden]
    by_name = {str(number): grid for number, grid in enumerate(grids, 1)}
    by_name |= {name_key(grid.sheet or ""): grid for grid in grids}
    by_name |= {grid.sheet or "": grid for grid in grids}
    chosen = {}
    for name in options.sheet:
        found = by_name.get(name) or by_name.get(name_key(name))
        if found is None:
            names = ", ".join(str(grid.sheet) for grid in grids)
            raise source.refusal(_("There is no sheet “{sheet}”, only: {sheets}.", sheet=name, sheets=names))
        chosen[found.sheet] = found
    return [grid for grid in chosen.values() if grid.head]


def _tables(
    source: Source, grids: Sequence[Grid], wanted: Wanted, options: ReadOptions, report: Report
) -> list[_Table]:
    if not grids:
        raise source.refusal(_("The file is empty."))
    tables = []
    for grid in grids:
        candidates = {kind: _table(grid, kind, matcher, options) for kind, matcher in wanted.items()}
        likely = [table for table in candidates.values() if table and _is_marked(table)]
        if (results := candidates.get("results")) is not None:
            # A file that lacks columns holds results, unless one in its header says otherwise.
            likely = [
                item
                for item in likely
                if item is results
                or not item.merit[1]
                or (item.header.row == results.header.row and item.understood - results.understood)
            ]
        table = max(likely, key=lambda table: table.merit, default=None)
        if options.kind in candidates and options.kind:
            asked = candidates[options.kind]
            other_kind = table and asked and table.merit[1] == 0 and table.merit > asked.merit
            table = None if other_kind and len(grids) > 1 and not options.sheet else asked
        if table:
            tables.append(table)
        else:
            _note_skipped(grid, report)
    if not tables:
        raise _without_header(source, grids[0], options)
    return tables


def _without_header(source: Source, grid: Grid, options: ReadOptions) -> FileError:
    row, cells = grid.head[0]
    if options.header_row:
        return source.refusal(_("--header-row: row {row} is empty, or too far down.", row=options.header_row))
    text = _("No row names the columns; this one has: {cells}.", cells=", ".join(filter(None, cells))[:300])
    none = Answer(_("no header"), ReadOptions(header_rows=0))
    this = Answer(_("this row is the header"), ReadOptions(header_row=row))
    data = any(map(looks_numeric, cells))
    place = Problem(source.name, text, row, sheet=grid.sheet)
    return FileError([ask(place, [none, this] if data else [this, none], [Cell(row)], propose=data)])


def _table(grid: Grid, kind: str | None, matcher: ColumnMatcher, options: ReadOptions) -> _Table | None:
    header = find_header(grid, matcher, options)
    if header is None:
        return None
    titles = [*(heading.title for heading in header.headings), *options.set, options.across or ""]
    titles += [heading.told or "" for heading in header.headings]
    named = {match.column.name for match in map(matcher.match, titles) if match}
    stated = set(stated_above(header, matcher))
    understood = stated | set(filter(matcher.match, titles))
    return _Table(grid, kind, matcher, header, frozenset(named | stated), frozenset(understood))


def _is_marked(table: _Table) -> bool:
    marks = KINDS[table.kind].marks if table.kind else ()
    titles = {heading.title.casefold() for heading in table.header.headings}
    return not marks or bool(titles.union(table.named).intersection(marks))


def _complete_layout(source: Source, table: _Table, options: ReadOptions) -> Layout:
    layout = lay_out(source.name, table.grid, table.header, table.matcher, options)
    require_complete(layout, None if options.kind else table.kind)
    return layout


def _check_options(matcher: ColumnMatcher, options: ReadOptions) -> None:
    plain = ColumnMatcher(matcher.columns.values())
    named = {
        "--set": list(options.set),
        "--map": [
            target
            for target in options.map.values()
            if target.partition(":")[0] not in ("", "-", QUALIFIER, DAY, *WHOLES)
            and not labels_in(target, plain)
        ],
        "--means": [
            part.partition(":")[0].strip()
            for meaning in options.means.values()
            for part in meaning.split(";")
            if re.match(r"\s*[a-z_]+:", part)
        ],
        "--fill-down": list(options.fill_down or ()),
        "--across": [options.across] if options.across else [],
    }
    for option, names in named.items():
        for name in names:
            if not plain.match(name) and name not in KNOWN:
                raise InputError(
                    _(
                        "{option}: there is no column “{name}”, only: {columns}.",
                        option=option,
                        name=name,
                        columns=", ".join(matcher.columns),
                    )
                )


def _note_skipped(grid: Grid, report: Report) -> None:
    report.note(_("The sheet “{sheet}” was skipped: it does not have the columns needed.", sheet=grid.sheet))

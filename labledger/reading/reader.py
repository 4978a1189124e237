"""Reading a file: from its bytes to checked, typed rows.

The file is gone through twice. The first pass finds its rows and what holds for all of them, such as the
decimal mark; the second converts and checks. A file of moderate size stays in memory between the two.
"""

from collections.abc import Iterator, Sequence

import polars as pl

from labledger.errors import FileError, InputError, Problem
from labledger.names import name_key
from labledger.reading.checking import Batch, frame_schema
from labledger.reading.columns import ROW, Column
from labledger.reading.conventions import Evidence
from labledger.reading.formats.opening import open_grids
from labledger.reading.kinds import KINDS
from labledger.reading.layout.column_matching import Closeness
from labledger.reading.layout.long_form import long_batches
from labledger.reading.layout.sheet_choice import choose_layouts, recogniser, wanted_columns
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.wide import replicates_among
from labledger.reading.options import ReadOptions
from labledger.reading.problems import Problems
from labledger.reading.questions import Question, questions_in
from labledger.reading.report import Report
from labledger.reading.rows import Row
from labledger.reading.source import Input, Source
from labledger.translations import _

KEPT_CELLS = 16_000_000
_ROUNDS = 8


class Reading:
    """A file whose layout is understood. Its `report` is complete; its rows are checked as they are taken."""

    def __init__(self, source: Source, columns: Sequence[Column] | None, options: ReadOptions) -> None:
        wanted = wanted_columns(columns, options)
        grids, self.report = open_grids(source, options, recogniser(wanted, options))
        self.name, self._options = source.name, options
        self.kind, self._layouts = choose_layouts(source, grids, wanted, options, self.report)
        self.columns = KINDS[self.kind].columns if self.kind else tuple(wanted[None].columns.values())
        _describe(self._layouts, options, self.report)
        self._problems = Problems(self.name)
        evidence = Evidence(self.name, options, self.report)
        self._read: dict[int, set[int]] = {}
        self._kept = self._survey(evidence)
        self._conventions = evidence.conventions()
        if not self.report.rows:
            self._problems.raise_any()
            self.report.note(_("There are no rows under the header."))

    def batches(self) -> Iterator[pl.DataFrame]:
        """The good rows, in the file's order. All bad rows are raised as one `FileError` at the end."""
        problems = self._problems.copy()
        for layout, cells in self._cells(Problems(self.name)) if self._kept is None else self._kept:
            frame = Batch(cells, layout, self._conventions, problems).checked(self.columns, self.kind)
            if frame.height:
                yield frame
        problems.raise_any()

    def frame(self) -> pl.DataFrame:
        return pl.concat([pl.DataFrame(schema=frame_schema(self.columns)), *self.batches()])

    def rows(self) -> list[Row]:
        return [Row(self.name, cells) for cells in self.frame().iter_rows(named=True)]

    def first_rows(self) -> list[tuple[Layout, set[int]]]:
        """Each table, with the numbers of the rows in its head that are read."""
        return [(layout, self._read.get(id(layout), set())) for layout in self._layouts]

    def _cells(self, problems: Problems) -> Iterator[tuple[Layout, pl.DataFrame]]:
        for layout in self._layouts:
            for cells in long_batches(layout, self._options, problems, self.report):
                yield layout, cells

    def _survey(self, evidence: Evidence) -> list[tuple[Layout, pl.DataFrame]] | None:
        kept, size = [], 0
        for layout, cells in self._cells(self._problems):
            evidence.take(cells, layout)
            if cells[ROW][0] <= (last := layout.grid.head[-1][0]):
                first = cells[ROW].head(cells[ROW].search_sorted(last, "right"))
                self._read.setdefault(id(layout), set()).update(first)
            self.report.rows += cells.height
            size += cells.height * cells.width
            kept.append((layout, cells))
            if size > KEPT_CELLS:
                kept.clear()
        return kept if size <= KEPT_CELLS else None


def read_file(
    source: Input,
    columns: Sequence[Column] | None = None,
    *,
    options: ReadOptions | None = None,
    name: str | None = None,
) -> Reading:
    """Open a path, an upload's bytes or pasted text. Without `columns`, it is one of the file kinds."""
    reading, problems = inquire(Source.of(source, name), columns, options or ReadOptions())
    if reading is None or problems:
        raise FileError(problems)
    return reading


def inquire(
    source: Source, columns: Sequence[Column] | None, options: ReadOptions, *, thorough: bool = False
) -> tuple[Reading | None, list[Problem]]:
    """Reads on under a trial answer to each question, so that those behind it are asked at the same time.

    The reading is fit to use only if there is no problem. Unless `thorough`, rows are not checked in a file
    that raises no question.
    """
    reading = None
    asked: dict[Problem, None] = {}
    for _round in range(_ROUNDS):
        try:
            reading = Reading(source, columns, options)
            if asked or thorough:
                for _batch in reading.batches():
                    pass
            break
        except FileError as error:
            if not (asked or thorough or questions_in(error)):
                raise
            new = [question for question in questions_in(error) if question not in asked]
            if not new:
                return reading, list(dict.fromkeys([*asked, *error.problems]))
            asked |= dict.fromkeys(item for item in error.problems if isinstance(item, Question))
            for question in new:
                options = options.overridden_by(_trial_answer(question))
        except InputError:
            if not asked:
                raise
            break
    return reading, list(asked)


def _trial_answer(question: Question) -> ReadOptions:
    answer = question.proposed or question.answers[0]
    # A day will do for a name too.
    return answer.filled("2000-01-01").options


def _describe(layouts: Sequence[Layout], options: ReadOptions, report: Report) -> None:
    for layout in layouts:
        report.mapping |= {heading.shown: name for heading, name in layout.used}
        report.supplied |= {**layout.stated, **layout.given}
        report.present |= layout.present
        report.unused += [item.shown for item in layout.unused if item.shown not in report.unused]
        for note in _layout_notes(layout):
            report.note(f"{layout.grid.sheet}: {note}" if len(layouts) > 1 else note)
    if len(layouts) > 1:
        report.note(
            _("Sheets read: {sheets}.", sheets=", ".join(str(layout.grid.sheet) for layout in layouts))
        )
    if report.unused:
        report.note(_("Columns not used: {headers}.", headers=", ".join(report.unused)))
    headings = [heading for layout in layouts for heading in layout.header.headings]
    titles = {name_key(text) for item in headings for text in (item.title, item.shown, f"#{item.index + 1}")}
    for header in (header for header in options.map if name_key(header) not in titles):
        report.note(_("--map: the file has no header “{header}”.", header=header))


def _layout_notes(layout: Layout) -> Iterator[str]:
    if layout.header.above:
        yield _("The table begins in row {row}.", row=layout.header.row)
    if further := [str(row) for row, _cells in layout.header.lines[1:]]:
        yield _("Rows read as part of the header: {rows}.", rows=", ".join(further))
    if layout.stated:
        pairs = "; ".join(f"{name} = {text}" for name, text in layout.stated.items())
        yield _("Taken from above the header: {pairs}.", pairs=pairs)
    for name in (name for name in layout.given if name in layout.fields):
        yield _("The file has its own column {column}: --set fills only its empty cells.", column=name)
    synonyms = [
        f"{heading.shown} → {name}"
        for heading, name in layout.used
        if (match := layout.matcher.match(heading.title)) and match.closeness >= Closeness.SYNONYM
    ]
    if synonyms:
        yield _("Headers understood as: {pairs}.", pairs="; ".join(dict.fromkeys(synonyms)))
    for qualifier in layout.qualifiers:
        yield _(
            "Read as part of “{header}”: {headers}.",
            header=qualifier.value.shown,
            headers=", ".join(heading.shown for heading in qualifier.headings),
        )
    if len(layout.parts) == 1 and (replicates := replicates_among(layout.unused, layout.matcher)):
        yield _(
            "The results were read from “{header}”. For the replicates {headers}, give --map '{header}=-'.",
            header=layout.parts[0].heading.title,
            headers=", ".join(item.shown for item in replicates),
        )
    if across := [part for part in layout.parts if part.labels]:
        yield _(
            "Results were read from the columns {headers}, whose headers give: {columns}.",
            headers=", ".join(part.heading.shown for part in across),
            columns=", ".join(dict.fromkeys(name for part in across for name in part.labels)),
        )

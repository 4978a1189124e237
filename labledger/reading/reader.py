"""Reading a file: from its bytes to checked, typed rows.

The file is gone through twice. The first pass finds its rows and what holds for all of them, such as the
decimal mark; the second converts and checks. A file of moderate size stays in memory between the two.
"""

from collections.abc import Iterator, Sequence
from copy import deepcopy

import polars as pl

from labledger.errors import FileError, InputError, Problem
from labledger.reading.checking import Batch, frame_schema
from labledger.reading.columns import Column
from labledger.reading.conventions import Evidence
from labledger.reading.formats.opening import open_grids
from labledger.reading.kinds import KINDS
from labledger.reading.layout.account import describe, matches_nothing, unmatched
from labledger.reading.layout.long_form import LongForm
from labledger.reading.layout.sheet_choice import choose_layouts, recogniser, wanted_columns
from labledger.reading.layout.sheet_layout import Layout
from labledger.reading.layout.survey import Survey
from labledger.reading.options import ReadOptions
from labledger.reading.problems import Problems
from labledger.reading.questions import Question, questions_in
from labledger.reading.rows import Row
from labledger.reading.source import Input, Source
from labledger.reading.values.cell_types import Conventions
from labledger.translations import _

KEPT_CELLS = 16_000_000
_ROUNDS = 12
# Stands for what only the user knows. A day will do for a name too.
_TRIAL_TEXT = "1901-01-01"


class Reading:
    """A file whose layout is understood. Its `report` is complete; its rows are checked as they are taken."""

    def __init__(self, source: Source, columns: Sequence[Column] | None, options: ReadOptions) -> None:
        wanted = wanted_columns(columns, options)
        grids, report = open_grids(source, options, recogniser(wanted, options))
        self.name, self._options = source.name, options
        self.kind, self._layouts = choose_layouts(source, grids, wanted, options, report)
        self.columns = KINDS[self.kind].columns if self.kind else tuple(wanted[None].columns.values())
        while True:
            self.report = deepcopy(report)
            evidence = Evidence(self.name, options, self.report)
            survey = Survey(self._layouts, options, self.report, KEPT_CELLS, evidence.take)
            if len(divided := survey.divided()) == len(self._layouts):
                break
            self._layouts = divided
        self._problems, self._kept = survey.problems, survey.kept
        self._first_rows = survey.first_rows
        describe(survey.passes, self.report)
        self.report.unmatched = unmatched(survey.passes, options)
        self._conventions = self._settled(evidence)
        if not self.report.rows:
            self._problems.raise_any()
            self.report.note(_("There are no rows under the header."))

    def batches(self) -> Iterator[pl.DataFrame]:
        """The good rows, in the file's order. All bad rows are raised as one `FileError` at the end."""
        problems = self._problems.copy()
        for layout, cells in self._cells() if self._kept is None else self._kept:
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
        return list(zip(self._layouts, self._first_rows, strict=True))

    def _cells(self) -> Iterator[tuple[Layout, pl.DataFrame]]:
        for layout in self._layouts:
            for cells in LongForm(layout, self._options, Problems(self.name)).batches():
                yield layout, cells

    def _settled(self, evidence: Evidence) -> Conventions:
        """Raises whatever must be answered or mended before any row can be trusted."""
        typed = [named for named in self.report.unmatched if named[1] not in self._options.remembered]
        found = [*self._problems.questions, *(matches_nothing(self.name, *named) for named in typed)]
        try:
            conventions = evidence.conventions()
        except FileError as error:
            raise FileError([*found, *error.problems]) from None
        if found:
            raise FileError(found)
        return conventions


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
    reading, guessed = None, False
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
                # What follows from a guess or from the trial text is no fault of the file.
                faults = [item for item in error.problems if not guessed and _TRIAL_TEXT not in item.cause]
                return reading, list(dict.fromkeys([*asked, *faults]))
            asked |= dict.fromkeys(item for item in error.problems if isinstance(item, Question))
            for question in new:
                answer = question.proposed or question.answers[0]
                guessed |= not (question.proposed or answer.needs_text or answer.is_local)
                options = options.overridden_by(answer.filled(_TRIAL_TEXT).options.lenient())
        except InputError:
            if not asked:
                raise
            break
    return reading, list(asked)

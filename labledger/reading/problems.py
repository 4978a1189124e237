"""Gathering every bad row of a file, in bounded memory."""

from collections.abc import Callable, Mapping
from typing import Any

import polars as pl

from labledger.errors import FileError, Problem
from labledger.reading import limits
from labledger.reading.columns import ROW
from labledger.reading.questions import Question


class Problems:
    """The first problems in the file's order, and a count of the rest."""

    def __init__(self, file: str) -> None:
        self.file = file
        self._listed: dict[Problem, None] = {}
        self._more = 0
        self.questions: dict[Question, None] = {}

    def ask(self, *questions: Question) -> None:
        """One that many batches raise is kept once."""
        for question in questions:
            key = question.sheet, question.column, question.cause
            known = any(key == (old.sheet, old.column, old.cause) for old in self.questions)
            if not known and len(self.questions) < limits.LISTED_PROBLEMS:
                self.questions[question] = None

    def add(self, cause: str, row: int | None, column: str | None, sheet: str | None) -> None:
        self._list(Problem(self.file, cause, row, column, sheet))

    def _list(self, problem: Problem) -> None:
        self._listed[problem] = None
        if len(self._listed) > 2 * limits.LISTED_PROBLEMS:
            self._trim()

    def add_rows(
        self,
        rows: pl.DataFrame,
        sheet: str | None,
        describe: Callable[[Mapping[str, Any]], tuple[str | None, str]],
        settle: Callable[[Mapping[str, Any], Problem], Problem] | None = None,
    ) -> None:
        """`describe` gives a row's column and cause. `settle` makes a question of its problem, if it can."""
        self._more += max(0, rows.height - limits.LISTED_PROBLEMS)
        for row in rows.head(limits.LISTED_PROBLEMS).iter_rows(named=True):
            column, cause = describe(row)
            problem = Problem(self.file, cause, row[ROW], column, sheet)
            self._list(settle(row, problem) if settle else problem)

    def copy(self) -> "Problems":
        twin = Problems(self.file)
        twin._listed, twin._more = dict(self._listed), self._more
        return twin

    def raise_any(self) -> None:
        if self._listed:
            self._trim()
            raise FileError(list(self._listed), self._more)

    def _trim(self) -> None:
        sheets = list(dict.fromkeys(problem.sheet for problem in self._listed))
        ordered = sorted(self._listed, key=lambda problem: (sheets.index(problem.sheet), problem.row or 0))
        self._more += max(0, len(ordered) - limits.LISTED_PROBLEMS)
        self._listed = dict.fromkeys(ordered[: limits.LISTED_PROBLEMS])


class Tally:
    """Rows that were passed over for one reason: how many, and the first few."""

    _SHOWN = 8

    def __init__(self) -> None:
        self.count = 0
        self._first: list[str] = []

    def add(self, row: int, text: str = "") -> None:
        self.count += 1
        if len(self._first) < self._SHOWN:
            self._first.append(f"{row} ({text[:40]})" if text else str(row))

    def add_all(self, rows: pl.Series) -> None:
        for row in rows.head(self._SHOWN):
            self.add(row)
        self.count += max(0, len(rows) - self._SHOWN)

    def __str__(self) -> str:
        return ", ".join(dict.fromkeys(self._first)) + (
            f", … ({self.count})" if self.count > self._SHOWN else ""
        )

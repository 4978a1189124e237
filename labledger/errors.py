"""The failures that a user is told about. Each carries a finished, translated message."""

import errno
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

from labledger.translations import N_, _

_SYSTEM_CAUSES = {
    errno.ENOSPC: N_("The disk is full."),
    errno.EDQUOT: N_("The disk quota is used up."),
    errno.EFBIG: N_("The file is larger than this disk allows."),
    errno.EROFS: N_("The disk is read-only."),
    errno.EIO: N_("The disk failed to read or write."),
    **dict.fromkeys(
        (errno.EACCES, errno.EPERM), N_("Access is denied, or another program has the file open.")
    ),
}
_LEAST_ROOM_BYTES = 2**20


class LabledgerError(Exception):
    """The work failed, or a verification did."""


class InputError(LabledgerError, ValueError):
    """The input is wrong, and the user can correct it."""


class AccessError(LabledgerError):
    """The actor may not do this."""


@dataclass(frozen=True)
class Problem:
    """One fault in a file. `row` is the number that the user's editor or spreadsheet shows."""

    file: str
    cause: str
    row: int | None = None
    column: str | None = None
    sheet: str | None = None

    def __str__(self) -> str:
        place = [self.file]
        if self.sheet is not None:
            place.append(_("sheet {sheet}", sheet=self.sheet))
        if self.row is not None:
            place.append(_("row {row}", row=self.row))
        if self.column is not None:
            place.append(_("column {column}", column=self.column))
        return f"{', '.join(place)}: {self.cause}"


@dataclass(frozen=True)
class Repeated:
    """Problems of one sheet that have one cause."""

    problems: tuple[Problem, ...]

    @property
    def rows(self) -> str:
        """Such as `2–31, 40`."""
        rows = sorted({problem.row for problem in self.problems if problem.row is not None})
        runs = ([row for _place, row in run] for _gap, run in groupby(enumerate(rows), lambda p: p[1] - p[0]))
        return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)

    @property
    def columns(self) -> str:
        return ", ".join(dict.fromkeys(filter(None, (problem.column for problem in self.problems))))

    def __str__(self) -> str:
        if len(self.problems) == 1:
            return str(self.problems[0])
        places = [
            _("Times: {count}", count=len(self.problems)),
            self.rows and _("rows {rows}", rows=self.rows),
            self.columns != (self.problems[0].column or "") and _("columns {columns}", columns=self.columns),
        ]
        return f"{self.problems[0]} ({'; '.join(place for place in places if place)})"


def by_cause(problems: Iterable[Problem]) -> list[Repeated]:
    groups: dict[tuple[str, str | None, str], list[Problem]] = {}
    for problem in problems:
        groups.setdefault((problem.file, problem.sheet, problem.cause), []).append(problem)
    return [Repeated(tuple(group)) for group in groups.values()]


class FileError(InputError):
    """Everything that is wrong with the files given, at once. `more` counts problems not listed."""

    def __init__(self, problems: Sequence[Problem], more: int = 0) -> None:
        self.problems = tuple(problems)
        self.more = more
        lines = [str(group) for group in by_cause(problems)]
        if more:
            lines.append(_("Further problems, not listed: {count}.", count=more))
        super().__init__("\n".join(lines))


def describe(error: BaseException) -> str:
    """What a user is told of any failure, in place of a traceback."""
    if isinstance(error, LabledgerError):
        return str(error)
    if isinstance(error, OSError) and error.errno in _SYSTEM_CAUSES:
        cause = system_cause(error.errno)
        return f"{error.filename}: {cause}" if error.filename else cause
    if isinstance(error, OSError):
        return _("The system refused: {cause}", cause=error)
    return _("Internal error: {cause}. LABLEDGER_DEBUG=1 shows where.", cause=repr(error))


def system_cause(number: int) -> str:
    """For an `errno` that a full, read-only or failing disk gives."""
    return _(_SYSTEM_CAUSES[number])


def disk_is_full(folder: Path) -> bool:
    from shutil import disk_usage

    try:
        return disk_usage(folder).free < _LEAST_ROOM_BYTES
    except OSError:
        return False


def wants_traceback(error: BaseException) -> bool:
    """Only for an internal error, and only under LABLEDGER_DEBUG."""
    return bool(os.environ.get("LABLEDGER_DEBUG")) and not isinstance(error, LabledgerError | OSError)

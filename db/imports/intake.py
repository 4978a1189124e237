"""One file on its way into the warehouse."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import polars as pl
import sqlalchemy as sa

from db.imports.ahead import read_ahead
from db.imports.options import ImportOptions
from db.imports.problems import Cells, Problems
from db.imports.report import FileReport
from db.ledger import Ledger, open_batch
from db.names import Names
from db.schema.facts import batch
from db.storage import store_source
from labledger.errors import FileError, Problem
from labledger.reading import Reading, ReadOptions, Row, read_file
from labledger.reading.columns import ROW, SHEET
from labledger.reading.source import Source
from labledger.translations import _

Progress = Callable[[str, float], None]

_WARNINGS_LISTED = 20


@dataclass(frozen=True)
class OpenFile:
    source: Source
    read: ReadOptions
    reading: Reading
    stamp: tuple[int, int] | None

    @classmethod
    def of(cls, source: Source, read: ReadOptions) -> "OpenFile":
        stamp = _stamp(source)
        return cls(source, read, read_file(source.content, options=read, name=source.name), stamp)

    @property
    def kind(self) -> str:
        return str(self.reading.kind)


@dataclass
class Intake:
    """`ledger`, `names` and `problems` are shared by the files of one import; the rest is this file's."""

    ledger: Ledger
    names: Names
    problems: Problems
    options: ImportOptions
    file: OpenFile
    progress: Progress | None = None
    # Versions from this batch on came with the same command, so there is nothing in them to correct.
    first_batch: int = 0
    # A person who types an equal result and says "append" means one more replicate.
    typed: bool = False
    added: int = 0
    unchanged: int = 0
    amended: int = 0
    profile: str | None = None
    notes: list[str] = field(default_factory=list)
    _warnings: list[str] = field(default_factory=list)
    _warning_count: int = 0
    _batch_id: int | None = None
    _sha256: str | None = None

    @property
    def name(self) -> str:
        return self.file.source.name

    def batches(self) -> Iterator[pl.DataFrame]:
        """The good rows. The bad ones join the other problems."""
        try:
            yield from read_ahead(self.file.reading.batches())
        except FileError as error:
            self.problems.add(*error.problems, more=error.more)

    def rows(self) -> list[Row]:
        return [Row(self.name, cells) for frame in self.batches() for cells in frame.iter_rows(named=True)]

    def batch_id(self) -> int:
        """The file is kept, and its import recorded, only once it changes something."""
        if self._batch_id is None:
            self._sha256 = None if self.options.dry_run else self._keep_file()
            self._batch_id = open_batch(
                self.ledger,
                self.file.kind,
                self.options.reason,
                file_name=self.name,
                file_sha256=self._sha256,
                options=self.file.read.to_json(),
            )
        return self._batch_id

    def refuse(self, rows: pl.DataFrame, column: str, cause: Callable[[Cells], str]) -> None:
        self.problems.add_rows(self.name, rows, lambda row: (column, cause(row)))

    def warn(self, rows: pl.DataFrame, cause: Callable[[Cells], str]) -> None:
        self._warning_count += rows.height
        for row in rows.head(_WARNINGS_LISTED - len(self._warnings)).iter_rows(named=True):
            self._warnings.append(str(Problem(self.name, cause(row), row[ROW], sheet=row[SHEET])))

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def advance(self, fraction: float) -> None:
        if self.progress:
            self.progress(self.name, min(fraction, 1.0))

    def report(self) -> FileReport:
        read = self.file.reading.report
        of_file = [*read.warnings, *(former.message for former in self.names.take_former())]
        if earlier := self._earlier_import():
            text = _(
                "The same file came in as import {number}, and has now added more. If it was read otherwise"
                " then, its results count twice: withdraw one of the imports.",
                number=earlier,
            )
            of_file.append(text)
        warnings = [*(f"{self.name}: {text}" for text in of_file), *self._warnings]
        if more := self._warning_count - len(self._warnings):
            warnings.append(_("Further warnings, not listed: {count}.", count=more))
        return FileReport(
            self.name,
            self.file.kind,
            None if self.options.dry_run else self._batch_id,
            self.added,
            self.unchanged,
            self.amended,
            (*(note for note in read.notes if note not in read.warnings), *self.notes),
            tuple(warnings),
            self.profile,
        )

    def _earlier_import(self) -> int | None:
        """One of these very bytes that still stands, if they have now added results."""
        if self.typed or self.file.kind != "results" or not (self.added and self._sha256):
            return None
        withdrawn = sa.select(batch.c.withdraws_id).where(batch.c.withdraws_id.is_not(None))
        same = batch.c.file_sha256 == self._sha256, batch.c.id != self._batch_id, batch.c.id.not_in(withdrawn)
        first: int | None = self.ledger.connection.scalar(sa.select(sa.func.min(batch.c.id)).where(*same))
        return first

    def _keep_file(self) -> str:
        source = self.file.source
        with source.open() as stream:
            sha256 = store_source(self.ledger.connection, stream)
        if _stamp(source) != self.file.stamp:
            self.problems.add(Problem(self.name, _("The file changed while it was being read.")))
        return sha256


def _stamp(source: Source) -> tuple[int, int] | None:
    if isinstance(source.content, bytes):
        return None
    status = source.content.stat()
    return status.st_size, status.st_mtime_ns

"""Regrouping a file's rows by series, through temporary files when they are too many for memory."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Self

import polars as pl

ROWS_IN_MEMORY = 1_100_000
ROWS_IN_A_PILE = 350_000


class Piles(ExitStack):
    """Each pile holds whole series. The files have no name, so a killed import leaves none behind."""

    def __init__(self, expected_rows: int) -> None:
        super().__init__()
        self._count = 1 if expected_rows <= ROWS_IN_MEMORY else math.ceil(expected_rows / ROWS_IN_A_PILE)
        self._held: list[pl.DataFrame] = []
        self._none = pl.DataFrame()
        self._file: IO[bytes] | None = None
        self._spans: dict[int, list[tuple[int, int]]] = defaultdict(list)

    def __enter__(self) -> Self:
        if self._count > 1:
            self._file = self.enter_context(tempfile.TemporaryFile())
        return self

    def add(self, rows: pl.DataFrame) -> None:
        if self._file is None:
            self._held.append(rows)
            return
        # Most columns are empty in most files, and would cost as much to write as the others.
        self._none = rows.clear()
        rows = rows.select(column for column in rows if column.count())
        for (pile,), part in rows.group_by(pl.col("series_id").alias("pile") % self._count):
            packed = part.write_ipc(None, compression="lz4").getbuffer()
            self._spans[pile].append((self._file.tell(), len(packed)))
            try:
                self._file.write(packed)
            except OSError as error:  # the file has no name, and the warehouse's disk would be blamed
                raise OSError(error.errno, error.strerror, tempfile.gettempdir()) from error

    def __iter__(self) -> Iterator[pl.DataFrame]:
        """Each pile in the order of its series, and within a series in the order of the file."""
        if self._held:
            yield self._by_series(self._held)
        for pile in sorted(self._spans):
            rows = self._by_series([self._read(*span) for span in self._spans[pile]])
            yield pl.concat([self._none, rows], how="diagonal")

    def _read(self, start: int, size: int) -> pl.DataFrame:
        assert self._file is not None
        self._file.seek(start)
        return pl.read_ipc(self._file.read(size))

    @staticmethod
    def _by_series(parts: list[pl.DataFrame]) -> pl.DataFrame:
        rows = pl.concat(parts, how="diagonal")
        parts.clear()
        return rows if rows["series_id"].is_sorted() else rows.sort("series_id", maintain_order=True)

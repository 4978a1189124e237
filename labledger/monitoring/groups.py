"""Arithmetic over neighbouring rows of a sorted frame.

A group's figure depends only on its own rows and their order, never on threads or on the other groups,
so a series evaluated alone gets the same bits as in a batch.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
import polars as pl
from numpy.typing import NDArray

from labledger.precision.sums import Floats, merged

Array = NDArray[Any]
Flags = NDArray[np.bool_]


@dataclass(frozen=True)
class Groups:
    """`starts` holds the first row of each group."""

    starts: NDArray[np.intp]
    rows: int

    @classmethod
    def of(cls, frame: pl.DataFrame, *keys: str) -> Self:
        differs = pl.any_horizontal(pl.col(key).ne_missing(pl.col(key).shift()) for key in keys)
        return cls.opening(frame.select(differs).to_series().to_numpy())

    @classmethod
    def opening(cls, opens: Flags) -> Self:
        opens = opens.copy()
        opens[:1] = True
        return cls(np.flatnonzero(opens), len(opens))

    @cached_property
    def sizes(self) -> NDArray[np.intp]:
        return np.diff(self.starts, append=self.rows)

    @cached_property
    def ends(self) -> NDArray[np.intp]:
        return self.starts + self.sizes - 1

    @cached_property
    def positions(self) -> NDArray[np.intp]:
        """Each row's place in its group, from 0."""
        return np.arange(self.rows) - self.spread(self.starts)

    def spread(self, figures: Array) -> Array:
        """Each group's figure, on every one of its rows."""
        return np.repeat(figures, self.sizes)

    def reduce(self, operation: np.ufunc, figures: Array) -> Array:
        reduced: Array = operation.reduceat(figures, self.starts)
        return reduced

    def sum(self, figures: Array) -> Array:
        return self.reduce(np.add, figures)

    def varies(self, labels: Array) -> Flags:
        """Whether a group holds two different labels. An unknown one (NaN) differs from none."""
        return self.reduce(np.fmin, labels) < self.reduce(np.fmax, labels)

    def centre(self, weights: Floats, values: Floats) -> tuple[Floats, Floats, Floats]:
        """Each group's total weight and weighted mean, and each row's deviation from that mean."""
        return merged(weights, values, self.starts)

    def earlier(self, figures: Array, lag: int = 1, *, missing: float = np.nan) -> Array:
        """The figure `lag` rows before, within the group."""
        return np.where(self.positions >= lag, np.roll(figures, lag), missing)

    def sum_before(self, figures: Floats, count: int, lag: int = 0) -> Floats:
        """The sum of up to `count` rows of the group that end `lag` rows before each, to six decimals."""
        # Whole numbers add exactly, so the other groups leave no trace.
        totals = np.concatenate([[0], np.cumsum(np.rint(figures * 1e6).astype(np.int64))])
        rows = np.arange(self.rows)
        last, first = (rows - np.minimum(self.positions, back) for back in (lag, lag + count))
        return np.asarray((totals[last] - totals[first]) / 1e6)

    def latest(self, marked: Flags) -> NDArray[np.intp]:
        """The last marked row up to each row; where there is none, the row before the group."""
        rows = np.arange(self.rows)
        return np.maximum.accumulate(np.where(marked, rows, rows - self.positions - 1))

    def streak(self, holds: Flags) -> NDArray[np.intp]:
        """For how many rows in a row, ending at each, the condition has held."""
        return np.arange(self.rows) - self.latest(~holds)


def floats(frame: pl.DataFrame, name: str) -> Floats:
    """A column as an array, with NaN for null."""
    return frame[name].cast(pl.Float64).to_numpy()


def column(figures: Array) -> pl.Series:
    """An array as a column, with null for NaN."""
    return pl.Series(figures, nan_to_null=True)


def spelled(codes: Array, spell: Callable[[int], str]) -> pl.Series:
    """A text for each code, worked out once for each distinct one."""
    distinct, places = np.unique(codes, return_inverse=True)
    return pl.Series([spell(int(code)) for code in distinct], dtype=pl.String).gather(places)

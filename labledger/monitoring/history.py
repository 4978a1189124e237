"""The results of many series up to a day, gathered into runs."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np
import polars as pl

from labledger.decimals import LARGEST_EXPONENT
from labledger.errors import InputError
from labledger.monitoring.groups import Groups, floats
from labledger.monitoring.resolution import whole_steps
from labledger.precision.sums import Floats
from labledger.slips import lone_values
from labledger.translations import N_, _


class Kind(StrEnum):
    CONTROL = "control"
    ROUTINE = "routine"


KIND_NAMES: dict[str, str] = {Kind.CONTROL: N_("control"), Kind.ROUTINE: N_("routine")}

RESULT_SCHEMA = pl.Schema(
    {
        "id": pl.Int64(),
        "series_id": pl.Int64(),
        "day": pl.Date(),
        "time": pl.String(),
        "run": pl.String(),
        "operator_id": pl.Int64(),
        "instrument_id": pl.Int64(),
        "calibration": pl.String(),
        "sample": pl.String(),
        "value": pl.Float64(),
        "routine": pl.Boolean(),
        "censored": pl.Boolean(),
        "above": pl.Boolean(),
        "withdrawn": pl.Boolean(),
    }
)
RUN_LABELS = ("run", "operator_id", "instrument_id", "calibration")

# The powers of ten that a float holds exactly.
_POWERS = np.array([float(10**exponent) for exponent in range(23)])


@dataclass(frozen=True)
class History:
    """`results` are those that count, run by run; `runs` are in the order of time within each series.

    A run's `mean`, `low` and `high`, and a result's `deviation`, are measured from the series' `offset`.
    A run's `id` is that of its first result, and its values are multiples of `step` / `scale`.
    `left_out` is withdrawn or censored: below `value`, `above` it, or without one "not detected".
    """

    as_of: date
    results: pl.DataFrame
    runs: pl.DataFrame
    left_out: pl.DataFrame

    @classmethod
    def of(cls, results: pl.DataFrame, *, as_of: date) -> Self:
        """`results` needs `day` and `value`; any other column of `RESULT_SCHEMA` may be absent."""
        results = _completed(results).filter(pl.col("day") <= as_of)
        unusable = pl.col("censored") | pl.col("withdrawn")
        left_out = results.filter(unusable)
        counted = _centred(_run_by_run(results.filter(~unusable)))
        return cls(as_of, counted, _runs(counted), left_out)

    @cached_property
    def lone(self) -> pl.DataFrame:
        """Kept, since each statistic asks for the results that look mistyped."""
        return lone_values(self.results)

    def without(self, ids: Sequence[int] | pl.Series) -> Self:
        """As if these results had never been reported."""
        if not len(ids):
            return self
        kept = self.results.filter(~pl.col("id").is_in(list(ids)))
        return type(self)(self.as_of, kept, _runs(kept), self.left_out)

    def censored_controls(self) -> pl.DataFrame:
        return self.left_out.filter("censored", ~pl.col("withdrawn"), ~pl.col("routine"))

    def counting(self, censored: pl.DataFrame) -> Self:
        """With these rows of `left_out` counted at their `value`. A run tells how many it has `censored`."""
        if censored.is_empty():
            return self
        both = pl.concat(rows.select(*RESULT_SCHEMA) for rows in (self.results, censored))
        counted = _centred(_run_by_run(both))
        return type(self)(self.as_of, counted, _runs(counted), self.left_out.join(censored, "id", how="anti"))

    def only(self, series_ids: Sequence[int]) -> Self:
        chosen = pl.col("series_id").is_in(series_ids)
        return type(self)(
            self.as_of, *(rows.filter(chosen) for rows in (self.results, self.runs, self.left_out))
        )

    def between(self, first_day: date, last_day: date) -> Self:
        chosen = pl.col("day").is_between(first_day, last_day)
        return type(self)(
            last_day, *(rows.filter(chosen) for rows in (self.results, self.runs, self.left_out))
        )

    def runs_of(self, kind: Kind) -> pl.DataFrame:
        return self.runs.filter(pl.col("routine") == (kind is Kind.ROUTINE))


def completed(frame: pl.DataFrame, schema: pl.Schema, **defaults: pl.Expr) -> pl.DataFrame:
    """Exactly the schema's columns. An absent one takes its default, or null; the series is number 1."""
    defaults = {"series_id": pl.lit(1), **defaults}
    absent = {name: defaults.get(name, pl.lit(None)) for name in schema if name not in frame}
    return frame.with_columns(**absent).select(*schema).cast(schema)


def exact_difference(values: Floats, offsets: Floats) -> Floats:
    """The difference of the decimals that the floats were read from, rounded only once.

    A decimal of up to 15 digits is a whole number over a power of ten, and floats subtract those exactly.
    """
    scale = _whole_scale(np.maximum(np.abs(values), np.abs(offsets)))
    whole, whole_offset = np.rint(values * scale), np.rint(offsets * scale)
    decimal = (whole / scale == values) & (whole_offset / scale == offsets)
    return np.where(decimal, (whole - whole_offset) / scale, values - offsets)


def _whole_scale(largest: Floats) -> Floats:
    """The power of ten that gives a figure 15 digits before the point."""
    with np.errstate(divide="ignore", invalid="ignore"):
        places = 14 - np.floor(np.log10(largest))
    return np.asarray(_POWERS[np.fmax(np.fmin(places, len(_POWERS) - 1), 0).astype(np.intp)])


def _completed(results: pl.DataFrame) -> pl.DataFrame:
    flags = dict.fromkeys(("routine", "censored", "above", "withdrawn"), pl.lit(False))
    return completed(results, RESULT_SCHEMA, id=pl.int_range(1, pl.len() + 1), **flags)


def _run_by_run(results: pl.DataFrame) -> pl.DataFrame:
    """A control's `sample` is only a portion of the one material, so it does not divide a run."""
    results = results.with_columns(sample=pl.when("routine").then("sample"))
    used = [name for name in (*RUN_LABELS, "sample") if results[name].null_count() < results.height]
    days = pl.col("day").cast(pl.Int64) + 2**23
    return results.with_columns(
        day_key=(pl.col("series_id") * 2 + pl.col("routine")) * 2**24 + days,
        run_key=pl.struct(used).hash() if used else pl.lit(0, pl.UInt64),
    ).sort("day_key", "run_key", "id")


def _centred(results: pl.DataFrame) -> pl.DataFrame:
    values = floats(results, "value")
    if not (np.abs(values) < 10.0 ** (LARGEST_EXPONENT + 1)).all():
        raise InputError(_("A result is not a number, or is too large."))
    series = Groups.of(results, "series_id", "routine")
    days = Groups.of(results, "day_key")
    # The lowest result of the first day: no later result moves it.
    first_days = np.searchsorted(days.starts, series.starts)
    offsets = series.spread(days.reduce(np.minimum, values)[first_days])
    return results.with_columns(offset=offsets, deviation=exact_difference(values, offsets))


def _runs(results: pl.DataFrame) -> pl.DataFrame:
    groups, values = Groups.of(results, "day_key", "run_key"), floats(results, "deviation")
    counts, means, deviations = groups.centre(np.ones(len(values)), values)
    series, reported = Groups.of(results, "series_id", "routine"), floats(results, "value")
    scales = series.spread(_whole_scale(series.reduce(np.maximum, np.abs(reported))))
    runs = results.drop("value", "deviation", "censored", "above", "withdrawn")[groups.starts].with_columns(
        n=counts,
        censored=groups.sum(results["censored"].to_numpy().astype(np.int64)),
        step=whole_steps(reported, scales, groups),
        scale=scales[groups.starts],
        mean=means,
        squares=groups.sum(deviations**2),
        low=groups.reduce(np.minimum, values),
        high=groups.reduce(np.maximum, values),
    )
    if not (runs["day_key"].diff() == 0).any():
        return runs
    return runs.sort("day_key", *order_in_a_day("day_key"))


def number_in(label: str) -> pl.Expr:
    return pl.col(label).str.extract(r"(\d+)\D*$").cast(pl.Int64, strict=False)


def order_in_a_day(*day: str) -> list[pl.Expr]:
    """A time or a number orders a day's runs only if each has one: a typed repeat follows an imported run."""
    orders = (pl.col("time"), number_in("run"))
    return [*(pl.when(one.is_not_null().all().over(*day)).then(one) for one in orders), pl.col("id")]

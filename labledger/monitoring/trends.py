"""Windows of precision and bias as marks on a common scale, so that many series can be seen at once.

A mark has a `value` with its interval from `low` to `high`, a `verdict`, and the `chance` of its failure.
"""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl

from labledger.distributions import sd_interval
from labledger.monitoring.across_series import bias_tail
from labledger.monitoring.attested_tests import ratios
from labledger.monitoring.changes import FACTOR_COLUMNS, Factor, new_labels
from labledger.monitoring.characteristics import Characteristics
from labledger.monitoring.groups import column, floats
from labledger.monitoring.history import Kind
from labledger.monitoring.verdicts import EXCEEDED_ALPHA, WARNING_ALPHA, Verdict, tail_area
from labledger.monitoring.windows import Span, in_windows, named_windows
from labledger.precision.sums import Floats

_WINDOW = ("series_id", "window")
_VERDICT = pl.col("verdict")
_FAILED = _VERDICT.is_in([Verdict.WARNING.value, Verdict.EXCEEDED.value])
_JUDGED = _FAILED | (Verdict.OK.value == _VERDICT)


def latest_windows(span: Span, last_day: date, count: int = 12) -> list[str]:
    """The names of the months or quarters shown, of which the last holds this day."""
    months = 3 if span is Span.QUARTER else 1
    back = pl.format("{}mo", pl.int_range(1 - count, 1) * months)
    days = pl.select(day=pl.repeat(last_day, count).dt.offset_by(back))
    return named_windows(in_windows(days, span, last_day), span)["window"].to_list()


def precision_marks(windows: pl.DataFrame, *, percent: bool = False) -> pl.DataFrame:
    """s_I/σ_I as it was tested; or s_I in % of the mean, with σ_I as its `limit`.

    Of a window's rows for controls and for routine samples, one that fails stands, or else the controls'.
    """
    (ratio_r, df_r), (ratio, df) = ratios(windows)
    chance = np.fmin(tail_area(ratio_r, df_r), tail_area(ratio, df))
    value, limit = ratio, np.ones(len(ratio))
    if percent:
        value, limit = (_percent(windows, name, "mean") for name in ("s_i", "attested"))
        df = floats(windows, "df")
    low, high = sd_interval(value, df)
    marks = windows.with_columns(
        value=column(value), low=column(low), high=column(high), limit=column(limit)
    ).with_columns(chance=pl.when(_FAILED).then(pl.lit(column(chance))).otherwise(1.0))
    first = marks.sort("chance", pl.col("value").is_null(), "kind", maintain_order=True)
    return first.unique(_WINDOW, keep="first", maintain_order=True)


def bias_marks(windows: pl.DataFrame, precision: pl.DataFrame, *, percent: bool = False) -> pl.DataFrame:
    """The bias in units of σ_I, or in % of the reference value. Only an excessive one fails."""
    sigmas = precision.filter(kind=Kind.CONTROL.value).select(*_WINDOW, "attested")
    windows = windows.join(sigmas, _WINDOW, "left", maintain_order="left")
    bias, error, reference_error, theta, runs = (
        floats(windows, name) for name in ("bias", "bias_error", "reference_error", "theta", "runs")
    )
    chance = bias_tail(bias, error, reference_error, np.nan_to_num(theta), runs)
    value, reach = (
        _percent(windows, name, "reference")
        if percent
        else floats(windows, name) / floats(windows, "attested")
        for name in ("bias", "bias_error")
    )
    marks = windows.with_columns(
        value=column(value),
        low=column(value - reach),
        high=column(value + reach),
        limit=pl.lit(None, pl.Float64),
        chance=pl.when("excessive").then(pl.lit(column(chance))).otherwise(1.0),
    )
    return marks.with_columns(verdict=_verdict(pl.col("chance"), pl.col("excessive").is_not_null()))


def joined_marks(marks: pl.DataFrame, owner: Sequence[str]) -> pl.DataFrame:
    """One mark for all the `series` of an owner and window: their median, and the range of several.

    Among sixty sound series some always fail, so the least chance is multiplied by the number `judged`
    (Bonferroni). `failed` counts those that fail alone.
    """
    value, several = pl.col("value"), pl.col("value").count() > 1
    joined = marks.group_by(*owner, "window").agg(
        value.median(),
        low=pl.when(several).then(value.min()).otherwise(pl.col("low").min()),
        high=pl.when(several).then(value.max()).otherwise(pl.col("high").max()),
        chance=pl.col("chance").min() * _JUDGED.sum(),
        series=pl.len(),
        judged=_JUDGED.sum(),
        failed=_FAILED.sum(),
    )
    return joined.with_columns(verdict=_verdict(pl.col("chance"), pl.col("judged") > 0))


def as_series(
    results: pl.DataFrame, characteristics: Characteristics, factor: Factor
) -> tuple[pl.DataFrame, Characteristics]:
    """One series' results, split so that each operator or instrument is a series with its id. None is 0."""
    results = results.with_columns(series_id=pl.col(FACTOR_COLUMNS[factor]).fill_null(0))
    ids = results.select("series_id").unique()

    def for_each(rows: pl.DataFrame) -> pl.DataFrame:
        return rows.drop("series_id").join(ids, how="cross")

    return results, replace(
        characteristics,
        attestations=for_each(characteristics.attestations),
        references=for_each(characteristics.references),
        unconvertible=tuple(ids["series_id"]) if characteristics.unconvertible else (),
    )


def equipment_changes(runs: pl.DataFrame) -> pl.DataFrame:
    """The `day`, `factor` and `label` of each new instrument or calibration. `runs` are in order."""
    found = (
        runs.filter(new_labels(runs, factor)[0]).select(
            "day", factor=pl.lit(factor.value), label=pl.col(factor.value)
        )
        for factor in (Factor.INSTRUMENT, Factor.CALIBRATION)
    )
    return pl.concat(found).unique().sort("day", "factor", "label")


def _percent(windows: pl.DataFrame, figure: str, level: str) -> Floats:
    size = np.abs(floats(windows, level))
    return np.asarray(100 * floats(windows, figure) / np.where(size > 0, size, np.nan))


def _verdict(chance: pl.Expr, judged: pl.Expr) -> pl.Expr:
    verdicts = {
        Verdict.INSUFFICIENT: ~judged,
        Verdict.EXCEEDED: chance < EXCEEDED_ALPHA,
        Verdict.WARNING: chance < WARNING_ALPHA,
        Verdict.OK: judged,
    }
    return pl.coalesce(pl.when(holds).then(pl.lit(one.value)) for one, holds in verdicts.items())

"""The yearly review of a chart's limits by F and t (Nordtest TR 569, chapter 10). It only proposes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date, timedelta
from enum import StrEnum
from typing import Any

import polars as pl

from labledger.distributions import fisher, student
from labledger.monitoring import ADVISED_BASELINE_RUNS
from labledger.monitoring.derivation import sd_of_mean
from labledger.monitoring.resolution import COARSEST
from labledger.monitoring.windows import trailing_start
from labledger.translations import N_
from labledger.uncertainty.controls import Period
from labledger.uncertainty.terms import result_sd, root_mean_square

_FAR = 4
# More than this share beyond 4s is a change, which the tests must see.
_MOST_FAR = 0.05
# Beyond this share the SD rests on the model, and its degrees of freedom are not those of the runs.
_MOST_CENSORED = 0.05
_COARSEST_IN_PERIOD = 3
# Stands for the runs behind an attested σ and a reference value, which count as exact.
_COUNTLESS = 10**7


class Outcome(StrEnum):
    NO_LIMITS = "no_limits"
    FEW_RUNS = "few_runs"
    CENSORED = "censored"
    COARSE = "coarse"
    KEEP = "keep"
    SPREAD = "spread"
    MEAN = "mean"
    BOTH = "both"


OUTCOME_NAMES: dict[str, str] = {
    Outcome.NO_LIMITS: N_("Not judged: the chart has no limits. Set them from a baseline."),
    Outcome.FEW_RUNS: N_("Not judged: fewer than 20 runs in the period, or since the baseline ended."),
    Outcome.CENSORED: N_("Not judged: more than 5 % of the results are censored."),
    Outcome.COARSE: N_("Not judged: the results are rounded too coarsely."),
    Outcome.KEEP: N_("Neither the spread nor the mean has changed significantly: keep the limits."),
    Outcome.SPREAD: N_("The spread has changed significantly: new limits are proposed."),
    Outcome.MEAN: N_("The mean has moved significantly. Move the centre only if the shift is explained."),
    Outcome.BOTH: N_(
        "The spread and the mean have changed significantly: new limits are proposed. Move the centre "
        "only if the shift is explained."
    ),
}


@dataclass(frozen=True)
class Sample:
    """The means of a period's runs. With no `runs` the figures are exact."""

    mean: float
    sd: float
    runs: int | None


@dataclass(frozen=True)
class PeriodTests:
    """Each is two-sided at 95 %."""

    f: float
    f_critical: float
    pooled_sd: float
    t: float
    t_critical: float

    @property
    def outcome(self) -> Outcome:
        spread, mean = self.f > self.f_critical, self.t > self.t_critical
        return (Outcome.KEEP, Outcome.SPREAD, Outcome.MEAN, Outcome.BOTH)[spread + 2 * mean]


@dataclass(frozen=True)
class ChartLimits:
    """The SDs are those of one replicate. Only a baseline has `runs` and a `last_day`."""

    centre: float
    intermediate_sd: float
    repeatability_sd: float | None = None
    runs: int | None = None
    last_day: date | None = None


@dataclass(frozen=True, kw_only=True)
class LimitsReview:
    """`far` are the days of the runs left out beyond 4s, and `mistyped` the ids of results left out."""

    series_id: int
    outcome: Outcome
    first_day: date
    last_day: date
    before: Sample | None = None
    after: Sample | None = None
    tests: PeriodTests | None = None
    proposed: ChartLimits | None = None
    far: tuple[date, ...] = ()
    mistyped: tuple[int, ...] = ()


def compare_periods(before: Sample, after: Sample) -> PeriodTests:
    """F is the larger variance over the smaller, and t uses their pooled SD.

    Against exact figures t uses the period's own SD, which may be far from the attested one.
    """
    periods = sorted((one.sd**2, one.runs or _COUNTLESS) for one in (before, after))
    (small, small_runs), (large, large_runs) = periods
    counted = [(one.sd, one.runs) for one in (before, after) if one.runs]
    df = sum(runs - 1.0 for _sd, runs in counted)
    pooled = math.sqrt(sum((runs - 1) * sd**2 for sd, runs in counted) / df)
    t = abs(before.mean - after.mean) / pooled / math.sqrt(sum(1 / runs for _sd, runs in counted))
    return PeriodTests(large / small, fisher(0.975, large_runs - 1, small_runs - 1), pooled, t, student(df))


def review_limits(
    results: pl.DataFrame, limits: Mapping[int, ChartLimits], last_day: date
) -> list[LimitsReview]:
    """Each series of controls, over its 12 months to `last_day`, less the days of its own baseline."""
    start = trailing_start(last_day)
    starts = {
        key: max(start, one.last_day + timedelta(days=1)) for key, one in limits.items() if one.last_day
    }
    period = Period.of(results, start, last_day)
    runs = _beside_limits(period.control_runs(), limits, starts, start)
    far = dict(runs.filter("far").group_by("series_id").agg("day").iter_rows())
    suspects = period.suspects.filter(~pl.col("routine"))
    mistyped = dict(suspects.group_by("series_id").agg(pl.col("id").sort()).iter_rows())
    figures = period.summarised(runs.filter(~pl.col("far"))).drop(period.quality.columns[1:])
    reviews = []
    for row in period.quality.join(figures, "series_id", "left").sort("series_id").iter_rows(named=True):
        key = row["series_id"]
        review = LimitsReview(
            series_id=key,
            outcome=Outcome.NO_LIMITS,
            first_day=starts.get(key, start),
            last_day=last_day,
            far=tuple(far.get(key, ())),
            mistyped=tuple(mistyped.get(key, ())),
        )
        reviews.append(_judged(review, row, limits[key]) if key in limits else review)
    return reviews


def _beside_limits(
    runs: pl.DataFrame, limits: Mapping[int, ChartLimits], starts: Mapping[int, date], start: date
) -> pl.DataFrame:
    names = ("centre", "intermediate_sd", "repeatability_sd")
    known = pl.DataFrame(
        [
            (key, starts.get(key, start), *(getattr(one, name) for name in names))
            for key, one in limits.items()
        ],
        {"series_id": pl.Int64, "start": pl.Date} | dict.fromkeys(names, pl.Float64),
        orient="row",
    )
    runs = runs.join(known, "series_id", maintain_order="left").filter(pl.col("day") >= pl.col("start"))
    sigma = sd_of_mean(pl.col("intermediate_sd"), pl.col("repeatability_sd"), pl.col("n"))
    beyond = (pl.col("level") - pl.col("centre")).abs() > _FAR * sigma
    return runs.with_columns(far=beyond & (beyond.mean().over("series_id") <= _MOST_FAR))


def _judged(review: LimitsReview, row: Mapping[str, Any], limits: ChartLimits) -> LimitsReview:
    if row["censored_share"] > _MOST_CENSORED or not row["usable"]:
        return replace(review, outcome=Outcome.CENSORED)
    if (row["runs"] or 0) < ADVISED_BASELINE_RUNS:
        return replace(review, outcome=Outcome.FEW_RUNS)
    single = result_sd(row["sd"], row["sd_r"], row["share"], 1)
    # Judging the step by the period's own SD would pick out the periods whose SD is large by chance.
    sigma = root_mean_square([single, limits.intermediate_sd]) if limits.runs else limits.intermediate_sd
    if not row["sd"] or row["step"] > min(COARSEST * sigma, _COARSEST_IN_PERIOD * single):
        return replace(review, outcome=Outcome.COARSE)
    within = min(limits.repeatability_sd or 0, limits.intermediate_sd)
    variance = limits.intermediate_sd**2 - within**2 * (1 - row["share"])
    # A baseline's SD holds the rounding of its results already, and an attested σ does not.
    variance += 0 if limits.runs else row["step"] ** 2 / 12 * row["share"]
    before = Sample(limits.centre, math.sqrt(variance), limits.runs)
    after = Sample(row["level"], row["sd"], row["runs"])
    tests = compare_periods(before, after)
    proposed = ChartLimits(after.mean, single, row["sd_r"] or None, after.runs, review.last_day)
    return replace(
        review,
        outcome=tests.outcome,
        before=before,
        after=after,
        tests=tests,
        proposed=None if tests.outcome is Outcome.KEEP else proposed,
    )

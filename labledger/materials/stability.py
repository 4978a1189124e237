"""The trend of a material's value over time, by least squares (ISO Guide 35)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from labledger.decimals import Number, to_decimal
from labledger.distributions import student
from labledger.errors import InputError
from labledger.findings import Finding
from labledger.findings.of_materials import NO_SCATTER, NO_SHELF_LIFE, NO_TREND_TEST, TREND, TWO_TIMES
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.precision.cells import require_results
from labledger.translations import _

DAYS_IN_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Trend:
    """value = intercept + slope · time. `t` is |slope| / `slope_error`, and None where that error is zero."""

    intercept: float
    slope: float
    slope_error: float
    residual_sd: float
    df: int
    t: float | None
    t_critical: float
    significant: bool


@dataclass(frozen=True)
class TrendPoint:
    """A result, and the line's value at its time."""

    time: float
    value: float
    fitted: float | None


@dataclass(frozen=True)
class Stability:
    """`u_lts` is the standard uncertainty from long-term storage. Where it is None, a finding says why."""

    n: int
    mean: float
    trend: Trend | None
    shelf_life: float | None
    u_lts: float | None
    points: tuple[TrendPoint, ...]
    findings: tuple[Finding, ...]


def assess_stability(
    values: Sequence[Number],
    times: Sequence[Number],
    *,
    shelf_life: Number | None = None,
    rules: int = PRESENT_RULES,
) -> Stability:
    """With no trend, u_lts = the slope's standard error × `shelf_life`, given in the unit of `times`.

    The line goes through the mean of each time: replicates of one time share its conditions.
    """
    require_results(values, times)
    life = None if shelf_life is None else float(to_decimal(shelf_life))
    if life is not None and life <= 0:
        raise InputError(_("The shelf life must be above zero."))
    x, y = ([Fraction(to_decimal(number)) for number in column] for column in (times, values))
    distinct_times = len(set(x))
    fitted = _means_by_time(x, y) if rules >= Rulebook.STABILITY_BY_DATES else (x, y)
    trend = _trend(*fitted) if len(fitted[0]) > 2 and distinct_times > 1 else None
    points = tuple(
        TrendPoint(time, value, trend.intercept + trend.slope * time if trend else None)
        for time, value in sorted(zip(map(float, x), map(float, y), strict=True))
    )
    u_lts = trend.slope_error * life if trend and life and not trend.significant else None
    findings = tuple(_findings(trend, life, distinct_times))
    return Stability(len(y), float(sum(y) / len(y)), trend, life, u_lts, points, findings)


def elapsed_months(days: Sequence[date]) -> list[float]:
    """Each day's time since the earliest, in months of 365.25 / 12 days."""
    ordinals = [day.toordinal() for day in days]
    first = min(ordinals, default=0)
    return [(ordinal - first) / DAYS_IN_MONTH for ordinal in ordinals]


def _means_by_time(x: Sequence[Fraction], y: Sequence[Fraction]) -> tuple[list[Fraction], list[Fraction]]:
    groups = defaultdict(list)
    for time, value in zip(x, y, strict=True):
        groups[time].append(value)
    return list(groups), [sum(group, Fraction()) / len(group) for group in groups.values()]


def _trend(x: Sequence[Fraction], y: Sequence[Fraction]) -> Trend:
    """Exact fractions keep every digit, and tell a perfect line from rounding."""
    x_mean, y_mean, df = sum(x, Fraction()) / len(x), sum(y, Fraction()) / len(y), len(x) - 2
    centred = [(time - x_mean, value - y_mean) for time, value in zip(x, y, strict=True)]
    time_squares = sum((dx**2 for dx, _dy in centred), Fraction())
    slope = sum(dx * dy for dx, dy in centred) / time_squares
    variance = sum(((dy - slope * dx) ** 2 for dx, dy in centred), Fraction()) / df
    slope_error, t_critical = math.sqrt(variance / time_squares), student(float(df))
    return Trend(
        intercept=float(y_mean - slope * x_mean),
        slope=float(slope),
        slope_error=slope_error,
        residual_sd=math.sqrt(variance),
        df=df,
        t=abs(float(slope)) / slope_error if slope_error else None,
        t_critical=t_critical,
        significant=abs(float(slope)) > t_critical * slope_error,
    )


def _findings(trend: Trend | None, shelf_life: float | None, distinct_times: int) -> Iterator[Finding]:
    if trend is None:
        yield NO_TREND_TEST()
        return
    if trend.significant:
        yield TREND(slope=trend.slope)
    elif shelf_life is None:
        yield NO_SHELF_LIFE()
    if not trend.slope_error:
        yield NO_SCATTER()
    if distinct_times == 2:
        yield TWO_TIMES()

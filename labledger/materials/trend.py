"""A straight line through results over time, and what follows from it (ISO Guide 35)."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from labledger.decimals import Number, to_decimal
from labledger.distributions import sd_of_rounding, student

Pair = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Trend:
    """value = intercept + slope · time. `t` is |slope| / `slope_error`, and None where that error is zero.

    `time_mean` and `time_sd` (with the divisor n) are those of the fitted points.
    """

    intercept: float
    slope: float
    slope_error: float
    residual_sd: float
    df: int
    t: float | None
    t_critical: float
    significant: bool
    time_mean: float = 0.0
    time_sd: float = 0.0

    def at(self, time: float) -> float:
        return self.intercept + self.slope * time

    def error_at(self, time: float) -> float:
        """The line's standard error, s √(1/n + (T − x̄)² / Σ(x − x̄)²)."""
        return self.slope_error * math.hypot(self.time_sd, time - self.time_mean)

    def uncertainty_over(self, time: float) -> float:
        """T · s(b₁), or T √(b₁² / 3 + s(b₁)²) where the slope is significant."""
        drift = self.slope / math.sqrt(3) if self.significant else 0.0
        return time * math.hypot(drift, self.slope_error)

    def time_to_change(self, change: float) -> float | None:
        """The least T > 0 at which the 95 % band meets b₀ ± `change`. None if it does so from the start."""
        slope, widening = abs(self.slope), self.t_critical * self.slope_error
        # The lesser root of (L − |b₁| T)² = (t · error_at(T))², in the form that cancels no digits.
        constant = change**2 - (self.t_critical * self.error_at(0)) ** 2
        if constant <= 0 or not (slope or widening):
            return None
        half = change * slope - widening**2 * self.time_mean
        return constant / (half + math.sqrt(max(0.0, half**2 - (slope**2 - widening**2) * constant)))


@dataclass(frozen=True)
class TrendPoint:
    """A result, and the line's value at its time."""

    time: float
    value: float
    fitted: float | None


def fit_trend(pairs: Sequence[Pair], *, least_sd: float = 0.0, levels: int = 1) -> Trend | None:
    """Least squares through three or more (time, value). The SD about the line is at least `least_sd`.

    `levels` counts the groups that the caller has centred, each on its own means, for a common slope.
    Exact fractions keep every digit, and tell a perfect line from rounding.
    """
    if len(pairs) < levels + 2 or len({time for time, _value in pairs}) < 2:
        return None
    n, df = len(pairs), len(pairs) - levels - 1
    (x, x_scale), (y, y_scale) = (_whole(column) for column in zip(*pairs, strict=True))
    x_mean, y_mean = Fraction(sum(x), n * x_scale), Fraction(sum(y), n * y_scale)
    time_squares = _centred_products(x, x) / x_scale**2
    slope = _centred_products(x, y) / (x_scale * y_scale) / time_squares
    variance = (_centred_products(y, y) / y_scale**2 - slope**2 * time_squares) / df
    variance = max(variance, Fraction(least_sd) ** 2)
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
        time_mean=float(x_mean),
        time_sd=math.sqrt(time_squares / len(pairs)),
    )


def exact_pairs(times: Iterable[Number], values: Iterable[Number]) -> list[Pair]:
    return [(Fraction(to_decimal(x)), Fraction(to_decimal(y))) for x, y in zip(times, values, strict=True)]


def means_by(labels: Iterable[Hashable], pairs: Iterable[Pair]) -> list[Pair]:
    groups = defaultdict(list)
    for label, pair in zip(labels, pairs, strict=True):
        groups[label].append(pair)
    return [_centre(group) if len(group) > 1 else group[0] for group in groups.values()]


def points_of(pairs: Iterable[Pair], trend: Trend | None) -> tuple[TrendPoint, ...]:
    figures = sorted((float(time), float(value)) for time, value in pairs)
    return tuple(TrendPoint(time, value, trend.at(time) if trend else None) for time, value in figures)


def rounding_sd(values: Iterable[Number]) -> float:
    """q / √12, where q is the last decimal place that any of the values has."""
    return sd_of_rounding(10.0 ** min(0, *(int(to_decimal(one).as_tuple().exponent) for one in values)))


def _centre(pairs: Sequence[Pair]) -> Pair:
    times, values = zip(*pairs, strict=True)
    return sum(times, Fraction()) / len(pairs), sum(values, Fraction()) / len(pairs)


def _whole(numbers: Sequence[Fraction]) -> tuple[list[int], int]:
    """Over their common denominator: sums of integers are many times faster."""
    scale = math.lcm(*(one.denominator for one in numbers))
    return [one.numerator * (scale // one.denominator) for one in numbers], scale


def _centred_products(first: Sequence[int], second: Sequence[int]) -> Fraction:
    """Σ(a − ā)(b − b̄)."""
    n, products = len(first), sum(a * b for a, b in zip(first, second, strict=True))
    return Fraction(n * products - sum(first) * sum(second), n)

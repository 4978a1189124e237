"""The rules of the control charts (ISO 7870-2, -4 and -6; Westgard's multirule) in units of σ."""

from collections.abc import Iterator
from enum import StrEnum

import numpy as np
import polars as pl

from labledger.distributions import special
from labledger.monitoring.groups import Array, Flags, Groups, column
from labledger.precision.sums import Floats
from labledger.tolerance import ON_THE_LIMIT
from labledger.translations import N_

WARNING_LIMIT = 2
ACTION_LIMIT = 3
EWMA_WEIGHT = 0.2
CUSUM_ALLOWANCE = 0.5
CUSUM_LIMIT = 5
# Unbounded, a long shift would keep the sum beyond its limit for months after the cause was removed.
CUSUM_CEILING = 2 * CUSUM_LIMIT
# 0.8 to this power is far below a float's last digit.
_EWMA_MEMORY = 256


class RuleSet(StrEnum):
    SHEWHART = "shewhart"
    WESTGARD = "westgard"


class ChartRule(StrEnum):
    """Of the rules that fire on one point, the first listed names the episode."""

    CENSORED = "censored"
    BEYOND_3S = "beyond_3s"
    TWO_OF_THREE = "two_of_three"
    NINE_ON_ONE_SIDE = "nine_on_one_side"
    SIX_IN_A_TREND = "six_in_a_trend"
    ONE_3S = "1-3s"
    TWO_2S = "2-2s"
    FOUR_1S = "4-1s"
    TEN_X = "10-x"
    EWMA = "ewma"
    CUSUM = "cusum"
    MOVING_RANGE = "moving_range"
    RANGE = "range"
    RANGE_4S = "R-4s"


RULE_BITS = {rule: 1 << place for place, rule in enumerate(ChartRule)}

RULE_SET_NAMES = {RuleSet.SHEWHART: N_("Shewhart"), RuleSet.WESTGARD: N_("Westgard")}
RULE_NAMES = {
    ChartRule.CENSORED: N_("not detected, or censored beyond the action limit"),
    ChartRule.BEYOND_3S: N_("one point beyond 3σ"),
    ChartRule.TWO_OF_THREE: N_("two of three beyond 2σ"),
    ChartRule.NINE_ON_ONE_SIDE: N_("nine on one side"),
    ChartRule.SIX_IN_A_TREND: N_("six rising or falling"),
    ChartRule.ONE_3S: N_("1-3s: one point beyond 3σ"),
    ChartRule.TWO_2S: N_("2-2s: two in a row beyond 2σ"),
    ChartRule.FOUR_1S: N_("4-1s: four in a row beyond 1σ"),
    ChartRule.TEN_X: N_("10-x: ten on one side"),
    ChartRule.EWMA: N_("EWMA beyond its limit"),
    ChartRule.CUSUM: N_("CUSUM beyond its limit"),
    ChartRule.MOVING_RANGE: N_("moving range beyond its limit"),
    ChartRule.RANGE: N_("range of replicates beyond its limit"),
    ChartRule.RANGE_4S: N_("R-4s: replicates beyond 2σ on both sides"),
}
RULE_CHARTS = dict.fromkeys(ChartRule, "shewhart") | {
    ChartRule.EWMA: "ewma",
    ChartRule.CUSUM: "cusum",
    ChartRule.MOVING_RANGE: "moving_range",
    ChartRule.RANGE: "range",
    ChartRule.RANGE_4S: "range",
}


def beyond(figures: Array, limit: Array | float) -> Flags:
    """Strictly above, by more than the noise of floats. Both are in units of σ; an unknown is not beyond."""
    return figures > limit + ON_THE_LIMIT


def shared_out(limit: float, ways: pl.Series) -> pl.Series:
    """A limit in σ, moved out until a sound point passes it `ways` times more rarely."""
    return column(-special.ndtri(special.ndtr(-limit) / ways.cast(pl.Float64).to_numpy()))


def run_rules(z: Floats, westgard: Flags, charts: Groups) -> Iterator[tuple[ChartRule, Flags]]:
    """Where each rule fires above the centre. Call it with −z for the other side."""
    action, warning = beyond(z, ACTION_LIMIT), beyond(z, WARNING_LIMIT)
    one_before, two_before = (charts.earlier(warning, lag, missing=False) for lag in (1, 2))
    one_side = charts.streak(beyond(z, 0))
    yield ChartRule.BEYOND_3S, ~westgard & action
    yield ChartRule.TWO_OF_THREE, ~westgard & warning & (one_before | two_before)
    yield ChartRule.NINE_ON_ONE_SIDE, ~westgard & (one_side >= 9)
    # Six points make five steps.
    yield ChartRule.SIX_IN_A_TREND, ~westgard & (charts.streak(beyond(z, charts.earlier(z))) >= 5)
    if westgard.any():
        yield ChartRule.ONE_3S, westgard & action
        yield ChartRule.TWO_2S, westgard & warning & one_before
        yield ChartRule.FOUR_1S, westgard & (charts.streak(beyond(z, 1)) >= 4)
        yield ChartRule.TEN_X, westgard & (one_side >= 10)


def ewma(z: Floats, charts: Groups) -> tuple[Floats, Floats]:
    """w_i = λ z_i + (1 − λ) w_(i−1) from w_0 = 0, and its limit 3 √(λ/(2 − λ) (1 − (1 − λ)^2i))."""
    # Counted in full, one wild value would keep the average beyond its limit for weeks.
    kept, smoothed = 1 - EWMA_WEIGHT, EWMA_WEIGHT * np.clip(z, -CUSUM_CEILING, CUSUM_CEILING)
    for lag, reaches in _doublings(charts, _EWMA_MEMORY):
        smoothed[lag:] += kept**lag * smoothed[:-lag] * reaches
    points = np.arange(1, _EWMA_MEMORY + 1)
    limits = ACTION_LIMIT * np.sqrt(EWMA_WEIGHT / (2 - EWMA_WEIGHT) * (1 - kept ** (2 * points)))
    return smoothed, limits[np.minimum(charts.positions, _EWMA_MEMORY - 1)]


def cusum(z: Floats, charts: Groups) -> Floats:
    """The upper sum S_i = max(0, S_(i−1) + z_i − k), held at the ceiling. Call it with −z for the lower.

    A step adds and then clips, and so does any chain of steps: so chains are joined in pairs.
    """
    added = z - CUSUM_ALLOWANCE
    low, high = np.zeros(len(z)), np.full(len(z), float(CUSUM_CEILING))
    for lag, reaches in _doublings(charts, len(z)):
        rows = lag + np.flatnonzero(reaches & (low[lag:] < high[lag:]))
        before, step, bounds = rows - lag, added[rows], (low[rows], high[rows])
        low[rows], high[rows] = (np.clip(end[before] + step, *bounds) for end in (low, high))
        added[rows] = added[before] + step
    sums = np.clip(added, low, high)
    return np.where(beyond(sums, 0), sums, 0.0)


def _doublings(charts: Groups, reach: int) -> Iterator[tuple[int, Flags]]:
    """The lags 1, 2, 4…, each with the rows (from row `lag` on) whose chart goes back that far."""
    lag = 1
    while lag < min(reach, charts.sizes.max(initial=0)):
        yield lag, charts.positions[lag:] >= lag
        lag *= 2

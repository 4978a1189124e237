"""The Shapiro–Wilk test of a series of replicates."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from labledger.distributions import special
from labledger.tolerance import at_most

SIGNIFICANCE = 0.05
FEWEST, MOST = 3, 5000
# Ties matter to the p-value once n (h / S)² reaches this, where h is the step of the rounding.
_TIES_MATTER = 0.2
# NumPy never changes the stream of `RandomState`, so a certificate replays.
_SEED, _DRAWS = 5479, 1999
_END_TERMS = (
    (-2.706056, 4.434685, -2.071190, -0.147981, 0.221157, 0),
    (-3.582633, 5.682633, -1.752461, -0.293762, 0.042981, 0),
)


@dataclass(frozen=True)
class Normality:
    """With `ties_allowed`, the p-value is that among normal series rounded to the same step."""

    w: float
    p_value: float
    passed: bool
    ties_allowed: bool = False


def shapiro_wilk(values: NDArray[np.float64], step: float | None = None) -> Normality | None:
    """None for equal values, and outside the 3 to 5000 values for which the p-value holds."""
    if not FEWEST <= len(values) <= MOST or not (spread := np.ptp(values)):
        return None
    from scipy.stats import shapiro  # slow to import, and finished figures do not need it

    # In units of the range, since SciPy takes a range below 1e-19 for none.
    w, p_value = map(float, shapiro(values / spread))
    if step and len(values) * (step / values.std(ddof=1)) ** 2 >= _TIES_MATTER:
        p_value = _p_among_rounded(np.rint((values - values.min()) / step))
        return Normality(w, p_value, at_most(SIGNIFICANCE, p_value), ties_allowed=True)
    return Normality(w, p_value, at_most(SIGNIFICANCE, p_value))


def rounding_step(values: Sequence[Decimal]) -> float | None:
    """The widest grid that holds the values. None unless some are tied and some differ."""
    distinct = sorted(map(Fraction, set(values)))
    if not 1 < len(distinct) < len(values):
        return None
    # Any two values lie on a grid as wide as their gap, a blunder too: then the grid must pass through zero.
    gaps = distinct if len(distinct) == 2 else [one - distinct[0] for one in distinct]
    scale = math.lcm(*(gap.denominator for gap in gaps))
    return math.gcd(*(int(gap * scale) for gap in gaps)) / scale


def _p_among_rounded(steps: NDArray[np.float64]) -> float:
    """The share of simulated normal series, rounded likewise, that fit worse. An equal fit counts half."""
    variance = steps.var(ddof=1)
    sd = math.sqrt(max(variance - 1 / 12, variance / 2))  # Sheppard's correction
    normal = np.random.RandomState(_SEED).standard_normal((_DRAWS, len(steps)))
    # Once values are rounded, W depends on their mean and SD, so every series is given those of this one.
    standard = (normal - normal.mean(axis=1, keepdims=True)) / normal.std(axis=1, ddof=1, keepdims=True)
    drawn = np.rint(steps.mean() + sd * standard)
    fits, own = _w(drawn[np.ptp(drawn, axis=1) > 0]), _w(steps[np.newaxis])[0]
    equal = np.isclose(fits, own, rtol=1e-9, atol=0)
    return float((((fits < own) & ~equal).sum() + equal.sum() / 2 + 1) / (len(fits) + 1))


def _w(series: NDArray[np.float64]) -> NDArray[np.float64]:
    """W of each row, with the coefficients of Royston (1992). SciPy's takes one row at a time."""
    n = series.shape[1]
    scores = special.ndtri((np.arange(1, n + 1) - 0.375) / (n + 0.25))
    weights = scores / math.sqrt(scores @ scores)
    if n > FEWEST:
        ends = _END_TERMS[: 2 if n > 5 else 1]
        outer = [weights[-place] + np.polyval(terms, n**-0.5) for place, terms in enumerate(ends, 1)]
        inner = scores[len(outer) : -len(outer)]
        inner = inner * math.sqrt((1 - 2 * sum(one**2 for one in outer)) / (inner @ inner))
        weights = np.concatenate([np.negative(outer), inner, outer[::-1]])
    return np.asarray((np.sort(series, axis=1) @ weights) ** 2 / (n * series.var(axis=1)))

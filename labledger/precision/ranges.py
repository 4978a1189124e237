"""The constants of the range of n normal results: its mean is d₂σ and its SD is d₃σ."""

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from labledger.distributions import special
from labledger.errors import InputError
from labledger.translations import _

# Gauss–Legendre points over ±8σ: ten digits for small n, and more than a chart needs for any n.
_POINTS = 200
_REACH = 8.0


def d2(n: int) -> float:
    return _moments(n)[0]


def d3(n: int) -> float:
    mean, mean_square = _moments(n)
    return math.sqrt(mean_square - mean**2)


@cache
def range_quantile(n: int, probability: float) -> float:
    """The range, in σ, that n results stay within with this probability."""
    low, high = 0.0, 2 * _REACH
    while high - low > 1e-10:
        middle = (low + high) / 2
        low, high = (middle, high) if _within(n, np.array([middle]))[0] < probability else (low, middle)
    return high


def repeatability_factor(replicates: int | None) -> float:
    """r/σ_r in a method's document: f(n) of its n results, to one decimal, and 2.8 for a pair."""
    return round(range_quantile(max(replicates or 2, 2), 0.95), 1)


@cache
def _moments(n: int) -> tuple[float, float]:
    """E[W] and E[W²]."""
    nodes, weights = _quadrature()
    width = nodes + _REACH
    wider = 1 - _within(n, width)
    return float(wider @ weights), float(2 * (width * wider) @ weights)


def _within(n: int, width: NDArray[np.float64]) -> NDArray[np.float64]:
    """P(W ≤ w) = n ∫ φ(x) (Φ(x + w) − Φ(x))^(n − 1) dx."""
    if n < 2:
        raise InputError(_("A range needs at least two results."))
    lowest, weights = _quadrature()
    density = np.exp(-(lowest**2) / 2) / math.sqrt(2 * math.pi)
    inside = special.ndtr(lowest + width[:, None]) - special.ndtr(lowest)
    return np.asarray(n * inside ** (n - 1) @ (density * weights))


@cache
def _quadrature() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    nodes, weights = np.polynomial.legendre.leggauss(_POINTS)
    return _REACH * nodes, _REACH * weights

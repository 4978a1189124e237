"""A standard deviation with its degrees of freedom, interval and limit."""

import math
from dataclasses import dataclass

import numpy as np

from labledger.distributions import sd_interval

# ISO 5725-6, 4.1: 1.96 √2, as the standard rounds it.
LIMIT_FACTOR = 2.8


@dataclass(frozen=True)
class StandardDeviation:
    """`lower` and `upper` bound the true SD at 95 %. `limit` is 2.8 s: r for s_r, and R for s_R."""

    value: float
    df: float
    lower: float | None
    upper: float | None
    limit: float


def standard_deviation(value: float, df: float) -> StandardDeviation:
    lower, upper = (known(end[0]) for end in sd_interval(np.array([value]), np.array([df])))
    return StandardDeviation(float(value), float(df), lower, upper, LIMIT_FACTOR * float(value))


def known(figure: float) -> float | None:
    """None for the NaN by which an array marks what is not estimable."""
    return None if math.isnan(figure) else float(figure)

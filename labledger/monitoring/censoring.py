"""What a result below or above a limit says, if results are normal.

A censored result's `side` is −1 for `<` and "not detected", and +1 for `>`. Its `depth` is how far the limit
lies from the mean towards that side, in units of σ.
"""

import numpy as np
import polars as pl

from labledger.distributions import special
from labledger.monitoring.groups import Groups
from labledger.precision.sums import Floats

# With a larger share of censored results, an estimate would rest on the model more than on the data.
MOST_CENSORED = 0.5
# Each step leaves about the censored share of the distance, so this many leave nothing.
_STEPS = 50

SIDE = pl.when("above").then(1.0).otherwise(-1.0)


def tail_moments(depth: Floats) -> tuple[Floats, Floats]:
    """The mean λ = φ/(1 − Φ) and variance 1 − λ(λ − depth) of a standard normal value beyond `depth`."""
    mean = np.sqrt(2 / np.pi) / special.erfcx(depth / np.sqrt(2))
    return mean, np.clip(1 - mean * (mean - depth), 0, 1)


def variance_left(share: Floats) -> Floats:
    """The part of the variance that shows in the other results, when this `share` is cut off on one side."""
    return tail_moments(special.ndtri(np.clip(share, 1e-300, 1 - 1e-9)))[1]


def completed_values(values: Floats, sides: Floats, groups: Groups) -> tuple[Floats, Floats]:
    """Each censored value as its expectation under its group's most likely mean and SD (the EM algorithm).

    A measured value has side 0. Also gives what each value tells of the mean, where a measured one tells 1.
    """
    censored = np.flatnonzero(sides)
    owners, side = groups.spread(np.arange(len(groups.starts)))[censored], sides[censored]
    centres = groups.sum(values) / groups.sizes
    deviations = values - groups.spread(centres)
    limits, measured = deviations[censored], np.where(sides == 0, deviations, 0)
    sums, squares = groups.sum(measured), groups.sum(measured**2)
    expected, spread, hidden = limits, np.zeros(len(limits)), np.zeros(len(limits))
    for _step in range(_STEPS):
        means = (sums + np.bincount(owners, expected, len(sums))) / groups.sizes
        variances = (squares + np.bincount(owners, expected**2 + spread, len(sums))) / groups.sizes - means**2
        mean, sd = means[owners], np.sqrt(variances[owners])
        reach, hidden = tail_moments(side * (limits - mean) / sd)
        expected, spread = mean + side * reach * sd, hidden * sd**2
    filled, information = values.copy(), np.ones(len(values))
    filled[censored], information[censored] = centres[owners] + expected, 1 - hidden
    return filled, information

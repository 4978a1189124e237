"""The step h to which results were rounded, and what that adds to their variance."""

import numpy as np

from labledger.monitoring.groups import Array, Flags, Groups
from labledger.precision.sums import Floats
from labledger.tolerance import exceeds

# Beyond this h/σ, what rounding adds depends on where the mean lies between two steps.
COARSEST = 2
# From this h/σ on, rounding adds over 2 % to the variance, and is named.
NOTICEABLE = 0.5
# Fewer results may share a step by chance, so theirs counts only as a power of ten that is too coarse.
_FEWEST_RESULTS = 12
_DIGITS = 15


def whole_steps(values: Floats, scales: Floats, runs: Groups) -> Array:
    """The largest 2^a 5^b that divides all the values of each run, once `scales` has made them whole."""
    wholes = np.rint(np.clip(values * scales, -(10**_DIGITS), 10**_DIGITS)).astype(np.int64)
    return np.asarray(np.gcd(runs.reduce(np.gcd, wholes), 10**_DIGITS))


def resolution(steps: Array, scales: Floats, counts: Floats) -> Floats:
    """h from the common step of `counts` results: 1, 2, 2.5 or 5 times a power of ten."""
    decimal = np.ones(len(steps), dtype=np.int64)
    for _digit in range(_DIGITS):
        decimal = np.where(steps % (10 * decimal) == 0, 10 * decimal, decimal)
    return np.where(counts >= _FEWEST_RESULTS, np.gcd(steps, 50 * decimal), decimal) / scales


def in_sigmas(step: Floats, sigma: Floats, counts: Floats) -> Floats:
    """h/σ, or zero where too few results show the step."""
    ratio = step / sigma
    return np.where((counts >= _FEWEST_RESULTS) | is_too_coarse(ratio), ratio, 0)


def is_too_coarse(steps_in_sigma: Floats) -> Flags:
    return np.asarray(exceeds(steps_in_sigma, COARSEST))


def added_variance(steps_in_sigma: Floats) -> Floats:
    """In units of σ²: Sheppard's h²/12, or for too coarse a step the most that it can add, h²/4."""
    return steps_in_sigma**2 / np.where(is_too_coarse(steps_in_sigma), 4, 12)

"""Quantiles of the sampling distributions.

`special` is `scipy.special`, which starts far faster than `scipy.stats`. It is loaded at its first use, so a
command that only lists stored figures never waits for it.
"""

import math
from importlib import import_module
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy import special as special
else:

    class _OnFirstUse:
        def __getattr__(self, name: str) -> object:
            return getattr(import_module("scipy.special"), name)

    special = _OnFirstUse()

# The standards use this rounded figure for P = 0.95, never 1.95996.
COVERAGE = 1.96

Degrees = TypeVar("Degrees", float, NDArray[np.float64])


def student(df: Degrees, alpha: float = 0.05) -> Degrees:
    """Student's two-sided point: exceeded in absolute value with probability `alpha`."""
    return _like(df, -special.stdtrit(df, alpha / 2))


def chi_square(probability: float, df: Degrees) -> Degrees:
    return _like(df, special.chdtri(df, 1 - probability))


def sd_interval(
    sd: NDArray[np.float64], df: NDArray[np.float64]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The 95 % chi-square interval s √(ν / χ²).

    An SD of zero only says that the results were too coarse to differ, so it gets none.
    """
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        lower, upper = (sd * np.sqrt(df / chi_square(probability, df)) for probability in (0.975, 0.025))
    stated = (sd > 0) & np.isfinite(upper)
    return np.where(stated, lower, np.nan), np.where(stated, upper, np.nan)


def fisher(probability: float, df_above: float, df_below: float) -> float:
    return float(special.fdtri(df_above, df_below, probability))


def _like(df: Degrees, quantile: Any) -> Degrees:
    return np.asarray(quantile) if isinstance(df, np.ndarray) else float(quantile)


def sd_of_rounding(step: float) -> float:
    """That of a uniform distribution one `step` wide."""
    return step / math.sqrt(12)


def most_by_chance(tests: int, risk: float) -> int:
    """Of so many independent tests, each with this risk, no more fail in 95 % of cases."""
    return next((k for k in range(tests) if special.bdtr(k, tests, risk) >= 1 - 0.05), tests)

"""The terms of a top-down uncertainty (Nordtest TR 537, edition 4). All of one budget share one basis."""

import math
from collections.abc import Sequence
from statistics import fmean

from labledger.errors import InputError
from labledger.precision import d2
from labledger.translations import _

COVERAGE_FACTOR = 2
# A robust mean is this much less precise than a plain one (ISO 13528).
_ROBUST = 1.25


def root_mean_square(figures: Sequence[float]) -> float:
    return math.hypot(*figures) / math.sqrt(len(figures))


def in_basis(figure: float, level: float, *, relative: bool) -> float:
    """In % of the level, or as it is."""
    if relative and level <= 0:
        raise InputError(_("A relative uncertainty needs levels above zero."))
    return 100 * figure / level if relative else figure


def duplicates_sd(pairs: Sequence[tuple[float, float]], *, relative: bool) -> float:
    """s_r = √(Σd²/2N) (5.3). A relative d is in % of its own pair's mean."""
    differences = [in_basis(one - other, (one + other) / 2, relative=relative) for one, other in pairs]
    return root_mean_square(differences) / math.sqrt(2)


def mean_range_sd(ranges: Sequence[float]) -> float:
    """s_r from the ranges of pairs, as annex A of ISO 11352:2012 takes it. It differs from the pooled one."""
    return fmean(ranges) / d2(2)


def result_sd(
    sd_of_means: float, repeatability_sd: float | None, share: float, replicates: int | None
) -> float:
    """The SD of a mean of `replicates`, from that of the runs' means: √(s² + s_r² (1/n − share)).

    `share` is the runs' mean of 1/n. With one replicate this is s_I; with None, a result is a run's mean.
    """
    if replicates is None or repeatability_sd is None or math.isclose(share, 1 / replicates):
        return sd_of_means
    between = max(sd_of_means**2 - repeatability_sd**2 * share, 0)
    return math.sqrt(between + repeatability_sd**2 / replicates)


def assigned_uncertainty(
    *,
    expanded: float | None = None,
    reproducibility_sd: float | None = None,
    participants: float | None = None,
    robust: bool = False,
    percent_of: float | None = None,
) -> float | None:
    """u(C) of a round (6.2): the provider's U/2, or else s_R/√p, and 1.25 times that for a robust s_R.

    With `percent_of`, U and s_R are in % of that value, and u(C) comes back in its unit.
    """
    scale = 1 if percent_of is None else abs(percent_of) / 100
    if expanded:
        return scale * expanded / COVERAGE_FACTOR
    if not (reproducibility_sd and participants):
        return None
    return scale * (_ROBUST if robust else 1) * reproducibility_sd / math.sqrt(participants)

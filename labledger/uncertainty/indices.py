"""A laboratory's own characteristics, from the runs of a reference material (RMG 76, annex В)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, mode, stdev, variance

from labledger.distributions import student
from labledger.errors import InputError
from labledger.precision.critical import cochran_critical, grubbs_critical
from labledger.translations import _
from labledger.uncertainty.terms import COVERAGE_FACTOR, result_sd

FEWEST_INDEX_RUNS = 10
_ALPHA = 0.05
# More outliers than this are the laboratory's own scatter.
_MOST_OUTLIERS = 2
# Below this ratio to S, the systematic part is neglected.
_NEGLIGIBLE = 0.8


@dataclass(frozen=True, kw_only=True)
class OwnIndices:
    """σ_rл, σ_Rл, the bound `theta` of the systematic error, and Δ_л as `error`, all absolute.

    `bias` counts in the two bounds only if `test` exceeds `critical`. The outliers are places among the runs.
    """

    runs: int
    reference: float
    repeatability_sd: float | None
    intermediate_sd: float
    bias: float
    bias_sd: float
    test: float
    critical: float
    theta: float
    error: float
    cochran_outliers: tuple[int, ...]
    grubbs_outliers: tuple[int, ...]


def own_indices(
    runs: Sequence[Sequence[float]],
    reference: float,
    reference_error: float,
    *,
    replicates: int | None = None,
) -> OwnIndices:
    """σ_Rл and Δ_л are those of a mean of `replicates`, or else of a run's mean."""
    if len(runs) < FEWEST_INDEX_RUNS:
        raise InputError(_("Own characteristics need at least {least} runs.", least=FEWEST_INDEX_RUNS))
    if reference_error <= 0:
        raise InputError(_("Own characteristics need a reference value with its error."))
    variances = {place: variance(run) for place, run in enumerate(runs) if len(run) > 1}
    means = {place: fmean(run) for place, run in enumerate(runs)}
    scattered, stray = _cochran(variances, runs), _grubbs(means)
    df = sum(len(runs[place]) - 1 for place in variances)
    squares = sum((len(runs[place]) - 1) * one for place, one in variances.items())
    sd_r, sd = math.sqrt(squares / df) if squares else None, stdev(means.values())
    if not sd:
        raise InputError(_("The results do not differ, so they give no SD. Keep one more digit."))
    bias, bias_sd = fmean(means.values()) - reference, math.sqrt(sd**2 / len(means) + reference_error**2 / 3)
    test, critical = abs(bias) / bias_sd, student(len(means) - 1.0)
    counted = abs(bias) if test > critical else 0.0
    sd = result_sd(sd, sd_r, fmean(1 / len(runs[place]) for place in means), replicates)
    negligible = not counted and COVERAGE_FACTOR * bias_sd < _NEGLIGIBLE * sd
    return OwnIndices(
        runs=len(means),
        reference=reference,
        repeatability_sd=sd_r,
        intermediate_sd=sd,
        bias=bias,
        bias_sd=bias_sd,
        test=test,
        critical=critical,
        theta=counted + COVERAGE_FACTOR * bias_sd,
        error=counted + COVERAGE_FACTOR * (sd if negligible else math.hypot(sd, bias_sd)),
        cochran_outliers=scattered,
        grubbs_outliers=stray,
    )


def _cochran(variances: dict[int, float], runs: Sequence[Sequence[float]]) -> tuple[int, ...]:
    """Takes the outliers out of `variances`. Where most are zero, rounding has made the others stand out."""
    found: list[int] = []
    while len(found) < _MOST_OUTLIERS and 2 < len(variances) <= 2 * sum(map(bool, variances.values())):
        worst = max(variances, key=variances.__getitem__)
        critical = cochran_critical(len(variances), mode(len(runs[place]) for place in variances), _ALPHA)
        if variances[worst] <= critical * sum(variances.values()):
            break
        found.append(worst)
        del variances[worst]
    return tuple(found)


def _grubbs(means: dict[int, float]) -> tuple[int, ...]:
    """Takes the outliers out of `means`."""
    found: list[int] = []
    while len(found) < _MOST_OUTLIERS:
        centre = fmean(means.values())
        distance, worst = max((abs(mean - centre), place) for place, mean in means.items())
        if distance <= grubbs_critical(len(means), _ALPHA) * stdev(means.values()):
            break
        found.append(worst)
        del means[worst]
    return tuple(found)

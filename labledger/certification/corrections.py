"""What a correction of a method (8.1) adds to the error of the pooled result."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from labledger.certification.weighting import Figure, difference, error_of_mean, total_weight, weighted_mean


@dataclass(frozen=True)
class AppliedCorrection:
    """`error` is the correction's own, and `share` that of the method's entries in the result."""

    method: str
    amount: float
    error: float
    share: float


def propagate(
    amounts: Mapping[str, float],
    reported: Sequence[Figure],
    basis: Sequence[Figure],
    primary: Collection[str],
) -> tuple[tuple[AppliedCorrection, ...], float]:
    """Each correction with its error, and the term that they add in quadrature to the result's.

    `reported` are the entries before any correction, and `basis` those that the result rests on.
    A correction moves a method to the reference: the uncorrected entries, the primary ones if there are any.
    So it has the errors of both, and whatever is left between them. The reference's error is common to all
    that rest on it, and does not average out.
    """
    uncorrected = [one for one in reported if one.method not in amounts]
    reference = [one for one in uncorrected if one.method in primary] or uncorrected
    common = _error(reference) if reference else 0.0

    def share(figures: Sequence[Figure]) -> float:
        keys = {one.key for one in figures}
        return total_weight([one.error for one in basis if one.key in keys]) / total_weight(
            [one.error for one in basis]
        )

    applied, squares, corrected, left_over = [], 0.0, 0.0, 0.0
    for method, amount in sorted(amounts.items()):
        own = [one for one in reported if one.method == method]
        # With no reference, nothing in the study supports the amount.
        left = amount - (difference(weighted_mean(reference), weighted_mean(own)) if reference else 0.0)
        applied.append(AppliedCorrection(method, amount, math.hypot(common, _error(own), left), share(own)))
        squares += (share(own) * _error(own)) ** 2
        corrected += share(own)
        left_over += share(own) * left
    shared = corrected * (corrected + 2 * share(reference)) * common**2
    return tuple(applied), math.sqrt(shared + squares + left_over**2)


def _error(figures: Sequence[Figure]) -> float:
    return error_of_mean([one.error for one in figures])

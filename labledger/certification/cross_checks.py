"""Other estimates from the same entries. They stand beside the result and never replace it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from labledger.certification.dark_uncertainty import Assumptions, Bayes, Model, TauInterval
from labledger.certification.inputs import Identified
from labledger.certification.pooling import Pooling, pool
from labledger.certification.series import random_error, variance
from labledger.certification.weighting import Figure, difference, weighted_mean, widened
from labledger.decimals import exact_mean
from labledger.distributions import COVERAGE
from labledger.tolerance import at_most

# With this many entries or fewer, τ is too uncertain for τ = 0 to mean much.
FEW_ENTRIES = 3


@dataclass(frozen=True)
class PlainMean:
    """The mean ± t(m − 1) · s / √m, as annex B compares it."""

    value: float
    sd: float
    error: float


@dataclass(frozen=True)
class RandomEffects:
    """A mean that allows for an SD `tau` between laboratories. `error` is the half-width at P = 0.95."""

    value: float
    u: float
    tau: float
    error: float


@dataclass(frozen=True, kw_only=True)
class LeftOut(Identified):
    """Section 8 over the other entries, with no further one dropped. `shift` is the move of the mean."""

    value: float
    error: float
    shift: float
    consistent: bool | None


@dataclass(frozen=True)
class CrossChecks:
    """`u_ratio` is Mandel–Paule's u over 1 / √ΣW. `few` marks three entries or fewer.

    The fields from `reml` on need three entries.
    """

    count: int
    plain_mean: PlainMean
    dersimonian_laird: RandomEffects
    mandel_paule: RandomEffects
    u_ratio: float
    few: bool
    leave_one_out: tuple[LeftOut, ...]
    reml: RandomEffects | None = None
    bayes: Bayes | None = None
    tau_interval: TauInterval | None = None
    assumptions: Assumptions | None = None


def cross_check(figures: Sequence[Figure]) -> CrossChecks:
    """Two entries or more, as their scheme takes them. Leaving each out is for the scheme to add."""
    fixed = pool(figures)
    values = [figure.value for figure in figures]
    sd = math.sqrt(variance(values))
    consensus = mandel_paule(figures)
    return CrossChecks(
        count=len(figures),
        plain_mean=PlainMean(float(exact_mean(values)), sd, random_error(sd, len(values))),
        dersimonian_laird=_random_effects(figures, _dersimonian_laird_tau(fixed)),
        mandel_paule=consensus,
        u_ratio=consensus.u * math.sqrt(fixed.total_weight),
        few=len(figures) <= FEW_ENTRIES,
        leave_one_out=(),
    )


def with_further_checks(checks: CrossChecks, figures: Sequence[Figure]) -> CrossChecks:
    if len(figures) < 3 or not (model := Model(figures)).is_in_range:
        return checks
    return replace(
        checks,
        reml=_random_effects(figures, model.reml_tau()),
        bayes=model.bayes(),
        tau_interval=model.tau_interval(),
        assumptions=model.assumptions(),
    )


def mandel_paule(figures: Sequence[Figure]) -> RandomEffects:
    sd = math.sqrt(variance([figure.value for figure in figures]))
    return _random_effects(figures, _mandel_paule_tau(figures, pool(figures), sd))


def _pool_with(figures: Sequence[Figure], tau: float) -> Pooling:
    """Weights v = 1 / (u² + τ²), so that `f` is Σ v (A_k − mean)²."""
    return pool([replace(figure, error=widened(figure.error, tau)) for figure in figures])


def _random_effects(figures: Sequence[Figure], tau: float) -> RandomEffects:
    """The interval is t(m − 1) · u · √max(1, Σ v (A_k − mean)² / (m − 1))."""
    pooled = _pool_with(figures, tau)
    u = 1 / math.sqrt(pooled.total_weight)
    return RandomEffects(pooled.mean, u, tau, max(pooled.student * u, pooled.error_student))


def _dersimonian_laird_tau(fixed: Pooling) -> float:
    """τ² = max(0, (F − (m − 1)) / (Σw − Σw² / Σw))."""
    if at_most(fixed.f, fixed.count - 1):
        return 0.0
    # The divisor is written as 2 Σ_{i<j} w_i w_j / Σw, which does not cancel when one weight dominates.
    weights = sorted(entry.weight for entry in fixed.weights)
    products = math.fsum(own * lesser for own, lesser in zip(weights[1:], accumulate(weights), strict=False))
    return math.sqrt((fixed.f - (fixed.count - 1)) / (2 * products / fixed.total_weight))


def _mandel_paule_tau(figures: Sequence[Figure], fixed: Pooling, sd: float) -> float:
    """The τ at which Σ v (A_k − mean)² = m − 1. The sum falls as τ grows, and is below m − 1 at τ = s."""
    df = fixed.count - 1
    if at_most(fixed.f, df):
        return 0.0
    centre = weighted_mean(figures)
    points = [(difference(figure.value, centre), figure.error) for figure in figures]
    low, high = 0.0, sd
    # Halving until the floats meet needs no tolerance, so it holds at every scale.
    while low < (tau := (low + high) / 2) < high:
        low, high = (tau, high) if _scatter(points, tau) > df else (low, tau)
    return high


def _scatter(points: Sequence[tuple[float, float]], tau: float) -> float:
    # `weight(widened(error, tau))`, written out, since the search spends most of a certification's time here.
    weighted = [((COVERAGE / math.hypot(error, COVERAGE * tau)) ** 2, one) for one, error in points]
    mean = math.fsum(v * deviation for v, deviation in weighted) / math.fsum(v for v, _each in weighted)
    return math.fsum(v * (deviation - mean) ** 2 for v, deviation in weighted)


def leave_one_out(figures: Sequence[Figure], *final_sds: float | None) -> tuple[LeftOut, ...]:
    """`final_sds` widen each result that is left."""
    whole = weighted_mean(figures)

    def without(left_out: Figure) -> LeftOut:
        rest = [figure for figure in figures if figure is not left_out]
        mean, pooled = weighted_mean(rest), pool(rest) if len(rest) > 1 else None
        return LeftOut(
            *left_out.key,
            value=float(mean),
            error=widened(pooled.error if pooled else rest[0].error, *final_sds),
            shift=difference(mean, whole),
            consistent=pooled.passed if pooled else None,
        )

    return tuple(map(without, figures))

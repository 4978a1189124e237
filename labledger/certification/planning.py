"""Planning a certification (section 5): the error to expect of each scheme, and the scheme to choose."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import KW_ONLY, dataclass

from labledger.arguments import non_negative_or_none, positive_or_none, settle
from labledger.certification.advice import Advice, advise_by_errors, advise_scheme
from labledger.certification.budgets import combine
from labledger.certification.exclusions import FEWEST_DATA_SETS
from labledger.certification.inputs import Identified, Inputs, Scheme, check_participants
from labledger.certification.participants import ADVISED_REPLICATES, MANY_LABORATORIES
from labledger.certification.series import random_error, total_error
from labledger.certification.weighting import error_of_mean, widened
from labledger.distributions import COVERAGE
from labledger.errors import InputError
from labledger.findings import Finding, of_certification
from labledger.tolerance import at_most
from labledger.translations import _

MOST_REPLICATES = 10_000


@dataclass(frozen=True)
class Candidate(Identified):
    """A laboratory's method, by its `repeatability_sd` and `theta`, or else by an `error` already known."""

    _: KW_ONLY
    repeatability_sd: float | None = None
    theta: float | None = None
    replicates: int | None = None
    error: float | None = None
    primary: bool = False

    def __post_init__(self) -> None:
        try:
            if self.error is None and None in (self.repeatability_sd, self.theta):
                raise InputError(_("Give repeatability_sd and theta, or else error."))
            check_replicates(self.replicates)
            settle(
                self,
                repeatability_sd=positive_or_none("σ_r", self.repeatability_sd),
                theta=non_negative_or_none("θ", self.theta),
                error=positive_or_none("Δ", self.error),
            )
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None

    def error_with(self, replicates: int) -> float:
        """Δ_k = √((t(n − 1) σ_r / √n)² + θ²)."""
        if self.repeatability_sd is None or self.theta is None:
            return self.error or 0.0
        return total_error(self.repeatability_sd, replicates, self.theta)


@dataclass(frozen=True, kw_only=True)
class Prediction(Identified):
    """`least_replicates` is the n at which this candidate alone meets the allowed error, if any does."""

    replicates: int | None
    random_error: float | None
    error: float
    least_replicates: int | None


@dataclass(frozen=True)
class SchemePrediction:
    """`error` includes σ_h. `least_replicates` is the n, the same for every entry, that meets the allowed."""

    scheme: Scheme
    error: float
    meets: bool | None
    least_replicates: int | None


@dataclass(frozen=True)
class Plan:
    """`ratio` is the second smallest Δ_k over the smallest. `confirmation_limit` is the limit of 7.4.

    `schemes` and `advice` keep to the GOST R. `suits` is the choice among those and `schemes_with_budget`.
    """

    candidates: tuple[Prediction, ...]
    schemes: tuple[SchemePrediction, ...]
    certifying_lab: str
    certifying_method: str
    confirmation_limit: float | None
    ratio: float | None
    advice: Scheme
    findings: tuple[Finding, ...]
    suits: Advice | None = None
    schemes_with_budget: tuple[SchemePrediction, ...] = ()


def plan(
    candidates: Iterable[Candidate],
    *,
    replicates: int | None = None,
    allowed_error: float | None = None,
    sigma_h: float | None = None,
    errors_attested: bool = True,
) -> Plan:
    """`replicates` (15 by default) serves the candidates that have no number of their own.

    Without `errors_attested`, the candidates' figures are only estimates.
    """
    listed = list(candidates)
    if not listed:
        raise InputError(_("A plan needs at least one candidate laboratory."))
    check_participants(listed)
    check_replicates(replicates)
    target = _Target(positive_or_none("allowed_error", allowed_error), non_negative_or_none("σ_h", sigma_h))
    predictions = [
        _predict(one, one.replicates or replicates or ADVISED_REPLICATES, target) for one in listed
    ]
    best, *others = sorted(predictions, key=lambda one: (one.error, one.key))
    confirming = [one.error for one in others if one.lab != best.lab]
    alone = widened(best.error, target.sigma_h)
    schemes = [SchemePrediction(Scheme.SINGLE, alone, target.is_met(alone), best.least_replicates)]
    if confirming:
        schemes.append(SchemePrediction(Scheme.CONFIRMED, alone, target.is_met(alone), best.least_replicates))
    if others:
        schemes.append(_predict_pooled(listed, predictions, target))
    ratio = others[0].error / best.error if others else None
    with_budget = [
        _predict_with_budget(scheme, listed, predictions, target)
        for scheme in Scheme
        if scheme.has_budget and len(listed) >= FEWEST_DATA_SETS
    ]
    laboratories = len({one.lab for one in listed})
    primary = any(one.primary for one in listed if one.key == best.key)
    suits = advise_scheme(laboratories, errors_attested=errors_attested, primary_method=primary, ratio=ratio)
    advised = next((one for one in (*schemes, *with_budget) if one.scheme is suits.scheme), None)
    return Plan(
        candidates=tuple(predictions),
        schemes=tuple(schemes),
        certifying_lab=best.lab,
        certifying_method=best.method,
        confirmation_limit=math.hypot(best.error, error_of_mean(confirming)) if confirming else None,
        ratio=ratio,
        advice=advise_by_errors(laboratories, ratio).scheme,
        findings=tuple(_findings(laboratories, advised, target)),
        suits=suits,
        schemes_with_budget=tuple(with_budget),
    )


@dataclass(frozen=True)
class _Target:
    allowed_error: float | None
    sigma_h: float | None

    def is_met(self, error: float) -> bool | None:
        return None if self.allowed_error is None else at_most(error, self.allowed_error)

    def least_replicates(self, error_with: Callable[[int], float]) -> int | None:
        """None if no number meets the allowed error, or if the error does not depend on the number."""
        if error_with(2) == error_with(MOST_REPLICATES) or not self.is_met(error_with(MOST_REPLICATES)):
            return None
        counts = range(2, MOST_REPLICATES + 1)
        return counts[bisect_left(counts, True, key=lambda count: bool(self.is_met(error_with(count))))]


def check_replicates(replicates: float | None) -> None:
    if replicates is not None and replicates not in range(2, MOST_REPLICATES + 1):
        raise InputError(
            _("The number of replicates must be a whole number from 2 to {most}.", most=MOST_REPLICATES)
        )


def _predict(candidate: Candidate, replicates: int, target: _Target) -> Prediction:
    sd = None if candidate.theta is None else candidate.repeatability_sd
    return Prediction(
        *candidate.key,
        replicates=replicates if sd else None,
        random_error=random_error(sd, replicates) if sd else None,
        error=candidate.error_with(replicates),
        least_replicates=target.least_replicates(lambda n: widened(candidate.error_with(n), target.sigma_h)),
    )


def _predict_pooled(
    candidates: Sequence[Candidate], predictions: Sequence[Prediction], target: _Target
) -> SchemePrediction:
    def pooled(errors: Iterable[float]) -> float:
        """Δ_T, with formula 6.7 applied before and after, as section 8 does."""
        return widened(error_of_mean([widened(error, target.sigma_h) for error in errors]), target.sigma_h)

    error = pooled(one.error for one in predictions)
    least = target.least_replicates(lambda n: pooled(one.error_with(n) for one in candidates))
    return SchemePrediction(Scheme.POOLED, error, target.is_met(error), least)


def _predict_with_budget(
    scheme: Scheme, candidates: Sequence[Candidate], predictions: Sequence[Prediction], target: _Target
) -> SchemePrediction:
    def expanded(errors: Sequence[float]) -> float:
        """U, if the entries scatter just as their errors say."""
        of_mean = error_of_mean(errors) if scheme is Scheme.CONSENSUS else math.hypot(*errors) / len(errors)
        inputs = Inputs((), scheme, sigma_h=target.sigma_h)
        return combine(inputs, 0, of_mean / COVERAGE, len(errors) - 1).expanded

    error = expanded([one.error for one in predictions])
    least = target.least_replicates(lambda n: expanded([one.error_with(n) for one in candidates]))
    return SchemePrediction(scheme, error, target.is_met(error), least)


def _findings(laboratories: int, advised: SchemePrediction | None, target: _Target) -> Iterator[Finding]:
    if target.allowed_error is None:
        yield of_certification.NO_ALLOWED_ERROR()
    elif advised and not advised.meets and advised.least_replicates:
        yield of_certification.MORE_REPLICATES(
            error=advised.error, allowed=target.allowed_error, count=advised.least_replicates
        )
    elif advised and not advised.meets:
        yield of_certification.OUT_OF_REACH(error=advised.error, allowed=target.allowed_error)
    if target.sigma_h is None:
        yield of_certification.NO_SIGMA_H()
    if laboratories >= MANY_LABORATORIES:
        yield of_certification.MANY_LABORATORIES(count=laboratories)

"""The course of each scheme, from complete entries to a value, an error and an outcome."""

import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from labledger.certification.confirmation import (
    Confirmation,
    ConfirmationWithout,
    confirm,
    confirm_without_each,
)
from labledger.certification.corrections import AppliedCorrection, propagate
from labledger.certification.exclusions import FEWEST_TO_EXCLUDE_FROM
from labledger.certification.inputs import Identified, Inputs, Scheme
from labledger.certification.methods import MethodComparison, compare_methods
from labledger.certification.participants import Participant, figures_of
from labledger.certification.pooling import Pooling, farthest, pool
from labledger.certification.results import Outcome, Role
from labledger.certification.weighting import Figure, weighted_mean, widened
from labledger.decimals import EXACT, to_decimal
from labledger.findings import Finding, of_certification
from labledger.findings.criteria import Criterion
from labledger.findings.rulebook import Rulebook


@dataclass(frozen=True)
class Verdict:
    """`error` is before the final 6.7. `basis` holds the figures whose weighted mean is `value`."""

    outcome: Outcome
    basis: Sequence[Figure]
    error: float
    notes: Sequence[Finding | Criterion] = ()
    outlier: Identified | None = None
    pooling: Pooling | None = None
    first_pass: Pooling | None = None
    confirmation: Confirmation | None = None
    first_confirmation: Confirmation | None = None
    confirmation_without: tuple[ConfirmationWithout, ...] = ()
    methods: MethodComparison | None = None
    methods_uncorrected: MethodComparison | None = None
    corrections: tuple[AppliedCorrection, ...] = ()
    error_of_corrections: float | None = None

    @property
    def value(self) -> Decimal:
        return weighted_mean(self.basis)


def decide(inputs: Inputs, participants: Sequence[Participant]) -> Verdict:
    if inputs.scheme is Scheme.POOLED:
        return _pooled(inputs, participants)
    (certifying,) = figures_of(participants, Role.CERTIFYING)
    if inputs.scheme is Scheme.CONFIRMED:
        return _confirmed(inputs, certifying, participants)
    return Verdict(Outcome.COMPUTED, [certifying], certifying.error)


def correction_for(inputs: Inputs, entry: Identified) -> Decimal:
    corrections = inputs.corrections if inputs.scheme is Scheme.POOLED else ()
    return sum((to_decimal(one.amount) for one in corrections if one.method == entry.method), Decimal(0))


def as_pooled(inputs: Inputs, figure: Figure) -> Figure:
    """With its method's correction (8.1), and widened by σ_h (note to 8.1)."""
    value = EXACT.add(figure.value, correction_for(inputs, figure))
    return replace(figure, value=value, error=widened(figure.error, inputs.sigma_h))


def _confirmed(inputs: Inputs, certifying: Figure, participants: Sequence[Participant]) -> Verdict:
    confirming = figures_of(participants, Role.CONFIRMING)
    everyone = figures_of(participants, Role.CONFIRMING, Role.EXCLUDED)
    first, test = (
        confirm(certifying, everyone, inputs.edition),
        confirm(certifying, confirming, inputs.edition),
    )
    laboratories, excluded = len({figure.lab for figure in confirming}), len(confirming) < len(everyone)
    notes: list[Finding | Criterion] = [of_certification.CONFIRMATION(test.difference, test.limit)]
    if excluded:
        notes.insert(0, of_certification.FIRST_CONFIRMATION(first.difference, first.limit))
    if not test.confirmed:
        may_exclude = laboratories >= FEWEST_TO_EXCLUDE_FROM and not excluded
        rule = of_certification.MAY_EXCLUDE if may_exclude else of_certification.FURTHER_ROUND
        notes.append(rule(difference=test.difference, limit=test.limit))
    if laboratories == 1:
        notes.append(of_certification.ONE_CONFIRMING())
    return Verdict(
        Outcome.CONFIRMED if test.confirmed else Outcome.NOT_CONFIRMED,
        [certifying],
        certifying.error,
        notes,
        confirmation=test,
        first_confirmation=first,
        confirmation_without=confirm_without_each(certifying, everyone, inputs.edition),
    )


def _pooled(inputs: Inputs, participants: Sequence[Participant]) -> Verdict:
    reported = figures_of(participants, Role.POOLED)
    figures = [as_pooled(inputs, figure) for figure in reported]
    excluded = [as_pooled(inputs, figure) for figure in figures_of(participants, Role.EXCLUDED)]
    verdict = _pool_without(figures, excluded[0]) if excluded else _pool_all(figures)
    primary = {entry.method for entry in inputs.entries if entry.primary}
    methods, uncorrected = compare_methods(figures, primary, inputs.rules), None
    if any(correction_for(inputs, figure) for figure in reported):
        plain = replace(inputs, corrections=())
        uncorrected = compare_methods(
            [as_pooled(plain, figure) for figure in reported], primary, inputs.rules
        )
        if inputs.rules >= Rulebook.CORRECTION_ERROR:
            verdict = _with_corrections(
                inputs, figures_of(participants, Role.POOLED, Role.EXCLUDED), verdict, primary
            )
    notes = [*(_method_notes(methods) if methods else ()), *verdict.notes]
    return replace(verdict, notes=notes, methods=methods, methods_uncorrected=uncorrected)


def _with_corrections(
    inputs: Inputs, reported: Sequence[Figure], verdict: Verdict, primary: Collection[str]
) -> Verdict:
    amounts = {one.method: float(amount) for one in reported if (amount := correction_for(inputs, one))}
    plain = replace(inputs, corrections=())
    applied, added = propagate(amounts, [as_pooled(plain, one) for one in reported], verdict.basis, primary)
    error = math.hypot(verdict.error, added)
    return replace(verdict, error=error, corrections=applied, error_of_corrections=added)


def _pool_all(figures: Sequence[Figure]) -> Verdict:
    """Only one entry is ever dropped, and only if the rest then pass 8.6."""
    first = pool(figures)
    notes: list[Finding | Criterion] = [of_certification.CONSISTENCY(first.f, first.chi2_critical)]
    if first.passed or len(figures) < FEWEST_TO_EXCLUDE_FROM:
        return _resting_on(figures, first, first, notes)
    tied = farthest(first)
    outlier = tied[0]
    rest = [figure for figure in figures if figure.key != outlier.key]
    second = pool(rest)
    notes.append(of_certification.CONSISTENCY_WITHOUT(second.f, second.chi2_critical, entry=outlier.name))
    if not second.passed:
        return _resting_on(figures, first, first, notes)
    notes.append(of_certification.OUTLIER_EXCLUDED(entry=outlier.name, z=outlier.z))
    if len(tied) > 1:
        notes.append(of_certification.TIE(entries=", ".join(sorted(entry.name for entry in tied))))
    return replace(_resting_on(rest, second, first, notes), outcome=Outcome.OUTLIER_EXCLUDED, outlier=outlier)


def _pool_without(figures: Sequence[Figure], excluded: Figure) -> Verdict:
    """The experts' exclusion takes the place of the one that 8.6 may make."""
    first, second = pool([*figures, excluded]), pool(figures)
    notes = [
        of_certification.CONSISTENCY(first.f, first.chi2_critical),
        of_certification.CONSISTENCY_WITHOUT(second.f, second.chi2_critical, entry=excluded.name),
    ]
    return _resting_on(figures, second, first, notes)


def _resting_on(
    figures: Sequence[Figure], pooling: Pooling, first: Pooling, notes: Sequence[Finding | Criterion]
) -> Verdict:
    if not pooling.passed:
        notes = [*notes, of_certification.INCONSISTENT(f=pooling.f, limit=pooling.chi2_critical)]
        if pooling.count == 2:
            notes.append(of_certification.TWO_DISAGREE())
    outcome = Outcome.CONSISTENT if pooling.passed else Outcome.INCONSISTENT
    return Verdict(outcome, figures, pooling.error, notes, pooling=pooling, first_pass=first)


def _method_notes(methods: MethodComparison) -> Iterator[Finding | Criterion]:
    for pair in methods.pairs:
        yield of_certification.METHODS_AGREE(
            pair.difference, pair.limit, first=pair.first, second=pair.second
        )
    if methods.offered and methods.preferred:
        offered = methods.offered
        yield of_certification.CORRECTION_OFFERED(
            method=offered.method, preferred=methods.preferred, amount=offered.amount
        )
    elif methods.failed:
        yield of_certification.METHODS_DISAGREE(
            pairs="; ".join(f"{one.first} – {one.second}" for one in methods.failed)
        )

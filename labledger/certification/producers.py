"""The two schemes that end in a budget: the mean of means, and the consensus with dark uncertainty."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from labledger.certification import data_sets
from labledger.certification.budgets import check_budget, combine, coverage_factor
from labledger.certification.conclusion import check_allowed_error, criteria_in, findings_in, status_after
from labledger.certification.cross_checks import CrossChecks, cross_check, mandel_paule, with_further_checks
from labledger.certification.entry_table import reported_row
from labledger.certification.exclusions import FEWEST_DATA_SETS
from labledger.certification.inputs import Exclusion, Inputs, Scheme
from labledger.certification.participants import Participant, check_reported_error, figure_lacking
from labledger.certification.results import Certification, EntryResult, Outcome, Role
from labledger.certification.series import variance
from labledger.certification.weighting import Figure, difference, weighted_mean, widened
from labledger.decimals import exact_mean
from labledger.distributions import COVERAGE, sd_of_rounding, student
from labledger.findings import Finding, Status, of_certification, of_producers
from labledger.findings.criteria import Criterion
from labledger.precision.outliers import STRAGGLER_LEVEL
from labledger.reporting import round_result

ADVISED_DATA_SETS = 6

_Key = tuple[str, str]


@dataclass(frozen=True)
class _Estimate:
    """`figures` are of every entry that has one; `sds` is how far each is expected to lie from the truth."""

    value: Decimal
    u: float
    df: float | None
    figures: dict[_Key, Figure]
    sds: dict[_Key, float]
    notes: Sequence[Finding | Criterion]


def evaluate(inputs: Inputs, participants: Sequence[Participant]) -> Certification:
    kept = [one for one in participants if one.role is Role.POOLED]
    excluded = tuple(Exclusion(*one.entry.key) for one in participants if one.role is Role.EXCLUDED)
    standing = [replace(one, clause="") for one in _check_standing(inputs, kept)]
    if lacking := [replace(one, clause="") for one in _what_is_lacking(inputs, kept)]:
        return Certification(
            inputs=inputs,
            status=Status.COLLECTING,
            entries=tuple(map(reported_row, participants)),
            excluded=excluded,
            findings=findings_in([*lacking, *standing]),
        )
    estimate = (_consensus if inputs.scheme is Scheme.CONSENSUS else _mean_of_means)(participants, kept)
    budget = combine(inputs, float(estimate.value), estimate.u, estimate.df)
    statement = round_result(estimate.value, budget.expanded, rounding=inputs.rounding)
    everyone, retained = list(estimate.figures.values()), [estimate.figures[one.entry.key] for one in kept]
    checks = _cross_checks(everyone)
    checks_retained = _cross_checks(retained) if len(retained) < len(everyone) else None
    notes = [
        *standing,
        *(_check_model(checks_retained or checks) if inputs.scheme is Scheme.CONSENSUS else ()),
        *estimate.notes,
        *_check_numbers(kept),
        *check_budget(inputs, budget),
        *check_allowed_error(budget.expanded, statement, inputs.allowed_error, ""),
    ]
    return Certification(
        inputs=inputs,
        status=status_after(findings_in(notes), inputs.accepted),
        outcome=Outcome.COMPUTED,
        value=float(estimate.value),
        error=budget.expanded,
        error_of_measurement=(inputs.coverage_factor or coverage_factor(estimate.df)) * estimate.u,
        statement=statement,
        entries=tuple(_row(inputs, one, estimate, kept) for one in participants),
        excluded=excluded,
        cross_checks=checks,
        cross_checks_retained=checks_retained,
        criteria=criteria_in(notes),
        findings=findings_in(notes),
        budget=budget,
    )


def _mean_of_means(participants: Sequence[Participant], kept: Sequence[Participant]) -> _Estimate:
    """u_char = s / √p, where s is the SD of the p means."""
    step = data_sets.usual_step([one.entry for one in kept])
    figures = {
        one.entry.key: data_sets.figure_of_set(one, step)
        for one in participants
        if data_sets.results_of(one.entry)
    }
    used = [figures[one.entry.key] for one in kept]
    means = [one.value for one in used]
    sd = math.sqrt(variance(means))
    notes = [*data_sets.check_means(used, step), *data_sets.check_variances(kept, sd, step)]
    if not sd:
        # The means share one error of rounding, which their number does not reduce.
        u = sd_of_rounding(step)
        return _Estimate(means[0], u, None, figures, {}, [of_producers.EQUAL_MEANS(step=step), *notes])
    u = sd / math.sqrt(len(means))
    return _Estimate(exact_mean(means), u, len(means) - 1.0, figures, dict.fromkeys(figures, sd), notes)


def _consensus(participants: Sequence[Participant], kept: Sequence[Participant]) -> _Estimate:
    """Mandel–Paule. At its τ the Knapp–Hartung interval is t(m − 1) · u, as the budget has it."""
    figures = {one.entry.key: one.figure for one in participants if one.figure}
    used = [figures[one.entry.key] for one in kept]
    fit = mandel_paule(used)
    sds = {key: widened(one.error, fit.tau) / COVERAGE for key, one in figures.items()}
    value = weighted_mean([replace(one, error=sds[one.key]) for one in used])
    farthest = max(used, key=lambda one: (abs(difference(one.value, value)) / sds[one.key], one.key))
    # A mistyped replicate widens its entry's error, and so passes the test of the mean.
    sd, step = (
        math.sqrt(variance([one.value for one in used])),
        data_sets.usual_step([one.entry for one in kept]),
    )
    notes = [*_check_against_rest(farthest, used), *data_sets.check_variances(kept, sd, step)]
    return _Estimate(value, fit.u, len(used) - 1.0, figures, sds, notes)


def _check_against_rest(one: Figure, figures: Sequence[Figure]) -> Iterator[Finding | Criterion]:
    """A blunder only swells τ, so it is judged by the others' τ. With equal errors this is Grubbs' test."""
    rest = mandel_paule([other for other in figures if other is not one])
    ratio = abs(float(one.value) - rest.value) / math.hypot(one.error / COVERAGE, rest.tau, rest.u)
    limit = student(len(figures) - 2.0, STRAGGLER_LEVEL / len(figures))
    yield (criterion := of_producers.AGAINST_REST(ratio, limit, entry=one.name))
    if not criterion.passed:
        yield of_producers.OUTLYING_ENTRY(entry=one.name, t=ratio, limit=limit)


def _cross_checks(figures: Sequence[Figure]) -> CrossChecks:
    return with_further_checks(cross_check(figures), figures)


def _check_model(checks: CrossChecks) -> Iterator[Finding]:
    if checks.assumptions and (test := checks.assumptions.normality) and not test.passed:
        yield of_producers.NOT_NORMAL(p=float(f"{test.p_value:.3g}"))


def _row(inputs: Inputs, one: Participant, estimate: _Estimate, kept: Sequence[Participant]) -> EntryResult:
    """With the degree of equivalence: an entry inside the mean is correlated with it."""
    row, key, inside = reported_row(one), one.entry.key, one.role is Role.POOLED
    if (figure := estimate.figures.get(key)) is None:
        return row
    row = replace(row, deviation=difference(figure.value, estimate.value))
    if sd := estimate.sds.get(key):
        square = sd**2 + (-1 if inside else 1) * estimate.u**2
        row = replace(row, deviation_error=COVERAGE * math.sqrt(max(0.0, square)))
    if inputs.scheme is Scheme.MEAN_OF_MEANS or not sd:
        return replace(row, normalised_weight=1 / len(kept) if inside else None)
    share = (estimate.u / sd) ** 2 if inside else None
    return replace(row, error_used=figure.error, weight=sd**-2, normalised_weight=share)


def _weight_lacking(one: Participant) -> Iterator[Finding]:
    """θ = 0 is what a study gives to a laboratory that has stated nothing."""
    unstated = one.entry.theta == 0 and one.entry.value is None
    for finding in figure_lacking(one):
        yield of_producers.NO_WEIGHT(entry=one.entry.name) if unstated else finding


def _what_is_lacking(inputs: Inputs, kept: Sequence[Participant]) -> Iterator[Finding]:
    if not kept:
        yield of_certification.NO_ENTRIES()
    elif len(kept) < FEWEST_DATA_SETS:
        yield of_producers.TOO_FEW_DATA_SETS(count=len(kept), fewest=FEWEST_DATA_SETS)
    for one in kept:
        if inputs.scheme is Scheme.CONSENSUS:
            yield from _weight_lacking(one)
        elif not data_sets.results_of(one.entry):
            yield of_producers.NO_RESULT(entry=one.entry.name)


def _check_standing(inputs: Inputs, kept: Sequence[Participant]) -> Iterator[Finding]:
    for entry in (one.entry for one in kept):
        if entry.precision_exceeded:
            yield of_certification.PRECISION_EXCEEDED(entry=entry.name)
        if entry.value is not None and entry.replicates:
            yield of_certification.REPLICATES_NOT_USED(entry=entry.name)
        if inputs.scheme is Scheme.CONSENSUS:
            yield from check_reported_error(entry, inputs.rules)


def _check_numbers(kept: Sequence[Participant]) -> Iterator[Finding]:
    sets = Counter(one.entry.lab for one in kept)
    if len(sets) < FEWEST_DATA_SETS:
        yield of_producers.FEW_LABORATORIES(count=len(sets))
    elif several := sorted(lab for lab, count in sets.items() if count > 1):
        yield of_producers.SEVERAL_SETS(labs=", ".join(several))
    if len(kept) < ADVISED_DATA_SETS:
        yield of_producers.FEW_DATA_SETS(count=len(kept), wanted=ADVISED_DATA_SETS)

"""Certifying a value by the 2024 GOST R or OST 95 10596-2005, or with a budget as ISO 17034 producers do."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from labledger.arguments import one_of
from labledger.certification import producers
from labledger.certification.conclusion import check_allowed_error, criteria_in, findings_in, status_after
from labledger.certification.cross_checks import CrossChecks, cross_check, leave_one_out, with_further_checks
from labledger.certification.entry_table import entry_table, reported_row
from labledger.certification.exclusions import FEWEST_DATA_SETS, refusal
from labledger.certification.inputs import Correction, Edition, Entry, Exclusion, Inputs, Scheme
from labledger.certification.participants import (
    TAKING_PART,
    Participant,
    check_each,
    participants_of,
    what_is_lacking,
)
from labledger.certification.results import Alternative, Certification, Outcome, Role
from labledger.certification.schemes import as_pooled, decide
from labledger.certification.series import replicates_of
from labledger.certification.two_laboratories import TwoLaboratories, compare_series
from labledger.certification.weighting import widened
from labledger.findings import Finding, Severity, Status, of_certification, of_producers
from labledger.findings.criteria import Criterion
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.reporting import Rounding, round_result
from labledger.tolerance import at_most

CROSS_CHECK_RATIO = 1.5


def certify(
    entries: Iterable[Entry],
    scheme: Scheme | str,
    *,
    edition: Edition | str = Edition.GOST_R_2024,
    certifying_lab: str | None = None,
    certifying_method: str | None = None,
    sigma_h: float | None = None,
    u_lts: float | None = None,
    allowed_error: float | None = None,
    rounding: Rounding | str = Rounding.UP,
    excluded: Iterable[Exclusion] = (),
    corrections: Iterable[Correction] = (),
    accepted: Iterable[str] = (),
    rules: int = PRESENT_RULES,
    u_sts: float | None = None,
    df_h: float | None = None,
    df_lts: float | None = None,
    df_sts: float | None = None,
    mean_h: float | None = None,
    mean_lts: float | None = None,
    mean_sts: float | None = None,
    coverage_factor: float | None = None,
) -> Certification:
    """The certified value, its error at P = 0.95, and everything that they rest on.

    Entries that cannot give a value yet are no fault: the status is then `collecting`.
    `excluded`, `corrections` and `accepted` (codes of `review` findings) are the experts' decisions.
    `rules` is the version of the rules, today's by default.

    Under `mean-of-means` and `consensus` the error is U, from the `budget`. Its terms `sigma_h`, `u_lts` and
    `u_sts` have the degrees of freedom `df_*`, infinite if not given. With `mean_*`, the mean of the study
    that gave it, a term is carried over as a relative one. `coverage_factor` fixes k.
    """
    return recompute(
        Inputs(
            tuple(entries),
            one_of(Scheme, scheme),
            edition=one_of(Edition, edition),
            certifying_lab=certifying_lab,
            certifying_method=certifying_method,
            sigma_h=sigma_h,
            u_lts=u_lts,
            allowed_error=allowed_error,
            rounding=one_of(Rounding, rounding),
            excluded=tuple(excluded),
            corrections=tuple(corrections),
            accepted=tuple(accepted),
            rules=rules,
            u_sts=u_sts,
            df_h=df_h,
            df_lts=df_lts,
            df_sts=df_sts,
            mean_h=mean_h,
            mean_lts=mean_lts,
            mean_sts=mean_sts,
            coverage_factor=coverage_factor,
        )
    )


def recompute(inputs: Inputs) -> Certification:
    """`certify`, from the inputs that a result or a certificate has kept."""
    participants = participants_of(inputs)
    if inputs.scheme.has_budget:
        return _with_budget(inputs, participants)
    if lacking := list(what_is_lacking(inputs, participants)):
        return Certification(
            inputs=inputs,
            status=Status.COLLECTING,
            entries=tuple(map(reported_row, participants)),
            findings=findings_in([*lacking, *check_each(inputs, participants)]),
        )
    result = _evaluate(inputs, participants)
    not_applied = list(_idle_corrections(inputs))
    for exclusion in dict.fromkeys(inputs.excluded):
        if refusal(result, exclusion):
            not_applied.append(of_certification.EXCLUSION_NOT_APPLIED(entry=exclusion.name))
        else:
            result = _evaluate(inputs, _recast(participants, exclusion, Role.EXCLUDED))
    return replace(result, findings=(*result.findings, *not_applied))


def _with_budget(inputs: Inputs, participants: Sequence[Participant]) -> Certification:
    not_applied = [replace(one, clause="") for one in _idle_corrections(inputs)]
    for exclusion in dict.fromkeys(inputs.excluded):
        after = _recast(participants, exclusion, Role.EXCLUDED)
        left = sum(one.role is Role.POOLED for one in after)
        if left >= FEWEST_DATA_SETS and any(map(exclusion.covers, inputs.entries)):
            participants = after
        else:
            not_applied.append(of_producers.EXCLUSION_NOT_APPLIED(entry=exclusion.name))
    result = producers.evaluate(inputs, participants)
    return replace(result, findings=(*result.findings, *not_applied))


def _evaluate(inputs: Inputs, participants: Sequence[Participant]) -> Certification:
    verdict = decide(inputs, participants)
    if verdict.outlier:
        participants = _recast(participants, Exclusion(*verdict.outlier.key), Role.OUTLIER)
    error = widened(verdict.error, inputs.sigma_h, inputs.u_lts)
    statement = round_result(verdict.value, error, rounding=inputs.rounding)
    cross_checks, retained = _cross_checks(inputs, participants), None
    kept = [one for one in participants if one.role not in (Role.EXCLUDED, Role.OUTLIER)]
    if len(kept) < len(participants) and inputs.rules >= Rulebook.CAUTIONS:
        retained = _cross_checks(inputs, kept)
    notes = [
        *check_each(inputs, participants),
        *verdict.notes,
        *check_allowed_error(error, statement, inputs.allowed_error, "6.7"),
        *_cautions(inputs, retained or cross_checks),
    ]
    notes = _while_theta_is_in_doubt(inputs, participants, notes)
    shown = verdict.outcome is Outcome.INCONSISTENT and inputs.rules >= Rulebook.FURTHER_CROSS_CHECKS
    if as_consensus := _as_consensus(inputs, participants) if shown else None:
        stated = as_consensus.statement
        notes.append(of_producers.CONSENSUS_WOULD_GIVE(value=float(stated.value), error=float(stated.error)))
    return Certification(
        inputs=inputs,
        status=status_after(findings_in(notes), inputs.accepted),
        outcome=verdict.outcome,
        value=float(verdict.value),
        error=error,
        error_of_measurement=verdict.error,
        statement=statement,
        entries=entry_table(inputs, participants, verdict),
        excluded=tuple(
            Exclusion(*one.entry.key) for one in participants if one.role in (Role.EXCLUDED, Role.OUTLIER)
        ),
        pooling=verdict.pooling,
        first_pass=verdict.first_pass,
        confirmation=verdict.confirmation,
        first_confirmation=verdict.first_confirmation,
        confirmation_without=verdict.confirmation_without,
        methods=verdict.methods,
        methods_uncorrected=verdict.methods_uncorrected,
        two_laboratories=_two_laboratories(participants),
        cross_checks=cross_checks,
        criteria=criteria_in(notes),
        findings=findings_in(notes),
        corrections=verdict.corrections,
        error_of_corrections=verdict.error_of_corrections,
        cross_checks_retained=retained,
        as_consensus=as_consensus,
    )


def _cross_checks(inputs: Inputs, participants: Sequence[Participant]) -> CrossChecks | None:
    figures = [as_pooled(inputs, one.figure) for one in participants if one.figure]
    if len(figures) < 2:
        return None
    checks = replace(cross_check(figures), leave_one_out=leave_one_out(figures, inputs.sigma_h, inputs.u_lts))
    return with_further_checks(checks, figures) if inputs.rules >= Rulebook.FURTHER_CROSS_CHECKS else checks


def _as_consensus(inputs: Inputs, participants: Sequence[Participant]) -> Alternative | None:
    """What the study would give if only its scheme were changed."""
    other = producers.evaluate(replace(inputs, scheme=Scheme.CONSENSUS), participants)
    if other.value is None or other.error is None or other.statement is None:
        return None
    return Alternative(other.value, other.error, other.statement)


def _while_theta_is_in_doubt(
    inputs: Inputs, participants: Sequence[Participant], notes: list[Finding | Criterion]
) -> list[Finding | Criterion]:
    """An excess that comes only from taking θ for a reported error blocks once the experts accept that θ."""
    doubt, excess = of_certification.ERROR_BELOW_THETA.code, of_certification.ERROR_EXCEEDED.code
    if doubt in inputs.accepted or not {doubt, excess} <= {one.code for one in findings_in(notes)}:
        return notes
    as_reported = [
        replace(
            one,
            role=Role.POOLED if one.role is Role.OUTLIER else one.role,
            figure=one.figure and replace(one.figure, error=one.entry.error or one.figure.error),
        )
        for one in participants
    ]
    error = widened(decide(inputs, as_reported).error, inputs.sigma_h, inputs.u_lts)
    if not at_most(error, inputs.allowed_error or 0):
        return notes
    return [
        replace(one, severity=Severity.REVIEW) if isinstance(one, Finding) and one.code == excess else one
        for one in notes
    ]


def _recast(participants: Sequence[Participant], exclusion: Exclusion, role: Role) -> list[Participant]:
    return [replace(one, role=role) if exclusion.covers(one.entry) else one for one in participants]


def _idle_corrections(inputs: Inputs) -> Iterator[Finding]:
    methods = {entry.method for entry in inputs.entries} if inputs.scheme is Scheme.POOLED else set()
    for correction in inputs.corrections:
        if correction.method not in methods:
            yield of_certification.CORRECTION_NOT_APPLIED(method=correction.method)


def _cautions(inputs: Inputs, cross_checks: CrossChecks | None) -> Iterator[Finding]:
    if inputs.sigma_h is None:
        yield of_certification.NO_SIGMA_H()
    if cross_checks and not at_most(cross_checks.u_ratio, CROSS_CHECK_RATIO):
        yield of_certification.CROSS_CHECK_DIFFERS(ratio=float(f"{cross_checks.u_ratio:.3g}"))
    if cross_checks and cross_checks.few and inputs.scheme is Scheme.POOLED:
        yield of_certification.FEW_ENTRIES(count=cross_checks.count)


def _two_laboratories(participants: Sequence[Participant]) -> TwoLaboratories | None:
    taking_part = [one for one in participants if one.role in TAKING_PART]
    if len(taking_part) != 2 or not all(one.series for one in taking_part):
        return None
    return compare_series(*(replicates_of(one.entry) for one in taking_part))

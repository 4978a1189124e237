"""What a certificate must say of its observations, and of everything that moved its value or its error."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from labledger.certification import Role
from labledger.findings import Finding, Severity, of_certification, of_disclosure, of_producers, of_studies
from labledger.studies.results import StudyEvaluation
from labledger.studies.sorting import sort_results

WITHHELD = "•••"
# The details of a finding that may name a laboratory.
_NAMING = ("entry", "entries", "lab", "labs")
# Warnings which say that something was left out or chosen, or that the error may be too small.
_TOLD = {
    rule.code
    for rule in (
        of_studies.CENSORED,
        of_studies.SET_ASIDE,
        of_studies.THETA_LAPSED,
        of_studies.THETA_DERIVED,
        of_producers.SMALL_COVERAGE_FACTOR,
        of_certification.DAY_EFFECT,
        of_certification.DAYS_IN_DOUBT,
        of_certification.COARSE_ROUNDING,
        of_certification.ZERO_SPREAD,
        of_certification.HIGH_BLUNDER,
        of_certification.CROSS_CHECK_DIFFERS,
    )
}


@dataclass(frozen=True)
class Observations:
    """The results that give the value (MI 1317, 4.4.2). The days are those of the ones that have a date."""

    replicates: int
    figures: int
    undated: int
    first_day: date | None
    last_day: date | None


@dataclass(frozen=True)
class LinkedDisclosure:
    """The same of a homogeneity or stability study, whose σ_h or u_lts the certificate states."""

    study: str
    remarks: tuple[Finding, ...]
    accepted: tuple[Finding, ...]


@dataclass(frozen=True)
class Disclosure:
    """`accepted` are the `review` findings that the experts cleared. `confirming` never move the value."""

    observations: Observations
    confirming: Observations | None
    remarks: tuple[Finding, ...]
    accepted: tuple[Finding, ...]
    linked: tuple[LinkedDisclosure, ...] = ()


def disclose(evaluation: StudyEvaluation, linked: Sequence[StudyEvaluation] = ()) -> Disclosure:
    """A certificate is public, so that of a confidential study does not say which laboratory is meant."""
    entries = evaluation.certification.entries if evaluation.certification else ()
    confirming = {one.key for one in entries if one.role is Role.CONFIRMING}
    checking = {one.id for one in evaluation.inputs.results if one.key in confirming} & set(evaluation.used)
    confidential = evaluation.inputs.definition.confidential
    remarks, accepted = _told(evaluation, confidential)
    others = (LinkedDisclosure(one.inputs.definition.study, *_told(one, confidential)) for one in linked)
    return Disclosure(
        observations=_observations(evaluation, set(evaluation.used) - checking),
        confirming=_observations(evaluation, checking) if checking else None,
        remarks=remarks,
        accepted=accepted,
        linked=tuple(one for one in others if one.remarks or one.accepted),
    )


def _told(evaluation: StudyEvaluation, confidential: bool) -> tuple[tuple[Finding, ...], tuple[Finding, ...]]:
    """The remarks, and the accepted findings. A `review` that nobody cleared is a remark."""
    warned = (one for one in evaluation.findings if one.severity is Severity.WARNING and one.code in _TOLD)
    reviewed = [one for one in evaluation.findings if one.severity is Severity.REVIEW]
    undecided = (one for one in reviewed if one.code not in evaluation.accepted)
    shown = _unnamed if confidential or evaluation.inputs.definition.confidential else lambda finding: finding
    remarks = (*_interventions(evaluation), *warned, *undecided, *_limits(evaluation))
    return (
        tuple(shown(evaluation.inputs.definition.scheme.citing(one)) for one in remarks),
        tuple(shown(one) for one in reviewed if one.code in evaluation.accepted),
    )


def _limits(evaluation: StudyEvaluation) -> Iterator[Finding]:
    """A limit on the wrong side of the certified value contradicts it, which a mere count would hide."""
    for one in sort_results(evaluation.inputs):
        for sign, rule, tightest in (
            ("<", of_disclosure.CENSORED_BELOW, min),
            (">", of_disclosure.CENSORED_ABOVE, max),
        ):
            limits = [
                result.value
                for result in one.censored
                if result.censored == sign
                and result.value is not None
                and result.unit == evaluation.inputs.unit
            ]
            if limits:
                yield rule(
                    entry=one.entry.name, limit=float(tightest(limits)), unit=evaluation.inputs.unit or ""
                )


def _observations(evaluation: StudyEvaluation, ids: set[int]) -> Observations:
    results = [one for one in evaluation.inputs.results if one.id in ids]
    figures = sum(one.error is not None for one in results) if evaluation.certification else 0
    days = [one.day for one in results if one.day]
    return Observations(
        len(results) - figures,
        figures,
        len(results) - len(days),
        min(days, default=None),
        max(days, default=None),
    )


def _interventions(evaluation: StudyEvaluation) -> Iterator[Finding]:
    inputs, used, unit = evaluation.inputs, set(evaluation.used), evaluation.inputs.unit or ""
    if result := evaluation.certification:
        for one in result.corrections:
            yield of_disclosure.CORRECTED(method=one.method, amount=one.amount, error=one.error, unit=unit)
        if not result.corrections:  # the first rules gave a correction no error
            for method, amount in {
                one.method: one.correction for one in result.entries if one.correction
            }.items():
                yield of_disclosure.CORRECTED_WITHOUT_ERROR(method=method, amount=amount, unit=unit)
        yield from (
            of_disclosure.EXCLUDED(entry=one.name) for one in result.entries if one.role is Role.EXCLUDED
        )
    if amended := sum(one.id != one.first_id for one in inputs.results if one.id in used):
        yield of_disclosure.AMENDED(count=amended)
    if inputs.withdrawn:
        yield of_disclosure.WITHDRAWN(count=inputs.withdrawn)


def _unnamed(finding: Finding) -> Finding:
    details = {name: WITHHELD if name in _NAMING else one for name, one in finding.details.items()}
    return replace(finding, details=details)

"""Comparing an issued certificate with what is known now, to say whether it needs another look."""

from collections.abc import Iterator
from datetime import date, timedelta

from labledger.findings import Finding
from labledger.findings.of_certificates import (
    DECIDED_SINCE,
    EXCEEDED,
    EXPIRED,
    EXPIRING,
    GROUNDS_CHANGED,
    RESULTS_ADDED,
    RESULTS_CHANGED,
    TERMS_CHANGED,
)
from labledger.studies.certificate import Certificate
from labledger.studies.inputs import StudyInputs, is_postdated
from labledger.studies.links import budget_terms
from labledger.studies.progress import theta_of

_TERMS = (
    "scheme",
    "edition",
    "rounding",
    "variant",
    "factors",
    "allowed_error",
    "sigma_h",
    "include_stability",
)


def changes_since(frozen: StudyInputs, now: StudyInputs) -> Iterator[Finding]:
    """How the study's present inputs differ from a certificate's. A new name is no change."""
    present = {one.id: one for one in now.results}
    same_unit = frozen.unit == now.unit
    changed = [
        one
        for one in frozen.results
        if one.id not in present
        or (same_unit and (one.value, one.error) != (present[one.id].value, present[one.id].error))
    ]
    added = {one.first_id for one in now.results} - {one.first_id for one in frozen.results}
    if changed:
        yield RESULTS_CHANGED(count=len(changed))
    if added:
        yield RESULTS_ADDED(count=len(added))
    if _terms(frozen) != _terms(now):
        yield TERMS_CHANGED()
    if not changed and not added and _grounds(frozen) != _grounds(now):
        yield GROUNDS_CHANGED()
    if decided := len(now.decisions) - len(frozen.decisions):
        yield DECIDED_SINCE(count=decided)


def newly_exceeded(certificate: Certificate, now: StudyInputs) -> Iterator[Finding]:
    """Among those that the value rests on. What the experts knew and accepted at issue is no news."""
    frozen, used = certificate.evaluation.inputs, set(certificate.evaluation.used)
    in_order = {
        one.first_id
        for one in frozen.results
        if one.id in used and not ((standing := frozen.standing(one)) and standing.precision_exceeded)
    }
    entries = {one.key for one in now.results if one.first_id in in_order}
    if count := sum(one.precision_exceeded for one in now.standings if one.key in entries):
        yield EXCEEDED(count=count)


def first_later_day(certificate: Certificate) -> date:
    """From when control results count as later than the study. A date mistyped into the future is ignored."""
    frozen = certificate.evaluation.inputs
    entries = {one.key for one in frozen.standings}
    dated = (one.day for one in frozen.results if one.day and one.key in entries)
    if days := [day for day in dated if not is_postdated(day, certificate.issued_at.date())]:
        return max(days) + timedelta(days=1)
    return min(certificate.valid_from, max(one.received for one in frozen.results))


def expiry(valid_to: date, day: date, notice_days: int) -> Iterator[Finding]:
    left = (valid_to - day).days
    if left < 0:
        yield EXPIRED()
    elif left <= notice_days:
        yield EXPIRING(days=left)


def _terms(inputs: StudyInputs) -> list[object]:
    definition = inputs.definition
    certifying = {
        one.first_id
        for one in inputs.results
        if one.lab == definition.certifying_lab and definition.certifying_method in (None, one.method)
    }
    return [inputs.unit, min(certifying, default=None), *(getattr(definition, name) for name in _TERMS)]


def _grounds(inputs: StudyInputs) -> list[object]:
    standings = {one.key: (one.attested, theta_of(inputs, one)) for one in inputs.standings}
    standard = inputs.standard
    return [
        {one.id: standings.get(one.key) for one in inputs.results},
        sorted((one.value, one.error) for one in inputs.references),
        [one and (one.status, one.figure, one.result_ids) for one in (inputs.homogeneity, inputs.stability)],
        budget_terms(inputs) if inputs.definition.scheme.has_budget else None,
        standard and (standard.in_force, standard.theta, standard.sd, standard.error_limit),
    ]

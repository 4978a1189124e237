"""A certificate after issue: how its monitoring stands, and extending its validity."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date
from typing import Unpack

import sqlalchemy as sa

from db.certificates.independence import require_independence
from db.certificates.issuing import Signing, issuing_act, store_single
from db.certificates.materials import Composed, part_number, store_whole
from db.certificates.queries import hides_monitoring, sealed_whole
from db.certificates.sealing import altered, is_as_sealed
from db.certificates.terms import Terms
from db.ledger import Warehouse, calendar_of, stated
from db.studies import (
    CertificateRow,
    StudyRow,
    addressed,
    find_certificate,
    find_whole,
    flags_on_grounds,
    is_monitoring,
    live_certificate,
    load_inputs,
    monitoring_of,
    study_by_id,
    value_rows,
    whole_certificate,
)
from labledger.errors import InputError
from labledger.findings import Finding, Severity
from labledger.studies import Certificate, replay
from labledger.studies.after_issue import Monitoring
from labledger.studies.extending import Lifetime, MonitoredValue, extended, extended_whole
from labledger.studies.material_certificate import MaterialCertificate
from labledger.translations import _


@dataclass(frozen=True)
class _Part:
    row: CertificateRow
    study: StudyRow
    issued: Certificate
    value: MonitoredValue


def lifetime_of(connection: sa.Connection, name: str, *, today: date | None = None) -> Lifetime:
    """`name` is a certificate's number, or the campaign or study whose live certificate is meant."""
    number, parts = _parts(connection, name, today or calendar_of(connection).today())
    values = (
        replace(one.value, monitoring=_without_earlier(one.value.monitoring))
        if hides_monitoring(connection, one.study.id)
        else one.value
        for one in parts
    )
    return Lifetime(number, parts[0].issued.valid_to, tuple(values))


def extend(
    warehouse: Warehouse,
    name: str,
    *,
    valid_to: date,
    reason: str,
    deliver: Callable[[Certificate | MaterialCertificate], object] | None = None,
    **signing: Unpack[Signing],
) -> Certificate | MaterialCertificate:
    """A new version with the same values, if the data allow it. If `deliver` raises, nothing is stored."""
    act = issuing_act(warehouse, valid_to=valid_to, supersede_reason=stated(reason), **signing)
    with act as (connection, ledger, terms):
        number, parts = _parts(connection, name, terms.day)
        first = parts[0]
        Lifetime(number, first.issued.valid_to, tuple(one.value for one in parts)).require_allowed(valid_to)
        terms = replace(terms, valid_from=max(terms.day, first.issued.valid_from))
        if valid_to < terms.valid_from:
            raise InputError(_("The period of validity ends before it begins."))
        if ledger:
            ledger.details |= {"extends": number}
            for one in parts:
                require_independence(ledger, one.study, is_monitoring(one.study, one.issued))
        issued: Certificate | MaterialCertificate
        if whole := find_whole(connection, number):
            numbers = (part_number(connection, terms, one.issued.definition.analyte) for one in parts)
            values = [
                _extended(one, replace(terms, number=own), number, valid_to)
                for one, own in zip(parts, numbers, strict=True)
            ]
            issued = extended_whole(sealed_whole(connection, whole), values, terms.number, terms.day)
            if ledger:
                studies, earlier = [one.study for one in parts], [one.row for one in parts]
                store_whole(ledger, Composed(issued, whole.campaign_id, studies, earlier), terms)
        else:
            issued = _extended(first, terms, number, valid_to)
            if ledger:
                store_single(ledger, first.study, issued, first.row, terms)
        if deliver:
            deliver(issued)
        return issued


def _extended(part: _Part, terms: Terms, supersedes: str, valid_to: date) -> Certificate:
    return replace(
        extended(part.issued, part.value.monitoring, valid_to, terms.supersede_reason or ""),
        number=terms.number,
        issued_at=terms.at,
        issued_by=terms.actor,
        valid_from=terms.valid_from,
        supersedes=supersedes,
        signers=terms.signers,
        draft=terms.draft,
    )


def _parts(connection: sa.Connection, name: str, day: date) -> tuple[str, list[_Part]]:
    number = _number(connection, name)
    rows = value_rows(connection, number)
    number = (find_whole(connection, number) or rows[0]).number
    return number, [_part(connection, row, number, day) for row in rows]


def _number(connection: sa.Connection, name: str) -> str:
    if find_whole(connection, name) or find_certificate(connection, name):
        return name
    try:
        studies = addressed(connection, name)
    except InputError:
        raise InputError(_("There is no certificate, campaign or study “{name}”.", name=name)) from None
    live = filter(None, (live_certificate(connection, one.id) for one in studies))
    numbers = list(dict.fromkeys((find_whole(connection, one.number) or one).number for one in live))
    if not numbers:
        raise InputError(_("“{name}” has no certificate yet.", name=name))
    if numbers[1:]:
        raise InputError(_("Name one of its certificates: {numbers}.", numbers=", ".join(numbers)))
    return str(numbers[0])


def _part(connection: sa.Connection, row: CertificateRow, number: str, day: date) -> _Part:
    if not is_as_sealed(connection, row):
        raise altered(row)
    issued, study = whole_certificate(connection, row), study_by_id(connection, row.study_id)
    if issued.ending:
        raise InputError(_("The certificate {number} is withdrawn or superseded already.", number=number))
    if replay(issued):
        raise InputError(_("The certificate {number} is NOT valid.", number=number))
    now = load_inputs(connection, study)
    doubts: list[Finding] = [
        one for one in flags_on_grounds(connection, study, issued, now) if one.severity is Severity.REVIEW
    ]
    monitoring = monitoring_of(connection, study, issued, now, day)
    return _Part(row, study, issued, MonitoredValue(now.definition.analyte, monitoring, tuple(doubts)))


def _without_earlier(monitoring: Monitoring) -> Monitoring:
    return replace(monitoring, inputs=replace(monitoring.inputs, earlier=()))

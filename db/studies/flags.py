"""Flagging a certificate for review."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from datetime import date
from functools import cache, partial

import sqlalchemy as sa

from db.schema.studies import certificate, certificate_flag
from db.studies.after_issue import monitoring_of
from db.studies.certified import IS_LIVE
from db.studies.loading import linked_stability
from db.studies.stored import StudyRow
from labledger.findings import Finding
from labledger.findings.of_certificates import EXPIRY_CODES
from labledger.serialisation import from_json, to_json
from labledger.studies import Certificate, StudyInputs, review
from labledger.studies.outdated import changes_of_rules


def review_flags(
    connection: sa.Connection, row: StudyRow, issued: Certificate, now: StudyInputs, as_of: date
) -> tuple[Finding, ...]:
    """All but those of expiry. A reminder to monitor comes last."""
    monitoring = monitoring_of(connection, row, issued, now, as_of)
    reminder = filter(None, [monitoring.reminder])
    return (*flags_on_grounds(connection, row, issued, now), *monitoring.flags, *reminder)


def flags_on_grounds(
    connection: sa.Connection, row: StudyRow, issued: Certificate, now: StudyInputs
) -> tuple[Finding, ...]:
    """What has changed in the data and the rules that the value was certified by."""
    frozen = issued.evaluation.inputs
    stability = cache(partial(linked_stability, connection, row, now))
    if frozen.rules != now.rules:  # another way to compute u_lts is no change of the inputs
        now = replace(now, stability=stability(frozen.rules))
    return (
        *review.changes_since(frozen, now),
        *changes_of_rules(issued.as_certified, stability),
        *review.newly_exceeded(issued, now),
    )


def store_flags(
    connection: sa.Connection, study_id: int, live_id: int | None, flags: Iterable[Finding]
) -> None:
    """Only the study's live certificate keeps flags. Of several with one code, the first is kept."""
    flagged = certificate_flag.c.certificate_id
    of_study = flagged.in_(sa.select(certificate.c.id).filter_by(study_id=study_id))
    of_expiry = sa.and_(flagged == (live_id or 0), certificate_flag.c.code.in_(EXPIRY_CODES))
    connection.execute(certificate_flag.delete().where(of_study, ~of_expiry))
    if live_id:
        _insert(connection, live_id, flags)


def store_expiry(connection: sa.Connection, day: date, notice_days: int) -> None:
    connection.execute(certificate_flag.delete().where(certificate_flag.c.code.in_(EXPIRY_CODES)))
    for row in connection.execute(sa.select(certificate.c.id, certificate.c.valid_to).where(IS_LIVE)).all():
        _insert(connection, row.id, review.expiry(row.valid_to, day, notice_days))


def stored_flags(
    connection: sa.Connection, certificate_id: int, *, codes: Collection[str] | None = None
) -> tuple[Finding, ...]:
    rows = connection.execute(certificate_flag.select().filter_by(certificate_id=certificate_id))
    chosen = (row for row in sorted(rows, key=lambda row: row.code) if codes is None or row.code in codes)
    return tuple(from_json(Finding, row.finding) for row in chosen)


def _insert(connection: sa.Connection, certificate_id: int, flags: Iterable[Finding]) -> None:
    for code, flag in {flag.code: flag for flag in reversed(list(flags))}.items():
        values = {"code": code, "severity": flag.severity.value, "finding": to_json(flag, exact=True)}
        connection.execute(certificate_flag.insert(), values | {"certificate_id": certificate_id})

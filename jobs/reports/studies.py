"""A study's calculation report and test programme."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from db import results
from db.certificates import certificate_concealment, certificate_of, verify
from db.names import concealment
from db.studies import (
    addressed,
    addresses_of,
    campaign_of,
    find_campaign,
    find_certificate,
    frozen_certificate,
    require_certificate,
    require_study,
    studies_named,
    study_view,
    study_views,
    value_rows,
)
from db.upkeep import warehouse_notices
from labledger.documents.calculation import calculation_pdf, campaign_calculation_pdf
from labledger.documents.programme import programme_pdf
from labledger.documents.records import Origin, StudyRecord
from labledger.studies import StudyEvaluation
from labledger.translations import _


def calculation_report(connection: sa.Connection, study: str, *, today: date) -> bytes:
    """From the present data: a stored evaluation that is out of date is computed again."""
    rows = studies_named(connection, study)
    if find_campaign(connection, study) is None and len(rows) == 1:
        return calculation_pdf(_present(connection, rows[0].name, today))
    records = [_present(connection, row.name, today) for row in rows]
    return _joint(connection, campaign_of(connection, study), records)


def certificate_report(connection: sa.Connection, number: str, *, today: date) -> bytes:
    """The calculation that a certificate froze, with whatever its verification finds today."""
    if find_certificate(connection, number):
        return calculation_pdf(_frozen(connection, number, today))
    records = [_frozen(connection, row.number, today) for row in value_rows(connection, number)]
    return _joint(connection, _("Certificate {number}", number=number), records)


def _joint(connection: sa.Connection, name: str, records: list[StudyRecord]) -> bytes:
    """What is said of the whole warehouse is said once."""
    common = warehouse_notices(connection)
    own = [replace(one, notices=[text for text in one.notices if text not in common]) for one in records]
    return campaign_calculation_pdf(name, own, common)


def _present(connection: sa.Connection, study: str, today: date) -> StudyRecord:
    view, hiding = (
        study_view(connection, study, today=today),
        concealment(connection, require_study(connection, study).id),
    )
    record = StudyRecord(
        evaluation=view.evaluation,
        programme=view.programme,
        day=today,
        origins=_origins(connection, view.evaluation, hiding.codes.values() if hiding else ()),
        notices=warehouse_notices(connection),
    )
    if (number := view.summary.certificate) is None:
        return record
    certificate = certificate_of(connection, number)
    frozen, now = certificate.evaluation, view.evaluation
    if (frozen.basis, frozen.statement, frozen.status) == (now.basis, now.statement, now.status):
        return _frozen(connection, number, today)
    changed = _(
        "The data or the rules have changed since certificate {number} stated {statement}. "
        "This report is of the present data.",
        number=number,
        statement=certificate.statement.text(certificate.unit),
    )
    return replace(record, notices=[*record.notices, changed])


def _frozen(connection: sa.Connection, number: str, today: date) -> StudyRecord:
    row, certificate = require_certificate(connection, number), certificate_of(connection, number)
    hiding = certificate_concealment(connection, row, frozen_certificate(row))
    checked = verify(connection, number, today=today)
    # An ended certificate has a mark of its own.
    doubts = [] if checked.valid or certificate.ending else [checked.verdict]
    return StudyRecord(
        evaluation=certificate.evaluation,
        programme=certificate.programme,
        day=today,
        origins=_origins(connection, certificate.evaluation, hiding.codes.values() if hiding else ()),
        certificate=certificate,
        notices=[*warehouse_notices(connection), *doubts, *(flag.message for flag in checked.flags)],
    )


def programme_report(connection: sa.Connection, study: str, *, today: date) -> bytes:
    """Of a study, or of a campaign's studies that give its values."""
    view, *further = views = study_views(connection, addressed(connection, study), today=today)
    notices = warehouse_notices(connection)
    addresses = addresses_of(connection, {one.lab for each in views for one in each.evaluation.progress})
    return programme_pdf(
        StudyRecord(evaluation=view.evaluation, programme=view.programme, day=today, notices=notices),
        addresses,
        [one.evaluation for one in further],
    )


def _origins(
    connection: sa.Connection, evaluation: StudyEvaluation, codes: Collection[str]
) -> dict[int, Origin]:
    """Nothing says where the results of a laboratory under a code came from."""
    versions = results.origins(
        connection, [one.id for one in evaluation.inputs.results if one.lab not in codes]
    )
    return {id: Origin(one.file, one.sha256, one.sheet, one.row, one.actor) for id, one in versions.items()}

"""Certificates as the reader may see them."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from db.certificates.sealing import altered, is_as_sealed
from db.ledger import calendar_of
from db.names import concealed_studies, concealment
from db.schema.dimensions import analyte, material, series
from db.schema.facts import result
from db.schema.studies import certificate, material_certificate, study
from db.studies import (
    CertificateRow,
    ending_of,
    find_whole,
    require_certificate,
    stated,
    stored_flags,
    value_rows,
    whole_certificate,
)
from labledger.errors import LabledgerError
from labledger.findings import Finding
from labledger.reporting import Statement
from labledger.studies import Certificate, CertificateState, replay
from labledger.studies.certificate import state_of
from labledger.studies.concealment import Concealment
from labledger.studies.material_certificate import MaterialCertificate, ValueKind, read_material_certificate
from labledger.translations import _


@dataclass(frozen=True, kw_only=True)
class CertificateSummary:
    number: str
    study: str
    material: str
    analyte: str
    statement: Statement
    unit: str | None
    issued_at: datetime
    issued_by: str
    valid_from: date
    valid_to: date
    state: CertificateState
    successor: str | None
    flags: tuple[Finding, ...]


def list_certificates(connection: sa.Connection, *, today: date | None = None) -> list[CertificateSummary]:
    """The newest first. A material's certificate has a row for each certified value, under its one number."""
    names = {"study": study, "material": material, "analyte": analyte}
    query: sa.Select[Any] = sa.select(
        *(column for column in certificate.c if column.name not in ("document", "number")),
        sa.func.coalesce(material_certificate.c.number, certificate.c.number).label("number"),
        *(table.c.name.label(field) for field, table in names.items()),
    ).select_from(certificate.join(study).join(material).join(analyte))
    query = query.outerjoin(material_certificate, material_certificate.c.id == certificate.c.whole_id)
    copied = (*names, "number", "unit", "issued_at", "issued_by", "valid_from", "valid_to")
    summaries = []
    # The values of one material stay in the order in which it states them.
    parts = certificate.alias()
    first = sa.select(sa.func.min(parts.c.id)).where(parts.c.whole_id == certificate.c.whole_id)
    newest = sa.func.coalesce(first.scalar_subquery(), certificate.c.id).desc()
    for row in connection.execute(query.order_by(newest, certificate.c.id)).all():
        ending = ending_of(connection, row.id)
        summaries.append(
            CertificateSummary(
                statement=stated(row),
                state=state_of(
                    row.valid_from, row.valid_to, ending, today or calendar_of(connection).today()
                ),
                successor=ending.successor if ending else None,
                flags=stored_flags(connection, row.id),
                **{name: getattr(row, name) for name in copied},
            )
        )
    return summaries


def certificate_of(connection: sa.Connection, number: str) -> Certificate:
    row = require_certificate(connection, number)
    if not is_as_sealed(connection, row):
        raise altered(row)
    whole = whole_certificate(connection, row)
    hiding = certificate_concealment(connection, row, whole)
    if hiding:
        if replay(whole):
            raise LabledgerError(_("The certificate does not replay, so it cannot be shown under codes."))
        whole = hiding.certificate(whole)
    if whole.extension and hides_monitoring(connection, row.study_id):
        return replace(whole, extension=whole.extension.without_results())
    return whole


def hides_monitoring(connection: sa.Connection, study_id: int) -> bool:
    """Monitoring sets a laboratory's earlier figures beside its later ones, which would betray its code."""
    linked = connection.scalar(sa.select(study.c.stability_study_id).filter_by(id=study_id))
    return not {study_id, linked}.isdisjoint(concealed_studies(connection))


def document_of(connection: sa.Connection, number: str) -> Certificate | MaterialCertificate:
    """What was signed: the number of one value leads to the certificate of its whole material."""
    row = find_whole(connection, number)
    if row is None:
        return certificate_of(connection, number)
    parts = tuple(certificate_of(connection, one.number) for one in value_rows(connection, number))
    return replace(sealed_whole(connection, row), parts=parts, ending=parts[0].ending)


def sealed_whole(connection: sa.Connection, row: CertificateRow) -> MaterialCertificate:
    """Without its parts, though none of them may be gone."""
    parts = value_rows(connection, row.number)
    if is_as_sealed(connection, parts[0]):
        whole = read_material_certificate(row.document)
        if len(whole.lines(ValueKind.CERTIFIED)) == len(parts):
            return whole
    raise altered(row)


def certificate_concealment(
    connection: sa.Connection, row: CertificateRow, whole: Certificate
) -> Concealment | None:
    """A laboratory may have been renamed since, so each frozen name is matched through its results."""
    if row.study_id not in concealed_studies(connection):
        return None
    owners = sa.select(result.c.id, series.c.laboratory_id).join_from(result, series)
    owner = {
        one.id: one.laboratory_id
        for one in connection.execute(owners.where(result.c.study_id == row.study_id))
    }
    inputs = whole.evaluation.inputs
    frozen = {one.lab: owner[one.id] for one in inputs.results}
    others = {one.lab for one in inputs.released} | {one.lab for one in inputs.decisions if one.lab}
    unmatched = {name: -place for place, name in enumerate(sorted(others), 1)}
    return concealment(connection, row.study_id, unmatched | frozen)

"""A study's certificates as they were frozen. The live one makes its status `certified`."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from db.ledger import calendar_of
from db.schema.studies import certificate, certificate_end, material_certificate
from labledger.errors import InputError
from labledger.names import name_key
from labledger.reporting import Statement
from labledger.studies import Certificate, Ending, read_certificate
from labledger.translations import _

CertificateRow = sa.Row[Any]

IS_LIVE = ~sa.exists().where(certificate_end.c.certificate_id == certificate.c.id)


def find_certificate(connection: sa.Connection, number: str) -> CertificateRow | None:
    return connection.execute(certificate.select().filter_by(key=name_key(number))).first()


def require_certificate(connection: sa.Connection, number: str) -> CertificateRow:
    if row := find_certificate(connection, number):
        return row
    raise InputError(_("There is no certificate {number}.", number=number))


def find_whole(connection: sa.Connection, number: str) -> CertificateRow | None:
    """The material's certificate with this number, or with a value of this number."""
    table, key = material_certificate, name_key(number)
    of_value = table.c.id.in_(sa.select(certificate.c.whole_id).filter_by(key=key))
    return connection.execute(table.select().where((table.c.key == key) | of_value)).first()


def value_rows(connection: sa.Connection, number: str) -> list[CertificateRow]:
    """Every certified value of the document that has this number, or has a value of this number."""
    whole = find_whole(connection, number)
    parts = certificate.select().filter_by(whole_id=whole.id).order_by(certificate.c.id) if whole else None
    rows = [] if parts is None else list(connection.execute(parts))
    return rows or [require_certificate(connection, number)]


def live_certificate(
    connection: sa.Connection, study_id: int, *, until: date | None = None
) -> CertificateRow | None:
    """The one that is neither withdrawn nor superseded; with `until`, that was so at the end of that day."""
    issued = certificate.select().filter_by(study_id=study_id).order_by(certificate.c.id.desc())
    if until is None:
        return connection.execute(issued.where(IS_LIVE)).first()
    day_of = calendar_of(connection).day_of
    for row in connection.execute(issued).all():
        ending = ending_of(connection, row.id)
        if day_of(row.issued_at) <= until and not (ending and day_of(ending.at) <= until):
            return row
    return None


def ending_of(connection: sa.Connection, certificate_id: int) -> Ending | None:
    joined = certificate_end.outerjoin(certificate, certificate.c.id == certificate_end.c.successor_id)
    joined = joined.outerjoin(material_certificate, material_certificate.c.id == certificate.c.whole_id)
    number = sa.func.coalesce(material_certificate.c.number, certificate.c.number).label("number")
    query = sa.select(certificate_end, number).select_from(joined)
    row = connection.execute(query.where(certificate_end.c.certificate_id == certificate_id)).first()
    return Ending(row.at, row.actor, row.reason, row.number) if row else None


def frozen_certificate(row: CertificateRow) -> Certificate:
    return read_certificate(row.document)


def whole_certificate(connection: sa.Connection, row: CertificateRow) -> Certificate:
    """With its ending. Nothing is concealed from the reader."""
    return replace(frozen_certificate(row), ending=ending_of(connection, row.id))


def stated(row: CertificateRow) -> Statement:
    return Statement(Decimal(row.value), Decimal(row.error))

"""Is a certificate, with its ending and the whole that it is part of, stored as the audit trail sealed it?"""

import json

import sqlalchemy as sa

from db.ledger import Action, row_hash
from db.schema.audit import audit_entry
from db.schema.studies import certificate, certificate_end, material_certificate
from db.studies import CertificateRow
from labledger.errors import LabledgerError
from labledger.translations import _

_ACTS = (Action.ISSUE_CERTIFICATE.code, Action.WITHDRAW_CERTIFICATE.code)


def is_as_sealed(connection: sa.Connection, row: CertificateRow) -> bool:
    """Against its own audit entries. Whether these are untouched is for the check of the whole chain."""
    sealed: set[str] = set()
    ended = False
    acts = sa.select(audit_entry.c.details, audit_entry.c.seal).where(audit_entry.c.action.in_(_ACTS))
    for details, seal in connection.execute(acts):
        rows = json.loads(seal)["rows"]
        for table in (certificate, certificate_end, material_certificate):
            sealed.update(after for _before, after in rows.get(table.name, {}).values())
        numbers = json.loads(details).get("ended")
        ended |= row.number in (numbers if isinstance(numbers, list) else [numbers])
    ending = connection.execute(certificate_end.select().filter_by(certificate_id=row.id)).mappings().first()
    same_ending = row_hash(certificate_end, ending) in sealed if ending else not ended
    whole = connection.execute(material_certificate.select().filter_by(id=row.whole_id)).mappings().first()
    same_whole = row_hash(material_certificate, whole) in sealed if whole else row.whole_id is None
    return same_ending and same_whole and row_hash(certificate, row._mapping) in sealed


def altered(row: CertificateRow) -> LabledgerError:
    return LabledgerError(
        _(
            "The certificate {number} or its withdrawal was altered outside labledger, so it cannot be "
            "shown. Run `labledger verify`, and restore a backup.",
            number=row.number,
        )
    )

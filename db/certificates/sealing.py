"""Is a certificate, with its ending, stored as the audit trail sealed it?"""

import json

import sqlalchemy as sa

from db.ledger import Action, row_hash
from db.schema.audit import audit_entry
from db.schema.studies import certificate, certificate_end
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
        for table in (certificate, certificate_end):
            sealed.update(after for _before, after in rows.get(table.name, {}).values())
        ended |= json.loads(details).get("ended") == row.number
    ending = connection.execute(certificate_end.select().filter_by(certificate_id=row.id)).mappings().first()
    same_ending = row_hash(certificate_end, ending) in sealed if ending else not ended
    return same_ending and row_hash(certificate, row._mapping) in sealed


def altered(row: CertificateRow) -> LabledgerError:
    return LabledgerError(
        _(
            "The certificate {number} or its withdrawal was altered outside labledger, so it cannot be "
            "shown. Run `labledger verify`, and restore a backup.",
            number=row.number,
        )
    )

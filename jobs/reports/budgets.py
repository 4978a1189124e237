"""A signed budget of uncertainty."""

import sqlalchemy as sa

from db.uncertainty import find_signing
from db.upkeep import warehouse_notices
from labledger.documents.uncertainty import budget_pdf


def budget_report(connection: sa.Connection, number: int) -> bytes:
    """The figures as they were signed, under a notice if their records have changed since."""
    signing = find_signing(connection, number)
    notices = [*warehouse_notices(connection), *filter(None, [signing.warning])]
    return budget_pdf(number, signing.signed, notices)

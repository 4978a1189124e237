"""Which results an analyst may see in full: in a confidential study, only their own laboratory's."""

import sqlalchemy as sa

from db.ledger import reader
from db.names import concealed_studies
from db.schema.dimensions import series
from db.schema.facts import result


def is_concealed(connection: sa.Connection) -> sa.ColumnElement[bool]:
    """A condition on `result`."""
    studies = list(concealed_studies(connection))
    if not studies:
        return sa.false()
    own = sa.select(series.c.id).where(series.c.laboratory_id == reader(connection).own_laboratory)
    return sa.and_(
        result.c.study_id.is_not(None), result.c.study_id.in_(studies), result.c.series_id.not_in(own)
    )

"""The audit trail as a listing, newest entry first."""

from collections.abc import Iterator
from datetime import datetime, time

import polars as pl
import sqlalchemy as sa

from db.ledger import Action, calendar_of
from db.listing import Field, Filters, Listing, frame_of
from db.schema.audit import audit_entry
from labledger.translations import N_

_FIELDS = (
    Field("id", N_("No.")),
    Field("at", N_("When")),
    Field("actor", N_("Who")),
    Field("action", N_("Action"), names={action.code: action.label for action in Action}),
    Field("subject", N_("Subject")),
    Field("details", N_("Details")),
    Field("hash", N_("Hash"), brief=False),
)


def _batches(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    query = sa.select(*(audit_entry.c[field.key] for field in _FIELDS)).order_by(audit_entry.c.id.desc())
    zone = calendar_of(connection).zone
    if filters.since:
        query = query.where(audit_entry.c.at >= datetime.combine(filters.since, time.min, zone))
    if filters.until:
        query = query.where(audit_entry.c.at <= datetime.combine(filters.until, time.max, zone))
    with connection.execute(query.execution_options(yield_per=1000)) as entries:
        for part in entries.mappings().partitions():
            yield frame_of([dict(entry) for entry in part])


AUDIT = Listing(fields=_FIELDS, batches=_batches, filters=("since", "until"), action=Action.READ_AUDIT)

"""The audit trail: append-only and hash-chained."""

import sqlalchemy as sa

from db.schema.columns import Moment, metadata, required

# `details` is JSON for people; `seal` is JSON with the hashes of what the entry wrote.
audit_entry = sa.Table(
    "audit_entry",
    metadata,
    sa.Column("id", sa.Integer, primary_key=True, autoincrement=False),
    required("at", Moment),
    required("actor", sa.Text),
    required("action", sa.Text),
    required("subject", sa.Text),
    required("details", sa.Text),
    required("seal", sa.Text),
    required("hash", sa.Text),
    info={"append_only": True},
)

# The hash of each row of a watched table, as labledger last wrote it.
row_seal = sa.Table(
    "row_seal",
    metadata,
    sa.Column("table_name", sa.Text, primary_key=True),
    sa.Column("row_id", sa.Integer, primary_key=True, autoincrement=False),
    required("hash", sa.Text),
)

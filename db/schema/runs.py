"""The record of job runs."""

import sqlalchemy as sa

from db.schema.columns import WATCHED, Moment, flag, identity, metadata, one_of, required

# `revision` is the last change to the records before the job began; `failures` is a JSON list of texts.
job_run = sa.Table(
    "job_run",
    metadata,
    identity(),
    required("job", sa.Text),
    required("cause", sa.Text),
    required("actor", sa.Text),
    required("started_at", Moment),
    sa.Column("finished_at", Moment),
    required("as_of", sa.Date),
    flag("historic"),
    flag("is_full"),
    required("revision", sa.Integer),
    required("status", sa.Text),
    required("evaluated", sa.Integer, server_default="0"),
    required("failures", sa.Text, server_default="[]"),
    one_of("cause", "request", "schedule", "missed", "change"),
    one_of("status", "running", "ok", "failed", "interrupted"),
    sa.Index(None, "job", "id"),
    info=WATCHED,
)

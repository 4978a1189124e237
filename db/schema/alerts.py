"""Alerts, and the outbox of notices about them."""

import sqlalchemy as sa

from db.schema.columns import APPEND_ONLY, WATCHED, Moment, flag, identity, link, metadata, one_of, required

# One episode of one `rule`. `subject` tells apart episodes that the links do not: a job, a certificate.
# `wording` and `diagnosis` are JSON: sentences' keys and their details. `until` is the last day so far.
# `ongoing` is the job's view of the episode, and `state` joins it with what people did.
# `raised_at` is empty for history: an episode that was already over when it was first seen.
alert = sa.Table(
    "alert",
    metadata,
    identity(),
    required("rule", sa.Text),
    required("subject", sa.Text),
    link("series_id", "series", nullable=True, index=True),
    link("laboratory_id", "laboratory", nullable=True),
    link("method_id", "method", nullable=True),
    link("material_id", "material", nullable=True),
    link("analyte_id", "analyte", nullable=True),
    link("study_id", "study", nullable=True),
    required("since", sa.Date),
    sa.Column("until", sa.Date),
    required("wording", sa.Text),
    sa.Column("diagnosis", sa.Text),
    sa.Column("diagnosis_basis", sa.Text),
    flag("ongoing"),
    required("state", sa.Text),
    sa.Column("raised_at", Moment),
    sa.Column("resolved_at", Moment),
    flag("to_announce"),
    one_of("state", "open", "acknowledged", "resolved"),
    sa.Index(None, "rule", "laboratory_id", "method_id", "analyte_id"),
    sa.Index(None, "state"),
    sa.Index(None, "to_announce"),
    # A number that a person may have noted down is never given to another alert.
    sqlite_autoincrement=True,
    info=WATCHED,
)

alert_act = sa.Table(
    "alert_act",
    metadata,
    identity(),
    link("alert_id", "alert", index=True),
    required("state", sa.Text),
    required("at", Moment),
    required("actor", sa.Text),
    link("account_id", "account", nullable=True),
    sa.Column("cause", sa.Text),
    sa.Column("action_taken", sa.Text),
    one_of("state", "acknowledged", "resolved"),
    info=APPEND_ONLY,
)

# One row: what the alerts job had seen when it last looked.
alert_progress = sa.Table(
    "alert_progress",
    metadata,
    sa.Column("as_of", sa.Date, primary_key=True),
    required("stamp", sa.Integer),
    required("revision", sa.Integer),
    required("signature", sa.Text),
)

# `recipient` is an e-mail address, or empty for the webhook, whose address may hold a secret.
notice = sa.Table(
    "notice",
    metadata,
    identity(),
    required("key", sa.Text, unique=True),
    required("channel", sa.Text),
    required("recipient", sa.Text),
    required("subject", sa.Text),
    required("body", sa.Text),
    required("created_at", Moment),
    required("attempts", sa.Integer, server_default="0"),
    required("next_attempt_at", Moment),
    sa.Column("sent_at", Moment, index=True),
    sa.Column("last_error", sa.Text),
    one_of("channel", "email", "webhook"),
    info=WATCHED,
)

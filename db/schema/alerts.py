"""Alerts, the incidents that join them, and the outbox of notices."""

from typing import Any

import sqlalchemy as sa

from db.schema.columns import (
    APPEND_ONLY,
    SEALED,
    WATCHED,
    Moment,
    flag,
    identity,
    link,
    metadata,
    one_of,
    required,
)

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
    link("incident_id", "incident", nullable=True, index=True),
    one_of("state", "open", "acknowledged", "resolved"),
    sa.Index(None, "rule", "laboratory_id", "method_id", "analyte_id"),
    sa.Index(None, "laboratory_id", "method_id"),
    sa.Index(None, "state"),
    sa.Index(None, "to_announce"),
    # A number that a person may have noted down is never given to another alert.
    sqlite_autoincrement=True,
    info=WATCHED,
)

# One fault. Its columns are an alert's, and `analyte_ids` are separated by spaces.
# `signals` counts the points behind it: any more open it again after a person has resolved it.
incident = sa.Table(
    "incident",
    metadata,
    identity(),
    required("rule", sa.Text),
    link("laboratory_id", "laboratory", nullable=True),
    link("method_id", "method", nullable=True),
    link("study_id", "study", nullable=True),
    required("severity", sa.Text),
    required("since", sa.Date),
    sa.Column("until", sa.Date),
    required("analyte_ids", sa.Text),
    required("wording", sa.Text),
    required("signals", sa.Integer),
    flag("ongoing"),
    required("state", sa.Text),
    sa.Column("raised_at", Moment),
    sa.Column("resolved_at", Moment),
    flag("to_announce"),
    one_of("severity", "minor", "major", "critical"),
    one_of("state", "open", "acknowledged", "resolved"),
    sa.Index(None, "laboratory_id", "method_id"),
    sa.Index(None, "state"),
    sqlite_autoincrement=True,
    info=WATCHED,
)


def _act_on(table: str) -> list[Any]:
    return [
        identity(),
        link(f"{table}_id", table, index=True),
        required("state", sa.Text),
        required("at", Moment),
        required("actor", sa.Text),
        link("account_id", "account", nullable=True),
        sa.Column("cause", sa.Text),
        sa.Column("action_taken", sa.Text),
        one_of("state", "acknowledged", "resolved"),
    ]


alert_act = sa.Table("alert_act", metadata, *_act_on("alert"), info=APPEND_ONLY)
incident_act = sa.Table("incident_act", metadata, *_act_on("incident"), info=SEALED)

# One row: what the alerts job had seen when it last looked, and by the rules of which `version`.
alert_progress = sa.Table(
    "alert_progress",
    metadata,
    sa.Column("as_of", sa.Date, primary_key=True),
    required("stamp", sa.Integer),
    required("revision", sa.Integer),
    required("signature", sa.Text),
    sa.Column("version", sa.Text),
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

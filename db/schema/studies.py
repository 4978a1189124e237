"""Studies, the people and decisions behind them, and their certificates."""

import secrets

import sqlalchemy as sa

from db.schema.columns import (
    APPEND_ONLY,
    SEALED,
    WATCHED,
    BigId,
    Moment,
    flag,
    identity,
    link,
    metadata,
    one_of,
    positive,
    required,
    revision,
)

# Joins the studies of one material. They hold its plan: every change to that is made in each of them.
# `logo` is a picture in base64.
campaign = sa.Table(
    "campaign",
    metadata,
    identity(),
    required("name", sa.Text),
    required("key", sa.Text, unique=True),
    sa.Column("logo", sa.Text),
    info=SEALED,
)

# `code_seed` makes the laboratories' codes, and is shown to nobody. `shelf_life` is in months.
study = sa.Table(
    "study",
    metadata,
    identity(),
    required("name", sa.Text),
    required("key", sa.Text, unique=True),
    link("material_id", "material"),
    link("analyte_id", "analyte"),
    required("scheme", sa.Text),
    sa.Column("unit", sa.Text),
    link("certifying_laboratory_id", "laboratory", nullable=True),
    link("certifying_method_id", "method", nullable=True),
    sa.Column("allowed_error", sa.Double),
    sa.Column("sigma_h", sa.Double),
    required("edition", sa.Text),
    required("rounding", sa.Text, server_default="up"),
    link("homogeneity_study_id", "study", nullable=True),
    link("stability_study_id", "study", nullable=True),
    flag("include_stability"),
    sa.Column("shelf_life", sa.Double),
    sa.Column("standard", sa.Text),
    sa.Column("variant", sa.Text),
    sa.Column("factors", sa.Text),
    flag("confidential"),
    required("code_seed", sa.Text, default=lambda: secrets.token_hex(16)),
    revision(),
    link("campaign_id", "campaign", nullable=True),
    sa.Column("storage_temperature", sa.Double),
    sa.Column("transit_days", sa.Double),
    sa.Column("allowed_change", sa.Double),
    one_of(
        "scheme",
        *("single", "confirmed", "pooled", "standard", "precision", "homogeneity", "stability"),
        *("mean-of-means", "consensus"),
    ),
    *positive("allowed_error", "shelf_life"),
    sa.CheckConstraint("sigma_h >= 0", name="sigma_h"),
    info=SEALED,
)

# The test programme (5.2.2), and the order that names the expert group.
programme = sa.Table(
    "programme",
    metadata,
    identity(),
    link("study_id", "study", unique=True),
    *(
        sa.Column(name, sa.Text)
        for name in ("producer", "responsible", "aim", "samples", "calendar", "reporting", "expert_order")
    ),
    sa.Column("control_material", sa.Text),
    *(sa.Column(name, sa.Integer) for name in ("runs", "portions", "blanks")),
    sa.Column("statistician", sa.Text),
    info=SEALED,
)

expert = sa.Table(
    "expert",
    metadata,
    identity(),
    link("study_id", "study", index=True),
    required("name", sa.Text),
    sa.Column("position", sa.Text),
    flag("removed"),
    info=SEALED,
)

# A laboratory that is expected to report. The study's own row says which one certifies.
participant = sa.Table(
    "participant",
    metadata,
    identity(),
    link("study_id", "study", index=True),
    link("laboratory_id", "laboratory"),
    link("method_id", "method"),
    flag("removed"),
    info=SEALED,
)

# `basis` is the fingerprint of the data that the experts saw, and `findings` the codes then open.
# `last_result_id` parts the results of one round from those of the next.
decision = sa.Table(
    "decision",
    metadata,
    identity(),
    link("study_id", "study", index=True),
    required("kind", sa.Text),
    required("at", Moment),
    required("actor", sa.Text),
    required("reason", sa.Text),
    link("laboratory_id", "laboratory", nullable=True),
    link("method_id", "method", nullable=True),
    sa.Column("amount", sa.Double),
    required("findings", sa.Text),
    required("basis", sa.Text),
    required("last_result_id", BigId),
    link("revokes_id", "decision", nullable=True),
    one_of("kind", "exclude", "correct", "accept", "round", "fail", "revoke", "coverage"),
    info=APPEND_ONLY,
)

# What the producer says of a material. Of each `name` and `language` the newest row holds.
material_text = sa.Table(
    "material_text",
    metadata,
    identity(),
    link("material_id", "material"),
    *(required(name, sa.Text) for name in ("language", "name", "text")),
    info=SEALED,
)

# How an analyte is to stand on a campaign's certificate. Its newest row holds.
certificate_line = sa.Table(
    "certificate_line",
    metadata,
    identity(),
    link("campaign_id", "campaign"),
    link("analyte_id", "analyte"),
    required("kind", sa.Text),
    *(sa.Column(name, sa.Text) for name in ("value", "unit", "words_en", "words_ru")),
    info=SEALED,
)

# Each of its certified values is a row of `certificate` with this `whole_id`. They all end together.
material_certificate = sa.Table(
    "material_certificate",
    metadata,
    identity(),
    link("campaign_id", "campaign"),
    required("number", sa.Text),
    required("key", sa.Text, unique=True),
    required("document", sa.Text),
    info=APPEND_ONLY,
)

# `document` is the frozen certificate as JSON. `value` and `error` are as it states them.
certificate = sa.Table(
    "certificate",
    metadata,
    identity(),
    required("number", sa.Text),
    required("key", sa.Text, unique=True),
    link("study_id", "study", index=True),
    required("issued_at", Moment),
    required("issued_by", sa.Text),
    required("valid_from", sa.Date),
    required("valid_to", sa.Date),
    required("value", sa.Text),
    required("error", sa.Text),
    sa.Column("unit", sa.Text),
    link("reference_value_id", "reference_value", nullable=True),
    required("document", sa.Text),
    link("whole_id", "material_certificate", nullable=True),
    sa.CheckConstraint("valid_from <= valid_to", name="validity"),
    info=APPEND_ONLY,
)

# A certificate's withdrawal or, with `successor_id`, its replacement by another.
certificate_end = sa.Table(
    "certificate_end",
    metadata,
    identity(),
    link("certificate_id", "certificate", unique=True),
    required("at", Moment),
    required("actor", sa.Text),
    required("reason", sa.Text),
    link("successor_id", "certificate", nullable=True),
    info=APPEND_ONLY,
)

# The `latest` row of a study is rewritten while its verdict stands; a new verdict is a new row.
# `findings` and `document` are JSON. A `historic` row was asked for as of a past day.
study_evaluation = sa.Table(
    "study_evaluation",
    metadata,
    identity(),
    link("study_id", "study", index=True),
    flag("latest"),
    flag("historic"),
    required("revision", sa.Integer),
    required("as_of", sa.Date),
    required("software", sa.Text),
    required("since", Moment),
    required("evaluated_at", Moment),
    required("status", sa.Text),
    sa.Column("outcome", sa.Text),
    sa.Column("value", sa.Double),
    sa.Column("error", sa.Double),
    sa.Column("unit", sa.Text),
    required("findings", sa.Text),
    required("document", sa.Text),
    info=WATCHED,
)

# Each entry against its study's result, in the study's unit.
study_score = sa.Table(
    "study_score",
    metadata,
    link("study_id", "study", primary_key=True),
    link("laboratory_id", "laboratory", primary_key=True),
    link("method_id", "method", primary_key=True),
    required("role", sa.Text),
    required("day", sa.Date),
    required("n", sa.Integer),
    required("value", sa.Double),
    required("assigned", sa.Double),
    sa.Column("unit", sa.Text),
    *(sa.Column(name, sa.Double) for name in ("error", "bias", "z", "z_prime", "zeta", "en")),
    sa.Column("verdict", sa.Text),
)

# Why a certificate in force needs review. `finding` is JSON, and names no laboratory.
certificate_flag = sa.Table(
    "certificate_flag",
    metadata,
    link("certificate_id", "certificate", primary_key=True),
    sa.Column("code", sa.Text, primary_key=True),
    required("severity", sa.Text),
    required("finding", sa.Text),
)

"""Chart limits, which people record, and the figures that the series jobs derive."""

from typing import Any

import sqlalchemy as sa

from db.schema.columns import (
    APPEND_ONLY,
    SEALED,
    Moment,
    identity,
    link,
    metadata,
    one_of,
    positive,
    required,
)


def _columns(kind: Any, *names: str, nullable: bool = True) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=nullable) for name in names]


# On a given day the newest row that has begun is in force. A baseline's figures are frozen here.
chart_limits = sa.Table(
    "chart_limits",
    metadata,
    identity(),
    link("series_id", "series", index=True),
    required("valid_from", sa.Date),
    required("rule_set", sa.Text),
    required("source", sa.Text),
    *_columns(sa.Text, "baseline_name", "estimator"),
    *_columns(sa.Date, "baseline_from", "baseline_to"),
    sa.Column("baseline_runs", sa.Integer),
    *_columns(sa.Double, "centre", "intermediate_sd", "repeatability_sd"),
    required("reason", sa.Text),
    required("actor", sa.Text),
    required("at", Moment),
    one_of("rule_set", "shewhart", "westgard"),
    one_of("source", "attestation", "baseline"),
    *positive("intermediate_sd", "repeatability_sd"),
    info=APPEND_ONLY,
)

# How a laboratory judges the runs of a method. On a given day the newest row that has begun is in force.
bench_choice = sa.Table(
    "bench_choice",
    metadata,
    identity(),
    link("laboratory_id", "laboratory"),
    link("method_id", "method"),
    required("valid_from", sa.Date),
    *_columns(sa.Text, "rules", "indices", "plan", "scope", "reason", "actor", nullable=False),
    required("at", Moment),
    sa.Column("samples", sa.Text),
    info=SEALED,
)

# A job's figures for a series hold from `as_of` to the day before `expires`, while `revision` stands.
# `stamp` grows with every store, so that a later job can tell what was rewritten.
series_evaluation = sa.Table(
    "series_evaluation",
    metadata,
    link("series_id", "series", primary_key=True),
    sa.Column("job", sa.Text, primary_key=True),
    required("revision", sa.Integer),
    required("as_of", sa.Date),
    sa.Column("expires", sa.Date),
    required("version", sa.Text),
    required("stamp", sa.Integer),
)

# `period` is the window's name. Routine results have a row for each attested range.
precision_window = sa.Table(
    "precision_window",
    metadata,
    link("series_id", "series", index=True),
    *_columns(sa.Text, "period", "kind", "conditions", "verdict", nullable=False),
    *_columns(sa.Date, "first_day", "last_day"),
    *_columns(sa.Integer, "n", "runs", nullable=False),
    *_columns(sa.Integer, "censored", "withdrawn", "unpaired", "attestation_id"),
    *_columns(sa.Double, "mean", "s_r", "df_r", "s_i", "df", "attested_r", "attested"),
    *_columns(sa.Double, "range_min", "range_max"),
    sa.Column("note", sa.Text),
    # What was tested: s/σ with each run in its own σ and rounding allowed for, and the ν of that ratio.
    *_columns(sa.Double, "ratio_r", "tested_df_r", "ratio_i", "tested_df"),
    *_columns(sa.Double, "attested_percent", "resolution", "s_i_with_mistyped"),
    *_columns(sa.Text, "attested_from", "mistyped"),
)

# The scores follow from these figures, and are worked out when they are read.
bias_window = sa.Table(
    "bias_window",
    metadata,
    link("series_id", "series", index=True),
    required("period", sa.Text),
    *_columns(sa.Date, "first_day", "last_day", nullable=False),
    *_columns(sa.Integer, "n", "runs", nullable=False),
    *_columns(sa.Integer, "censored", "withdrawn"),
    *_columns(sa.Double, "bias", "reference", "reference_error", nullable=False),
    *_columns(sa.Double, "bias_error", "sigma_pt", "error", "drift"),
    *_columns(sa.Boolean, "significant", "drifting"),
    *_columns(sa.Double, "theta", "worst_z"),
    sa.Column("excessive", sa.Boolean),
    *_columns(sa.Text, "note", "mistyped"),
)

# One excursion of a chart. `ordinal` tells apart those that begin on one day.
signal_episode = sa.Table(
    "signal_episode",
    metadata,
    link("series_id", "series", primary_key=True),
    sa.Column("chart", sa.Text, primary_key=True),
    sa.Column("first_day", sa.Date, primary_key=True),
    sa.Column("ordinal", sa.Integer, primary_key=True, autoincrement=False),
    required("last_day", sa.Date),
    required("ongoing", sa.Boolean),
    required("signals", sa.Integer),
    *_columns(sa.Text, "rule", "rules", nullable=False),
    sa.Column("direction", sa.Integer),
    *_columns(sa.Date, "onset", "operator_day", "instrument_day", "calibration_day", "lot_day"),
    link("operator_id", "operator", nullable=True),
    link("instrument_id", "instrument", nullable=True),
    sa.Column("calibration", sa.Text),
    sa.Column("results", sa.Integer),
)

# A series' points as `labledger.monitoring.traces` packs them: a row for each would double the warehouse.
chart_trace = sa.Table(
    "chart_trace",
    metadata,
    link("series_id", "series", primary_key=True),
    required("points", sa.LargeBinary),
)

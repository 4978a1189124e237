"""Results of outside proficiency tests, the budgets of uncertainty that a job keeps, and signed ones."""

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
    versioned,
)

# `basis` says how `assigned_error` (U, k = 2) and `reproducibility_sd` are given: in `unit`, or in %.
proficiency_result = sa.Table(
    "proficiency_result",
    metadata,
    identity(),
    link("laboratory_id", "laboratory"),
    link("method_id", "method"),
    link("analyte_id", "analyte"),
    required("round", sa.Text),
    sa.Column("sample", sa.Text),
    required("date", sa.Date),
    required("value", sa.Double),
    required("assigned_value", sa.Double),
    sa.Column("unit", sa.Text),
    required("basis", sa.Text),
    sa.Column("assigned_error", sa.Double),
    sa.Column("reproducibility_sd", sa.Double),
    sa.Column("participants", sa.Integer),
    sa.Column("robust", sa.Boolean),
    *versioned("proficiency_result"),
    one_of("basis", "absolute", "relative"),
    *positive("assigned_error", "reproducibility_sd", "participants"),
    sa.Index(None, "laboratory_id", "method_id", "analyte_id"),
    info=APPEND_ONLY,
)

# A laboratory's method and analyte goes by its first series. `basis` is a digest of what the job read.
uncertainty_state = sa.Table(
    "uncertainty_state",
    metadata,
    link("series_id", "series", primary_key=True),
    required("basis", sa.Text),
)

# A row for each attested range, over the trailing 12 months. `notes` is JSON.
uncertainty_window = sa.Table(
    "uncertainty_window",
    metadata,
    link("series_id", "series", index=True),
    required("first_day", sa.Date),
    required("last_day", sa.Date),
    required("relative", sa.Boolean),
    required("status", sa.Text),
    *(
        sa.Column(name, sa.Double)
        for name in ("range_min", "range_max", "u_rw", "u_bias", "expanded", "attested")
    ),
    sa.Column("bias_source", sa.Text),
    required("notes", sa.Text),
)

# `document` is the frozen budget as JSON. The last `u_added` that was signed serves the job too.
signed_budget = sa.Table(
    "signed_budget",
    metadata,
    identity(),
    link("laboratory_id", "laboratory"),
    link("method_id", "method"),
    link("analyte_id", "analyte"),
    required("at", Moment),
    sa.Column("u_added", sa.Double),
    required("document", sa.Text),
    info=SEALED,
)

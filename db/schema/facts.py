"""Every result ever reported, and where it came from."""

import sqlalchemy as sa

from db.schema.columns import (
    APPEND_ONLY,
    SEALED,
    BigId,
    Moment,
    identity,
    link,
    metadata,
    one_of,
    partial_index,
    positive,
    required,
    versioned,
)

# One act that added versions of records: an imported file, a typed result, a withdrawal, a merge.
batch = sa.Table(
    "batch",
    metadata,
    identity(),
    required("kind", sa.Text),
    required("at", Moment),
    required("actor", sa.Text),
    link("account_id", "account", nullable=True),
    sa.Column("reason", sa.Text),
    sa.Column("file_name", sa.Text),
    sa.Column("file_sha256", sa.Text),
    sa.Column("options", sa.Text),
    link("withdraws_id", "batch", nullable=True),
    info=APPEND_ONLY,
)

# An imported file, byte for byte, in compressed pieces.
source_piece = sa.Table(
    "source_piece",
    metadata,
    sa.Column("sha256", sa.Text, primary_key=True),
    sa.Column("position", sa.Integer, primary_key=True, autoincrement=False),
    required("content", sa.LargeBinary),
    info={"append_only": True},
)

# `value` and `error` are in the series' unit; the `written_` columns keep what was typed.
# `plain_value` has the same digits as a plain decimal, where `written_value` is not one itself.
# `censored` is "<" or ">" with the limit in `value`, or "nd" (not detected) with no number at all.
# The audit chain seals results by ranges of ids, not row by row.
result = sa.Table(
    "result",
    metadata,
    sa.Column("id", BigId, primary_key=True, autoincrement=False),
    link("series_id", "series"),
    link("study_id", "study", nullable=True),
    sa.Column("day", sa.Date),
    sa.Column("time", sa.Text),
    required("kind", sa.Text),
    link("operator_id", "operator", nullable=True),
    link("instrument_id", "instrument", nullable=True),
    sa.Column("calibration", sa.Text),
    sa.Column("run", sa.Text),
    sa.Column("sample", sa.Text),
    sa.Column("replicate", sa.Text),
    sa.Column("value", sa.Double),
    sa.Column("censored", sa.Text),
    sa.Column("error", sa.Double),
    required("written_value", sa.Text),
    sa.Column("plain_value", sa.Text),
    sa.Column("written_error", sa.Text),
    sa.Column("written_unit", sa.Text),
    sa.Column("note", sa.Text),
    *versioned("result"),
    # What was added to a routine sample, in `written_unit`.
    sa.Column("spike_added", sa.Double),
    # How long a unit of a stability study was kept, in days, and at how many °C.
    sa.Column("exposure", sa.Double),
    sa.Column("temperature", sa.Double),
    one_of("kind", "control", "routine", "blank"),
    one_of("censored", "<", ">", "nd"),
    sa.CheckConstraint("value IS NOT NULL OR censored IS NOT NULL", name="value"),
    sa.CheckConstraint("day IS NOT NULL OR study_id IS NOT NULL", name="day"),
    *positive("error"),
    sa.Index(None, "series_id", "day"),
    partial_index("result", "study_id"),
    info={"append_only": True},
)

# The reader's options under a name, for next month's file.
import_profile = sa.Table(
    "import_profile",
    metadata,
    identity(),
    required("name", sa.Text, unique=True),
    required("options", sa.Text),
    info=SEALED,
)

"""What is required of a method, what is attested for it, and what a material is known to hold."""

from typing import Any

import sqlalchemy as sa

from db.schema.columns import APPEND_ONLY, identity, link, metadata, one_of, positive, required, versioned


def _validity(*, start_required: bool) -> list[Any]:
    """Both ends are inclusive; an empty end is open."""
    return [
        sa.Column("valid_from", sa.Date, nullable=not start_required),
        sa.Column("valid_to", sa.Date),
        sa.CheckConstraint("valid_from <= valid_to", name="validity"),
    ]


def _error_characteristics() -> list[Any]:
    """In `unit`, or in % of the level where `basis` is relative. The range is always in `unit`."""
    spreads = ("repeatability_sd", "intermediate_sd", "reproducibility_sd", "error")
    return [
        sa.Column("unit", sa.Text),
        required("basis", sa.Text),
        *(sa.Column(name, sa.Double) for name in (*spreads, "theta", "range_min", "range_max")),
        sa.Column("document", sa.Text),
        one_of("basis", "absolute", "relative"),
        *positive(*spreads),
        sa.CheckConstraint("theta >= 0", name="theta"),
        sa.CheckConstraint("range_min < range_max", name="range"),
    ]


attestation = sa.Table(
    "attestation",
    metadata,
    identity(),
    link("laboratory_id", "laboratory"),
    link("method_id", "method"),
    link("analyte_id", "analyte"),
    *_validity(start_required=True),
    *_error_characteristics(),
    *versioned("attestation"),
    # The limits r and R as they are printed, and the number of replicates whose mean is a result.
    sa.Column("repeatability_limit", sa.Double),
    sa.Column("reproducibility_limit", sa.Double),
    sa.Column("replicates", sa.Integer),
    *positive("repeatability_limit", "reproducibility_limit", "replicates"),
    sa.Index(None, "laboratory_id", "method_id", "analyte_id"),
    info=APPEND_ONLY,
)

norm = sa.Table(
    "norm",
    metadata,
    identity(),
    link("method_id", "method"),
    link("analyte_id", "analyte"),
    *_validity(start_required=False),
    *_error_characteristics(),
    *versioned("norm"),
    info=APPEND_ONLY,
)

reference_value = sa.Table(
    "reference_value",
    metadata,
    identity(),
    link("material_id", "material"),
    link("analyte_id", "analyte"),
    required("value", sa.Double),
    required("error", sa.Double),
    required("written_value", sa.Text),
    required("written_error", sa.Text),
    sa.Column("unit", sa.Text),
    *_validity(start_required=False),
    *versioned("reference_value"),
    sa.CheckConstraint("error >= 0", name="error"),
    info=APPEND_ONLY,
)

# A measurement standard of RMG 53: known by `theta` and `sd`, or only by `error_limit`.
standard = sa.Table(
    "standard",
    metadata,
    identity(),
    required("name", sa.Text),
    required("key", sa.Text),
    sa.Column("unit", sa.Text),
    sa.Column("theta", sa.Double),
    sa.Column("sd", sa.Double),
    sa.Column("error_limit", sa.Double),
    sa.Column("document", sa.Text),
    *_validity(start_required=True),
    *versioned("standard"),
    *positive("sd", "error_limit"),
    sa.CheckConstraint("theta >= 0", name="theta"),
    info=APPEND_ONLY,
)

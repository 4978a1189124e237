"""Results of outside proficiency tests, and budgets of uncertainty."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0011"
down_revision = "0010"

_OWNERS = {"laboratory_id": "laboratory", "method_id": "method", "analyte_id": "analyte"}
_TESTS = "proficiency_result"


def _links(table: str, targets: dict[str, str]) -> list[Any]:
    return [
        part
        for name, target in targets.items()
        for part in (
            sa.Column(name, sa.Integer, nullable=False),
            sa.ForeignKeyConstraint([name], [f"{target}.id"], name=f"fk_{table}_{name}"),
        )
    ]


def upgrade() -> None:
    _create_tests()
    op.create_table(
        "uncertainty_state",
        *_links("uncertainty_state", {"series_id": "series"}),
        sa.Column("basis", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("series_id", name="pk_uncertainty_state"),
    )
    figures = ("range_min", "range_max", "u_rw", "u_bias", "expanded", "attested")
    op.create_table(
        "uncertainty_window",
        *_links("uncertainty_window", {"series_id": "series"}),
        sa.Column("first_day", sa.Date, nullable=False),
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("relative", sa.Boolean, nullable=False),
        sa.Column("status", sa.Text, nullable=False),
        *(sa.Column(name, sa.Double) for name in figures),
        sa.Column("bias_source", sa.Text),
        sa.Column("notes", sa.Text, nullable=False),
    )
    op.create_index("ix_uncertainty_window_series_id", "uncertainty_window", ["series_id"])
    op.create_table(
        "signed_budget",
        sa.Column("id", sa.Integer, nullable=False),
        *_links("signed_budget", _OWNERS),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("u_added", sa.Double),
        sa.Column("document", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_signed_budget"),
    )


def _create_tests() -> None:
    checks = {name: f"{name} > 0" for name in ("assigned_error", "reproducibility_sd", "participants")}
    checks["basis"] = "basis = 'absolute' OR basis = 'relative'"
    op.create_table(
        _TESTS,
        sa.Column("id", sa.Integer, nullable=False),
        *_links(_TESTS, _OWNERS),
        sa.Column("round", sa.Text, nullable=False),
        sa.Column("sample", sa.Text),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("value", sa.Double, nullable=False),
        sa.Column("assigned_value", sa.Double, nullable=False),
        sa.Column("unit", sa.Text),
        sa.Column("basis", sa.Text, nullable=False),
        sa.Column("assigned_error", sa.Double),
        sa.Column("reproducibility_sd", sa.Double),
        sa.Column("participants", sa.Integer),
        sa.Column("robust", sa.Boolean),
        *_links(_TESTS, {"batch_id": "batch"}),
        sa.Column("source_sheet", sa.Text),
        sa.Column("source_row", sa.Integer),
        sa.Column("replaces_id", sa.BigInteger().with_variant(sa.Integer(), "sqlite")),
        sa.Column("withdrawn", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.PrimaryKeyConstraint("id", name=f"pk_{_TESTS}"),
        sa.ForeignKeyConstraint(["replaces_id"], [f"{_TESTS}.id"], name=f"fk_{_TESTS}_replaces_id"),
        *(sa.CheckConstraint(text, name=op.f(f"ck_{_TESTS}_{name}")) for name, text in checks.items()),
    )
    op.create_index(f"ix_{_TESTS}_batch_id", _TESTS, ["batch_id"])
    op.create_index(f"ix_{_TESTS}_laboratory_id_method_id_analyte_id", _TESTS, list(_OWNERS))
    later = sa.text("replaces_id IS NOT NULL")
    op.create_index(
        f"ix_{_TESTS}_replaces_id",
        _TESTS,
        ["replaces_id"],
        unique=True,
        sqlite_where=later,
        postgresql_where=later,
    )
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            f"CREATE TRIGGER {_TESTS}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON {_TESTS} "
            "FOR EACH STATEMENT EXECUTE FUNCTION labledger_refuse()"
        )
        return
    for change in ("update", "delete"):
        op.execute(
            f"CREATE TRIGGER {_TESTS}_no_{change} BEFORE {change} ON {_TESTS} "
            f"BEGIN SELECT RAISE(ABORT, '{_TESTS} is append-only'); END"
        )


def downgrade() -> None:
    for table in ("signed_budget", "uncertainty_window", "uncertainty_state", _TESTS):
        op.drop_table(table)

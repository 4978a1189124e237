"""Reviews of a laboratory's periods, and the monthly reports that have been delivered."""

import sqlalchemy as sa
from alembic import op

revision = "0008"
down_revision = "0007"


def _create(table: str, *columns: sa.schema.SchemaItem) -> None:
    op.create_table(
        table,
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("laboratory_id", sa.Integer, nullable=False),
        sa.Column("first_day", sa.Date, nullable=False),
        *columns,
        sa.Column("at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        sa.ForeignKeyConstraint(["laboratory_id"], ["laboratory.id"], name=f"fk_{table}_laboratory_id"),
    )


def upgrade() -> None:
    _create(
        "period_review",
        sa.Column("last_day", sa.Date, nullable=False),
        sa.Column("last_result_id", sa.BigInteger().with_variant(sa.Integer(), "sqlite"), nullable=False),
        sa.Column("note", sa.Text),
        sa.Column("actor", sa.Text, nullable=False),
    )
    _create("report_delivery", sa.Column("recipient", sa.Text, nullable=False))


def downgrade() -> None:
    op.drop_table("report_delivery")
    op.drop_table("period_review")

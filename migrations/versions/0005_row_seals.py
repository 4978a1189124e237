"""Seals for the rows that jobs keep. Opening the warehouse fills the table once it is upgraded."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    op.create_table(
        "row_seal",
        sa.Column("table_name", sa.Text, nullable=False),
        sa.Column("row_id", sa.Integer, nullable=False, autoincrement=False),
        sa.Column("hash", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("table_name", "row_id", name="pk_row_seal"),
    )


def downgrade() -> None:
    op.drop_table("row_seal")

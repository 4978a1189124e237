"""A laboratory can say that it names its samples afresh each day."""

import sqlalchemy as sa
from alembic import op

revision = "0014"
down_revision = "0013"


def upgrade() -> None:
    op.add_column("bench_choice", sa.Column("samples", sa.Text))


def downgrade() -> None:
    op.execute("ALTER TABLE bench_choice DROP COLUMN samples")

"""The alerts job records the release by whose rules it last looked."""

import sqlalchemy as sa
from alembic import op

revision = "0017"
down_revision = "0016"


def upgrade() -> None:
    op.add_column("alert_progress", sa.Column("version", sa.Text))


def downgrade() -> None:
    op.execute("ALTER TABLE alert_progress DROP COLUMN version")

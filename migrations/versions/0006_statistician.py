"""The person responsible for a study's statistics (GOST R, 5.2.1)."""

import sqlalchemy as sa
from alembic import op

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    op.add_column("programme", sa.Column("statistician", sa.Text))


def downgrade() -> None:
    op.execute("ALTER TABLE programme DROP COLUMN statistician")

"""A campaign joins the studies of one material."""

import sqlalchemy as sa
from alembic import op

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    op.create_table(
        "campaign",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("name", sa.Text, nullable=False),
        sa.Column("key", sa.Text, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_campaign"),
        sa.UniqueConstraint("key", name="uq_campaign_key"),
    )
    # SQLite adds a foreign key only as part of its column.
    op.execute(
        "ALTER TABLE study ADD COLUMN campaign_id INTEGER"
        " CONSTRAINT fk_study_campaign_id REFERENCES campaign (id)"
    )


def downgrade() -> None:
    op.execute("ALTER TABLE study DROP COLUMN campaign_id")
    op.drop_table("campaign")

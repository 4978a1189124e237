"""Incidents, what people record about them, and the traces of the charts that they are found in."""

import sqlalchemy as sa
from alembic import op

revision = "0010"
down_revision = "0009"


def _links(table: str, *targets: str) -> list[sa.ForeignKeyConstraint]:
    return [sa.ForeignKeyConstraint([f"{to}_id"], [f"{to}.id"], name=f"fk_{table}_{to}_id") for to in targets]


def _one_of(table: str, column: str, *values: str) -> sa.CheckConstraint:
    allowed = " OR ".join(f"{column} = '{value}'" for value in values)
    return sa.CheckConstraint(allowed, name=op.f(f"ck_{table}_{column}"))


def upgrade() -> None:
    op.create_table(
        "chart_trace",
        sa.Column("series_id", sa.Integer, nullable=False),
        sa.Column("points", sa.LargeBinary, nullable=False),
        sa.PrimaryKeyConstraint("series_id", name="pk_chart_trace"),
        *_links("chart_trace", "series"),
    )
    op.create_table(
        "incident",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("rule", sa.Text, nullable=False),
        *(sa.Column(name, sa.Integer) for name in ("laboratory_id", "method_id", "study_id")),
        sa.Column("severity", sa.Text, nullable=False),
        sa.Column("since", sa.Date, nullable=False),
        sa.Column("until", sa.Date),
        *(sa.Column(name, sa.Text, nullable=False) for name in ("analyte_ids", "wording")),
        sa.Column("signals", sa.Integer, nullable=False),
        sa.Column("ongoing", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.Column("state", sa.Text, nullable=False),
        *(sa.Column(name, sa.DateTime) for name in ("raised_at", "resolved_at")),
        sa.Column("to_announce", sa.Boolean, nullable=False, server_default=sa.false()),
        sa.PrimaryKeyConstraint("id", name="pk_incident"),
        *_links("incident", "laboratory", "method", "study"),
        _one_of("incident", "severity", "minor", "major", "critical"),
        _one_of("incident", "state", "open", "acknowledged", "resolved"),
        sqlite_autoincrement=True,
    )
    op.create_index("ix_incident_laboratory_id_method_id", "incident", ["laboratory_id", "method_id"])
    op.create_index("ix_incident_state", "incident", ["state"])
    op.create_table(
        "incident_act",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("incident_id", sa.Integer, nullable=False),
        sa.Column("state", sa.Text, nullable=False),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.Column("actor", sa.Text, nullable=False),
        sa.Column("account_id", sa.Integer),
        *(sa.Column(name, sa.Text) for name in ("cause", "action_taken")),
        sa.PrimaryKeyConstraint("id", name="pk_incident_act"),
        *_links("incident_act", "incident", "account"),
        _one_of("incident_act", "state", "acknowledged", "resolved"),
    )
    op.create_index("ix_incident_act_incident_id", "incident_act", ["incident_id"])
    # Alembic would rebuild the table on SQLite to add a reference, and views stand on it.
    op.execute(
        "ALTER TABLE alert ADD COLUMN incident_id INTEGER CONSTRAINT fk_alert_incident_id REFERENCES incident (id)"
    )
    op.create_index("ix_alert_incident_id", "alert", ["incident_id"])
    op.create_index("ix_alert_laboratory_id_method_id", "alert", ["laboratory_id", "method_id"])


def downgrade() -> None:
    op.drop_index("ix_alert_laboratory_id_method_id", "alert")
    op.drop_index("ix_alert_incident_id", "alert")
    op.execute("ALTER TABLE alert DROP COLUMN incident_id")
    op.execute("DELETE FROM row_seal WHERE table_name IN ('incident', 'alert')")
    for table in ("incident_act", "incident", "chart_trace"):
        op.drop_table(table)

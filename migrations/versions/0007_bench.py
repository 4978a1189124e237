"""The amount of a spike, and what a laboratory chooses for the control of its runs."""

import sqlalchemy as sa
from alembic import op

revision = "0007"
down_revision = "0006"


def _results_view(further: str = "") -> str:
    return f"""VIEW v_results AS
        SELECT x.id, l.name AS lab, m.name AS method, t.name AS material, a.name AS analyte, x.day AS "date", x.value, s.unit,
            x.censored IS NOT NULL AS censored, x.error, x.written_value, x.written_unit, x.kind, o.name AS operator,
            i.name AS instrument, x.calibration, x.run, x.sample, x.replicate, y.name AS study, x.note,
            x.batch_id AS import_id, x.source_row{further}
        FROM result x JOIN series s ON s.id = x.series_id JOIN laboratory l ON l.id = s.laboratory_id
            JOIN method m ON m.id = s.method_id JOIN material t ON t.id = s.material_id JOIN analyte a ON a.id = s.analyte_id
            LEFT JOIN operator o ON o.id = x.operator_id LEFT JOIN instrument i ON i.id = x.instrument_id
            LEFT JOIN study y ON y.id = x.study_id
        WHERE NOT x.withdrawn AND NOT EXISTS
            (SELECT 1 FROM result later WHERE later.replaces_id = x.id AND later.replaces_id IS NOT NULL)"""


def upgrade() -> None:
    op.add_column("result", sa.Column("spike_added", sa.Double))
    # Replacing keeps the grants on a PostgreSQL view, and the views that users built on it.
    postgres = op.get_bind().dialect.name == "postgresql"
    if not postgres:
        op.execute("DROP VIEW v_results")
    op.execute(f"CREATE {'OR REPLACE ' * postgres}{_results_view(', x.spike_added')}")
    texts = ("rules", "indices", "plan", "scope", "reason", "actor")
    op.create_table(
        "bench_choice",
        sa.Column("id", sa.Integer, nullable=False),
        sa.Column("laboratory_id", sa.Integer, nullable=False),
        sa.Column("method_id", sa.Integer, nullable=False),
        sa.Column("valid_from", sa.Date, nullable=False),
        *(sa.Column(name, sa.Text, nullable=False) for name in texts),
        sa.Column("at", sa.DateTime, nullable=False),
        sa.PrimaryKeyConstraint("id", name="pk_bench_choice"),
        sa.ForeignKeyConstraint(["laboratory_id"], ["laboratory.id"], name="fk_bench_choice_laboratory_id"),
        sa.ForeignKeyConstraint(["method_id"], ["method.id"], name="fk_bench_choice_method_id"),
    )


def downgrade() -> None:
    op.drop_table("bench_choice")
    op.execute("DROP VIEW v_results")
    op.execute(f"CREATE {_results_view()}")
    op.execute("ALTER TABLE result DROP COLUMN spike_added")

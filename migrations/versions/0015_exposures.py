"""A result's exposure and temperature, and a stability study's conditions."""

import sqlalchemy as sa
from alembic import op

revision = "0015"
down_revision = "0014"

_ADDED = {
    "result": ("exposure", "temperature"),
    "study": ("storage_temperature", "transit_days", "allowed_change"),
}


def _results_view(further: str = "") -> str:
    return f"""VIEW v_results AS
        SELECT x.id, l.name AS lab, m.name AS method, t.name AS material, a.name AS analyte, x.day AS "date", x.value, s.unit,
            x.censored IS NOT NULL AS censored, x.error, x.written_value, x.written_unit, x.kind, o.name AS operator,
            i.name AS instrument, x.calibration, x.run, x.sample, x.replicate, y.name AS study, x.note,
            x.batch_id AS import_id, x.source_row, x.spike_added{further}
        FROM result x JOIN series s ON s.id = x.series_id JOIN laboratory l ON l.id = s.laboratory_id
            JOIN method m ON m.id = s.method_id JOIN material t ON t.id = s.material_id JOIN analyte a ON a.id = s.analyte_id
            LEFT JOIN operator o ON o.id = x.operator_id LEFT JOIN instrument i ON i.id = x.instrument_id
            LEFT JOIN study y ON y.id = x.study_id
        WHERE NOT x.withdrawn AND NOT EXISTS
            (SELECT 1 FROM result later WHERE later.replaces_id = x.id AND later.replaces_id IS NOT NULL)"""


def upgrade() -> None:
    for table, names in _ADDED.items():
        for name in names:
            op.add_column(table, sa.Column(name, sa.Double))
    # Replacing keeps the grants on a PostgreSQL view, and the views that users built on it.
    postgres = op.get_bind().dialect.name == "postgresql"
    if not postgres:
        op.execute("DROP VIEW v_results")
    op.execute(f"CREATE {'OR REPLACE ' * postgres}{_results_view(', x.exposure, x.temperature')}")


def downgrade() -> None:
    op.execute("DROP VIEW v_results")
    op.execute(f"CREATE {_results_view()}")
    for table, names in _ADDED.items():
        for name in names:
            op.execute(f"ALTER TABLE {table} DROP COLUMN {name}")

"""The limits r and R and the replicates of an attestation, and what each window was judged by."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

_PRINTED = {
    "repeatability_limit": "DOUBLE PRECISION",
    "reproducibility_limit": "DOUBLE PRECISION",
    "replicates": "INTEGER",
}
_JUDGED: dict[str, dict[str, type[sa.types.TypeEngine]]] = {  # type: ignore[type-arg]
    "precision_window": {
        **dict.fromkeys(("ratio_r", "tested_df_r", "ratio_i", "tested_df"), sa.Double),
        **dict.fromkeys(("attested_percent", "resolution", "s_i_with_mistyped"), sa.Double),
        **dict.fromkeys(("attested_from", "mistyped"), sa.Text),
    },
    "bias_window": {
        **dict.fromkeys(("theta", "worst_z"), sa.Double),
        "excessive": sa.Boolean,
        **dict.fromkeys(("note", "mistyped"), sa.Text),
    },
    "signal_episode": {"results": sa.Integer},
}
_NAMES = "l.name AS lab, m.name AS method"


def _views(attestation_columns: str = "", precision_columns: str = "") -> dict[str, str]:
    return {
        "v_attestations": f"""
        SELECT {_NAMES}, a.name AS analyte, x.valid_from, x.valid_to, x.unit, x.basis,
            x.repeatability_sd, x.intermediate_sd, x.reproducibility_sd, x.theta, x.error,
            x.range_min, x.range_max, x.document{attestation_columns}
        FROM attestation x JOIN laboratory l ON l.id = x.laboratory_id JOIN method m ON m.id = x.method_id
            JOIN analyte a ON a.id = x.analyte_id
        WHERE NOT x.withdrawn AND NOT EXISTS
            (SELECT 1 FROM attestation later WHERE later.replaces_id = x.id AND later.replaces_id IS NOT NULL)""",
        "v_precision": f"""
        SELECT {_NAMES}, t.name AS material, a.name AS analyte, s.unit, x.period, x.kind, x.first_day, x.last_day,
            x.n, x.mean, x.s_r, x.s_i, x.conditions, x.df, x.attested, x.verdict, e.as_of,
            e.revision < s.revision AS stale{precision_columns}
        FROM precision_window x JOIN series s ON s.id = x.series_id JOIN laboratory l ON l.id = s.laboratory_id
            JOIN method m ON m.id = s.method_id JOIN material t ON t.id = s.material_id
            JOIN analyte a ON a.id = s.analyte_id
            JOIN series_evaluation e ON e.series_id = s.id AND e.job = 'precision'""",
    }


def upgrade() -> None:
    postgres = op.get_bind().dialect.name == "postgresql"
    for name, kind in _PRINTED.items():
        # Given with its column, a check needs no copy of the table in SQLite.
        check = f"CONSTRAINT ck_attestation_{name} CHECK ({name} > 0)"
        op.execute(
            f"ALTER TABLE attestation ADD COLUMN {name} {kind if postgres else kind.split()[0]} {check}"
        )
    for table, columns in _JUDGED.items():
        for name, column_type in columns.items():
            op.add_column(table, sa.Column(name, column_type))
    printed = "".join(f", x.{name}" for name in _PRINTED)
    for name, query in _views(printed, ", x.attested_from, x.ratio_i, x.note").items():
        # Replacing keeps the grants on a PostgreSQL view, and the views that users built on it.
        if not postgres:
            op.execute(f"DROP VIEW {name}")
        op.execute(f"CREATE {'OR REPLACE ' * postgres}VIEW {name} AS {query}")


def downgrade() -> None:
    for name, query in _views().items():
        op.execute(f"DROP VIEW {name}")
        op.execute(f"CREATE VIEW {name} AS {query}")
    for table, columns in {"attestation": list(_PRINTED), **{k: list(v) for k, v in _JUDGED.items()}}.items():
        for name in columns:
            op.execute(f"ALTER TABLE {table} DROP COLUMN {name}")

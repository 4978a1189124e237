"""The view of certificates gives each value of a material under the number of the whole."""

from alembic import op

revision = "0013"
down_revision = "0012"


def _view(number: str, successor: str, wholes: str = "") -> str:
    return f"""VIEW v_certificates AS
        SELECT {number} AS number, s.name AS study, t.name AS material, a.name AS analyte,
            x.value, x.error, x.unit, x.valid_from, x.valid_to, x.issued_at, x.issued_by,
            e.at AS ended_at, {successor} AS superseded_by
        FROM certificate x JOIN study s ON s.id = x.study_id
            JOIN material t ON t.id = s.material_id JOIN analyte a ON a.id = s.analyte_id
            LEFT JOIN certificate_end e ON e.certificate_id = x.id
            LEFT JOIN certificate n ON n.id = e.successor_id {wholes}"""


def _replace(view: str) -> None:
    # Replacing keeps the grants on a PostgreSQL view, and the views that users built on it.
    postgres = op.get_bind().dialect.name == "postgresql"
    if not postgres:
        op.execute("DROP VIEW v_certificates")
    op.execute(f"CREATE {'OR REPLACE ' * postgres}{view}")


def upgrade() -> None:
    wholes = """LEFT JOIN material_certificate w ON w.id = x.whole_id
        LEFT JOIN material_certificate v ON v.id = n.whole_id"""
    _replace(_view("COALESCE(w.number, x.number)", "COALESCE(v.number, n.number)", wholes))


def downgrade() -> None:
    _replace(_view("x.number", "n.number"))

"""One certificate for a whole material, and what its producer enters for it."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0012"
down_revision = "0011"


def _create(table: str, owners: tuple[str, ...], required: str, *more: Any) -> None:
    op.create_table(
        table,
        sa.Column("id", sa.Integer, nullable=False),
        *(sa.Column(f"{owner}_id", sa.Integer, nullable=False) for owner in owners),
        *(sa.Column(name, sa.Text, nullable=False) for name in required.split()),
        *more,
        sa.PrimaryKeyConstraint("id", name=f"pk_{table}"),
        *(
            sa.ForeignKeyConstraint([f"{owner}_id"], [f"{owner}.id"], name=f"fk_{table}_{owner}_id")
            for owner in owners
        ),
    )


def upgrade() -> None:
    _create("material_text", ("material",), "language name text")
    figures = (sa.Column(name, sa.Text) for name in ("value", "unit", "words_en", "words_ru"))
    _create("certificate_line", ("campaign", "analyte"), "kind", *figures)
    unique = sa.UniqueConstraint("key", name="uq_material_certificate_key")
    _create("material_certificate", ("campaign",), "number key document", unique)
    op.add_column("campaign", sa.Column("logo", sa.Text))
    # SQLite adds a foreign key only as part of its column.
    op.execute(
        "ALTER TABLE certificate ADD COLUMN whole_id INTEGER"
        " CONSTRAINT fk_certificate_whole_id REFERENCES material_certificate (id)"
    )
    if op.get_bind().dialect.name == "postgresql":
        op.execute(
            "CREATE TRIGGER material_certificate_append_only BEFORE UPDATE OR DELETE OR TRUNCATE"
            " ON material_certificate FOR EACH STATEMENT EXECUTE FUNCTION labledger_refuse()"
        )
        return
    for change in ("update", "delete"):
        op.execute(
            f"CREATE TRIGGER material_certificate_no_{change} BEFORE {change} ON material_certificate"
            " BEGIN SELECT RAISE(ABORT, 'material_certificate is append-only'); END"
        )


def downgrade() -> None:
    op.execute("ALTER TABLE certificate DROP COLUMN whole_id")
    op.execute("ALTER TABLE campaign DROP COLUMN logo")
    for table in ("material_certificate", "certificate_line", "material_text"):
        op.drop_table(table)

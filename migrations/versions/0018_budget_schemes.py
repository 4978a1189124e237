"""The schemes `mean-of-means` and `consensus`, and the decision that fixes a coverage factor."""

import re

from alembic import op

revision = "0018"
down_revision = "0017"

_CHOICES = {
    ("study", "scheme"): "single confirmed pooled standard precision homogeneity stability"
    " mean-of-means consensus",
    ("decision", "kind"): "exclude correct accept round fail revoke coverage",
}


def _rebuild(table: str, constraint: str, condition: str) -> None:
    """SQLite cannot alter a constraint. The rows come back before the foreign keys are checked."""
    run = op.get_bind().exec_driver_sql
    definition, *attached = run(
        f"SELECT sql FROM sqlite_master WHERE tbl_name = '{table}' AND sql IS NOT NULL ORDER BY type <> 'table'"
    ).scalars()
    run(f"CREATE TABLE rebuilt AS SELECT * FROM {table}")
    run("PRAGMA defer_foreign_keys = ON")
    run(f"DROP TABLE {table}")
    run(re.sub(rf"{constraint} CHECK \([^)]*\)", f"{constraint} CHECK ({condition})", definition))
    run(f"INSERT INTO {table} SELECT * FROM rebuilt")
    run("PRAGMA defer_foreign_keys = OFF")
    for statement in ("DROP TABLE rebuilt", *attached):
        run(statement)


def upgrade() -> None:
    for (table, column), choices in _CHOICES.items():
        constraint = f"ck_{table}_{column}"
        condition = " OR ".join(f"{column} = '{one}'" for one in choices.split())
        if op.get_bind().dialect.name == "sqlite":
            _rebuild(table, constraint, condition)
        else:
            op.execute(
                f"ALTER TABLE {table} DROP CONSTRAINT {constraint},"
                f" ADD CONSTRAINT {constraint} CHECK ({condition})"
            )


def downgrade() -> None:
    """The wider constraints stay: a restore goes down through here while the rows are still there."""

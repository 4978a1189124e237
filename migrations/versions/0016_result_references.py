"""PostgreSQL checks the references of results once for each statement, where its foreign keys go row by row.

What results may refer to can no longer be deleted or given another id. So the check needs no lock, and
holds whatever other transactions do, at any level of isolation. SQLite keeps its foreign keys.
"""

from alembic import op

revision = "0016"
down_revision = "0015"

LINKS = {
    "series_id": "series",
    "study_id": "study",
    "operator_id": "operator",
    "instrument_id": "instrument",
    "batch_id": "batch",
    "replaces_id": "result",
}
# `batch` and `result` are append-only already.
KEPT = ("series", "study", "operator", "instrument")

# A subquery for each reference is one probe of a key, where a join might read all the results.
_DANGLING = " ".join(
    f"WHEN {column} IS NOT NULL AND (SELECT true FROM %1$I.{table} WHERE id = used.{column}) IS NULL"
    f" THEN '{column} ' || {column} || ' is not present in {table}'"
    for column, table in LINKS.items()
)
CHECK = f"""DECLARE fault text;
BEGIN
    EXECUTE format($query$
        SELECT min(CASE {_DANGLING} END) FROM (SELECT DISTINCT {", ".join(LINKS)} FROM added) AS used
    $query$, TG_TABLE_SCHEMA) INTO fault;
    IF fault IS NOT NULL THEN
        RAISE foreign_key_violation USING MESSAGE = 'result.' || fault;
    END IF;
    RETURN NULL;
END"""
KEEP = (
    "BEGIN RAISE foreign_key_violation USING MESSAGE = "
    "'results refer to ' || TG_TABLE_NAME || ', so its rows and their ids stay'; END"
)


def upgrade() -> None:
    if op.get_bind().dialect.name != "postgresql":
        return
    for name, body in (("labledger_check_references", CHECK), ("labledger_keep", KEEP)):
        op.execute(f"CREATE FUNCTION {name}() RETURNS trigger LANGUAGE plpgsql AS $$ {body} $$")
    op.execute(
        "CREATE TRIGGER result_references AFTER INSERT ON result REFERENCING NEW TABLE AS added "
        "FOR EACH STATEMENT EXECUTE FUNCTION labledger_check_references()"
    )
    for table in KEPT:
        op.execute(
            f"CREATE TRIGGER {table}_kept BEFORE UPDATE OF id OR DELETE OR TRUNCATE ON {table} "
            "FOR EACH STATEMENT EXECUTE FUNCTION labledger_keep()"
        )
    for column in LINKS:
        op.execute(f"ALTER TABLE result DROP CONSTRAINT IF EXISTS fk_result_{column}")


def downgrade() -> None:
    if op.get_bind().dialect.name != "postgresql":
        return
    op.execute("DROP FUNCTION IF EXISTS labledger_check_references(), labledger_keep() CASCADE")
    # Stored rows are not checked: a restore comes this way, perhaps because they were damaged.
    for column, table in LINKS.items():
        op.create_foreign_key(
            f"fk_result_{column}", "result", table, [column], ["id"], postgresql_not_valid=True
        )

"""A certified value as its material's reference value, for the results that follow."""

from dataclasses import replace
from datetime import date, timedelta

import sqlalchemy as sa

from db.ledger import Ledger, open_batch
from db.schema.characteristics import reference_value
from db.schema.columns import current
from db.schema.dimensions import series
from db.studies import CertificateRow, StudyRow
from labledger.studies import Certificate


def add_reference(ledger: Ledger, study: StudyRow, issued: Certificate) -> int | None:
    """For the part of its validity that follows every reference value on record. None if there is none."""
    key = {"material_id": study.material_id, "analyte_id": study.analyte_id}
    known = ledger.connection.execute(
        reference_value.select().filter_by(**key).where(current(reference_value))
    )
    ends = [row.valid_to or date.max for row in known if (row.valid_from or date.min) <= issued.valid_to]
    last = max(ends, default=date.min)
    if last >= issued.valid_to:
        return None
    ledger.touch_where(series, *(series.c[name] == value for name, value in key.items()))
    error = issued.evaluation.coverage.as_error(issued.statement)
    written = replace(issued.statement, error=error).shown()
    return ledger.insert(
        reference_value,
        value=float(issued.statement.value),
        error=float(error),
        written_value=written["value"],
        written_error=written["error"],
        unit=issued.unit,
        valid_from=max(issued.valid_from, last + timedelta(days=1)),
        valid_to=issued.valid_to,
        batch_id=open_batch(ledger, "certificate", issued.number),
        **key,
    )


def withdraw_reference(ledger: Ledger, ended: CertificateRow, *, keep_until: date | None = None) -> None:
    """Its latest version, which a merge of names may have written. It stays for the days to `keep_until`."""
    connection, row = ledger.connection, None
    query = reference_value.select().filter_by(id=ended.reference_value_id)
    while later := connection.execute(query).mappings().first():
        row, query = later, reference_value.select().filter_by(replaces_id=later["id"])
    if row is None or row["withdrawn"]:
        return
    copy = {name: row[name] for name in row if name != "id"}
    marks = {"replaces_id": row["id"], "batch_id": open_batch(ledger, "certificate", ended.number)}
    if keep_until and keep_until >= (row["valid_from"] or date.min):
        marks["valid_to"] = min(keep_until, row["valid_to"] or date.max)
    else:
        marks["withdrawn"] = True
    ledger.insert(reference_value, **(copy | marks))
    ledger.touch_where(series, *(series.c[name] == row[name] for name in ("material_id", "analyte_id")))


def serves_as_reference(connection: sa.Connection, row: CertificateRow) -> bool:
    starts = sa.select(reference_value.c.valid_from).filter_by(id=row.reference_value_id)
    return bool(connection.scalar(starts) == row.valid_from)

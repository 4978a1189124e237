"""Small files for tests of the warehouse, and what it then lists."""

import csv
import io

import sqlalchemy as sa

from db.imports import ImportOptions, Upload, import_files
from db.ledger import Action, Actor
from db.listing import Filters
from db.names import require_name
from db.register import listing
from db.schema.accounts import account
from db.schema.audit import audit_entry
from db.schema.dimensions import laboratory

SERIES = {"lab": "Lab 1", "method": "ICP", "material": "RM-1", "analyte": "Cu", "unit": "mg/kg"}
AMEND = {"amend": True, "reason": "misread"}


def results(header, *rows, name="results.csv", **constant):
    """`results("date,value", "2025-01-02,5.1")`; the columns of SERIES that the header lacks are added."""
    added = {key: cell for key, cell in (SERIES | constant).items() if cell and key not in header.split(",")}
    lines = [",".join([*added, header]), *(",".join([*added.values(), row]) for row in rows)]
    return table(*lines, name=name)


def one_day(*values, **constant):
    return results("value", *values, **{"date": "2025-01-02"} | constant)


def table(*lines, name="records.csv"):
    return Upload("\n".join([*lines, ""]).encode(), name)


def load(warehouse, *files, **options):
    """Import, and give (added, unchanged, amended)."""
    report = import_files(warehouse, files, options=ImportOptions(**options))
    return report.added, report.unchanged, report.amended


def csv_text(rows):
    """Dictionaries as a file; a key that a row lacks is an empty cell."""
    text = io.StringIO()
    writer = csv.DictWriter(text, list(dict.fromkeys(key for row in rows for key in row)))
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def load_rows(warehouse, rows, name="data.csv", **options):
    return import_files(warehouse, [Upload(csv_text(rows).encode(), name)], options=ImportOptions(**options))


def listed(warehouse, what="results", **filters):
    with warehouse.read() as connection:
        return [row for rows in listing(what).rows(connection, Filters(**filters)) for row in rows.to_dicts()]


def column(warehouse, key="value", what="results", **filters):
    return [row[key] for row in listed(warehouse, what, **filters)]


def audit_length(warehouse):
    with warehouse.read() as connection:
        return connection.scalar(sa.select(sa.func.count()).select_from(audit_entry))


def as_analyst(warehouse, lab):
    """From here on the warehouse has accounts, so others must act `as_service()`."""
    with warehouse.as_service().write(Action.MANAGE_ACCOUNTS) as ledger:
        laboratory_id = require_name(ledger.connection, laboratory, lab)
        account_id = ledger.insert(
            account, name=lab, key=lab, role="analyst", laboratory_id=laboratory_id, password_hash="none"
        )
    return warehouse.acting_as(Actor(lab, account_id=account_id))

"""Records typed by hand. They take the same way as a file, and are kept as one."""

import csv
import io
from collections.abc import Mapping

from db.imports.files import Upload, import_files
from db.imports.options import ImportOptions
from db.imports.report import ImportReport
from db.ledger import Warehouse
from labledger.reading import KINDS, ReadOptions
from labledger.translations import _


def enter_record(
    warehouse: Warehouse, kind: str, *rows: Mapping[str, str | None], options: ImportOptions | None = None
) -> ImportReport:
    """With `append`, a result is stored even where an equal one is: it is one more replicate."""
    upload = Upload(typed_file(kind, *rows), _("typed entry"), typed_options(kind))
    return import_files(warehouse, [upload], options=options, typed=True)


def typed_file(kind: str, *rows: Mapping[str, str | None]) -> bytes:
    header = {column.name: "" for column in KINDS[kind].columns if column.required} | dict(rows[0])
    text = io.StringIO()
    lines = ([row.get(name) or "" for name in header] for row in rows)
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([header.keys(), *lines])
    return text.getvalue().encode("utf-8", errors="replace")


def typed_options(kind: str) -> ReadOptions:
    return ReadOptions(kind=kind, encoding="utf-8", separator=",", decimal="either", header_row=1)

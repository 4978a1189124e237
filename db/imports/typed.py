"""One record typed by hand. It takes the same way as a file, and is kept as one."""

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
    warehouse: Warehouse, kind: str, cells: Mapping[str, str | None], *, options: ImportOptions | None = None
) -> ImportReport:
    """With `append`, a result is stored even where an equal one is: it is one more replicate."""
    upload = Upload(typed_file(kind, cells), _("typed entry"), typed_options(kind))
    return import_files(warehouse, [upload], options=options, typed=True)


def typed_file(kind: str, cells: Mapping[str, str | None]) -> bytes:
    row = {column.name: "" for column in KINDS[kind].columns if column.required} | dict(cells)
    text = io.StringIO()
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows([row.keys(), [cell or "" for cell in row.values()]])
    return text.getvalue().encode("utf-8", errors="replace")


def typed_options(kind: str) -> ReadOptions:
    return ReadOptions(kind=kind, encoding="utf-8", separator=",", decimal="either", header_row=1)

"""From a table of analytes to the lines of a campaign's plan."""

from typing import Any

from labledger.reading import ReadOptions, column, read_file
from labledger.reading.source import Input

SETTINGS = ("unit", "scheme", "certifying_lab", "certifying_method", "allowed_error", "sigma_h")


def read_analytes(
    source: Input, *, options: ReadOptions | None = None, name: str | None = None
) -> list[dict[str, Any]]:
    """Each line has the analyte and those of `SETTINGS` that its row fills."""
    columns = [column("analyte", required=True), *map(column, SETTINGS)]
    reading = read_file(source, columns, options=options, name=name)
    rows = [row for frame in reading.batches() for row in frame.iter_rows(named=True)]
    return [{one.name: row[one.name] for one in columns if row[one.name] is not None} for row in rows]

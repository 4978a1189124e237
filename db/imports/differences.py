"""Saying how a row differs from the stored result that it matches."""

import polars as pl
import sqlalchemy as sa

from db.imports.problems import Cells
from db.results import LABELS, NUMBER
from db.schema.dimensions import instrument, operator
from labledger.translations import _, format_number, format_value

_NAMED = {"operator_id": operator, "instrument_id": instrument}
_FILE_COLUMNS = {"day": "date", "time": "date", "censored": "value"} | {k: t.name for k, t in _NAMED.items()}


def beside_stored(pairs: pl.DataFrame, rows: pl.DataFrame, latest: pl.DataFrame) -> pl.DataFrame:
    """Each paired row, with its stored result's columns under the prefix `stored_`."""
    stored = latest.select("id", pl.exclude("id").name.prefix("stored_"))
    return pairs.join(rows, "index").join(stored, "id").sort("index")


def difference(connection: sa.Connection, row: Cells) -> tuple[str, str, str]:
    """The first column that differs, as a file names it; its stored text; and its text in the row."""
    differing = [name for name in (*NUMBER, "kind", *LABELS) if row[name] != row[f"stored_{name}"]]
    name = min(differing, key=lambda name: name in LABELS and row[name] is None)
    before, after = (_shown(connection, row, name, prefix) for prefix in ("stored_", ""))
    return _FILE_COLUMNS.get(name, name), before, after


def _shown(connection: sa.Connection, row: Cells, name: str, prefix: str) -> str:
    cell = row[prefix + name]
    if name in ("value", "censored"):
        value, censored = row[f"{prefix}value"], row[f"{prefix}censored"]
        if value is None:
            return ">" if censored == ">" else _("n.d.")
        return f"{censored or ''}{format_number(value, 15)} {row['series_unit'] or ''}".strip()
    if name in _NAMED and cell is not None:
        cell = connection.scalar(sa.select(_NAMED[name].c.name).filter_by(id=cell))
    return format_number(cell, 15) if isinstance(cell, float) else format_value(cell)

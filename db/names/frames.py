"""Names in the place of ids, in frames."""

import polars as pl
import sqlalchemy as sa

from db.names.finding import NAMED_TABLES, merged_ids
from db.schema.dimensions import instrument, operator


def named(connection: sa.Connection, frame: pl.DataFrame) -> pl.DataFrame:
    """Add `lab` for `laboratory_id`, `method` for `method_id`, and so on for the ids that the frame has."""
    names = []
    for column, table in NAMED_TABLES.items():
        if (ids := f"{table.name}_id") in frame:
            used = frame[ids].cast(pl.Int64)
            query = sa.select(table.c.id, table.c.name).where(table.c.id.between(used.min(), used.max()))
            known = {row.id: row.name for row in connection.execute(query)} if used.count() else {}
            text = used.replace_strict(known, return_dtype=pl.String) if known else used.cast(pl.String)
            names.append(text.alias(column))
    return frame.with_columns(names)


def with_standing_names(connection: sa.Connection, rows: pl.DataFrame) -> pl.DataFrame:
    """An earlier version keeps the operator and instrument as they were named before any merge."""
    tables = (operator, instrument)
    return rows.with_columns(pl.col(f"{t.name}_id").replace(merged_ids(connection, t)) for t in tables)

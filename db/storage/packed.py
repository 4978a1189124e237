"""Reading many rows a column at a time.

SQLite's driver makes an object of every cell and holds the interpreter meanwhile. Here the database packs
each column into one JSON array, which takes less time and leaves the other threads to run.
"""

from threading import Lock
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.storage.bulk import frame_schema, read_frame

# SQLite's text of a float is not exact, so a float travels as two whole numbers: the whole part of its
# multiple by the first scale, and the rest by the second. Between these bounds no bit is lost.
_SCALE, _REST_SCALE = 2.0**20, 2.0**62
_LEAST, _MOST = 1e-9, 1e12
_REST, _INEXACT = "__rest", "__inexact"
# Two threads that fetch rows at once pass the interpreter to and fro at every row, and both crawl.
_FETCHING = Lock()


def read_unordered(connection: sa.Connection, query: sa.Select[Any]) -> pl.DataFrame:
    """As `read_frame`, for many rows whose order does not matter."""
    if connection.dialect.name == "sqlite" and (frame := _read_packed(connection, query)) is not None:
        return frame
    with _FETCHING:
        return read_frame(connection, query)


def _read_packed(connection: sa.Connection, query: sa.Select[Any]) -> pl.DataFrame | None:
    """None where a cell has no exact packed form."""
    schema, rows = frame_schema(query.selected_columns), query.subquery()
    floats = (rows.c[name] for name, dtype in schema.items() if dtype == pl.Float64)
    beyond = sa.or_(sa.false(), *((one != 0) & ~sa.func.abs(one).between(_LEAST, _MOST) for one in floats))
    arrays = (part for name, dtype in schema.items() for part in _packed(rows.c[name], dtype))
    try:
        texts = connection.execute(sa.select(sa.func.max(beyond).label(_INEXACT), *arrays)).one()._asdict()
        if texts.pop(_INEXACT):
            return None
        packed = pl.DataFrame({name: [text] for name, text in texts.items()})
        return packed.select(_unpacked(name, dtype) for name, dtype in schema.items())
    except (sa.exc.OperationalError, sa.exc.DataError, pl.exceptions.PolarsError):
        return None


def _packed(column: sa.ColumnElement[Any], dtype: pl.DataType) -> list[sa.Label[Any]]:
    parts = {column.name: column}
    if dtype == pl.Float64:
        whole = sa.cast(column * _SCALE, sa.Integer)
        rest = sa.cast((column * _SCALE - whole) * _REST_SCALE, sa.Integer)
        parts = {column.name: whole, column.name + _REST: rest}
    return [sa.func.json_group_array(part).label(name) for name, part in parts.items()]


def _unpacked(name: str, dtype: pl.DataType) -> pl.Expr:
    if dtype == pl.Float64:
        whole, rest = (_cells(one, pl.Int64()).cast(dtype) for one in (name, name + _REST))
        return (whole + rest / _REST_SCALE) / _SCALE
    if dtype == pl.Date:
        return _cells(name, pl.String()).str.to_date("%Y-%m-%d")
    return _cells(name, pl.Int64() if dtype == pl.Boolean else dtype).cast(dtype)


def _cells(name: str, dtype: pl.DataType) -> pl.Expr:
    return pl.col(name).str.json_decode(pl.List(dtype)).explode(empty_as_null=False)

"""Many rows between Polars and the database, through the transaction's own connection."""

import io
from itertools import chain, islice
from typing import Any

import polars as pl
import sqlalchemy as sa

_ROWS_PER_PIECE = 50_000
# One statement with many rows saves most of the driver's cost for each row.
_ROWS_PER_STATEMENT = 200
_ROWS_PER_FETCH = 10_000

_TYPES: dict[type, pl.DataType] = {
    sa.Boolean: pl.Boolean(),
    sa.Integer: pl.Int64(),
    sa.Float: pl.Float64(),
    sa.Date: pl.Date(),
    sa.String: pl.String(),
}


def frame_schema(columns: Any) -> pl.Schema:
    """Polars types for a table's or a query's columns. Instants and binary columns have no bulk form."""
    return pl.Schema({name: _polars_type(name, column.type) for name, column in columns.items()})


def _polars_type(name: str, kind: sa.types.TypeEngine[Any]) -> pl.DataType:
    for known, dtype in _TYPES.items():
        if isinstance(kind, known):
            return dtype
    raise TypeError(f"column {name} of type {kind} has no bulk form")


def insert_frame(connection: sa.Connection, table: sa.Table, frame: pl.DataFrame) -> None:
    """Insert every row. A column that the frame lacks takes its default."""
    if frame.is_empty():
        return
    filled = [
        column
        for column in frame
        if column.null_count() < frame.height or table.c[column.name].server_default
    ]
    frame = pl.DataFrame(filled).cast(frame_schema({part.name: table.c[part.name] for part in filled}))
    quote = connection.dialect.identifier_preparer.quote
    target = f"{quote(table.name)} ({', '.join(map(quote, frame.columns))})"
    cursor: Any = connection.connection.cursor()
    try:
        (_copy_in if connection.dialect.name == "postgresql" else _insert_many)(cursor, target, frame)
    finally:
        cursor.close()


def refresh_estimates(connection: sa.Connection, *tables: sa.Table) -> None:
    """After many rows: PostgreSQL would otherwise plan the next queries as if they were not there."""
    if connection.dialect.name == "postgresql":
        names = ", ".join(map(connection.dialect.identifier_preparer.format_table, tables))
        connection.exec_driver_sql(f"ANALYZE (SKIP_LOCKED) {names}")


def prefer_indexes(connection: sa.Connection) -> None:
    """For a transaction that works through ranges of series.

    PostgreSQL takes each range for a good part of its table, and would read the whole table for every one.
    """
    if connection.dialect.name == "postgresql":
        connection.exec_driver_sql("SET LOCAL enable_seqscan = off")


def _copy_in(cursor: Any, target: str, frame: pl.DataFrame) -> None:
    with cursor.copy(f"COPY {target} FROM STDIN (FORMAT csv)") as copy:
        for piece in frame.iter_slices(_ROWS_PER_PIECE):
            buffer = io.BytesIO()
            piece.write_csv(buffer, include_header=False, quote_style="necessary")
            copy.write(buffer.getbuffer())


def _insert_many(cursor: Any, target: str, frame: pl.DataFrame) -> None:
    frame = frame.with_columns(pl.col(pl.Date).cast(pl.String), pl.col(pl.Boolean).cast(pl.Int8))
    row = f"({', '.join('?' * frame.width)})"
    step = _ROWS_PER_STATEMENT * frame.width
    for piece in frame.iter_slices(_ROWS_PER_PIECE):
        cells: list[Any] = [None] * (piece.height * piece.width)
        for place, column in enumerate(piece):
            cells[place :: piece.width] = column.to_list()
        for start in range(0, len(cells), step):
            values = cells[start : start + step]
            cursor.execute(
                f"INSERT INTO {target} VALUES {', '.join([row] * (len(values) // frame.width))}", values
            )


def read_frame(connection: sa.Connection, query: sa.Select[Any]) -> pl.DataFrame:
    """The whole answer, typed by the query's columns. The caller bounds its size, by ranges of a key."""
    schema = frame_schema(query.selected_columns)
    if connection.dialect.name == "postgresql":
        return _copy_out(connection, query, schema)
    return _fetch_many(connection, query, schema)


def _copy_out(connection: sa.Connection, query: sa.Select[Any], schema: pl.Schema) -> pl.DataFrame:
    compiled = query.compile(connection, compile_kwargs={"render_postcompile": True})
    buffer = io.BytesIO()
    cursor: Any = connection.connection.cursor()
    with cursor, cursor.copy(f"COPY ({compiled}) TO STDOUT (FORMAT csv, HEADER)", compiled.params) as copy:
        for block in copy:
            buffer.write(block)
    flags = [name for name, dtype in schema.items() if dtype == pl.Boolean]
    frame = pl.read_csv(buffer.getvalue(), schema={**schema, **dict.fromkeys(flags, pl.String())})
    return frame.with_columns(pl.col(name) == "t" for name in flags)


def _fetch_many(connection: sa.Connection, query: sa.Select[Any], schema: pl.Schema) -> pl.DataFrame:
    as_stored = {pl.Date(): pl.String(), pl.Boolean(): pl.Int64()}
    stored = {name: as_stored.get(dtype, dtype) for name, dtype in schema.items()}
    pieces = []
    with connection.execute(query) as answer:
        rows: Any = answer.cursor
        # Slices of one flat list become columns three times faster than rows do.
        while cells := list(chain.from_iterable(islice(rows, _ROWS_PER_FETCH))):
            columns = [cells[place :: len(stored)] for place in range(len(stored))]
            pieces.append(pl.DataFrame(columns, schema=stored, orient="col"))
    frame = pl.concat(pieces, rechunk=True) if pieces else pl.DataFrame(schema=stored)
    converted = [
        pl.col(name).str.to_date("%Y-%m-%d") if dtype == pl.Date else pl.col(name).cast(dtype)
        for name, dtype in schema.items()
        if dtype in as_stored
    ]
    return frame.with_columns(converted) if converted else frame

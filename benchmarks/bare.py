"""The baselines for storage: the database driver alone, with no checks and no statistics."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import polars as pl
import sqlalchemy as sa

from benchmarks.databases import Loaded
from benchmarks.measuring import require, timed
from db import storage
from db.ledger import Warehouse
from db.schema import metadata
from db.schema.facts import result
from db.storage import read_frame

_READ = "SELECT id, series_id, day, run, operator_id, instrument_id, calibration, value FROM result"
_PARENTS = ("laboratory", "method", "material", "analyte", "operator", "instrument", "series", "batch")
_PLAIN_TABLE = "CREATE TABLE plain (LIKE result, PRIMARY KEY (id)); CREATE INDEX ON plain (series_id, day)"
_ROWS_PER_STEP = 250_000
_ROWS_PER_FETCH = 5_000


def insert_seconds(loaded: Loaded) -> float:
    """Put the stored rows into a second database. Only the driver's calls and the commit are timed."""
    with (
        loaded.database.warehouse() as location,
        Warehouse.open(location) as target,
        Warehouse.open(loaded.location) as source,
        source.read() as stored,
        storage.exclusive(target.engine) as connection,
    ):
        if loaded.database.server:
            insert, name = _copy, "plain"
            connection.exec_driver_sql(_PLAIN_TABLE)
        else:
            insert, name = _execute_many, result.name
            for table in (metadata.tables[parent] for parent in _PARENTS):
                connection.execute(table.insert(), [row._asdict() for row in stored.execute(table.select())])
        seconds = sum(insert(connection.connection.cursor(), rows) for rows in _stored(stored, loaded))
        seconds += timed(connection.commit)[0]
        count = connection.scalar(sa.select(sa.func.count()).select_from(sa.table(name)))
    require(count == loaded.network.size, f"the bare insert stored {count} rows")
    return seconds


def read(warehouse: Warehouse, size: int) -> None:
    """Fetch every row as a tuple, in the order of storage, and drop it."""
    count = 0
    with warehouse.read() as connection:
        cursor = connection.connection.cursor()
        for first, last in _steps(size):
            cursor.execute(f"{_READ} WHERE id BETWEEN {first} AND {last}")
            while rows := cursor.fetchmany(_ROWS_PER_FETCH):
                count += len(rows)
    require(count == size, f"the bare read gave {count} rows")


def _steps(size: int) -> Iterator[tuple[int, int]]:
    return ((first + 1, min(first + _ROWS_PER_STEP, size)) for first in range(0, size, _ROWS_PER_STEP))


def _stored(connection: sa.Connection, loaded: Loaded) -> Iterator[pl.DataFrame]:
    for step in _steps(loaded.network.size):
        rows = read_frame(connection, result.select().where(result.c.id.between(*step)).order_by("id"))
        yield rows.select(column for column in rows if column.count())


def _execute_many(cursor: Any, rows: pl.DataFrame) -> float:
    statement = f"INSERT INTO result ({', '.join(rows.columns)}) VALUES ({', '.join('?' * rows.width)})"
    tuples = rows.cast({pl.Date: pl.String, pl.Boolean: pl.Int8}).rows()
    return timed(partial(cursor.executemany, statement, tuples))[0]


def _copy(cursor: Any, rows: pl.DataFrame) -> float:
    def send() -> None:
        with cursor.copy(f"COPY plain ({', '.join(rows.columns)}) FROM STDIN (FORMAT csv)") as copy:
            copy.write(text)

    text = rows.write_csv(include_header=False).encode()
    return timed(send)[0]

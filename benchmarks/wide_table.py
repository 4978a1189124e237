"""A table with a column for each of a thousand analytes, against the same results as a list."""

from datetime import date, timedelta
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np
import polars as pl

from benchmarks.databases import Database
from benchmarks.measuring import Baseline, Figure, Target, require, timed
from benchmarks.network import SEED, UNIT
from db.imports import import_files
from db.ledger import Warehouse
from db.listing import Filters
from db.register import listing

# The search for the header takes in every row of a table this short, so a longer one fares better.
DAYS, COLUMNS = 250, 1_000
TARGET = Target(2, 1.2)

_LABELS = ("lab", "method", "material", "date", "unit")
_TURNS = 3


def write_both(folder: Path, last_day: date, days: int, columns: int) -> tuple[Path, Path]:
    """A simulated control sample on each day, as a wide table and as a list."""
    levels = 10.0 + np.arange(columns) % 90
    values = levels * np.random.default_rng(SEED).normal(1, 0.015, (days, columns))
    table = pl.DataFrame({"date": [last_day - timedelta(day) for day in reversed(range(days))]})
    table = table.with_columns(
        lab=pl.lit("Lab 001"), method=pl.lit("GC-MS"), material=pl.lit("RM-1"), unit=pl.lit(UNIT)
    ).select(_LABELS)
    table = table.hstack(pl.DataFrame(values, [f"Compound {n + 1}" for n in range(columns)], orient="row"))
    listed = table.unpivot(index=_LABELS, variable_name="analyte").sort("date", maintain_order=True)
    files = folder / "wide.csv", folder / "list.csv"
    for frame, file in zip((table, listed), files, strict=True):
        frame.write_csv(file, float_precision=2)
    return files


def wide_table(database: Database, today: date, days: int = DAYS, columns: int = COLUMNS) -> Figure:
    with database.scratch() as folder:
        files = write_both(Path(folder), today, days, columns)
        turns = [[_imported(database, file) for file in files] for _turn in range(_TURNS)]
    (_seconds, from_table), (_seconds, from_list) = turns[0]
    require(from_table.equals(from_list), "the table and the list gave different results")
    require(from_table.height == days * columns, f"{from_table.height} results were stored")
    wide, listed = (median(seconds for seconds, _rows in side) for side in zip(*turns, strict=True))
    baseline = Baseline("the same results as a list", listed, TARGET)
    return Figure(f"a table of {columns:,} columns", wide, database.name, from_table.height, baseline)


def _imported(database: Database, file: Path) -> tuple[float, pl.DataFrame]:
    with database.warehouse() as location, Warehouse.open(location) as warehouse:
        seconds, _report = timed(partial(import_files, warehouse, [file]))
        with warehouse.read() as connection:
            return seconds, pl.concat(listing("results").rows(connection, Filters()))

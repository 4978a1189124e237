"""The series that results belong to, and the unit that each is kept in."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.ledger import Ledger
from db.results.former_units import set_unit
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import read_frame
from labledger.errors import InputError
from labledger.translations import _
from labledger.units import conversion_factor, convert_column

SERIES_KEY = ["laboratory_id", "method_id", "material_id", "analyte_id"]


def read_series(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> pl.DataFrame:
    columns = [
        series.c.id.label("series_id"),
        *series.c[tuple(SERIES_KEY)],
        series.c.unit.label("series_unit"),
    ]
    return read_frame(connection, sa.select(*columns).where(*conditions).order_by(series.c.id))


def with_series(ledger: Ledger, rows: pl.DataFrame) -> tuple[pl.DataFrame, set[str]]:
    """Add `series_id` and `series_unit`; a new series takes the first unit that its rows give.

    Also gives the units that known series took, having had none.
    """
    wanted = rows.group_by(SERIES_KEY, maintain_order=True).agg(
        unit=pl.col("written_unit").drop_nulls().first()
    )
    near = [series.c[name].between(wanted[name].min(), wanted[name].max()) for name in SERIES_KEY]
    known = read_series(ledger.connection, *near)
    if (new := wanted.join(known, SERIES_KEY, "anti", maintain_order="left")).height:
        ledger.insert_many(series, new.to_dicts())
        known = read_series(ledger.connection, *near)
    differing = wanted.join(known, SERIES_KEY).filter(
        pl.col("unit").is_not_null(), pl.col("unit").ne_missing(pl.col("series_unit"))
    )
    if _take_units(ledger, differing):
        known = read_series(ledger.connection, *near)
    first_units = set(differing.filter(pl.col("series_unit").is_null())["unit"])
    return rows.join(known, SERIES_KEY, "left", maintain_order="left"), first_units


def in_series_unit(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The rows with `value` and `error` converted from what was written; and those that cannot be."""
    pairs = rows.select("written_unit", "series_unit").unique(maintain_order=True).drop_nulls()
    refused = [rows.clear()]
    for written, kept in pairs.iter_rows():
        factor = _factor(written, kept)
        if factor == 1:
            continue
        chosen = (rows["written_unit"] == written).fill_null(False) & rows["series_unit"].eq_missing(kept)
        part = rows.filter(chosen)
        if factor is None:
            refused.append(part)
            rows = rows.filter(~chosen)
            continue
        exact = {"value": part.select(plain_digits()).to_series(), "error": part["written_error"]}
        rows = rows.with_columns(
            rows[name].clone().scatter(chosen.arg_true(), convert_column(digits, written, kept))
            for name, digits in exact.items()
        )
    return rows, pl.concat(refused)


def converted_anew(rows: pl.DataFrame) -> pl.DataFrame:
    """Stored rows with their numbers taken again from what was written, for their present `series_unit`."""
    written = rows.with_columns(
        value=plain_digits().cast(pl.Float64), error=pl.col("written_error").cast(pl.Float64)
    )
    rows, foreign = in_series_unit(written)
    if foreign.height:
        raise InputError(unit_refusal(foreign.row(0, named=True)))
    return rows


def unit_refusal(row: Mapping[str, Any]) -> str:
    return _(
        "“{unit}” cannot be converted to “{kept}”, the unit of this series.",
        unit=row["written_unit"],
        kept=row["series_unit"],
    )


def plain_digits() -> pl.Expr:
    """The value's digits as a plain decimal, in the unit that it was written in."""
    return pl.when(pl.col("value").is_not_null()).then(pl.coalesce("plain_value", "written_value"))


def _take_units(ledger: Ledger, differing: pl.DataFrame) -> bool:
    """A series takes its rows' unit if it has none, or if every result that it had is withdrawn."""
    changed = False
    for series_id, unit, kept in differing.select("series_id", "unit", "series_unit").iter_rows():
        if kept is None:
            ledger.update(series, series_id, unit=unit)
            ledger.touch(series, [series_id])
            changed = True
        elif _factor(unit, kept) != 1 and _is_emptied(ledger, series_id):
            set_unit(ledger, series_id, kept, unit, None)
            changed = True
    return changed


def _is_emptied(ledger: Ledger, series_id: int) -> bool:
    results = sa.select(result.c.id).where(result.c.series_id == series_id).limit(1)
    untouched = sa.select(series.c.revision < ledger.revision).where(series.c.id == series_id)
    scalar = ledger.connection.scalar
    return bool(scalar(untouched) and scalar(results) and not scalar(results.where(current(result))))


def _factor(source: str, target: str) -> Decimal | None:
    try:
        return conversion_factor(source, target)
    except InputError:
        return None

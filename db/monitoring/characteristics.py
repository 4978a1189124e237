"""Attestations, reference values and chart limits, read for series and put into their units."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.schema.characteristics import attestation, reference_value
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.monitoring import chart_limits
from db.storage import read_frame
from labledger.monitoring import Attested, Characteristics
from labledger.monitoring.characteristics import ERROR_FIGURES, RANGE_ENDS, in_unit

OWNERS = ("laboratory_id", "method_id", "analyte_id")

_SERIES = (series.c.id.label("series_id"), series.c.unit.label("target_unit"))


def read_characteristics(connection: sa.Connection, series_ids: Sequence[int]) -> Characteristics:
    chosen = series.c.id.in_(series_ids)
    owned = sa.and_(*(attestation.c[name] == series.c[name] for name in OWNERS))
    query = _attestations().add_columns(*_SERIES).join_from(attestation, series, owned).where(chosen)
    attestations, refused = _converted(read_frame(connection, query))
    references, foreign = in_unit(_references(connection, chosen), ("reference", "reference_error"))
    figures = chart_limits.c[
        "series_id", "valid_from", "rule_set", "centre", "intermediate_sd", "repeatability_sd"
    ]
    limits = sa.select(chart_limits.c.id.label("limits_id"), *figures)
    return Characteristics(
        attestations,
        pl.concat([references, foreign.with_columns(reference=pl.lit(None, pl.Float64))]),
        read_frame(connection, limits.where(chart_limits.c.series_id.in_(series_ids))),
        tuple(refused["series_id"]),
    )


def attestation_in_force(
    connection: sa.Connection,
    laboratory_id: int,
    method_id: int,
    analyte_id: int,
    *,
    day: date,
    level: float | None,
    unit: str | None,
) -> Attested | None:
    """`level` is in `unit`. An attestation that cannot be converted to that unit is not in force."""
    rows = attestations_of(connection, (laboratory_id, method_id, analyte_id), unit)
    return in_force_on(rows, [day], level)[0]


def in_force_on(rows: pl.DataFrame, days: Sequence[date], level: float | None) -> list[Attested | None]:
    """For each day, the one of the `attestations_of` an owner that holds at `level`."""
    if rows.is_empty():
        return [None] * len(days)
    asked = pl.Series([1] * len(days)), pl.Series(days), pl.Series([level] * len(days), dtype=pl.Float64)
    documents = dict(rows.select("attestation_id", "document").iter_rows())
    return [
        found["attestation_id"] and Attested(**found, document=documents[found["attestation_id"]])
        for found in Characteristics(rows).attested(*asked).iter_rows(named=True)
    ]


def attestations_of(
    connection: sa.Connection, owner: tuple[int, int, int], unit: str | None, *, assumed: str | None = None
) -> pl.DataFrame:
    """Those of one laboratory, method and analyte that can be stated in `unit`.

    One that names no unit is in `assumed`, or else in `unit`.
    """
    owned = (attestation.c[name] == value for name, value in zip(OWNERS, owner, strict=True))
    rows = read_frame(connection, _attestations().add_columns(attestation.c.document).where(*owned))
    own = pl.coalesce("unit", pl.lit(assumed, pl.String))
    return _converted(rows.with_columns(unit=own, target_unit=pl.lit(unit, pl.String)))[0]


def _attestations() -> sa.Select[Any]:
    columns = attestation.c[
        "valid_from", "valid_to", "unit", "basis", "replicates", *RANGE_ENDS, *ERROR_FIGURES
    ]
    return sa.select(attestation.c.id.label("attestation_id"), *columns).where(current(attestation))


def _converted(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Percentages have no unit, so a relative attestation needs one only for its range."""
    rows = rows.with_columns(relative=pl.col("basis") == "relative")
    if not (rows["unit"] != rows["target_unit"]).any():
        return rows, rows.clear()
    relative, unbounded = pl.col("relative"), pl.all_horizontal(pl.col(RANGE_ENDS).is_null())
    absolute = in_unit(rows.filter(~relative), (*RANGE_ENDS, *ERROR_FIGURES))
    bounded = in_unit(rows.filter(relative, ~unbounded), RANGE_ENDS)
    return pl.concat([absolute[0], bounded[0], rows.filter(relative, unbounded)]), pl.concat(
        [absolute[1], bounded[1]]
    )


def _references(connection: sa.Connection, chosen: sa.ColumnElement[bool]) -> pl.DataFrame:
    table = reference_value
    owned = sa.and_(table.c.material_id == series.c.material_id, table.c.analyte_id == series.c.analyte_id)
    figures = table.c.value.label("reference"), table.c.error.label("reference_error")
    query = sa.select(*_SERIES, *figures, *table.c["valid_from", "valid_to", "unit"])
    return read_frame(connection, query.join_from(table, series, owned).where(current(table), chosen))

"""The warning of a value about a thousand times off its series: most often a wrong unit or decimal mark."""

import polars as pl
import sqlalchemy as sa

from db.imports.intake import Intake
from db.imports.problems import Cells
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import read_frame
from labledger.translations import _

# Well under 1000, so that the scatter of the values cannot hide such a slip.
_RATIO = 300
_RECENT = 5


def warn_of_magnitude(intake: Intake, rows: pl.DataFrame) -> None:
    """The level is the median of the series' latest results, or in a new series of the rows themselves."""
    size = pl.col("value").abs()
    measured = rows.select("series_id", "value", "kind", "censored", "source_row", "source_sheet").filter(
        pl.col("censored").is_null(), pl.col("kind") != "blank", size > 0
    )
    levels = measured.group_by("series_id").agg(
        own=size.quantile(0.5, "lower"),
        low=size.min(),
        high=size.max(),
        about_zero=(pl.col("value").min() < 0) & (pl.col("value").max() > 0),
    )
    stored = _stored_levels(intake.ledger.connection, levels["series_id"].to_list())
    levels = levels.join(stored, "series_id", "left").with_columns(level=pl.coalesce("stored", "own"))

    def off(low: pl.Expr, high: pl.Expr) -> pl.Expr:
        return (high > pl.col("level") * _RATIO) | ((low * _RATIO < pl.col("level")) & ~pl.col("about_zero"))

    suspect = levels.filter(off(pl.col("low"), pl.col("high")))
    intake.warn(measured.join(suspect, "series_id", maintain_order="left").filter(off(size, size)), _warning)


def _stored_levels(connection: sa.Connection, ids: list[int]) -> pl.DataFrame:
    """Five probes of the index for each series, so a long history costs nothing."""
    latest = (
        sa.select(result.c.id)
        .where(result.c.series_id == series.c.id, result.c.censored.is_(None), result.c.kind != "blank")
        .order_by(result.c.day.desc())
        .limit(1)
    )
    probes = [latest.offset(place).scalar_subquery().label(f"id_{place}") for place in range(_RECENT)]
    found = read_frame(connection, sa.select(*probes).where(series.c.id.in_(ids))).unpivot()["value"]
    recent = result.c.id.in_(found.drop_nulls().to_list())
    rows = read_frame(connection, sa.select(*result.c["series_id", "value"]).where(recent, current(result)))
    size = pl.col("value").abs()
    return rows.filter(size > 0).group_by("series_id").agg(stored=size.median())


def _warning(row: Cells) -> str:
    return _(
        "{value} is a thousand times or so off its series, which is near {level}."
        " Check the unit and the decimal mark.",
        value=row["value"],
        level=row["level"],
    )

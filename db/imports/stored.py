"""The stored results that a file's rows are compared with."""

from collections.abc import Sequence

import polars as pl
import sqlalchemy as sa

from db.names import with_standing_names
from db.results import COMPARED, ancestry, descent, in_present_unit, is_undone
from db.schema.columns import is_latest
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import read_frame


def stored_beside(connection: sa.Connection, rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The latest versions in the rows' series and days, and their earlier versions under the same `id`."""
    ids = series_with_past(connection, rows)
    latest, earlier = _within(connection, rows, ids)
    departed, as_they_were = _departed(connection, ids, latest.columns)
    departed = departed.filter(~pl.col("id").is_in(latest["id"].implode()))
    earlier = with_standing_names(connection, pl.concat([earlier, as_they_were])).sort("id")
    return in_present_unit(connection, pl.concat([latest, departed])), earlier


def series_with_past(connection: sa.Connection, rows: pl.DataFrame) -> list[int]:
    """Those of the rows' series that have any stored result. One probe of the index tells, for each."""
    stored = sa.select(result.c.series_id).where(result.c.series_id == series.c.id)
    first = stored.order_by(result.c.day).limit(1).scalar_subquery()
    asked = series.c.id.in_(rows["series_id"].unique().to_list())
    return list(connection.scalars(sa.select(series.c.id).where(asked, first.is_not(None))))


def _departed(
    connection: sa.Connection, ids: list[int], names: list[str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Results that an amendment took from these series to another: their file must not bring them back."""
    left = result.alias()
    moves = sa.select(result.c.id).join(left, left.c.id == result.c.replaces_id)
    moves = moves.where(
        result.c.replaces_id.is_not(None), left.c.series_id.in_(ids), left.c.series_id != result.c.series_id
    )
    later = descent(result.c.id.in_(moves.correlate(None)))
    chosen = [result.c.id.in_(sa.select(later.c.later_id)), is_latest(result), ~is_undone()]
    latest = read_frame(connection, sa.select(*result.c[tuple(names)]).where(*chosen))
    return latest, _earlier(connection, latest, chosen, COMPARED)


def _earlier(
    connection: sa.Connection, latest: pl.DataFrame, chosen: list[sa.ColumnElement[bool]], past: Sequence[str]
) -> pl.DataFrame:
    """The earlier versions of `latest`, which differ from it in the columns `past`."""
    if not latest["replaces_id"].count():
        return latest.clear()
    chain = ancestry(*chosen)
    query = sa.select(chain.c.latest_id.label("id"), *result.c[("batch_id", *COMPARED)])
    earlier = read_frame(connection, query.join_from(chain, result, result.c.id == chain.c.earlier_id))
    earlier = in_present_unit(connection, earlier).select("id", *past)
    return earlier.join(latest.drop(past), "id").select(latest.columns)


def _within(
    connection: sa.Connection, rows: pl.DataFrame, ids: list[int]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    chosen = [result.c.series_id.in_(ids), is_latest(result), ~is_undone()]
    # An amended result may have moved to another day, and a study's result may have none.
    near = result.c.replaces_id.is_not(None) | result.c.study_id.is_not(None)
    if rows["day"].count():
        near |= result.c.day.between(rows["day"].min(), rows["day"].max())
    columns = result.c[("id", "replaces_id", "withdrawn", "batch_id", *COMPARED)]
    latest = read_frame(connection, sa.select(*columns).where(*chosen, near))
    # Of two equal results, the one never amended is matched first: the other may match by its history.
    latest = latest.sort(pl.col("replaces_id").is_not_null(), "id")
    # After a merge of names the earlier versions lie in a series that no file can name any more.
    return latest, _earlier(connection, latest, chosen, [name for name in COMPARED if name != "series_id"])

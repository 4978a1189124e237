"""What the trends are drawn from. Each read is bounded by its series and its days."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl
import sqlalchemy as sa

from db.monitoring import bias_frame, monitored, precision_frame, read_characteristics, read_results
from db.names import NAME_TABLES, named, names_of
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import prefer_indexes, read_frame
from labledger.monitoring import Factor, History, Span, bias_windows, precision_windows
from labledger.monitoring.trends import as_series, bias_marks, equipment_changes, precision_marks
from labledger.monitoring.windows import window_days

# How far before the days shown a label is looked for, to tell a new one from one in rotation.
_LABELS_REMEMBERED = timedelta(days=183)


@dataclass(frozen=True)
class Trends:
    """The marks of `labledger.monitoring.trends`, by `series_id` and `window`."""

    precision: pl.DataFrame
    bias: pl.DataFrame

    @classmethod
    def of(cls, precision: pl.DataFrame, bias: pl.DataFrame, *, percent: bool) -> "Trends":
        return cls(precision_marks(precision, percent=percent), bias_marks(bias, precision, percent=percent))


def stored_trends(
    connection: sa.Connection, series_ids: Sequence[int], windows: Sequence[str], *, percent: bool = False
) -> Trends:
    frames = (
        read(connection, series_ids=series_ids, window=windows) for read in (precision_frame, bias_frame)
    )
    return Trends.of(*frames, percent=percent)


def trends_by(
    connection: sa.Connection, series_id: int, factor: Factor, span: Span, first_window: str, last_day: date
) -> tuple[dict[int, str | None], Trends]:
    """One series in %, computed now for each operator or instrument. Their ids stand for the series'."""
    days = result.c.day.between(window_days(first_window, last_day)[0], last_day)
    results, known = as_series(
        read_results(connection, [series_id], days), read_characteristics(connection, [series_id]), factor
    )
    history, names = History.of(results, as_of=last_day), names_of(connection, NAME_TABLES[factor.value])
    frames = (each(history, known, spans=(span, Span.ALL)) for each in (precision_windows, bias_windows))
    used = results.filter(~pl.col("withdrawn"))["series_id"].unique()
    return {one: names.get(one) for one in used}, Trends.of(*frames, percent=True)


def changes_between(
    connection: sa.Connection, series_ids: Sequence[int], first_day: date, last_day: date
) -> pl.DataFrame:
    prefer_indexes(connection)
    columns = result.c["series_id", "day", "instrument_id", "calibration"]
    query = sa.select(*columns, sa.func.min(result.c.id).label("id")).group_by(*columns)
    days = result.c.day.between(first_day - _LABELS_REMEMBERED, last_day)
    query = query.where(result.c.series_id.in_(series_ids), days, *monitored(), ~result.c.withdrawn)
    runs = named(connection, read_frame(connection, query)).sort("series_id", "day", "id")
    return equipment_changes(runs).filter(pl.col("day") >= first_day)


def latest_days(connection: sa.Connection, series_ids: Sequence[int], until: date, most: int) -> list[date]:
    """The last days with a result in any of these series, in order. Each series' index is read backwards."""

    def last_before(limit: date) -> date | None:
        day = sa.select(result.c.day).where(result.c.series_id == series.c.id, result.c.day <= limit)
        own = day.where(*monitored(), ~result.c.withdrawn).order_by(result.c.day.desc()).limit(1)
        found: date | None = connection.scalar(
            sa.select(sa.func.max(own.scalar_subquery())).where(series.c.id.in_(series_ids))
        )
        return found

    days: list[date] = []
    while len(days) < most and (found := last_before(days[-1] - timedelta(1) if days else until)):
        days.append(found)
    return days[::-1]

"""The stored windows of precision and bias, with their names and what follows from their figures."""

from collections.abc import Sequence

import polars as pl
import sqlalchemy as sa

from db.monitoring.series import NAME_COLUMNS, Condition, named_series, series_conditions
from db.schema.dimensions import series
from db.schema.monitoring import bias_window, precision_window
from db.storage import read_frame
from labledger.monitoring import Span, with_intervals, with_scores


def precision_frame(
    connection: sa.Connection,
    *,
    series_ids: Sequence[int] | None = None,
    span: Span | None = None,
    window: str | Sequence[str] | None = None,
    **owners: int | None,
) -> pl.DataFrame:
    """`owners` are columns of `series`, such as `laboratory_id`."""
    rows = _read(connection, precision_window, series_conditions(series_ids, **owners), span, window)
    counts = pl.col("censored", "withdrawn", "unpaired").fill_null(0)
    return with_intervals(_in_order(rows, "kind", "mean").with_columns(counts))


def bias_frame(
    connection: sa.Connection,
    *,
    series_ids: Sequence[int] | None = None,
    span: Span | None = None,
    window: str | Sequence[str] | None = None,
    **owners: int | None,
) -> pl.DataFrame:
    rows = _read(connection, bias_window, series_conditions(series_ids, **owners), span, window)
    return with_scores(_in_order(rows).with_columns(pl.col("censored", "withdrawn").fill_null(0)))


def _read(
    connection: sa.Connection,
    table: sa.Table,
    chosen: list[Condition],
    span: Span | None,
    window: str | Sequence[str] | None,
) -> pl.DataFrame:
    query = sa.select(table).join(series).where(*chosen)
    if span:
        query = query.where(_in_span(table.c.period, span))
    if window:
        query = query.where(
            table.c.period.in_([window] if isinstance(window, str) else list(map(str, window)))
        )
    rows = read_frame(connection, query).rename({"period": "window"})
    return named_series(connection, *chosen).join(rows, on="series_id")


def _in_span(period: sa.ColumnElement[str], span: Span) -> Condition:
    match span:
        case Span.MONTH:
            return period.like("____-__") & period.not_like("____-Q_")
        case Span.QUARTER:
            return period.like("____-Q_")
    return period == str(span)


def _in_order(rows: pl.DataFrame, *then: str) -> pl.DataFrame:
    """Months, quarters, the trailing year, all time."""
    window = pl.col("window")
    spans = window == Span.ALL.value, window == Span.TRAILING.value, window.str.contains("Q")
    return rows.sort(*NAME_COLUMNS, *spans, window, *then)

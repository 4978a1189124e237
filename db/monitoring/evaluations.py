"""Which series each job must evaluate again, and storing what it found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from enum import StrEnum
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.monitoring import bias_window, chart_trace, precision_window, series_evaluation, signal_episode
from db.storage import insert_frame, prefer_indexes, read_frame, refresh_estimates
from labledger.version import __version__


class SeriesJob(StrEnum):
    PRECISION = "precision"
    CHARTS = "charts"
    PERFORMANCE = "performance"


_TABLES = {
    SeriesJob.PRECISION: precision_window,
    SeriesJob.CHARTS: signal_episode,
    SeriesJob.PERFORMANCE: bias_window,
}


@dataclass(frozen=True)
class Evaluation:
    """One job's `figures` for some series. `states` has each one's series_id, revision and expires."""

    job: SeriesJob
    as_of: date
    states: pl.DataFrame
    figures: pl.DataFrame
    traces: Mapping[int, bytes] = field(default_factory=dict)


def stale_series(connection: sa.Connection, today: date, jobs: Sequence[str] = tuple(SeriesJob)) -> int:
    """How many series have stored figures that a run of these jobs today could change."""
    stale = sa.or_(*(is_stale(job, today) for job in jobs))
    return connection.scalar(sa.select(sa.func.count()).select_from(series).where(stale)) or 0


def series_due(
    connection: sa.Connection, jobs: Sequence[SeriesJob], as_of: date, *, full: bool
) -> pl.DataFrame:
    """By series_id: its number of stored `rows`, and for each job whether it is due."""
    due = {job.value: sa.true() if full else is_stale(job, as_of) for job in jobs}
    rows = sa.select(sa.func.count()).where(result.c.series_id == series.c.id).scalar_subquery()
    columns = (sa.type_coerce(condition, sa.Boolean).label(job) for job, condition in due.items())
    query = sa.select(series.c.id.label("series_id"), rows.label("rows"), *columns)
    return read_frame(connection, query.where(sa.or_(*due.values())).order_by(series.c.id))


def read_revisions(connection: sa.Connection, series_ids: Sequence[int]) -> pl.DataFrame:
    query = sa.select(series.c.id.label("series_id"), series.c.revision)
    return read_frame(connection, query.where(series.c.id.in_(series_ids)))


def store_evaluation(connection: sa.Connection, evaluation: Evaluation) -> None:
    """Replace the series' figures, and record what they were computed from."""
    prefer_indexes(connection)
    table, state = _TABLES[evaluation.job], series_evaluation
    series_ids = evaluation.states["series_id"].to_list()
    stamp = (connection.scalar(sa.select(sa.func.max(state.c.stamp))) or 0) + 1
    connection.execute(table.delete().where(table.c.series_id.in_(series_ids)))
    connection.execute(state.delete().where(state.c.job == evaluation.job, state.c.series_id.in_(series_ids)))
    insert_frame(connection, table, evaluation.figures.rename({"window": "period"}, strict=False))
    if evaluation.job is SeriesJob.CHARTS:
        connection.execute(chart_trace.delete().where(chart_trace.c.series_id.in_(series_ids)))
    if traces := [{"series_id": key, "points": points} for key, points in evaluation.traces.items()]:
        connection.execute(chart_trace.insert(), traces)
    shared = {"job": evaluation.job.value, "as_of": evaluation.as_of, "version": __version__, "stamp": stamp}
    states = evaluation.states.with_columns(**{name: pl.lit(value) for name, value in shared.items()})
    insert_frame(connection, state, states)


def note_many_evaluations(connection: sa.Connection) -> None:
    """Until it has counted them, PostgreSQL goes through every evaluation for each series in `is_stale`."""
    refresh_estimates(connection, series_evaluation)


def is_stale(job: str, today: date) -> sa.ColumnElement[Any]:
    state = series_evaluation.c
    return ~sa.exists().where(
        state.series_id == series.c.id,
        state.job == str(job),
        state.revision == series.c.revision,
        state.version == __version__,
        state.as_of <= today,
        sa.or_(state.expires.is_(None), state.expires > today),
    )

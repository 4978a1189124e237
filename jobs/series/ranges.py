"""Evaluating one range of series. It only reads, so it can run anywhere, and twice."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

import polars as pl
import sqlalchemy as sa

from db.ledger import Warehouse
from db.monitoring import (
    Evaluation,
    SeriesJob,
    read_characteristics,
    read_results,
    read_revisions,
    series_name,
)
from db.storage import prefer_indexes
from labledger.errors import LabledgerError
from labledger.monitoring import (
    Characteristics,
    History,
    bias_windows,
    chart_points,
    precision_windows,
    signal_episodes,
)
from labledger.monitoring.traces import traces
from labledger.monitoring.windows import next_changes

# A range of this size needs about 300 MB. A larger series is a range of its own.
ROWS_PER_RANGE = 250_000
SERIES_PER_RANGE = 2_000

_STATISTICS: dict[SeriesJob, Callable[[History, Characteristics], pl.DataFrame]] = {
    SeriesJob.PRECISION: precision_windows,
    SeriesJob.CHARTS: chart_points,
    SeriesJob.PERFORMANCE: bias_windows,
}
# What bad data can raise. A failure of the warehouse itself stops the whole pass.
_DATA_ERRORS = (
    ValueError,
    TypeError,
    ArithmeticError,
    LookupError,
    pl.exceptions.PolarsError,
    pl.exceptions.PanicException,
)


@dataclass(frozen=True)
class SeriesRange:
    """The series that each job is to evaluate."""

    as_of: date
    due: Mapping[SeriesJob, list[int]]

    @property
    def series_ids(self) -> list[int]:
        return sorted({series_id for series_ids in self.due.values() for series_id in series_ids})


@dataclass(frozen=True)
class Outcome:
    evaluations: list[Evaluation] = field(default_factory=list)
    failures: list[tuple[SeriesJob, str]] = field(default_factory=list)


def plan_ranges(due: pl.DataFrame, as_of: date) -> list[SeriesRange]:
    """Cut the rows of `series_due` into ranges."""
    jobs = [job for job in SeriesJob if job in due.columns]
    weight = pl.col("rows").clip(lower_bound=ROWS_PER_RANGE // SERIES_PER_RANGE)
    parts = due.with_columns(part=(weight.cum_sum() - 1) // ROWS_PER_RANGE).partition_by("part")
    return [
        SeriesRange(as_of, {job: part.filter(job.value)["series_id"].to_list() for job in jobs})
        for part in parts
    ]


def evaluate_range(warehouse: Warehouse, asked: SeriesRange) -> Outcome:
    """From one snapshot, so the revisions returned are those of the data that was read."""
    outcome = Outcome()
    with warehouse.read() as connection:
        prefer_indexes(connection)
        _evaluate_or_divide(connection, asked, outcome)
    return outcome


def _evaluate_or_divide(connection: sa.Connection, asked: SeriesRange, outcome: Outcome) -> None:
    """A range that fails is halved until the one series and job at fault is found."""
    try:
        outcome.evaluations.extend(list(_evaluations(connection, asked)))
    except _DATA_ERRORS as error:
        if parts := _divided(asked):
            for part in parts:
                _evaluate_or_divide(connection, part, outcome)
            return
        job = next(job for job, series_ids in asked.due.items() if series_ids)
        cause = str(error) if isinstance(error, LabledgerError) else repr(error)
        outcome.failures.append((job, f"{series_name(connection, asked.series_ids[0])}: {cause}"))


def _divided(asked: SeriesRange) -> list[SeriesRange]:
    series_ids = asked.series_ids
    if len(series_ids) == 1:
        parts = [SeriesRange(asked.as_of, {job: due}) for job, due in asked.due.items() if due]
        return parts if len(parts) > 1 else []
    middle = series_ids[len(series_ids) // 2]
    return [
        SeriesRange(
            asked.as_of,
            {job: [each for each in due if (each < middle) is low] for job, due in asked.due.items()},
        )
        for low in (True, False)
    ]


def _evaluations(connection: sa.Connection, asked: SeriesRange) -> Iterator[Evaluation]:
    series_ids = asked.series_ids
    revisions, results = read_revisions(connection, series_ids), read_results(connection, series_ids)
    history = History.of(results, as_of=asked.as_of)
    characteristics = read_characteristics(connection, series_ids)
    states = revisions.join(next_changes(results, asked.as_of), on="series_id", how="left")
    for job, due in asked.due.items():
        if due:
            figures = _STATISTICS[job](
                history if len(due) == len(series_ids) else history.only(due), characteristics
            )
            expires = "next_result" if job is SeriesJob.CHARTS else "next_trailing"
            chosen = states.filter(pl.col("series_id").is_in(due)).select(
                "series_id", "revision", expires=expires
            )
            if job is SeriesJob.CHARTS:
                yield Evaluation(
                    job, asked.as_of, chosen, signal_episodes(figures), traces(figures, characteristics)
                )
            else:
                yield Evaluation(job, asked.as_of, chosen, figures)

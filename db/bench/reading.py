"""The results that the verdicts of some days rest on: those days, and no more history than a rule needs."""

from collections.abc import Sequence
from datetime import date

import polars as pl
import sqlalchemy as sa

from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import read_frame
from labledger.bench import Means
from labledger.bench.verdicts import CONTROL_MEMORY, OWN_CHART_MEMORY
from labledger.monitoring import Characteristics
from labledger.monitoring.charts import with_limits
from labledger.monitoring.history import RUN_LABELS
from labledger.units import convert_figure

_COLUMNS = ("id", "series_id", "day", "time", *RUN_LABELS, "sample", "replicate", "kind", "value", "censored")
_MOST_SAMPLES_NAMED = 5_000


def counted(table: sa.FromClause = result) -> list[sa.ColumnElement[bool]]:
    return [table.c.study_id.is_(None), current(table)]


def results_behind(
    connection: sa.Connection, ids: Sequence[int], since: date, until: date, known: Characteristics
) -> pl.DataFrame:
    """A frame for `judge_runs`, or an empty one if these series have no result in these days."""
    asked = _read(connection, result.c.series_id.in_(ids), result.c.day.between(since, until))
    parts = [asked]
    kinds = pl.when(pl.col("spike").is_not_null()).then(pl.lit(Means.SPIKE.value)).otherwise("kind")
    for (kind,), rows in asked.group_by(kinds) if since > date.min else ():
        means = Means(str(kind))
        every = set(rows["series_id"].unique())
        long = _uncharted(rows, known) if means is Means.CONTROL else set() if means is Means.SPIKE else every
        for some, memory in ((long, OWN_CHART_MEMORY), (every - long, CONTROL_MEMORY)):
            if some:
                parts.append(_latest_before(connection, sorted(some), means, since, memory))
    samples = asked.filter(pl.col("kind") == Means.ROUTINE, pl.col("sample").is_not_null())
    if samples.height and since > date.min:
        parts.append(_of_samples(connection, samples, since))
    # A spike is judged against its sample of that day, which may lie before the other routine runs read.
    earlier_spikes = pl.concat(parts).filter(pl.col("spike").is_not_null(), pl.col("day") < since)
    if earlier_spikes.height:
        parts.append(_of_samples(connection, earlier_spikes, since))
    return pl.concat(parts).unique("id")


def _uncharted(controls: pl.DataFrame, known: Characteristics) -> set[int]:
    runs = with_limits(controls.select("series_id", "day", n=1, offset=0.0, mean="value"), known)
    return set(runs.filter((pl.col("centre") + pl.col("sigma")).is_null())["series_id"].unique())


def _latest_before(
    connection: sa.Connection, ids: list[int], kind: Means, day: date, memory: int
) -> pl.DataFrame:
    """One walk down the index for each series finds the day that its last runs begin on."""
    other = result.alias()
    apart = other.c["day", "sample"] if kind is Means.ROUTINE else other.c[("day",)]
    runs = sa.select(*apart).distinct().where(other.c.series_id == series.c.id, other.c.day < day)
    last = runs.where(*_of_kind(other, kind), *counted(other)).order_by(other.c.day.desc()).limit(memory)
    first = sa.select(sa.func.min(last.correlate(series).subquery().c.day)).scalar_subquery()
    starts = sa.select(series.c.id, first.label("day")).where(series.c.id.in_(ids))
    found = starts.cte().prefix_with("MATERIALIZED")
    within = result.c.series_id == found.c.id, result.c.day >= found.c.day, result.c.day < day
    return _read(connection, *within, *_of_kind(result, kind))


def _of_kind(table: sa.FromClause, kind: Means) -> list[sa.ColumnElement[bool]]:
    if kind is Means.SPIKE:
        return [table.c.spike_added.is_not(None)]
    return [table.c.kind == kind.value, table.c.spike_added.is_(None)]


def _of_samples(connection: sa.Connection, rows: pl.DataFrame, day: date) -> pl.DataFrame:
    names = rows["sample"].unique().to_list()
    named = result.c.sample.in_(names) if len(names) <= _MOST_SAMPLES_NAMED else result.c.sample.is_not(None)
    chosen = result.c.series_id.in_(rows["series_id"].unique().to_list())
    return _read(connection, chosen, result.c.day < day, named, *_of_kind(result, Means.ROUTINE))


def _read(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> pl.DataFrame:
    query = sa.select(*result.c[_COLUMNS], result.c.spike_added.label("spike"))
    rows = read_frame(connection, query.where(*conditions, *counted()))
    if not rows["spike"].count():
        return rows
    # A spike is kept as it was written.
    units = sa.select(result.c.id, result.c.spike_added, result.c.written_unit, series.c.unit)
    spiked = units.join_from(result, series, result.c.series_id == series.c.id)
    spiked = spiked.where(*conditions, result.c.spike_added.is_not(None), *counted())
    amounts = {row.id: convert_figure(*row[1:]) for row in connection.execute(spiked)}
    return rows.with_columns(
        spike=pl.col("id").replace_strict(amounts, default=None, return_dtype=pl.Float64)
    )

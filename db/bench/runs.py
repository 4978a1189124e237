"""Runs with their verdicts. No job is waited for: each is judged from the results as they stand."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date

import polars as pl
import sqlalchemy as sa

from db.bench.choosing import choices_of
from db.bench.reading import counted, results_behind
from db.listing import Filters
from db.monitoring import NAME_COLUMNS, named_series, read_characteristics
from db.names import named
from db.schema.dimensions import series
from db.schema.facts import result
from db.storage import prefer_indexes, read_frame
from labledger.bench import judge_runs
from labledger.bench.runs import WHOLE_RUN
from labledger.monitoring import Characteristics

_METHOD = ("laboratory_id", "method_id")
# An import past either of these is a history being loaded, and is not kept waiting for its verdicts.
MOST_RESULTS_JUDGED = 20_000
MOST_METHODS_JUDGED = 20


def read_runs(connection: sa.Connection, filters: Filters) -> pl.DataFrame:
    """The rows of `judge_runs` with their names and `unit`, by laboratory, method and time."""
    frames = list(runs_by_method(connection, filters))
    return pl.concat(frames) if frames else _no_runs(connection)


def runs_by_method(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    """A method is always judged whole, since limits for a whole run depend on all that it measured."""
    prefer_indexes(connection)
    asked = named_series(connection, *filters.conditions(connection, **NAME_COLUMNS))
    for owner, chosen in asked.group_by(_METHOD, maintain_order=True):
        runs = _judged(connection, owner, filters.since or date.min, filters.until or date.max)
        if runs is not None:
            runs = runs.join(chosen, "series_id", "semi", maintain_order="left")
            yield runs.filter(pl.col("verdict") == filters.state) if filters.state else runs


def runs_of_imports(connection: sa.Connection, import_ids: Sequence[int]) -> pl.DataFrame | None:
    """The runs that hold a result of these imports. None if the imports are too large to judge at once."""
    query = sa.select(result.c.id, result.c.day, *series.c[_METHOD]).join_from(result, series)
    query = query.where(result.c.batch_id.in_(import_ids), *counted()).limit(MOST_RESULTS_JUDGED + 1)
    stored = read_frame(connection, query)
    if stored.height > MOST_RESULTS_JUDGED or stored.select(_METHOD).n_unique() > MOST_METHODS_JUDGED:
        return None
    frames = []
    for owner, rows in stored.sort(_METHOD).group_by(_METHOD, maintain_order=True):
        days = rows["day"].sort()
        if (runs := _judged(connection, owner, days[0], days[-1])) is not None:
            frames.append(
                runs.filter(pl.col("ids").list.eval(pl.element().is_in(rows["id"].implode())).list.any())
            )
    return pl.concat(frames) if frames else pl.DataFrame()


def _judged(connection: sa.Connection, owner: Sequence[int], since: date, until: date) -> pl.DataFrame | None:
    names = named_series(
        connection, *(series.c[name] == one for name, one in zip(_METHOD, owner, strict=True))
    )
    ids = names["series_id"].to_list()
    known = _usable(read_characteristics(connection, ids))
    results = results_behind(connection, ids, since, until, known)
    if results.is_empty():
        return None
    runs = judge_runs(results, known, choices_of(connection, *owner))
    runs = named(connection, runs.filter(pl.col("day") >= since)).join(names, "series_id")
    # An analyte keeps the place in which the method first reported it.
    return runs.sort(
        "day", pl.col("id").min().over(WHOLE_RUN), "material", "sample", "kind", "series_id", "id"
    )


def _usable(known: Characteristics) -> Characteristics:
    """A reference value in a unit of another quantity leaves its runs unchecked, and stops no others."""
    error = pl.when(pl.col("reference").is_not_null()).then("reference_error")
    return replace(known, references=known.references.with_columns(error))


def _no_runs(connection: sa.Connection) -> pl.DataFrame:
    runs = judge_runs(pl.DataFrame(schema={"day": pl.Date, "value": pl.Float64}), Characteristics())
    return named(connection, runs).join(named_series(connection, sa.false()), "series_id")

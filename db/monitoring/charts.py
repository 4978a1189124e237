"""One series' control chart, computed now by the code that the job uses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import polars as pl
import sqlalchemy as sa

from db.monitoring.characteristics import OWNERS, read_characteristics
from db.monitoring.limits import LimitsVersion, limits_history
from db.monitoring.series import SeriesName, list_series, monitored, read_results, series_name
from db.monitoring.signals import as_episodes
from db.names import named
from db.schema.facts import result
from db.storage import read_frame
from labledger.monitoring import History, SignalEpisode, chart_points, signal_episodes
from labledger.monitoring.charts import labelled, thinned
from labledger.monitoring.history import RUN_LABELS

MAX_POINTS = 2000

_POINT_COLUMNS = (
    *("series_id", "point", "result_id", "day", "run", "operator", "instrument", "calibration"),
    *("n", "mean", "centre", "sigma", "z", "ewma", "ewma_limit", "cusum_high", "cusum_low"),
    *(
        f"{chart}{line}"
        for chart in ("range", "moving_range")
        for line in ("", "_centre", "_warning", "_action")
    ),
    *("rules", "warning", "changes", "censored", "derived"),
)


@dataclass(frozen=True)
class Chart:
    """`total_runs`, `censored`, `censored_drawn` and `withdrawn` count within the dates asked for."""

    series: SeriesName
    points: pl.DataFrame
    total_runs: int
    censored: int
    withdrawn: int
    episodes: tuple[SignalEpisode, ...]
    limits: tuple[LimitsVersion, ...]
    censored_drawn: int = 0

    @property
    def thinned(self) -> bool:
        return self.points.height < self.total_runs


def read_chart(
    connection: sa.Connection,
    series_id: int,
    *,
    as_of: date,
    first_day: date | None = None,
    last_day: date | None = None,
    max_points: int = MAX_POINTS,
) -> Chart:
    """The dates only choose what is shown: rules and sums always run from the start of the series."""
    days = first_day or date.min, last_day or date.max
    return _chart(connection, series_name(connection, series_id), [series_id], as_of, days, max_points)


def read_joined_chart(
    connection: sa.Connection,
    series_id: int,
    *,
    as_of: date,
    first_day: date | None = None,
    last_day: date | None = None,
    max_points: int = MAX_POINTS,
) -> Chart:
    """Every lot of the series' laboratory, method and analyte, each judged by its own limits."""
    name, days = series_name(connection, series_id), (first_day or date.min, last_day or date.max)
    lots = list_series(connection, **{owner: getattr(name, owner) for owner in OWNERS})
    chart = _chart(connection, name, lots["series_id"].to_list(), as_of, days, max_points)
    points = chart.points.join(lots.select("series_id", "material"), on="series_id", maintain_order="left")
    return replace(chart, points=points)


def run_results(connection: sa.Connection, result_id: int) -> pl.DataFrame:
    """The results of the run that holds this one, its censored ones too."""
    known = result.alias()
    same = [result.c[name] == known.c[name] for name in ("series_id", "day", "kind")]
    same += [result.c[name].is_not_distinct_from(known.c[name]) for name in RUN_LABELS]
    columns = result.c["id", "day", "time", "replicate", "value", "written_value", "censored", *RUN_LABELS]
    query = sa.select(*columns, *result.c["note", "batch_id", "source_row"]).join_from(
        known, result, sa.and_(*same)
    )
    query = query.where(known.c.id == result_id, *monitored(), ~result.c.withdrawn).order_by(result.c.id)
    return named(connection, read_frame(connection, query)).drop("operator_id", "instrument_id")


def _chart(
    connection: sa.Connection,
    name: SeriesName,
    series_ids: Sequence[int],
    as_of: date,
    days: tuple[date, date],
    max_points: int,
) -> Chart:
    history = History.of(read_results(connection, series_ids), as_of=as_of)
    points = chart_points(history, read_characteristics(connection, series_ids))
    found = signal_episodes(points).filter(pl.col("last_day") >= days[0], pl.col("first_day") <= days[1])
    asked = pl.col("day").is_between(*days)
    points = labelled(points).sort("day", maintain_order=True).with_row_index("point", 1).filter(asked)
    shown = named(connection, thinned(points, max_points)).with_columns(
        pl.col("n", "point").cast(pl.Int64),
        pl.col("rules", "changes").str.extract_all(r"\S+"),
        result_id="id",
    )
    withdrawn = history.left_out.filter(asked, ~pl.col("routine"))["withdrawn"]
    return Chart(
        series=name,
        points=shown.select(_POINT_COLUMNS),
        total_runs=points.height,
        censored=int((~withdrawn).sum()),
        withdrawn=int(withdrawn.sum()),
        episodes=tuple(as_episodes(connection, found.sort("first_day", maintain_order=True))),
        limits=limits_history(connection, name.series_id),
        censored_drawn=int(points["censored"].sum()),
    )

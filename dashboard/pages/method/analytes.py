"""All the analytes of a method in units of σ: run by run, or their precision or bias by month."""

from collections.abc import Hashable, Mapping
from datetime import date, timedelta
from typing import Any

import polars as pl

from dashboard.pages.method.sheet import Cell, Stretch, show_sheet
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, caption, here, joined, link, mark, symbols, tag, tone_of
from dashboard.widgets.trends import Mark, legend, meaning, tone_of_mark
from db.bench import read_runs
from db.listing import Filters
from db.monitoring import SeriesName
from db.trends import changes_between, latest_days, stored_trends
from labledger.bench import RUN_VERDICT_NAMES, Means, RunVerdict, tally
from labledger.bench.wording import counts_text, remarks
from labledger.monitoring import Span
from labledger.monitoring.chart_rules import ACTION_LIMIT
from labledger.monitoring.notes import describe_bias, describe_precision
from labledger.monitoring.trends import latest_windows
from labledger.monitoring.windows import window_days
from labledger.tables import to_places
from labledger.tables.monitoring import window_name
from labledger.translations import _, current_language, format_value

_RUNS_SHOWN = 24
# The chart that a cell leads to shows this much around it.
_BEFORE, _AFTER = timedelta(days=92), timedelta(days=31)
_LARGEST_FIGURE = 99


def show_by_run(visit: Visit, series: SeriesName, names: pl.DataFrame, last_day: date) -> None:
    ids = names["series_id"].to_list()
    with visit.warehouse.read() as connection:
        days = latest_days(connection, ids, last_day, _RUNS_SHOWN) or [last_day]
        runs = read_runs(
            connection, Filters(lab=series.lab, method=series.method, since=days[0], until=last_day)
        )
        runs = _latest(runs.filter(kind=Means.CONTROL.value))
        first_day = min(runs["day"], default=days[0])
        changes = changes_between(connection, ids, first_day, last_day)
        earlier = latest_days(connection, ids, first_day - timedelta(1), 1)
    if runs.is_empty():
        caption(_("There are no control runs in this period."))
    else:
        found = tally(runs)
        caption(
            _("Each figure is a run's deviation from the centre, in σ of its mean."), " ", counts_text(found)
        )
        columns = runs.select("day", "place").unique().sort("day", "place").rows()
        stretches = [Stretch((day, place), _day_header(day), day, day) for day, place in columns]
        cells: dict[tuple[int, Hashable], Cell] = {
            (run["series_id"], (run["day"], run["place"])): _run_cell(run)
            for run in runs.iter_rows(named=True)
        }
        keys = (
            mark(tone_of(one), _(RUN_VERDICT_NAMES[one])) for one in RunVerdict if one != RunVerdict.ACCEPT
        )
        caption(joined(keys, "\u2003"))
        show_sheet(names, stretches, cells, changes)
    if earlier:
        caption(link(_("Earlier runs"), here(Place.METHOD, until=earlier[0])))


def show_by_window(visit: Visit, names: pl.DataFrame, span: Span, last_day: date, *, bias: bool) -> None:
    ids, windows = names["series_id"].to_list(), latest_windows(span, last_day)
    stretches = [Stretch(one, window_name(one), *window_days(one, visit.today)) for one in windows]
    with visit.warehouse.read() as connection:
        trends = stored_trends(connection, ids, windows)
        changes = changes_between(connection, ids, stretches[0].first_day, stretches[-1].last_day)
    marks = trends.bias if bias else trends.precision
    if marks.is_empty():
        missing = _("Bias and scores need a reference value for this material.")
        caption(missing if bias and trends.precision.height else _("There is nothing to draw yet."))
        return
    caption(symbols(_("Each figure is the bias in units of σ_I.") if bias else _("Each figure is s_I/σ_I.")))
    cells: dict[tuple[int, Hashable], Cell] = {
        (one["series_id"], one["window"]): _window_cell(one, visit.today, bias=bias)
        for one in marks.iter_rows(named=True)
    }
    legend(passes=False)
    first = windows.index(min(marks["window"]))
    show_sheet(names, stretches[first:], cells, changes)


def _latest(runs: pl.DataFrame) -> pl.DataFrame:
    """Whole days, as many as fit. A column is a run's `place` in its day, whatever its label."""
    runs = runs.with_columns(place=pl.int_range(pl.len()).over("series_id", "day"))
    days = runs.group_by("day").agg(width=pl.col("place").max() + 1).sort("day", descending=True)
    fitting = days.filter((pl.col("width").cum_sum() <= _RUNS_SHOWN) | (pl.int_range(pl.len()) == 0))
    return runs.join(fitting, "day", "semi", maintain_order="left")


def _day_header(day: date) -> object:
    short = f"{day:%d.%m}" if current_language() == "ru" else f"{day:%m-%d}"
    return tag("span", short, title=format_value(day))


def _run_cell(run: Mapping[str, Any]) -> Cell:
    tone = Tone.NOTE if run["verdict"] == RunVerdict.ACCEPT else tone_of(run["verdict"])
    facts = (format_value(run["day"]), run["run"], run["operator"], _(RUN_VERDICT_NAMES[run["verdict"]]))
    return Cell(
        _figure(run["z"], 1, signed=True),
        tone,
        (run["z"] or 0) / ACTION_LIMIT,
        "; ".join(filter(None, [*facts, remarks(run)])),
        _around(run["day"], run["day"]) | {"result": min(run["ids"])},
    )


def _window_cell(one: Mark, today: date, *, bias: bool) -> Cell:
    value = one["value"]
    interval = " … ".join(format_value(to_places(one[end], 2)) for end in ("low", "high"))
    note = describe_bias(one) if bias else describe_precision(one)
    return Cell(
        _figure(value, 2, signed=bias),
        tone_of_mark(one),
        0 if value is None else value / 2 if bias else max(value - 1, 0),
        f"{window_name(one['window'])}: {interval}; n = {one['n']}; {meaning(one)}. {note}".rstrip(),
        _around(*window_days(one["window"], today)),
    )


def _figure(value: float | None, places: int, *, signed: bool) -> str:
    if value is None:
        return ""
    size = to_places(abs(value), places if abs(value) < 10 else 0)
    sign = ("+" if value > 0 else "−") if signed and size else ""
    return sign + (format_value(size) if abs(value) <= _LARGEST_FIGURE else f"{_LARGEST_FIGURE}…")


def _around(first_day: date, last_day: date) -> dict[str, object]:
    return {"period": "dates", "from": first_day - _BEFORE, "to": last_day + _AFTER}

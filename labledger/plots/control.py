"""The control charts (ISO 7870-2, -4 and -6). Each takes the points of a series, a row for each run."""

from collections.abc import Callable

import polars as pl

from labledger.monitoring import CUSUM_LIMIT
from labledger.monitoring.chart_rules import ACTION_LIMIT, CUSUM_CEILING, WARNING_LIMIT
from labledger.plots.axes import figures
from labledger.plots.canvas import Canvas, Plot, Point, Row
from labledger.plots.runs import Level, Runs, broken_rules, point_size, run_tip
from labledger.plots.styles import Colour, Shape, Style, action_line, bad, centre_line, usual, warning_line
from labledger.tables import shown_mean, to_places
from labledger.tables.table import titled
from labledger.translations import _, format_value

_ZONES = (
    (-WARNING_LIMIT, WARNING_LIMIT, Colour.GREEN, 0.07),
    (-1, 1, Colour.GREEN, 0.07),
    (WARNING_LIMIT, ACTION_LIMIT, Colour.AMBER, 0.12),
    (-ACTION_LIMIT, -WARNING_LIMIT, Colour.AMBER, 0.12),
)
# Room above the action limit for the names of changes, in σ.
_HEADROOM = 1


def shewhart_plot(points: pl.DataFrame, unit: str | None = None, *, selectable: bool = False) -> Plot | None:
    """Run means in their zones. A selection reports the run's `result_id` and `point`."""

    def at(sigmas: float) -> Level:
        # An attestation gives σ even where no reference value gives a centre.
        return lambda row: None if row["z"] is None else row["centre"] + sigmas * row["sigma"]

    return _means(points, "mean", titled(_("Mean of the run"), unit), at, selectable)


def joined_plot(points: pl.DataFrame, *, selectable: bool = False) -> Plot | None:
    """The lots of one method together, each in units of its own σ."""
    title = _("Deviation from the centre, in σ")
    return _means(points.drop_nulls("z"), "z", title, lambda sigmas: lambda _row: sigmas, selectable)


def range_plot(points: pl.DataFrame, unit: str | None = None) -> Plot | None:
    return _ranges(points, "range", _("Range of the replicates"), unit)


def moving_range_plot(points: pl.DataFrame, unit: str | None = None) -> Plot | None:
    return _ranges(points, "moving_range", _("Moving range"), unit)


def ewma_plot(points: pl.DataFrame) -> Plot | None:
    if not points["ewma"].count():
        return None
    runs = Runs(points)
    reach = max(abs(row[name] or 0) for row in runs.rows for name in ("ewma", "ewma_limit"))
    canvas = Canvas(runs.axis, figures(_("EWMA, in σ"), (-reach, reach)), height=190)
    canvas.rules([{"y": 0}], centre_line(), width=1)
    upper = list(runs.steps(lambda row: row["ewma_limit"]))
    canvas.rules([*upper, *({**one, "y": -one["y"]} for one in upper)], action_line(_("action limit")))
    runs.draw(
        canvas,
        lambda row: row["ewma"],
        chart="ewma",
        shown=lambda row: to_places(row["ewma"], 2),
    )
    return canvas.plot()


def cusum_plot(points: pl.DataFrame) -> Plot | None:
    """The upper sum above zero and the lower sum below it."""
    charted = points.drop_nulls("cusum_high")
    if charted.is_empty():
        return None
    runs = Runs(charted)
    sums = {
        "cusum_high": (1, usual(_("upper sum"))),
        "cusum_low": (-1, Style(Colour.GREEN, label=_("lower sum, drawn downward"))),
    }
    reach = max(CUSUM_LIMIT, *(row[name] for row in runs.rows for name in sums))
    canvas = Canvas(runs.axis, figures(_("CUSUM, in σ"), (-reach, reach)), height=190)
    canvas.rules([{"y": CUSUM_LIMIT}, {"y": -CUSUM_LIMIT}], action_line(_("action limit")))
    if reach >= CUSUM_CEILING:
        ceiling = Style(Colour.GREY, Shape.DOTTED, _("a sum stops growing here"))
        canvas.rules([{"y": CUSUM_CEILING}, {"y": -CUSUM_CEILING}], ceiling)
    marked = []
    for name, (sign, style) in sums.items():
        canvas.line(({"x": row["x"], "y": sign * row[name]} for row in runs.rows), style, width=1)
        for row in runs.rows:
            broken = broken_rules(row, "cusum") if row[name] > CUSUM_LIMIT else []
            tip = run_tip(row, broken, to_places(row[name], 2))
            marked.append(Point(row["x"], sign * row[name], bad(_("signal")) if broken else style, tip))
    canvas.points(marked, size=point_size(len(runs.rows)))
    return canvas.plot()


def _means(
    points: pl.DataFrame, column: str, title: str, at: Callable[[float], Level], selectable: bool
) -> Plot | None:
    """`at(k)` gives a run's level of centre + kσ."""
    if points.is_empty():
        return None
    runs = Runs(points)
    bounds = (at(-ACTION_LIMIT), at(ACTION_LIMIT + _HEADROOM))
    axis = figures(title, [*points[column], *(bound(row) for row in runs.rows for bound in bounds)])
    canvas = Canvas(runs.axis, axis, height=280)
    for low, high, colour, opacity in _ZONES:
        canvas.areas(runs.steps(at(low), at(high)), Style(colour), opacity=opacity)
    canvas.rules(runs.steps(at(0)), centre_line(_("centre line")))
    for limit, style in ((WARNING_LIMIT, warning_line("±2σ")), (ACTION_LIMIT, action_line("±3σ"))):
        canvas.rules([*runs.steps(at(limit)), *runs.steps(at(-limit))], style)
    runs.draw_changes(canvas, axis["scale"]["domain"][1])
    runs.draw(
        canvas,
        lambda row: row[column],
        chart="shewhart",
        shown=_mean_and_z,
        warned=lambda row: row["warning"],
        selectable=selectable,
    )
    return canvas.plot()


def _mean_and_z(row: Row) -> str:
    mean = format_value(shown_mean(row["mean"], row["sigma"]))
    return mean if row["z"] is None else f"{mean} ({format_value(to_places(row['z'], 2))} σ)"


def _ranges(points: pl.DataFrame, chart: str, title: str, unit: str | None) -> Plot | None:
    charted = points.drop_nulls(chart)
    if charted.is_empty():
        return None
    runs = Runs(charted)
    heights = [*charted[chart], *charted[f"{chart}_action"]]
    canvas = Canvas(runs.axis, figures(titled(title, unit), heights, from_zero=True), height=190)
    canvas.rules(runs.steps(lambda row: row[f"{chart}_centre"]), centre_line(_("centre line")))
    canvas.rules(runs.steps(lambda row: row[f"{chart}_warning"]), warning_line(_("warning limit")))
    canvas.rules(runs.steps(lambda row: row[f"{chart}_action"]), action_line(_("action limit")))
    runs.draw(canvas, lambda row: row[chart], chart=chart, shown=lambda row: row[chart])
    return canvas.plot()

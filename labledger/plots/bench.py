"""The charts of control at the bench. Each takes the judged runs of one series and kind."""

from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import Any

import polars as pl

from labledger.bench import Means, RunVerdict
from labledger.bench.wording import remarks
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT
from labledger.plots.axes import figures
from labledger.plots.canvas import Canvas, Plot, Point
from labledger.plots.runs import Runs, point_size
from labledger.plots.styles import action_line, bad, centre_line, doubtful, usual, warning_line
from labledger.tables.table import titled
from labledger.translations import _


def blank_plot(runs: pl.DataFrame) -> Plot | None:
    centre, sigma = pl.col("centre"), pl.col("sigma")
    lines = [[centre], *([centre - k * sigma, centre + k * sigma] for k in (WARNING_LIMIT, ACTION_LIMIT))]
    title = titled(_("Mean of the run"), runs["unit"][0] if runs.height else None)
    return _chart(runs.filter(kind=Means.BLANK.value), title, pl.col("mean"), lines)


def relative_range_plot(runs: pl.DataFrame) -> Plot | None:
    lines = [[pl.col(f"relative_{line}")] for line in ("centre", "warning", "action")]
    return _chart(runs, _("Range, % of the mean"), pl.col("relative_range"), lines)


def error_plot(runs: pl.DataFrame) -> Plot | None:
    """RMG 76's reduced scale: warning at ±1 and action at ±1.5, whatever the level."""
    action = ACTION_LIMIT / WARNING_LIMIT
    lines = [[pl.lit(0.0)], [pl.lit(-1.0), pl.lit(1.0)], [pl.lit(-action), pl.lit(action)]]
    charted = runs.filter(pl.col("kind") != Means.ROUTINE)
    return _chart(charted, _("Deviation over K"), pl.col("deviation") / pl.col("limit"), lines)


def _chart(
    runs: pl.DataFrame, title: str, height: pl.Expr, lines: Sequence[Sequence[pl.Expr]]
) -> Plot | None:
    """`lines` are the centre, warning and action lines."""
    styles = centre_line(_("centre line")), warning_line(_("warning limit")), action_line(_("action limit"))
    levels = {
        f"line_{place}_{side}": (line, styles[place])
        for place, pair in enumerate(lines)
        for side, line in enumerate(pair)
    }
    points = runs.with_columns(
        y=height, **{name: line for name, (line, _style) in levels.items()}
    ).drop_nulls("y")
    if points.is_empty():
        return None
    placed = Runs(points)
    heights = [figure for name in ("y", *levels) for figure in points[name]]
    canvas = Canvas(placed.axis, figures(title, heights), height=220)
    for name, (_line, style) in levels.items():
        canvas.rules(placed.steps(itemgetter(name)), style)
    canvas.line(({"x": row["x"], "y": row["y"]} for row in placed.rows), usual(), width=0.7)
    canvas.points([_point(row) for row in placed.rows], size=point_size(points.height))
    return canvas.plot()


def _point(run: Mapping[str, Any]) -> Point:
    marks = {RunVerdict.REPEAT: doubtful(_("repeat")), RunVerdict.STOP: bad(_("stop"))}
    tip = {
        _("Date"): run["day"],
        _("Value"): run["y"],
        _("Sample"): run["sample"],
        _("Remarks"): remarks(run),
    }
    told = {title: fact for title, fact in tip.items() if fact not in (None, "")}
    return Point(run["x"], run["y"], marks.get(run["verdict"], usual()), told)

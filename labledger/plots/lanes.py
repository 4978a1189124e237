"""Many control charts on one sheet: a lane for each, with its means on the left and ranges on the right."""

from collections.abc import Mapping
from datetime import date

import polars as pl

from labledger.bench import RunVerdict
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT
from labledger.plots.axes import Channel
from labledger.plots.canvas import Canvas, Plot, Point, Row
from labledger.plots.styles import (
    Colour,
    Shape,
    Style,
    action_line,
    bad,
    centre_line,
    doubtful,
    usual,
    warning_line,
)
from labledger.translations import _, format_date

# A lane is measured in σ. What lies beyond its reach is drawn at the edge.
_REACH, _PITCH, _PIXELS = 4.0, 11.0, 56
_MEANS, _RANGES = (0.0, 0.6), (0.64, 1.0)
_WIDEST_RANGE = 1.6


def lanes_plot(lanes: Mapping[str, pl.DataFrame], first_day: date, last_day: date) -> Plot | None:
    """`lanes` are the judged runs of each chart, by its name. A point's shape is its run's verdict."""
    if not lanes:
        return None
    canvas = Canvas(
        _unseen(0, 1),
        _unseen(-_PITCH * (len(lanes) - 1) - _REACH - 3, _REACH + 6),
        height=_PIXELS * len(lanes) + 30,
    )
    centres = [-_PITCH * place for place in range(len(lanes))]
    _draw_frames(canvas, centres)
    names = ({"x": 0, "y": y + _REACH + 1, "text": name} for name, y in zip(lanes, centres, strict=True))
    canvas.words(names, limit=600)
    length = (last_day - first_day).days + 1
    share = ((pl.col("day") - first_day).dt.total_days() + (pl.int_range(pl.len()) + 0.5) / pl.len()).over(
        "day"
    )
    heights = {
        _MEANS: pl.col("z").clip(-_REACH, _REACH),
        _RANGES: _range_height((pl.col("range") / pl.col("range_limit")).clip(0, _WIDEST_RANGE)),
    }
    points: list[Point] = []
    joins: list[Row] = []
    for (left, right), height in heights.items():
        for runs, y in zip(lanes.values(), centres, strict=True):
            placed = runs.select(
                "verdict", x=left + (right - left) * share / length, y=y + height
            ).drop_nulls()
            points += [Point(x, y, _style(verdict)) for verdict, x, y in placed.rows()]
            joins += (
                placed.select("x", "y", x2=pl.col("x").shift(), y2=pl.col("y").shift())
                .drop_nulls()
                .to_dicts()
            )
    canvas.rules(joins, usual(), width=0.5)
    canvas.points(points, size=10)
    bottom = centres[-1] - _REACH - 2
    for end, (day, align) in enumerate(((first_day, "left"), (last_day, "right"))):
        canvas.words(
            ({"x": side[end], "y": bottom, "text": format_date(day)} for side in heights), align=align
        )
    titles = zip(heights, (_("Deviation from the centre, in σ"), _("Range of the replicates")), strict=True)
    canvas.words(
        ({"x": sum(side) / 2, "y": _REACH + 4.5, "text": text} for side, text in titles),
        align="center",
        limit=300,
    )
    return canvas.plot()


def _draw_frames(canvas: Canvas, centres: list[float]) -> None:
    def across(side: tuple[float, float], *levels: float) -> list[Row]:
        return [{"x": side[0], "x2": side[1], "y": y + level} for y in centres for level in levels]

    grounds = (
        {**row, "y2": row["y"] + 2 * _REACH} for side in (_MEANS, _RANGES) for row in across(side, -_REACH)
    )
    canvas.areas(grounds, Style(Colour.GREY), opacity=0.08)
    canvas.rules(across(_MEANS, 0), centre_line(), width=0.6)
    canvas.rules(across(_MEANS, -WARNING_LIMIT, WARNING_LIMIT), warning_line("±2σ"), width=0.6)
    canvas.rules(across(_MEANS, -ACTION_LIMIT, ACTION_LIMIT), action_line("±3σ"), width=0.6)
    limit = Style(Colour.RED, Shape.DOTTED, _("limit of the range"))
    canvas.rules(across(_RANGES, _REACH * (2 / _WIDEST_RANGE - 1)), limit, width=0.9)


def _range_height(of_its_limit: pl.Expr) -> pl.Expr:
    return _REACH * (2 * of_its_limit / _WIDEST_RANGE - 1)


def _style(verdict: str) -> Style:
    styles: dict[str, Style] = {
        RunVerdict.REPEAT: doubtful(_("repeat")),
        RunVerdict.STOP: bad(_("stop")),
        RunVerdict.NOT_JUDGED: Style(Colour.GREY, Shape.SQUARE, _("not judged")),
    }
    return styles.get(verdict, usual())


def _unseen(low: float, high: float) -> Channel:
    return {
        "type": "quantitative",
        "scale": {"domain": [low, high], "nice": False, "zero": False},
        "axis": None,
    }

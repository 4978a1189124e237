"""Homogeneity between units, and change over time at each temperature (ISO Guide 35)."""

import math
from collections.abc import Iterable, Sequence
from itertools import cycle

import numpy as np

from labledger.materials import Homogeneity, Stability, TrendPoint
from labledger.materials.arrhenius import listed, reciprocal
from labledger.plots.axes import figures, labels_across
from labledger.plots.canvas import Canvas, Plot, Point
from labledger.plots.styles import Colour, Shape, Style, action_line, usual, warning_line
from labledger.tables import shown_mean
from labledger.tables.table import titled
from labledger.translations import _

_BAND_POINTS = 40
# Beyond so many lengths of the study, the results would shrink to a dot.
_FARTHEST = 10
_MARKS = (
    (Colour.BLUE, Shape.CIRCLE),
    (Colour.GREEN, Shape.SQUARE),
    (Colour.AMBER, Shape.DIAMOND),
    (Colour.RED, Shape.TRIANGLE),
    (Colour.PURPLE, Shape.CROSS),
)


def homogeneity_plot(result: Homogeneity, unit: str | None = None) -> Plot:
    """Each unit's results and their mean, against the grand mean ± σ_h."""
    single, mean = (
        Style(Colour.GREY, label=_("a result")),
        Style(Colour.BLUE, Shape.DIAMOND, _("mean of the unit")),
    )
    spread = result.sigma_h or 0.0

    def point(label: str, value: float, style: Style) -> Point:
        return Point(label, value, style, {_("Sample"): label, _("Value"): shown_mean(value, spread)})

    points = [
        point(cell.label, cell.mean + each, single) for cell in result.units for each in cell.deviations
    ]
    points += [point(cell.label, cell.mean, mean) for cell in result.units]
    band = {"y": result.mean - spread, "y2": result.mean + spread}
    canvas = Canvas(
        labels_across(_("Sample"), (cell.label for cell in result.units)),
        figures(titled(_("Value"), unit), [*band.values(), *(float(one.y) for one in points)]),
    )
    canvas.areas([band], Style(Colour.GREEN))
    label = _("grand mean ± σ_h") if spread else _("grand mean")
    canvas.rules([{"y": result.mean}], Style(Colour.GREEN, Shape.LINE, label))
    canvas.points(points, size=30)
    return canvas.plot()


def stability_plot(result: Stability, unit: str | None = None, *, months: bool = True) -> Plot:
    """The results in storage with their line. With an allowed change, also its limits and the 95 % band."""
    trend, change, time = result.trend, result.allowed_change, _time_title(result, months)
    times = [one.time for one in result.points]
    heights = [y for one in result.points for y in (one.value, one.fitted)]
    limits = [trend.intercept - change, trend.intercept + change] if trend and change else []
    if limits:
        times += [0, min(1.05 * (result.supported_life or 0), _FARTHEST * max(times))]
    canvas = Canvas(figures(time, times), figures(titled(_("Value"), unit), [*heights, *limits]))
    if limits:
        canvas.rules([{"y": one} for one in limits], warning_line(_("allowed change")))
    else:
        canvas.rules([{"y": result.mean}], Style(Colour.GREY, Shape.DASHED, _("grand mean")))
    if trend:
        steady = Style(Colour.GREEN, Shape.LINE, _("trend: not significant"))
        ends = ({"x": x, "y": trend.at(x)} for x in (min(times), max(times)))
        canvas.line(ends, action_line(_("trend: significant")) if trend.significant else steady, width=2)
        along = np.linspace(min(times), max(times), _BAND_POINTS).tolist()
        for side in (-trend.t_critical, trend.t_critical) if limits else ():
            edge = ({"x": x, "y": trend.at(x) + side * trend.error_at(x)} for x in along)
            canvas.line(edge, Style(Colour.GREY, Shape.DOTTED, _("95 % band")))
    canvas.points(_points(result.points, usual(_("a result")), time))
    return canvas.plot()


def temperatures_plot(result: Stability, unit: str | None = None, *, months: bool = True) -> Plot | None:
    """None unless there are several temperatures, or one that does not stand for storage."""
    lines, time = result.isotherms, _time_title(result, months)
    if not lines or (len(lines) == 1 and result.points):
        return None
    every = [one for line in lines for one in line.points]
    canvas = Canvas(
        figures(time, (one.time for one in every)),
        figures(titled(_("Value"), unit), (y for one in every for y in (one.value, one.fitted))),
    )
    points = _points(
        {one for one in every if not one.time}, Style(Colour.GREY, label=_("reference units")), time
    )
    for line, (colour, shape) in zip(lines, cycle(_MARKS)):
        if line.trend:
            ends = ({"x": one.time, "y": one.fitted} for one in (line.points[0], line.points[-1]))
            canvas.line(ends, Style(colour, Shape.LINE), width=1.6)
        style = Style(colour, shape, listed([line.temperature or 0]))
        points += _points((one for one in line.points if one.time), style, time)
    canvas.points(points, size=30)
    return canvas.plot()


def arrhenius_plot(result: Stability) -> Plot | None:
    """ln r against 1000 / T. None without a line."""
    rates = result.arrhenius.rates if result.arrhenius else ()
    rows = [
        (one, 1000 * reciprocal(one.temperature), math.log(one.rate), math.log(one.fitted))
        for one in rates
        if one.fitted
    ]
    if not rows:
        return None
    canvas = Canvas(
        figures("1000 / T, 1/K", (row[1] for row in rows)),
        figures("ln r", (y for row in rows for y in row[2:])),
    )
    line = Style(Colour.GREEN, Shape.LINE, _("Arrhenius line"))
    canvas.line([{"x": x, "y": fitted} for _one, x, _y, fitted in rows], line, width=2)
    labels = [{"x": x, "y": y, "text": listed([one.temperature])} for one, x, y, _fitted in rows]
    canvas.words(labels, dx=8, dy=-6)
    canvas.points(
        [
            Point(x, y, usual(), {_("Temperature, °C"): one.temperature, _("Rate of loss"): one.rate})
            for one, x, y, _fitted in rows
        ]
    )
    return canvas.plot()


def _time_title(result: Stability, months: bool) -> str:
    if not months:
        return _("Time")
    return _("Exposure, months") if result.isotherms else _("Months since the first result")


def _points(points: Iterable[TrendPoint], style: Style, time: str) -> list[Point]:
    ordered: Sequence[TrendPoint] = sorted(points, key=lambda one: (one.time, one.value))
    return [
        Point(one.time, one.value, style, {time: round(one.time, 2), _("Value"): shown_mean(one.value, None)})
        for one in ordered
    ]

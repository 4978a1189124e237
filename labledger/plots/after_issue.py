"""Monitoring points against the certified value."""

from datetime import timedelta
from statistics import fmean

from labledger.materials.stability import DAYS_IN_MONTH
from labledger.plots.axes import days, figures, moment
from labledger.plots.canvas import Canvas, Plot, Point
from labledger.plots.styles import Colour, Shape, Style, action_line, bad, doubtful, usual
from labledger.studies.after_issue import Monitoring, MonitoringPoint
from labledger.studies.after_issue.points import VERDICT_NAMES
from labledger.tables import shown_mean
from labledger.tables.table import titled
from labledger.translations import _


def monitoring_plot(monitoring: Monitoring) -> Plot | None:
    """Each point with its error, the band of U, and the trend at the level of the latest point's entry."""
    inputs = monitoring.inputs
    value, error = float(inputs.value), float(inputs.error)
    drawn = [(one, one.mean) for one in monitoring.points if one.mean is not None]
    if not drawn:
        return None
    points = [
        Point(
            moment(one.day),
            mean,
            _style(one),
            {
                _("Date"): one.day,
                _("Laboratory"): one.entry,
                _("Mean"): shown_mean(mean, error),
                _("Verdict"): _(VERDICT_NAMES[one.verdict]),
            },
        )
        for one, mean in drawn
    ]
    bars = [
        {"x": moment(one.day), "y": mean - one.error, "y2": mean + one.error}
        for one, mean in drawn
        if one.error
    ]
    # Means by time of exposure have no day to stand at.
    earlier = [
        Point(_moment(monitoring, one.months), one.value, Style(Colour.GREY, Shape.SQUARE, _("before issue")))
        for one in inputs.earlier
        if one.entry is not None
    ]
    ends = [{"x": moment(inputs.valid_to)}] if inputs.valid_to else []
    moments = [
        moment(inputs.start),
        *(float(one.x) for one in (*points, *earlier)),
        *(one["x"] for one in ends),
    ]
    heights = [float(one.y) for one in (*points, *earlier)] + [
        one[key] for one in bars for key in ("y", "y2")
    ]
    canvas = Canvas(
        days(moments), figures(titled(_("Value"), inputs.unit), [value - error, value + error, *heights])
    )
    canvas.areas([{"y": value - error, "y2": value + error}], Style(Colour.GREEN))
    canvas.rules([{"y": value}], Style(Colour.GREEN, Shape.LINE, _("certified value ± its error")))
    canvas.rules(ends, Style(Colour.GREY, Shape.DASHED, _("end of validity")))
    _draw_trend(canvas, monitoring)
    canvas.rules(bars, Style(Colour.GREY))
    canvas.points([*earlier, *points])
    return canvas.plot()


def _draw_trend(canvas: Canvas, monitoring: Monitoring) -> None:
    trend, inputs = monitoring.trend, monitoring.inputs
    measured = [one for one in monitoring.points if one.level is not None]
    if trend is None:
        return
    entry = measured[-1].entry
    pairs = [(inputs.months_to(one.day), one.level or 0.0) for one in measured if one.entry == entry]
    pairs += [(one.months, one.value) for one in inputs.earlier if one.entry == entry]
    times, values = zip(*pairs, strict=True)
    ends = (
        {"x": _moment(monitoring, time), "y": fmean(values) + trend.slope * (time - fmean(times))}
        for time in (min(times), max(times))
    )
    steady = Style(Colour.BLUE, Shape.DOTTED, _("trend: not significant"))
    canvas.line(ends, action_line(_("trend: significant")) if trend.significant else steady, width=2)


def _moment(monitoring: Monitoring, months: float) -> int:
    return moment(monitoring.inputs.start + timedelta(days=round(months * DAYS_IN_MONTH)))


def _style(point: MonitoringPoint) -> Style:
    if not point.judged:
        return doubtful(_("not judged"))
    return (bad if point.failed else usual)(_(VERDICT_NAMES[point.verdict]))

"""A budget of uncertainty over the years."""

from collections.abc import Sequence

from labledger.plots import axes
from labledger.plots.canvas import Canvas, Plot, Point
from labledger.plots.styles import Colour, Shape, Style, action_line, usual
from labledger.tables.uncertainty import budget_unit, period_name
from labledger.translations import _
from labledger.uncertainty import RangeBudget


def course_plot(course: Sequence[RangeBudget], unit: str | None) -> Plot | None:
    """U and its two terms in the middle of each period, under the Δ attested at its end."""
    lines = {
        usual(_("U, k = 2")): [one.budget.expanded for one in course],
        Style(Colour.GREEN, Shape.SQUARE, _("u(Rw)")): [one.budget.u_rw for one in course],
        Style(Colour.AMBER, Shape.DIAMOND, _("u(bias)")): [one.budget.u_bias for one in course],
    }
    figures = [figure for line in lines.values() for figure in line if figure is not None]
    if not figures:
        return None
    spans = [(axes.moment(one.first_day), axes.moment(one.last_day) + axes.DAY) for one in course]
    title = budget_unit(course[-1].budget.relative, unit) or ""
    canvas = Canvas(
        axes.days(end for span in spans for end in span),
        axes.figures(title, [*figures, *(one.attested for one in course)], from_zero=True),
    )
    for style, line in lines.items():
        points = [
            Point(sum(span) / 2, figure, style, {_("Period"): period_name(one), style.label or "": figure})
            for one, span, figure in zip(course, spans, line, strict=True)
            if figure is not None
        ]
        canvas.line([{"x": one.x, "y": one.y} for one in points], Style(style.colour))
        canvas.points(points)
    attested = zip(spans, (one.attested for one in course), strict=True)
    rules = [{"x": start, "x2": end, "y": error} for (start, end), error in attested if error]
    canvas.rules(rules, action_line(_("Attested Δ")))
    return canvas.plot()

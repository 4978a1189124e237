"""The entries of a certification against its result, and their weights."""

from collections.abc import Sequence

from labledger.certification import (
    ROLE_NAMES,
    SOURCE_NAMES,
    Certification,
    EntryResult,
    Role,
    Scheme,
    StandardCertification,
)
from labledger.plots.axes import figures, labels, labels_across
from labledger.plots.canvas import Canvas, Plot, Point, row_height
from labledger.plots.styles import Colour, Shape, Style, usual
from labledger.reporting import format_result
from labledger.tables import to_places
from labledger.tables.table import titled
from labledger.translations import _, format_value

_LOOKS = {
    Role.CERTIFYING: (Colour.GREEN, Shape.DIAMOND),
    Role.CONFIRMING: (Colour.BLUE, Shape.CIRCLE),
    Role.POOLED: (Colour.BLUE, Shape.CIRCLE),
    Role.SHOWN: (Colour.GREY, Shape.SQUARE),
    Role.EXCLUDED: (Colour.RED, Shape.CROSS),
    Role.OUTLIER: (Colour.RED, Shape.CROSS),
}

Result = Certification | StandardCertification
# A name, a figure, the half-width about it, and its look.
Bar = tuple[str, float, float, Style]


def entries_plot(result: Certification, unit: str | None = None) -> Plot | None:
    """Each entry as the formulas take it: with its correction, and under `pooled` widened by σ_h."""
    bars = [
        (one.name, one.value + one.correction, _bar(result, one), _style(one))
        for one in result.entries
        if one.value is not None
    ]
    if test := result.confirmation:
        style = Style(Colour.PURPLE, Shape.SQUARE)
        bars.append((_("Confirming mean (7.1)"), test.confirming_mean, test.confirming_error, style))
    if not bars:
        return None
    canvas = _canvas_for(bars, titled(_("Value"), unit), _band(result))
    _draw_band(canvas, result, unit, "x")
    return _with_bars(canvas, bars, _("Value"), result, unit)


def equivalence_plot(result: Certification, unit: str | None = None) -> Plot | None:
    """Each entry's deviation from the result. A bar that crosses zero agrees with it."""
    bars = [
        (one.name, one.deviation, one.deviation_error, _style(one))
        for one in result.entries
        if one.deviation is not None and one.deviation_error
    ]
    if not bars:
        return None
    canvas = _canvas_for(bars, titled(_("Deviation"), unit), [0.0])
    canvas.rules([{"x": 0.0}], Style(Colour.GREEN, Shape.LINE, _("the result")))
    return _with_bars(canvas, bars, _("Deviation"), result, unit)


def uncertainty_budget_plot(result: Certification, unit: str | None = None) -> Plot | None:
    """Each term's u, with its share of the variance. One that was not assessed keeps its row and says so."""
    if (budget := result.budget) is None:
        return None
    names = {one.source: _(SOURCE_NAMES[one.source]) for one in budget.terms}
    points = [
        Point(one.u, names[one.source], usual(), {_("Source of uncertainty"): names[one.source], "u": one.u})
        for one in budget.terms
        if one.u is not None
    ]
    canvas = Canvas(
        figures(titled("u", unit), [1.2 * float(one.x) for one in points], from_zero=True),
        labels(None, names.values()),
        height=row_height(len(names)),
    )
    canvas.bars(points, along="x")
    texts = {
        one.source: _("not assessed")
        if one.share is None
        else f"{format_value(to_places(100 * one.share, 1))} %"
        for one in budget.terms
    }
    canvas.words(
        ({"x": one.u or 0.0, "y": names[one.source], "text": texts[one.source]} for one in budget.terms), dx=8
    )
    canvas.points(points, size=25)
    return canvas.plot()


def _bar(result: Certification, entry: EntryResult) -> float:
    """The mean of means uses no error, so its bars are the SDs of the replicates."""
    if result.inputs.scheme is Scheme.MEAN_OF_MEANS:
        return entry.series.sd if entry.series else 0.0
    return entry.error_used or entry.error or 0.0


def _canvas_for(bars: Sequence[Bar], title: str, also: Sequence[float]) -> Canvas:
    ends = [value + sign * error for _name, value, error, _look in bars for sign in (-1, 1)]
    return Canvas(
        figures(title, [*ends, *also]),
        labels(None, (name for name, *_rest in bars)),
        height=row_height(len(bars)),
    )


def _with_bars(
    canvas: Canvas, bars: Sequence[Bar], title: str, result: Certification, unit: str | None
) -> Plot:
    for style in dict.fromkeys(look for *_rest, look in bars):
        own = [(name, value, error) for name, value, error, look in bars if look == style]
        canvas.rules(({"y": name, "x": x - error, "x2": x + error} for name, x, error in own), style, width=2)
    rounding = result.inputs.rounding
    canvas.points(
        [
            Point(
                x,
                name,
                look,
                {_("Entry"): name, title: format_result(x, error or None, unit, rounding=rounding)},
            )
            for name, x, error, look in bars
        ]
    )
    return canvas.plot()


def weights_plot(result: Certification) -> Plot | None:
    """W_k / ΣW of the entries in the weighted mean of the GOST R."""
    points = [
        Point(share, one.name, usual(), {_("Entry"): one.name, "W": one.weight, "W/ΣW": to_places(share, 3)})
        for one in result.entries
        if (share := one.normalised_weight) is not None
    ]
    if not points or result.inputs.scheme.has_budget:
        return None
    canvas = Canvas(
        figures(
            _("Share in the weighted mean, W/ΣW"), [1.05 * float(one.x) for one in points], from_zero=True
        ),
        labels(None, (str(one.y) for one in points)),
        height=row_height(len(points)),
    )
    canvas.bars(points, along="x")
    canvas.words(({"x": one.x, "y": one.y, "text": format_value(one.tip["W/ΣW"])} for one in points), dx=8)
    canvas.points(points, size=25)
    return canvas.plot()


def observations_plot(result: StandardCertification, unit: str | None = None) -> Plot | None:
    """The observations of RMG 53 by sample, or in order where they name none."""
    points = [
        Point(
            one.sample or str(place),
            float(one.value),
            usual(_("observation")),
            {_("Sample"): one.sample or place, _("Value"): one.value},
        )
        for place, one in enumerate(result.inputs.observations, start=1)
    ]
    if not points:
        return None
    canvas = Canvas(
        labels_across(_("Sample"), (str(one.x) for one in points)),
        figures(titled(_("Value"), unit), [*(float(one.y) for one in points), *_band(result)]),
    )
    _draw_band(canvas, result, unit, "y")
    canvas.points(points, size=40)
    return canvas.plot()


def _style(entry: EntryResult) -> Style:
    return Style(*_LOOKS[entry.role], _(ROLE_NAMES[entry.role]))


def _band(result: Result) -> Sequence[float]:
    if result.value is None or result.error is None:
        return ()
    return result.value - result.error, result.value + result.error


def _draw_band(canvas: Canvas, result: Result, unit: str | None, axis: str) -> None:
    if result.statement:
        low, high = _band(result)
        label = _("result: {statement}", statement=result.statement.text(unit))
        canvas.areas([{axis: low, f"{axis}2": high}], Style(Colour.GREEN))
        canvas.rules([{axis: result.value}], Style(Colour.GREEN, Shape.LINE, label))

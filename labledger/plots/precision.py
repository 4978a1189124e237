"""Precision over time, by factor and against the level."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from labledger.monitoring import VERDICT_NAMES, VarianceSplit, Verdict
from labledger.monitoring.derivation import Derivation
from labledger.monitoring.notes import is_derived
from labledger.plots.axes import days, figures, labels
from labledger.plots.canvas import Canvas, Plot, Point, Row, lowered, row_height
from labledger.plots.styles import Colour, Shape, Style, bad, doubtful, usual
from labledger.plots.windows import extent_of
from labledger.precision import RELATION_FORMULAS, NestedAnova, PrecisionByLevel, Relation
from labledger.reporting import format_characteristic
from labledger.tables.monitoring import window_name
from labledger.tables.precision import factor_name
from labledger.tables.table import titled
from labledger.translations import N_, _

# The interval of an SD with one or two degrees of freedom is so long that it would flatten the rest.
_HEADROOM = 1.6
_CURVE_STEPS = 40


@dataclass(frozen=True)
class _Sd:
    """The columns of one SD in a frame of windows, and where in its window it is drawn."""

    name: str
    df: str
    attested: str
    verdict: str
    symbol: str
    place: float
    colour: Colour
    shape: Shape


_SDS = (
    _Sd("s_r", "df_r", "attested_r", "verdict_r", "r", 0.38, Colour.GREEN, Shape.SQUARE),
    _Sd("s_i", "df", "attested", "verdict_i", "I", 0.62, Colour.BLUE, Shape.CIRCLE),
)
_RELATIONS = {
    Relation.PROPORTIONAL: (Colour.GREEN, Shape.LINE),
    Relation.LINEAR: (Colour.AMBER, Shape.DASHED),
    Relation.LOGARITHMIC: (Colour.PURPLE, Shape.DOTTED),
}


def precision_plot(windows: pl.DataFrame, *, whole: Row | None = None) -> Plot | None:
    """s_r and s_I of one series with their 95 % intervals, against the attested values.

    `whole` is a window over several of the others. Its s_I is drawn as a band.
    """
    rows = windows.filter(pl.col("s_r").is_not_null() | pl.col("s_i").is_not_null()).to_dicts()
    if not rows:
        return None
    wholes = [whole] if whole and whole["s_i_upper"] and len(rows) > 1 else []
    drawn = [*rows, *wholes]
    highest = max(row[name] or 0 for row in drawn for sd in _SDS for name in (sd.name, sd.attested))
    upper = max(row[f"{sd.name}_upper"] or 0 for row in drawn for sd in _SDS)
    canvas = Canvas(
        days(end for extent in map(extent_of, drawn) for end in (extent.start, extent.end)),
        figures(titled(_("SD"), rows[0]["unit"]), [highest, min(upper, highest * _HEADROOM)], from_zero=True),
    )
    points = [point for sd in _SDS for point in _draw_sd(canvas, sd, rows)]
    for row in wholes:
        _draw_whole(canvas, row)
    canvas.points(points, size=36)
    return canvas.plot()


def variance_plot(result: NestedAnova | VarianceSplit) -> Plot | None:
    """Each factor's share of the variance. Factors that the data cannot tell apart share a bar."""
    anova, shares = (
        (result.anova, result.shares) if isinstance(result, VarianceSplit) else (result, result.shares())
    )
    if not shares:
        return None
    points = [
        Point(
            100 * share,
            " + ".join(map(factor_name, (name, *anova.confounded_with(name)))),
            usual(),
            {_("Variance component"): anova.source(name).component},
        )
        for name, share in shares.items()
    ]
    canvas = Canvas(
        figures(_("Share of the variance, %"), [100], from_zero=True),
        labels(None, (str(one.y) for one in points), letters=56),
        height=row_height(len(points)),
    )
    canvas.bars(points, along="x")
    canvas.words(({"x": one.x, "y": one.y, "text": f"{one.x:.0f} %"} for one in points), dx=8)
    canvas.points(points, size=25)
    return canvas.plot()


def level_plot(result: PrecisionByLevel, unit: str | None = None) -> Plot:
    """The SD of each level, with the relations of ISO 5725-2, 7.5."""
    low, high = result.levels[0], result.levels[-1]
    grid = [low + (high - low) * (step / _CURVE_STEPS) ** 2 for step in range(_CURVE_STEPS + 1)]
    curves = {fit.relation: [{"x": m, "y": fit.sd_at(m)} for m in grid] for fit in result.fits}
    heights = [*result.sds, *(row["y"] for curve in curves.values() for row in curve)]
    canvas = Canvas(
        figures(titled(_("Level m"), unit), result.levels, from_zero=low >= 0),
        figures(titled(_("SD"), unit), heights, from_zero=True),
    )
    for relation, curve in curves.items():
        canvas.line(curve, Style(*_RELATIONS[relation], RELATION_FORMULAS[relation]), width=1.8)
    canvas.points(
        [
            Point(level, sd, usual(), {_("Level m"): level, _("SD"): format_characteristic(sd, unit)})
            for level, sd in zip(result.levels, result.sds, strict=True)
        ]
    )
    return canvas.plot()


def _draw_sd(canvas: Canvas, sd: _Sd, rows: Sequence[Row]) -> list[Point]:
    known = [(extent_of(row), row) for row in rows if row[sd.name] is not None]
    style = Style(sd.colour, sd.shape, _("{symbol}, 95 % interval", symbol=f"s_{sd.symbol}"))
    whiskers = (
        {"x": extent.at(sd.place), "y": row[f"{sd.name}_lower"], "y2": row[f"{sd.name}_upper"]}
        for extent, row in known
        if row[f"{sd.name}_upper"] is not None
    )
    canvas.rules(whiskers, style, width=0.8)
    courses = defaultdict(list)
    for extent, row in known:
        courses[row["kind"], row["range_min"]].append({"x": extent.at(sd.place), "y": row[sd.name]})
    for course in courses.values():
        canvas.line(course, style)
    canvas.rules(
        ({"x": one.start, "x2": one.end, "y": row[sd.attested]} for one, row in known if row[sd.attested]),
        Style(
            sd.colour, Shape.DASHED, _(_limit_name(sd, [row for _one, row in known]), symbol=f"σ_{sd.symbol}")
        ),
        width=1.8,
    )
    marks = {
        Verdict.WARNING: doubtful(_(VERDICT_NAMES[Verdict.WARNING])),
        Verdict.EXCEEDED: bad(_(VERDICT_NAMES[Verdict.EXCEEDED])),
    }
    return [
        Point(extent.at(sd.place), row[sd.name], marks.get(row[sd.verdict], style), _tip(sd, row))
        for extent, row in known
    ]


def _draw_whole(canvas: Canvas, row: Row) -> None:
    extent = extent_of(row)
    ends = {"x": extent.start, "x2": extent.end}
    style = Style(Colour.PURPLE, Shape.LINE, f"s_I, {window_name(row['window'])}")
    canvas.areas([{**ends, "y": row["s_i_lower"], "y2": row["s_i_upper"]}], style, opacity=0.13)
    canvas.rules([{**ends, "y": row["s_i"]}], style, width=1.8)


def _limit_name(sd: _Sd, rows: Sequence[Row]) -> str:
    if sd.name == "s_i":
        derived = any(is_derived(row) for row in rows)
    else:
        derived = any(Derivation.REPEATABILITY_LIMIT in (row["note"] or "") for row in rows)
    return N_("derived {symbol}") if derived else N_("attested {symbol}")


def _tip(sd: _Sd, row: Row) -> dict[str, object]:
    def shown(name: str) -> str:
        return format_characteristic(row[name], row["unit"])

    return {
        _("Window"): window_name(row["window"]),
        _("SD"): lowered(f"s_{sd.symbol} = ") + shown(sd.name),
        _("95 % interval"): f"{shown(f'{sd.name}_lower')} … {shown(f'{sd.name}_upper')}",
        _("Attested SD"): shown(sd.attested),
        _("Degrees of freedom"): round(row[sd.df], 1),
        _("Verdict"): row[sd.verdict] and _(VERDICT_NAMES[row[sd.verdict]]),
    }

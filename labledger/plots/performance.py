"""Bias and scores over time and against other laboratories."""

from collections.abc import Sequence
from statistics import median

import polars as pl

from labledger.monitoring.notes import has_stray_run
from labledger.plots.axes import days, figures, labels
from labledger.plots.canvas import Canvas, Plot, Point, Row, row_height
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
from labledger.plots.windows import extent_of
from labledger.reporting import format_result
from labledger.scores import PERFORMANCE_NAMES, Performance, en_verdict, z_verdict
from labledger.tables import to_places
from labledger.tables.monitoring import window_name
from labledger.tables.scores import SCORE_SYMBOLS
from labledger.tables.table import titled
from labledger.translations import _


def bias_plot(windows: pl.DataFrame) -> Plot | None:
    """The bias of one series with its error, against the error of the reference value."""
    rows = [(extent_of(row), row) for row in windows.drop_nulls("bias").iter_rows(named=True)]
    if not rows:
        return None
    # Two runs give an error many times the rest, which is cut at the edge.
    longest = 2 * median([row["bias_error"] or 0 for _extent, row in rows])
    reach = max(
        max(abs(row["bias"]) + min(row["bias_error"] or 0, longest), row["reference_error"])
        for _extent, row in rows
    )
    canvas = Canvas(
        days(end for extent, _row in rows for end in (extent.start, extent.end)),
        figures(titled(_("Bias"), rows[0][1]["unit"]), (-reach, reach)),
        height=200,
    )
    bands = (
        {"x": one.start, "x2": one.end, "y": -row["reference_error"], "y2": row["reference_error"]}
        for one, row in rows
    )
    canvas.areas(bands, Style(Colour.GREEN))
    canvas.rules([{"y": 0}], Style(Colour.GREEN, Shape.LINE, _("reference value ± its error")))
    ordinary, significant = usual(_("bias ± its error")), bad(_("significant bias"))
    whiskers = (
        {"x": extent.at(), "y": row["bias"] - error, "y2": row["bias"] + error}
        for extent, row in rows
        if (error := row["bias_error"])
    )
    canvas.rules(whiskers, ordinary, width=0.8)
    canvas.line(({"x": extent.at(), "y": row["bias"]} for extent, row in rows), ordinary)
    canvas.points(
        [
            Point(one.at(), row["bias"], significant if row["excessive"] else ordinary, _tip(row))
            for one, row in rows
        ],
        size=36,
    )
    return canvas.plot()


def scores_plot(windows: pl.DataFrame, score: str = "z") -> Plot | None:
    """One score of one series over time. `score` is z, z_prime, zeta or en."""
    rows = [(extent_of(row), row) for row in windows.drop_nulls(score).iter_rows(named=True)]
    if not rows:
        return None
    reach = _reach([row for _extent, row in rows], score)
    canvas = Canvas(
        days(end for extent, _row in rows for end in (extent.start, extent.end)),
        figures(_("Score {symbol}", symbol=SCORE_SYMBOLS[score]), (-reach, reach)),
        height=200,
    )
    _draw_limits(canvas, score, "y")
    canvas.line(({"x": extent.at(), "y": row[score]} for extent, row in rows), usual())
    canvas.points([Point(one.at(), row[score], _judged(row, score), _tip(row)) for one, row in rows], size=36)
    return canvas.plot()


def comparison_plot(windows: pl.DataFrame, lab: str | None = None, score: str = "z") -> Plot | None:
    """One window's score of every series, in order. The rows of the laboratory `lab` are shaded."""
    rows = windows.drop_nulls(score).sort(score, maintain_order=True).to_dicts()
    if not rows:
        return None
    differing = ["lab", *(name for name in ("method", "material", "analyte") if windows[name].n_unique() > 1)]
    points = [
        Point(row[score], " · ".join(row[name] for name in differing), _judged(row, score), _tip(row))
        for row in rows
    ]
    reach = _reach(rows, score)
    canvas = Canvas(
        figures(_("Score {symbol}", symbol=SCORE_SYMBOLS[score]), (-reach, reach)),
        labels(None, (str(one.y) for one in points), labelLimit=320),
        height=row_height(len(points)),
    )
    own = ({"y": point.y} for point, row in zip(points, rows, strict=True) if row["lab"] == lab)
    canvas.areas(own, Style(Colour.PURPLE, Shape.SQUARE, _("this laboratory")), opacity=0.2)
    canvas.bars(points, along="x")
    _draw_limits(canvas, score, "x")
    canvas.points(points, size=36)
    return canvas.plot()


def _limits(score: str) -> tuple[int, ...]:
    return (1,) if score == "en" else (2, 3)


def _reach(rows: Sequence[Row], score: str) -> float:
    return float(max(*_limits(score), *(abs(row[score]) for row in rows)))


def _draw_limits(canvas: Canvas, score: str, axis: str) -> None:
    canvas.rules([{axis: 0}], centre_line(), width=1)
    for limit, line in zip(reversed(_limits(score)), (action_line, warning_line), strict=False):
        canvas.rules(({axis: sign * limit} for sign in (-1, 1)), line(f"±{limit}"))


def _judged(row: Row, score: str) -> Style:
    verdict = (en_verdict if score == "en" else z_verdict)(row[score])
    if verdict is Performance.SATISFACTORY and has_stray_run(row):
        verdict = Performance.QUESTIONABLE
    styles = {
        Performance.SATISFACTORY: usual,
        Performance.QUESTIONABLE: doubtful,
        Performance.UNSATISFACTORY: bad,
    }
    return styles[verdict](_(PERFORMANCE_NAMES[verdict]))


def _tip(row: Row) -> dict[str, object]:
    return {
        _("Laboratory"): row["lab"],
        _("Material"): row["material"],
        _("Window"): window_name(row["window"]),
        "n": row["n"],
        _("Bias"): format_result(row["bias"], row["bias_error"], row["unit"]),
        **{symbol: to_places(row[name], 2) for name, symbol in SCORE_SYMBOLS.items()},
    }

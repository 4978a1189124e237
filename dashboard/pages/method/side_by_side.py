"""Laboratories, operators or instruments side by side, in % of the level and on one scale."""

from collections.abc import Sequence
from datetime import date

import polars as pl

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Html, caption, joined, link, sections, symbols, tag, unbroken, with_detail
from dashboard.widgets.status import symbol
from dashboard.widgets.tables import footer, page_start
from dashboard.widgets.trends import (
    Mark,
    Scale,
    by_owner,
    legend,
    meaning,
    strip,
    strip_header,
    strip_table,
    tone_of_mark,
)
from db.monitoring import SeriesName, list_series
from db.trends import Trends, stored_trends, trends_by
from labledger.monitoring import Factor, Span
from labledger.monitoring.trends import latest_windows
from labledger.reporting import round_error
from labledger.reporting.rounding import round_like
from labledger.translations import N_, _, format_value

_ROWS = 50
_PRECISION_HELP = N_("s_I in % of the mean, with its 95 % interval. The dashes are the attested σ_I.")
_BIAS_HELP = N_("The bias in % of the reference value, with its 95 % interval.")


def show_laboratories(visit: Visit, series: SeriesName, span: Span, last_day: date) -> None:
    shared = {"method": _("With this method"), "material": _("On this material")}
    same = f"{sections(Place.METHOD, shared, 'same')}_id"
    windows = latest_windows(span, last_day)
    with visit.warehouse.read() as connection:
        names = list_series(connection, analyte_id=series.analyte_id, **{same: getattr(series, same)})
        trends = stored_trends(
            connection, names["series_id"].to_list(), [*windows, Span.TRAILING], percent=True
        )
    names = names.join(trends.precision, "series_id", "semi", maintain_order="left")
    own_first = names.sort(pl.col("lab") != series.lab, maintain_order=True)
    rows = []
    for one in own_first.iter_rows(named=True):
        address = Place.CHART.address(
            **{name: one[name] for name in ("lab", "method", "analyte", "material")}
        )
        name = link(tag("strong", one["lab"]) if one["lab"] == series.lab else one["lab"], address)
        rows.append(
            (one["series_id"], with_detail(name, one["material" if same == "method_id" else "method"]))
        )
    _show(_("Laboratory"), rows, trends, windows, Span.TRAILING, _("Last 12 months"))


def show_factor(visit: Visit, series: SeriesName, factor: Factor, span: Span, last_day: date) -> None:
    windows = latest_windows(span, last_day)
    with visit.warehouse.read() as connection:
        names, trends = trends_by(connection, series.series_id, factor, span, windows[0], last_day)
    ordered = sorted(names, key=lambda one: (names[one] is None, names[one]))
    rows = [(one, names[one] or _("not recorded")) for one in ordered]
    header = _("Operator") if factor is Factor.OPERATOR else _("Instrument")
    _show(header, rows, trends, windows, Span.ALL, _("The whole period"))


def _show(
    header: str,
    rows: Sequence[tuple[int, object]],
    trends: Trends,
    windows: Sequence[str],
    whole: Span,
    whole_header: str,
) -> None:
    if not rows:
        caption(_("There is nothing to draw yet."))
        return
    top = page_start("compared", _ROWS, len(rows))
    spread, reach = _reach(trends.precision), _reach(trends.bias)
    precision, bias = by_owner(trends.precision, "series_id"), by_owner(trends.bias, "series_id")

    def cells(series_id: int, name: object) -> list[object]:
        own_precision, own_bias = precision.get((series_id,), {}), bias.get((series_id,), {})
        return [
            name,
            strip(own_precision, windows, Scale(0, spread), _told),
            _total(own_precision.get(whole)),
            strip(own_bias, windows, Scale(-reach, reach, line=0), _told),
            _total(own_bias.get(whole)),
        ]

    strip_table(
        [
            header,
            strip_header(symbols(_("Precision, s_I in %")), _(_PRECISION_HELP), windows),
            whole_header,
            strip_header(_("Bias, %"), _(_BIAS_HELP), windows),
            whole_header,
        ],
        (cells(*row) for row in rows[top : top + _ROWS]),
    )
    legend(_("Each is judged by its own attestation."))
    footer("compared", top, _ROWS, len(rows))


def _reach(marks: pl.DataFrame) -> float:
    """Room for nearly all the figures and most of their intervals: a wild month must not flatten all."""
    ends = marks.select(
        pl.max_horizontal(
            pl.col("value").abs().quantile(0.95) * 1.3,
            pl.max_horizontal(pl.col("low", "high").abs()).median(),
            pl.col("limit").median() * 2,
        )
    )
    return float(round_error(ends.item() or 1.0))


def _figures(mark: Mark) -> tuple[str, str]:
    """The value, and its interval."""
    size = (mark["high"] - mark["low"]) / 2 if mark["low"] is not None else abs(mark["value"] or 0)
    value, low, high = (
        format_value(
            round_like(mark[name], round_error(size)) if size and mark[name] is not None else mark[name]
        )
        for name in ("value", "low", "high")
    )
    return value, "" if mark["low"] is None else f"{low} … {high}"


def _told(mark: Mark) -> str:
    value, interval = _figures(mark)
    return "; ".join(filter(None, [f"{value} %", interval, f"n = {mark['n']}", meaning(mark)]))


def _total(mark: Mark | None) -> Html | None:
    if mark is None:
        return None
    value, interval = _figures(mark)
    shown = with_detail(joined([symbol(tone_of_mark(mark)), value], ""), interval and unbroken(interval))
    return tag("span", shown, title=_told(mark))

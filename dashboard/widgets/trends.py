"""Small plots over time, a row each. They are plain markup, so that a hundred of them cost a page nothing."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
import streamlit as st

from dashboard.places import Place
from dashboard.widgets.address import sections
from dashboard.widgets.markup import Html, hint, joined, symbols, tag
from dashboard.widgets.status import Tone, mark as mark_of
from dashboard.widgets.text import caption
from labledger.monitoring import Span, Verdict
from labledger.tables.monitoring import window_name
from labledger.translations import N_, _, format_number

Mark = Mapping[str, Any]

PARTLY = "◐"

# A pass is not green: it may stand for a single month of few runs.
_TONES: dict[str, Tone] = {Verdict.OK: Tone.NOTE, Verdict.WARNING: Tone.WATCH, Verdict.EXCEEDED: Tone.BAD}
_MEANINGS = {
    Tone.NOTE: N_("no excess shown"),
    Tone.WATCH: N_("beyond its limit at P = 0.95"),
    Tone.BAD: N_("beyond its limit at P = 0.99"),
    Tone.UNKNOWN: N_("not judged"),
}


@dataclass(frozen=True)
class Scale:
    """What lies beyond it is drawn at its edge. `line` is the level to compare with."""

    low: float
    high: float
    line: float | None = None

    def top(self, value: float) -> str:
        share = (self.high - value) / (self.high - self.low)
        return f"{100 * min(max(share, 0), 1):.1f}%"


def choose_windows(place: Place) -> Span:
    labels = {Span.MONTH.value: _("Months"), Span.QUARTER.value: _("Quarters")}
    return Span(sections(place, labels, "span"))


def tone_of_mark(mark: Mark) -> Tone:
    return _TONES.get(mark["verdict"], Tone.UNKNOWN)


def meaning(mark: Mark) -> str:
    return _(_MEANINGS[tone_of_mark(mark)])


def by_owner(marks: pl.DataFrame, *owner: str) -> dict[tuple[Any, ...], dict[str, Mark]]:
    found: dict[tuple[Any, ...], dict[str, Mark]] = {}
    for mark in marks.iter_rows(named=True):
        found.setdefault(tuple(mark[name] for name in owner), {})[mark["window"]] = mark
    return found


def strip(
    marks: Mapping[str, Mark], windows: Sequence[str], scale: Scale, tell: Callable[[Mark], str]
) -> Html:
    """`marks` go by window, and `tell` words one for the pointer and for a screen reader."""
    shown = [marks.get(window) for window in windows]
    if not any(shown):
        return tag("small", _("nothing to judge in this period"), css="ll-no-strip")
    levels = [level for level in (scale.high, scale.line, scale.low) if level is not None]
    ticks = (tag("em", format_number(level, 2), style=f"top:{scale.top(level)}") for level in levels)
    rule = "" if scale.line is None else tag("b", style=f"top:{scale.top(scale.line)}")
    cells = (_cell(mark, scale, tell) if mark else tag("span") for mark in shown)
    return tag("div", *ticks, rule, _line(shown, scale), *cells, css="ll-strip")


def strip_header(title: str, help: str, windows: Sequence[str]) -> Html:
    names = (tag("span", window_name(windows[place])) for place in (0, -1))
    return joined([symbols(title), hint(help), tag("small", *names, css="ll-strip-axis")], "")


def strip_table(headers: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
    """The first cell of a row names it."""
    head = tag("tr", *(tag("th", header, scope="col") for header in headers))
    body = (
        tag("tr", tag("th", name, scope="row"), *(tag("td", one) for one in cells)) for name, *cells in rows
    )
    st.html(tag("div", tag("table", tag("thead", head), tag("tbody", *body)), css="ll-trends"))


def legend(*more: object, passes: bool = True) -> None:
    """Without `passes`, what is within its limit has no symbol."""
    keys = (mark_of(tone, _(text)) for tone, text in _MEANINGS.items() if passes or tone is not Tone.NOTE)
    caption(joined([*keys, *more], "\u2003"))


def _cell(mark: Mark, scale: Scale, tell: Callable[[Mark], str]) -> Html:
    tone, parts = tone_of_mark(mark), []
    if mark["low"] is not None:
        parts.append(
            tag("u", style=f"top:{scale.top(mark['high'])};bottom:calc(100% - {scale.top(mark['low'])})")
        )
    if scale.line is None and mark["limit"] is not None:
        parts.append(tag("b", style=f"top:{scale.top(mark['limit'])}"))
    partly = tone is Tone.NOTE and mark.get("judged", 1) < mark.get("series", 1)
    # A mark with no figure stands under the scale, where it cannot be read as one.
    top = "112%" if mark["value"] is None else scale.top(mark["value"])
    parts.append(tag("i", PARTLY if partly else tone.value, css=f"ll-symbol {tone.css}", style=f"top:{top}"))
    told = f"{window_name(mark['window'])}: {tell(mark)}"
    return tag("span", *parts, title=told, role="img", aria_label=told)


def _line(marks: Sequence[Mark | None], scale: Scale) -> Html:
    """A box cut down to a thin band through the points."""
    points = [
        (f"{100 * (place + 0.5) / len(marks):.1f}%", scale.top(mark["value"]))
        for place, mark in enumerate(marks)
        if mark and mark["value"] is not None
    ]
    edges = [f"{x} calc({y} {side} .7px)" for side, way in (("-", 1), ("+", -1)) for x, y in points[::way]]
    return tag("div", style=f"clip-path:polygon({','.join(edges)})") if len(points) > 1 else Html()

"""A sheet of figures: series down, time across. The figure and its symbol say all that the tint does."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl
import streamlit as st

from dashboard.places import Place
from dashboard.widgets import Html, Tone, caption, joined, link, tag
from labledger.monitoring.changes import FACTOR_NAMES, Factor
from labledger.translations import _, format_value

_CHANGE_SYMBOLS = {Factor.INSTRUMENT: "◆", Factor.CALIBRATION: "◇"}
_LABELS_NAMED, _CHANGES_NAMED = 3, 12
_DEEPEST_TINT = 50


@dataclass(frozen=True)
class Stretch:
    """A column: a run, a month or a quarter."""

    key: Hashable
    header: object
    first_day: date
    last_day: date


@dataclass(frozen=True)
class Cell:
    """`depth`, from −1 to 1, tints it. `chart` are the filters that lead to its place on the chart."""

    text: str
    tone: Tone
    depth: float
    told: str
    chart: Mapping[str, object]


def show_sheet(
    names: pl.DataFrame,
    stretches: Sequence[Stretch],
    cells: Mapping[tuple[int, Hashable], Cell],
    changes: pl.DataFrame,
) -> None:
    """`cells` go by series and stretch. A series with none is left out."""
    marks, shown = _change_marks(stretches, changes), {series_id for series_id, _key in cells}
    styles = ["ll-changed" if mark else None for mark in marks]
    head = (
        tag("th", mark, one.header, scope="col", css=css)
        for one, mark, css in zip(stretches, marks, styles, strict=True)
    )
    body = []
    for (material,), rows in (
        names.filter(pl.col("series_id").is_in(shown))
        .sort("material", "series_id")
        .group_by("material", maintain_order=True)
    ):
        body.append(
            tag("tr", tag("th", material, colspan=len(stretches) + 1, scope="rowgroup", css="ll-group"))
        )
        for row in rows.iter_rows(named=True):
            series = {name: row[name] for name in ("lab", "method", "analyte", "material")}
            drawn = (
                _cell(cells.get((row["series_id"], one.key)), series, css)
                for one, css in zip(stretches, styles, strict=True)
            )
            name = tag("th", link(row["analyte"], Place.CHART.address(**series)), scope="row")
            body.append(tag("tr", name, *drawn))
    table = tag("table", tag("thead", tag("tr", tag("td"), *head)), tag("tbody", *body))
    st.html(tag("div", table, css="ll-sheet"))
    if told := _changes_told(changes):
        caption("… " * (len(told) > _CHANGES_NAMED), "\u2003".join(told[-_CHANGES_NAMED:]))


def _cell(cell: Cell | None, series: Mapping[str, str], css: str | None) -> Html:
    if cell is None:
        return tag("td", css=css)
    tint = round(min(abs(cell.depth), 1) * _DEEPEST_TINT) if cell.tone is not Tone.UNKNOWN else 0
    colour = "230 130 20" if cell.depth > 0 else "47 128 208"
    shown = tag(
        "a",
        "" if cell.tone is Tone.NOTE else tag("i", cell.tone.value, css="ll-symbol"),
        # What needs no σ, such as a range, may have passed where there is no figure in σ.
        cell.text or ("—" if cell.tone is Tone.NOTE else ""),
        href=Place.CHART.address(**series, **cell.chart),
        title=f"{series['analyte']}, {cell.told}",
        css=cell.tone.css,
        style=f"background:rgb({colour}/{tint}%)" if tint else None,
    )
    return tag("td", shown, css=css)


def _change_marks(stretches: Sequence[Stretch], changes: pl.DataFrame) -> list[Html]:
    """A day's change is marked at its first run."""
    marks, left = [], changes
    for one in stretches:
        inside = pl.col("day") <= one.last_day
        own, left = left.filter(inside), left.filter(~inside)
        glyphs = [glyph for factor, glyph in _CHANGE_SYMBOLS.items() if factor.value in own["factor"]]
        marks.append(tag("b", joined(glyphs, ""), title="\n".join(_changes_told(own))) if glyphs else Html())
    return marks


def _changes_told(changes: pl.DataFrame) -> list[str]:
    told = []
    for day, name, labels in changes.group_by("day", "factor", maintain_order=True).agg("label").rows():
        named = ", ".join(labels[:_LABELS_NAMED]) + "…" * (len(labels) > _LABELS_NAMED)
        factor = Factor(name)
        told.append(f"{_CHANGE_SYMBOLS[factor]}\u00a0{format_value(day)}: {_(FACTOR_NAMES[factor])} {named}")
    return told

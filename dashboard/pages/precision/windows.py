"""Tables of precision windows: one series over time, or every series over the trailing 12 months."""

from collections.abc import Mapping, Sequence
from decimal import ROUND_DOWN
from pathlib import Path
from typing import Any

import polars as pl

from dashboard.pages import formulas
from dashboard.pages.series_choice import NAMES
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Column,
    Number,
    Tone,
    badge,
    grid,
    joined,
    link,
    message,
    status,
    symbols,
    table_of,
    tone_of,
    with_detail,
)
from dashboard.widgets.tables import PAGE_SIZE, Coded, footer, page_start
from db.attention import series_by_verdict
from db.listing import Filters
from db.monitoring import precision_frame
from db.register import listing
from labledger.monitoring import KIND_NAMES, VERDICT_NAMES, Kind, Span, Verdict
from labledger.monitoring.notes import describe_precision, is_derived
from labledger.reporting import format_characteristic, round_error, round_like
from labledger.tables import to_places
from labledger.tables.monitoring import conditions_name, window_name
from labledger.translations import _, format_value

Window = Mapping[str, Any]


def interval(row: Window, name: str, prefix: str = "") -> str:
    """Rounded outward."""
    lower, upper = row[f"{name}_lower"], row[f"{name}_upper"]
    if not upper:
        return ""
    floor = round_like(lower, round_error(lower), mode=ROUND_DOWN)
    return f"{prefix}{format_value(floor)} … {format_characteristic(upper)}"


def remarks(row: Window) -> list[str]:
    left_out = {name: row[name] for name in ("censored", "withdrawn")}
    estimated = row["s_i"] is not None or row["s_r"] is not None
    told = (
        _("Provisional: fewer than 15 degrees of freedom.") if row["provisional"] and estimated else "",
        _("Left out: censored {censored}, withdrawn {withdrawn}.", **left_out)
        if any(left_out.values())
        else "",
        _("Results with no repeat, left out: {n}.", n=row["unpaired"]) if row["unpaired"] else "",
        describe_precision(row),
    )
    return [text for text in told if text]


def show_windows(windows: pl.DataFrame, said: Sequence[str] = ()) -> None:
    """What is `said` above the table is not repeated in its rows."""

    def row(one: Window) -> list[object]:
        name = Coded(*(with_detail(text, _kind(one)) for text in (window_name(one["window"]), one["window"])))
        told = " ".join(remarks(one))
        for text in said:
            told = told.replace(text, "").strip()
        return [name, *_cells(one), conditions_name(one["conditions"]) or None, symbols(told) or None]

    columns: list[str | Column] = [
        _("Window"),
        *_columns(),
        Column(_("Conditions"), _(formulas.CONDITIONS)),
        _("Note"),
    ]
    table_of(windows, columns, row, name="precision", size=14)


def show_all_series(visit: Visit) -> None:
    """The worst first. Only the page's own series are read in full."""

    def export(path: Path) -> None:
        with visit.warehouse.read() as connection:
            listing("precision").export(connection, Filters(window=Span.TRAILING.value), path)

    with visit.warehouse.read() as connection:
        verdicts = series_by_verdict(connection)
        ordered = [series_id for members in verdicts.values() for series_id in members]
        start = page_start("series", PAGE_SIZE, len(ordered))
        page = ordered[start : start + PAGE_SIZE]
        rows = precision_frame(connection, series_ids=page, span=Span.TRAILING).to_dicts()
    if not ordered:
        message(Tone.UNKNOWN, _("No series has results in the last 12 months."))
        return
    counts = [
        badge(tone_of(one), f"{_(VERDICT_NAMES[one])}: {len(ids)}") for one, ids in verdicts.items() if ids
    ]
    worst = next(verdict for verdict, ids in verdicts.items() if ids)
    lead = _("Series beyond their attested precision over 12 months: {n}.", n=len(verdicts[Verdict.EXCEEDED]))
    message(tone_of(worst), lead, joined(counts))
    rows.sort(key=lambda row: page.index(row["series_id"]))
    grid([_("Control series"), *_columns()], [[_series(row), *_cells(row)] for row in rows])
    footer("series", start, PAGE_SIZE, len(ordered), export)


def _kind(row: Window) -> str:
    """Routine results have a row for each attested range."""
    if row["kind"] == Kind.CONTROL:
        return ""
    ends = [format_value(row[name]) for name in ("range_min", "range_max")]
    ranged = row["range_min"] is not None or row["range_max"] is not None
    return _(KIND_NAMES[row["kind"]]) + (f", {' … '.join(ends)}" if ranged else "")


def _series(row: Window) -> object:
    address = Place.PRECISION.address(**{name: row[name] for name in NAMES})
    name = link(f"{row['lab']} · {row['method']} · {row['analyte']}", address)
    return with_detail(name, " · ".join(filter(None, [row["material"], _kind(row)])))


def _columns() -> list[Column]:
    return [
        Column(_("Verdict"), _(formulas.VERDICT)),
        Column("n"),
        Column("s_r", _(formulas.REPEATABILITY_SD)),
        Column("σ_r", _(formulas.ATTESTED_SD)),
        Column("s_I", _(formulas.INTERMEDIATE_SD)),
        Column("σ_I", _(formulas.ATTESTED_SD)),
        Column(_("Unit")),
        Column("ν", _(formulas.DEGREES)),
    ]


def _cells(row: Window) -> list[object]:
    def sd(name: str, detail: str = "") -> Number:
        return Number(with_detail(format_characteristic(row[name]), detail), row[name])

    derived = _("derived") if is_derived(row) else ""
    return [
        status(row["verdict"], VERDICT_NAMES),
        row["n"],
        *(
            sd("s_r", interval(row, "s_r")),
            sd("attested_r"),
            sd("s_i", interval(row, "s_i")),
            sd("attested", derived),
        ),
        row["unit"],
        Number(to_places(row["df"], 1), row["df"]),
    ]

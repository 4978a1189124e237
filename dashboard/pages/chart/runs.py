"""The tables under a chart: its episodes, its runs, and the results of one run."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from dashboard.pages import formulas
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Column,
    Number,
    Tone,
    asked_id,
    badge,
    caption,
    grid,
    heading,
    here,
    link,
    mark,
    on_scale,
    table_of,
    with_detail,
)
from db.monitoring import Chart, run_results
from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.monitoring import RULE_NAMES, SignalEpisode, describe_episode
from labledger.reporting.rounding import with_unit
from labledger.tables import to_places
from labledger.translations import _, format_value

Point = Mapping[str, Any]


def left_out(chart: Chart) -> str:
    censored = chart.censored - chart.censored_drawn
    if not (censored or chart.withdrawn):
        return ""
    return _(
        "Left out: censored {censored}, withdrawn {withdrawn}.", censored=censored, withdrawn=chart.withdrawn
    )


def show_episodes(chart: Chart) -> None:
    def row(one: SignalEpisode) -> list[object]:
        state = badge(Tone.BAD, _("ongoing")) if one.ongoing else badge(Tone.UNKNOWN, _("over"))
        return [state, one.first_day, one.last_day, one.signals, describe_episode(one)]

    headers = [_("State"), _("From"), _("To"), _("Signals"), _("What happened")]
    table_of(
        chart.episodes[::-1],
        headers,
        row,
        name="episodes",
        empty=_("No rule was broken in this period.") if chart.points["z"].count() else "",
        size=10,
    )


def show_runs(chart: Chart) -> None:
    unit = chart.series.unit
    columns: list[str | Column] = [
        _("Date"),
        "n",
        f"{_('Mean')}, {unit}" if unit else _("Mean"),
        Column("z", _(formulas.DEVIATION)),
        *(_("Operator"), _("Instrument"), _("Calibration"), _("Rules broken")),
    ]
    table_of(chart.points.reverse(), columns, _run_row, name="runs")


def show_run(visit: Visit, chart: Chart) -> None:
    """The results behind the point that the address names."""
    point = chart.points.filter(result_id=asked_id("result") or 0)
    if point.is_empty():
        return
    run = point.row(0, named=True)
    with visit.warehouse.read() as connection:
        results = run_results(connection, run["result_id"])
    with st.container(border=True, key="run"):
        heading(_("Results of the run on {day}", day=run["day"]))
        if broken := _broken(run):
            caption(mark(Tone.BAD, broken))
        grid(
            [_("Result"), _("Value"), _("Operator"), _("Instrument"), _("Calibration"), _("Note")],
            [_result_row(one, chart.series.unit) for one in results.to_dicts()],
        )


def _broken(point: Point) -> str:
    return "; ".join(_(RULE_NAMES[rule]) for rule in point["rules"])


def _run_row(point: Point) -> list[object]:
    censored = f"{_('Censored')}: {point['censored']}" if point["censored"] else ""
    return [
        link(point["day"], here(Place.CHART, result=point["result_id"])),
        point["n"],
        Number(with_detail(on_scale(point["mean"], point["sigma"]), censored), point["mean"]),
        Number(to_places(point["z"], 2), point["z"]),
        *(point[name] for name in ("operator", "instrument", "calibration")),
        mark(Tone.BAD, _broken(point)) if point["rules"] else None,
    ]


def _as_reported(result: Point, unit: str | None) -> str:
    """With the trailing zeros that were typed, unless the value was converted from another unit."""
    if result["value"] is None:
        return str(result["written_value"])
    value = to_decimal(result["value"])
    with suppress(InputError):
        typed = to_decimal(result["written_value"].replace(",", "."))
        value = typed if typed == value else value
    return with_unit(f"{result['censored'] or ''}{format_value(value)}", unit)


def _result_row(result: Point, unit: str | None) -> list[object]:
    return [
        link(f"№ {result['id']}", Place.DATA.address(tab="results", result=result["id"])),
        Number(_as_reported(result, unit), result["value"]),
        *(result[name] for name in ("operator", "instrument", "calibration", "note")),
    ]

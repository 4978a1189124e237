"""The state of control, the chart, and the results behind a point."""

from datetime import date, timedelta

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages import formulas
from dashboard.pages.alerts import alert_table, asked_alert, link_to_alerts, show_alert
from dashboard.pages.beginning import attestation_link, reference_link, show_no_series
from dashboard.pages.chart.limits import show_limits
from dashboard.pages.chart.runs import left_out, show_episodes, show_run, show_runs
from dashboard.pages.series_choice import NAMES, choose_series
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Figure,
    Html,
    Tone,
    asked,
    caption,
    choose,
    choose_day,
    figures,
    here,
    joined,
    link,
    message,
    on_scale,
    picked_on,
    plot,
    remember,
    sections,
    symbols,
    title,
)
from db.alerts import Alert
from db.attention import last_result_day
from db.monitoring import Chart, SeriesName, read_chart, read_joined_chart
from labledger import plots
from labledger.alerts.kinds import AlertRule
from labledger.monitoring import describe_episode
from labledger.monitoring.notes import describe_limits
from labledger.reporting import format_characteristic
from labledger.tables import to_places
from labledger.translations import N_, _, format_value

_PERIODS = {
    "3m": N_("3 months"),
    "12m": N_("12 months"),
    "all": N_("All time"),
    "dates": N_("Choose dates"),
}
_LENGTHS = {"3m": timedelta(days=92), "12m": timedelta(days=366)}
_CHARTS = {
    "means": N_("Run means"),
    "range": N_("Range of the replicates"),
    "moving-range": N_("Moving range"),
    "ewma": "EWMA",
    "cusum": "CUSUM",
    "lots": N_("All lots, in σ"),
}
_VIEWS = {
    "episodes": N_("Episodes"),
    "alerts": N_("Alerts"),
    "runs": N_("Table of runs"),
    "limits": N_("Limits and rules"),
}


def show(visit: Visit) -> None:
    title(_("Control chart"))
    alert = asked_alert(visit)
    if alert and alert.series_id is None:
        show_alert(visit, alert)
        return
    if alert:
        remember(**{name: getattr(alert, name) for name in NAMES})
    if not (chosen := choose_series(visit, AlertRule.CONTROL_RULE)):
        show_no_series()
        return
    series, free = chosen
    first_day, last_day = _choose_period(visit, series, alert, free)
    with visit.warehouse.read() as connection:
        read = read_joined_chart if asked("chart") == "lots" else read_chart
        chart = read(connection, series.series_id, as_of=visit.today, first_day=first_day, last_day=last_day)
    show_alert(visit, alert)
    if alert is None:
        _answer(chart, to_the_end=last_day is None)
        link_to_alerts(visit, series.series_id)
    _draw(chart)
    show_run(visit, chart)
    if chart.total_runs:
        _figures(chart)
    _evidence(visit, chart)


def _choose_period(
    visit: Visit, series: SeriesName, alert: Alert | None, cell: DeltaGenerator
) -> tuple[date | None, date | None]:
    """Counted back from the last result, so that a finished lot still has a chart."""
    with visit.warehouse.read() as connection:
        end = min(last_result_day(connection, series.series_id) or visit.today, visit.today)
    old = alert is not None and end - alert.since > _LENGTHS["12m"]
    labels = {key: _(label) for key, label in _PERIODS.items()}
    with cell:
        period = choose(_("Period"), labels, "period", default="all" if old else "12m", resets=("from", "to"))
    if period == "dates":
        with st.container(horizontal=True, width=420):
            return choose_day(_("From"), "from", default=end - _LENGTHS["12m"]), choose_day(_("To"), "to")
    return (end - _LENGTHS[period] if period in _LENGTHS else None), None


def _answer(chart: Chart, *, to_the_end: bool) -> None:
    ongoing = [one for one in chart.episodes if one.ongoing]
    past = _("Episodes in this period: {n}.", n=len(chart.episodes))
    if not chart.total_runs:
        advice = _("Only control results are charted. Routine samples are on the Precision page.")
        message(Tone.UNKNOWN, _("There are no control runs in this period."), advice, left_out(chart))
    elif ongoing:
        since = min(one.first_day for one in ongoing)
        message(Tone.BAD, _("Out of control since {day}.", day=since), *map(describe_episode, ongoing))
    elif chart.points["z"][-1] is None:
        message(Tone.UNKNOWN, _("The last run cannot be judged."), *_way_to_limits(chart))
    elif to_the_end:
        message(Tone.GOOD, _("In control at the last run, on {day}.", day=chart.points["day"][-1]), past)
    elif unjudged := chart.points["z"].null_count():
        message(
            Tone.WATCH if chart.episodes else Tone.UNKNOWN,
            past,
            _("Runs not judged, for want of limits: {n}.", n=unjudged),
        )
    else:
        message(Tone.WATCH if chart.episodes else Tone.GOOD, past)


def _way_to_limits(chart: Chart) -> tuple[str, Html]:
    links = [reference_link(chart.series), link(_("Limits and rules"), here(Place.CHART, view="limits"))]
    if chart.points["sigma"][-1] is None:
        advice = _(
            "No limits for the means: import a reference value and an attested σ_I, σ_R, R or Δ, "
            "or set a baseline."
        )
        links.insert(0, attestation_link(chart.series))
    else:
        advice = _("The means have no centre line: import the material's reference value, or set a baseline.")
    return symbols(advice), joined(links, " · ")


def _draw(chart: Chart) -> None:
    kind = sections(Place.CHART, {key: _(label) for key, label in _CHARTS.items()}, "chart")
    points, unit = chart.points, chart.series.unit
    match kind:
        case "means":
            _follow_clicks(
                plots.shewhart_plot(points, unit, selectable=True), f"means-{chart.series.series_id}"
            )
        case "lots":
            _follow_clicks(plots.joined_plot(points, selectable=True), f"lots-{chart.series.series_id}")
        case "range":
            plot(plots.range_plot(points, unit))
        case "moving-range":
            plot(plots.moving_range_plot(points, unit))
        case "ewma":
            plot(plots.ewma_plot(points))
        case "cusum":
            plot(plots.cusum_plot(points))
    for remark in describe_limits(points):
        caption(symbols(remark))
    if chart.thinned:
        shown = {"shown": points.height, "total": chart.total_runs}
        caption(_("Runs drawn: {shown} of {total}. A shorter period shows them all.", **shown))


def _follow_clicks(drawn: plots.Plot | None, key: str) -> None:
    """Only a new click moves the address: a link in the table of runs may have moved it since."""
    picked = picked_on(drawn, key=key)
    if picked and picked != st.session_state.get("last-picked"):
        remember(result=picked["result_id"])
    st.session_state["last-picked"] = picked
    if drawn is not None and not asked("result"):
        caption(_("Click a point to see its results."))


def _figures(chart: Chart) -> None:
    last, unit = chart.points.row(-1, named=True), chart.series.unit
    z = format_value(to_places(last["z"], 2))
    figures(
        Figure(
            _("Mean of the last run"),
            on_scale(last["mean"], last["sigma"], unit),
            _(formulas.DEVIATION),
            f"{format_value(last['day'])}; z = {z}",
        ),
        Figure(_("Centre"), on_scale(last["centre"], last["sigma"], unit), _(formulas.CENTRE)),
        Figure(
            _("σ of a run's mean"),
            format_characteristic(last["sigma"], unit),
            _(formulas.SIGMA),
            f"n = {last['n']}",
        ),
        Figure(
            _("Runs"),
            chart.total_runs,
            _("A run is the results that share a day, run label, operator, instrument and calibration."),
            left_out(chart),
        ),
    )


def _evidence(visit: Visit, chart: Chart) -> None:
    match sections(Place.CHART, {key: _(label) for key, label in _VIEWS.items()}):
        case "episodes":
            show_episodes(chart)
        case "alerts":
            alert_table(visit, series_id=chart.series.series_id, empty=_("There are no alerts to show."))
        case "runs":
            show_runs(chart)
        case "limits":
            show_limits(visit, chart)

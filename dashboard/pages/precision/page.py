"""One series' verdict and its evidence, or the verdicts of all series."""

import polars as pl
import streamlit as st

from dashboard.freshness import evaluated_day
from dashboard.pages import formulas
from dashboard.pages.alerts import asked_alert, link_to_alerts, show_alert
from dashboard.pages.beginning import attestation_link, show_no_series
from dashboard.pages.period_report import offer_report
from dashboard.pages.precision.samples import show_samples
from dashboard.pages.precision.windows import Window, interval, remarks, show_all_series, show_windows
from dashboard.pages.series_choice import NAMES, choose_series, choose_span
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Figure,
    Tone,
    caption,
    figures,
    heading,
    message,
    paragraph,
    plot,
    sections,
    symbols,
    title,
    tone_of,
)
from db.monitoring import SeriesName, precision_frame, variance_split
from jobs.reports import precision_report
from labledger import plots
from labledger.alerts.kinds import AlertRule
from labledger.errors import InputError
from labledger.monitoring import KIND_NAMES, Kind, Span, Verdict, describe_split
from labledger.monitoring.derivation import describe_derivation
from labledger.monitoring.notes import is_derived, is_withheld, lacks_attestation
from labledger.precision import precision_by_level
from labledger.reporting import format_characteristic
from labledger.tables import to_places
from labledger.tables.monitoring import conditions_name, window_name
from labledger.tables.precision import interval_note
from labledger.translations import N_, _, format_value

_ANSWERS = {
    Verdict.OK: N_("Within the attested precision."),
    Verdict.WARNING: N_("Beyond the warning limit, but the attested precision is not shown to be exceeded."),
    Verdict.EXCEEDED: N_("The attested precision is exceeded."),
    Verdict.UNATTESTED: N_("Precision is not judged."),
    Verdict.INSUFFICIENT: N_("There are too few results for a verdict."),
}
_WHOLE = [Span.TRAILING.value, Span.ALL.value]


def show(visit: Visit) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        title(_("Precision"))
        view = sections(Place.PRECISION, {"one": _("One series"), "all": _("All series")}, resets=["alert"])
    if view == "all":
        show_all_series(visit)
    elif chosen := choose_series(visit, AlertRule.PRECISION_EXCEEDED):
        series, free = chosen
        with free:
            span = choose_span()
        _show_series(visit, series, span)
    else:
        show_no_series()


def _show_series(visit: Visit, series: SeriesName, span: Span) -> None:
    with visit.warehouse.read() as connection:
        windows = precision_frame(connection, series_ids=[series.series_id], span=span)
        wholes = pl.concat(
            precision_frame(connection, series_ids=[series.series_id], window=one) for one in _WHOLE
        )
    alert = asked_alert(visit)
    show_alert(visit, alert)
    if wholes.is_empty():
        message(Tone.UNKNOWN, _("This series has no figures yet."))
        return
    # A lot that ended over a year ago has only its whole time to be judged by.
    judged = wholes.filter(window=wholes["window"][0]).to_dicts()
    worst = max(judged, key=lambda row: list(Verdict).index(row["verdict"]))
    if alert is None:
        verdict = worst["verdict"]
        remedy = lacks_attestation(worst) and attestation_link(series)
        answer = (
            _("Precision is not judged.")
            if verdict == Verdict.INSUFFICIENT and is_withheld(worst)
            else _(_ANSWERS[verdict])
        )
        message(tone_of(verdict), answer, _scope(worst), *map(symbols, remarks(worst)), remedy)
        link_to_alerts(visit, series.series_id)
    _figures(worst)
    if spacing := interval_note(worst):
        caption(spacing)
    heading(_("Precision by window"), help=_(formulas.VERDICT))
    plot(plots.precision_plot(windows, whole=worst))
    exceeded = (row for row in windows.to_dicts() if row["verdict"] == Verdict.EXCEEDED)
    if worst["verdict_i"] == Verdict.EXCEEDED and all(
        row["last_day"] < worst["first_day"] for row in exceeded
    ):
        caption(
            _("No single window is exceeded: each has fewer results, and misses any shift between windows.")
        )
    if worst["kind"] == Kind.ROUTINE and worst["n"]:
        show_samples(visit, worst)
    left, right = st.columns(2, gap="medium")
    with left:
        _show_variance(visit, series, worst)
    with right:
        _show_levels(visit, series)
    heading(_("Windows"))
    show_windows(
        pl.concat([wholes, windows.reverse()]),
        [describe_derivation(worst["note"] or "")] if alert is None else [],
    )
    names = {name: getattr(series, name) for name in NAMES}
    offer_report(visit, _("Precision report (PDF)"), precision_report, f"precision-{series.lab}.pdf", **names)


def _scope(row: Window) -> str:
    if row["first_day"] is None:
        return ""
    return _(
        "Window: {window}, from {first} to {last}. Kind of results: {kind}.",
        window=window_name(row["window"]),
        first=row["first_day"],
        last=row["last_day"],
        kind=_(KIND_NAMES[row["kind"]]),
    )


def _figures(row: Window) -> None:
    def sd(name: str) -> str:
        return format_characteristic(row[name], row["unit"])

    def tone(name: str) -> Tone | None:
        return tone_of(row[name]) if row[name] in (Verdict.OK, Verdict.WARNING, Verdict.EXCEEDED) else None

    degrees = f"ν = {format_value(to_places(row['df'], 1))}"
    figures(
        Figure(
            _("Intermediate precision s_I"),
            sd("s_i"),
            _(formulas.INTERMEDIATE_SD),
            interval(row, "s_i", "95 %: "),
            tone("verdict_i"),
        ),
        Figure(
            _("Repeatability s_r"),
            sd("s_r"),
            _(formulas.REPEATABILITY_SD),
            interval(row, "s_r", "95 %: "),
            tone("verdict_r"),
        ),
        Figure(
            _("Derived σ_I") if is_derived(row) else _("Attested σ_I"),
            sd("attested"),
            _(formulas.ATTESTED_SD),
            symbols(f"σ_r = {sd('attested_r')}"),
        ),
        Figure(
            _("Results"),
            row["n"],
            f"{_(formulas.DEGREES)}\n{_(formulas.CONDITIONS)}",
            "; ".join(filter(None, [degrees, conditions_name(row["conditions"])])),
        ),
    )


def _show_variance(visit: Visit, series: SeriesName, row: Window) -> None:
    heading(_("Variance by factor"), help=_(formulas.VARIANCE))
    day = evaluated_day(visit)
    with visit.warehouse.read() as connection:
        split = variance_split(
            connection, series.series_id, as_of=day, window=row["window"], kind=row["kind"]
        )
    if split is None:
        caption(_("The window has no variance to split."))
    else:
        paragraph(describe_split(split))
        plot(plots.variance_plot(split))


def _show_levels(visit: Visit, series: SeriesName) -> None:
    heading(_("Precision against level"), help=_(formulas.LEVEL))
    owners = {name: getattr(series, name) for name in ("laboratory_id", "method_id", "analyte_id")}
    with visit.warehouse.read() as connection:
        levels = precision_frame(connection, span=Span.ALL, **owners)
    levels = levels.filter(pl.col("unit").eq_missing(series.unit)).drop_nulls(["mean", "s_i"])
    if levels.height < 2:
        caption(_("Precision against level needs at least two different levels."))
        return
    try:
        plot(
            plots.level_plot(
                precision_by_level(levels["mean"].to_list(), levels["s_i"].to_list()), series.unit
            )
        )
    except InputError as error:
        caption(str(error))

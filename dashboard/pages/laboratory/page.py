"""A laboratory's standing by method, then its course over time, its studies and its attestations."""

from collections import Counter
from collections.abc import Iterator, Sequence

import streamlit as st

from dashboard.freshness import evaluated_day
from dashboard.pages import formulas
from dashboard.pages.alerts import asked_alert, show_alert
from dashboard.pages.beginning import attestation_link, reference_link, show_no_series
from dashboard.pages.data.record_tables import FIGURE_CELLS, FIGURE_HEADERS, SHARED_KEYS
from dashboard.pages.incidents import incident_table
from dashboard.pages.laboratory.months import offer_last_month, recent_reviews, show_months, warn_of_changes
from dashboard.pages.laboratory.performance import show_over_time, show_study_scores
from dashboard.pages.period_report import offer_report
from dashboard.pages.series_choice import NAMES
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Column,
    Html,
    Tone,
    asked,
    badge,
    choose,
    here,
    joined,
    link,
    listing_table,
    message,
    sections,
    status,
    symbols,
    table_of,
    title,
    tone_of,
    unbroken,
    with_detail,
)
from dashboard.widgets.tables import Record
from db.attention import foremost_series
from db.listing import Filters
from db.monitoring import standings
from db.names import NAME_TABLES, names_of
from db.register import listing
from jobs.reports import performance_report
from labledger.alerts.kinds import AlertRule
from labledger.monitoring import (
    ATTESTATION_NAMES,
    GRADE_NAMES,
    VERDICT_NAMES,
    AttestationState,
    Grade,
    Standing,
    Verdict,
)
from labledger.reporting.norms import COMPLIANCE_NAMES
from labledger.tables import to_places
from labledger.translations import N_, _, format_value

_VIEWS = {
    "time": N_("Bias and scores"),
    "months": N_("Monthly reports"),
    "studies": N_("Scores in studies"),
    "attestations": N_("Attestations"),
    "alerts": N_("Incidents"),
}


def show(visit: Visit) -> None:
    with visit.warehouse.read() as connection:
        names = names_of(connection, NAME_TABLES["lab"])
        foremost = None if asked("lab") else foremost_series(connection, Filters(), AlertRule.CONTROL_RULE)
    title(_("Laboratory"))
    if not names:
        show_no_series()
        return
    ids = {name: number for number, name in names.items()}
    own = names.get(visit.actor.laboratory_id or 0) or (foremost.lab if foremost else None)
    box, report = st.columns([1, 2], vertical_alignment="bottom")
    with box:
        lab = choose(_("Laboratory"), sorted(ids), "lab", default=own, resets=(*NAMES, "alert")) or ""
    with report, st.container(horizontal=True, horizontal_alignment="right"):
        offer_last_month(visit, ids[lab], lab)
        offer_report(
            visit, _("Performance report (PDF)"), performance_report, f"performance-{lab}.pdf", lab=lab
        )
    show_alert(visit, asked_alert(visit))
    reviews = recent_reviews(visit, ids[lab])
    warn_of_changes(reviews)
    _show_standing(visit, ids[lab])
    match sections(Place.LABORATORY, {key: _(label) for key, label in _VIEWS.items()}):
        case "time":
            show_over_time(visit, lab)
        case "months":
            show_months(visit, ids[lab], lab, reviews)
        case "studies":
            show_study_scores(visit, lab)
        case "attestations":
            _show_attestations(visit, lab)
        case "alerts":
            incident_table(visit, laboratory_id=ids[lab], empty=_("There have been no incidents."))


def _show_standing(visit: Visit, laboratory_id: int) -> None:
    day = evaluated_day(visit)
    with visit.warehouse.read() as connection:
        found = standings(connection, day, laboratory_id=laboratory_id)
    if not found:
        message(Tone.UNKNOWN, _("No method is attested or controlled yet."))
        return
    found.sort(key=lambda one: one.rank, reverse=True)
    _answer(found)
    columns: list[str | Column] = [
        _("Method"),
        Column(_("Standing"), _(formulas.STANDING)),
        _("Attestation"),
        Column(_("Precision"), _(formulas.VERDICT)),
        _("Last control"),
        _("Reasons"),
    ]
    table_of(found, columns, _standing_row, name="standing", size=6)


def _answer(worst_first: Sequence[Standing]) -> None:
    worst, counts = worst_first[0], Counter(one.grade for one in worst_first)
    tally = [
        badge(tone_of(one), f"{_(GRADE_NAMES[one])}: {counts[one]}") for one in reversed(Grade) if counts[one]
    ]
    if worst.grade is Grade.GOOD:
        lead: object = _("Every method is in good standing.")
    else:
        lead = joined([f"{worst.method} · {worst.analyte}.", symbols(worst.reasons[0])])
    message(tone_of(worst.grade), lead, joined(tally))


def _standing_row(one: Standing) -> list[object]:
    name: object = one.method
    precision: object = _(VERDICT_NAMES[one.precision])
    last_control: object = one.last_control
    if one.last_control:
        series = {"lab": one.lab, "method": one.method, "analyte": one.analyte}
        name = link(name, here(Place.LABORATORY, **series, material=None, view="time"))
        precision = link(precision, Place.PRECISION.address(**series))
        last_control = link(unbroken(one.last_control), Place.CHART.address(**series))
    ratio = one.precision_ratio and symbols(f"s_I/σ_I = {format_value(to_places(one.precision_ratio, 2))}")
    until = one.attested_until and _("until {day}", day=one.attested_until)
    return [
        with_detail(name, one.analyte),
        status(one.grade, GRADE_NAMES),
        with_detail(_(ATTESTATION_NAMES[one.attestation]), until),
        with_detail(precision, ratio),
        last_control,
        joined([*map(symbols, one.reasons), *_remedies(one)]) or None,
    ]


def _remedies(one: Standing) -> Iterator[Html]:
    if one.precision is Verdict.UNATTESTED or one.attestation is not AttestationState.IN_FORCE:
        yield attestation_link(one)
    if one.reference_missing:
        yield reference_link(one)


def _norm_cell(record: Record) -> object:
    # The norm's document is the user's text, in which nothing is a symbol.
    parts = [reason.rpartition(": ") for reason in record["norm_reasons"] or ()]
    reasons = joined((joined([name + colon, symbols(text)], "") for name, colon, text in parts), "; ")
    return with_detail(status(record["norm_verdict"], COMPLIANCE_NAMES), reasons)


def _show_attestations(visit: Visit, lab: str) -> None:
    attestations = listing("attestations")
    listing_table(
        visit,
        attestations,
        Filters(lab=lab),
        name="attestations",
        keys=[
            field.key
            for field in attestations.fields
            if field.key not in ("id", "lab", "norm_reasons", *SHARED_KEYS)
        ],
        cells=FIGURE_CELLS | {"norm_verdict": _norm_cell},
        headers=FIGURE_HEADERS,
        empty=_("This laboratory has no attestations."),
    )

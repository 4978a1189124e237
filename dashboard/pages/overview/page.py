"""The day's answer, then the incidents, the trends, the studies and the deadlines."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from dashboard.pages import formulas
from dashboard.pages.alerts import UNRESOLVED, alert_table, asked_alert, show_alert
from dashboard.pages.beginning import show_beginning
from dashboard.pages.incidents import incident_table, show_asked_incident
from dashboard.pages.overview.deadlines import Deadline, read_deadlines, show_deadlines
from dashboard.pages.overview.trends import show_trends
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Figure,
    Tone,
    badge,
    figures,
    heading,
    joined,
    link,
    paragraph,
    sections,
    sentence,
    status,
    table_of,
    title,
    tone_of,
    unbroken,
    with_detail,
)
from db.alerts import count_incidents
from db.attention import series_by_verdict
from db.monitoring import exceeding_beyond_chance
from db.studies import StudySummary, list_studies
from db.upkeep import is_empty
from labledger.alerts.kinds import AlertState
from labledger.findings import STATUS_NAMES, Status
from labledger.monitoring import Verdict
from labledger.translations import _

_FOR_THE_EXPERTS = (Status.REVIEW, Status.BLOCKED, Status.READY)
_STUDY_ORDER = (*_FOR_THE_EXPERTS, Status.COLLECTING, Status.CERTIFIED, Status.FAILED)


def show(visit: Visit) -> None:
    with visit.warehouse.read() as connection:
        empty, studies = is_empty(connection), list_studies(connection, today=visit.today)
        incidents = {state: count_incidents(connection, states=[state]) for state in UNRESOLVED}
        verdicts, deadlines = series_by_verdict(connection), read_deadlines(connection, visit.today)
        exceeded = exceeding_beyond_chance(connection)
    if empty and not any(incidents.values()):
        show_beginning()
        return
    title(_("What needs attention today"))
    if show_asked_incident(visit):
        return
    show_alert(visit, asked_alert(visit))
    figures(_incidents(incidents), _precision(verdicts, exceeded), _waiting(studies), _lapsing(deadlines))
    with st.container(horizontal=True, vertical_alignment="center"):
        heading(_("Incidents"))
        lists = {"unresolved": _("Unresolved"), "resolved": _("History"), "all": _("All alerts")}
        listed = sections(Place.OVERVIEW, lists, "alerts")
    if listed == "resolved":
        incident_table(visit, states=[AlertState.RESOLVED], empty=_("No incident has been resolved yet."))
    elif listed == "all":
        alert_table(visit, empty=_("There are no alerts to show."))
    else:
        incident_table(visit, states=UNRESOLVED, empty=_("There are no unresolved incidents."))
    show_trends(visit)
    heading(_("Studies"))
    _show_studies(studies)
    heading(_("Attestations and certificates about to lapse"), anchor="lapsing")
    show_deadlines(deadlines, visit.today)


def _incidents(counts: dict[AlertState, int]) -> Figure:
    return Figure(
        _("Open incidents"),
        counts[AlertState.OPEN],
        _("Incidents that nobody has acknowledged. One incident joins all the alerts of one fault."),
        _("Acknowledged, not yet resolved: {n}", n=counts[AlertState.ACKNOWLEDGED]),
        Tone.BAD if counts[AlertState.OPEN] else Tone.GOOD,
    )


def _precision(verdicts: dict[Verdict, list[int]], exceeded: int) -> Figure:
    tested = sum(len(verdicts[one]) for one in (Verdict.EXCEEDED, Verdict.WARNING, Verdict.OK))
    others = {
        _("exceeded within chance"): len(verdicts[Verdict.EXCEEDED]) - exceeded,
        _("not judged"): len(verdicts[Verdict.UNATTESTED]) + len(verdicts[Verdict.INSUFFICIENT]),
    }
    counted = _("Series tested over 12 months: {n}", n=tested)
    shared = _("Of a method's k series, one is counted here if it fails at a risk of 1 %/k.")
    return Figure(
        _("Precision exceeded"),
        exceeded,
        f"{_(formulas.VERDICT)} {shared}",
        "; ".join([counted, *(f"{name}: {count}" for name, count in others.items() if count)]),
        Tone.BAD if exceeded else Tone.GOOD if tested and not verdicts[Verdict.UNATTESTED] else Tone.UNKNOWN,
        Place.PRECISION.address(view="all"),
    )


def _waiting(studies: Sequence[StudySummary]) -> Figure:
    waiting = sum(map(_awaits_experts, studies))
    return Figure(
        _("Studies awaiting the experts"),
        waiting,
        _("Studies that are under review, blocked, or ready for a certificate."),
        _("Studies in all: {n}", n=len(studies)),
        Tone.WATCH if waiting else Tone.GOOD,
        Place.CERTIFICATION.address(),
    )


def _is_finished(study: StudySummary) -> bool:
    """A study of precision, homogeneity or stability ends at `ready`: it has no value to certify."""
    return study.status is Status.READY and study.statement is None


def _awaits_experts(study: StudySummary) -> bool:
    return study.status in _FOR_THE_EXPERTS and not _is_finished(study)


def _lapsing(deadlines: Sequence[Deadline]) -> Figure:
    lapsed = sum(one.passed for one in deadlines)
    return Figure(
        _("Lapsing or lapsed"),
        len(deadlines),
        _("Attestations and certificates that end soon, or have ended, with no renewal."),
        _("Already lapsed: {n}", n=lapsed),
        Tone.BAD if lapsed else Tone.WATCH if deadlines else Tone.GOOD,
        "#lapsing",
    )


def _show_studies(studies: Sequence[StudySummary]) -> None:
    counts = Counter(one.status for one in studies)
    if studies:
        shown = (
            badge(tone_of(one), f"{_(STATUS_NAMES[one])}: {counts[one]}")
            for one in _STUDY_ORDER
            if counts[one]
        )
        paragraph(joined(shown))
    table_of(
        sorted(studies, key=lambda one: (_is_finished(one), _STUDY_ORDER.index(one.status))),
        [_("Status"), _("Study"), _("Result"), _("Foremost finding")],
        _study_row,
        name="studies",
        empty=_("There are no studies yet."),
        size=8,
    )


def _study_row(one: StudySummary) -> list[object]:
    name = link(one.study, Place.CERTIFICATION.address(study=one.study))
    result = one.statement.text(one.unit) if one.statement and one.status is not Status.FAILED else None
    provisional = result and one.status not in (Status.READY, Status.CERTIFIED)
    remark = _("out of date") if one.stale else _("provisional") if provisional else one.certificate
    return [
        status(one.status, STATUS_NAMES),
        with_detail(name, f"{one.material} · {one.analyte}"),
        with_detail(unbroken(result), remark),
        sentence(one.findings[0].message) if one.findings else None,
    ]

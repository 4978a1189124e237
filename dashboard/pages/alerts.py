"""Alerts on any page: their list, and the banner of one alert or its incident."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.pages.answers import show_answers
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Html,
    Tone,
    asked_id,
    badge,
    caption,
    explained,
    grid,
    joined,
    link,
    message,
    paragraph,
    sentence,
    tone_of,
    with_detail,
)
from dashboard.widgets.tables import footer, page_start, write_rows
from db.alerts import (
    Alert,
    Incident,
    acts_on,
    count_alerts,
    find_alert,
    find_incident,
    list_alerts,
)
from labledger.alerts.kinds import STATE_NAMES, AlertRule, AlertState, IncidentSeverity
from labledger.alerts.wording import result_told
from labledger.translations import _

UNRESOLVED = (AlertState.OPEN, AlertState.ACKNOWLEDGED)

_PAGE_SIZE = 10


def alert_table(visit: Visit, *, empty: str, states: Sequence[str] = (), **about: Any) -> None:
    """`about` is a series_id or an incident_id."""
    headers = [_("State"), _("Alert"), _("Since"), _("What happened")]

    def export(path: Path) -> None:
        with visit.warehouse.read() as connection:
            write_rows(path, headers, [_row(one) for one in list_alerts(connection, states=states, **about)])

    with visit.warehouse.read() as connection:
        total = count_alerts(connection, states=states, **about)
        start = page_start("alerts", _PAGE_SIZE, total)
        alerts = list_alerts(connection, states=states, limit=_PAGE_SIZE, offset=start, **about)
    if not alerts:
        caption(empty)
        return
    grid(headers, [_row(one) for one in alerts])
    footer("alerts", start, _PAGE_SIZE, total, export)


def address_of(alert: Alert) -> str:
    """The page that shows the evidence, with the alert on top."""
    if alert.laboratory_id is None:
        return Place.OVERVIEW.address(alert=alert.id)
    if alert.series_id is None:
        return Place.LABORATORY.address(alert=alert.id, lab=alert.lab)
    place = Place.PRECISION if alert.rule is AlertRule.PRECISION_EXCEEDED else Place.CHART
    names = {"lab": alert.lab, "method": alert.method, "analyte": alert.analyte, "material": alert.material}
    return place.address(alert=alert.id, **names)


def link_to_alerts(visit: Visit, series_id: int) -> None:
    """The series' unresolved alerts on one line."""
    with visit.warehouse.read() as connection:
        alerts = list_alerts(connection, states=UNRESOLVED, series_id=series_id, limit=_PAGE_SIZE)
    if alerts:
        shown = (joined([link(one.title, address_of(one)), _state(one)]) for one in alerts)
        paragraph(_("Alerts"), ": ", joined(shown, " · "))


def asked_alert(visit: Visit) -> Alert | None:
    if number := asked_id("alert"):
        with explained(), visit.warehouse.read() as connection:
            return find_alert(connection, number)
    return None


def show_alert(visit: Visit, alert: Alert | None) -> None:
    """As part of its incident, which is what gets the answer."""
    if alert is None:
        return
    with visit.warehouse.read() as connection:
        incident = find_incident(connection, alert.incident) if alert.incident else None
        acts = acts_on(connection, alert.id)
    if incident:
        show_incident(visit, incident, alert)
        return
    with st.container(key="alert"):
        remark = joined([alert.standing, _("It is no incident, and needs no answer."), _further(alert)])
        message(_tone(alert), alert.heading, sentence(alert.message), remark)
        show_answers(visit, alert, acts)


def show_incident(visit: Visit, incident: Incident, alert: Alert | None = None) -> None:
    """With `alert`, it is that one whose details are told."""
    heading, details, links = incident.heading, incident.details, []
    if alert:
        alone = alert.message == incident.summary
        about = alert.place if alert.rule is incident.rule and alert.place else alert.heading
        heading, details = (alert.heading, []) if alone else (heading, [f"{about}. {alert.message}"])
        links = [_further(alert)]
        if len(incident.alerts) > 1:
            label = _("All its alerts: {n}", n=len(incident.alerts))
            links.append(link(label, Place.OVERVIEW.address(incident=incident.id)))
    suspects = [one for one in incident.alerts if one.rule is AlertRule.SUSPECT_RESULT and one != alert]
    checks = filter(None, map(_further, suspects[:_PAGE_SIZE]))
    with st.container(key="alert"):
        told = map(sentence, [incident.summary, *details])
        message(incident_tone(incident), heading, *told, *checks, joined([incident.standing, *links]))
        show_answers(visit, incident, incident.acts)


def incident_tone(incident: Incident) -> Tone:
    if incident.state is not AlertState.RESOLVED and incident.severity is IncidentSeverity.MINOR:
        return Tone.NOTE
    return tone_of(incident.state)


def _tone(alert: Alert) -> Tone:
    """Good news, and what chance explains, must not look like a fault."""
    return tone_of(alert.state) if alert.incident or alert.state is AlertState.RESOLVED else Tone.NOTE


def _state(alert: Alert) -> Html:
    return badge(_tone(alert), _(STATE_NAMES[alert.state]))


def _row(alert: Alert) -> list[object]:
    about = with_detail(link(alert.title, address_of(alert)), alert.place)
    state = with_detail(_state(alert), None if alert.incident else _("no incident"))
    return [state, about, alert.since, sentence(alert.message)]


def _further(alert: Alert) -> Html:
    """Where the cause is put right, if that is on another page."""
    if alert.rule is AlertRule.SUSPECT_RESULT and alert.state is not AlertState.RESOLVED:
        number = result_told(alert.wording)
        label = _("Result {id} looks mistyped: check it", id=str(number))
        return link(label, Place.DATA.address(tab="results", result=number))
    if alert.study:
        return link(_("Open the study"), Place.CERTIFICATION.address(study=alert.study))
    if alert.rule in (AlertRule.ATTESTATION_EXPIRING, AlertRule.ATTESTATION_LAPSED):
        return link(
            _("Add attestations"), Place.DATA.address(tab="records", kind="attestations", lab=alert.lab)
        )
    if alert.laboratory_id is None:
        return link(_("Job history"), Place.OPERATIONS.address())
    return Html()

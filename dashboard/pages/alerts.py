"""Alerts on any page: their list, and one alert with the form that acknowledges it."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import streamlit as st

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Html,
    asked_id,
    caption,
    done,
    explained,
    form_key,
    grid,
    joined,
    link,
    message,
    paragraph,
    sentence,
    status,
    tone_of,
    with_detail,
)
from dashboard.widgets.tables import footer, page_start, write_rows
from db.alerts import Alert, acknowledge, acts_on, count_alerts, find_alert, list_alerts, resolve
from db.ledger import Action
from labledger.alerts.kinds import STATE_NAMES, AlertRule, AlertState
from labledger.translations import _

UNRESOLVED = (AlertState.OPEN, AlertState.ACKNOWLEDGED)

_PAGE_SIZE = 10


def alert_table(visit: Visit, *, empty: str, states: Sequence[str] = (), **about: Any) -> None:
    """`about` is a laboratory_id or a series_id."""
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
        shown = (joined([link(one.title, address_of(one)), status(one.state, STATE_NAMES)]) for one in alerts)
        paragraph(_("Alerts"), ": ", joined(shown, " · "))


def asked_alert(visit: Visit) -> Alert | None:
    if number := asked_id("alert"):
        with explained(), visit.warehouse.read() as connection:
            return find_alert(connection, number)
    return None


def show_alert(visit: Visit, alert: Alert | None) -> None:
    if alert is None:
        return
    with visit.warehouse.read() as connection:
        acts = acts_on(connection, alert.id)
    with st.container(key="alert"):
        message(
            tone_of(alert.state),
            alert.heading,
            sentence(alert.message),
            joined([alert.standing, _further(alert)]),
        )
        if acts:
            grid(
                [_("State"), _("When"), _("Who"), _("Cause"), _("Action taken")],
                [
                    [
                        status(act.state, STATE_NAMES),
                        visit.local(act.at),
                        act.actor,
                        act.cause,
                        act.action_taken,
                    ]
                    for act in acts
                ],
            )
        if visit.may(Action.ACKNOWLEDGE_ALERT) and visit.actor.own_laboratory in (None, alert.laboratory_id):
            _form(visit, alert)


def _row(alert: Alert) -> list[object]:
    about = with_detail(link(alert.title, address_of(alert)), alert.place)
    return [status(alert.state, STATE_NAMES), about, alert.since, sentence(alert.message)]


def _further(alert: Alert) -> Html:
    """Where the cause is put right, if that is on another page."""
    if alert.study:
        return link(_("Open the study"), Place.CERTIFICATION.address(study=alert.study))
    if alert.rule in (AlertRule.ATTESTATION_EXPIRING, AlertRule.ATTESTATION_LAPSED):
        return link(
            _("Add attestations"), Place.DATA.address(tab="records", kind="attestations", lab=alert.lab)
        )
    if alert.laboratory_id is None:
        return link(_("Job history"), Place.OPERATIONS.address())
    return Html()


def _form(visit: Visit, alert: Alert) -> None:
    may_resolve = visit.may(Action.RESOLVE_ALERT) and alert.state is not AlertState.RESOLVED
    with (
        st.form(form_key(f"alert-{alert.id}"), border=False, enter_to_submit=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        cause, action_taken = st.text_input(_("Cause")), st.text_input(_("Action taken"))
        first = alert.state is AlertState.OPEN
        acknowledging = st.form_submit_button(
            _("Acknowledge") if first else _("Add a note"), type="primary" if first else "secondary"
        )
        resolving = may_resolve and st.form_submit_button(
            _("Resolve"), help=_("Close the alert now. Otherwise it closes by itself when its cause is gone.")
        )
    with explained():
        if acknowledging:
            acknowledge(visit.warehouse, alert.id, cause=cause, action_taken=action_taken)
            done(_("Your note on alert {number} is recorded.", number=alert.id))
        if resolving:
            resolve(visit.warehouse, alert.id, cause=cause, action_taken=action_taken)
            done(_("Your note on alert {number} is recorded.", number=alert.id))

"""What people recorded about an incident or an alert, and the form that adds to it."""

from collections.abc import Sequence

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import done, explained, form_key, grid, status
from db.alerts import Act, Alert, Incident, acknowledge, acknowledge_incident, resolve, resolve_incident
from db.ledger import Action
from labledger.alerts.kinds import STATE_NAMES, AlertState
from labledger.translations import _


def show_answers(visit: Visit, about: Alert | Incident, acts: Sequence[Act]) -> None:
    if acts:
        grid(
            [_("State"), _("When"), _("Who"), _("Cause"), _("Action taken")],
            [
                [status(it.state, STATE_NAMES), visit.local(it.at), it.actor, it.cause, it.action_taken]
                for it in acts
            ],
        )
    if visit.may(Action.ACKNOWLEDGE_ALERT) and visit.actor.own_laboratory in (None, about.laboratory_id):
        _form(visit, about)


def _form(visit: Visit, about: Alert | Incident) -> None:
    whole = isinstance(about, Incident)
    may_resolve = visit.may(Action.RESOLVE_ALERT) and about.state is not AlertState.RESOLVED
    with (
        st.form(
            form_key(f"{'incident' if whole else 'alert'}-{about.id}"), border=False, enter_to_submit=False
        ),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        cause, action_taken = st.text_input(_("Cause")), st.text_input(_("Action taken"))
        first = about.state is AlertState.OPEN
        acknowledging = st.form_submit_button(
            _("Acknowledge") if first else _("Add a note"), type="primary" if first and whole else "secondary"
        )
        resolving = may_resolve and st.form_submit_button(
            _("Resolve"), help=_("Close it now. Otherwise it closes by itself when its cause is gone.")
        )
    with explained():
        if acknowledging:
            (acknowledge_incident if whole else acknowledge)(
                visit.warehouse, about.id, cause=cause, action_taken=action_taken
            )
        if resolving:
            (resolve_incident if whole else resolve)(
                visit.warehouse, about.id, cause=cause, action_taken=action_taken
            )
        if acknowledging or resolving:
            done(_("Your note is recorded."))

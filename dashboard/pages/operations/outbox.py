"""The notices that no server has taken yet, and giving one up."""

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import done, explained, form_key, heading, table_of
from db.alerts import Notice, discard_notices, waiting_notices
from labledger.translations import _


def show_outbox(visit: Visit) -> None:
    waiting = [notice for notice in waiting_notices(visit.warehouse) if notice.attempts]
    if not waiting:
        return
    heading(_("Notices that could not be sent"))
    table_of(waiting, [_("Sent to"), _("Notice"), _("Attempts"), _("Problem")], _row, name="outbox")
    choices = {one.destination: _("All for {place}", place=one.destination) for one in waiting}
    choices |= {one.key: f"{one.destination} · {one.subject}" for one in waiting}
    with (
        st.form(form_key("discard"), border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        chosen = st.selectbox(_("Notice"), list(choices), format_func=choices.__getitem__)
        reason = st.text_input(_("Reason"))
        asked = st.form_submit_button(_("Discard"))
    if asked:
        with explained():
            count = discard_notices(visit.warehouse, [chosen], reason=reason)
            done(_("Notices discarded: {count}.", count=count))


def _row(notice: Notice) -> list[object]:
    return [notice.destination, notice.subject, notice.attempts, notice.last_error]

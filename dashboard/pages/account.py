"""My account: changing one's own password, and an administrator's recovery code."""

import streamlit as st

from dashboard.visit import Visit
from dashboard.widgets import Tone, caption, explained, heading, message, tag, title
from db.accounts import change_own_password, confirm_password, has_recovery_code, make_recovery_code
from db.ledger import ROLE_NAMES, Action
from labledger.errors import InputError
from labledger.translations import _


def show(visit: Visit) -> None:
    if visit.actor.account_id is None:
        title(_("My account"), _("This warehouse has no accounts. Add the first one under Operations."))
        return
    title(visit.actor.name, _("Role: {role}", role=_(ROLE_NAMES[visit.actor.role])))
    left, right = st.columns(2, gap="large")
    with left:
        _change_password(visit)
    if visit.may(Action.MAKE_RECOVERY_CODE):
        with right:
            _recovery_code(visit)


def _change_password(visit: Visit) -> None:
    heading(_("Change a password"))
    caption(_("You will be signed out everywhere, and can sign in again with the new password."))
    with st.form("password", width=420):
        old = st.text_input(_("Current password"), type="password", autocomplete="current-password")
        new = new_password()
        if st.form_submit_button(_("Change the password"), type="primary"):
            with explained():
                chosen = confirmed(*new)
                confirm_password(visit.warehouse, old)
                change_own_password(visit.warehouse, chosen)
                st.rerun()


def _recovery_code(visit: Visit) -> None:
    heading(_("Recovery code"))
    command = tag("code", "labledger user recover")
    caption(_("With it, a forgotten password can be reset on the server by the command"), " ", command)
    with st.form("recovery", width=420, clear_on_submit=True):
        password = st.text_input(_("Your password, again"), type="password", autocomplete="current-password")
        wanted = st.form_submit_button(_("Make a recovery code"))
    if wanted:
        with explained():
            confirm_password(visit.warehouse, password)
            keep = _(
                "It is shown only now, and resets a forgotten password once. Keep it on paper, locked away."
            )
            message(Tone.GOOD, tag("code", make_recovery_code(visit.warehouse)), keep)
    elif has_recovery_code(visit.warehouse):
        caption(_("You have a recovery code. A new one takes its place."))
    else:
        message(Tone.WATCH, _("You have no recovery code."))


def new_password() -> tuple[str, str]:
    return (
        st.text_input(_("New password"), type="password", autocomplete="new-password"),
        st.text_input(_("The same again"), type="password", autocomplete="new-password"),
    )


def confirmed(password: str, again: str) -> str:
    if password != again:
        raise InputError(_("The two passwords differ."))
    return password

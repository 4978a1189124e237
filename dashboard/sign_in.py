"""The sign-in form. The browser posts it to the gate, as only a real response can set a cookie."""

from urllib.parse import urlencode

import streamlit as st

from dashboard.gate import REFUSED
from dashboard.masthead import show_masthead
from dashboard.places import Place
from dashboard.widgets.markup import Html, tag
from dashboard.widgets.status import Tone, callout
from db.accounts import LOCK_MINUTES
from labledger.translations import N_, _

_REFUSAL = N_(
    "Not signed in: check the name and the password. The account may also be disabled, "
    "or locked for {minutes} minutes after repeated failures."
)


def show_sign_in(place: Place) -> None:
    show_masthead(None, place)
    query = st.query_params.to_dict()
    refused = query.pop(REFUSED, None)
    form = tag(
        "form",
        tag("h1", _("Sign in to labledger")),
        callout(Tone.BAD, _(_REFUSAL, minutes=LOCK_MINUTES)) if refused else "",
        _field(_("Account"), name="account", type="text", autocomplete="username"),
        _field(_("Password"), name="password", type="password", autocomplete="current-password"),
        tag("input", type="hidden", name="page", value="" if place is Place.ACCOUNT else place.path),
        tag("input", type="hidden", name="query", value=urlencode(query)),
        tag("button", _("Sign in"), type="submit"),
        method="post",
        action="./sign-in",
        css="ll-sign-in",
    )
    st.html(form)


def _field(label: str, **attributes: str) -> Html:
    return tag("label", label, tag("input", required="", **attributes))

"""The top of every page: the way to the other pages, the language and who is signed in."""

import streamlit as st

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets.markup import Html, tag
from dashboard.widgets.status import Tone, badge
from db.ledger import ROLE_NAMES
from db.upkeep import is_demonstration
from labledger.translations import _, current_language

_LANGUAGE_NAMES = {"en": "English", "ru": "Русский"}
_SERIES_PAGES = (Place.LABORATORY, Place.METHOD, Place.PRECISION, Place.CHART, Place.UNCERTAINTY)
_SERIES_FILTERS = ("lab", "method", "analyte", "material")


def show_masthead(visit: Visit | None, place: Place) -> None:
    brand = tag("a", "labledger", href=Place.OVERVIEW.address(), css="ll-brand")
    parts = [brand, *_marks(visit), tag("span", css="ll-spring"), *_account(visit), _languages(place)]
    st.html(tag("header", tag("div", *parts, css="ll-bar"), _navigation(place) if visit else ""))


def _marks(visit: Visit | None) -> list[Html]:
    if visit is None:
        return []
    with visit.warehouse.read() as connection:
        demonstration = is_demonstration(connection)
    return [badge(Tone.NOTE, _("Demonstration: control results are simulated"))] if demonstration else []


def _account(visit: Visit | None) -> list[Html]:
    if visit is None or visit.actor.account_id is None:
        return []
    who = f"{visit.actor.name} · {_(ROLE_NAMES[visit.actor.role])}"
    return [
        tag("a", who, href=Place.ACCOUNT.address(), title=_(Place.ACCOUNT.label)),
        tag(
            "form",
            tag("button", _("Sign out")),
            method="post",
            action=f"./sign-out?lang={current_language()}",
        ),
    ]


def _languages(place: Place) -> Html:
    links = [
        tag(
            "a",
            name,
            href=place.address(**st.query_params.to_dict() | {"lang": code}),
            lang=code,
            aria_current="true" if code == current_language() else None,
        )
        for code, name in _LANGUAGE_NAMES.items()
    ]
    return tag("span", *links, css="ll-languages")


def _navigation(current: Place) -> Html:
    """The series that is being looked at goes along to the other pages about a series."""
    series = {name: st.query_params.get(name) for name in _SERIES_FILTERS if current in _SERIES_PAGES}
    links = [
        tag(
            "a",
            _(place.label),
            href=place.address(**series if place in _SERIES_PAGES else {}),
            aria_current="page" if place is current else None,
        )
        for place in Place
        if place is not Place.ACCOUNT
    ]
    return tag("nav", *links, css="ll-nav")

"""Who is looking, and in which language."""

from dataclasses import dataclass
from datetime import date, datetime

import streamlit as st

from dashboard.site import Site
from db.accounts import resume_session
from db.ledger import Action, Actor, Warehouse
from jobs.settings import Settings
from labledger.translations import LANGUAGES


@dataclass(frozen=True)
class Visit:
    """`warehouse` acts as the visitor, so every read and write is checked against their role."""

    warehouse: Warehouse
    settings: Settings

    @property
    def actor(self) -> Actor:
        return self.warehouse.actor

    @property
    def today(self) -> date:
        return self.settings.today()

    def may(self, action: Action) -> bool:
        return self.actor.may(action)

    def local(self, moment: datetime) -> datetime:
        return moment.astimezone(self.settings.time_zone)


def admit(site: Site, *, active: bool = True) -> Visit | None:
    """None for someone who must sign in. What the page does by itself is not `active`, and so idles out."""
    if not site.warehouse.has_accounts():
        return Visit(site.warehouse, site.settings)
    held = st.context.cookies.get(site.cookie)
    actor = resume_session(site.warehouse, held, site.idle, active=active) if held else None
    return Visit(site.warehouse.acting_as(actor), site.settings) if actor else None


def chosen_language(site: Site) -> str:
    """That of the address, else the last one of this browser tab, else the server's."""
    asked = st.query_params.get("lang")
    if asked in LANGUAGES:
        st.session_state["language"] = asked
    return str(st.session_state.get("language", site.language))

"""The line that says how fresh the figures are. It keeps watch while the page stays open."""

from dataclasses import dataclass
from datetime import date

import streamlit as st

from dashboard.places import Place
from dashboard.site import Site
from dashboard.visit import Visit, admit
from dashboard.widgets.acts import explained, show_failed_download
from dashboard.widgets.markup import tag
from dashboard.widgets.status import Tone, callout, mark
from db.upkeep import FigureState, Freshness, freshness, is_empty, last_visible_act
from labledger.translations import _, current_language, use_language

WATCH_SECONDS = 3

_TONES = {FigureState.CURRENT: Tone.GOOD, FigureState.FAILED: Tone.BAD}


@dataclass(frozen=True)
class _Moment:
    act: int
    freshness: Freshness
    empty: bool

    def shows_the_same_as(self, other: "_Moment") -> bool:
        return (self.act, self.freshness.as_of) == (other.act, other.freshness.as_of)


def show_freshness(site: Site, visit: Visit, place: Place) -> None:
    """Call it before the page reads its figures: a change in between is then noticed, not missed."""
    drawn, language = _look(visit), current_language()
    first = [drawn]

    @st.fragment(run_every=WATCH_SECONDS)
    def watch() -> None:
        with use_language(language), explained():
            whole_page = bool(first)
            now = first.pop() if first else _look_again(site, visit)
            if now.shows_the_same_as(drawn) or place in (Place.CALCULATORS, Place.BENCH):
                _show_state(now)
            elif place.follows_changes:
                _redraw()
            else:
                _offer_newer()
            if not whole_page:
                show_failed_download()

    with st.container(key="freshness"):
        watch()
        lost = callout(Tone.BAD, _("There is no connection to the server: these figures may be out of date."))
        st.html(tag("div", lost, css="ll-offline"))


def _look(visit: Visit) -> _Moment:
    with visit.warehouse.read() as connection:
        state = freshness(connection)
        return _Moment(last_visible_act(connection), state, is_empty(connection))


def _look_again(site: Site, visit: Visit) -> _Moment:
    still = admit(site, active=False)
    if still is None or still.actor != visit.actor:
        _redraw()
    return _look(visit)


def _redraw() -> None:
    st.session_state["redrawn"] = True
    st.rerun()


def _show_state(now: _Moment) -> None:
    if now.empty:
        line = mark(Tone.NOTE, _("The warehouse holds no results yet."))
    else:
        line = mark(_TONES.get(now.freshness.state, Tone.WATCH), now.freshness.message)
    st.html(tag("div", line, css="ll-freshness", data_state=now.freshness.state))


def _offer_newer() -> None:
    with st.container(horizontal=True, vertical_alignment="center", horizontal_alignment="right"):
        line = mark(Tone.WATCH, _("The warehouse has changed since this page was drawn."))
        st.html(tag("div", line, css="ll-freshness", data_state="newer"), width="content")
        if st.button(_("Refresh"), type="tertiary", icon=":material/refresh:"):
            st.rerun()


def evaluated_day(visit: Visit) -> date:
    """The day of the stored figures when the jobs last ran as of a past date, and otherwise today."""
    with visit.warehouse.read() as connection:
        found = freshness(connection)
    return found.as_of if found.as_of and found.state is FigureState.HISTORIC else visit.today

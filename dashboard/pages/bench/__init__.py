"""The bench: typing in a run and getting its verdict, and the runs, charts and choices of one method."""

import streamlit as st

from dashboard.pages.bench.charts import show_charts
from dashboard.pages.bench.choices import show_choices
from dashboard.pages.bench.entry import show_entry
from dashboard.pages.bench.journal import show_journal
from dashboard.pages.bench.method import Method
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import Tone, choose, link, message, sections, title
from dashboard.widgets.known import own_laboratory
from db.bench import methods_of
from db.ledger import Action
from labledger.translations import N_, _

_TABS = {
    "enter": (N_("Type in a run"), show_entry),
    "runs": (N_("Journal of runs"), show_journal),
    "charts": (N_("Blanks, duplicates and spikes"), show_charts),
    "choices": (N_("How runs are judged"), show_choices),
}


def show(visit: Visit) -> None:
    title(_("Bench"), _("May this run be reported?"))
    with visit.warehouse.read() as connection:
        methods = methods_of(connection)
    if own := own_laboratory(visit):
        methods = {lab: known for lab, known in methods.items() if lab == own}
    if not methods:
        records = Place.DATA.address(tab="records", kind="attestations")
        message(Tone.NOTE, _("No method is on record yet."), link(_("Enter its attestation first."), records))
        return
    # Coming back to the page, the method is as it was left.
    last: dict[str, str] = st.session_state.setdefault("bench-method", {})
    slots = st.columns([1, 1, 3], vertical_alignment="bottom")
    with slots[0]:
        lab = choose(_("Laboratory"), list(methods), "lab", default=last.get("lab"), resets=["method"]) or ""
    with slots[1]:
        name = choose(_("Method"), list(methods[lab]), "method", default=last.get("method")) or ""
    last.update(lab=lab, method=name)
    labels = {
        tab: _(label) for tab, (label, _view) in _TABS.items() if tab != "enter" or visit.may(Action.IMPORT)
    }
    with slots[2]:
        tab = sections(Place.BENCH, labels, "tab", resets=("state", "since", "until"))
    _TABS[tab][1](visit, Method(lab, name, *methods[lab][name]))

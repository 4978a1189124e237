"""Choosing a laboratory's method and analyte, and the four things that its year gives."""

import polars as pl
import streamlit as st

from dashboard.pages.uncertainty.budget import show_budget
from dashboard.pages.uncertainty.review import show_detection, show_indices, show_limits_review
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import caption, choose, sections, title
from db.uncertainty import Subject, budgeted_subjects, read_subjects, subjects_of
from labledger.translations import N_, _

_NAMES = {"lab": N_("Laboratory"), "method": N_("Method"), "analyte": N_("Analyte")}
_TABS = {
    "budget": (N_("Uncertainty budget"), show_budget),
    "limits": (N_("Review of limits"), show_limits_review),
    "own": (N_("Own characteristics"), show_indices),
    "detection": (N_("Limits of detection"), show_detection),
}


def show(visit: Visit) -> None:
    title(_("Uncertainty"), _("What a year of control data says of a method."))
    if subject := _chosen(visit):
        tab = sections(Place.UNCERTAINTY, {tab: _(label) for tab, (label, _view) in _TABS.items()}, "tab")
        _TABS[tab][1](visit, subject)


def _chosen(visit: Visit) -> Subject | None:
    """Each box offers what the boxes before it leave, and starts at the first name that has a budget."""
    with visit.warehouse.read() as connection:
        left, budgeted = read_subjects(connection), budgeted_subjects(connection)
    if left.is_empty():
        caption(_("There are no control results yet."))
        return None
    *cells, last = st.columns(4)
    later = [*_NAMES, "quantity", "range"]
    for place, ((name, label), cell) in enumerate(zip(_NAMES.items(), cells, strict=True)):
        own = pl.col("laboratory_id").ne_missing(visit.actor.laboratory_id)
        first = left.sort(own, ~pl.col("subject").is_in(budgeted), name)[name][0]
        with cell:
            chosen = choose(
                _(label), left[name].unique().sort().to_list(), name, default=first, resets=later[place + 1 :]
            )
        left = left.filter(pl.col(name) == chosen)
    subjects = {one.unit or "": one for one in subjects_of(left)}
    if len(subjects) == 1:
        return next(iter(subjects.values()))
    with last:
        return subjects[choose(_("Unit"), list(subjects), "quantity", resets=["range"]) or ""]

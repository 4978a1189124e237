"""Setting a study up: its participants, its expert group and its test programme."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.certification.candidates import show_candidates, show_suitable_scheme
from dashboard.pages.certification.settings import amend_settings, show_settings
from dashboard.pages.certification.thetas import show_thetas
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import caption, done, explained, facts, form_key, grid, heading, here, link
from dashboard.widgets.inputs import filled, name_input, pick, pick_or_none, reason_input
from dashboard.widgets.known import known_names
from db import studies
from db.ledger import Action
from db.studies import StudyView
from labledger.studies import PART_NAMES, PROGRAMME_NAMES, Programme
from labledger.translations import _

_PROSE = ("aim", "samples", "calendar", "reporting")


def show_plan(visit: Visit, view: StudyView) -> None:
    parts = {
        _("Laboratories"): _participants,
        _("Expert group"): _experts,
        _("Test programme"): _programme,
        _("Settings"): _settings,
    }
    if campaign := view.summary.campaign:
        caption(_("The experts and the programme are those of the whole campaign “{name}”.", name=campaign))
    for label, draw in parts.items():
        heading(label)
        draw(visit, view)
    caption(
        link(
            _("The programme as a PDF, and each laboratory's result form"),
            here(Place.CERTIFICATION, tab="documents"),
        )
    )


def _participants(visit: Visit, view: StudyView) -> None:
    evaluation = view.evaluation
    if evaluation.progress:
        planned = {one.key for one in evaluation.inputs.participants}
        rows = [
            (one.lab, one.method, _(PART_NAMES[one.part]), one.key in planned, one.reported)
            for one in evaluation.progress
        ]
        grid([_("Laboratory"), _("Method"), _("Part taken"), _("Planned"), _("Reported")], rows)
    else:
        caption(_("No laboratory is planned, and none has reported."))
    if not visit.may(Action.PLAN_STUDY):
        return
    show_suitable_scheme(visit, [view])
    if view.summary.scheme.has_entries and st.toggle(
        _("Rank the candidate laboratories"),
        not (evaluation.progress or view.summary.scheme.has_budget),
        f"rank-{view.summary.study}",
    ):
        with st.container(border=True), explained():
            show_candidates(visit, view)
    with st.expander(_("Add or remove a participant"), icon=":material/edit:"):
        _add_participant(visit, view)
        _remove_participant(visit, view)
    if view.summary.scheme.follows_edition:
        show_thetas(visit, view.summary.study)


def _add_participant(visit: Visit, view: StudyView) -> None:
    name = view.summary.study
    with st.form(form_key(f"participant-{name}"), border=False), _in_a_row():
        lab, method = (
            name_input(_("Laboratory"), known_names(visit, "lab")),
            name_input(_("Method"), known_names(visit, "method")),
        )
        certifying = view.summary.scheme.has_certifying_laboratory and st.checkbox(_("It certifies"))
        pressed = st.form_submit_button(_("Add the participant"))
    if pressed:
        with explained():
            studies.add_participant(visit.warehouse, name, lab or "", method or "", certifying=certifying)
            done(_("The study now waits for {lab}.", lab=lab))


def _remove_participant(visit: Visit, view: StudyView) -> None:
    name = view.summary.study
    awaited = {one.key: one.name for one in view.evaluation.progress if not one.reported}
    if not awaited:
        return
    with st.form(form_key(f"release-{name}"), border=False), _in_a_row():
        entry, reason = pick_or_none(_("Stop waiting for"), awaited), reason_input()
        pressed = st.form_submit_button(_("Remove the participant"))
    if pressed:
        with explained():
            lab, method = filled(entry, _("Stop waiting for"))
            studies.remove_participant(visit.warehouse, name, lab, method, reason=reason)
            done(_("The study no longer waits for {lab}.", lab=lab))


def _experts(visit: Visit, view: StudyView) -> None:
    name, experts = view.summary.study, view.programme.experts
    if experts:
        grid([_("Expert"), _("Position")], [(one.name, one.position) for one in experts])
    else:
        caption(_("No expert is named yet. The order that names the group is part of the programme."))
    if not visit.may(Action.PLAN_STUDY):
        return
    with st.expander(_("Add or remove an expert"), icon=":material/edit:"):
        with st.form(form_key(f"expert-{name}"), border=False), _in_a_row():
            person, position = st.text_input(_("Expert")), st.text_input(_("Position"))
            added = st.form_submit_button(_("Add the expert"))
        if added:
            with explained():
                studies.add_expert(visit.warehouse, name, person, position=position.strip() or None)
                done(_("{name} is in the expert group.", name=person))
        if experts:
            _remove_expert(visit, view)


def _remove_expert(visit: Visit, view: StudyView) -> None:
    name = view.summary.study
    with st.form(form_key(f"dismiss-{name}"), border=False), _in_a_row():
        person = pick(_("Member of the expert group"), {one.name: one.name for one in view.programme.experts})
        pressed = st.form_submit_button(_("Remove the expert"))
    if pressed:
        with explained():
            studies.remove_expert(visit.warehouse, name, person)
            done(_("{name} has left the expert group.", name=person))


def _programme(visit: Visit, view: StudyView) -> None:
    show_programme_form(visit, view.summary.study, view.programme)


def show_programme_form(visit: Visit, name: str, programme: Programme) -> None:
    stored = {field: getattr(programme, field) for field in PROGRAMME_NAMES}
    facts((_(PROGRAMME_NAMES[field]), value) for field, value in stored.items() if value is not None)
    if not visit.may(Action.PLAN_STUDY):
        return
    with (
        st.expander(_("Change the programme"), icon=":material/edit:"),
        st.form(form_key(f"programme-{name}"), border=False),
    ):
        texts: dict[str, str | int | None] = {}
        rows = [
            ("producer", "responsible", "statistician"),
            _PROSE[:2],
            _PROSE[2:],
            ("expert_order", "control_material"),
            ("runs", "portions", "blanks"),
        ]
        for row in rows:
            for slot, field in zip(st.columns(len(row)), row, strict=True):
                with slot:
                    texts[field] = _programme_field(field, stored[field])
        if st.form_submit_button(_("Store the programme"), type="primary"):
            with explained():
                studies.set_programme(visit.warehouse, name, **texts)
                done(_("The programme is stored."))


def _programme_field(field: str, value: str | int | None) -> str | int:
    label = _(PROGRAMME_NAMES[field])
    if isinstance(value, int):
        return st.number_input(label, 0, value=value)
    return (
        st.text_area(label, value or "", 68) if field in _PROSE else st.text_input(label, value or "")
    ).strip()


def _settings(visit: Visit, view: StudyView) -> None:
    show_settings(view.evaluation.inputs.definition)
    if visit.may(Action.PLAN_STUDY):
        with st.expander(_("Change the settings"), icon=":material/edit:"):
            amend_settings(visit, view.evaluation.inputs.definition)


def _in_a_row() -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="bottom")

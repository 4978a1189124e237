"""The laboratories that could take part, ranked, with the error to expect of each scheme (section 5)."""

from collections.abc import Sequence

import streamlit as st

from dashboard.pages.certification.evidence import in_unit
from dashboard.visit import Visit
from dashboard.widgets import (
    Column,
    Number,
    Tone,
    done,
    explained,
    form_key,
    message,
    status,
    table_of,
    with_detail,
)
from dashboard.widgets.inputs import NumberField, pick_or_none
from dashboard.widgets.worded import worded_table
from db.studies import RankedCandidate, StudyView, add_participant, rank_candidates, suitable_scheme
from labledger.certification import SCHEME_NAMES, Advice, Plan
from labledger.monitoring import GRADE_NAMES
from labledger.reporting import format_characteristic
from labledger.tables import plans
from labledger.tables.table import cell_text
from labledger.translations import _


def show_candidates(visit: Visit, view: StudyView) -> None:
    inputs, programme = view.evaluation.inputs, view.programme
    level = NumberField(
        _("Expected value"),
        width=240,
        key=f"level-{view.summary.study}",
        help=_("It picks the attestation's range, and turns relative errors into absolute ones."),
    )
    with visit.warehouse.read() as connection:
        ranking = rank_candidates(
            connection,
            view.summary.analyte,
            level=level.optional() or view.evaluation.value,
            unit=inputs.unit,
            allowed_error=inputs.definition.allowed_error,
            sigma_h=inputs.sigma_h,
            replicates=max(programme.runs * programme.portions, 2),
            today=visit.today,
        )
    if ranking.plan:
        show_advice(ranking.plan)
    columns: list[str | Column] = [
        _("Laboratory"),
        _("Standing"),
        Column(_("Expected error"), _("Δ = √((t·σ_r / √n)² + θ²), from the attestation in force.")),
        _("Replicates needed"),
    ]
    table_of(
        ranking.candidates,
        columns,
        lambda one: _row(one, ranking.unit),
        name="candidates",
        empty=_("No laboratory has an attestation for this analyte."),
        size=10,
    )
    if ranking.plan:
        show_schemes(ranking.plan, ranking.unit)
    taking_part = {one.key for one in view.evaluation.inputs.participants}
    free = [
        key
        for one in ranking.candidates
        if (key := (one.standing.lab, one.standing.method)) not in taking_part
    ]
    if free:
        _invite(visit, view, {key: " · ".join(key) for key in free})


def show_suitable_scheme(visit: Visit, views: Sequence[StudyView]) -> None:
    """For the laboratories that are planned or have reported. Analytes with the same advice share a line."""
    advised: dict[Advice, list[str]] = {}
    with visit.warehouse.read() as connection:
        for view in views:
            if advice := suitable_scheme(connection, view.evaluation, visit.today):
                advised.setdefault(advice, []).append(view.summary.analyte)
    for advice, analytes in advised.items():
        scheme = _(SCHEME_NAMES[advice.scheme])
        lead = _("The scheme that suits {analytes}: {scheme}.", analytes=", ".join(analytes), scheme=scheme)
        message(Tone.NOTE, lead, advice.reason)


def show_advice(plan: Plan) -> None:
    lead, *details = (
        f"{name}: {cell_text(figure, 2)}" for name, figure in plans.advice(plan) if figure is not None
    )
    message(Tone.NOTE, lead, *details)


def show_schemes(plan: Plan, unit: str | None) -> None:
    worded_table(
        plans.schemes_table(plan),
        name="schemes",
        title=in_unit(_("What each scheme would give"), unit),
        help=_(
            "One laboratory gives the smallest Δ_k, and pooling at best 1.96 / √ΣW. Both are widened by σ_h."
        ),
    )


def _row(one: RankedCandidate, unit: str | None) -> list[object]:
    standing, prediction = one.standing, one.prediction
    return [
        with_detail(standing.lab, standing.method),
        with_detail(status(standing.grade, GRADE_NAMES), " ".join(standing.reasons)),
        prediction and Number(format_characteristic(prediction.error, unit), prediction.error),
        prediction and prediction.least_replicates,
    ]


def _invite(visit: Visit, view: StudyView, free: dict[tuple[str, str], str]) -> None:
    name = view.summary.study
    with (
        st.form(form_key(f"invite-{name}"), border=False),
        st.container(horizontal=True, vertical_alignment="bottom"),
    ):
        chosen = st.multiselect(_("Candidates to invite"), list(free), format_func=free.__getitem__)
        certifying = (
            pick_or_none(_("Certifying laboratory"), free, width=300)
            if view.summary.scheme.has_certifying_laboratory
            else None
        )
        pressed = st.form_submit_button(_("Add them"), type="primary")
    invited = list(dict.fromkeys(filter(None, [certifying, *chosen])))
    if pressed and invited:
        with explained():
            for key in invited:
                add_participant(visit.warehouse, name, *key, certifying=key == certifying)
            done(_("Participants added: {n}.", n=len(invited)))

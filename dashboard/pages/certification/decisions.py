"""The experts' decisions: those on record, and those that the standard permits now."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from dashboard.pages.certification.seen import as_seen
from dashboard.visit import Visit
from dashboard.widgets import caption, done, explained, form_key, heading, plain, status, table
from dashboard.widgets.inputs import NumberField, filled, name_input, pick, pick_or_none, reason_input
from dashboard.widgets.known import known_names
from dashboard.widgets.worded import worded_table
from db.ledger import Action
from db.studies import StudyView, decide, start_again
from labledger.certification import OUTCOME_NAMES, Exclusion, permitted_exclusions
from labledger.certification.budgets import LEAST_COVERAGE_FACTOR
from labledger.errors import InputError
from labledger.findings import STATUS_NAMES, Status
from labledger.reporting import format_result
from labledger.studies import (
    DECISION_NAMES,
    DecisionKind,
    Proposal,
    StudyEvaluation,
    StudyScheme,
    possible_decisions,
)
from labledger.studies.sorting import standing_decisions
from labledger.tables.studies import decisions_table
from labledger.translations import N_, _

# Reads a decision's own fields, once the form is sent.
Details = Callable[[], dict[str, Any]]

EFFECTS = {
    DecisionKind.EXCLUDE: N_("The entry stays on record and in the plots, but leaves the result."),
    DecisionKind.CORRECT: N_("The amount is added to every entry of the method (8.1)."),
    DecisionKind.ACCEPT: N_(
        "The findings stay on record, but no longer hold the study back. New data call for a new decision."
    ),
    DecisionKind.ROUND: N_("The present results are set aside, and the study waits for new ones."),
    DecisionKind.FAIL: N_("The study ends without a value. It can then be started again under another name."),
    DecisionKind.REVOKE: N_("The earlier decision stays on record, but no longer applies."),
    DecisionKind.COVERAGE: N_(
        "U takes this k in place of the one that the degrees of freedom give. The certificate states the "
        "probability that it then covers."
    ),
}


def show_decisions(visit: Visit, view: StudyView) -> None:
    if visit.may(Action.DECIDE):
        if view.evaluation.status is Status.FAILED:
            _start_again(visit, view)
        _decide(visit, view)
    if on_record := decisions_table(view.evaluation):
        worded_table(on_record, name="decisions")
    else:
        caption(_("No decision has been recorded."))
    unit, rounding = view.evaluation.inputs.unit, view.evaluation.inputs.definition.rounding
    rows = [
        (
            visit.local(one.since),
            status(one.status, STATUS_NAMES),
            one.outcome and _(OUTCOME_NAMES[one.outcome]),
            format_result(one.value, one.error, unit, rounding=rounding),
        )
        for one in reversed(view.history)
    ]
    heading(_("How the status has changed"))
    shown = None if view.summary.scheme.certifies else 2  # no other study has an outcome or a value
    headers = [_("Since"), _("Status"), _("Outcome"), _("Result")]
    table(headers[:shown], [row[:shown] for row in rows], name="statuses")


def _decide(visit: Visit, view: StudyView) -> None:
    evaluation, name = view.evaluation, view.summary.study
    kinds = possible_decisions(evaluation)
    if not kinds:
        return
    heading(
        _("Record a decision"),
        help=_("Only the decisions that the standard permits at this point are offered."),
    )
    kind = st.radio(
        _("The experts have decided to"),
        kinds,
        None,
        lambda one: _(DECISION_NAMES[one]),
        form_key(f"decision-{name}"),
        horizontal=True,
    )
    with as_seen(view) as seen:
        if kind is None:
            return
        with st.form(form_key(f"{kind}-{name}")):
            caption(_(EFFECTS[kind]))
            details = _FIELDS.get(kind, lambda _evaluation: dict)(evaluation)
            reason = reason_input()
            if st.form_submit_button(_("Record the decision"), type="primary"):
                with explained():
                    proposal = Proposal(kind=kind, reason=reason, **details())
                    after = decide(visit.warehouse, name, proposal, seen=seen, today=visit.today)
                    done(
                        _(
                            "The decision is recorded. The status is now “{status}”.",
                            status=_(STATUS_NAMES[after.status]),
                        )
                    )


def _whom(entry: Exclusion | None) -> dict[str, Any]:
    return {"lab": entry.lab, "method": entry.method} if entry else {}


def _exclusion(evaluation: StudyEvaluation) -> Details:
    laboratories = evaluation.precision.laboratories if evaluation.precision else ()
    entries = (
        permitted_exclusions(evaluation.certification)
        if evaluation.certification
        else map(Exclusion, laboratories)
    )
    chosen = pick_or_none(_("Entry"), {one: one.name for one in entries})
    return lambda: _whom(filled(chosen, _("Entry")))


def _correction(evaluation: StudyEvaluation) -> Details:
    comparison = evaluation.certification.methods if evaluation.certification else None
    offered = comparison.offered if comparison else None
    methods = {one.method: one.method for one in evaluation.progress}
    method = pick(_("Method"), methods, offered and offered.method)
    amount = NumberField(_("Correction"), offered.amount if offered else None)
    return lambda: {"method": method, "amount": amount.required()}


def coverage_field() -> Details:
    factor = NumberField(_("Coverage factor k"), LEAST_COVERAGE_FACTOR)
    return lambda: {"amount": factor.required()}


def _acceptance(evaluation: StudyEvaluation) -> Details:
    ticked = [
        code
        for code in evaluation.to_review
        if st.checkbox(plain(" ".join(one.message for one in evaluation.findings if one.code == code)), True)
    ]

    def details() -> dict[str, Any]:
        if not ticked:
            raise InputError(_("Tick the findings to accept."))
        return {"findings": tuple(ticked)}

    return details


def _round(evaluation: StudyEvaluation) -> Details:
    entries = [Exclusion(one.lab, one.method) for one in evaluation.progress if one.reported]
    confirmed = evaluation.inputs.definition.scheme is StudyScheme.CONFIRMED
    usual = _("every confirming laboratory") if confirmed else _("everyone")
    chosen = pick_or_none(_("Who measures again"), {one: one.name for one in entries}, empty=usual)
    return lambda: _whom(chosen)


def _revocation(evaluation: StudyEvaluation) -> Details:
    standing = reversed(standing_decisions(evaluation.inputs.decisions))
    chosen = pick(
        _("Decision"), {one.id: f"{one.id}: {_(DECISION_NAMES[one.kind])} ({one.reason})" for one in standing}
    )
    return lambda: {"revokes": chosen}


_FIELDS: dict[DecisionKind, Callable[[StudyEvaluation], Details]] = {
    DecisionKind.EXCLUDE: _exclusion,
    DecisionKind.CORRECT: _correction,
    DecisionKind.ACCEPT: _acceptance,
    DecisionKind.ROUND: _round,
    DecisionKind.REVOKE: _revocation,
    DecisionKind.COVERAGE: lambda _evaluation: coverage_field(),
}


def _start_again(visit: Visit, view: StudyView) -> None:
    name = view.summary.study
    heading(_("Start again"))
    with st.form(form_key(f"again-{name}")):
        caption(_("The new study takes over the plan, the experts and the participants, but no result."))
        new_name = st.text_input(_("Name of the new study")).strip()
        lab = (
            name_input(_("Certifying laboratory"), known_names(visit, "lab"))
            if view.summary.scheme.has_certifying_laboratory
            else None
        )
        reason = reason_input()
        if st.form_submit_button(_("Start the new study"), type="primary"):
            with explained():
                start_again(
                    visit.warehouse, name, new_name, reason=reason, certifying_lab=lab, today=visit.today
                )
                done(_("The study “{name}” is created.", name=new_name), study=new_name, tab="plan")

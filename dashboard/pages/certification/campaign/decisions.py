"""One decision of the experts for several analytes, and all those on record."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from dashboard.pages.certification.campaign.results import purposes_of
from dashboard.pages.certification.decisions import EFFECTS, coverage_field
from dashboard.pages.certification.seen import all_as_seen
from dashboard.visit import Visit
from dashboard.widgets import caption, choose, done, explained, form_key, heading, plain
from dashboard.widgets.inputs import pick_or_none, reason_input
from dashboard.widgets.worded import worded_table
from db.ledger import Action
from db.studies import CampaignView, StudyView, decide_together
from labledger.certification import Exclusion
from labledger.certification.budgets import LEAST_COVERAGE_FACTOR
from labledger.errors import InputError
from labledger.findings import STATUS_NAMES, Status
from labledger.studies import DECISION_NAMES, DecisionKind, Proposal, Purpose
from labledger.studies.campaign import EntryState, entry_cells, obstacles, refusal
from labledger.tables import Table
from labledger.tables.studies import decisions_table
from labledger.translations import _

_JOINT = (DecisionKind.ACCEPT, DecisionKind.EXCLUDE, DecisionKind.ROUND, DecisionKind.FAIL)


def show_decisions(visit: Visit, view: CampaignView) -> None:
    if visit.may(Action.DECIDE):
        heading(
            _("Record a decision"),
            help=_("A correction, or revoking a decision, is on the study's own page."),
        )
        purpose = _purpose(view)
        studies = [one for one in view.studies if one.summary.scheme.purpose == purpose]
        _decide(visit, f"{view.name}/{purpose}", studies)
    tables = {one.summary.label: decisions_table(one.evaluation) for one in view.studies}
    rows = sorted(
        ((row[0], label, *row[1:]) for label, table in tables.items() for row in table.rows), reverse=True
    )
    first, *others = next(iter(tables.values())).headers
    if rows:
        worded_table(Table(_("Decisions"), [first, _("Analyte"), *others], rows), name="decisions")
    else:
        caption(_("No decision has been recorded."))


def _purpose(view: CampaignView) -> str:
    """Unasked, the studies that the values rest on come first while they await the experts."""
    purposes = purposes_of(view)
    awaiting = {one.summary.scheme.purpose for one in view.studies if one.summary.status is Status.REVIEW}
    first = next((one.value for one in (Purpose.HOMOGENEITY, Purpose.STABILITY) if one in awaiting), None)
    usual = first or next(iter(purposes))
    if len(purposes) == 1:
        return usual
    with st.container(width=320):
        return choose(_("Studies of"), purposes, "purpose", default=usual) or usual


def _decide(visit: Visit, address: str, studies: Sequence[StudyView]) -> None:
    kind = st.radio(
        _("The experts have decided to"),
        [
            *_JOINT,
            *([DecisionKind.COVERAGE] if any(one.summary.scheme.has_budget for one in studies) else []),
        ],
        None,
        lambda one: _(DECISION_NAMES[one]),
        form_key("joint"),
        horizontal=True,
    )
    with all_as_seen(studies) as seen:
        if kind is None:
            return
        if (proposal := _proposal(kind, studies)) is None:
            return
        permitting = [one for one in studies if refusal(one.evaluation, proposal) is None]
        if not permitting:
            caption(_("No analyte permits this decision now."))
            return
        with st.form(form_key(f"joint-{kind}")):
            caption(_(EFFECTS[kind]), " ", _("Only the analytes that permit it are offered."))
            details = coverage_field() if kind is DecisionKind.COVERAGE else dict
            ticked = [one.summary.analyte for one in permitting if _tick(one, proposal)]
            reason = reason_input()
            if st.form_submit_button(_("Record the decision"), type="primary"):
                with explained():
                    if not ticked:
                        raise InputError(_("Tick the analytes that the decision covers."))
                    outcome = decide_together(
                        visit.warehouse,
                        address,
                        replace(proposal, reason=reason, **details()),
                        analytes=ticked,
                        seen=seen,
                        today=visit.today,
                    )
                    after = (
                        f"{name}: {_(STATUS_NAMES[one.status])}" for name, one in outcome.decided.items()
                    )
                    done(_("The decision is recorded."), "; ".join(after))


def _proposal(kind: DecisionKind, studies: Sequence[StudyView]) -> Proposal | None:
    """An exclusion is offered only for the laboratories that some analyte permits it for."""
    bare = Proposal(kind=kind, reason="?")
    if kind is DecisionKind.COVERAGE:
        return replace(bare, amount=LEAST_COVERAGE_FACTOR)
    if kind not in (DecisionKind.EXCLUDE, DecisionKind.ROUND):
        return bare
    entries = sorted({one.key for study in studies for one in study.evaluation.progress if one.reported})
    trials = {
        replace(bare, lab=lab, method=method): _entry(Exclusion(lab, method), studies)
        for lab, method in entries
    }
    offered = {
        one: name
        for one, name in trials.items()
        if any(refusal(study.evaluation, one) is None for study in studies)
    }
    if kind is DecisionKind.EXCLUDE:
        return pick_or_none(_("Entry"), offered) if offered else bare
    return (
        pick_or_none(_("Who measures again"), offered, empty=_("everyone but a certifying laboratory"))
        or bare
    )


def _entry(entry: Exclusion, studies: Sequence[StudyView]) -> str:
    deviating = [
        study.summary.analyte
        for study in studies
        if any(
            entry.covers(one.progress) and one.state is EntryState.DEVIATES
            for one in entry_cells(study.evaluation)
        )
    ]
    return f"{entry.name} — {_('deviates')}: {', '.join(deviating)}" if deviating else entry.name


def _tick(study: StudyView, proposal: Proposal) -> bool:
    """Nothing is ticked beforehand that would undo an analyte's work, or keep an outlier in its value."""
    summary = study.summary
    found = [one.message for one in obstacles(summary.findings, study.evaluation.accepted)]
    label = f"{summary.analyte} ({_(STATUS_NAMES[summary.status])}). {' '.join(found)}"
    key = form_key(f"{proposal.kind}-{proposal.lab}-{proposal.method}-{summary.study}")
    outlying = any(code.startswith("outlying_") for code in study.evaluation.to_review)
    return st.checkbox(plain(label), proposal.kind is DecisionKind.ACCEPT and not outlying, key, wrap=True)

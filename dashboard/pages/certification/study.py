"""One study: its answer first, then a tab for each kind of evidence and of work."""

from collections.abc import Callable

import streamlit as st

from dashboard.pages.certification import designs, evidence
from dashboard.pages.certification.decisions import show_decisions
from dashboard.pages.certification.documents import show_documents
from dashboard.pages.certification.lists import (
    STATUS_MEANINGS,
    certificate_step,
    warning_count,
)
from dashboard.pages.certification.monitoring import show_lifetime
from dashboard.pages.certification.participants import show_participants
from dashboard.pages.certification.plan import show_plan
from dashboard.pages.certification.remedies import remedy_link
from dashboard.pages.certification.strays import offer_strays
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    caption,
    joined,
    link,
    message,
    sections,
    sentence,
    symbols,
    title,
    tone_of,
)
from dashboard.widgets.worded import show_findings
from db.ledger import Action
from db.studies import StudyView, study_view
from labledger.findings import STATUS_NAMES, Status
from labledger.studies import SCHEME_NAMES
from labledger.studies.campaign import alike, obstacles
from labledger.translations import _

_REASONS_SHOWN = 3


def show_study(visit: Visit, name: str) -> None:
    back = link(_("← All studies"), Place.CERTIFICATION.address())
    top = st.empty()
    with top:
        caption(back)
    with visit.warehouse.read() as connection:
        view = study_view(connection, name, today=visit.today)
    summary, result = view.summary, view.evaluation.certification
    if summary.campaign:
        with top:
            caption(
                back, " · ", link(summary.campaign, Place.CERTIFICATION.address(campaign=summary.campaign))
            )
    about = [summary.material, summary.analyte, _(SCHEME_NAMES[summary.scheme])]
    title(summary.study, " · ".join([*about, _("confidential")] if summary.confidential else about))
    _show_answer(visit, view)
    if summary.status is Status.COLLECTING:
        offer_strays(visit, [summary.study], {summary.study: summary.study})
    tabs: dict[str, tuple[str, Callable[[Visit, StudyView], None]]] = {
        "result": (_("Evidence"), _show_evidence),
        "checks": (_("Cross-checks"), _show_checks),
        "participants": (_("Participants"), show_participants),
        "decisions": (_("Decisions"), show_decisions),
        "plan": (_("Plan"), show_plan),
        "documents": (_("Documents"), show_documents),
    }
    if not (result and result.cross_checks):
        del tabs["checks"]
    if summary.certificate and not summary.campaign:
        tabs["monitoring"] = (_("After issue"), lambda visit, _view: show_lifetime(visit, summary.study))
    tab = sections(Place.CERTIFICATION, {key: label for key, (label, _view) in tabs.items()}, "tab")
    tabs[tab][1](visit, view)


def _show_answer(visit: Visit, view: StudyView) -> None:
    summary, evaluation = view.summary, view.evaluation
    headline = summary.result and (summary.result if summary.statement else symbols(summary.result))
    status = _(STATUS_NAMES[summary.status])
    lead = joined([headline, status], " — ") if headline else status.capitalize()
    reasons = [one.message for one in alike(obstacles(summary.findings, evaluation.accepted))]
    if len(reasons) > _REASONS_SHOWN:
        reasons[_REASONS_SHOWN:] = [_("Further findings: {n}.", n=len(reasons) - _REASONS_SHOWN)]
    flagged = summary.status is Status.CERTIFIED and reasons
    meaning = joined(
        filter(None, (_(STATUS_MEANINGS[summary.status]), warning_count(summary), _next_step(visit, view)))
    )
    message(Tone.WATCH if flagged else tone_of(summary.status), lead, *map(sentence, reasons), meaning)
    if summary.certificate and evaluation.statement != summary.statement:
        now = evaluation.statement and evaluation.statement.text(evaluation.inputs.unit)
        message(
            Tone.WATCH,
            joined([_("Result from the present data"), now], ": "),
            _("The evidence below is of the present data, not of the certificate."),
        )
    if (
        evaluation.certification
        and (other := evaluation.certification.as_consensus)
        and not summary.certificate
    ):
        way = link(
            _("Change the scheme in the settings"),
            Place.CERTIFICATION.address(study=summary.study, tab="plan"),
        )
        message(
            Tone.NOTE,
            _("By consensus: {result}.", result=other.statement.text(evaluation.inputs.unit)),
            _("That scheme allows for differences between laboratories that their errors do not explain."),
            way if visit.may(Action.PLAN_STUDY) else "",
        )
    if summary.confidential and visit.actor.own_laboratory is not None:
        caption(_("The study is confidential: other laboratories appear as codes."))


def _next_step(visit: Visit, view: StudyView) -> object:
    summary = view.summary
    if step := certificate_step(visit, summary):
        return step
    found = obstacles(summary.findings, view.evaluation.accepted)
    return joined(dict.fromkeys(filter(None, (remedy_link(visit, summary, one) for one in found))), " · ")


def _show_evidence(_visit: Visit, view: StudyView) -> None:
    evaluation, unit = view.evaluation, view.evaluation.inputs.unit
    if evaluation.certification:
        evidence.show_figures(evaluation.certification, unit)
        evidence.show_entries(evaluation.certification, unit)
    designs.show_design(evaluation)
    linked = [one.study for one in (evaluation.inputs.homogeneity, evaluation.inputs.stability) if one]
    if linked:
        caption(
            _("It rests on"),
            ": ",
            joined((link(one, Place.CERTIFICATION.address(study=one)) for one in linked), "; "),
        )
    show_findings(_("Findings"), view.summary.findings, evaluation.accepted)


def _show_checks(_visit: Visit, view: StudyView) -> None:
    if view.evaluation.certification:
        evidence.show_checks(view.evaluation.certification, view.evaluation.inputs.unit)

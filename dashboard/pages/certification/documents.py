"""A study's papers: issuing its certificate, its reports, and the laboratories' result forms."""

from collections.abc import Callable
from datetime import date
from functools import partial
from typing import Any, NoReturn

import streamlit as st

from dashboard.pages.certification.lists import certificates_table
from dashboard.pages.certification.seen import as_seen
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    caption,
    day_input,
    done,
    download,
    explained,
    form_key,
    heading,
    link,
    paragraph,
    plain,
    written,
)
from dashboard.widgets.inputs import reason_input
from db.certificates import issue, list_certificates
from db.ledger import Action
from db.studies import StudyView, result_forms
from jobs import reports
from labledger.documents import certificate_pdf
from labledger.errors import InputError
from labledger.studies import Certificate
from labledger.studies.extending import shelf_life_notice
from labledger.studies.material_certificate import MaterialCertificate
from labledger.studies.validity import require_ready, validity_end
from labledger.translations import _
from labledger.writing import write_result_form


def show_documents(visit: Visit, view: StudyView) -> None:
    name = view.summary.study
    if view.summary.scheme.certifies:
        _show_certificates(visit, view)
    heading(_("Reports"))
    caption(_("They come as PDF, in the language of this page."))
    with st.container(horizontal=True):
        download(
            _("Calculation report"),
            partial(report, visit, reports.calculation_report, name),
            f"{name} - report.pdf",
            key="report",
        )
        download(
            _("Test programme"),
            partial(report, visit, reports.programme_report, name),
            f"{name} - programme.pdf",
            key="programme",
        )
    heading(_("Result forms"))
    _show_forms(visit, view)


def report(visit: Visit, make: Callable[..., bytes], subject: str) -> bytes:
    with visit.warehouse.read() as connection:
        return make(connection, subject, today=visit.today)


def _show_certificates(visit: Visit, view: StudyView) -> None:
    with visit.warehouse.read() as connection:
        issued = [
            one for one in list_certificates(connection, today=visit.today) if one.study == view.summary.study
        ]
    heading(_("Certificate"))
    if issued:
        certificates_table(issued)
    if campaign := view.summary.campaign:
        address = Place.CERTIFICATION.address(campaign=campaign, tab="certificate")
        paragraph(link(_("The campaign issues one certificate for all its values."), address))
        return
    try:
        statement = require_ready(view.evaluation)
    except InputError as refusal:
        caption(str(refusal).partition("\n")[0])
        return
    if not visit.may(Action.ISSUE_CERTIFICATE):
        caption(
            "" if view.summary.certificate else _("The study is ready. An expert can issue its certificate.")
        )
        return
    superseded = view.summary.certificate
    frame = (
        st.expander(plain(_("Supersede certificate {number}", number=superseded)))
        if superseded
        else st.container(border=True)
    )
    with as_seen(view) as seen, frame, st.form(form_key(f"issue-{view.summary.study}"), border=False):
        paragraph(
            _(
                "It will state {result}, and freeze everything that this rests on. It can never be edited.",
                result=statement.text(view.evaluation.inputs.unit),
            )
        )
        if (inputs := view.evaluation.inputs).u_lts is not None:
            caption(
                _(
                    "That error allows for storage until {day}. Another end of validity changes it.",
                    day=inputs.valid_to,
                )
            )
        _issue(visit, view, seen)


def ask_terms(visit: Visit, usual: date, *, supersedes: bool) -> dict[str, Any]:
    """What every issue asks, as its arguments. `usual` is the last day if none is given."""
    first, second = st.columns(2)
    with first:
        valid_from = day_input(_("Valid from"), visit.today)
    with second:
        valid_to = day_input(
            _("Valid to"),
            help=_("If left empty: the shelf life, or else five years. From today that is {day}.", day=usual),
        )
    reason = reason_input() if supersedes else None
    return {"valid_from": valid_from, "valid_to": valid_to, "supersede_reason": reason, **ask_signing(visit)}


def ask_signing(visit: Visit) -> dict[str, Any]:
    number = st.text_input(_("Number"), placeholder=_("the next free one"), width=320).strip()
    signers = st.text_area(_("Signers"), placeholder=_("A line for each: the name, a comma, the function"))
    password = (
        st.text_input(_("Your password, again"), type="password", autocomplete="current-password", width=320)
        if visit.actor.account_id is not None
        else None
    )
    return {"number": number or None, "signers": signers.splitlines(), "password": password}


def show_issued(issued: Certificate | MaterialCertificate) -> NoReturn:
    """Open its page."""
    notices = list(filter(None, [shelf_life_notice(issued)]))
    done(
        _("The certificate {number} is issued.", number=issued.number),
        *notices,
        tone=Tone.WATCH if notices else Tone.GOOD,
        campaign=None,
        study=None,
        analyte=None,
        tab="certificates",
        number=issued.number,
    )


def _issue(visit: Visit, view: StudyView, seen: str) -> None:
    usual = validity_end(view.evaluation.inputs, visit.today, None)
    terms = ask_terms(visit, usual, supersedes=bool(view.summary.certificate))
    if st.form_submit_button(_("Issue the certificate"), type="primary", icon=":material/verified:"):
        with explained():
            issued = issue(
                visit.warehouse,
                view.summary.study,
                seen=seen,
                deliver=certificate_pdf,
                today=visit.today,
                **terms,
            )
            show_issued(issued)


def _show_forms(visit: Visit, view: StudyView) -> None:
    if not view.evaluation.inputs.participants:
        caption(_("The study has no planned participants yet."))
        return
    with visit.warehouse.read() as connection:
        forms = result_forms(connection, view.summary.study)
    caption(_("Send each laboratory its own form (annex A). Once filled, it imports as it is."))
    with st.container(horizontal=True):
        for place, form in enumerate(forms):
            make = partial(written, partial(write_result_form, form=form), "form.xlsx")
            download(
                f"{form.lab} · {form.method}",
                make,
                f"{form.study} - {form.lab} - {form.method}.xlsx",
                key=f"form-{place}",
            )

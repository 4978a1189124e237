"""One certificate: is it valid, what does it state, and where did each figure come from?"""

from functools import partial

import streamlit as st

from dashboard.pages.certification.documents import report
from dashboard.pages.certification.lists import certificate_link
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    caption,
    choose,
    done,
    download,
    explained,
    facts,
    form_key,
    grid,
    heading,
    link,
    mark,
    message,
    paragraph,
    table_of,
    title,
    with_detail,
)
from dashboard.widgets.inputs import reason_input
from dashboard.widgets.worded import worded_facts
from db.certificates import FIGURE_NAMES, TracedResult, Verification, document_of, trace, verify, withdraw
from db.ledger import Action
from db.upkeep import warehouse_notices
from jobs import reports
from labledger.documents.certificate_files import Form, certificate_file
from labledger.reporting.rounding import written_with_unit
from labledger.studies import STATE_NAMES, Certificate
from labledger.studies.material_certificate import MaterialCertificate
from labledger.tables.certificates import certified_table, uncertified_table
from labledger.translations import _


def show_certificate(visit: Visit, number: str) -> None:
    caption(link(_("← All certificates"), Place.CERTIFICATION.address(tab="certificates")))
    with visit.warehouse.read() as connection:
        issued = document_of(connection, number)
        number = issued.number
        checked = verify(connection, number, today=visit.today)
        traced, notices = trace(connection, number), warehouse_notices(connection)
    forms = {Form.PDF: (_("Certificate, PDF"), ".pdf"), Form.JSON: (_("Certificate, JSON"), ".json")}
    if isinstance(issued, MaterialCertificate):
        forms |= {Form.XML: (_("Certificate, XML"), ".xml"), Form.LABEL: (_("Label, PDF"), " - label.pdf")}
        about, stated = issued.material, _("Document version") + f" {issued.version}"
    else:
        about = f"{issued.definition.material} · {issued.definition.analyte}"
        stated = issued.statement.text(issued.unit)
    title(_("Certificate {number}", number=number), about)
    _show_answer(stated, checked)
    with st.container(horizontal=True):
        for form, (label, ending) in forms.items():
            download(label, partial(certificate_file, issued, form, notices), number + ending, key=form)
        download(
            _("Calculation report"),
            partial(report, visit, reports.certificate_report, number),
            f"{issued.number} - report.pdf",
            key="report",
        )
    if isinstance(issued, MaterialCertificate):
        for values in filter(None, (certified_table(issued), uncertified_table(issued))):
            grid(values.headers, values.texts())
    left, right = st.columns(2, gap="large")
    with left:
        _show_terms(visit, issued)
    with right:
        heading(
            _("Verification"),
            help=_(
                "Each time this page is drawn, the certificate is computed again from what it froze, and "
                "compared with the warehouse."
            ),
        )
        worded_facts(checked.facts)
    _show_trace(visit, traced)
    if issued.ending is None and visit.may(Action.WITHDRAW_CERTIFICATE):
        _withdraw(visit, issued)


def _show_answer(stated: str, checked: Verification) -> None:
    tone = Tone.BAD if not checked.valid else Tone.WATCH if checked.flags else Tone.GOOD
    lead = f"{stated} — {_(STATE_NAMES[checked.state])}"
    message(tone, lead, checked.verdict, *(flag.message for flag in checked.flags))


def _source(issued: Certificate | MaterialCertificate) -> tuple[str, str, str]:
    """What it was issued from: the kind, the name, and the address where the next one is issued."""
    address = Place.CERTIFICATION.address
    if isinstance(issued, MaterialCertificate):
        return _("Campaign"), issued.campaign, address(campaign=issued.campaign, tab="certificate")
    return _("Study"), issued.definition.study, address(study=issued.definition.study, tab="documents")


def _show_terms(visit: Visit, issued: Certificate | MaterialCertificate) -> None:
    (kind, name, address), ending = _source(issued), issued.ending
    rows = [
        (kind, link(name, address)),
        (_("Signers"), "; ".join(issued.signers)),
        (_("Valid from"), issued.valid_from),
        (_("Valid to"), issued.valid_to),
        (_("Issued by"), with_detail(issued.issued_by, visit.local(issued.issued_at))),
        (_("Supersedes"), issued.supersedes and certificate_link(issued.supersedes)),
        (_("Superseded by"), ending and ending.successor and certificate_link(ending.successor)),
        (_("Ended by"), ending and with_detail(ending.actor, visit.local(ending.at))),
        (_("Reason"), ending and ending.reason),
    ]
    heading(_("Terms"))
    facts(row for row in rows if row[1])


def _show_trace(visit: Visit, traced: list[TracedResult]) -> None:
    heading(
        _("Where its figures came from"),
        help=_(
            "Every result that the certificate froze, with the file and row that brought it. A result's "
            "number opens its history."
        ),
    )
    first, second, third, _rest = st.columns(4)
    with first:
        figure = choose(
            _("Goes into"),
            {one.figure.value: _(FIGURE_NAMES[one.figure]) for one in traced},
            "figure",
            everything=_("All"),
        )
    with second:
        lab = choose(_("Laboratory"), sorted({one.lab for one in traced}), "lab", everything=_("All"))
    if len(analytes := list(dict.fromkeys(str(one.analyte) for one in traced))) > 1:
        with third:
            analyte = choose(_("Analyte"), analytes, "analyte", everything=_("All"))
        traced = [one for one in traced if analyte in (None, one.analyte)]
    chosen = [one for one in traced if figure in (None, one.figure) and lab in (None, one.lab)]
    columns = [
        _("Id"),
        _("Goes into"),
        _("Laboratory"),
        _("Value as written"),
        _("Date"),
        _("File"),
        _("Row"),
        _("Recorded by"),
    ]
    table_of(chosen, columns, partial(_traced_row, visit), name="trace", size=10)


def _traced_row(visit: Visit, one: TracedResult) -> list[object]:
    # An analyst may open only their own imports.
    opens = one.import_id and visit.actor.own_laboratory is None
    file = link(one.file, Place.DATA.address(tab="imports", number=one.import_id)) if opens else one.file
    return [
        one.id and link(one.id, Place.DATA.address(tab="results", result=one.id)),
        with_detail(_(FIGURE_NAMES[one.figure]), one.analyte),
        with_detail(one.lab, one.method),
        with_detail(
            one.value and written_with_unit(one.value, one.unit),
            "" if one.current else mark(Tone.WATCH, _("changed since")),
        ),
        one.day,
        with_detail(file, one.sheet),
        one.row,
        one.stored_by,
    ]


def _withdraw(visit: Visit, issued: Certificate | MaterialCertificate) -> None:
    with (
        st.expander(_("Withdraw or supersede it"), icon=":material/undo:"),
        st.form(form_key(f"withdraw-{issued.number}"), border=False),
    ):
        paragraph(
            _("A withdrawn certificate stays on record, but is no longer valid. That cannot be undone."),
            " ",
            _(
                "Controls of earlier days are still judged by its value. "
                "If the value was wrong, withdraw that reference value too."
            ),
            " ",
            link(
                _("To replace it instead, issue a new one."),
                _source(issued)[-1],
            ),
        )
        reason = reason_input()
        if st.form_submit_button(_("Withdraw the certificate")):
            with explained():
                withdraw(visit.warehouse, issued.number, reason=reason, today=visit.today)
                done(_("The certificate {number} is withdrawn.", number=issued.number))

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
from db.certificates import FIGURE_NAMES, TracedResult, Verification, certificate_of, trace, verify, withdraw
from db.ledger import Action
from db.upkeep import warehouse_notices
from jobs import reports
from labledger.documents import certificate_pdf
from labledger.reporting.rounding import written_with_unit
from labledger.serialisation import to_json
from labledger.studies import STATE_NAMES, Certificate
from labledger.translations import _


def show_certificate(visit: Visit, number: str) -> None:
    caption(link(_("← All certificates"), Place.CERTIFICATION.address(tab="certificates")))
    with visit.warehouse.read() as connection:
        issued, checked = certificate_of(connection, number), verify(connection, number, today=visit.today)
        traced, notices = trace(connection, number), warehouse_notices(connection)
    definition = issued.definition
    title(_("Certificate {number}", number=issued.number), f"{definition.material} · {definition.analyte}")
    _show_answer(issued, checked)
    with st.container(horizontal=True):
        download(
            _("Certificate, PDF"),
            partial(certificate_pdf, issued, notices),
            f"{issued.number}.pdf",
            key="pdf",
        )
        download(
            _("Certificate, JSON"),
            lambda: to_json(issued, exact=True, indent=2).encode(),
            f"{issued.number}.json",
            key="json",
        )
        download(
            _("Calculation report"),
            partial(report, visit, reports.certificate_report, number),
            f"{issued.number} - report.pdf",
            key="report",
        )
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


def _show_answer(issued: Certificate, checked: Verification) -> None:
    tone = Tone.BAD if not checked.valid else Tone.WATCH if checked.flags else Tone.GOOD
    lead = f"{issued.statement.text(issued.unit)} — {_(STATE_NAMES[checked.state])}"
    message(tone, lead, checked.verdict, *(flag.message for flag in checked.flags))


def _show_terms(visit: Visit, issued: Certificate) -> None:
    name, ending = issued.definition.study, issued.ending
    rows = [
        (_("Study"), link(name, Place.CERTIFICATION.address(study=name))),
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
    first, second, _rest = st.columns([1, 1, 2])
    with first:
        figure = choose(
            _("Goes into"),
            {one.figure.value: _(FIGURE_NAMES[one.figure]) for one in traced},
            "figure",
            everything=_("All"),
        )
    with second:
        lab = choose(_("Laboratory"), sorted({one.lab for one in traced}), "lab", everything=_("All"))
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
        _(FIGURE_NAMES[one.figure]),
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


def _withdraw(visit: Visit, issued: Certificate) -> None:
    name = issued.definition.study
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
                Place.CERTIFICATION.address(study=name, tab="documents"),
            ),
        )
        reason = reason_input()
        if st.form_submit_button(_("Withdraw the certificate")):
            with explained():
                withdraw(visit.warehouse, issued.number, reason=reason, today=visit.today)
                done(_("The certificate {number} is withdrawn.", number=issued.number))

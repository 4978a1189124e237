"""A range's budget: its terms, its course over the years, and its signing."""

from functools import partial

import streamlit as st

from dashboard.pages.uncertainty.seen import as_seen
from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Figure,
    Tone,
    caption,
    choose,
    choose_day,
    done,
    download,
    explained,
    figures,
    form_key,
    heading,
    link,
    message,
    paragraph,
    plot,
)
from dashboard.widgets.inputs import NumberField
from dashboard.widgets.worded import worded_facts, worded_table
from db.ledger import Action
from db.uncertainty import Subject, budget_course, budget_sheets, sign_budget, signings_of
from labledger.plots.uncertainty import course_plot
from labledger.tables import uncertainty as tables
from labledger.translations import _, format_number
from labledger.uncertainty import COMPLETENESS_NAMES, Budget, BudgetSheet, Completeness, Source
from labledger.uncertainty.notes import Code

_TONES = {
    Completeness.COMPLETE: Tone.GOOD,
    Completeness.PROVISIONAL: Tone.WATCH,
    Completeness.INCOMPLETE: Tone.UNKNOWN,
}


def show_budget(visit: Visit, subject: Subject) -> None:
    if sheet := _chosen_sheet(visit, subject):
        budget = sheet.found.budget
        show_answer(budget, sheet.unit, *_beside(sheet))
        with visit.warehouse.read() as connection:
            course = budget_course(connection, subject, sheet.found)
        over_years = tables.course_table(course, sheet.unit)
        left, right = st.columns([3, 2], gap="large")
        with left:
            heading(over_years.title)
            plot(course_plot(course, sheet.unit))
        with right:
            heading(_("What it covers"))
            worded_facts(tables.sheet_facts(sheet)[3:])
        show_terms(budget, sheet.unit)
        worded_table(over_years, name="course")
        paragraph(
            link(_("Results of proficiency tests"), Place.DATA.address(tab="records", kind="proficiency"))
        )
        if visit.may(Action.SIGN_BUDGET) and budget.expanded:
            _offer_signing(visit, subject, sheet)
    _show_signed(visit, subject)


def show_answer(budget: Budget, unit: str | None, *beside: Figure) -> None:
    shown = partial(tables.stated, relative=budget.relative, unit=unit)
    status, tone = _(COMPLETENESS_NAMES[budget.status]), _TONES[budget.status]
    if any(note.code is Code.ABOVE_ATTESTED for note in budget.notes):
        tone = Tone.WATCH
    figures(
        Figure(_("Expanded uncertainty"), shown(budget.expanded), _(tables.METHOD_NOTE), status, tone),
        Figure(_("u(Rw)"), shown(budget.u_rw), _("Within-laboratory reproducibility")),
        Figure(
            _("u(bias)"), shown(budget.u_bias), _("The bias found, with the uncertainty of its reference.")
        ),
        *beside,
    )
    if budget.notes:
        message(Tone.NOTE if tone is Tone.GOOD else Tone.WATCH, *(note.text for note in budget.notes))


def show_terms(budget: Budget, unit: str | None) -> None:
    for place, worded in enumerate(tables.budget_tables(budget, unit)):
        worded_table(worded, name=f"terms-{place}", symbolic=not place)


def _chosen_sheet(visit: Visit, subject: Subject) -> BudgetSheet | None:
    day_cell, range_cell, spike_cell, _free = st.columns(4)
    with day_cell:
        last_day = choose_day(_("12 months to"), "to", default=visit.today) or visit.today
    with visit.warehouse.read() as connection:
        sheets = budget_sheets(connection, subject, last_day)
    if not sheets:
        caption(_("These 12 months have no controls, duplicates or spikes."))
        return None
    place = 0
    if len(sheets) > 1:
        names = {str(place): tables.range_name(one.found, one.unit) for place, one in enumerate(sheets)}
        with range_cell:
            place = int(choose(_("Attested range"), names, "range") or 0)
    if not any(one.source is Source.SPIKES for one in sheets[place].found.budget.biases):
        return sheets[place]
    with spike_cell:
        help = _("The standard uncertainty of a spike's amount, in %.")
        field = NumberField(
            _("u(added), %"), sheets[place].found.u_added, key=f"added-{subject.number}", help=help
        )
    with explained():
        if (u_added := field.optional()) not in (None, sheets[place].found.u_added):
            with visit.warehouse.read() as connection:
                sheets = budget_sheets(connection, subject, last_day, u_added=u_added)
    return sheets[place]


def _beside(sheet: BudgetSheet) -> list[Figure]:
    found, unit = sheet.found, tables.budget_unit(sheet.found.budget.relative, sheet.unit)
    if not found.attested:
        return []
    return [
        Figure(
            _("Attested Δ"),
            f"{format_number(found.attested)} {unit or ''}",
            _("The error attested for this range."),
        )
    ]


def _offer_signing(visit: Visit, subject: Subject, sheet: BudgetSheet) -> None:
    heading(_("Sign a budget of uncertainty"))
    seen = as_seen("budget", sheet)
    with st.form(form_key(f"sign-{subject.number}"), enter_to_submit=False):
        signer = st.text_input(_("Approved by"))
        caption(_("A signed budget is frozen. If its results are amended later, it is flagged."))
        if st.form_submit_button(_("Sign this budget"), type="primary"):
            with explained():
                number = sign_budget(visit.warehouse, subject, seen, signer=signer, today=visit.today)
                done(_("Budget {number} is signed.", number=number))


def _show_signed(visit: Visit, subject: Subject) -> None:
    with visit.warehouse.read() as connection:
        signings = signings_of(connection, subject)
    worded_table(
        tables.signings_table([(one.id, one.signed, one.warning) for one in signings]), name="signed"
    )
    with st.container(horizontal=True):
        for one in signings:
            label = f"{_('Budget {number}', number=one.id)}, PDF"
            download(label, partial(_pdf, visit, one.id), f"uncertainty-{one.id}.pdf", key=f"budget-{one.id}")


def _pdf(visit: Visit, number: int) -> bytes:
    from jobs.reports.budgets import budget_report

    with visit.warehouse.read() as connection:
        return budget_report(connection, number)

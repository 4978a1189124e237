"""A laboratory's monthly reports, and the record of who reviewed each month."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import streamlit as st

from dashboard.places import Place
from dashboard.visit import Visit
from dashboard.widgets import (
    Tone,
    caption,
    choose,
    done,
    download,
    explained,
    form_key,
    here,
    link,
    message,
    table,
    written,
)
from db.bench import laboratories_with_runs, record_review, reviews_of
from db.ledger import Action
from jobs.reports import control_report, write_journal
from labledger.bench.reviews import Review, describe_review
from labledger.monitoring import Span
from labledger.monitoring.trends import latest_windows
from labledger.monitoring.windows import last_month, window_days
from labledger.tables.journal import changes_table
from labledger.tables.monitoring import window_name
from labledger.translations import _

_MONTHS_OFFERED = 36


def offer_last_month(visit: Visit, laboratory_id: int, lab: str) -> None:
    first_day, last_day = last_month(visit.today)
    if _has_runs(visit, laboratory_id, first_day, last_day):
        label = _("Report for {month}", month=window_name(f"{first_day:%Y-%m}"))
        _offer_pdf(visit, label, lab, first_day, last_day, key="last-month")


def recent_reviews(visit: Visit, laboratory_id: int) -> list[Review]:
    with visit.warehouse.read() as connection:
        return reviews_of(
            connection, laboratory_id, window_days(_months(visit)[-1], visit.today)[0], visit.today
        )


def warn_of_changes(reviews: Sequence[Review]) -> None:
    for one in reviews:
        if one.changed:
            address = here(Place.LABORATORY, view="months", month=f"{one.last_day:%Y-%m}")
            message(Tone.WATCH, link(describe_review(one), address))


def show_months(visit: Visit, laboratory_id: int, lab: str, reviews: Sequence[Review]) -> None:
    def touching(month: str) -> list[Review]:
        first_day, last_day = window_days(month, visit.today)
        return [one for one in reviews if one.first_day <= last_day and one.last_day >= first_day]

    def label(month: str) -> str:
        whole = [one for one in touching(month) if one.covers(*window_days(month, visit.today))]
        changed = any(one.changed for one in touching(month))
        state = _("changed after review") if changed else _("reviewed") if whole else _("not reviewed")
        return f"{window_name(month)} · {state}"

    months = _months(visit)
    box, files = st.columns([1, 2], vertical_alignment="bottom")
    with box:
        month = choose(_("Month"), {one: label(one) for one in months}, "month", default=months[1]) or ""
    first_day, last_day = window_days(month, visit.today)
    if ran := _has_runs(visit, laboratory_id, first_day, last_day):
        with files, st.container(horizontal=True):
            _offer_pdf(visit, _("Report (PDF)"), lab, first_day, last_day, key="month-report")
            _offer_journal(visit, lab, first_day, last_day)
    else:
        caption(_("There are no control runs in this period."))
    for place, review in enumerate(touching(month)):
        message(
            Tone.WATCH if review.changed else Tone.GOOD, describe_review(review), *filter(None, [review.note])
        )
        if changes := changes_table(review.changes):
            table(changes.headers, changes.rows, name=f"changes-{place}", size=10)
    if ran and visit.may(Action.REVIEW_PERIOD):
        with st.form(form_key("review"), border=False):
            note = st.text_input(_("Note"), placeholder=_("Your conclusion: it is printed in the report."))
            asked = st.form_submit_button(_("Record that I have reviewed this month"))
        if asked:
            with explained():
                record_review(visit.warehouse, lab, first_day, last_day, note=note)
                done(_("The review is on record."))


def _months(visit: Visit) -> list[str]:
    """From the present one back."""
    return latest_windows(Span.MONTH, visit.today, _MONTHS_OFFERED)[::-1]


def _has_runs(visit: Visit, laboratory_id: int, first_day: date, last_day: date) -> bool:
    with visit.warehouse.read() as connection:
        return laboratory_id in laboratories_with_runs(connection, first_day, last_day)


def _offer_pdf(visit: Visit, label: str, lab: str, first_day: date, last_day: date, *, key: str) -> None:
    def make() -> bytes:
        with visit.warehouse.read() as connection:
            return control_report(connection, lab, today=visit.today, first_day=first_day, last_day=last_day)

    download(label, make, f"control-{first_day:%Y-%m}-{lab}.pdf", key=key)


def _offer_journal(visit: Visit, lab: str, first_day: date, last_day: date) -> None:
    def write(path: Path) -> None:
        with visit.warehouse.read() as connection:
            write_journal(connection, lab, path, today=visit.today, first_day=first_day, last_day=last_day)

    name = f"control-{first_day:%Y-%m}-{lab}.xlsx"
    download(_("Journal (XLSX)"), lambda: written(write, name), name, key="month-journal")

"""Later results against a certified value, as `calc monitoring` does."""

from datetime import date
from decimal import Decimal

import streamlit as st

from dashboard.pages.calculators.table_input import example, show_notes, table_input
from dashboard.pages.certification.monitoring import show_monitoring, tone_of_all
from dashboard.widgets import caption, day_input, explained, message
from dashboard.widgets.inputs import NumberField
from labledger.calculators.after_issue import FURTHER, calculated_monitoring
from labledger.decimals import to_decimal
from labledger.reading import column
from labledger.tables.after_issue import prospect_sentences
from labledger.translations import _

_EXAMPLE = {
    date(2022, 1, 10): ("10.02", "9.98"),
    date(2022, 5, 10): ("10.01", "9.97"),
    date(2022, 9, 12): ("10.04", "10.00"),
    date(2023, 1, 10): ("9.96", "10.00"),
    date(2024, 2, 5): ("10.03", "9.99"),
    date(2026, 2, 2): ("9.97", "10.01"),
}


def show_after_issue() -> None:
    answer = st.container()
    caption(
        _(
            "A row is one result on the certified material. Those up to the day of certification count as "
            "the stability study. The example is simulated."
        )
    )
    left, right = st.columns(2, gap="medium")
    rows = [{"date": day, "value": Decimal(one)} for day, pair in _EXAMPLE.items() for one in pair]
    given = table_input("monitoring", example(rows), [column("value"), column("unit"), *FURTHER], left)
    with right:
        first, second = st.columns(2)
        with first:
            value, u_lts = NumberField(_("Certified value"), 10), NumberField("u_lts", 0.02)
            certified_on = day_input(_("Certified on"), date(2023, 2, 1))
            extend_to = day_input(_("Extend until"))
        with second:
            error, k = NumberField(_("Its error, U"), 0.15), NumberField("k", 2)
            valid_to = day_input(_("Valid to"), date(2027, 1, 31))
            months = NumberField(_("Stability study, months"), placeholder=_("from the table"))
    found = None
    with answer, explained():
        measured, censored, notes = given.selected_and_censored([], FURTHER)
        found = calculated_monitoring(
            [*measured, *censored],
            value=to_decimal(value.required()),
            error=to_decimal(error.required()),
            k=k.optional(),
            u_lts=u_lts.optional(),
            certified_on=certified_on,
            valid_to=valid_to,
            study_months=months.optional(),
        )
        message(tone_of_all(found), *prospect_sentences(found, extend_to))
    if found:
        show_notes(() if censored else notes)
        show_monitoring(found, extend_to)

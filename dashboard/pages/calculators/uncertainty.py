"""A budget of uncertainty from pasted tables, as `calc uncertainty` gives it."""

import streamlit as st

from dashboard.pages.calculators.table_input import example, show_notes, table_input
from dashboard.pages.uncertainty.budget import show_answer, show_terms
from dashboard.widgets import caption, explained
from dashboard.widgets.inputs import NumberField
from labledger.calculators.entries import common_unit
from labledger.calculators.table import read_for_calculation
from labledger.calculators.uncertainty import ROUND_COLUMNS, RUN_COLUMNS, calculated_budget
from labledger.reading import Pasted, column
from labledger.translations import _, current_language
from labledger.validation.examples.uncertainty import BOD_PAIRS, BOD_ROUNDS


def show_uncertainty() -> None:
    answer = st.container()
    caption(
        _(
            "A control sample's results, and proficiency tests if there are any. The example is that of "
            "Nordtest TR 537: biochemical oxygen demand, reported as the mean of two."
        )
    )
    left, right = st.columns(2, gap="medium")
    controls = [{"run": run, "value": value} for run, pair in enumerate(BOD_PAIRS, 1) for value in pair]
    given = table_input(
        "uncertainty", example(controls), [*RUN_COLUMNS, column("value"), column("unit")], left
    )
    with right:
        first, second, third = st.columns(3, vertical_alignment="bottom")
        with first:
            reference = NumberField(_("Reference value"), 206)
        with second:
            expanded = NumberField(_("U, k = 2"), 5)
        replicates = third.number_input(_("Replicates in a result"), 1, 100, 2)
        relative = st.checkbox(_("In %"), value=True)
        tests = st.text_area(
            _("Results of proficiency tests"), _rounds(), 120, key=f"rounds-{current_language()}"
        )
    budget = None
    with answer, explained():
        rows, censored, notes = given.selected_and_censored([], RUN_COLUMNS)
        budget = calculated_budget(
            sorted([*rows, *censored], key=lambda row: row.row),
            relative=relative,
            replicates=replicates,
            reference=reference.optional(),
            reference_uncertainty=expanded.optional(),
            rounds=read_for_calculation(Pasted(tests), ROUND_COLUMNS).rows if tests.strip() else [],
        )
        show_answer(budget, common_unit(rows))
    if budget:
        show_notes(notes)
        show_terms(budget, common_unit(rows))


def _rounds() -> str:
    headers = {one.name: one.russian if current_language() == "ru" else one.name for one in ROUND_COLUMNS}
    names = ("assigned_value", "value", "reproducibility_sd", "participants", "basis")
    rows = [(*row, "отн" if current_language() == "ru" else "relative") for row in BOD_ROUNDS]
    return example(
        [{headers[name] or name: cell for name, cell in zip(names, row, strict=True)} for row in rows]
    )

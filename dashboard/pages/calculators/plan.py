"""Planning a certification from a pasted table of candidates, as `calc plan` does."""

import streamlit as st

from dashboard.pages.calculators.table_input import example, show_notes, table_input
from dashboard.pages.certification.candidates import show_advice, show_schemes
from dashboard.pages.certification.evidence import in_unit
from dashboard.widgets import caption, explained
from dashboard.widgets.inputs import NumberField
from dashboard.widgets.worded import show_findings, worded_table
from labledger.calculators.entries import CANDIDATE_COLUMNS, candidates_of, common_unit
from labledger.certification import plan
from labledger.certification.participants import ADVISED_REPLICATES
from labledger.certification.planning import MOST_REPLICATES
from labledger.tables.plans import predictions_table
from labledger.translations import _

_EXAMPLE = [
    {"lab": "Lab 1", "repeatability_sd": 0.02, "theta": 0.012, "unit": "%"},
    {"lab": "Lab 2", "repeatability_sd": 0.05, "theta": 0.05, "unit": "%"},
    {"lab": "Lab 3", "repeatability_sd": 0.06, "theta": 0.06, "unit": "%"},
]


def show_plan() -> None:
    answer = st.container()
    caption(
        _(
            "A row is a candidate laboratory, with its repeatability SD and θ, or with an error that is "
            "already known. The example is made up."
        )
    )
    left, right = st.columns([2, 1], gap="medium")
    given = table_input("plan", example(_EXAMPLE), CANDIDATE_COLUMNS, left)
    with right:
        allowed_error = NumberField(_("Allowed error"), 0.016, key="plan-allowed")
        sigma_h = NumberField(_("Inhomogeneity SD"), key="plan-sigma")
        replicates = st.number_input(
            _("Replicates in each laboratory"), 2, MOST_REPLICATES, ADVISED_REPLICATES, key="plan-n"
        )
        attested = st.checkbox(_("The errors are attested"), value=True, key="plan-attested")
    found = None
    with answer, explained():
        rows, notes = given.rows(CANDIDATE_COLUMNS)
        found = plan(
            candidates_of(rows),
            replicates=replicates,
            allowed_error=allowed_error.optional(),
            sigma_h=sigma_h.optional(),
            errors_attested=attested,
        )
        show_advice(found)
    if found:
        show_notes(notes)
        show_schemes(found, common_unit(rows))
        worded_table(
            predictions_table(found),
            name="candidates",
            title=in_unit(_("Each candidate alone"), common_unit(rows)),
            help=_("ε = t·σ_r / √n, and Δ = √(ε² + θ²)."),
        )
        show_findings(_("Findings"), found.findings)

"""Stability in storage and transport from a pasted table, as `calc stability` gives it."""

from dataclasses import replace
from decimal import Decimal

import streamlit as st

from dashboard.pages.calculators.table_input import example, show_notes, table_input
from dashboard.pages.certification.stability import (
    show_stabilities,
    show_stability_answer,
    show_stability_evidence,
)
from dashboard.widgets import caption, explained
from dashboard.widgets.inputs import NumberField, pick
from dashboard.widgets.worded import show_findings
from labledger.calculators.censoring import censoring_findings
from labledger.calculators.entries import common_unit
from labledger.calculators.selection import mixture_notes, split
from labledger.calculators.stability import COLUMNS, Terms, clock_of, notes_on, stability_of
from labledger.reading import column
from labledger.translations import _

_REFERENCE_UNITS = "50.06 49.95 50.02 49.97"
# Two units for each of 3, 6 and 12 months.
_EXPOSED = {
    4: "50.03 49.93 49.99 49.91 50.00 49.92",
    23: "49.97 49.88 49.90 49.79 49.72 49.65",
    40: "49.66 49.58 49.31 49.22 48.58 48.49",
    60: "48.13 48.02 46.28 46.19 42.80 42.71",
}


def show_stability() -> None:
    answer = st.container()
    caption(
        _(
            "A row is one result, with its exposure and temperature, or with its date. Reference units have "
            "an exposure of 0. The example is made up."
        )
    )
    left, right = st.columns(2, gap="medium")
    given = table_input("stability", _example(), [*COLUMNS, column("value"), column("unit")], left)
    with right:
        fields, accept = _settings()
    found = None
    with answer, explained():
        rows, censored, notes = given.selected_and_censored([], COLUMNS)
        terms = Terms(accept_trend=accept, **{name: field.optional() for name, field in fields.items()})
        by = "analyte" if any(row.optional_text("analyte") for row in rows) else None
        sets, clock = {name or "": own for name, own in split(rows, by).items()}, clock_of(rows)
        results = {name: stability_of(own, clock, terms) for name, own in sets.items()}
        units, name = {name: common_unit(own) for name, own in sets.items()}, next(iter(sets))
        if len(sets) > 1:
            show_stabilities(results, units)
            name = pick(_("Analyte"), {one: one for one in sets}, width=320)
        left_out = censoring_findings(sets[name], split(censored, by).get(name or None, []))
        found = replace(results[name], findings=(*left_out, *results[name].findings))
        show_stability_answer(found, units[name], months=clock.in_months)
    if found:
        show_notes([*notes, *notes_on(rows, clock, terms), *mixture_notes(sets.values())])
        show_findings(_("Findings"), found.findings)
        show_stability_evidence(found, units[name], months=clock.in_months)


def _settings() -> tuple[dict[str, NumberField], bool]:
    own_unit = _("With a column “time”, give it in that column's unit.")
    fields = {}
    first, second = st.columns(2, vertical_alignment="bottom")
    with first:
        fields["storage_temperature"] = NumberField(_("Storage temperature, °C"), 4)
        fields["shelf_life"] = NumberField(_("Shelf life, months"), 24, help=own_unit)
    with second:
        fields["allowed_change"] = NumberField(_("Allowed change, L"), 0.5)
        fields["transit"] = NumberField(_("Longest transit, days"), 7, help=own_unit)
    return fields, st.checkbox(_("Accept a significant trend"))


def _example() -> str:
    rows = [(0, "", value) for value in _REFERENCE_UNITS.split()]
    for temperature, values in _EXPOSED.items():
        rows += zip((3, 3, 6, 6, 12, 12), [str(temperature)] * 6, values.split(), strict=True)
    return example(
        [
            {_("Exposure, months"): months, _("Temperature, °C"): temperature, "value": Decimal(value)}
            for months, temperature, value in rows
        ]
    )

"""A nested analysis of variance of a pasted table, as `calc nested` does."""

from collections.abc import Sequence
from decimal import Decimal

import streamlit as st

from dashboard.pages.calculators.table_input import GivenTable, example, show_notes, table_input
from dashboard.pages.certification.designs import sd_figure, show_anova
from dashboard.pages.certification.evidence import in_unit
from dashboard.widgets import caption, explained, figures, heading, plot
from dashboard.widgets.inputs import filled, pick, pick_or_none
from dashboard.widgets.markup import html
from dashboard.widgets.worded import show_findings, worded_facts, worded_table
from labledger import plots
from labledger.calculators.entries import common_unit
from labledger.calculators.nested import anova_of
from labledger.calculators.selection import mixture_notes, split
from labledger.precision import Negative, NestedAnova
from labledger.reading import column
from labledger.reading.layout.column_matching import ColumnMatcher
from labledger.reading.vocabulary import KNOWN
from labledger.tables import precision as tables
from labledger.translations import _
from labledger.validation import PublishedTable

# The one level of the example from which the standard excludes no laboratory.
_LEVEL = "3"
_USUAL_FACTORS = ("lab", "instrument", "calibration", "operator", "date", "run", "sample")


def show_nested() -> None:
    answer = st.container()
    caption(
        _(
            "A row is one result, with a column for each factor. The design may be staggered or unbalanced."
            " The example is level 3 of table D.2 of ISO 5725-3: vanadium in steel."
        )
    )
    left, right = st.columns(2, gap="medium")
    given = table_input("nested", _example(), [column("value"), column("unit")], left)
    with right:
        factors, by, negative = _settings(given)
    found = None
    with answer, explained():
        filled(", ".join(factors), _("Factors, outermost first"))
        rows, notes = given.selected([*factors, by])
        sets, unit = split(rows, by), common_unit(rows)
        label = pick(_("Data set"), {label: f"{by}: {label}" for label in sets}, width=320) if by else None
        found = anova_of(sets[label], factors, negative)
        _show_answer(found, unit)
    if found:
        show_notes([*notes, *mixture_notes(sets.values(), apart_from=factors)])
        _show_evidence(found, unit)


def _example() -> str:
    rows = [row for row in PublishedTable.VANADIUM_D2.rows() if row["level"] == _LEVEL]
    return example(
        [{"lab": row["lab"], "day": row["day"], "value": Decimal(row["value"]), "unit": "%"} for row in rows]
    )


def _settings(given: GivenTable) -> tuple[Sequence[str], str | None, Negative]:
    known = ColumnMatcher(KNOWN.values(), given.options.map.items())
    meant = {header: (match := known.match(header)) and match.column.name for header in given.headers}
    labels = [header for header, name in meant.items() if name not in ("value", "unit")]
    usual = [header for header in labels if meant[header] in _USUAL_FACTORS]
    factors = st.multiselect(_("Factors, outermost first"), labels, usual)
    by = pick_or_none(_("Analyse separately by"), {header: header for header in labels})
    rules = {Negative.KEEP: _("is kept"), Negative.ZERO: _("is set to zero")}
    return factors, by, pick(_("A negative variance component"), rules, key="nested-negative")


def _show_answer(anova: NestedAnova, unit: str | None) -> None:
    formula = _(
        "The root of the sum of the components of the factors that change, and of the residual. The limit "
        "is 2.8 times the SD."
    )
    *wider, (_none, residual) = tables.source_sds(anova)
    figures(
        sd_figure(_("Repeatability, s_r"), residual, unit, formula),
        # As markup, a label is left alone: the factors are the user's own headers.
        *(
            sd_figure(html(_("SD; changing: {factors}", factors=names)), sd, unit, formula)
            for names, sd in reversed(wider)
        ),
    )


def _show_evidence(anova: NestedAnova, unit: str | None) -> None:
    worded_facts(tables.anova_figures(anova, unit))
    worded_table(
        tables.sources_table(anova),
        name="sds",
        title=in_unit(_("Standard deviations"), unit),
        help=_("The interval is from χ², with Satterthwaite's degrees of freedom."),
        symbolic=True,
    )
    show_anova(anova)
    if drawn := plots.variance_plot(anova):
        heading(_("Where the variance comes from"))
        plot(drawn)
    show_findings(_("Findings"), anova.findings)

"""Why a value from one or several laboratories stands. The study page and the calculator share it."""

from collections.abc import Sequence

import streamlit as st

from dashboard.widgets import Figure, Tone, caption, figures, heading, plot
from dashboard.widgets.inputs import number_text, translated
from dashboard.widgets.worded import worded_facts, worded_table
from labledger import plots
from labledger.certification import EDITION_NAMES, OUTCOME_NAMES, Certification, Criterion, Outcome, Scheme
from labledger.reporting import Statement, format_characteristic
from labledger.reporting.rounding import with_unit
from labledger.tables import certification as tables
from labledger.tables.findings import criteria_table
from labledger.translations import N_, _

_VALUE_FORMULAS = {
    Scheme.SINGLE: N_(
        "The mean of the replicates, or the laboratory's finished figure. Δ = √(ε² + θ²) (6.5), widened by "
        "inhomogeneity (6.7)."
    ),
    Scheme.CONFIRMED: N_(
        "The certifying laboratory's own value and error, widened by inhomogeneity (6.7). The others only "
        "confirm it."
    ),
    Scheme.POOLED: N_(
        "A = ΣW·A_k / ΣW (8.2). The error is the larger of Δ_T and Δ_E, or Δ_t if the entries are "
        "inconsistent, widened by inhomogeneity (6.7)."
    ),
    Scheme.MEAN_OF_MEANS: N_(
        "The plain mean of the p data sets' means, with u_char = s / √p. U = k·u, from the budget."
    ),
    Scheme.CONSENSUS: N_(
        "The mean with the weights v = 1 / (u_k² + τ²) of Mandel and Paule, and u_char = 1 / √Σv. "
        "U = k·u, from the budget."
    ),
}
_OUTCOME_FORMULAS = {
    Scheme.SINGLE: N_("One laboratory certifies alone, so there is nothing to compare it with."),
    Scheme.CONFIRMED: N_("Confirmed if |A_conf − A_cert| ≤ √(Δ_conf² + Δ_cert²) (7.4)."),
    Scheme.POOLED: N_(
        "Consistent if F = ΣZ² ≤ χ²(0.95; m − 1) (8.6). If not, the entry with the largest |Z| is dropped "
        "and the test is repeated once."
    ),
}
_OUTCOME_TONES = {
    Outcome.NOT_CONFIRMED: Tone.BAD,
    Outcome.INCONSISTENT: Tone.BAD,
    Outcome.OUTLIER_EXCLUDED: Tone.WATCH,
}
_COLUMN_FORMULAS = {
    "Δ": N_(
        "The bound of the entry's error at P = 0.95: as reported, or √(ε² + θ²) from its replicates (6.5)."
    ),
    "Δ(σ_h)": N_("Widened by inhomogeneity: √(Δ² + (1.96 σ_h)²) (6.7)."),
    "W": N_("The weight, (1.96 / Δ)²."),
    "W/ΣW": N_("The entry's share in the weighted mean."),
    "v": N_("The weight, 1 / (u_k² + τ²), where u_k = Δ / 1.96."),
    "v/Σv": N_("The entry's share in the weighted mean."),
    "Z": N_("The weighted deviation, (A_k − A)·√W (8.4)."),
    "S": N_("The SD of the replicates."),
    "t": N_("Student's coefficient for P = 0.95 and n − 1 degrees of freedom."),
    "ε": N_("The bound of the random error, t·S / √n."),
    "θ": N_("The bound of the systematic error that was not excluded."),
    "u": N_("The standard uncertainty of the estimate, 1 / √Σ(1 / (u_k² + τ²))."),
    "τ": N_("The SD between laboratories that their stated errors do not explain. It is never negative."),
}


def stated_figure(statement: Statement, unit: str | None, formula: str) -> Figure:
    return Figure(_("Value and its error"), statement.text(unit), formula, note=_("at P = {p}", p=0.95))


def limit_figures(unit: str | None, *, allowed_error: float | None, sigma_h: float | None) -> list[Figure]:
    """Those that the study has."""
    shown = []
    if allowed_error is not None:
        shown.append(
            Figure(
                _("Allowed error"),
                with_unit(number_text(allowed_error), unit),
                _("The error that the material's specification allows."),
            )
        )
    if sigma_h is not None:
        shown.append(
            Figure(
                _("Inhomogeneity, σ_h"),
                format_characteristic(sigma_h, unit),
                _("The SD between portions of the material. It is part of the error."),
            )
        )
    return shown


def show_figures(result: Certification, unit: str | None) -> None:
    inputs = result.inputs
    if result.statement and (budget := result.budget):
        figures(
            Figure(
                _("Value and its expanded uncertainty"),
                result.statement.text(unit),
                _(_VALUE_FORMULAS[inputs.scheme]),
                note=tables.coverage_text(budget),
            ),
            *limit_figures(unit, allowed_error=inputs.allowed_error, sigma_h=None),
        )
    elif result.statement and result.outcome:
        figures(
            stated_figure(result.statement, unit, _(_VALUE_FORMULAS[inputs.scheme])),
            Figure(
                _("Outcome"),
                _(OUTCOME_NAMES[result.outcome]),
                _(_OUTCOME_FORMULAS[inputs.scheme]),
                note=_(EDITION_NAMES[inputs.edition]),
                tone=_OUTCOME_TONES.get(result.outcome, Tone.GOOD),
            ),
            *limit_figures(unit, allowed_error=inputs.allowed_error, sigma_h=inputs.sigma_h),
        )


def show_entries(result: Certification, unit: str | None) -> None:
    if drawn := plots.entries_plot(result, unit):
        heading(
            _("Entries against the result"),
            help=_(
                "Each bar is a data set's mean with the SD of its replicates. The band is the result with U."
            )
            if result.inputs.scheme is Scheme.MEAN_OF_MEANS
            else _("Each bar is an entry's value with its error. The band is the result with its error."),
        )
        plot(drawn)
    formulas = translated(_COLUMN_FORMULAS)
    worded_table(
        tables.entries_table(result), name="entries", title=in_unit(_("Entries"), unit), formulas=formulas
    )
    show_criteria(result.criteria)
    if result.budget:
        _show_budget(result, unit)
    elif result.statement:
        _show_steps(result, unit)
    worded_table(tables.replicates_table(result), name="replicates", formulas=formulas)


def show_criteria(criteria: Sequence[Criterion]) -> None:
    worded_table(
        criteria_table(criteria),
        name="criteria",
        title=_("Criteria"),
        help=_("Every test that was made, with the clause of the standard that asks for it.")
        if any(one.clause for one in criteria)
        else "",
    )


def _show_budget(result: Certification, unit: str | None) -> None:
    worded_table(
        tables.uncertainty_budget_table(result),
        name="budget",
        symbolic=True,
        title=in_unit(_("Uncertainty budget"), unit),
        help=_(
            "u = √Σu_i², with ν = u⁴ / Σ(u_i⁴ / ν_i) degrees of freedom. k is Student's t for the whole "
            "part of ν, and at least 2. A term that is not assessed adds nothing to U."
        ),
    )
    steps, shares = st.columns([2, 3], gap="large")
    with steps:
        worded_facts(tables.certification_steps(result))
    with shares:
        if drawn := plots.uncertainty_budget_plot(result, unit):
            plot(drawn)


def _show_steps(result: Certification, unit: str | None) -> None:
    steps, shares = st.columns([2, 3], gap="large")
    with steps:
        heading(
            in_unit(_("Steps"), unit),
            help=_(
                "Working figures, before rounding. Δ_T = 1.96 / √ΣW; Δ_E = 1.96·√(F / ((m − 1)·ΣW)); Δ_t "
                "takes Student's t for 1.96."
            )
            if result.pooling
            else "",
        )
        worded_facts(tables.certification_steps(result))
    with shares:
        if drawn := plots.weights_plot(result):
            heading(_("Weights"), help=_(_COLUMN_FORMULAS["W/ΣW"]))
            plot(drawn)


def show_checks(result: Certification, unit: str | None) -> None:
    caption(
        _("Other estimates from the same data sets. They hold the characterisation alone, not the budget.")
        if result.budget
        else _(
            "The prescribed error is only as good as the attested ones. These figures show how much the "
            "result leans on any one of them."
        ),
        " ",
        _("Figures are in {unit}.", unit=unit) if unit else "",
    )
    formulas = {symbol: _(_COLUMN_FORMULAS[symbol]) for symbol in ("u", "τ")}
    if len(result.confirmation_without) > 1:
        worded_table(
            tables.without_each_table(result),
            name="confirmation-without",
            title=_("What if a confirming laboratory were left out?"),
            help=_(_OUTCOME_FORMULAS[Scheme.CONFIRMED]),
        )
    worded_table(
        tables.leave_one_out_table(result),
        name="left-out",
        title=_("What if this entry were left out?"),
        help=_("Section 8 over the other entries, pooled, with no further one dropped."),
    )
    worded_table(tables.cross_checks_table(result), name="cross-checks", formulas=formulas)
    worded_table(tables.retained_checks_table(result), name="cross-checks-retained", formulas=formulas)
    worded_table(tables.model_table(result), name="model")
    worded_table(
        tables.deviations_table(result),
        name="deviations",
        help=_(
            "The uncertainty of a deviation is 1.96·√(σ² − u_char²), with + for an excluded entry. σ² is "
            "u_k² + τ² for the consensus, and s² for the mean of means."
        )
        if result.budget
        else _(
            "The error of a deviation is √(Δ_k²·(1 − 2ω) + Δ²), where ω is the entry's share in the result."
        ),
    )
    if drawn := plots.equivalence_plot(result, unit):
        plot(drawn)
    worded_table(
        tables.methods_table(result), name="methods", help=_("Two methods agree if |A₁ − A₂| ≤ √(Δ₁² + Δ₂²).")
    )
    worded_table(tables.two_laboratories_table(result), name="two-laboratories")


def in_unit(text: str, unit: str | None) -> str:
    return _("{heading} (figures in {unit})", heading=text, unit=unit) if unit else text

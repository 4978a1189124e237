"""The evidence of precision, homogeneity and stability studies, and of those against a standard."""

import streamlit as st

from dashboard.pages.certification.evidence import in_unit, limit_figures, show_criteria, stated_figure
from dashboard.pages.certification.stability import show_stability_answer, show_stability_evidence
from dashboard.widgets import Figure, caption, figures, heading, plot
from dashboard.widgets.worded import worded_facts, worded_table
from labledger import plots
from labledger.certification import StandardCertification
from labledger.materials import Homogeneity
from labledger.precision import NestedAnova, PrecisionExperiment, StandardDeviation
from labledger.reporting import format_characteristic
from labledger.studies import StudyEvaluation
from labledger.tables import certification, materials, precision
from labledger.translations import _


def show_design(evaluation: StudyEvaluation) -> None:
    unit = evaluation.inputs.unit
    if evaluation.precision:
        _show_experiment(evaluation.precision, unit)
    elif evaluation.homogeneity:
        _show_homogeneity(evaluation.homogeneity, unit)
    elif evaluation.stability:
        show_stability_answer(evaluation.stability, unit)
        show_stability_evidence(evaluation.stability, unit)
    elif evaluation.standard:
        _show_standard(evaluation.standard, unit)


def sd_figure(label: str, sd: StandardDeviation | None, unit: str | None, formula: str) -> Figure:
    if sd is None:
        return Figure(label, _("not estimable"), formula)
    return Figure(
        label,
        format_characteristic(sd.value, unit),
        formula,
        note=_("limit {limit}", limit=format_characteristic(sd.limit, unit)),
    )


def show_anova(anova: NestedAnova, name: str = "anova") -> None:
    worded_table(
        precision.anova_table(anova),
        name=name,
        title=_("Analysis of variance"),
        help=_(
            "Each mean square is set equal to its expected value, and the equations are solved for the "
            "components."
        ),
    )


def _show_experiment(result: PrecisionExperiment, unit: str | None) -> None:
    figures(
        sd_figure(
            _("Repeatability, s_r"),
            result.repeatability,
            unit,
            _("The root of the residual mean square. The limit is r = 2.8 s_r."),
        ),
        *(
            sd_figure(
                _("Intermediate, s_I({conditions})", conditions=one.conditions),
                one.sd,
                unit,
                _(
                    "The root of the sum of the components inside a laboratory. T is time, C calibration, O"
                    " operator and E equipment."
                ),
            )
            for one in result.intermediate
        ),
        sd_figure(
            _("Reproducibility, s_R"),
            result.reproducibility,
            unit,
            _("The root of the sum of all the components. The limit is R = 2.8 s_R."),
        ),
    )
    if result.excluded:
        caption(_("Excluded by the experts, but still drawn: {labs}.", labs=", ".join(result.excluded)))
    heading(
        _("Mandel's h: do the laboratories' means agree?"),
        help=_(
            "h is a laboratory's mean less the grand mean, over the SD of the means. The lines are the 5 % "
            "and 1 % critical values."
        ),
    )
    plot(plots.mandel_h_plot(result.screening_all))
    heading(
        _("Mandel's k: is their scatter alike?"),
        help=_("k is a laboratory's SD over the pooled SD. The lines are the 5 % and 1 % critical values."),
    )
    plot(plots.mandel_k_plot(result.screening_all))
    heading(_("Deviations from each laboratory's mean"))
    plot(plots.deviations_plot(result.screening_all.cells, unit, title=_("Laboratory")))
    worded_table(
        precision.experiment_table(result),
        name="precision",
        title=in_unit(_("Standard deviations"), unit),
        help=_("The interval is from χ², with Satterthwaite's degrees of freedom."),
        symbolic=True,
    )
    show_anova(result.anova)
    worded_table(
        precision.screening_table(result.screening),
        name="outlier-tests",
        title=_("Outlier tests"),
        help=_(
            "Past the 5 % value is a straggler, and past the 1 % value an outlier. Only a decision excludes"
            " a laboratory."
        ),
    )
    worded_table(
        precision.cells_table(result.screening_all).filled(),
        name="laboratories",
        title=in_unit(_("Laboratories"), unit),
    )


def _show_homogeneity(result: Homogeneity, unit: str | None) -> None:
    figures(
        Figure(
            _("Inhomogeneity, σ_h"),
            format_characteristic(result.sigma_h, unit),
            _("The larger of s_bb and u*_bb."),
        ),
        Figure(
            _("SD between units, s_bb"),
            format_characteristic(result.s_bb, unit),
            _("√((MS between − MS within) / n₀), or zero if that is negative."),
        ),
        Figure(
            _("What repeatability can hide, u*_bb"),
            format_characteristic(result.u_bb_min, unit),
            _("√(MS within / n₀) · (2 / ν within)^¼."),
        ),
    )
    heading(_("Results by unit"))
    plot(plots.homogeneity_plot(result, unit))
    steps, anova = st.columns([2, 3], gap="large")
    with steps:
        heading(in_unit(_("Steps"), unit))
        worded_facts(materials.homogeneity_figures(result))
    with anova:
        show_anova(result.anova)


def _show_standard(result: StandardCertification, unit: str | None) -> None:
    if result.statement:
        formula = _(
            "The mean of the observations. Its error joins the standard's systematic bound Θ and the random"
            " part ε, by RMG 53."
        )
        figures(
            stated_figure(result.statement, unit, formula),
            *limit_figures(unit, allowed_error=result.inputs.allowed_error, sigma_h=result.sigma_h),
        )
    heading(_("Observations against the result"))
    plot(plots.observations_plot(result, unit))
    show_criteria(result.criteria)
    if result.statement:
        heading(in_unit(_("Steps"), unit))
        worded_facts(certification.standard_steps(result))
    worded_table(certification.samples_table(result), name="samples", title=in_unit(_("Samples"), unit))

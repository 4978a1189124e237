"""The calculations of homogeneity and of stability (ISO Guide 35), formula by formula."""

from collections.abc import Iterator
from dataclasses import replace

from labledger.documents.blocks import Answer, Block, Figure, Formula, Heading, Note, Particulars
from labledger.documents.particulars import sign
from labledger.materials import Homogeneity, Stability
from labledger.materials.arrhenius import listed
from labledger.plots.materials import arrhenius_plot, homogeneity_plot, stability_plot, temperatures_plot
from labledger.reporting import format_characteristic
from labledger.tables import shown_mean
from labledger.tables.materials import homogeneity_figures
from labledger.tables.precision import anova_table
from labledger.tables.stability import (
    arrhenius_figures,
    exposures_table,
    stability_figures,
    temperatures_table,
    time_note,
)
from labledger.translations import _


def homogeneity_answer(result: Homogeneity, unit: str | None) -> Iterator[Answer]:
    if result.sigma_h is not None:
        figure = f"σ_h = {format_characteristic(result.sigma_h, unit)}"
        yield Answer(_("SD from inhomogeneity"), figure, _("the greater of s_bb and u*_bb"))


def stability_answer(result: Stability, unit: str | None) -> Iterator[Answer]:
    if result.u_lts is not None:
        figure = f"u_lts = {format_characteristic(result.u_lts, unit)}"
        remark = _("no significant trend; shelf life, months: {months}", months=result.shelf_life)
        if result.trend_accepted:
            remark = _("with the accepted trend; shelf life, months: {months}", months=result.shelf_life)
        yield Answer(_("Standard uncertainty from storage"), figure, remark)
    if result.u_sts is not None:
        figure = f"u_sts = {format_characteristic(result.u_sts, unit)}"
        forbidden = listed(result.forbidden_temperatures)
        remark = f"{_('Do not ship at')} {forbidden}" if forbidden else _("at the temperatures tested")
        yield Answer(_("Standard uncertainty from transport"), figure, remark)


def homogeneity_sections(result: Homogeneity, unit: str | None) -> Iterator[Block]:
    yield Heading(_("Variation between units"))
    yield Figure(_("The results by unit of the material"), homogeneity_plot(result, unit))
    yield Particulars(homogeneity_figures(result))
    yield Heading(_("Calculation"))
    yield replace(anova_table(result.anova), title=_("Analysis of variance"))
    if result.sigma_h is not None:
        between, within = result.anova.sources
        numbers = {"between": between.ms, "within": within.ms, "size": result.n0, "df": within.df}
        label = _("SD between units, from the mean squares between them (1) and within them (2)")
        yield Formula("", label, "between_units", {**numbers, "sd": result.s_bb})
        yield Formula("", _("What repeatability can hide"), "hidden", {**numbers, "sd": result.u_bb_min})
        yield Formula("", _("The greater of the two is taken"), "greater_sd", {"sd": result.sigma_h})


def stability_sections(result: Stability, unit: str | None) -> Iterator[Block]:
    yield Heading(_("Change over time"))
    if result.points:
        yield Figure(_("The results over time, and their trend"), stability_plot(result, unit))
    yield Particulars(stability_figures(result))
    yield Note(time_note(result))
    if result.isotherms:
        yield temperatures_table(result)
    if drawn := temperatures_plot(result, unit):
        yield Figure(_("The line at each temperature"), drawn)
    if result.isotherms:
        yield exposures_table(result)
    yield from _stability_formulas(result)
    if drawn := arrhenius_plot(result):
        yield Heading(_("Arrhenius line"))
        yield Figure(_("The rate of loss against the temperature"), drawn)
        yield Particulars(arrhenius_figures(result.arrhenius))


def _stability_formulas(result: Stability) -> Iterator[Block]:
    if (trend := result.trend) is None:
        return
    yield Heading(_("Calculation"))
    numbers = {
        "intercept": shown_mean(trend.intercept, trend.residual_sd),
        "slope": trend.slope,
        "error": trend.slope_error,
        "t": trend.t,
        "sign": sign(not trend.significant),
        "df": trend.df,
        "limit": trend.t_critical,
        "life": result.shelf_life,
        "u": result.u_lts,
    }
    yield Formula("", _("The least-squares line; τ is the time in months"), "line", numbers)
    if trend.t is not None:
        verdict = _("The trend is significant") if trend.significant else _("The trend is not significant")
        yield Formula("", verdict, "trend", numbers)
    if result.u_lts is not None:
        name = "storage_with_trend" if result.trend_accepted else "storage"
        yield Formula("", _("Uncertainty from storage over the shelf life T"), name, numbers)
    if result.supported_life:
        reach = {"change": result.allowed_change, "life": result.supported_life}
        yield Formula("", _("Shelf life that the data support"), "supported_life", reach)
    lines = (one.trend for one in result.isotherms if one.u_sts == result.u_sts)
    if result.u_sts is not None and (shipped := next(lines, trend)):
        numbers = {
            "slope": shipped.slope,
            "error": shipped.slope_error,
            "life": result.transit,
            "u": result.u_sts,
        }
        name = "transport_with_trend" if shipped.significant else "transport"
        yield Formula(
            "", _("Uncertainty from transport over the longest transit T, in months"), name, numbers
        )

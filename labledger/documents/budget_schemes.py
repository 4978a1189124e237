"""The calculation of the schemes `mean-of-means` and `consensus`, formula by formula."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from labledger.certification import Certification, CrossChecks, Scheme
from labledger.certification.budgets import Source, UncertaintyBudget
from labledger.documents.blocks import Block, Figure, Formula, Heading, Note, Paragraph
from labledger.plots.certification import entries_plot, equivalence_plot, uncertainty_budget_plot
from labledger.tables import certification as tables, shown_mean
from labledger.translations import _

_SYMBOLS = {
    Source.CHARACTERISATION: "char",
    Source.HOMOGENEITY: "bb",
    Source.STORAGE: "lts",
    Source.TRANSPORT: "sts",
}


def budget_sections(result: Certification, unit: str | None) -> Iterator[Block]:
    by_means = result.inputs.scheme is Scheme.MEAN_OF_MEANS
    yield Heading(_("The laboratories' results"))
    yield replace(tables.entries_table(result), title=_("The data sets"))
    yield Note(_("A data set is one laboratory with one method."))
    yield tables.replicates_table(result)
    yield Figure(
        _("Each mean with the SD of its replicates, against the result")
        if by_means
        else _("The entries with their errors, against the result"),
        entries_plot(result, unit),
    )
    budget, checks = result.budget, result.cross_checks_retained or result.cross_checks
    if budget and checks and result.value is not None:
        yield Heading(_("Calculation"))
        if excluded := ", ".join(one.name for one in result.excluded):
            yield Paragraph(_("Without {entries}, by the experts' decision:", entries=excluded))
        value = shown_mean(result.value, budget.u / 10)
        yield from (_mean_of_means if by_means else _consensus)(value, budget, checks)
        yield from _carried_over(result, budget)
        yield tables.uncertainty_budget_table(result)
        yield Figure(
            _("The terms of the budget, with their shares of the variance"),
            uncertainty_budget_plot(result, unit),
        )
        yield from _expansion(budget)


def equivalence_section(result: Certification, unit: str | None) -> Iterator[Block]:
    yield Heading(_("Cross-checks"))
    if result.cross_checks:
        yield tables.cross_checks_table(result)
        yield tables.retained_checks_table(result)
        yield tables.model_table(result)
        yield Note(_("These estimates are of the characterisation alone. τ is the SD between laboratories."))
        yield tables.deviations_table(result)
        yield Figure(_("Degrees of equivalence"), equivalence_plot(result, unit))


def _mean_of_means(value: Decimal, budget: UncertaintyBudget, checks: CrossChecks) -> Iterator[Block]:
    u, sd = budget.term(Source.CHARACTERISATION).u, checks.plain_mean.sd
    yield Formula("", _("Mean of the means"), "mean_of_means", {"mean": value, "count": checks.count})
    if sd:
        numbers = {"sd": sd, "count": checks.count, "u": u}
        yield Formula("", _("Its standard uncertainty, from the SD of the means"), "u_of_means", numbers)
    else:
        yield Formula(
            "", _("The means are equal, so its standard uncertainty is that of rounding"), "u_char", {"u": u}
        )


def _consensus(value: Decimal, budget: UncertaintyBudget, checks: CrossChecks) -> Iterator[Block]:
    tau = checks.mandel_paule.tau
    yield Formula("", _("Weights, with u = Δ / {k}", k=1.96), "dark_weights")
    yield Formula(
        "", _("Dark uncertainty by Mandel and Paule"), "mandel_paule", {"tau": tau, "df": checks.count - 1}
    )
    numbers = {"mean": value, "u": budget.term(Source.CHARACTERISATION).u}
    yield Formula("", _("Weighted mean"), "consensus", numbers)


def _carried_over(result: Certification, budget: UncertaintyBudget) -> Iterator[Block]:
    inputs = result.inputs
    given = {
        Source.HOMOGENEITY: (inputs.sigma_h, inputs.mean_h),
        Source.STORAGE: (inputs.u_lts, inputs.mean_lts),
        Source.TRANSPORT: (inputs.u_sts, inputs.mean_sts),
    }
    label = _("Carried over from its own study as a relative term")
    for one in budget.terms:
        if one.scale:
            u, mean = given[one.source]
            numbers = {
                "symbol": _SYMBOLS[one.source],
                "given": u,
                "value": result.value,
                "mean": mean,
                "u": one.u,
            }
            yield Formula("", label, "relative_term", numbers)


def _expansion(budget: UncertaintyBudget) -> Iterator[Block]:
    terms = [one for one in budget.terms if one.u is not None]
    numbers = {
        "symbols": [_SYMBOLS[one.source] for one in terms],
        "terms": [one.u for one in terms],
        "u": budget.u,
    }
    yield Formula("", _("Combined standard uncertainty"), "combined_terms", numbers)
    df = "∞" if budget.df is None else budget.df
    yield Formula("", _("Degrees of freedom by Welch and Satterthwaite"), "effective_df", {"df": df})
    yield Formula("", _("Coverage factor k"), "coverage_factor", {"factor": budget.k_from_df})
    if budget.k_fixed:
        yield Paragraph(_("The expert group fixed k = {k} in its place.", k=budget.k))
    yield Formula(
        "",
        _("Expanded uncertainty"),
        "expanded",
        {"factor": budget.k, "u": budget.u, "error": budget.expanded},
    )

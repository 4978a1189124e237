"""Budgets of uncertainty, yearly reviews and limits of detection, in words."""

from collections.abc import Sequence
from decimal import Decimal

from labledger.reporting import format_characteristic
from labledger.reporting.rounding import with_unit
from labledger.tables.table import Facts, Table, shown_mean, to_places
from labledger.translations import N_, _, format_number, format_value
from labledger.uncertainty import (
    COMPLETENESS_NAMES,
    SOURCE_NAMES,
    Budget,
    BudgetSheet,
    DetectionLimits,
    IndicesProposal,
    LimitsReview,
    RangeBudget,
    SignedBudget,
    Source,
)
from labledger.uncertainty.proposals import INDICES
from labledger.units import shown_unit

METHOD_NOTE = N_(
    "Nordtest TR 537: U = 2 √(u(Rw)² + u(bias)²), rounded up to two digits. Results are not corrected for "
    "bias, and sampling is not covered. Controls are pooled about their own means, and duplicates are "
    "added to them in quadrature, with s_r = √(Σd²/2N). Of several kinds of evidence of bias, the "
    "largest counts."
)
_INDEX_NAMES = {
    "repeatability_sd": N_("Repeatability SD"),
    "intermediate_sd": N_("Intermediate SD"),
    "theta": N_("Systematic bound"),
    "error": N_("Error"),
}
_DIGITS = 3


def budget_unit(relative: bool, unit: str | None) -> str | None:
    return _("% rel.") if relative else unit and shown_unit(unit)


def stated(figure: float | None, relative: bool, unit: str | None) -> str:
    """Rounded up, as an error is."""
    return _("missing") if figure is None else format_characteristic(figure, budget_unit(relative, unit))


def range_name(found: RangeBudget, unit: str | None) -> str:
    low, high = found.range_min, found.range_max
    if low is None and high is None:
        return _("every level")
    ends = " – ".join("…" if end is None else format_number(end) for end in (low, high))
    return with_unit(ends, unit)


def period_name(found: RangeBudget | LimitsReview | IndicesProposal) -> str:
    return f"{format_value(found.first_day)} – {format_value(found.last_day)}"


def sheet_facts(sheet: BudgetSheet) -> Facts:
    found, unit = sheet.found, sheet.unit
    levels = dict.fromkeys(format_number(end, 4) for end in (found.low, found.high) if end is not None)
    in_basis = budget_unit(found.budget.relative, unit) or ""
    rows = [
        (_("Laboratory"), sheet.lab),
        (_("Method"), sheet.method),
        (_("Analyte"), sheet.analyte),
        (_("Attested range"), range_name(found, unit) if found.attestation_id else None),
        (_("Levels that the evidence covers"), with_unit(" – ".join(levels), unit) if levels else None),
        (_("Period"), period_name(found)),
        (_("Replicates in a result"), found.replicates),
        (_("u(added), %"), found.u_added),
        (_("Attested Δ"), found.attested and f"{format_number(found.attested)} {in_basis}"),
        (_("U a year before"), sheet.previous and stated(sheet.previous, found.budget.relative, unit)),
        (_("Status"), _(COMPLETENESS_NAMES[found.budget.status])),
    ]
    return [(name, value) for name, value in rows if value is not None]


def terms_table(budget: Budget, unit: str | None) -> Table:
    def row(name: str, figure: float | None, ground: str | None = None) -> list[object]:
        share = 100 * (figure / budget.combined) ** 2 if figure and budget.combined and ground else None
        return [name, ground, figure, to_places(share, 0)]

    missing = _("missing")
    spreads = "; ".join(dict.fromkeys(_(SOURCE_NAMES[one.source]) for one in budget.spreads))
    rows = [
        row(_("u(Rw)"), budget.u_rw, missing if budget.u_rw is None else spreads),
        row(
            _("u(bias)"),
            budget.u_bias,
            _(SOURCE_NAMES[budget.bias_source]) if budget.bias_source else missing,
        ),
        row(_("Combined uncertainty"), budget.combined),
        row(_("U, k = 2"), budget.expanded, _("before rounding up") if budget.expanded else None),
    ]
    headers = [_("Term"), _("Rests on"), _in(_("Value"), budget, unit), _("Share of the variance, %")]
    return Table(_("Terms of the budget"), headers, rows, _DIGITS)


def spreads_table(budget: Budget, unit: str | None) -> Table:
    headers = [
        _("Rests on"),
        _("Material"),
        _("Runs or samples"),
        _("Mean"),
        _in(_("SD of a result"), budget, unit),
    ]
    rows = [
        (_(SOURCE_NAMES[one.source]), one.name, one.count, _level(one.level, one.sd, budget), one.sd)
        for one in budget.spreads
    ]
    return Table(_("Within-laboratory reproducibility"), headers, rows, _DIGITS).filled()


def biases_table(budget: Budget, unit: str | None) -> Table:
    def use(source: Source, lacking: bool, dependent: bool) -> str:
        if source is budget.bias_source:
            return _("counts")
        return _("lacks u(added)") if lacking else _("not independent") if dependent else _("smaller")

    headers = [_("Rests on"), _("Count"), _("RMS of bias"), "s/√n", "u(C)", _("u(bias)"), _("In the budget")]
    rows = [
        (
            *(_(SOURCE_NAMES[one.source]), one.count, one.rms, one.u_mean, one.u_reference, one.u_bias),
            use(one.source, one.u_reference is None, one.dependent),
        )
        for one in budget.biases
    ]
    return Table(_in(_("Evidence of bias"), budget, unit), headers, rows, _DIGITS).filled()


def deviations_table(budget: Budget, unit: str | None) -> Table:
    headers = [_("Material, round or sample"), _("Runs"), _("Reference value"), _("Found")]
    headers += [_in(_("Bias"), budget, unit), _in("u(C)", budget, unit)]
    rows = [
        (
            one.name,
            one.runs,
            *(
                _level(figure, one.u_reference or abs(one.bias), budget)
                for figure in (one.reference, one.found)
            ),
            one.bias,
            one.u_reference,
        )
        for estimate in budget.biases
        for one in estimate.deviations
    ]
    return Table(_("Each comparison with a reference value"), headers, rows, _DIGITS)


def budget_tables(budget: Budget, unit: str | None) -> list[Table]:
    return [make(budget, unit) for make in (terms_table, spreads_table, biases_table, deviations_table)]


def course_table(course: Sequence[RangeBudget], unit: str | None) -> Table:
    headers = [_("Period"), _("u(Rw)"), _("u(bias)"), _("U, k = 2"), _("Attested Δ"), _("Status")]
    rows = [
        (
            *(period_name(one), one.budget.u_rw, one.budget.u_bias, one.budget.expanded, one.attested),
            _(COMPLETENESS_NAMES[one.budget.status]),
        )
        for one in course
    ]
    return Table(_in(_("Over the years"), course[-1].budget, unit), headers, rows, _DIGITS)


def signings_table(signings: Sequence[tuple[int, SignedBudget, str | None]]) -> Table:
    """Each is its number, the budget, and what has changed under it."""
    headers = [
        _("Number"),
        _("Date"),
        _("Period"),
        _("Attested range"),
        _("U, k = 2"),
        _("Approved by"),
        _("Notes"),
    ]
    rows = [
        (
            *(number, one.day, period_name(found), range_name(found, one.sheet.unit)),
            *(stated(found.budget.expanded, found.budget.relative, one.sheet.unit), one.signer, warning),
        )
        for number, one, warning in signings
        for found in [one.sheet.found]
    ]
    return Table(_("Signed budgets"), headers, rows).filled()


def review_table(review: LimitsReview) -> Table:
    before, after, tests = review.before, review.after, review.tests
    if not (before and after and tests):
        return Table(None, [], [])
    rows = [
        (_("Runs"), before.runs, after.runs, None, None),
        (
            _("SD of a run's mean, by F"),
            *(shown_mean(one.sd, after.sd) for one in (before, after)),
            *(to_places(one, 2) for one in (tests.f, tests.f_critical)),
        ),
        (
            _("Mean, by t"),
            *(shown_mean(one.mean, after.sd) for one in (before, after)),
            *(to_places(one, 2) for one in (tests.t, tests.t_critical)),
        ),
    ]
    return Table(
        None, ["", _("Limits in force"), period_name(review), _("Statistic"), _("Critical value")], rows
    )


def review_notes(review: LimitsReview) -> list[str]:
    notes = []
    if review.before and not review.before.runs:
        notes.append(
            _("The limits in force come from the reference value and the attestation, which count as exact.")
        )
    if review.far:
        notes.append(_("Runs left out beyond 4s: {days}.", days=", ".join(map(format_value, review.far))))
    if review.mistyped:
        notes.append(_mistyped(review.mistyped))
    return notes


def indices_table(proposal: IndicesProposal, unit: str | None) -> Table:
    rows = [
        (_(_INDEX_NAMES[name]), proposal.attested[name], proposal.figures[name])
        for name in INDICES
        if proposal.figures
    ]
    suffix = f", {in_basis}" if (in_basis := budget_unit(proposal.relative, unit)) else ""
    return Table(None, ["", _("In force") + suffix, _("Proposed") + suffix], rows)


def indices_facts(proposal: IndicesProposal) -> Facts:
    if not (found := proposal.indices):
        return []
    return [
        (_("Period"), period_name(proposal)),
        (_("Runs"), found.runs),
        (_("Outliers by Cochran and Grubbs"), ", ".join(map(format_value, proposal.outliers)) or None),
        (_("Bias"), found.bias),
        (_("SD of the bias, σ_c"), found.bias_sd),
        (_("The bias over σ_c"), found.test),
        (_("Critical value"), found.critical),
        (_("The method's Δ"), proposal.ceiling),
    ]


def detection_facts(limits: DetectionLimits, unit: str | None) -> Facts:
    rows: Facts = [
        (_("Limit of detection, 3 s₀′"), format_characteristic(limits.detection, unit)),
        (_("Limit of quantification, 10 s₀′"), format_characteristic(limits.quantification, unit)),
        (_("Blanks, one of each run"), limits.blanks),
        (_("Mean"), shown_mean(limits.mean, limits.sd)),
        (_("SD of the blanks, s₀"), shown_mean(limits.sd, limits.sd)),
        (_("Replicates in a result"), limits.replicates),
        (_("Blanks subtracted from a result"), limits.subtracted),
        (_("SD of a result near zero, s₀′"), shown_mean(limits.result_sd, limits.result_sd)),
    ]
    left_out = [(_("Left out as probably mistyped"), ", ".join(map(str, limits.mistyped)))]
    return [*rows, *left_out] if limits.mistyped else rows


def _mistyped(ids: Sequence[int]) -> str:
    return _(
        "Left out as probably mistyped: results {name}. Amend or withdraw them.",
        name=", ".join(map(str, ids)),
    )


def _in(title: str, budget: Budget, unit: str | None) -> str:
    return ", ".join(filter(None, (title, budget_unit(budget.relative, unit))))


def _level(level: float | None, spread: float, budget: Budget) -> Decimal | None:
    if level is None:
        return None
    return shown_mean(level, spread * abs(level) / 100 if budget.relative else spread)

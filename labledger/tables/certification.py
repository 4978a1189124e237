"""A certification's entries, steps and cross-checks."""

import math
from collections.abc import Sequence
from decimal import Decimal

from labledger.certification import (
    ROLE_NAMES,
    SOURCE_NAMES,
    Certification,
    CrossChecks,
    EntryResult,
    Scheme,
    StandardCertification,
    UncertaintyBudget,
)
from labledger.findings.of_certification import ERROR_BELOW_THETA
from labledger.tables.table import Facts, Table, shown_mean, to_places
from labledger.translations import _, format_number


def shown_value(entry: EntryResult, correction: float = 0.0) -> Decimal | None:
    """A computed value to the third digit of its error; a reported one padded to its error's places."""
    if entry.value is None:
        return None
    if entry.series or correction or not entry.error:
        return shown_mean(
            entry.value + correction, entry.error or (entry.series.sd if entry.series else None)
        )
    return shown_mean(entry.value, None) + 0 * Decimal(f"{entry.error:.2g}")


def coverage_text(budget: UncertaintyBudget | None) -> str:
    k = [f"k = {format_number(round(budget.k, 2))}"] if budget else []
    return "; ".join([*k, f"P = {format_number(budget.probability if budget else 0.95)}"])


def entries_table(result: Certification) -> Table:
    """The table of annex B, without the columns that the scheme leaves empty."""
    if result.inputs.scheme is Scheme.MEAN_OF_MEANS:
        return _data_sets_table(result)
    headers = [_("Laboratory"), _("Method"), _("Part taken"), _("Value"), "Δ", _("Correction")]
    rows = [
        (
            entry.lab,
            entry.method,
            _(ROLE_NAMES[entry.role]),
            shown_value(entry),
            entry.error,
            entry.correction or None,
            None if entry.error_used == entry.error else entry.error_used,
            entry.weight if len(result.entries) > 1 else None,
            to_places(entry.normalised_weight, 3),
            to_places(entry.z, 3),
        )
        for entry in result.entries
    ]
    raised = any(one.code == ERROR_BELOW_THETA.code for one in result.findings) or not result.inputs.sigma_h
    weights = ["v", "v/Σv"] if result.inputs.scheme is Scheme.CONSENSUS else ["W", "W/ΣW"]
    return Table(None, [*headers, _("Δ as used") if raised else "Δ(σ_h)", *weights, "Z"], rows).filled()


def _data_sets_table(result: Certification) -> Table:
    """A reported mean has no n and no S."""
    spread = result.budget.term("characterisation").u if result.budget else None
    rows = []
    for given, one in zip(result.inputs.entries, result.entries, strict=True):
        series = one.series if given.value is None else None
        mean = shown_mean(series.mean, spread or series.sd) if series else shown_value(one)
        count = len(given.replicates) if given.value is None else None
        rows.append((one.lab, one.method, _(ROLE_NAMES[one.role]), count, mean, series and series.sd))
    return Table(None, [_("Laboratory"), _("Method"), _("Part taken"), "n", _("Mean"), "S"], rows).filled()


def uncertainty_budget_table(result: Certification) -> Table:
    """The terms and their sum; `certification_steps` goes on to k and U."""
    budget, rows = result.budget, list[Sequence[object]]()

    def row(name: str, u: float | None, df: float | None, share: float | None) -> Sequence[object]:
        if u is None:
            return name, _("not assessed"), None, None, None
        relative = (
            Decimal(f"{100 * u / abs(result.value):#.3g}") + 0
            if _is_far_from_zero(result) and result.value
            else None
        )
        return name, u, relative, _shown_df(df), to_places(100 * (share or 0), 1)

    if budget:
        rows += [row(_(SOURCE_NAMES[one.source]), one.u, one.df, one.share) for one in budget.terms]
        rows.append(row(_("Combined, u"), budget.u, budget.df, 1))
    headers = [
        _("Source of uncertainty"),
        "u",
        _("Relative u, %"),
        _("Degrees of freedom"),
        _("Share of the variance, %"),
    ]
    return Table(_("Uncertainty budget"), headers, rows).filled()


def _is_far_from_zero(result: Certification) -> bool:
    return abs(result.value or 0) > (result.error or 0)


def _shown_df(df: float | None) -> object:
    """Cut, not rounded, since k takes the whole part."""
    return "∞" if df is None else Decimal(math.floor(round(10 * df, 6))) / 10


def deviations_table(result: Certification) -> Table:
    rows = [
        (one.name, shown_mean(one.deviation, error), shown_mean(error, error))
        for one in result.entries
        if (error := one.deviation_error) and one.deviation is not None
    ]
    title = _("Degrees of equivalence") if result.budget else _("Each entry's deviation from the result")
    return Table(title, [_("Entry"), _("Deviation"), "±"], rows)


def replicates_table(result: Certification) -> Table:
    budgeted = result.inputs.scheme.has_budget
    rows = [
        (
            entry.name,
            one.n,
            shown_mean(one.mean, one.error or one.sd),
            one.sd,
            one.student,
            # A consensus takes a θ that nobody has stated as 0, and Δ is then ε.
            *((one.random_error, one.theta) if one.theta or not budgeted else (None, None)),
            one.error,
            one.suspect.value if one.suspect and one.suspect.significant else None,
        )
        for entry in result.entries
        if (one := entry.series) and result.inputs.scheme is not Scheme.MEAN_OF_MEANS
    ]
    headers = [_("Entry"), "n", _("Mean"), "S", "t", "ε", "θ", "Δ", _("Likely blunder")]
    return Table(_("Replicates") if budgeted else _("Replicates (6.2–6.5)"), headers, rows).filled()


def certification_steps(result: Certification) -> Facts:
    if result.inputs.scheme.has_budget:
        return _budget_steps(result)
    steps: list[tuple[str, object]] = []
    if pooling := result.pooling:
        steps += [
            (_("Weighted mean, A (8.2)"), shown_mean(pooling.mean, pooling.error)),
            (_("Sum of weights, ΣW"), pooling.total_weight),
            (_("Theoretical error, Δ_T (8.7)"), pooling.error_theoretical),
            (_("Experimental error, Δ_E (8.8)"), pooling.error_experimental),
            (_("Error by Student, Δ_t (8.9)"), pooling.error_student),
        ]
    if result.error_of_corrections is not None:
        steps.append((_("Added by the corrections (8.1)"), result.error_of_corrections))
    if test := result.confirmation:
        steps += [
            (_("Confirming mean (7.1)"), shown_mean(test.confirming_mean, test.confirming_error)),
            (_("Its error (7.3)"), test.confirming_error),
        ]
    return [
        *steps,
        (_("Error before 6.7, Δ"), result.error_of_measurement),
        (_("Error after 6.7, Δ(A)"), result.error),
    ]


def _budget_steps(result: Certification) -> Facts:
    budget, checks = result.budget, result.cross_checks_retained or result.cross_checks
    if budget is None or checks is None or result.value is None:
        return []
    spread = (
        (_("Dark uncertainty, τ"), checks.mandel_paule.tau)
        if result.inputs.scheme is Scheme.CONSENSUS
        else (_("SD of the means, s"), checks.plain_mean.sd)
    )
    return [
        (_("Data sets"), checks.count),
        (_("Value"), shown_mean(result.value, budget.u)),
        spread,
        *(
            (_("{term}: scaled to the value by", term=_(SOURCE_NAMES[one.source])), one.scale)
            for one in budget.terms
            if one.scale
        ),
        (_("Coverage factor k, fixed by choice") if budget.k_fixed else _("Coverage factor k"), budget.k),
        (_("Expanded uncertainty, U = k·u"), budget.expanded),
    ]


def without_each_table(result: Certification) -> Table:
    rows = [
        (
            one.lab,
            shown_mean(test.confirming_mean, test.confirming_error),
            test.difference,
            test.limit,
            test.confirmed,
        )
        for one in result.confirmation_without
        if (test := one.test)
    ]
    headers = [_("Left out"), _("Confirming mean (7.1)"), _("Difference"), _("Limit"), _("Met")]
    return Table(_("The confirmation without each laboratory"), headers, rows)


def methods_table(result: Certification) -> Table:
    rows = [
        (one.method, one.count, shown_mean(one.value, one.error), one.error, one.primary or None)
        for one in (result.methods.methods if result.methods else ())
    ]
    return Table(_("Methods (8.1)"), [_("Method"), "m", _("Value"), "Δ", _("Primary method")], rows).filled()


def two_laboratories_table(result: Certification) -> Table:
    tests = result.two_laboratories
    rows: list[Sequence[object]] = []
    if tests and (variances := tests.variances):
        df = f"{variances.df_larger}; {variances.df_smaller}"
        rows.append((_("Variances (Fisher)"), variances.ratio, df, variances.critical, variances.passed))
    if tests and (means := tests.means):
        name = _("Means (Welch)") if means.welch else _("Means (Student)")
        rows.append((name, means.t, round(means.df, 1), means.critical, means.passed))
    headers = [_("Criterion"), _("Figure"), _("Degrees of freedom"), _("Limit"), _("Met")]
    return Table(_("Two laboratories (4.4), for information"), headers, rows)


def cross_checks_table(result: Certification) -> Table:
    return _estimates_table(_("Cross-checks over all entries; none replaces the result"), result.cross_checks)


def retained_checks_table(result: Certification) -> Table:
    return _estimates_table(_("Cross-checks over the retained entries"), result.cross_checks_retained)


def _estimates_table(title: str, checks: CrossChecks | None) -> Table:
    rows: list[Sequence[object]] = []
    if checks:
        plain = checks.plain_mean
        mean = shown_mean(plain.value, plain.error or checks.mandel_paule.error)
        rows.append((_("Plain mean"), mean, plain.error, None, None))
        estimates = {_("DerSimonian–Laird"): checks.dersimonian_laird, _("Mandel–Paule"): checks.mandel_paule}
        estimates |= {"REML": checks.reml} if checks.reml else {}
        rows += [
            (name, shown_mean(one.value, one.error), one.error, one.u, one.tau)
            for name, one in estimates.items()
        ]
        if bayes := checks.bayes:
            half = (bayes.high - bayes.low) / 2
            rows.append((_("Bayes"), shown_mean(bayes.value, half), half, bayes.u, bayes.tau))
    return Table(title, [_("Estimate"), _("Value"), "±", "u", "τ"], rows)


def model_table(result: Certification) -> Table:
    """What the entries that remain say of the model behind the weighted cross-checks."""
    checks, rows = result.cross_checks_retained or result.cross_checks, list[Sequence[object]]()
    if checks and (bayes := checks.bayes) and (tau := checks.tau_interval) and (tests := checks.assumptions):
        ends = (format_number(shown_mean(end, bayes.u)) for end in (bayes.low, bayes.high))
        rows.append((_("Bayes: the value, at 95 %"), " … ".join(ends), None))
        rows.append((_("τ, at 95 %"), f"{format_number(tau.low, 3)} … {format_number(tau.high, 3)}", None))
        # The mean of means claims neither.
        if result.inputs.scheme is not Scheme.MEAN_OF_MEANS:
            rows.append(
                (_("The errors explain the scatter: Q test, p > 0.10"), tests.p_value, tests.consistent)
            )
            if normal := tests.normality:
                rows.append(
                    (_("The entries are normal: Shapiro–Wilk, p ≥ 0.05"), normal.p_value, normal.passed)
                )
    return Table(
        _("Intervals and assumptions, for information"),
        [_("Cross-check"), _("Figure"), _("Met")],
        rows,
        digits=3,
    ).filled()


def leave_one_out_table(result: Certification) -> Table:
    rows = [
        (one.name, shown_mean(one.value, one.error), one.error, one.consistent)
        for one in (result.cross_checks.leave_one_out if result.cross_checks else ())
    ]
    headers = [_("Left out"), _("Value"), "±", _("Consistent (8.6)")]
    return Table(_("The pooled result without each entry"), headers, rows).filled()


def samples_table(result: StandardCertification) -> Table:
    """RMG 53, 4.2."""
    samples = result.homogeneity.samples if result.homogeneity else ()
    rows = [(one.label, shown_mean(one.mean, result.error), one.range) for one in samples]
    return Table(None, [_("Sample"), _("Mean"), _("Range of the observations")], rows)


def standard_steps(result: StandardCertification) -> Facts:
    steps: list[tuple[str, object]] = []
    if ranges := result.homogeneity:
        steps += [
            (_("Mean range"), ranges.mean_range),
            (f"a({ranges.observations})", ranges.factor),
            (_("Variance of the sample means, V"), ranges.variance_of_means),
        ]
    return [
        *steps,
        (_("SD of the observations, S_e"), result.sd_observations),
        (_("SD from inhomogeneity, σ_h"), result.sigma_h),
        (_("SD of the certified value, S_A"), result.sd_value),
        ("ε = 2 S_A", result.random_error),
        ("γ = Θ / S_A", result.gamma),
        ("b(γ)", result.coefficient),
        ("Δ", result.error),
    ]

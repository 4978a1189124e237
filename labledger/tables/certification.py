"""A certification's entries, steps and cross-checks."""

from collections.abc import Sequence
from decimal import Decimal

from labledger.certification import ROLE_NAMES, Certification, CrossChecks, EntryResult, StandardCertification
from labledger.findings.of_certification import ERROR_BELOW_THETA
from labledger.tables.table import Facts, Table, shown_mean, to_places
from labledger.translations import _


def shown_value(entry: EntryResult, correction: float = 0.0) -> Decimal | None:
    """A computed value to the third digit of its error; a reported one padded to its error's places."""
    if entry.value is None:
        return None
    if entry.series or correction or not entry.error:
        return shown_mean(
            entry.value + correction, entry.error or (entry.series.sd if entry.series else None)
        )
    return shown_mean(entry.value, None) + 0 * Decimal(f"{entry.error:.2g}")


def entries_table(result: Certification) -> Table:
    """The table of annex B, without the columns that the scheme leaves empty."""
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
    return Table(None, [*headers, _("Δ as used") if raised else "Δ(σ_h)", "W", "W/ΣW", "Z"], rows).filled()


def deviations_table(result: Certification) -> Table:
    rows = [
        (one.name, shown_mean(one.deviation, error), shown_mean(error, error))
        for one in result.entries
        if (error := one.deviation_error) and one.deviation is not None
    ]
    return Table(_("Each entry's deviation from the result"), [_("Entry"), _("Deviation"), "±"], rows)


def replicates_table(result: Certification) -> Table:
    rows = [
        (
            entry.name,
            one.n,
            shown_mean(one.mean, one.error or one.sd),
            one.sd,
            one.student,
            one.random_error,
            one.theta,
            one.error,
            one.suspect.value if one.suspect and one.suspect.significant else None,
        )
        for entry in result.entries
        if (one := entry.series)
    ]
    headers = [_("Entry"), "n", _("Mean"), "S", "t", "ε", "θ", "Δ", _("Likely blunder")]
    return Table(_("Replicates (6.2–6.5)"), headers, rows).filled()


def certification_steps(result: Certification) -> Facts:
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
        rows += [
            (name, shown_mean(one.value, one.error), one.error, one.u, one.tau)
            for name, one in estimates.items()
        ]
    return Table(title, [_("Estimate"), _("Value"), "±", "u", "τ"], rows)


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

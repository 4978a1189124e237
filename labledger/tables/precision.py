"""The analysis of variance, the SDs and the screening tests."""

from collections.abc import Iterable, Mapping
from typing import Any

from labledger.precision import (
    FLAG_NAMES,
    RESIDUAL,
    Flag,
    NestedAnova,
    OutlierTest,
    PrecisionExperiment,
    Screening,
    StandardDeviation,
)
from labledger.precision.experiment import sd_symbol
from labledger.precision.within import mean_interval
from labledger.tables.table import Facts, Table, estimable, shown_mean, titled, to_places
from labledger.translations import N_, _, format_number

_FACTORS = {
    "lab": N_("laboratory"),
    "instrument": N_("instrument"),
    "calibration": N_("calibration"),
    "operator": N_("operator"),
    "day": N_("day"),
    "run": N_("run"),
    "sample": N_("sample"),
    RESIDUAL: N_("residual (repeatability)"),
}


def factor_name(name: str) -> str:
    """A factor that the user named keeps that name."""
    return _(_FACTORS[name]) if name in _FACTORS else name


def anova_table(anova: NestedAnova) -> Table:
    headers = [_("Source of variation"), _("Degrees of freedom"), _("Sum of squares"), _("Mean square")]
    rows = [(factor_name(row.name), row.df, row.ss, row.ms, row.component) for row in anova.sources]
    return Table(None, [*headers, _("Variance component")], rows)


def describe_interval(days: float) -> str:
    """ISO 5725-3, 7.1: it stands beside every s_I(T)."""
    return _("Mean interval between measurements, in days: {days}.", days=format_number(days, 3))


def interval_note(window: Mapping[str, Any]) -> str:
    """For a window of control runs; empty for routine samples, whose repeats have intervals of their own."""
    if window["kind"] != "control" or not window["runs"]:
        return ""
    days = mean_interval(window["last_day"] - window["first_day"], window["runs"] - 1)
    if days and window["censored"]:
        # The window's last day may be that of a censored run, which `runs` leaves out.
        return _("Mean interval between measurements, in days: at most {days}.", days=format_number(days, 3))
    return describe_interval(days) if days else ""


def sd_table(heading: str, sds: Iterable[tuple[str, StandardDeviation | None]]) -> Table:
    rows = [
        (name, sd.value, round(sd.df, 1), _interval(sd), sd.limit)
        if sd
        else (name, estimable(None), None, None, None)
        for name, sd in sds
    ]
    return Table(
        None, [heading, _("SD"), _("Degrees of freedom"), _("95 % interval"), _("Limit 2.8 s")], rows
    )


def anova_figures(anova: NestedAnova, unit: str | None = None) -> Facts:
    spread = next((source.sd.value for source in anova.sources if source.sd), None)
    return [(_("Results used"), anova.n), (titled(_("Mean"), unit), shown_mean(anova.mean, spread))]


def source_sds(anova: NestedAnova) -> list[tuple[str, StandardDeviation | None]]:
    """Each SD under the factors that change in it, from the widest conditions down."""
    names = [factor_name(source.name) for source in anova.sources]
    return [
        (", ".join(names[place:-1]) or _("none (repeatability)"), source.sd)
        for place, source in enumerate(anova.sources)
    ]


def sd_names(anova: NestedAnova) -> dict[str, str]:
    """For each source, the factors that change in its SD, and the standard's symbol if there is one."""
    names = [source.name for source in anova.sources]
    # A header such as "Day" or "Лаборатория" is the standard's factor too.
    codes = {_(label): code for code, label in _FACTORS.items()}
    meant = [codes.get(name.casefold(), name.casefold()) for name in names]
    return {
        names[place]: ": ".join(filter(None, [factors, sd_symbol(meant[place:-1])]))
        for place, (factors, _sd) in enumerate(source_sds(anova))
    }


def sources_table(anova: NestedAnova) -> Table:
    names = sd_names(anova)
    return sd_table(_("Factors that change"), [(names[source.name], source.sd) for source in anova.sources])


def experiment_table(result: PrecisionExperiment) -> Table:
    intermediate = [(f"s_I({one.conditions})", one.sd) for one in result.intermediate]
    return sd_table(
        _("Precision"), [("s_r", result.repeatability), *intermediate, ("s_R", result.reproducibility)]
    )


def outlier_table(tests: Iterable[tuple[str, OutlierTest | None]]) -> Table:
    headers = [_("Outlier test"), _("Extreme"), _("Statistic"), _("Critical, 5 %"), _("Critical, 1 %")]
    rows = [
        (
            name,
            ", ".join(test.labels),
            test.statistic,
            test.critical.straggler,
            test.critical.outlier,
            _(FLAG_NAMES[test.flag]),
        )
        for name, test in tests
        if test
    ]
    return Table(None, [*headers, _("Verdict")], rows)


def screening_table(screening: Screening) -> Table:
    return outlier_table(
        [
            (_("Cochran"), screening.cochran),
            (_("Grubbs, one value"), screening.grubbs),
            (_("Grubbs, two highest"), screening.double_high),
            (_("Grubbs, two lowest"), screening.double_low),
        ]
    )


def cells_table(screening: Screening, heading: str | None = None) -> Table:
    """`heading` says what a cell is: a laboratory, unless given."""
    spread = max(cell.mean for cell in screening.cells) - min(cell.mean for cell in screening.cells)
    rows = [
        (
            one.label,
            one.n,
            shown_mean(one.mean, spread),
            one.sd,
            to_places(one.h, 3),
            _mark(one.h_flag),
            to_places(one.k, 3),
            _mark(one.k_flag),
        )
        for one in screening.cells
    ]
    return Table(None, [heading or _("Laboratory"), "n", _("Mean"), _("SD"), "h", "", "k", ""], rows)


def _mark(flag: Flag | None) -> str:
    return "" if flag is None or flag is Flag.NONE else _(FLAG_NAMES[flag])


def _interval(sd: StandardDeviation) -> str | None:
    if sd.lower is None or sd.upper is None:
        return None
    return f"{format_number(sd.lower, 3)} … {format_number(sd.upper, 3)}"

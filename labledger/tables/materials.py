"""The figures of a homogeneity and of a stability study."""

from labledger.materials import Homogeneity, Stability, Trend
from labledger.tables.table import Facts, estimable, shown_mean
from labledger.translations import _


def homogeneity_figures(result: Homogeneity) -> Facts:
    return [
        (_("Inhomogeneity for the certification, σ_h"), estimable(result.sigma_h)),
        (_("SD between units, s_bb"), estimable(result.s_bb)),
        (_("What repeatability can hide, u*_bb"), estimable(result.u_bb_min)),
        (_("Repeatability SD, s_r"), estimable(result.s_r)),
        (_("Mean"), shown_mean(result.mean, result.sigma_h or result.s_r)),
        (_("Units measured"), len(result.units)),
        (_("Results for a unit, n₀"), result.n0),
        (_("Ratio of mean squares, F"), result.f),
        (_("Critical, 5 %"), result.f_critical),
    ]


def stability_figures(result: Stability) -> Facts:
    return [
        *(_trend_figures(result.trend) if result.trend else [(_("Slope"), estimable(None))]),
        (_("Shelf life"), result.shelf_life),
        (_("Uncertainty from storage, u_lts"), result.u_lts),
        (_("Results used"), result.n),
        (_("Mean"), shown_mean(result.mean, result.trend.residual_sd if result.trend else None)),
    ]


def _trend_figures(trend: Trend) -> Facts:
    return [
        (_("Significant trend"), trend.significant),
        (_("Slope"), trend.slope),
        (_("Standard error of the slope"), trend.slope_error),
        (_("Their ratio, t"), trend.t),
        (_("Critical, 5 %"), trend.t_critical),
        (_("Value at time zero"), shown_mean(trend.intercept, trend.residual_sd)),
        (_("SD about the line"), trend.residual_sd),
    ]

"""The figures of a homogeneity study."""

from labledger.materials import Homogeneity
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

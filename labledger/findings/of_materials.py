"""What the studies of a material's homogeneity and stability may notice."""

from labledger.findings import Rule, Severity
from labledger.translations import N_

_HOMOGENEITY = "ISO Guide 35, 7"
ONE_UNIT = Rule(
    "one_unit",
    Severity.COLLECTING,
    _HOMOGENEITY,
    N_("Homogeneity is not estimable from one unit of the material."),
)
NO_REPLICATES = Rule(
    "no_replicates",
    Severity.COLLECTING,
    _HOMOGENEITY,
    N_(
        "No unit was measured twice, so inhomogeneity cannot be told from repeatability: it is not estimable."
    ),
    case="materials",
)
FEW_UNITS = Rule(
    "few_units", Severity.WARNING, _HOMOGENEITY, N_("Units measured: {n}. At least {least} are usual.")
)
HIDDEN = Rule(
    "inhomogeneity_hidden",
    Severity.WARNING,
    _HOMOGENEITY,
    N_("Repeatability could hide more inhomogeneity than was found, so σ_h is taken as u*_bb."),
)


_STABILITY = "ISO Guide 35, 8"
NO_TREND_TEST = Rule(
    "trend_not_estimable",
    Severity.COLLECTING,
    _STABILITY,
    N_("A trend is not estimable: it needs results from at least three times."),
)
TREND = Rule(
    "significant_trend",
    Severity.REVIEW,
    _STABILITY,
    N_("The value changes significantly with time (slope {slope}), so u_lts is not given."),
)
NO_SCATTER = Rule(
    "no_scatter",
    Severity.WARNING,
    _STABILITY,
    N_("The results lie exactly on a line, so its standard error is zero. They may be rounded too coarsely."),
)
TWO_TIMES = Rule(
    "two_times",
    Severity.WARNING,
    _STABILITY,
    N_("Results from only two times cannot show that the trend is straight."),
)
NO_SHELF_LIFE = Rule(
    "no_shelf_life", Severity.WARNING, _STABILITY, N_("No shelf life is given, so u_lts is not computed.")
)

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
TREND_ACCEPTED = Rule(
    "significant_trend",
    Severity.WARNING,
    _STABILITY,
    N_(
        "The value changes significantly with time (slope {slope}). That is accepted, so u_lts includes "
        "the change."
    ),
    case="accepted",
)
NO_LIFE_SUPPORTED = Rule(
    "life_not_supported",
    Severity.REVIEW,
    _STABILITY,
    N_(
        "The data support no shelf life: from the start, the line is less certain than the allowed change"
        " of {change}."
    ),
    case="none",
)
LIFE_TOO_LONG = Rule(
    "life_not_supported",
    Severity.REVIEW,
    _STABILITY,
    N_("The shelf life of {life} is longer than the {supported} that the data support."),
)
SHIPPING_FORBIDDEN = Rule(
    "shipping_forbidden",
    Severity.WARNING,
    _STABILITY,
    N_("Do not ship at {temperatures}: the value changes significantly there, or at a milder temperature."),
)
NO_SHIPPING = Rule(
    "no_shipping",
    Severity.REVIEW,
    _STABILITY,
    N_("No temperature that was tested is fit for shipping, so u_sts is not given."),
)
NO_TRANSIT = Rule(
    "no_transit", Severity.WARNING, _STABILITY, N_("No longest transit is given, so u_sts is not computed.")
)
SHIPPED_AS_STORED = Rule(
    "shipped_as_stored",
    Severity.WARNING,
    _STABILITY,
    N_("Only one condition was tested, so u_sts holds only for shipping in that condition."),
)
NO_EXPOSURE = Rule(
    "no_exposure",
    Severity.BLOCKED,
    _STABILITY,
    N_("Results with no exposure: {count}. Give each one its exposure, and 0 to a reference unit."),
)
NO_TEMPERATURE = Rule(
    "no_temperature",
    Severity.BLOCKED,
    _STABILITY,
    N_("Exposed results with no temperature: {count}. Only a reference unit may lack one."),
)
NO_REFERENCE_UNITS = Rule(
    "no_reference_units",
    Severity.WARNING,
    _STABILITY,
    N_("There are no reference units: no result has an exposure of 0."),
)
NO_STORAGE_TEMPERATURE = Rule(
    "no_storage_temperature",
    Severity.COLLECTING,
    _STABILITY,
    N_("No storage temperature is given, so storage is not judged."),
)
STORAGE_ASSUMED = Rule(
    "storage_assumed",
    Severity.WARNING,
    _STABILITY,
    N_("No storage temperature is given, so it is taken as the only one tested, {temperature} °C."),
)
STORAGE_NOT_TESTED = Rule(
    "storage_not_tested",
    Severity.COLLECTING,
    _STABILITY,
    N_("No unit was kept at the storage temperature of {storage} °C or above, so storage is not judged."),
)
STORAGE_BY_WARMER = Rule(
    "storage_by_warmer",
    Severity.WARNING,
    _STABILITY,
    N_(
        "No unit was kept at {storage} °C, so storage is judged by the next warmer temperature, "
        "{temperature} °C."
    ),
)
NO_CHANGE_UNDER_STRESS = Rule(
    "no_change_under_stress",
    Severity.WARNING,
    _STABILITY,
    N_(
        "No change was found even {stress} °C or more above storage. The rate in storage may be taken as "
        "negligible only if monitoring confirms it."
    ),
)
TEMPERATURE_NOT_JUDGED = Rule(
    "temperature_not_judged",
    Severity.WARNING,
    _STABILITY,
    N_("Too few results for a line at {temperatures}."),
)
SCATTER_FROM_ROUNDING = Rule(
    "scatter_from_rounding",
    Severity.WARNING,
    _STABILITY,
    N_(
        "The results scatter less than their rounding explains, so the SD about the line is taken as "
        "{sd}. Report more digits."
    ),
)
FEW_RATES = Rule(
    "few_rates",
    Severity.WARNING,
    _STABILITY,
    N_("Temperatures that show a loss: {count}. The Arrhenius line needs {least}."),
)
RATES_LEFT_OUT = Rule(
    "rates_left_out",
    Severity.WARNING,
    _STABILITY,
    N_("Left out of the Arrhenius line, since they show no loss: {temperatures}."),
)
NO_ACTIVATION = Rule(
    "no_activation_energy",
    Severity.WARNING,
    _STABILITY,
    N_("The loss does not grow with temperature, so the Arrhenius line gives no shelf life."),
)
EXTRAPOLATION = Rule(
    "outside_temperatures",
    Severity.WARNING,
    _STABILITY,
    N_(
        "Storage at {storage} °C lies outside the {lowest} to {highest} °C tested, so the Arrhenius line "
        "gives no shelf life."
    ),
)
RATES_ARE_NOISE = Rule(
    "rates_not_significant",
    Severity.WARNING,
    _STABILITY,
    N_("No slope is significant, so the Arrhenius line may describe only noise."),
)
ONE_RUN_ASSUMED = Rule(
    "one_run_assumed",
    Severity.WARNING,
    _STABILITY,
    N_(
        "No result has a date or a run, so all are taken as measured in one run. "
        "If they were not, give their dates."
    ),
)

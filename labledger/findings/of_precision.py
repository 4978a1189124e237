"""What the precision calculations may notice."""

from labledger.findings import Rule, Severity
from labledger.translations import N_

_WITHIN = "ISO 5725-3, 8"
_NESTED = "ISO 5725-3, 9"
_SCREENING = "ISO 5725-2, 7.3"
_LEVELS = "ISO 5725-2, 7.5"


def _warning(code: str, clause: str, text: str, case: str = "") -> Rule:
    return Rule(code, Severity.WARNING, clause, text, case)


ONE_RESULT = _warning("one_result", _NESTED, N_("No variance is estimable from a single result."))
ONE_LEVEL = _warning(
    "one_level", _NESTED, N_("Factor “{factor}” has only one level: its variance is not estimable.")
)
CONFOUNDED = _warning(
    "confounded_factor",
    _NESTED,
    N_(
        "Factor “{factor}” never changes inside “{above}”: its variance is not estimable, "
        "and is part of the component of “{above}”."
    ),
)
NO_REPLICATES = _warning(
    "no_replicates",
    _NESTED,
    N_("There are no replicates: repeatability is not estimable, and is part of the component of “{above}”."),
)
NEGATIVE_KEPT = _warning(
    "negative_component",
    _NESTED,
    N_(
        "The component of “{factor}” is negative ({component}). It is kept as estimated, "
        "but no SD is less than the one below it."
    ),
)
NEGATIVE_ZEROED = _warning(
    "negative_component",
    _NESTED,
    N_("The component of “{factor}” is negative ({component}), and is set to zero."),
    case="negative_zeroed",
)
NO_SPREAD = _warning(
    "no_spread",
    "ISO 5725-3",
    N_("An SD is zero because repeated results are identical. They may be rounded too coarsely."),
)

FEW_RESULTS = _warning(
    "few_results", _WITHIN, N_("Results used: {n}. The standard advises at least {least}.")
)
FEW_DEGREES = _warning(
    "few_degrees_of_freedom", _WITHIN, N_("Degrees of freedom: {df}. The standard advises at least {least}.")
)
SINGLE_RESULTS = _warning(
    "single_results", _WITHIN, N_("Samples measured only once, which add nothing to the SD: {n}.")
)
REMOVED = _warning("outliers_removed", _WITHIN, N_("Left out of the SD as outliers: {labels}."))
OUTLIER_KEPT = _warning(
    "outlier_kept",
    _WITHIN,
    N_("Flagged as outliers but kept, since the other results have no spread at all: {labels}."),
)
SUSPECT = _warning("straggler", _WITHIN, N_("Kept in the SD, but beyond a 5 % critical value: {labels}."))
GROUP_OUTLIER = _warning(
    "group_outlier",
    "ISO 5725-3, 8.2.2",
    N_("Samples in which one result is an outlier by Grubbs' test: {labels}. Check those results."),
)

COCHRAN_STRAGGLER = _warning(
    "cochran_straggler", _SCREENING, N_("Straggler by Cochran's test, with a large spread: {labels}.")
)
COCHRAN_OUTLIER = Rule(
    "cochran_outlier",
    Severity.REVIEW,
    _SCREENING,
    N_("Outlier by Cochran's test, with a large spread: {labels}."),
)
GRUBBS_STRAGGLER = _warning(
    "grubbs_straggler", _SCREENING, N_("Straggler by Grubbs' test, with a distant mean: {labels}.")
)
GRUBBS_OUTLIER = Rule(
    "grubbs_outlier",
    Severity.REVIEW,
    _SCREENING,
    N_("Outlier by Grubbs' test, with a distant mean: {labels}."),
)
PAIR_STRAGGLER = _warning(
    "double_grubbs_straggler", _SCREENING, N_("Stragglers by Grubbs' test of two means: {labels}.")
)
PAIR_OUTLIER = Rule(
    "double_grubbs_outlier",
    Severity.REVIEW,
    _SCREENING,
    N_("Outliers by Grubbs' test of two means: {labels}."),
)
MANDEL_H = _warning("mandel_h", _SCREENING, N_("Mandel's h is beyond its 1 % value: {labels}."))
MANDEL_K = _warning("mandel_k", _SCREENING, N_("Mandel's k is beyond its 1 % value: {labels}."))
SPREADS_UNTESTED = _warning(
    "spreads_not_tested",
    _SCREENING,
    N_("Cochran's test and Mandel's k need two or more groups with replicates, and some spread in them."),
)
MEANS_UNTESTED = _warning(
    "means_not_tested", _SCREENING, N_("Grubbs' test and Mandel's h need three or more means, not all equal.")
)
PAIRS_UNTESTED = _warning(
    "pairs_not_tested",
    _SCREENING,
    N_("Grubbs' test of two means has critical values only for 4 to 40 means."),
)
UNEQUAL_CELLS = _warning(
    "unequal_cells",
    _SCREENING,
    N_(
        "The groups differ in size. The critical values for their spreads are approximate, taken for n = {n}."
    ),
)

ONE_LABORATORY = Rule(
    "one_laboratory", Severity.COLLECTING, _NESTED, N_("Reproducibility needs at least two laboratories.")
)
FEW_LABORATORIES = _warning(
    "few_laboratories",
    _NESTED,
    N_("Laboratories used: {n}. With fewer than {least}, the reproducibility SD is poorly known."),
)

FEW_LEVELS = _warning(
    "few_levels", _LEVELS, N_("A relation with two coefficients needs at least three different levels.")
)
LEVEL_NOT_POSITIVE = _warning(
    "level_not_positive", _LEVELS, N_("The proportional and logarithmic relations need levels above zero.")
)
SD_IS_ZERO = _warning(
    "sd_is_zero", _LEVELS, N_("An SD is zero, so the logarithmic relation is not estimable.")
)
NO_LINE = _warning(
    "no_linear_fit",
    _LEVELS,
    N_("The linear relation is not estimable: the weighted fit did not settle on positive SDs."),
)

"""Every finding and criterion of the schemes `mean-of-means` and `consensus`. None cites a clause."""

from labledger.findings import Rule, Severity
from labledger.findings.criteria import Requirement
from labledger.translations import N_

COLLECTING, BLOCKED, REVIEW, WARNING = Severity

TOO_FEW_DATA_SETS = Rule(
    "too_few_entries",
    COLLECTING,
    "",
    N_("Data sets: {count}. This scheme needs at least {fewest}."),
    case="data_sets",
)
NO_RESULT = Rule("result_missing", COLLECTING, "", N_("{entry} has no measured result."))
NO_WEIGHT = Rule(
    "weight_missing",
    COLLECTING,
    "",
    N_(
        "{entry} states no uncertainty and its replicates show no scatter, so it cannot be weighted. "
        "Import its result with an uncertainty, or exclude it."
    ),
)

OUTLYING_MEAN = Rule(
    "outlying_mean",
    REVIEW,
    "",
    N_(
        "Grubbs' test (5 %) points at the mean of {entries}: G = {g} exceeds {limit}. "
        "It stays in the value unless the experts exclude it for a technical reason."
    ),
)
OUTLYING_PAIR = Rule(
    "outlying_mean",
    REVIEW,
    "",
    N_(
        "Grubbs' test of two (1 %) points at the means of {entries}: G = {g} is below {limit}. "
        "They stay in the value unless the experts exclude them for a technical reason."
    ),
    case="pair",
)
OUTLYING_ENTRY = Rule(
    "outlying_mean",
    REVIEW,
    "",
    N_(
        "{entry} lies far from the consensus of the others (5 %): t = {t} exceeds {limit}. "
        "It stays in the value unless the experts exclude it for a technical reason."
    ),
    case="consensus",
)
OUTLYING_VARIANCE = Rule(
    "outlying_variance",
    REVIEW,
    "",
    N_(
        "Cochran's test (1 %) points at the scatter of {entry}: C = {c} exceeds {limit}. "
        "Look for a mistyped replicate. The data set stays in the value unless the experts exclude it."
    ),
)
EQUAL_MEANS = Rule(
    "equal_means",
    REVIEW,
    "",
    N_(
        "All the means are equal, so their scatter gives no uncertainty. "
        "u_char is only that of rounding to {step}. Ask for more digits."
    ),
)
FEW_LABORATORIES = Rule(
    "few_independent_laboratories",
    REVIEW,
    "",
    N_("Laboratories behind the data sets: {count}. The uncertainty may miss a laboratory's own bias."),
)

LARGER_VARIANCE = Rule(
    "larger_variance",
    WARNING,
    "",
    N_(
        "Cochran's test (1 %) points at the scatter of {entry}: C = {c} exceeds {limit}. "
        "It is small beside the differences between the means, so it hardly affects the value."
    ),
)
FEW_DATA_SETS = Rule("few_data_sets", WARNING, "", N_("Data sets: {count}. At least {wanted} are advised."))
SEVERAL_SETS = Rule(
    "several_data_sets",
    WARNING,
    "",
    N_(
        "Several data sets come from {labs}. They count as independent; if they share a bias, U is too small."
    ),
)
NOT_NORMAL = Rule(
    "entries_not_normal",
    WARNING,
    "",
    N_("The entries do not look normally distributed (Shapiro–Wilk, p = {p}), but the consensus assumes so."),
)
CONSENSUS_WOULD_GIVE = Rule(
    "consensus_would_give",
    WARNING,
    "",
    N_("The scheme consensus, which allows for such differences, would give {value} ± {error}."),
)
NO_HOMOGENEITY = Rule(
    "homogeneity_not_assessed", WARNING, "", N_("Homogeneity is not assessed, so U has no term for it.")
)
NO_STORAGE = Rule(
    "storage_not_assessed", WARNING, "", N_("Stability in storage is not assessed, so U has no term for it.")
)
NO_TRANSPORT = Rule(
    "transport_not_assessed",
    WARNING,
    "",
    N_("Stability in transport is not assessed, so U has no term for it."),
)
TERMS_ABSOLUTE = Rule(
    "terms_absolute",
    WARNING,
    "",
    N_("A mean is near zero or differs in sign, so a term of the budget is taken as absolute, not relative."),
)
SMALL_COVERAGE_FACTOR = Rule(
    "small_coverage_factor",
    WARNING,
    "",
    N_("The coverage factor is fixed at {k}, but the degrees of freedom ask for {needed} at P = 0.95."),
)
EXCLUSION_NOT_APPLIED = Rule(
    "decision_not_applied",
    WARNING,
    "",
    N_("The exclusion of {entry} is not applied: it has no data set, or fewer than three would be left."),
    case="data_set",
)

GRUBBS = Requirement("grubbs_of_means", "", N_("Grubbs' G of the means, at 5 %"))
COCHRAN = Requirement("cochran_of_data_sets", "", N_("Cochran's C of the data sets, at 1 %"))
AGAINST_REST = Requirement("against_rest", "", N_("t of {entry} against the consensus of the others, at 5 %"))

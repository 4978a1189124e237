"""Every finding and criterion of the three schemes, with its code, severity and clause."""

from labledger.findings import Rule, Severity
from labledger.findings.criteria import Requirement
from labledger.translations import N_

COLLECTING, BLOCKED, REVIEW, WARNING = Severity

NO_ENTRIES = Rule("too_few_entries", COLLECTING, "6", N_("There are no results yet."))
ONE_ENTRY = Rule(
    "too_few_entries",
    COLLECTING,
    "8",
    N_("Pooling needs at least two entries, but there is one."),
    case="one_entry",
)
NO_CONFIRMING = Rule(
    "too_few_entries",
    COLLECTING,
    "7.1",
    N_("No other laboratory has a result to confirm with."),
    case="no_confirming",
)
CERTIFYING_NOT_NAMED = Rule(
    "certifying_not_named", COLLECTING, "5", N_("Name the certifying laboratory, one of: {labs}.")
)
METHOD_NOT_NAMED = Rule(
    "certifying_not_named",
    COLLECTING,
    "5",
    N_("{lab} used several methods. Name the certifying one: {methods}."),
    case="method_not_named",
)
NO_CERTIFYING = Rule(
    "certifying_entry_missing",
    COLLECTING,
    "6",
    N_("There is no result of the certifying {entry}. There are results of: {entries}."),
)
NO_ERROR = Rule(
    "error_missing", COLLECTING, "6.5", N_("{entry} has neither a value with its error nor two replicates.")
)
NO_THETA = Rule(
    "theta_missing", COLLECTING, "6.5", N_("{entry} has replicates, but the θ of its method is not known.")
)
ZERO_ERROR = Rule(
    "error_missing",
    COLLECTING,
    "6.5",
    N_("{entry} has equal replicates and θ = 0, so its error cannot be estimated."),
    case="zero_error",
)

ERROR_EXCEEDED = Rule(
    "error_exceeds_allowed", BLOCKED, "6.7", N_("The error {error} exceeds the allowed error {allowed}.")
)
THETA_EXCEEDED = Rule(
    "theta_exceeds_allowed", BLOCKED, "6", N_("θ = {theta} of {entry} exceeds the allowed error {allowed}.")
)
_NOT_ATTESTED = N_("The method of {entry} is not attested.")
CERTIFYING_NOT_ATTESTED = Rule("certifying_not_attested", BLOCKED, "6", _NOT_ATTESTED)
CERTIFYING_NOT_NORMAL = Rule(
    "certifying_not_normal",
    BLOCKED,
    "6",
    N_("The replicates of {entry} are not normal (Shapiro–Wilk, p = {p}). Measure the whole series again."),
)
TWO_DISAGREE = Rule(
    "two_entries_disagree",
    BLOCKED,
    "4.4.1",
    N_(
        "The only two entries disagree, so the material cannot be certified. "
        "The error is shown only to give the size of the problem."
    ),
)

MAY_EXCLUDE = Rule(
    "not_confirmed",
    REVIEW,
    "7.4",
    N_(
        "Not confirmed: the difference {difference} exceeds {limit}. "
        "The expert group may exclude one confirming laboratory."
    ),
)
FURTHER_ROUND = Rule(
    "not_confirmed",
    REVIEW,
    "7.4",
    N_(
        "Not confirmed: the difference {difference} exceeds {limit}. No laboratory may be excluded now. "
        "Run a further confirming round; if that fails too, start again with another certifying laboratory."
    ),
    case="further_round",
)
OUTLIER_EXCLUDED = Rule(
    "outlier_excluded",
    REVIEW,
    "8.6",
    N_("{entry} is dropped as an outlier (Z = {z}). That laboratory should check how it applies the method."),
)
INCONSISTENT = Rule(
    "inconsistent",
    REVIEW,
    "8.9",
    N_(
        "The entries are inconsistent: F = {f} exceeds {limit}. "
        "The attested error is too small, and the method must be attested again."
    ),
)
METHODS_DISAGREE = Rule(
    "methods_disagree", REVIEW, "8.1", N_("These methods disagree: {pairs}. The expert group decides.")
)
CORRECTION_OFFERED = Rule(
    "methods_disagree",
    REVIEW,
    "8.1",
    N_(
        "{method} disagrees with the primary method {preferred}. "
        "The expert group may add a correction of {amount} to its entries."
    ),
    case="correction_offered",
)
NOT_ATTESTED = Rule("entry_not_attested", REVIEW, "5", _NOT_ATTESTED)
NOT_NORMAL = Rule(
    "entry_not_normal", REVIEW, "6", N_("The replicates of {entry} are not normal (Shapiro–Wilk, p = {p}).")
)
ERROR_BELOW_THETA = Rule(
    "error_below_theta",
    REVIEW,
    "6.5",
    N_(
        "{entry} reports the error {error}, which is below the θ = {theta} of its method. "
        "θ is taken as its error."
    ),
)
TOO_FEW_FOR_NORMALITY = Rule(
    "normality_not_tested",
    REVIEW,
    "5.3",
    N_("Replicates of {entry}: {count}. That is too few to test their normality."),
    case="too_few",
)
PRECISION_EXCEEDED = Rule(
    "precision_exceeded", REVIEW, "5", N_("{entry} exceeds its attested precision in internal control.")
)

FEW_REPLICATES = Rule(
    "few_replicates", WARNING, "5.3", N_("Replicates of {entry}: {count}. At least {wanted} are advised.")
)
FEW_DAYS = Rule("few_days", WARNING, "5.3", N_("All replicates of {entry} are from one day."))
FEW_OPERATORS = Rule("few_operators", WARNING, "5.3", N_("All replicates of {entry} are from one operator."))
NO_INTERNAL_CONTROL = Rule(
    "no_internal_control", WARNING, "5", N_("{entry} has no internal control on record.")
)
NO_ALLOWED_ERROR = Rule(
    "no_allowed_error",
    WARNING,
    "5",
    N_("No allowed error is given, so the result is not checked against one."),
)
NO_SIGMA_H = Rule(
    "no_sigma_h", WARNING, "6.7", N_("No σ_h is given, so the error includes no inhomogeneity.")
)
MANY_LABORATORIES = Rule(
    "many_laboratories", WARNING, "7", N_("Laboratories: {count}. The standard is meant for fewer than 10.")
)
ONE_CONFIRMING = Rule(
    "one_confirming_laboratory", WARNING, "7", N_("Only one laboratory confirms the result.")
)
CROSS_CHECK_DIFFERS = Rule(
    "cross_check_differs",
    WARNING,
    "8.7",
    N_(
        "The Mandel–Paule uncertainty is {ratio} times that which the stated errors give. "
        "The laboratories may differ more than their errors say."
    ),
)
FEW_ENTRIES = Rule(
    "few_entries",
    WARNING,
    "8.6",
    N_("Entries: {count}. So few can hardly reveal a hidden difference between laboratories."),
)
TIE = Rule(
    "outlier_tie",
    WARNING,
    "8.6",
    N_(
        "These entries share the largest |Z|: {entries}. "
        "The one with the larger error, then the later name, is dropped."
    ),
)
HIGH_BLUNDER = Rule(
    "likely_blunder",
    WARNING,
    "6",
    N_("Grubbs' test points at the highest replicate of {entry}: G = {g} exceeds {limit}."),
)
LOW_BLUNDER = Rule(
    "likely_blunder",
    WARNING,
    "6",
    N_("Grubbs' test points at the lowest replicate of {entry}: G = {g} exceeds {limit}."),
    case="low_blunder",
)
ZERO_SPREAD = Rule(
    "zero_spread",
    WARNING,
    "6.3",
    N_("All replicates of {entry} are equal. They may have been rounded too much."),
)
NORMALITY_NOT_TESTED = Rule(
    "normality_not_tested",
    WARNING,
    "6",
    N_("The normality of {entry} is not tested: that takes from 3 to 5000 replicates."),
)
NORMALITY_IN_DOUBT = Rule(
    "normality_in_doubt",
    WARNING,
    "6",
    N_(
        "The replicates of {entry} fail Shapiro–Wilk at 5 % (p = {p}), "
        "but pass at the level {level} that allows for the number of series."
    ),
)
NORMALITY_BY_CHANCE = Rule(
    "normality_by_chance",
    WARNING,
    "6",
    N_(
        "Series tested for normality: {count}. Of so many normal ones, {expected} fail by chance on average, "
        "and at least one does in {percent} % of studies."
    ),
)
COARSE_ROUNDING = Rule(
    "coarse_rounding",
    WARNING,
    "6.3",
    N_(
        "The replicates of {entry} are rounded to {step}, which is coarse beside their SD of {sd}. "
        "The test of normality allows for that, but can tell less."
    ),
)
DAY_EFFECT = Rule(
    "day_effect",
    WARNING,
    "6.4",
    N_(
        "The replicates of {entry} differ between days (F test, 5 %), but 6.4 takes them as independent. "
        "Its error is {error}; the days' means give {by_days}."
    ),
)
DAYS_IN_DOUBT = Rule(
    "independence_in_doubt",
    WARNING,
    "6.4",
    N_(
        "The replicates of {entry} neither show a difference between days nor rule one out. "
        "Its error is {error}; the days' means give {by_days}."
    ),
)
ERROR_NOT_JUDGED = Rule(
    "error_not_judged",
    WARNING,
    "6.5",
    N_("The error that {entry} reports is not judged: its attestation gives no θ to compare it with."),
)
REPLICATES_NOT_USED = Rule(
    "replicates_not_used",
    WARNING,
    "6.5",
    N_("{entry} has both a finished figure and replicates. The finished figure is used."),
)
STATED_ERROR_EXCEEDED = Rule(
    "stated_error_exceeds_allowed",
    WARNING,
    "6.7",
    N_("The error meets the allowed {allowed}, but once rounded it reads {error}."),
)
EXCLUSION_NOT_APPLIED = Rule(
    "decision_not_applied",
    WARNING,
    "7.4",
    N_("The exclusion of {entry} is not applied: the standard does not permit it with the present results."),
)
CORRECTION_NOT_APPLIED = Rule(
    "decision_not_applied",
    WARNING,
    "8.1",
    N_("The correction of {method} is not applied: no pooled entry uses that method."),
    case="correction_not_applied",
)

MORE_REPLICATES = Rule(
    "more_replicates_needed",
    WARNING,
    "5.3",
    N_(
        "The advised scheme gives an error of {error}, above the allowed {allowed}. "
        "Replicates needed: {count}."
    ),
)
OUT_OF_REACH = Rule(
    "allowed_error_out_of_reach",
    WARNING,
    "5",
    N_(
        "The advised scheme gives an error of {error}, and more replicates will not bring it to the allowed "
        "{allowed}."
    ),
)
QUANTITY_NOT_USED = Rule("quantity_not_used", WARNING, "6.6", N_("The formula does not use {name}."))
NO_SENSITIVITY = Rule(
    "zero_sensitivity",
    WARNING,
    "6.6",
    N_("The derivative by {name} is zero here, so its error adds nothing to the first order."),
)

NORMAL = Requirement("normality", "6", N_("Shapiro–Wilk p-value of {entry}"), at_least=True)
THETA_ALLOWED = Requirement("theta_allowed", "6", N_("θ against the allowed error"))
ERROR_ALLOWED = Requirement("error_allowed", "6.7", N_("The error against the allowed error"))
CONFIRMATION = Requirement(
    "confirmation", "7.4", N_("Difference of the confirming mean from the certified value")
)
FIRST_CONFIRMATION = Requirement(
    "first_confirmation", "7.4", N_("Difference of the confirming mean, before the exclusion")
)
METHODS_AGREE = Requirement("methods_agree", "8.1", N_("Difference between {first} and {second}"))
CONSISTENCY = Requirement("consistency", "8.6", N_("F against χ², all entries"))
CONSISTENCY_WITHOUT = Requirement("consistency_without", "8.6", N_("F against χ², without {entry}"))

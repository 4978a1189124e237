"""Why an issued certificate may need another look. No finding here names a laboratory."""

from labledger.findings import Rule, Severity
from labledger.findings.rulebook import Rulebook
from labledger.translations import N_

INPUTS_CHANGED = "inputs_changed"
RULES_CHANGED = "rules_changed"


def _flag(code: str, text: str, case: str = "") -> Rule:
    return Rule(code, Severity.REVIEW, "", text, case)


RESULTS_CHANGED = _flag(
    INPUTS_CHANGED, N_("Results under the certificate, since amended, withdrawn or merged: {count}.")
)
RESULTS_ADDED = _flag(
    INPUTS_CHANGED,
    N_("Results added to the study since the certificate was issued: {count}."),
    case="results_added",
)
TERMS_CHANGED = _flag(
    INPUTS_CHANGED,
    N_("The study's settings have changed since the certificate was issued."),
    case="terms_changed",
)
GROUNDS_CHANGED = _flag(
    INPUTS_CHANGED,
    N_("An attestation, a reference value, a standard or a linked study under the certificate has changed."),
    case="grounds_changed",
)
DECIDED_SINCE = _flag(
    INPUTS_CHANGED, N_("Decisions recorded since the certificate was issued: {count}."), case="decided_since"
)
EXCEEDED = _flag(
    "precision_exceeded",
    N_("Participants whose precision has turned out to be exceeded: {count}."),
    case="certificates",
)
# No longer raised, but stored flags and alerts have these two sentences.
DISAGREE = _flag(
    "later_results_disagree", N_("Series of later results that disagree with the certified value: {count}.")
)
DRIFT = _flag("later_results_drift", N_("Series of later results on the material that drift: {count}."))
EXPIRING = _flag("expiring", N_("The certificate expires soon. Days left: {days}."))
EXPIRED = _flag("expired", N_("The certificate has expired."))

OTHER_FIGURE_TODAY = _flag(
    RULES_CHANGED,
    N_(
        "The rules have changed since issue. "
        "From the same data they give the value {value} and the error {error}."
    ),
)
NOT_READY_TODAY = _flag(
    RULES_CHANGED,
    N_("The rules have changed since issue. With the same data the study would not be ready today."),
    case="not_ready",
)
# Why, for each version that can change a figure or a status. These only explain, so they raise no alert.
RULE_CHANGES = {
    version: Rule(f"{RULES_CHANGED}_{version.name.lower()}", Severity.WARNING, "", text)
    for version, text in {
        Rulebook.CORRECTION_ERROR: N_("The error of a method's correction now enters that of the result."),
        Rulebook.ERROR_AT_LEAST_THETA: N_(
            "A reported error below the method's θ is now replaced by θ, and needs the experts' review."
        ),
        Rulebook.CENSORED_IN_REVIEW: N_("Censored results now need the experts' review."),
        Rulebook.FUTURE_DATES: N_("Results dated in the future now need the experts' review."),
        Rulebook.NORMALITY_WITH_TIES: N_("The test of normality now allows for rounding."),
        Rulebook.NORMALITY_REQUIRED: N_("Too few replicates to test normality now need the experts' review."),
        Rulebook.STABILITY_BY_DATES: N_("The trend of stability is now fitted to the mean of each date."),
        Rulebook.STORAGE_TO_END_OF_VALIDITY: N_(
            "Instability is now counted from the measurements to the end of validity."
        ),
        Rulebook.THETA_FROM_ERROR: N_("A θ that is not attested is now derived from the attested error."),
        Rulebook.ACCEPTED_TREND: N_("A trend that the experts accept now enters u_lts."),
        Rulebook.FURTHER_CROSS_CHECKS: N_("Further cross-checks now stand beside the result."),
        Rulebook.NORMALITY_OF_MANY: N_("The test of normality now allows for the number of series."),
    }.items()
}

EXPIRY_CODES = (EXPIRING.code, EXPIRED.code)

"""Why an issued certificate may need another look. No finding here names a laboratory."""

from labledger.findings import Rule, Severity
from labledger.translations import N_

INPUTS_CHANGED = "inputs_changed"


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
DISAGREE = _flag(
    "later_results_disagree", N_("Series of later results that disagree with the certified value: {count}.")
)
DRIFT = _flag("later_results_drift", N_("Series of later results on the material that drift: {count}."))
EXPIRING = _flag("expiring", N_("The certificate expires soon. Days left: {days}."))
EXPIRED = _flag("expired", N_("The certificate has expired."))


EXPIRY_CODES = (EXPIRING.code, EXPIRED.code)

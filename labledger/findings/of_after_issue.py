"""What monitoring may notice, and what may stand in the way of an extension. None names a laboratory."""

from labledger.findings import Rule, Severity
from labledger.translations import N_


def _flag(code: str, text: str, case: str = "") -> Rule:
    return Rule(code, Severity.REVIEW, "", text, case)


POINTS_DISAGREE = _flag(
    "later_results_disagree",
    N_("Monitoring disagrees with the certified value, beyond a chance failure."),
    case="points",
)
# One point in twenty fails by chance, so this raises no alarm.
POINT_FAILED = Rule(
    POINTS_DISAGREE.code,
    Severity.WARNING,
    "",
    N_("The latest monitoring point does not agree with the certified value. Repeat it on {day} or later."),
    "once",
)
POINTS_DRIFT = _flag(
    "later_results_drift", N_("Monitoring shows a drift of {change} in a year."), case="points"
)

POINT_DUE = Rule(
    "monitoring_due",
    Severity.WARNING,
    "",
    N_("A monitoring point is due on {day}. Measure the material, and import the results with no study."),
)
MEASURE_AGAIN = Rule(
    "monitoring_repeat",
    Severity.WARNING,
    "",
    N_("The monitoring point due on {day} did not agree, or could not be judged. Measure it again."),
)
REMINDER_CODES = (POINT_DUE.code, MEASURE_AGAIN.code)


def _obstacle(code: str, text: str, case: str = "") -> Rule:
    return Rule(code, Severity.BLOCKED, "", text, case)


NO_POINT = _obstacle(
    "no_monitoring_point",
    N_("No monitoring result has come in. Measure the material, and import the results."),
)
NONE_JUDGED = _obstacle(
    "no_monitoring_point",
    N_("No monitoring point could be judged. Measure replicates, or give the result's error."),
    case="none_judged",
)
POINT_AWAITED = _obstacle("monitoring_awaited", N_("The monitoring point of {day} is to be measured first."))
NO_TREND = _obstacle(
    "monitoring_trend_unknown",
    N_(
        "The trend cannot be estimated yet. It needs three points of one laboratory and method, "
        "counting its results from before the issue."
    ),
)
ERROR_TOO_SMALL = _obstacle(
    "instability_exceeds_error",
    N_(
        "With instability over the longer term the error would be {error}, more than {percent} % above the "
        "stated {stated}. These data support it until {day}. Measure more points, or certify again with a "
        "larger error."
    ),
)
TREND_TOO_STEEP = _obstacle(
    "instability_exceeds_error",
    N_(
        "The trend is significant, and with it the error would be {error}, more than {percent} % above the "
        "stated {stated}. These data support it until {day}. Measure more points, or certify again."
    ),
    case="trend",
)
TOO_FAR = _obstacle(
    "extension_too_far",
    N_(
        "Validity may run past the latest point only for as long as the material has been watched: "
        "until {day}. Choose an earlier day, or measure again."
    ),
)
IN_DOUBT = _obstacle(
    "certificate_in_doubt", N_("A certificate that needs review is not extended. Supersede it instead.")
)

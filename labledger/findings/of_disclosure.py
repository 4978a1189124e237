"""What a certificate says that people did to its data."""

from labledger.findings import Rule, Severity
from labledger.translations import N_

CORRECTED = Rule(
    "corrected",
    Severity.WARNING,
    "8.1",
    N_(
        "A correction of {amount} {unit} was added to the results of {method}. "
        "Its own error of {error} {unit} is included in that of the certified value."
    ),
)
CORRECTED_WITHOUT_ERROR = Rule(
    "corrected",
    Severity.WARNING,
    "8.1",
    N_(
        "A correction of {amount} {unit} was added to the results of {method}. Its own error is not included."
    ),
    case="without_error",
)
EXCLUDED = Rule("excluded", Severity.WARNING, "7.4", N_("The expert group excluded the results of {entry}."))
AMENDED = Rule(
    "results_amended",
    Severity.WARNING,
    "",
    N_("Results changed on record after they were reported: {count}."),
)
WITHDRAWN = Rule(
    "results_withdrawn", Severity.WARNING, "", N_("Results withdrawn from the study, and not used: {count}.")
)
CENSORED_BELOW = Rule(
    "censored_limit",
    Severity.WARNING,
    "6.2",
    N_("The lowest censored result of {entry}: <{limit} {unit}"),
    case="below",
)
CENSORED_ABOVE = Rule(
    "censored_limit",
    Severity.WARNING,
    "6.2",
    N_("The highest censored result of {entry}: >{limit} {unit}"),
    case="above",
)

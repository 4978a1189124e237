"""What the evaluation of a study may notice, beside the findings of its scheme."""

from labledger.findings import Rule, Severity
from labledger.translations import N_

COLLECTING, BLOCKED, REVIEW, WARNING = Severity

NO_RESULTS = Rule("too_few_entries", COLLECTING, "5", N_("There are no results yet."))
ALL_CENSORED = Rule(
    "too_few_entries",
    COLLECTING,
    "5",
    N_("Every result is censored, so there is no value. A campaign's certificate can state a limit."),
    case="censored",
)
AWAITED = Rule("not_reported", COLLECTING, "5.2.2", N_("{entry} has not reported yet."))
ROUND_TOO_SMALL = Rule(
    "round_too_small",
    COLLECTING,
    "7.4",
    N_("Confirming laboratories in this round: {count}. It needs at least {least}."),
)
NO_SAMPLE = Rule(
    "sample_missing",
    COLLECTING,
    "ISO Guide 35, 7",
    N_("Results that do not name their unit of the material in the column “sample”: {count}."),
    case="studies",
)
NO_DATE = Rule(
    "date_missing", COLLECTING, "ISO Guide 35, 8", N_("A trend needs dates. Results without one: {count}.")
)
STANDARD_NOT_NAMED = Rule("standard_missing", COLLECTING, "RMG 53", N_("Name the measurement standard."))
STANDARD_UNKNOWN = Rule(
    "standard_missing",
    COLLECTING,
    "RMG 53",
    N_("The measurement standard {name} is not on record."),
    case="standard_unknown",
)
LINK_WAITS = Rule(
    "linked_study_collecting",
    COLLECTING,
    "6.7",
    N_("The study {study}, which this one rests on, is still collecting results."),
)

NO_SHELF_LIFE = Rule(
    "shelf_life_missing",
    COLLECTING,
    "",
    N_("Give the shelf life: the uncertainty from storage is for that time."),
)

TOO_MANY_ENTRIES = Rule("too_many_entries", BLOCKED, "", N_("Entries given: {count}. The limit is {limit}."))
OTHER_UNIT = Rule(
    "unit_not_convertible",
    BLOCKED,
    "5.2.2",
    N_("Results of {entry} in {given}, which cannot be converted to {unit}: {count}."),
)
STANDARD_UNIT = Rule(
    "unit_not_convertible",
    BLOCKED,
    "RMG 53",
    N_("The figures of the standard {name} are in {given}, which cannot be converted to {unit}."),
    case="standard_unit",
)
LINK_UNUSABLE = Rule(
    "linked_study_unusable",
    BLOCKED,
    "6.7",
    N_("The study {study}, which this one rests on, gives no figure that can be used."),
)
ROUND_FAILED = Rule(
    "further_round_failed",
    BLOCKED,
    "7.4",
    N_("The further round did not confirm the value either. Start again with another certifying laboratory."),
)
FAILED = Rule("failed_by_decision", BLOCKED, "7.4", N_("The experts have failed the study: decision {id}."))

LINK_IN_REVIEW = Rule(
    "linked_study_in_review",
    REVIEW,
    "6.7",
    N_("The study {study}, which this one rests on, waits for the experts."),
)
UNIT_ASSUMED = Rule(
    "unit_assumed",
    REVIEW,
    "5.2.2",
    N_(
        "The results came in several units, and the study names none. Its settings are taken to be in {unit}."
    ),
)
LINK_HAS_TREND = Rule(
    "material_unstable",
    REVIEW,
    "ISO Guide 35, 8",
    N_("The study {study} found that the value changes with time."),
)
LINK_GIVES_ZERO = Rule(
    "linked_term_is_zero",
    REVIEW,
    "",
    N_("The study {study} gives an uncertainty of zero. Its results may be rounded too coarsely."),
)
LIFE_NOT_SUPPORTED = Rule(
    "shelf_life_not_supported",
    REVIEW,
    "",
    N_("The shelf life is {life} months, but the stability study supports only {supported}."),
)
FIGURES_DIFFER = Rule(
    "repeated_figure",
    REVIEW,
    "6.5",
    N_(
        "Finished figures of {entry}: {count}. Only the latest is used. "
        "Withdraw the others, or give replicates without an error."
    ),
)
CENSORED_IN_REVIEW = Rule(
    "censored_left_out",
    REVIEW,
    "6.2",
    N_(
        "Censored results of {entry}: {count} of {total}. They are left out, "
        "which shifts the mean of the rest and narrows their spread."
    ),
    case="review",
)
FUTURE_DATE = Rule(
    "future_date",
    REVIEW,
    "5.2.2",
    N_("Results of {entry} dated after the day when they were recorded: {count}. The latest date is {day}."),
)
CONTROL_FAILED = Rule(
    "control_portion_failed",
    REVIEW,
    "A",
    N_("The control portion of {entry} is {difference} from the value of {material}; the limit is {limit}."),
)
CORRECTION_OUTDATED = Rule(
    "correction_outdated",
    REVIEW,
    "8.1",
    N_("The data have changed since the correction of {method} was decided. Accept it anew, or revoke it."),
)
EXCLUSION_OUTDATED = Rule(
    "exclusion_outdated",
    REVIEW,
    "7.4",
    N_("The data have changed since {entry} was excluded. Accept the exclusion anew, or revoke it."),
)

ACCEPTANCE_LAPSED = Rule(
    "acceptance_lapsed",
    WARNING,
    "5",
    N_("Decision {id} accepted the study as it then stood. It has changed since: decide again."),
)
THETA_LAPSED = Rule(
    "attestation_lapsed",
    WARNING,
    "5",
    N_("The figures of {entry} are from an attestation that ended on {day}."),
)
THETA_DERIVED = Rule(
    "theta_derived",
    WARNING,
    "6.5",
    N_(
        "The method of {entry} has no attested θ. θ = {theta} {unit} is derived from its attested error Δ, "
        "less the part that repeatability is known to explain."
    ),
)
SCATTER_ONLY = Rule(
    "uncertainty_from_replicates",
    WARNING,
    "",
    N_("{entry} states no uncertainty, so it is weighted by the scatter of its replicates alone."),
)
PRECISION_NOT_JUDGED = Rule(
    "precision_not_judged",
    WARNING,
    "5",
    N_("The precision of {entry} is not judged: its internal control has too few data or no attested SD."),
)
FIGURE_REPEATED = Rule(
    "figure_given_twice",
    WARNING,
    "6.5",
    N_("Equal finished figures of {entry}: {count}. They count as one."),
)
CENSORED = Rule("censored_left_out", WARNING, "6.2", N_("Censored results of {entry}, left out: {count}."))
SET_ASIDE = Rule(
    "earlier_round", WARNING, "7.4", N_("Results of {entry} from an earlier round, left out: {count}.")
)
OTHER_ANALYTE = Rule(
    "other_analyte", WARNING, "5.2.2", N_("Results of {entry} for another analyte, left out: {count}.")
)
DEPARTURES = Rule(
    "departure_from_method",
    WARNING,
    "A",
    N_("Notes of {entry}, which may be departures from the method: {count}."),
)
SUBMITTER_UNKNOWN = Rule(
    "submitter_unknown",
    WARNING,
    "",
    N_("Results that came through the watched folder, whose submitter is unknown: {count}."),
)
NOT_PLANNED = Rule(
    "not_planned", WARNING, "5.2.2", N_("{entry} has reported, but is not among the planned participants.")
)
CONTROL_UNCHECKED = Rule(
    "control_portion_unchecked",
    WARNING,
    "A",
    N_("The control portion of {entry} on {material} is not checked: it lacks a reference or an error."),
)
ERRORS_NOT_USED = Rule(
    "errors_not_used",
    WARNING,
    "6.5",
    N_("This scheme takes single results, so the errors given with them are not used: {count}."),
)
MIXED_ENTRIES = Rule(
    "mixed_entries",
    WARNING,
    "5.2.2",
    N_("Results are taken together, so a difference between these counts as scatter: {entries}."),
)


NOT_EVALUATED = Rule("not_evaluated", Severity.COLLECTING, "", N_("Not evaluated yet: run the jobs."))

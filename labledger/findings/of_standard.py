"""Every finding and criterion of RMG 53, with its code, severity and clause."""

from labledger.findings import Rule
from labledger.findings.criteria import Requirement
from labledger.findings.of_certification import BLOCKED, COLLECTING, WARNING
from labledger.translations import N_

NO_THETA = Rule(
    "theta_missing",
    COLLECTING,
    "4",
    N_("The systematic bound Θ of the measurement standard is not known."),
    case="standard",
)
NO_SD = Rule(
    "sd_missing", COLLECTING, "4.1", N_("This variant needs the random SD S of the measurement standard.")
)
TOO_FEW = Rule(
    "too_few_observations",
    COLLECTING,
    "4",
    N_("Observations: {count}. This variant needs at least {wanted}."),
)
NOT_SINGLE = Rule(
    "wrong_variant", COLLECTING, "4.1", N_("Observations: {count}. This variant takes exactly one.")
)
UNLABELLED = Rule(
    "sample_missing", COLLECTING, "4.2", N_("Homogeneity needs the sample of every observation.")
)
TOO_FEW_SAMPLES = Rule(
    "too_few_samples", COLLECTING, "4.2", N_("Homogeneity needs at least two samples, but there is one.")
)
UNEQUAL = Rule(
    "unequal_observations",
    COLLECTING,
    "4.2",
    N_(
        "Every sample needs the same number of observations, but {fewest_sample} has {fewest} and "
        "{most_sample} has {most}. For unequal numbers use the ANOVA: calc homogeneity."
    ),
)
OUTSIDE_RANGES = Rule(
    "observations_outside_table",
    COLLECTING,
    "4.2",
    N_(
        "Observations of each sample: {count}. The method of ranges takes from 2 to 12. "
        "With one, choose the variant own-samples; with more, use the ANOVA: calc homogeneity."
    ),
)
ZERO_ERROR = Rule(
    "error_missing",
    COLLECTING,
    "5",
    N_("Θ and the random error are both zero, so the error cannot be estimated."),
    case="standard",
)

NOT_IN_FORCE = Rule(
    "standard_not_in_force", BLOCKED, "4", N_("The certificate of the measurement standard is not in force.")
)
THETA_EXCEEDED = Rule(
    "theta_exceeds_allowed",
    BLOCKED,
    "4",
    N_("Θ = {theta} of the measurement standard exceeds the allowed error {allowed}."),
    case="standard",
)
SD_EXCEEDED = Rule(
    "sd_exceeds_allowed",
    BLOCKED,
    "4",
    N_("S = {sd} of the measurement standard exceeds {limit}, which is 1.2 times the allowed error."),
)
SCATTER_EXCEEDED = Rule(
    "scatter_exceeded",
    BLOCKED,
    "4.1",
    N_(
        "The scatter of the observations, {figure}, exceeds {limit}. "
        "Find the cause, replace the deviating observations, and compute again."
    ),
)

NOTHING_LEFT = Rule(
    "no_error_left",
    WARNING,
    "4.1",
    N_("Θ and σ_h use up the allowed error, so no number of observations can be planned."),
)
PAST_GRID = Rule(
    "outside_planning_table",
    WARNING,
    "4.1",
    N_("ξ = {xi} and η = {eta} lie outside the planning table, which ends at ξ = 1 and η = 1.2."),
)
FEWER_THAN_PLANNED = Rule(
    "few_observations", WARNING, "4.1", N_("Observations: {count}. The planning table asks for {wanted}.")
)
FEWER_SAMPLES = Rule(
    "few_samples", WARNING, "4.2", N_("Samples: {count}. The planning table asks for {wanted}.")
)
SIGMA_H_NOT_USED = Rule(
    "sigma_h_not_used",
    WARNING,
    "4.2",
    N_("The given σ_h is not used: this variant estimates it from the samples."),
)
SAMPLES_DO_NOT_FIT = Rule(
    "samples_do_not_fit",
    WARNING,
    "4.1",
    N_("Samples: {samples}; observations: {count}. This does not fit the chosen variant."),
)
ZERO_SPREAD = Rule(
    "zero_spread",
    WARNING,
    "4",
    N_("The repeated observations are all equal. They may have been rounded too much."),
    case="standard",
)

THETA_ALLOWED = Requirement("theta_allowed", "4", N_("Θ against the allowed error"), case="standard")
SD_ALLOWED = Requirement("sd_allowed", "4", N_("S against 1.2 times the allowed error"))
ONE_SAMPLE_SCATTER = Requirement("scatter", "4.1", N_("S_e against S"))
OWN_SAMPLES_SCATTER = Requirement(
    "scatter", "4.1", N_("S_e against √(S² + σ_h²)"), case="own_samples_scatter"
)
RANGE = Requirement("range", "4.1", N_("The range against twice the limit of the standard"))

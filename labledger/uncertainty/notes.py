"""What a budget says beside its figures. A signed one stores the codes, so they never change."""

from dataclasses import dataclass
from enum import StrEnum

from labledger.translations import N_, _

FEWEST_RUNS = 8
FEWEST_FOR_BIAS = 6


class Completeness(StrEnum):
    INCOMPLETE = "incomplete"
    PROVISIONAL = "provisional"
    COMPLETE = "complete"


COMPLETENESS_NAMES: dict[str, str] = {
    Completeness.INCOMPLETE: N_("a term is missing"),
    Completeness.PROVISIONAL: N_("provisional budget"),
    Completeness.COMPLETE: N_("complete budget"),
}


class Code(StrEnum):
    OUTSIDE = "outside_range"
    NO_PRECISION = "no_precision"
    NO_BETWEEN_RUNS = "no_between_runs"
    NO_BIAS = "no_bias"
    NO_ADDED = "no_u_added"
    FEW_RUNS = "few_runs"
    FEW_FOR_BIAS = "few_for_bias"
    SPIKES_LARGER = "spikes_larger"
    DEPENDENT = "dependent"
    MISTYPED = "mistyped"
    MISTYPED_ROWS = "mistyped_rows"
    DOMINATED = "dominated"
    CENSORED = "censored"
    CENSORED_SAMPLES = "censored_samples"
    MOSTLY_CENSORED = "mostly_censored"
    COARSE = "coarse"
    NO_SCATTER = "no_scatter"
    NO_REFERENCE_ERROR = "no_reference_error"
    NOT_POSITIVE = "not_positive"
    OTHER_QUANTITY = "other_quantity"
    UNPAIRED_SPIKES = "unpaired_spikes"
    SPIKES_FLATTER = "spikes_flatter"
    SIGNIFICANT_BIAS = "significant_bias"
    WIDE_LEVELS = "wide_levels"
    OLD_CONTROLS = "old_controls"
    DUPLICATES_ADDED = "duplicates_added"
    ABOVE_ATTESTED = "above_attested"


# With any of these, a budget that has a U is only provisional.
DOUBTS = frozenset(
    {
        Code.FEW_RUNS,
        Code.FEW_FOR_BIAS,
        Code.SPIKES_LARGER,
        Code.DEPENDENT,
        Code.MISTYPED,
        Code.MISTYPED_ROWS,
        Code.DOMINATED,
        Code.CENSORED,
        Code.CENSORED_SAMPLES,
        Code.MOSTLY_CENSORED,
        Code.COARSE,
        Code.NO_SCATTER,
        Code.WIDE_LEVELS,
    }
)

_TEXTS = {
    Code.OUTSIDE: N_("{name}: its level is outside every attested range, so no uncertainty is stated."),
    Code.NO_PRECISION: N_("u(Rw) is missing: it needs a control sample measured in two runs or more."),
    Code.NO_BETWEEN_RUNS: N_(
        "u(Rw) is missing: duplicates give only repeatability, and nothing shows the variation between runs."
    ),
    Code.NO_BIAS: N_(
        "u(bias) is missing, and is never taken as zero: it needs a reference material, interlaboratory "
        "rounds or spikes."
    ),
    Code.NO_ADDED: N_("Spikes count only once the uncertainty of the amount added, u(added), is given."),
    Code.FEW_RUNS: N_("u(Rw) rests on too few runs: {count}, where 8 are needed."),
    Code.FEW_FOR_BIAS: N_("u(bias) rests on too few runs, rounds or spikes: {count}, where 6 are needed."),
    Code.SPIKES_LARGER: N_("Even without u(added), the spikes show more bias than this budget holds."),
    Code.DEPENDENT: N_(
        "u(bias) rests on values that this laboratory helped to establish, so it may be too small."
    ),
    Code.MISTYPED: N_("Left out as probably mistyped: results {name}. Amend or withdraw them."),
    Code.MISTYPED_ROWS: N_("Left out as probably mistyped: the results in rows {name}."),
    Code.DOMINATED: N_("{name}: this one deviation makes nearly all of the bias. Check it for a slip."),
    Code.CENSORED: N_("{name}: censored results ({count}) enter at their expected values."),
    Code.CENSORED_SAMPLES: N_("Censored routine results left out: {count}. The SD may be too small."),
    Code.MOSTLY_CENSORED: N_("{name}: not used, since too many of its results are censored ({count})."),
    Code.COARSE: N_(
        "{name}: the results are rounded too coarsely to show their scatter. Keep one more digit."
    ),
    Code.NO_SCATTER: N_("{name}: not used for u(Rw), since its results do not differ. Keep one more digit."),
    Code.NO_REFERENCE_ERROR: N_(
        "{name}: not used for u(bias), since its reference value has no uncertainty."
    ),
    Code.NOT_POSITIVE: N_("{name}: not used, since a relative figure needs a level above zero."),
    Code.OTHER_QUANTITY: N_("{name}: not used, since its unit cannot be converted to that of the results."),
    Code.UNPAIRED_SPIKES: N_("Spikes left out for want of a measured pair with and without them: {count}."),
    Code.SPIKES_FLATTER: N_("A spike is often recovered better than the analyte that a sample itself holds."),
    Code.SIGNIFICANT_BIAS: N_(
        "{name}: the bias is significant. U includes it, but its cause should be found."
    ),
    Code.WIDE_LEVELS: N_(
        "One absolute figure is stated for levels that differ more than tenfold. Attest narrower ranges."
    ),
    Code.OLD_CONTROLS: N_("Days at the end of the period with no control result: {count}."),
    Code.DUPLICATES_ADDED: N_(
        "Routine duplicates are added to the control's SD, as for a control unlike real samples. If it is "
        "just like them, repeatability counts twice and U errs on the large side."
    ),
    Code.ABOVE_ATTESTED: N_("U is larger than the attested error Δ."),
}


@dataclass(frozen=True)
class Note:
    code: Code
    name: str | None = None
    count: int | None = None

    @property
    def text(self) -> str:
        return _(_TEXTS[self.code], name=self.name, count=self.count)

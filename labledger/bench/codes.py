"""The verdicts of a run, and the codes of what stands behind them."""

from enum import StrEnum

from labledger.monitoring import RULE_NAMES
from labledger.translations import N_


class RunVerdict(StrEnum):
    """From the gravest down: a run of several series takes the first that any of them has."""

    STOP = "stop"
    REPEAT = "repeat"
    NOT_JUDGED = "not_judged"
    ACCEPT = "accept"


class Means(StrEnum):
    """What a run measured, and so the means by which it is controlled."""

    CONTROL = "control"
    ROUTINE = "routine"
    SPIKE = "spike"
    BLANK = "blank"


class Outcome(StrEnum):
    """What the result to report is."""

    SINGLE = "single"
    MEAN = "mean"
    MEDIAN = "median"
    NEEDS_MORE = "needs_more"


class Reason(StrEnum):
    """Beside these, a reason or a note may be a `ChartRule` or an `Rmg76Rule`."""

    RANGE = "replicates_disagree"
    DEVIATION = "deviation"
    SPIKE = "spike"
    MEASURED_AGAIN = "measured_again"
    BLANK = "blank"
    NOT_DETECTED = "control_not_detected"
    UNLIKE_EARLIER = "unlike_earlier_runs"
    FAILED_AGAIN = "failed_again"
    CENSORED = "censored_result"
    TOO_FEW = "too_few_replicates"
    NO_LIMITS = "no_limits"
    ONLY_EARLIER = "only_earlier_runs"
    FEW_BLANKS = "few_blanks"
    NO_UNSPIKED = "no_unspiked_result"
    SMALL_SPIKE = "small_spike"
    NO_RANGE_LIMIT = "no_range_limit"
    NO_DEVIATION_LIMIT = "no_deviation_limit"
    COARSE_REFERENCE = "coarse_reference"
    BLIND_SPIKE = "spike_sees_no_constant_bias"
    ROUNDED = "coarse_rounding"
    SAME_NAME = "same_name_earlier"


class Rmg76Rule(StrEnum):
    """The alarm rules that the control charts do not have under the same words."""

    ACTION = "rmg76_action"
    TWO_OF_THREE = "rmg76_two_of_three"
    FOUR_OF_FIVE = "rmg76_four_of_five"
    EIGHT_APART = "rmg76_eight_apart"
    RANGE_ACTION = "rmg76_range_action"
    RANGE_NINE = "rmg76_range_nine"
    RANGE_RISING = "rmg76_range_rising"
    RANGE_TWO_OF_THREE = "rmg76_range_two_of_three"
    RANGE_FOUR_OF_FIVE = "rmg76_range_four_of_five"


RUN_VERDICT_NAMES: dict[str, str] = {
    RunVerdict.ACCEPT: N_("accept"),
    RunVerdict.REPEAT: N_("repeat"),
    RunVerdict.STOP: N_("stop"),
    RunVerdict.NOT_JUDGED: N_("not judged"),
}
MEANS_NAMES: dict[str, str] = {
    Means.CONTROL: N_("control sample"),
    Means.ROUTINE: N_("routine sample"),
    Means.SPIKE: N_("spiked sample"),
    Means.BLANK: N_("blank"),
}
OUTCOME_NAMES: dict[str, str] = {
    Outcome.SINGLE: N_("single result"),
    Outcome.MEAN: N_("mean"),
    Outcome.MEDIAN: N_("median"),
    Outcome.NEEDS_MORE: N_("more replicates needed"),
}
REASON_NAMES: dict[str, str] = {str(rule): name for rule, name in RULE_NAMES.items()} | {
    Reason.RANGE: N_("the replicates differ by more than their limit"),
    Reason.DEVIATION: N_("the control is too far from its reference value"),
    Reason.SPIKE: N_("the spike found differs from the spike added"),
    Reason.MEASURED_AGAIN: N_("it differs from the sample's first result"),
    Reason.BLANK: N_("the blank is beyond the limits of its chart"),
    Reason.NOT_DETECTED: N_("the control is not detected, or is over range"),
    Reason.UNLIKE_EARLIER: N_("the control is far from its own earlier runs"),
    Reason.FAILED_AGAIN: N_("the run before it failed too"),
    Reason.CENSORED: N_("a result is given only as a limit"),
    Reason.TOO_FEW: N_("fewer replicates than the method prescribes"),
    Reason.NO_LIMITS: N_("nothing to compare with"),
    Reason.ONLY_EARLIER: N_("compared only with its own earlier runs: set chart limits from a baseline"),
    Reason.FEW_BLANKS: N_("limits need 25 earlier blanks that are numbers and differ"),
    Reason.NO_UNSPIKED: N_("that day has no accepted result of the sample without the spike"),
    Reason.SMALL_SPIKE: N_("the spike is too small to tell from the errors"),
    Reason.NO_RANGE_LIMIT: N_("the range is not checked: no r or σ_r is attested"),
    Reason.NO_DEVIATION_LIMIT: N_("the deviation is not checked: no reference value, or no Δ or σ"),
    Reason.COARSE_REFERENCE: N_("the reference value's error is over a third of Δ"),
    Reason.BLIND_SPIKE: N_("a spike cannot show a constant bias"),
    Reason.ROUNDED: N_("the limits are widened for coarse rounding: record a digit more"),
    Reason.SAME_NAME: N_("if samples are named afresh each day, record that in how runs are judged"),
    Rmg76Rule.ACTION: N_("one point beyond 1.5 K"),
    Rmg76Rule.TWO_OF_THREE: N_("two of three beyond K"),
    Rmg76Rule.FOUR_OF_FIVE: N_("four of five beyond K/2"),
    Rmg76Rule.EIGHT_APART: N_("eight in a row beyond K/2, on both sides"),
    Rmg76Rule.RANGE_ACTION: N_("a range above the action limit"),
    Rmg76Rule.RANGE_NINE: N_("nine ranges above the centre"),
    Rmg76Rule.RANGE_RISING: N_("six ranges rising"),
    Rmg76Rule.RANGE_TWO_OF_THREE: N_("two ranges of three above the warning limit"),
    Rmg76Rule.RANGE_FOUR_OF_FIVE: N_("four ranges of five above half of the warning zone"),
}

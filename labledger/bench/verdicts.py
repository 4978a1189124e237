"""The verdict on each run of one method, from its results alone."""

from collections.abc import Mapping, Sequence

import polars as pl

from labledger.bench.alarms import ACTION_RULES, broken_rules, with_z
from labledger.bench.chance import chance_of_failing
from labledger.bench.choices import Choices, with_choices
from labledger.bench.codes import Means, Reason, RunVerdict
from labledger.bench.comparisons import with_comparisons, with_expected_checks
from labledger.bench.limits import with_indices, with_risks
from labledger.bench.own_charts import with_blank_chart, with_own_z, with_relative_ranges
from labledger.bench.replicates import with_replicates
from labledger.bench.rounding import STEP_RUNS, with_step
from labledger.bench.runs import CHART, gathered, named_a_repeat
from labledger.monitoring import Characteristics
from labledger.monitoring.derivation import codes_of
from labledger.tolerance import exceeds

# No verdict looks further back than this many runs of its chart, but for a sample's own earlier results.
CONTROL_MEMORY = STEP_RUNS + 8
OWN_CHART_MEMORY = 125

_KIND = pl.col("kind")
_LINK = ("id", "day", "run")
_COLUMNS = (
    *("id", "series_id", "kind", "day", "time", "run", "operator_id", "instrument_id", "calibration"),
    *("sample", "spike", "n", "ids", "values", "signs", "censored", "mean", "range", "range_limit"),
    *("against", "deviation", "limit", "centre", "sigma", "z", "action_z"),
    *("relative_range", "relative_centre", "relative_warning", "relative_action"),
    *("outcome", "result", "needs", "verdict", "reasons", "notes"),
    *("repeats_id", "repeats_day", "repeats_run", "chance", "rules", "indices", "plan", "scope"),
    *("samples", "step"),
)


def judge_runs(
    results: pl.DataFrame, characteristics: Characteristics, choices: Sequence[Choices] = ()
) -> pl.DataFrame:
    """A row for each run of each series of one laboratory and method, series by series in order of time.

    `results` needs `day` and `value`. `reasons` say why a run is not accepted, and `notes` what else to know.
    The next run after a failed one is its repeat if it is of the same day, or is labelled as a repeat:
    `repeats_id` is the id of that one's first result.
    `chance` is about how often a method exactly as good as attested would fail these checks.
    """
    runs = with_indices(with_choices(gathered(results), choices), characteristics)
    runs = with_risks(with_expected_checks(runs))
    runs = with_replicates(with_step(with_relative_ranges(with_blank_chart(runs))))
    runs = with_own_z(with_z(with_comparisons(runs)))
    alarms = {rule: pl.lit(pl.Series(flags)) for rule, flags in broken_rules(runs).items() if flags.any()}
    acting = {rule: broken for rule, broken in alarms.items() if rule in ACTION_RULES}
    reviewed = {rule: broken for rule, broken in alarms.items() if rule not in ACTION_RULES}
    runs = _with_repeats(runs.with_columns(faults=codes_of(_faults(acting)), gaps=codes_of(_gaps())))
    failed, again = pl.col("faults").is_not_null(), pl.col("repeats_id").is_not_null()
    verdicts = {
        RunVerdict.STOP: failed & again,
        RunVerdict.REPEAT: failed,
        RunVerdict.NOT_JUDGED: pl.col("gaps").is_not_null(),
        RunVerdict.ACCEPT: pl.lit(True),
    }
    reasons = pl.concat_str(
        pl.coalesce("faults", "gaps"),
        codes_of({Reason.FAILED_AGAIN: failed & again}),
        separator=" ",
        ignore_nulls=True,
    )
    return runs.with_columns(
        verdict=pl.coalesce(pl.when(holds).then(pl.lit(one.value)) for one, holds in verdicts.items()),
        reasons=_listed(reasons),
        z=pl.coalesce("z", "own_z"),
        notes=_listed(codes_of(reviewed | _notes())),
        chance=chance_of_failing(runs),
    ).select(_COLUMNS)


def _faults(acting: Mapping[str, pl.Expr]) -> dict[str, pl.Expr]:
    off = exceeds(pl.col("deviation").abs(), pl.col("limit"))
    # "Not detected" could be anything down to zero, so it fails only where zero would.
    zero_fails = exceeds(pl.col("against"), pl.col("limit")) | exceeds(
        pl.col("centre"), pl.col("action_z") * pl.col("sigma")
    )
    blank = _KIND == Means.BLANK
    return {
        Reason.RANGE: pl.col("disagree"),
        Reason.DEVIATION: off & (_KIND == Means.CONTROL),
        Reason.SPIKE: off & (_KIND == Means.SPIKE),
        Reason.MEASURED_AGAIN: off & (_KIND == Means.ROUTINE),
        Reason.NOT_DETECTED: pl.col("undetected") & zero_fails & (_KIND == Means.CONTROL),
        Reason.UNLIKE_EARLIER: exceeds(pl.col("own_z").abs(), pl.col("action_z")),
        Reason.BLANK: blank & pl.any_horizontal(False, *acting.values()),
        **acting,
    }


def _gaps() -> dict[str, pl.Expr]:
    """Why a run with no fault is not accepted all the same."""
    exact, ranged = ~pl.col("censored"), pl.col("range_limit").is_not_null()
    spike, blank = _KIND == Means.SPIKE, _KIND == Means.BLANK
    unspiked, own = pl.col("against").is_not_null(), pl.col("own_z").is_not_null()
    unchecked = exact & ~blank & ~_compared()
    return {
        Reason.CENSORED: ~exact,
        Reason.TOO_FEW: pl.col("needs") > 0,
        Reason.FEW_BLANKS: exact & blank & ~_compared(),
        Reason.NO_UNSPIKED: spike & ~unspiked,
        Reason.SMALL_SPIKE: pl.col("small_spike"),
        Reason.NO_LIMITS: unchecked & ~own & pl.when(spike).then(unspiked).otherwise(~ranged),
        # A control is there to show the level, of which its range says nothing.
        Reason.NO_DEVIATION_LIMIT: unchecked & ~own & ranged & (_KIND == Means.CONTROL),
        Reason.ONLY_EARLIER: own,
    }


def _notes() -> dict[str, pl.Expr]:
    exact, ranged = ~pl.col("censored"), pl.col("range_limit").is_not_null()
    own = pl.col("own_z").is_not_null()
    return {
        Reason.NO_RANGE_LIMIT: exact
        & (pl.col("n") > 1)
        & ~ranged
        & (_compared() | own)
        & (_KIND != Means.BLANK),
        Reason.NO_DEVIATION_LIMIT: own,
        Reason.COARSE_REFERENCE: exceeds(3 * pl.col("reference_error"), pl.col("error")),
        Reason.BLIND_SPIKE: (_KIND == Means.SPIKE) & _compared(),
        Reason.ROUNDED: (pl.col("step") > 0) & (ranged | _compared()),
        Reason.SAME_NAME: (pl.col("first_day") < pl.col("day")) & _faults({})[Reason.MEASURED_AGAIN],
    }


def _compared() -> pl.Expr:
    return (pl.col("deviation") / pl.col("limit")).is_not_null() | pl.col("z").is_not_null()


def _with_repeats(runs: pl.DataFrame) -> pl.DataFrame:
    """A routine sample is repeated only by itself; a control, a spike or a blank by the next of its kind."""
    routine = _KIND == Means.ROUTINE
    chain = (*CHART, pl.when(routine).then("sample"))
    failed = pl.col("faults").is_not_null() & ~(routine & pl.col("sample").is_null())
    before = {f"repeats_{name}": pl.when(failed).then(name).shift().over(*chain) for name in _LINK}
    linked = (pl.col("repeats_day") == pl.col("day")) | named_a_repeat()
    return runs.with_columns(**before).with_columns(pl.when(linked).then(pl.col(*before)))


def _listed(codes: pl.Expr) -> pl.Expr:
    return codes.fill_null("").str.extract_all(r"\S+")

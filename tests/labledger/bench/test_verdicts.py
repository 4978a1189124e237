"""The figures here were worked out by hand, or are those that ISO 5725-6 and Nordtest TR 569 print."""

from datetime import date, timedelta

import polars as pl
import pytest
from pytest import approx
from scipy import stats

from labledger.bench import Choices, critical_range_factor, judge_runs, tally
from labledger.bench.runs import next_label
from labledger.monitoring import Characteristics

FIRST = date(2025, 1, 1)


def rows(*runs, **labels):
    """A run a day. A text such as "<0.05" or "nd" is a censored result."""
    return [
        {"day": FIRST + timedelta(day), **_cell(value), **labels}
        for day, run in enumerate(runs)
        for value in (run if isinstance(run, tuple) else (run,))
    ]


def _cell(value):
    if not isinstance(value, str):
        return {"value": float(value), "censored": None}
    return (
        {"value": None, "censored": "nd"}
        if value == "nd"
        else {"value": float(value[1:]), "censored": value[0]}
    )


def judged(results, *, reference=None, series=1, chosen=None, limits=None, **attested):
    ids = range(1, series + 1)
    known = {"attestations": pl.DataFrame([{"series_id": one, **attested} for one in ids])}
    if reference is not None:
        known["references"] = pl.DataFrame([{"series_id": one, "reference": reference} for one in ids])
    if limits:
        known["limits"] = pl.DataFrame([limits])
    choices = [Choices(**chosen)] if chosen else []
    return judge_runs(pl.DataFrame(results, infer_schema_length=None), Characteristics(**known), choices)


def last(*arguments, **options):
    return judged(*arguments, **options).row(-1, named=True)


def test_the_factors_of_the_critical_range():
    sizes = range(2, 11)
    assert [critical_range_factor(n) for n in sizes] == [2.8, 3.3, 3.6, 3.9, 4.0, 4.2, 4.3, 4.4, 4.5]
    two_decimals = [2.77, 3.31, 3.63, 3.86, 4.03, 4.17, 4.29, 4.39, 4.47]
    assert [critical_range_factor(n, "rmg76") for n in sizes] == two_decimals


@pytest.mark.parametrize(
    ("values", "plan", "replicates", "limit", "verdict", "outcome", "result", "needs"),
    [
        ((10.9, 10.6), "cheap", 2, 0.336, "accept", "mean", 10.75, 0),
        ((10.9, 10.564), "cheap", 2, 0.336, "accept", "mean", 10.732, 0),
        ((10.9, 10.5), "cheap", 2, 0.336, "repeat", "needs_more", None, 2),
        ((10.9, 10.5), "cheap", None, 0.336, "repeat", "needs_more", None, 2),
        ((10.9, 10.5), "costly", 2, 0.336, "repeat", "needs_more", None, 1),
        ((10.9, 10.5, 10.7, 10.8), "cheap", 2, 0.432, "accept", "mean", 10.725, 0),
        ((10.9, 10.5, 10.8), "costly", 2, 0.396, "repeat", "median", 10.8, 0),
        ((10.9, 10.55, 10.8), "costly", 2, 0.396, "accept", "mean", 10.75, 0),
        ((10.9, 10.55, 10.8), "cheap", 2, 0.396, "repeat", "needs_more", None, 1),
        ((11.0, 10.5, 11.0, 10.8), "cheap", 2, 0.432, "repeat", "median", 10.9, 0),
        ((11.0, 10.5, 11.0, 10.8), "cheap", None, 0.432, "repeat", "median", 10.9, 0),
        ((10.9, 10.5, 10.8), "cheap", 3, 0.396, "repeat", "needs_more", None, 3),
        ((10.9, 10.5, 10.8), "costly", 3, 0.396, "repeat", "median", 10.8, 0),
        ((10.9, 10.8), "cheap", 3, 0.336, "not_judged", "needs_more", None, 1),
    ],
)
def test_replicates_by_iso_5725_6(values, plan, replicates, limit, verdict, outcome, result, needs):
    run = last(
        rows(values, kind="routine"), repeatability_sd=0.12, replicates=replicates, chosen={"plan": plan}
    )
    assert (run["verdict"], run["outcome"], run["needs"]) == (verdict, outcome, needs)
    assert (run["range_limit"], run["result"]) == approx((limit, result))


def test_a_printed_limit_wins_and_a_relative_one_is_taken_at_the_mean():
    assert last(rows((1, 1.31)), repeatability_sd=0.12, repeatability_limit=0.3)["verdict"] == "repeat"
    run = last(rows((0.44, 0.56)), repeatability_limit=6, relative=True, reference=0.4)
    assert (run["range"], run["range_limit"]) == approx((0.12, 0.03))


def test_a_control_sample_with_0_84_of_the_methods_error():
    known = {"error": 20, "relative": True, "reference": 1.0}
    run = last(rows(1.17), chosen={"indices": "reduced"}, **known)
    assert (run["deviation"], run["limit"]) == approx((0.17, 0.168))
    assert (run["verdict"], run["reasons"]) == ("repeat", ["deviation"])
    assert run["chance"] == approx(0.10, abs=0.001)
    assert last(rows(1.168), chosen={"indices": "reduced"}, **known)["verdict"] == "accept"
    assert last(rows(1.17), **known)["verdict"] == "accept"


def test_a_choice_holds_from_its_day():
    chosen = {"indices": "reduced", "valid_from": FIRST + timedelta(1)}
    assert judged(rows(1, 1), error=0.2, reference=1.0, chosen=chosen)["limit"].to_list() == approx(
        [0.2, 0.168]
    )


def spiked(found, added, unspiked=1.0):
    sample = {"kind": "routine", "sample": "S"}
    results = rows(*filter(None, [unspiked]), **sample) + rows(found, spike=added, **sample)
    return last(results, error=16.8, relative=True)


def test_a_spike():
    run = spiked(1.88, 1.0)
    assert (run["deviation"], run["limit"]) == approx((-0.12, 0.3577), abs=5e-5)
    assert (run["verdict"], run["notes"]) == ("accept", ["spike_sees_no_constant_bias"])
    assert spiked(1.6, 1.0)["reasons"] == ["spike"]
    assert spiked(2.0, 1.0, None)["reasons"] == ["no_unspiked_result"]


def test_a_spike_must_be_over_0_404_of_the_sample_at_16_8_percent():
    assert spiked(1.40, 0.40)["reasons"] == ["small_spike"]
    assert spiked(1.41, 0.41)["verdict"] == "accept"


def test_a_sample_measured_again_is_held_to_its_first_result():
    results, chosen = (
        rows(10, 10.3, 10.2, kind="routine", sample="S"),
        {"rules": "rmg76", "indices": "reduced"},
    )
    runs = judged(results, reproducibility_sd=0.1, chosen=chosen)
    assert runs["verdict"].to_list() == ["not_judged", "repeat", "accept"]
    assert runs["limit"][1] == approx(2.77 * 0.84 * 0.1)
    assert runs["repeats_id"].to_list() == [None, None, None]
    assert runs["notes"][1].to_list() == ["same_name_earlier"]
    assert last(results, intermediate_sd=0.1, chosen=chosen)["limit"] == approx(0.277)


def test_a_failed_repeat_is_stop_until_a_run_passes():
    bad, good = (0.44, 0.56), (0.5, 0.51)
    day = [row for n, pair in enumerate((good, bad, bad, bad, good, bad)) for row in rows(pair, run=str(n))]
    runs = judged(day, repeatability_limit=0.03, reference=0.5, error=1)
    assert runs["verdict"].to_list() == ["accept", "repeat", "stop", "stop", "accept", "repeat"]
    assert runs["repeats_id"].to_list() == [None, None, 3, 5, 7, None]


def test_different_routine_samples_do_not_repeat_one_another():
    results = [row for name in ("A", "B", None) for row in rows((1, 2), kind="routine", sample=name)]
    results += rows((1, 2), kind="routine", sample=None, run="2")
    assert judged(results, repeatability_limit=0.1)["verdict"].to_list() == ["repeat"] * 4


def test_a_typed_repeat_follows_an_imported_run_that_has_a_time():
    results = rows((1, 2), time="10:00", run="B-7") + rows((1, 1), run=next_label(pl.Series(["B-7"])))
    assert judged(results, repeatability_limit=0.1).select("run", "repeats_run").row(-1) == ("8", "B-7")


@pytest.mark.parametrize(
    ("points", "rule_set", "verdict", "reasons", "notes"),
    [
        ((3.0,), "shewhart", "accept", [], []),
        ((-3.1,), "shewhart", "repeat", ["beyond_3s"], []),
        ((2.1, 0, 2.1), "shewhart", "repeat", ["two_of_three"], []),
        ((2.1, 0, -2.1), "shewhart", "accept", [], []),
        ((0.5,) * 9, "shewhart", "accept", [], ["nine_on_one_side"]),
        ((2.1, 0, 2.1), "westgard", "accept", [], []),
        ((2.1, 2.1), "westgard", "repeat", ["2-2s"], []),
        (((2.1, -2.1),), "westgard", "repeat", ["R-4s"], ["no_range_limit"]),
    ],
)
def test_only_a_charts_action_rules_fail_a_run(points, rule_set, verdict, reasons, notes):
    run = last(rows(*points), intermediate_sd=1, reference=0.0, limits={"rule_set": rule_set})
    assert (run["verdict"], run["reasons"], run["notes"]) == (verdict, reasons, notes)


def pairs(*ranges):
    return [(-one / 2, one / 2) for one in ranges]


@pytest.mark.parametrize(
    ("points", "codes"),
    [
        ((1.5,), {"deviation"}),
        ((1.51,), {"deviation", "rmg76_action"}),
        ((1.1, 0, 1.1), {"deviation", "rmg76_two_of_three"}),
        ((0.6, 0.6, 0, 0.6, 0.6), {"rmg76_four_of_five"}),
        ((0.6, -0.6) * 4, {"rmg76_eight_apart"}),
        ((0.6,) * 8, {"rmg76_four_of_five"}),
        ((-0.1,) * 9, {"nine_on_one_side"}),
        ((-0.3, -0.2, -0.1, 0.1, 0.2, 0.3), {"six_in_a_trend"}),
        (pairs(0.368), {"replicates_disagree"}),
        (pairs(0.369), {"replicates_disagree", "rmg76_range_action"}),
        (pairs(0.284, 0.1, 0.284), {"replicates_disagree", "rmg76_range_two_of_three"}),
        (pairs(*[0.113] * 9), {"rmg76_range_nine"}),
        (pairs(*[0.112] * 9), set()),
        (pairs(0.01, 0.02, 0.03, 0.04, 0.05, 0.06), {"rmg76_range_rising"}),
        (pairs(0.199, 0.199, 0.1, 0.199, 0.199), {"rmg76_range_four_of_five"}),
        (pairs(0.197, 0.199, 0.1, 0.199, 0.199), set()),
    ],
)
def test_the_rules_after_rmg_76(points, codes):
    run = last(rows(*points), error=1, repeatability_sd=0.1, reference=0.0, chosen={"rules": "rmg76"})
    assert {*run["reasons"], *run["notes"]} == codes


@pytest.mark.parametrize(
    ("values", "verdict", "reason"),
    [
        (("<0.05", "<0.05"), "repeat", "deviation"),
        ((">5", 1.0), "repeat", "replicates_disagree"),
        (("nd", "nd"), "repeat", "control_not_detected"),
        (("<0.95", 1.0), "not_judged", "censored_result"),
        (("<5", "<5"), "not_judged", "censored_result"),
    ],
)
def test_a_censored_run_can_fail_but_never_pass(values, verdict, reason):
    run = last(rows(values), error=0.2, repeatability_sd=0.05, reference=1.0)
    assert (run["verdict"], run["reasons"][0], run["result"], run["mean"]) == (verdict, reason, None, None)


def test_what_was_compared_with_nothing_is_not_judged():
    assert last(rows((1, 2)), reference=1.0)["reasons"] == ["no_limits"]
    assert last(rows(1), repeatability_sd=0.1, error=0.2)["verdict"] == "not_judged"
    ranged = last(rows((1, 1)), repeatability_sd=0.1)
    assert (ranged["verdict"], ranged["reasons"]) == ("not_judged", ["no_deviation_limit"])
    assert last(rows((1, 2)), repeatability_sd=0.1)["verdict"] == "repeat"


@pytest.mark.parametrize(
    ("earlier", "value", "verdict", "reason"),
    [
        ([9.9, 10.1] * 15, 10.33, "not_judged", "only_earlier_runs"),
        ([9.9, 10.1] * 15, 10.35, "repeat", "unlike_earlier_runs"),
        ([9.9, 10.1] * 12, 11, "not_judged", "no_limits"),
        ([10] * 59 + [10.1], 10.1, "not_judged", "only_earlier_runs"),
    ],
)
def test_a_control_with_no_limits_can_fail_against_its_own_earlier_runs(earlier, value, verdict, reason):
    """s = 0.1017 on 29 degrees of freedom and t = 3.280 give 0.1017 × 3.280 × √(31/30) = 0.339."""
    run = last(rows(*earlier, value))
    assert (run["verdict"], run["reasons"]) == (verdict, [reason])


def test_a_control_held_only_to_its_earlier_runs_says_what_it_lacks():
    run = last(rows(*[(9.9, 10.0), (10.0, 10.1)] * 15))
    assert (run["reasons"], run["notes"]) == (["only_earlier_runs"], ["no_range_limit", "no_deviation_limit"])


BLANKS = [0.039, *[0.039 - 0.045, 0.039 + 0.045] * 12]


def test_the_blank_chart_of_tr_569_example_9():
    runs = judged(rows(*BLANKS, 0.174, kind="blank"))
    assert runs["reasons"][24].to_list() == ["few_blanks"]
    assert runs.select("centre", "sigma", "verdict").row(25) == (approx(0.039), approx(0.045), "accept")
    assert last(rows(*BLANKS, -0.097, kind="blank"))["reasons"] == ["blank", "beyond_3s"]


def test_a_contaminated_blank_does_not_widen_the_limits():
    run = last(rows(*BLANKS, 5, 0.3, kind="blank"))
    assert (run["sigma"], run["verdict"]) == (approx(0.045), "repeat")


@pytest.mark.parametrize("earlier", [[0.1] * 30, [*BLANKS, *["<0.01"] * 10]])
def test_equal_or_often_censored_blanks_give_no_limits(earlier):
    assert last(rows(*earlier, 0.2, kind="blank"))["verdict"] == "not_judged"


def test_the_r_percent_chart_of_tr_569_example_6():
    earlier = [(100 - percent / 2, 100 + percent / 2) for percent in [1.88, *[0.88, 2.88] * 12]]
    run = last(rows(*earlier, (9.69, 10.31), kind="routine"))
    lines = run["relative_centre"], run["relative_warning"], run["relative_action"]
    assert lines == approx((1.88, 4.723, 6.143), abs=0.003)
    assert (run["relative_range"], run["verdict"]) == (approx(6.2), "repeat")


def forty(**chosen):
    results = [row for one in range(1, 41) for row in rows((10, 10), series_id=one)]
    known = {"repeatability_sd": 1, "intermediate_sd": 2, "error": 1.96 * 3.5**0.5, "reference": 10.0}
    return judged(results, series=40, chosen=chosen, **known)


def test_limits_for_a_whole_run_are_sidaks():
    point = stats.norm.isf((1 - 0.95 ** (1 / 80)) / 2)
    run = forty(scope="run").row(0, named=True)
    assert (run["limit"], run["range_limit"]) == approx((point * 3.5**0.5, point * 2**0.5), rel=2e-3)
    assert run["action_z"] == approx(stats.norm.isf(stats.norm.sf(3) / 40))


def test_the_failures_that_chance_explains():
    found = tally(forty(scope="check"))
    assert found.expected == approx(40 * (1 - 0.95**2), abs=0.001)
    assert (found.judged, found.most) == (40, stats.binom.ppf(0.95, 40, 1 - 0.95**2))


def test_no_results_give_no_runs():
    runs = judge_runs(pl.DataFrame(schema={"day": pl.Date, "value": pl.Float64}), Characteristics())
    assert (runs.height, tally(runs).verdict) == (0, "not_judged")


def test_a_printed_r_holds_for_the_methods_number_of_replicates():
    runs = judged(rows((1, 1.1, 1.2, 1.37), (1, 1.29)), repeatability_limit=0.36, replicates=4)
    assert runs["range_limit"].to_list() == approx([0.36, 0.28])


@pytest.mark.parametrize(
    ("label", "linked"),
    [(None, False), ("2", False), ("повторность 1", False), ("Repeat 1", True), ("7-повтор", True)],
)
def test_a_run_of_a_later_day_is_a_repeat_only_if_labelled_so(label, linked):
    run = last(rows((1, 2)) + rows((), (1, 2), run=label), repeatability_limit=0.1)
    assert (run["verdict"], run["repeats_id"]) == (("stop", 1) if linked else ("repeat", None))


WHOLE_UNITS = [(10, 10), (11, 11), (10, 10)] * 2


@pytest.mark.parametrize("rules", ["chart", "rmg76"])
def test_what_rounding_alone_explains_is_no_failure(rules):
    known = {"repeatability_sd": 0.1, "intermediate_sd": 0.15, "error": 0.3, "reference": 10.4}
    runs = judged(rows(*WHOLE_UNITS, (10, 11), (11, 11), (10, 12)), chosen={"rules": rules}, **known)
    assert runs["verdict"].to_list()[-3:] == ["accept", "accept", "repeat"]
    assert runs.select("range_limit", "limit").row(-2) == approx((1.28, 0.8), abs=0.005)
    assert "coarse_rounding" in runs["notes"][-2]


@pytest.mark.parametrize(
    "runs", [[(100, 100)] * 7, [(0, 0)] * 7, [(130, 150)], [(140.1, 139.8)] * 6 + [(130, 150)]]
)
def test_round_figures_that_show_no_step_widen_no_limit(runs):
    run = last(rows(*runs), repeatability_sd=1, error=3, reference=140.0)
    assert (run["verdict"], run["limit"], run["range_limit"]) == ("repeat", 3, approx(2.8))


def test_samples_named_afresh_each_day_are_compared_only_within_it():
    sample = {"kind": "routine", "sample": "1"}
    results = rows((10, 10.1), (50, 50.1), run="1", **sample) + rows((), (60, 60.1), run="2", **sample)
    runs = judged(results, repeatability_sd=0.1, intermediate_sd=0.2, chosen={"samples": "daily"})
    assert runs["verdict"].to_list() == ["accept", "accept", "repeat"]
    assert runs["against"].to_list() == [None, None, approx(50.05)]

"""A pass is given only by a test that could have failed, and by the figures of each result's own day."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from scipy import stats

from labledger.errors import InputError
from labledger.monitoring import (
    Baseline,
    Characteristics,
    History,
    Span,
    baseline_limits,
    bias_windows,
    chart_points,
    pooled_test,
    precision_windows,
    signal_episodes,
    with_intervals,
    with_scores,
)
from labledger.monitoring.across_series import worst_verdicts
from labledger.monitoring.charts import labelled
from labledger.monitoring.notes import describe_bias, describe_precision
from labledger.plots import scores_plot
from labledger.tables.monitoring import precision_table
from labledger.tables.precision import interval_note

START = date(2025, 1, 1)
# The quantiles of a normal law with mean 10 and SD 0.1, in a mixed order.
SOUND = (10 + 0.1 * stats.norm.ppf((np.arange(40) * 17 % 40 + 0.5) / 40)).round(4).tolist()


def results(runs, series_id=1):
    """A run a day. A text is a censored result: "<1", ">1" or "nd"."""
    rows = []
    for place, run in enumerate(runs):
        for cell in run if isinstance(run, list) else [run]:
            text = cell if isinstance(cell, str) else ""
            value = None if text == "nd" else float(text[1:] or cell)
            rows.append((series_id, START + timedelta(place), value, bool(text), text[:1] == ">"))
    return pl.DataFrame(
        rows, ["series_id", "day", "value", "censored", "above"], orient="row", infer_schema_length=None
    )


def history(*series):
    return History.of(
        pl.concat(results(runs, number) for number, runs in enumerate(series, 1)), as_of=date.max
    )


def known(reference=10.0, **figures):
    return Characteristics(
        pl.DataFrame(figures or {"intermediate_sd": 0.1}), pl.DataFrame({"reference": reference})
    )


def precision(runs, characteristics=None):
    return with_intervals(precision_windows(history(runs), characteristics or known(), spans=[Span.ALL])).row(
        0, named=True
    )


def bias(runs, characteristics=None):
    attested = characteristics or known(intermediate_sd=0.1, reproducibility_sd=0.15)
    return with_scores(bias_windows(history(runs), attested, spans=[Span.ALL])).row(0, named=True)


def pairs(between, half_range):
    return [[10 + between * (mean - 10) + side * half_range for side in (1, -1)] for mean in SOUND]


@pytest.mark.parametrize(
    ("figures", "sigma", "source"),
    [
        ({"intermediate_sd": 0.1, "reproducibility_sd": 0.2}, 0.1, "intermediate_sd"),
        ({"reproducibility_sd": 0.2, "reproducibility_limit": 9.0}, 0.2, "reproducibility_sd"),
        ({"reproducibility_limit": 0.56, "error": 9.0}, 0.2, "reproducibility_limit"),
        ({"error": 0.392}, 0.2, "error"),
        (
            {"reproducibility_sd": 0.4, "repeatability_limit": 3.6 * 0.2, "replicates": 4},
            0.19**0.5,
            "reproducibility_sd",
        ),
    ],
)
def test_sigma_comes_from_the_nearest_printed_figure(figures, sigma, source):
    row = precision(SOUND, known(**figures))
    assert (row["attested"], row["attested_from"]) == (pytest.approx(sigma), source)


def test_a_figure_for_a_mean_is_tested_on_means_when_it_cannot_be_converted():
    row = precision(pairs(1, 0.06), known(reproducibility_sd=0.1, replicates=2))
    assert (row["ratio_i"], row["tested_df"]) == pytest.approx((np.std(SOUND, ddof=1) / 0.1, 39), rel=1e-5)


def test_good_repeatability_does_not_speak_for_an_untested_s_i():
    row = precision(pairs(5, 0.03), known(repeatability_sd=0.07))
    assert (row["verdict_r"], row["verdict_i"], row["verdict"]) == ("ok", "unattested", "unattested")


@pytest.mark.parametrize(
    ("period", "verdict", "note"),
    [
        ({"valid_to": START + timedelta(19)}, "unattested", "ends_unattested"),
        ({"valid_from": START + timedelta(20)}, "ok", "partly_attested"),
    ],
)
def test_days_without_an_attestation_are_not_judged(period, verdict, note):
    row = precision(SOUND, known(intermediate_sd=0.1, **period))
    assert (row["verdict"], row["note"], row["tested_df"]) == (verdict, note, 19)


def test_one_series_does_not_speak_for_another_with_no_limit():
    windows = precision_windows(history(SOUND, SOUND), known(), spans=[Span.ALL])
    assert windows["verdict"].to_list() == ["ok", "unattested"]
    assert (
        pooled_test(windows).verdict == worst_verdicts(windows, ["window"])["verdict"].item() == "unattested"
    )


@pytest.mark.parametrize(("tail", "verdict"), [(0.007, "warning"), (0.004, "exceeded")])
def test_two_series_share_the_one_per_cent(tail, verdict):
    sigma = np.std(SOUND, ddof=1) / (stats.chi2.isf(tail, 39) / 39) ** 0.5
    attested = known(series_id=[1, 2], intermediate_sd=[0.1, sigma])
    windows = precision_windows(history(SOUND, SOUND), attested, spans=[Span.ALL])
    assert (windows["verdict"][1], worst_verdicts(windows, ["window"])["verdict"].item()) == (
        "exceeded",
        verdict,
    )


@pytest.mark.parametrize("step", [0.05, 0.1, 0.2])
def test_the_step_of_rounding_is_found(step):
    assert precision([round(value / step) * step for value in SOUND])["resolution"] == step


@pytest.mark.parametrize("runs", [[10.0] * 20, [10.0, 10.5] * 10])
def test_too_coarse_a_step_gives_neither_a_pass_nor_a_false_failure(runs):
    row = precision(runs)
    assert (row["verdict"], "too_coarse" in row["note"]) == ("insufficient", True)


def test_censoring_cannot_narrow_a_poor_method_into_a_pass():
    wide = [10 + 1.7 * (value - 10) for value in SOUND]
    assert precision(wide)["verdict"] == "exceeded"
    row = precision([value if value > 9.98 else "<9.98" for value in wide])
    assert (row["verdict"], row["note"]) == ("insufficient", "censored_undecided")


@pytest.mark.parametrize(
    ("run", "side"),
    [("<9.6", -1), ("nd", -1), (">10.4", 1), (["<9.6", 10.3], -1), ("<9.7", 0), ("<20", 0), (">1", 0)],
)
def test_a_limit_wholly_beyond_an_action_line_is_a_signal(run, side):
    points = labelled(chart_points(history([10.0, run]), known()))
    assert points.filter(pl.col("rules").str.contains("censored"))["side"].to_list() == [side] * abs(side)


def test_not_detected_is_no_signal_where_the_control_holds_next_to_nothing():
    assert chart_points(history([0.1, "nd"]), known(0.1))["fired"].to_list() == [0]


def test_a_censored_result_is_charted_at_its_expected_value():
    points = chart_points(history([10.0, "<9.9"]), known())
    assert points["z"][1] == pytest.approx(stats.truncnorm(-np.inf, -1).mean())


def test_mostly_censored_results_can_prove_a_bias_and_never_its_absence():
    far, near = bias([10.0, 10.1, *["<5"] * 18]), bias([10.05, 10.1, *["<10.02"] * 18])
    assert (far["excessive"], far["verdict"], far["n"], far["censored"]) == (True, "unsatisfactory", 2, 18)
    assert (near["significant"], near["excessive"], near["verdict"]) == (None, None, None)


def test_one_wild_limit_does_not_hide_a_bias():
    row = bias([*(value + 0.2 for value in SOUND), "<1"])
    assert (row["bias"], row["excessive"], row["note"]) == (pytest.approx(0.2), True, "stray_run")


def test_a_censored_run_is_a_control_all_the_same():
    assert precision([*SOUND, "<9.9"])["last_day"] == START + timedelta(40)


def test_a_mean_is_scored_against_the_figures_of_its_runs_own_days():
    halves = {"valid_from": [None, START + timedelta(30)], "valid_to": [START + timedelta(29), None]}
    row = bias(SOUND, known(reproducibility_sd=[0.2, 0.1], theta=[0.08, 0.04], **halves))
    assert (row["sigma_pt"], row["theta"]) == pytest.approx((0.175, 0.07))


def test_a_stray_run_is_not_hidden_in_a_good_mean():
    assert bias(SOUND)["verdict"] == "satisfactory"
    row = bias([*SOUND, 10.7])
    assert (row["verdict"], row["worst_z"]) == ("questionable", pytest.approx(7, abs=0.2))


def test_a_mistyped_value_is_named_and_is_no_property_of_the_method():
    runs = [*SOUND[:20], 101.2, *SOUND[20:]]
    row = precision(runs)
    assert (row["verdict"], row["mistyped"], bias(runs)["mistyped"]) == ("ok", "21", "21")
    assert (row["s_i"], row["s_i_with_mistyped"]) == pytest.approx(
        (np.std(SOUND, ddof=1), np.std(runs, ddof=1))
    )


def test_a_baseline_is_not_taken_from_a_censored_period():
    with pytest.raises(InputError, match="too narrow"):
        baseline_limits(results([*SOUND, *["<9.9"] * 5]), Baseline(START, date.max))


@pytest.mark.parametrize(
    ("replicates", "factor"), [(None, 2.8), (1, 2.8), (2, 2.8), (3, 3.3), (4, 3.6), (5, 3.9)]
)
def test_r_limits_the_range_of_the_documents_replicates(replicates, factor):
    """The factors are those of ISO 5725-6, table 1."""
    row = precision(pairs(1, 0.03), known(repeatability_limit=0.252, replicates=replicates))
    assert row["attested_r"] == pytest.approx(0.252 / factor)
    assert ("r/f(n)" in describe_precision(row)) == (factor != 2.8)


@pytest.mark.parametrize("shift", [-0.01, 0.01])
def test_a_control_on_the_border_of_two_ranges_keeps_the_range_of_its_reference_value(shift):
    ranged = known(intermediate_sd=[0.1, 0.03], range_min=[1.0, 10.0], range_max=[10.0, 50.0])
    row = precision([value + shift for value in SOUND], ranged)
    assert (row["attested"], row["verdict"]) == (0.1, "ok")


def test_copied_replicates_confirm_no_repeatability():
    row = precision(pairs(1, 0), known(repeatability_sd=0.07, intermediate_sd=0.1))
    assert (row["verdict_r"], row["verdict_i"]) == ("insufficient", "ok")


def test_only_a_lack_of_results_is_called_one():
    few, coarse = precision(SOUND[:3]), precision([round(value * 2) / 2 for value in SOUND])
    assert few["verdict"] == coarse["verdict"] == "insufficient"
    assert ["too few" in describe_precision(row) for row in (few, coarse)] == [True, False]


@pytest.mark.parametrize(("shift", "fault"), [(0.12, False), (0.13, True)])
def test_a_bias_may_take_what_the_attested_error_leaves(shift, fault):
    """θ² = 0.3² − (1.96 · 0.14)² and Δ_b = 0.032, which together allow 0.1254."""
    row = bias([value + shift for value in SOUND], known(reproducibility_sd=0.14, error=0.3))
    assert (row["significant"], row["excessive"]) == (True, fault)
    assert "θ is derived" in describe_bias(row)


@pytest.mark.parametrize(("shift", "fault"), [(2.1, True), (0.25, None)])
def test_three_runs_prove_only_a_gross_bias(shift, fault):
    assert bias([10 + shift + step for step in (-0.02, 0, 0.02)])["excessive"] is fault


def test_a_limit_past_the_centre_makes_no_shift_and_hides_none():
    def signals(shift):
        runs = [value + shift if value + shift > 10.03 else "<10.03" for value in SOUND * 3]
        return signal_episodes(chart_points(history(runs), known()))["direction"].drop_nulls().to_list()

    assert (signals(0), signals(0.2)) == ([], [1])


def test_a_mistyped_value_signals_and_is_no_shift():
    points = labelled(chart_points(history([*SOUND[:20], 100.2, *SOUND[20:]]), known()))
    assert points["rules"][20].startswith("beyond_3s")
    assert not points["rules"].str.contains("ewma|cusum").any()
    assert signal_episodes(points)["direction"].to_list() == [None]


def test_a_control_that_is_never_detected_has_its_days_and_a_bias_that_is_not_judged():
    window, found = precision(["nd"] * 8), bias(["nd"] * 8)
    assert (window["first_day"], window["last_day"]) == (START, START + timedelta(7))
    assert (found["n"], found["censored"], found["excessive"], found["verdict"]) == (0, 8, None, None)
    assert "Every result is “not detected”" in describe_bias(found)


def test_an_interval_that_a_censored_run_may_lengthen_is_given_as_a_bound():
    assert interval_note(precision(SOUND[:5])).endswith("days: 1.")
    assert "at most 1.25" in interval_note(precision([*SOUND[:5], "<9"]))


def test_a_control_without_a_reference_value_changes_its_range_only_when_its_level_moves():
    ranges = {"range_min": [1.0, 10.0], "range_max": [10.0, 50.0], "intermediate_sd": [0.1, 0.03]}
    attested = Characteristics(pl.DataFrame(ranges | {"series_id": [1, 1]}))

    def months(*levels):
        runs = [value - 10 + level for level in levels for value in SOUND[:30]]
        return precision_windows(history(runs), attested, spans=[Span.MONTH]).sort("window")

    near = months(9.95, 9.95, 9.95, 10.04)
    assert near["mean"][-1] > 10
    assert set(near["attested"]) == {0.1}
    assert months(9.95, 9.95, 9.95, 20)["attested"][-1] == 0.03


def test_runs_that_all_read_the_same_prove_a_bias_but_never_its_absence():
    attested = known(intermediate_sd=0.1, reproducibility_sd=0.15, theta=0.2)
    on_target, near, off = (bias([value] * 20, attested) for value in (10.0, 10.1, 11.0))
    assert [(one["verdict"], one["excessive"]) for one in (on_target, near)] == [(None, None)] * 2
    assert describe_bias(on_target).startswith("The bias is not judged: every run reads the same")
    assert (off["verdict"], off["excessive"]) == ("unsatisfactory", True)


def test_a_larger_sd_earns_no_better_standing_where_rounding_withholds_a_pass():
    found = []
    for strays in range(2, 41, 2):
        runs = [10.5, 9.5] * (strays // 2) + [10.0] * (40 - strays)
        windows = precision_windows(history(runs), known(), spans=[Span.ALL])
        worst = worst_verdicts(windows, ["window"]).row(0, named=True)
        found.append((windows["verdict"].item(), worst["by_chance"], worst["verdict"]))
    assert ("warning", True, "insufficient") in found
    assert {standing for _own, by_chance, standing in found if by_chance} == {"insufficient"}
    assert found[-1] == ("exceeded", False, "exceeded")


def test_a_mistyped_result_counts_as_not_used_and_its_window_is_drawn_as_questionable():
    past = history([*SOUND, 100.0])
    table = precision_table(
        with_intervals(precision_windows(past, known(), spans=[Span.ALL])), "Analyte", ["Pb"]
    )
    assert (table.headers[2], *table.rows[0][1:3]) == ("Not used", 40, 1)
    windows = with_scores(
        bias_windows(past, known(intermediate_sd=0.1, reproducibility_sd=0.15), spans=[Span.ALL])
    )
    plot = scores_plot(windows.with_columns(lab=pl.lit("A"), material=pl.lit("M"), unit=pl.lit("%")))
    drawn = str(plot.to_dict(validate=False))
    assert (windows["verdict"].item(), "questionable" in drawn) == ("questionable", True)


@pytest.mark.parametrize(("reference", "told"), [(9.9, True), (9.99, False)])
def test_a_bias_beyond_its_own_error_says_why_it_is_not_significant(reference, told):
    # The mean's own error is 2.02 × 0.1 / √40 = 0.03.
    values = pl.DataFrame({"reference": reference, "reference_error": 0.2})
    row = bias(SOUND, Characteristics(pl.DataFrame({"intermediate_sd": 0.1}), values))
    assert (row["significant"], "reference value's error" in describe_bias(row)) == (False, told)

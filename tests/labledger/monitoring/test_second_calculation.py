"""The compiled sums of monitoring against SciPy, least squares, or a plain loop over the runs."""

import math
from statistics import fmean, variance

import numpy as np
import polars as pl
import pytest
from scipy import stats

from labledger.monitoring import Characteristics, Kind, Span, bias_windows, precision_windows, with_scores
from labledger.monitoring.across_series import STANDING_RISK, worst_biases
from labledger.monitoring.censoring import completed_values, variance_left
from labledger.monitoring.changes import Factor
from labledger.monitoring.groups import Groups
from labledger.monitoring.notes import describe_bias, describe_precision
from labledger.monitoring.onsets import scatter_onset
from labledger.monitoring.standouts import _among_alike, _at_handovers, _conditions, _strays
from tests.series_data import daily, day, history, known


def normal(count, mean=0.0, sd=1.0, seed=1):
    return np.random.default_rng(seed).normal(mean, sd, count)


def test_censored_values_are_completed_to_the_most_likely_mean():
    drawn = normal(60, 20, 3)
    sides = (drawn > 24.0) * 1.0 - (drawn < 18.0)
    censored = stats.CensoredData(
        drawn[sides == 0], left=[18.0] * sum(sides < 0), right=[24.0] * sum(sides > 0)
    )
    mean, sd = stats.norm.fit(censored)
    groups = Groups.of(pl.DataFrame({"series_id": [1] * 60}), "series_id")
    filled, information = completed_values(np.clip(drawn, 18, 24), sides, groups)
    below = stats.truncnorm(-np.inf, (18 - mean) / sd, mean, sd)
    assert filled.mean() == pytest.approx(mean, abs=1e-3)
    assert filled[sides < 0] == pytest.approx(below.mean(), abs=1e-3)
    assert information[sides < 0] == pytest.approx(1 - below.var() / sd**2, abs=1e-3)
    assert variance_left(np.array(0.2)) == pytest.approx(stats.truncnorm(stats.norm.ppf(0.2), np.inf).var())


def bias_row(runs, assigned, **attested):
    characteristics = Characteristics(
        pl.DataFrame([attested]), pl.DataFrame([{"reference": 10.0, "reference_error": assigned}])
    )
    windows = bias_windows(history(daily(runs)), characteristics, spans=[Span.ALL])
    return with_scores(windows).row(0, named=True)


def test_en_is_given_where_the_reference_is_known_worse_than_the_method_measures():
    row = bias_row([10.1, 10.3, 10.2, 10.4, 10.0], 0.4, error=0.3)
    assert (row["en"], row["zeta"]) == pytest.approx((0.2 / 0.5, 1.96 * 0.2 / 0.5))


def test_the_worst_run_is_measured_from_the_windows_mean_in_its_own_sigma():
    runs = [[10.1, 10.3], [10.2, 10.2], [10.4, 10.0], [9.6, 9.8], [10.3, 10.1]]
    row = bias_row(runs, 0.05, intermediate_sd=0.13, repeatability_sd=0.1, error=0.3)
    assert row["worst_z"] == pytest.approx((9.7 - 10.1) / math.sqrt(0.13**2 - 0.1**2 / 2))
    assert "One run lies 3.7σ" in describe_bias(row)


def precision_row(runs, characteristics):
    return precision_windows(history(daily(runs)), characteristics, spans=[Span.ALL]).row(0, named=True)


def test_across_two_attestations_the_sigma_shown_gives_the_same_sum_of_squares():
    runs = np.column_stack([normal(20, 10, 0.2), normal(20, 10, 0.2, seed=2)]).tolist()
    sigmas = np.repeat([0.2, 0.4], 10)
    attestations = [
        {
            "valid_from": day(first),
            "valid_to": day(first + 9),
            "intermediate_sd": sd,
            "repeatability_sd": sd / 2,
        }
        for first, sd in ((0, 0.2), (10, 0.4))
    ]
    row = precision_row(runs, Characteristics(pl.DataFrame(attestations)))
    centre = np.average(list(map(fmean, runs)), weights=sigmas**-2)
    whole, within = ((np.array(runs) - centre) ** 2).sum(axis=1), np.array(list(map(variance, runs)))
    assert row["attested"] == pytest.approx(math.sqrt(whole.sum() / (whole / sigmas**2).sum()))
    assert row["attested_r"] == pytest.approx(math.sqrt(within.sum() / (within / (sigmas / 2) ** 2).sum()))


def test_a_window_says_which_sd_was_compared_with_nothing():
    singles = normal(12, 10, 0.1).tolist()
    pairs = [[one, one + 0.05] for one in singles]

    def said(runs, **attested):
        text = describe_precision(precision_row(runs, known(**attested)))
        return [name for name in ("s_I", "s_r") if f"{name} is not judged" in text]

    assert said(pairs, intermediate_sd=0.1, repeatability_sd=0.05) == []
    assert said(singles, intermediate_sd=0.1) == []
    assert said(pairs, intermediate_sd=0.1) == ["s_r"]
    assert said(pairs, repeatability_sd=0.05) == ["s_I"]


@pytest.mark.parametrize("seed", range(6))
def test_the_onset_of_scatter_is_the_likeliest_day_if_it_gains_enough(seed):
    values = normal(80, seed=seed) * np.repeat([1, 1.9], [50, 30])
    residuals = np.array([(values[n] - values[:n].mean()) * math.sqrt(n / (n + 1)) for n in range(1, 80)])

    def likelihood(part):
        return stats.norm.logpdf(part, scale=math.sqrt(np.mean(part**2))).sum()

    gain, first = max(
        (2 * (likelihood(residuals[:n]) + likelihood(residuals[n:]) - likelihood(residuals)), n + 1)
        for n in range(4, 79)
        if np.mean(residuals[n:] ** 2) > np.mean(residuals[:n] ** 2)
    )
    assert scatter_onset(history(daily(values.tolist())), Kind.CONTROL) == (day(first) if gain > 12 else None)


def test_a_labels_difference_among_alike_runs_is_its_coefficient_in_the_regression():
    places = np.arange(60)
    own, alike = places % 5 < 2, places // 20
    scores = normal(60) + 0.8 * own + alike + places / 30
    design = np.column_stack([own, places, *(alike == one for one in range(3))]) * 1.0
    (size, *_others), (squares,), *_ranks = np.linalg.lstsq(design, scores)
    error = math.sqrt(squares / 55 * np.linalg.inv(design.T @ design)[0, 0])
    found = _among_alike(scores, own, alike)
    assert (found.size, found.error, found.df) == pytest.approx((size, error, 55))


def test_a_labels_difference_at_handovers_takes_eight_runs_on_each_side():
    scores, own = normal(120), np.arange(120) // 20 % 2 == 1
    steps = [scores[at : at + 8].mean() - scores[at - 8 : at].mean() for at in range(20, 120, 20)]
    differences = np.array(steps) * [1, -1, 1, -1, 1]
    found = _at_handovers(scores, own)
    assert (found.size, found.error, found.df) == pytest.approx(
        (differences.mean(), stats.sem(differences), 4)
    )


def test_a_run_strays_from_the_nine_of_its_label_around_it():
    means, labels = normal(40), np.arange(40) % 2
    found = _strays(means, labels, np.zeros(40, int))
    assert found[20] == pytest.approx((means[20] - means[12:29:2].mean()) * math.sqrt(9 / 8))
    assert found[0] == pytest.approx((means[0] - means[0:9:2].mean()) * math.sqrt(5 / 4))


@pytest.mark.parametrize(("runs_in_one", "conditions"), [(2, 1), (4, 6)])
def test_a_calibration_is_a_condition_only_if_it_serves_three_runs(runs_in_one, conditions):
    labels = [str(place // runs_in_one) for place in range(24)]
    runs = history(daily(normal(24).tolist(), calibration=labels)).runs
    assert len(set(_conditions(runs, Factor.OPERATOR))) == conditions


@pytest.mark.parametrize(("tail", "by_chance"), [(STANDING_RISK * 0.6, True), (STANDING_RISK * 0.4, False)])
def test_two_series_share_the_risk_of_a_bias(tail, by_chance):
    bias = stats.t.isf(tail / 2, 11) / stats.t.isf(0.025, 11)
    windows = pl.DataFrame({"bias": [bias, 0.1], "excessive": [True, False]}).with_columns(
        key=1, bias_error=1.0, reference_error=0.0, theta=0.0, runs=12, note=pl.lit(None, pl.String)
    )
    assert worst_biases(windows, ["key"]).row(0) == (1, True, by_chance)


def test_days_without_an_attestation_stay_out_of_the_tested_sums_and_limits():
    runs = np.column_stack([normal(30, 10, 0.2), normal(30, 10, 0.2, seed=2)]).tolist()
    attestations = [
        {"valid_from": day(first), "valid_to": day(first + 9), "repeatability_sd": sd, "error": 4 * sd}
        for first, sd in ((10, 0.1), (20, 0.3))
    ]
    characteristics = Characteristics(pl.DataFrame(attestations), pl.DataFrame([{"reference": 10.0}]))
    row = precision_row(runs, characteristics)
    within, sigmas = np.array(list(map(variance, runs[10:]))), np.repeat([0.1, 0.3], 10)
    assert row["tested_df_r"] == 20
    assert row["ratio_r"] == pytest.approx(math.sqrt(np.mean(within / sigmas**2)))
    assert row["attested_r"] == pytest.approx(math.sqrt(within.sum() / (within / sigmas**2).sum()))
    biases = bias_windows(history(daily(runs)), characteristics, spans=[Span.ALL])
    assert biases["error"].item() == pytest.approx((0.4 + 1.2) / 2)


@pytest.mark.parametrize(("factor", "drifting"), [(1.02, True), (0.98, False)])
def test_a_drift_is_a_slope_beyond_students_one_per_cent_point(factor, drifting):
    days, noise = np.arange(30), normal(30, 10, 0.1)
    fit = stats.linregress(days, noise)
    slope = factor * stats.t.isf(0.005, 28) * fit.stderr
    assert bias_row((noise + (slope - fit.slope) * days).tolist(), 0.05, error=0.3)["drifting"] is drifting

"""What is made of a series' runs and windows: baselines, traces, the risk of a bias, the days of a window."""

import math
from datetime import date
from statistics import fmean, variance

import numpy as np
import polars as pl
import pytest
from scipy import stats

from labledger.errors import InputError
from labledger.monitoring.across_series import bias_tail
from labledger.monitoring.baselines import Baseline, Estimator, baseline_limits
from labledger.monitoring.charts import chart_points
from labledger.monitoring.standing import AttestationState, Standing
from labledger.monitoring.traces import traced_points, traces
from labledger.monitoring.verdicts import Verdict
from labledger.monitoring.windows import last_month, window_days
from tests.series_data import END, START, daily, day, history, known

PAIRS = [(10.12, 10.31), (9.83, 9.95), (10.44, 10.21), (9.67, 9.92), (10.05, 10.18), (10.27, 9.99)]


def limits(runs, estimator=Estimator.ANOVA, **labels):
    return baseline_limits(pl.DataFrame(daily(runs, **labels)), Baseline(START, END, estimator=estimator))


def test_a_baseline_by_anova_adds_the_variance_between_runs():
    within, means = fmean(map(variance, PAIRS)), list(map(fmean, PAIRS))
    found = limits(PAIRS)
    assert (found.centre, found.repeatability_sd, found.intermediate_sd) == pytest.approx(
        (fmean(means), math.sqrt(within), math.sqrt(variance(means) + within / 2))
    )


def test_a_baseline_by_ranges_divides_them_by_d2():
    d2, singles = 2 / math.sqrt(math.pi), [pair[0] for pair in PAIRS]
    paired, single = limits(PAIRS, Estimator.RANGE), limits(singles, Estimator.RANGE)
    assert paired.intermediate_sd == pytest.approx(fmean(abs(a - b) for a, b in PAIRS) / d2, rel=1e-3)
    assert single.intermediate_sd == pytest.approx(np.abs(np.diff(singles)).mean() / d2, rel=1e-3)


def test_a_baseline_bears_one_censored_result_in_twenty():
    assert limits([*PAIRS * 2, 9.5], censored=[False] * 12 + [True]).runs == 12
    with pytest.raises(InputError, match="Censored results in the period: 1"):
        limits([*PAIRS, 9.5], censored=[False] * 6 + [True])


def traced(runs, reference, **attested):
    characteristics = known(reference, **attested)
    packed = traces(chart_points(history(daily(runs)), characteristics), characteristics)
    return traced_points(pl.DataFrame({"series_id": list(packed)}), list(packed.values()))


def test_a_trace_holds_each_mean_and_range_in_sigmas_widened_by_the_rounding():
    runs = [(round(a, 1), round(b, 1)) for a, b in PAIRS]
    points = traced(runs, 10.0, intermediate_sd=0.2, repeatability_sd=0.1)
    sigma, sd_r = math.sqrt(0.2**2 - 0.1**2 / 2 + 0.1**2 / 12), math.sqrt(0.1**2 + 0.1**2 / 12)
    assert points["day"].to_list() == [day(number) for number in range(6)]
    assert points["z"].to_list() == pytest.approx([(fmean(run) - 10) / sigma for run in runs], abs=1e-5)
    spreads = [abs(a - b) / math.sqrt(2) / sd_r for a, b in runs]
    assert points["spread"].to_list() == pytest.approx(spreads, abs=1e-5)
    assert points["share"][0] == pytest.approx(sigma / 10)


@pytest.mark.parametrize(("theta", "level"), [(1.0, 1 - 1 / 5), (0.1, 0.5), (None, 0)])
def test_a_trace_tolerates_a_steady_bias_up_to_theta_less_its_standard_error(theta, level):
    points = traced([9.8001, 9.7999] * 18, 10.0, intermediate_sd=0.2, theta=theta)
    # The last run has 25 behind it that are at least ten runs old.
    assert points["level"][-1] == pytest.approx(-level, abs=1e-3)
    assert points["level"][5] == 0


def test_the_risk_of_a_bias_is_that_of_the_t_at_which_it_is_just_excessive():
    standard_error, runs = 0.1, 12
    bias = math.sqrt((stats.t.isf(0.001, runs - 1) * standard_error) ** 2 + 0.2**2 + 0.3**2)
    bias_error = stats.t.isf(0.025, runs - 1) * standard_error
    assert bias_tail(-bias, bias_error, 0.2, 0.3, runs) == pytest.approx(0.002)
    assert bias_tail(0.3, bias_error, 0.2, 0.3, runs) == 1
    assert np.isnan(bias_tail(bias, bias_error, 0.2, 0.3, 1))


@pytest.mark.parametrize(
    ("window", "first", "last"),
    [
        ("2024-02", date(2024, 2, 1), date(2024, 2, 29)),
        ("2024-Q3", date(2024, 7, 1), date(2024, 9, 30)),
        ("2025-Q1", date(2025, 1, 1), date(2025, 2, 28)),
        ("trailing-12m", date(2024, 2, 29), date(2025, 2, 28)),
        ("all", date.min, date(2025, 2, 28)),
    ],
)
def test_the_days_of_a_window(window, first, last):
    assert window_days(window, date(2025, 2, 28)) == (first, last)


def test_last_month_crosses_the_year():
    assert last_month(date(2025, 1, 31)) == (date(2024, 12, 1), date(2024, 12, 31))


@pytest.mark.parametrize(
    ("biased", "by_chance", "grade", "said"),
    [(True, False, "watch", ["is significant"]), (True, True, "good", ["chance"]), (False, True, "good", [])],
)
def test_a_standing_puts_down_to_chance_only_a_test_that_failed(biased, by_chance, grade, said):
    sound = (AttestationState.IN_FORCE, None, Verdict.OK, 1.0)
    standing = Standing(1, 1, 1, "L", "M", "Cu", *sound, biased, 0, END, False, bias_by_chance=by_chance)
    assert standing.grade == grade
    assert all(word in reason for word, reason in zip(said, standing.reasons, strict=True))

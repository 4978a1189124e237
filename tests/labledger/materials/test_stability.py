"""The trend over time."""

from datetime import date

import pytest
from scipy import stats

from labledger import InputError
from labledger.findings import Status, status_from
from labledger.materials import assess_stability, elapsed_months
from tests.labledger.precision.examples import codes

TIMES = [0, 0, 3, 6, 12, 24]
VALUES = [5.02, 4.98, 5.03, 4.99, 5.01, 4.97]


def test_the_line_agrees_with_scipy_on_the_mean_of_each_time():
    result = assess_stability(VALUES, TIMES, shelf_life=36)
    line = stats.linregress(TIMES[1:], [5.0, *VALUES[2:]])
    trend = result.trend
    assert (trend.slope, trend.intercept, trend.slope_error) == pytest.approx(
        (line.slope, line.intercept, line.stderr)
    )
    assert (trend.t, trend.t_critical) == pytest.approx(
        (abs(line.slope) / line.stderr, stats.t.ppf(0.975, 3))
    )
    assert (trend.significant, result.u_lts, codes(result)) == (False, pytest.approx(36 * line.stderr), [])
    assert result.points[-1].fitted == pytest.approx(line.intercept + 24 * line.slope)


def test_a_significant_trend_gives_no_u_lts_and_goes_to_review():
    result = assess_stability([5.02, 4.98, 4.9, 4.8, 4.6, 4.2], TIMES, shelf_life=36)
    assert (result.trend.significant, result.u_lts, status_from(result.findings)) == (
        True,
        None,
        Status.REVIEW,
    )


def test_without_a_shelf_life_there_is_no_u_lts():
    result = assess_stability(VALUES, TIMES)
    assert (result.u_lts, codes(result)) == (None, ["no_shelf_life"])


@pytest.mark.parametrize(("values", "significant"), [([0.1, 0.2, 0.3], True), ([0.1, 0.1, 0.1], False)])
def test_a_perfect_line_has_no_t_and_a_note(values, significant):
    result = assess_stability(values, [0, 1, 2], shelf_life=1)
    assert (result.trend.t, result.trend.significant) == (None, significant)
    assert "no_scatter" in codes(result)


@pytest.mark.parametrize(("values", "times"), [([1], [0]), ([1, 2], [0, 1]), ([1, 2, 3], [4, 4, 5])])
def test_too_little_is_not_estimable(values, times):
    result = assess_stability(values, times, shelf_life=1)
    assert (result.trend, result.u_lts, codes(result)) == (None, None, ["trend_not_estimable"])


def test_a_shelf_life_must_be_positive():
    with pytest.raises(InputError, match="above zero"):
        assess_stability(VALUES, TIMES, shelf_life=0)


def test_four_years_are_48_months():
    assert elapsed_months([date(2024, 3, 1), date(2020, 3, 1)]) == [48, 0]

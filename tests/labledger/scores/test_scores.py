import math

import numpy as np
import polars as pl
import pytest
from hypothesis import given, strategies as st

from labledger import InputError, scores
from labledger.scores import Assigned, Performance, algorithm_a, score_result

GOOD, DOUBTFUL, BAD = Performance


def test_all_four_scores_on_a_right_triangle():
    found = score_result(9, Assigned(10, 0.6, coverage=2, sigma_pt=0.4), error=0.8, coverage=2)
    judged = [found.z, found.z_prime, found.zeta, found.en]
    assert [score.value for score in judged] == pytest.approx([-2.5, -2, -2, -1])
    assert [score.verdict for score in judged] == [DOUBTFUL, GOOD, GOOD, GOOD]
    assert found.verdict is DOUBTFUL


def test_an_error_without_a_coverage_factor_is_1_96_u():
    assert score_result(11, Assigned(10, 0.6), error=0.8).zeta.value == pytest.approx(1.96)


@pytest.mark.parametrize(
    ("score", "verdict"),
    [
        ((1.3 - 1.1) / 0.1, GOOD),
        ((0.8 - 0.6) / 0.1, GOOD),
        (2.0001, DOUBTFUL),
        (-2.9999, DOUBTFUL),
        (0.3 / 0.1, BAD),
    ],
)
def test_float_noise_does_not_cross_a_limit(score, verdict):
    assert scores.z_verdict(score) is verdict


def test_en_has_one_limit():
    assert [scores.en_verdict(score) for score in ((0.1 + 0.2) / 0.3, -1.0001)] == [GOOD, BAD]


def test_inside_a_mean_of_two_the_score_is_that_against_the_other_entry():
    mean, error = (10 / 0.3**2 + 10.4 / 0.4**2) / (1 / 0.3**2 + 1 / 0.4**2), 0.3 * 0.4 / 0.5
    found = score_result(10, Assigned(mean, error), error=0.3, inside=True)
    assert (found.en.value, found.zeta.value) == pytest.approx((-0.8, -0.8 * 1.96))


def test_a_score_without_a_denominator_is_unknown():
    assert score_result(1, Assigned(2)).verdict is None
    assert score_result(1, Assigned(2, 0), error=0).verdict is None
    assert score_result(1, Assigned(1, 0.3), error=0.1 + 0.2, inside=True).verdict is None


def test_the_bias_is_taken_in_decimals():
    assert score_result("1000000000000.4", Assigned("1000000000000.1", sigma_pt=0.1)).bias == 0.3


@pytest.mark.parametrize("options", [{"error": -1}, {"coverage": 0}, {"sigma_pt": 0}, {"error": math.nan}])
def test_impossible_figures_are_refused(options):
    with pytest.raises(InputError):
        Assigned(1, **options)


def test_the_formulas_serve_arrays_and_polars_expressions():
    def all_of(bias):
        zeta, en = scores.zeta_score(bias, 0.5, 0.3, inside=True), scores.en_score(bias, 0.8, 0.6)
        return [zeta, en, scores.z_prime_score(bias, 0.4, 0.3), scores.z_grade(zeta), scores.en_grade(en)]

    biases = [0.8, -1.0, 1.2]
    expected = np.array([[2, -2.5, 3], biases, [1.6, -2, 2.4], [0, 1, 2], [0, 0, 2]])
    assert np.array(all_of(np.array(biases))) == pytest.approx(expected)
    columns = [expression.alias(str(i)) for i, expression in enumerate(all_of(pl.col("bias")))]
    frame = pl.DataFrame({"bias": [*biases, None]}).select(columns)
    assert pytest.approx(expected) == frame.head(3).to_numpy().T
    assert frame.row(3) == (None,) * 5


def test_algorithm_a_reaches_the_fixed_point_solved_by_hand():
    found = algorithm_a([-100, *range(1, 10), 1000])
    sd = math.sqrt(1.134**2 * 6 / (1 - 1.134**2 * 0.45))
    assert (found.mean, found.sd, found.u) == pytest.approx((5, sd, 1.25 * sd / math.sqrt(11)), rel=1e-10)


@given(st.lists(st.integers(-999, 999), min_size=10, max_size=40, unique=True), st.integers(-20, 20))
def test_algorithm_a_scales_shifts_and_ignores_order(values, power):
    plain = algorithm_a(values)
    moved = algorithm_a(f"{value + 10**6}e{power}" for value in reversed(values))
    assert moved.mean / 10.0**power - 10**6 == pytest.approx(plain.mean, abs=1e-6)
    assert moved.sd / 10.0**power == pytest.approx(plain.sd, rel=1e-8)
    assert np.clip(values, plain.mean - 1.5 * plain.sd, plain.mean + 1.5 * plain.sd).mean() == pytest.approx(
        plain.mean, abs=1e-8
    )


@pytest.mark.parametrize(
    ("values", "cause"), [(range(9), "at least 10"), ([5] * 6 + [1, 2, 3, 4], "not estimable")]
)
def test_algorithm_a_says_when_it_has_no_answer(values, cause):
    with pytest.raises(InputError, match=cause):
        algorithm_a(values)


def test_a_result_known_better_than_the_assigned_value_still_has_its_en():
    assert score_result(10.5, Assigned(10, error=0.4), error=0.3).en.value == pytest.approx(1)

import math
from dataclasses import asdict, replace

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats

from labledger import InputError
from labledger.reporting import Shape
from labledger.reporting.conformity import (
    Check,
    Distribution,
    Risk,
    Side,
    UnreachableRiskError,
    gauge_error,
    greatest_error,
    guard_band,
    judge_gauge,
    judge_result,
    operating_curve,
    reliability,
    reliability_by_shape,
    risk,
)
from tests.labledger.reporting.test_bounds import REFERENCE

PRODUCTION = Check(1, Distribution(0.125), items=Distribution(0.5))


def guarded(error):
    return Check(1, error, accept=0.8, wrong_reject=0.9)


def test_the_standards_example_with_a_normal_error():
    found = reliability(guarded(Distribution(0.15)))
    figures = found.accept_bad, found.max_accepted_deviation, found.reject_good_mean
    assert figures == pytest.approx((0.091211, 1.325, 0.122668), abs=5e-7)


def test_the_standards_example_with_limits():
    found = reliability(guarded(Distribution.within(0.5)))
    assert (found.accept_bad, found.max_accepted_deviation, found.reject_good_mean) == pytest.approx(
        (0.3, 1.3, 0.18)
    )


def test_every_shape_lies_in_the_printed_ranges():
    by_sd = reliability_by_shape(guarded(Distribution(0.15)))
    assert all(0.08 <= found.accept_bad <= 0.12 for found in by_sd.values())
    assert by_sd[Shape.UNIFORM].reject_good_mean == pytest.approx(0.1246, abs=5e-5)
    assert by_sd[Shape.UNIFORM].max_accepted_deviation == pytest.approx(0.8 + 2.5 * 0.15)
    for found in reliability_by_shape(guarded(Distribution.within(0.5))).values():
        assert 0 <= round(found.accept_bad, 9) <= 0.3
        assert 0.08 <= round(found.reject_good_mean, 9) <= 0.18


def test_shares_of_all_items_and_their_guard_band():
    found = reliability(PRODUCTION)
    assert (found.wrongly_accepted, found.wrongly_rejected) == pytest.approx((0.008006, 0.014851), abs=5e-7)
    assert guard_band(PRODUCTION, 0.001, Risk.WRONGLY_ACCEPTED) == pytest.approx(0.163006, abs=5e-7)


@pytest.mark.parametrize("side", Side)
@pytest.mark.parametrize("shape", Shape)
def test_every_figure_against_a_midpoint_sum_over_scipys_distributions(shape, side):
    law = REFERENCE[shape]
    spread = 1 if shape is Shape.TRUNCATED_NORMAL else law.std()
    low, high, sign = {Side.BOTH: (-1, 1, 1), Side.UPPER: (-np.inf, 1, 1), Side.LOWER: (-1, np.inf, -1)}[side]

    def accepted(x):
        return law.cdf((1.6 * high - x) / 0.9 * spread) - law.cdf((1.6 * low - x) / 0.9 * spread)

    step = 0.002
    x = np.arange(-12 + step / 2, 12, step)
    chance, weight = accepted(x), law.pdf((x - 0.4) / 1.3 * spread) * spread / 1.3 * step
    worth_keeping = (1.8 * low < x) & (x < 1.8 * high)
    found = reliability(
        Check(2, Distribution(0.9, shape), 1.6, 1.8, side, Distribution(1.3, shape, centre=0.4))
    )
    assert found.accept_bad == pytest.approx(accepted(2 * sign))
    assert found.reject_good_max == pytest.approx(1 - accepted(1.8 * sign))
    assert found.reject_good_mean == pytest.approx(
        (1 - chance)[worth_keeping & (sign * x > 0)].sum() * step / 2, rel=1e-5
    )
    # The sum misplaces the edge of uniform items by up to half a step.
    close = {"abs": 3e-4} if shape is Shape.UNIFORM else {"rel": 1e-4}
    assert found.wrongly_rejected == pytest.approx(((1 - chance) * weight)[worth_keeping].sum(), **close)
    assert found.wrongly_accepted == pytest.approx(
        (chance * weight)[(x < 2 * low) | (x > 2 * high)].sum(), **close
    )


@pytest.mark.parametrize("sd", [1e-3, 1e-6, 1e-8])
def test_a_narrow_error_is_not_stepped_over(sd):
    found = reliability(replace(PRODUCTION, error=Distribution(sd)))
    assert found.reject_good_mean == pytest.approx(sd / math.sqrt(math.tau), rel=1e-6, abs=0)
    assert found.wrongly_accepted == pytest.approx(
        2 * stats.norm.pdf(1, 0, 0.5) * sd / math.sqrt(math.tau), rel=1e-2, abs=0
    )


def test_narrow_items_and_far_tails_keep_their_digits():
    check = Check(1, Distribution(0.05), accept=0.5, items=Distribution(1e-6))
    assert risk(check, Risk.ACCEPT_BAD) == pytest.approx(stats.norm.sf(10), rel=1e-9, abs=0)
    assert risk(check, Risk.WRONGLY_REJECTED) == pytest.approx(2 * stats.norm.sf(10), rel=1e-6, abs=0)


@settings(max_examples=25)
@given(
    st.sampled_from(Shape), st.sampled_from(Side), st.floats(0.01, 3), st.floats(0.1, 1), st.integers(-30, 30)
)
def test_the_figures_do_not_depend_on_scale(shape, side, sd, accept, power):
    def figures(unit):
        items = Distribution(0.6 * unit, centre=0.2 * unit)
        found = reliability(
            Check(unit, Distribution(sd * unit, shape), accept * unit, 0.9 * unit, side, items)
        )
        return asdict(found) | {"max_accepted_deviation": found.max_accepted_deviation / unit}

    assert figures(10.0**power) == pytest.approx(figures(1), rel=1e-9)


@pytest.mark.parametrize("unit", [1e-12, 1, 1e12])
def test_the_inverse_answers_match_the_normal_quantile_at_any_scale(unit):
    check, z = Check(unit, Distribution(0.1 * unit), 0.8 * unit, side=Side.UPPER), stats.norm.isf(0.01)
    assert guard_band(check, 0.01) / unit == pytest.approx(0.1 * z, rel=1e-10)
    assert greatest_error(check, 0.01) / unit == pytest.approx(0.2 / z, rel=1e-10)


def test_an_error_given_by_limits_is_solved_for_its_limit():
    assert greatest_error(guarded(Distribution.within(0.1)), 0.3) == pytest.approx(0.5)


def test_the_greatest_error_is_the_first_crossing_even_near_the_peak():
    # L(G) = Φ(1.8/σ) − Φ(0.2/σ) peaks at σ² = 1.6 / ln 9, and falls again beyond it.
    top = math.sqrt(1.6 / math.log(9))
    peak = stats.norm.cdf(1.8 / top) - stats.norm.cdf(0.2 / top)
    assert 0.99 * top < greatest_error(guarded(Distribution(1)), peak - 1e-7) < top
    assert greatest_error(guarded(Distribution(1)), peak + 1e-7) is None


def test_a_guard_band_is_zero_only_where_none_is_needed():
    assert guard_band(PRODUCTION, 0.01, Risk.WRONGLY_ACCEPTED) == 0
    with pytest.raises(UnreachableRiskError, match="too large"):
        guard_band(Check(1, Distribution(1), side=Side.UPPER), 0.01)
    with pytest.raises(UnreachableRiskError, match=r"tends to 0\.5"):
        greatest_error(PRODUCTION, 0.01)


@pytest.mark.parametrize(
    ("side", "result", "accepted", "z"),
    [(Side.BOTH, -0.7, True, -3), (Side.BOTH, 0.1 + 0.7000000000000001, True, -2), (Side.BOTH, 0.9, False, 1),
     (Side.BOTH, -1.2, False, -2), (Side.UPPER, -1.2, True, -22), (Side.LOWER, -1.2, False, -2)],
)  # fmt: skip
def test_the_chance_that_one_verdict_is_wrong(side, result, accepted, z):
    verdict = judge_result(Check(1, Distribution(0.1), 0.8, side=side), result)
    assert verdict.accepted is accepted
    assert verdict.chance_wrong == pytest.approx(stats.norm.cdf(z), rel=1e-9, abs=0)


@pytest.mark.parametrize("side", Side)
def test_a_gauge_is_judged_as_a_result_at_its_limit(side):
    check = Check(1, gauge_error(0.06, Distribution(0.08)), 0.8, side=side)
    assert judge_gauge(check, accepted=True).chance_wrong == pytest.approx(stats.norm.sf(2))
    assert judge_gauge(check, accepted=False).chance_wrong == pytest.approx(stats.norm.cdf(2))
    assert gauge_error(0.25, Distribution.within(0.5)) == Distribution.within(0.75)


def test_the_curve_follows_l_and_resolves_a_narrow_fall():
    points = operating_curve(Check(10, Distribution(0.01), 8))
    x, chance = np.array([(point.deviation, point.acceptance) for point in points]).T
    assert chance == pytest.approx(stats.norm.cdf(8, x, 0.01) - stats.norm.cdf(-8, x, 0.01))
    assert x[0] < -10 < 10 < x[-1]
    assert np.abs(np.diff(chance)).max() < 0.1


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: Check(0, Distribution(1)), "G must be greater"),
        (lambda: Check(1, Distribution(1), accept=0), "G_γ must be greater"),
        (lambda: Check(1, Distribution(1), accept=1.1), "G_γ cannot exceed"),
        (lambda: Check(1, Distribution(1), wrong_reject=1.1), "G_β cannot exceed"),
        (lambda: Check(1, Distribution(1e-12)), "factor of 1e9"),
        (lambda: Distribution(0), "greater than zero"),
        (lambda: Distribution(math.nan), "greater than zero"),
        (lambda: Distribution.within(1, Shape.NORMAL), "no limits"),
        (lambda: risk(guarded(Distribution(1)), Risk.WRONGLY_ACCEPTED), "distribution of the items"),
        (lambda: guard_band(PRODUCTION, 5), "between 0 and 1"),
        (lambda: guard_band(PRODUCTION, 0.1, Risk.REJECT_GOOD_MAX), "only the risks of accepting"),
    ],
)
def test_bad_input_is_refused(attempt, cause):
    with pytest.raises(InputError, match=cause):
        attempt()

"""Rounded replicates, a day effect and corrections, against SciPy and seeded simulation."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats

from labledger import InputError
from labledger.certification import Correction, Entry, certify
from labledger.certification.normality import _w, rounding_step, shapiro_wilk


def codes(result):
    return {one.code for one in result.findings}


@pytest.mark.parametrize("n", [3, 4, 5, 6, 20, 200])
def test_w_of_many_series_at_once_is_scipys(n):
    series = np.random.default_rng(n).normal(size=(3, n))
    assert _w(series) == pytest.approx([stats.shapiro(one).statistic for one in series], abs=1e-8)


def test_rounding_to_one_sd_fails_few_normal_series_and_many_skewed_ones():
    random = np.random.default_rng(1)

    def failing(draw, count):
        series = np.rint(draw(size=(count, 20)) + random.random((count, 1)))
        return np.mean([not shapiro_wilk(one, 1).passed for one in series])

    assert 0.015 < failing(random.normal, 400) < 0.075
    assert failing(random.exponential, 60) > 0.35


@pytest.mark.parametrize(
    ("values", "step"),
    [
        ("9.8 9.9 9.9 10.1", 0.1),
        ("1.25 1.75 1.75 2.25", 0.5),
        ("10.1 10.1 101", 10.1),
        ("1 2 3", None),
        ("2 2", None),
    ],
)
def test_the_step_of_rounding_shows_in_ties(values, step):
    assert rounding_step([Decimal(one) for one in values.split()]) == step


def test_a_blunder_among_rounded_replicates_still_blocks_and_the_chance_is_told():
    result = certify([Entry("A", replicates=[9.9, 10.0, 10.0, 10.1] * 5 + [101], theta=0.1)], "single")
    assert {"certifying_not_normal", "normality_by_chance"} <= codes(result)


def test_a_blunder_among_equal_replicates_is_not_taken_for_rounding():
    result = certify([Entry("A", replicates=[10.1] * 19 + [101], theta=0.1)], "single")
    assert "certifying_not_normal" in codes(result)


def test_the_day_effect_is_scipys_anova():
    days = [[10.1, 10.3, 10.2], [9.9, 10.0], [10.4, 10.5, 10.3, 10.6]]
    labels = [str(place) for place, day in enumerate(days) for _one in day]
    result = certify(
        [Entry("A", replicates=np.concatenate(days), replicate_days=labels, theta=0.1)], "single"
    )
    assert result.entries[0].series.day_effect.f == pytest.approx(stats.f_oneway(*days).statistic)
    assert "day_effect" in codes(result)
    with pytest.raises(InputError, match="one day for each"):
        Entry("A", replicates=[1, 2], replicate_days=["1"])


def test_an_amount_that_the_data_do_not_bear_out_adds_what_is_left():
    entries = [Entry("A", "P", value=10, error=0.1, primary=True), Entry("B", "Q", value=10.4, error=0.1)]
    offered, short = (certify(entries, "pooled", corrections=[Correction("Q", one)]) for one in (-0.4, -0.3))
    # Δ_T² = 0.005; the reference adds 0.5 · 1.5 · 0.01, the method 0.25 · 0.01, and the rest (0.5 · 0.1)².
    assert offered.error == pytest.approx(math.sqrt(0.015))
    # The corrected entries then differ by 0.1, so Δ_E = 1.96 · 0.05 takes the place of Δ_T.
    assert short.error == pytest.approx(math.sqrt(0.098**2 + 0.0125))

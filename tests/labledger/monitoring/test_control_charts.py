import math
import random

import polars as pl
import pytest

from labledger.monitoring import (
    Baseline,
    Characteristics,
    Estimator,
    baseline_limits,
    chart_points,
    signal_episodes,
)
from labledger.monitoring.charts import labelled, thinned
from tests.series_data import daily, day, history, known

STANDARD = {"reference": 0.0, "intermediate_sd": 1.0, "repeatability_sd": 1.0}


def chart(runs, characteristics=None, **labels):
    return labelled(chart_points(history(daily(runs, **labels)), characteristics or known(**STANDARD)))


def fired(points, rule):
    return [place for place, rules in enumerate(points["rules"], start=1) if rule in rules.split()]


def quiet(count):
    return [0.3 * (-1) ** place for place in range(count)]


def test_a_point_on_the_limit_is_not_beyond_it():
    points = chart([10.3, 10.0, 9.7, 10.0, 10.3001], known(10.0, intermediate_sd=0.1))
    assert fired(points, "beyond_3s") == [5]
    points = chart([1000000000.0003, 1000000000.0004], known(1e9, intermediate_sd=0.0001))
    assert fired(points, "beyond_3s") == [2]


def test_a_point_beyond_3_sigma_is_also_beyond_2():
    points = chart([0.1, 2.3, 3.4])
    assert fired(points, "beyond_3s") == fired(points, "two_of_three") == [3]


@pytest.mark.parametrize(
    ("repeatability", "sigma"), [(1.0, 0.5), (0.6, math.sqrt(1 - 0.36 * 0.75)), (None, 1)]
)
def test_the_sigma_of_a_mean_of_four(repeatability, sigma):
    points = chart([[0, 1, 0, 1]], known(0.0, intermediate_sd=1.0, repeatability_sd=repeatability))
    assert (points["sigma"][0], points["z"][0]) == pytest.approx((sigma, 0.5 / sigma))


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("rule_set", "rule", "z", "places"),
    [
        ("shewhart", "two_of_three", [2.1, 0, 2.1, 0, 0, 2.1, -2.1, 2], [3]),
        ("shewhart", "nine_on_one_side", [0.1] * 8 + [0] + [0.1] * 10, [18, 19]),
        ("shewhart", "six_in_a_trend", [0, 0.1, 0.2, 0.3, 0.4, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9], [11]),
        ("shewhart", "4-1s", [1.1] * 5, []),
        ("westgard", "1-3s", [3, 3.1], [2]),
        ("westgard", "2-2s", [2.1, 0, 2.1, 2.1, -2.1], [4]),
        ("westgard", "4-1s", [1.1, 1.1, 1.1, 1, 1.1, 1.1, 1.1, 1.1], [8]),
        ("westgard", "10-x", [0.1] * 10, [10]),
        ("westgard", "nine_on_one_side", [0.1] * 10, []),
        ("westgard", "R-4s", [[2.1, -2.1], [2.1, 0], [-2.1, 0], [2, -2.5]], [1]),
    ],
)
def test_each_rule_fires_where_it_should(rule_set, rule, z, places, sign):
    runs = [[sign * value for value in run] if isinstance(run, list) else sign * run for run in z]
    assert fired(chart(runs, known(rule_set=rule_set, **STANDARD)), rule) == places


def test_1_2s_only_warns():
    points = chart([0, 2.5], known(rule_set="westgard", **STANDARD))
    assert points.select("warning", "rules").rows() == [(False, ""), (True, "")]


def test_nine_small_ranges_fire_nothing_and_a_wide_one_does():
    points = chart([[0.1, -0.1]] * 9 + [[1.85, -1.85]])
    assert points["rules"].to_list() == [""] * 9 + ["range"]
    assert points.select("range_centre", "range_warning", "range_action").row(0) == pytest.approx(
        (1.128, 2.834, 3.686), abs=7e-4
    )


def test_the_moving_range_needs_no_reference_value():
    points = chart([5, 8.6, 4.9], known(intermediate_sd=1.0))
    assert (fired(points, "moving_range"), points["z"].count()) == ([3], 0)


def test_ewma_and_cusum_equal_their_recursions_in_each_series():
    rng = random.Random(3)
    z = [rng.gauss(1.5 * (100 < place < 140) - 1.2 * (place > 300), 1) for place in range(360)]
    both = Characteristics(
        pl.DataFrame({"series_id": [1, 2], "intermediate_sd": 1.0}),
        pl.DataFrame({"series_id": [1, 2], "reference": 0.0}),
    )
    points = chart_points(history(daily(z, series_id=1) + daily(z, series_id=2)), both)
    smoothed = high = low = 0
    expected = []
    for count, value in enumerate(z, start=1):
        smoothed = 0.2 * value + 0.8 * smoothed
        high, low = min(10, max(0, high + value - 0.5)), min(10, max(0, low - value - 0.5))
        expected += [smoothed, math.sqrt(1 - 0.64**count), high, low]
    found = points.select("ewma", "ewma_limit", "cusum_high", "cusum_low").to_numpy().ravel()
    assert list(found) == pytest.approx(expected * 2, abs=1e-11)


def test_runs_of_one_day_follow_the_clock_and_then_their_numbers():
    assert chart([1, 2, 3], day=day(0), run=["R10", "R9", "R11"])["mean"].to_list() == [2, 1, 3]
    assert chart([1, 2], day=day(0), run=["1", "2"], time=["15:00:00", "09:00:00"])["mean"].to_list() == [
        2,
        1,
    ]


def test_piston_rings(public_data):
    rings = pl.read_csv(public_data("piston-rings.csv"))
    rows = [{"day": day(group), "value": value} for group, value in rings.select("subgroup", "value").rows()]
    found = baseline_limits(pl.DataFrame(rows), Baseline(day(1), day(25), estimator=Estimator.RANGE))
    assert (round(found.centre, 5), round(found.repeatability_sd, 6)) == (74.00118, 0.009785)
    points = labelled(chart_points(history(rows), Characteristics(limits=pl.DataFrame([found]))))
    first = points.row(0, named=True)
    for reach, limits in ((3, [73.98805, 74.01430]), (first["ewma_limit"], [73.99855, 74.00380])):
        assert [round(first["centre"] + sign * reach * first["sigma"], 5) for sign in (-1, 1)] == limits
    assert fired(points, "beyond_3s") == [37, 38, 39]


def test_an_excursion_is_one_episode_that_ends_after_the_cause_is_gone():
    shifted = quiet(30) + [2.2] * 60
    (episode,) = signal_episodes(chart(shifted)).to_dicts()
    assert (episode["onset"], episode["first_day"], episode["direction"]) == (day(30), day(31), 1)
    assert (episode["rule"], episode["signals"], episode["ongoing"]) == ("two_of_three", 59, True)
    (later,) = signal_episodes(chart(shifted + quiet(20))).to_dicts()
    assert (later["first_day"], later["ongoing"]) == (day(31), False)


@pytest.mark.parametrize(("values", "onset"), [([0.6, 0.7, 4], 12), ([0.6, 1.9, 1.9, 3.1], 11)])
def test_a_shift_is_not_dated_from_the_sound_runs_before_it(values, onset):
    """From each run on, Σz/√runs is 3.06, 3.32, 4; and 3.75, 3.98, 3.54, 3.1."""
    (episode,) = signal_episodes(chart([*quiet(10), *values])).to_dicts()
    assert episode["onset"] == day(onset)


def test_signals_on_both_sides_are_no_shift():
    (episode,) = signal_episodes(chart([*quiet(10), 3.5, -3.5, 3.5, -3.5])).to_dicts()
    assert (episode["direction"], episode["onset"]) == (None, None)


def test_a_new_instrument_coincides_but_a_rotation_or_a_daily_calibration_does_not():
    labels = {
        "instrument_id": [1] * 39 + [2] * 21,
        "operator_id": [place // 5 % 3 for place in range(60)],
        "calibration": [str(place) for place in range(60)],
    }
    (episode,) = signal_episodes(chart(quiet(40) + [1.4] * 20, **labels)).to_dicts()
    assert (episode["instrument_id"], episode["instrument_day"]) == (2, day(39))
    assert episode["operator_id"] is episode["calibration"] is episode["lot_day"] is None


def test_a_change_long_before_the_shift_is_not_named():
    (episode,) = signal_episodes(chart(quiet(80) + [1.4] * 20, instrument_id=[1] * 30 + [2] * 70)).to_dicts()
    assert episode["instrument_id"] is None


def test_thinning_hides_no_signal():
    rng = random.Random(4)
    points = chart([rng.gauss(0, 1) for _run in range(360)])
    shown = thinned(points, 20)
    signals = points.filter(pl.col("rules") != "")
    assert signals.height
    assert shown.filter(pl.col("rules") != "").equals(signals)
    assert shown.height <= 22 + signals.height
    assert (shown["z"].min(), shown["z"].max()) == (points["z"].min(), points["z"].max())


def test_poor_precision_is_one_episode_with_no_direction_and_does_not_hide_a_shift():
    calm = [[mean, mean] for mean in quiet(8)]
    noisy = [*calm, [3, -3], *calm, [6, 0], *calm, [-3, 3], *calm, [-3.2, -3.2], *calm, [3, -3]]
    episodes = signal_episodes(chart(noisy + calm))
    assert episodes.select("chart", "first_day", "last_day", "direction", "ongoing").rows() == [
        ("range", day(8), day(44), None, True)
    ]
    assert signal_episodes(chart(noisy + calm * 3))["ongoing"].to_list() == [False]

    shifted = signal_episodes(chart([*noisy, *calm, *[[2.5, 2.5]] * 3, [5.5, -0.5]]))
    assert shifted.select("chart", "direction", "onset").rows() == [
        ("range", None, None),
        ("mean", 1, day(53)),
    ]

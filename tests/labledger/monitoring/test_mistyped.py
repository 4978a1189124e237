import numpy as np
import polars as pl
import pytest

from labledger.monitoring.mistyped import mistyped
from tests.series_data import daily, history


def sound(runs=60):
    rng = np.random.default_rng(3)
    return (10 + rng.normal(0, 0.07, (runs, 1)) + rng.normal(0, 0.07, (runs, 2))).round(3).tolist()


def found(rows):
    return mistyped(history(rows))["value"].to_list()


@pytest.mark.parametrize("slip", [100.6, 1.006, 10060, 11.06, 19.06, -10.06, 0])
@pytest.mark.parametrize("place", [0, 30, 59])
def test_a_slip_is_found_wherever_it_stands(slip, place):
    runs = sound()
    runs[place][0] = slip
    assert found(daily(runs)) == [slip]


def test_a_decimal_mark_is_found_among_three_values_equal_values_and_in_a_whole_run():
    assert found(daily([10.1, 101, 10.0])) == found(daily([10] * 9 + [101])) == [101]
    assert found(daily([*sound(20), [101, 102], *sound(20)])) == [101, 102]


@pytest.mark.parametrize(
    "runs",
    [
        sound(),
        [10] * 40 + [10.25] + [10] * 40,
        [1] * 40 + [2],
        [*sound(), [11.3, 11.35]],
        sound() + [[100 + a, 100 + b] for a, b in sound(3)],
        sound() + [[11 + a - 10, 11 + b - 10] for a, b in sound(5)],
        [run if place % 8 else [run[0], 12] for place, run in enumerate(sound(80))],
    ],
    ids=["sound", "rounded", "one digit", "failed run", "new level", "step", "frequent"],
)
def test_what_belongs_to_the_method_is_no_slip(runs):
    assert found(daily(runs)) == []


def test_routine_pairs_are_judged_at_their_own_level():
    levels = np.geomspace(1, 100, 40)
    values = np.repeat(levels, 2) * np.random.default_rng(1).normal(1, 0.05, 80)
    labels = {"routine": True, "sample": [str(place // 2) for place in range(80)]}
    assert found(daily(values.tolist(), **labels)) == []
    values[50] *= 10
    assert found(daily(values.tolist(), **labels)) == [values[50]]


def test_series_do_not_see_each_other():
    rows = daily([*sound(), 100], series_id=1) + daily([100.1, 100, 100.2, 99.9], series_id=2)
    assert mistyped(history(rows)).select("series_id", "value", pl.col("level").round()).rows() == [
        (1, 100, 10)
    ]

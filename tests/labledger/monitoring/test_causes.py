import numpy as np
import pytest

from labledger.monitoring import Kind, chart_points, describe_split, signal_episodes, split_variance
from tests.series_data import daily, day, history, known

RUNS = 240
PLACES = np.arange(RUNS)
TOURS, ROTATION = PLACES // 30 % 3 + 1, PLACES % 3 + 1


def split(shift, scale=1, **labels):
    rng = np.random.default_rng(2)
    errors = (rng.normal(0, 0.7, (RUNS, 1)) + rng.normal(0, 0.7, (RUNS, 2))) * np.reshape(scale, (-1, 1))
    runs = (100 + np.reshape(shift, (-1, 1)) + errors).tolist()
    rows = daily(runs, **{name: list(map(int, label)) for name, label in labels.items()})
    return split_variance(history(rows), Kind.CONTROL)


def named(found):
    return {(one.factor, one.label, one.trait, one.rival) for one in found.standouts}


@pytest.mark.parametrize(
    "shift", [3 * (PLACES >= 135), 3 * (PLACES >= 180), PLACES / 40, 4 * (PLACES // 30 == 4)]
)
def test_what_time_did_during_a_tour_is_not_the_operators(shift):
    found = split(shift, operator_id=TOURS)
    assert named(found) == set()
    assert found.leading != "operator" or "cannot tell them apart" in describe_split(found)


def test_a_noisy_month_is_not_the_operators():
    assert named(split(0, np.where(PLACES // 30 == 4, 4, 1), operator_id=TOURS)) == set()


def test_a_calibration_leads_alone_for_a_step_but_not_for_a_drift():
    labels = {"operator_id": TOURS, "calibration": PLACES >= 135}
    step, drift = split(3 * (PLACES >= 135), **labels), split(PLACES / 40, **labels)
    assert (step.leading, step.confounded) == ("calibration", ())
    assert (drift.leading, drift.confounded) == ("calibration", ("operator", "day"))


def test_an_operator_with_an_instrument_of_their_own_cannot_be_told_from_it():
    found = split(3 * (ROTATION == 2), operator_id=ROTATION, instrument_id=ROTATION)
    assert named(found) == set()
    assert "instrument + operator + day. These data cannot tell them apart." in describe_split(found)


@pytest.mark.parametrize("operators", [TOURS, ROTATION])
def test_an_operator_who_is_off_every_time_is_named(operators):
    assert named(split(3 * (operators == 2), operator_id=operators)) == {("operator", "2", "offset", None)}


def test_of_two_instruments_that_differ_neither_is_blamed():
    found = split(2 * (PLACES % 2), instrument_id=PLACES % 2)
    assert [{one.label, one.rival} for one in found.standouts] == [{"0", "1"}]
    assert "do not say which is off" in describe_split(found)


@pytest.mark.parametrize(
    ("labels", "operator"),
    [
        ({"operator_id": [1] * 60 + [2] * 30}, 2),
        ({"operator_id": [1] * 30 + [3] * 30 + [2] * 30}, None),
        ({"operator_id": [1] * 60 + [2] * 30, "calibration": ["a"] * 60 + ["b"] * 30}, None),
    ],
)
def test_a_shift_names_a_person_only_for_a_rare_change_that_stands_alone(labels, operator):
    rows = daily([0.5, -0.5] * 30 + [2.5] * 30, **labels)
    (episode,) = signal_episodes(chart_points(history(rows), known(0.0, intermediate_sd=1.0))).to_dicts()
    assert (episode["operator_id"], episode["operator_day"]) == (operator, day(60))


@pytest.mark.parametrize("stray", [3.3, 4])
def test_one_point_says_nothing_of_the_operator_who_came_that_day(stray):
    rows = daily([0.5, -0.5] * 30 + [stray] + [0.5, -0.5] * 15, operator_id=[1] * 60 + [2] * 31)
    episodes = signal_episodes(chart_points(history(rows), known(0.0, intermediate_sd=1.0)))
    assert episodes.select("direction", "operator_id", "operator_day").rows() == [(1, None, None)]

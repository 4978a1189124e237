"""Monitoring points, their schedule and trend, and what an extension needs. The results are simulated."""

from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import numpy as np
import pytest

from labledger.errors import InputError
from labledger.studies.after_issue import (
    EarlierMean,
    LaterResult,
    MonitoringInputs,
    assess_monitoring,
    due_days,
    extension_obstacles,
)
from labledger.studies.extending import Lifetime, MonitoredValue
from labledger.translations import use_language

START = date(2020, 1, 1)


def point(days, *values, **more):
    return [LaterResult(START + timedelta(days), Decimal(one), **more) for one in values]


def assessed(*points, today=2000, **more):
    given = {"value": "10.00", "error": "0.10", "unit": "mg/kg", "start": START} | more
    results = [one for each in points for one in each]
    return assess_monitoring(MonitoringInputs(results=results, as_of=START + timedelta(today), **given))


def flags(found):
    return [(one.code, one.severity) for one in found.flags]


ONCE, CONFIRMED = [("later_results_disagree", "warning")], [("later_results_disagree", "review")]


def test_the_comparison_of_erm_application_note_1():
    # These six have the mean 14.3 and s = 1.8.
    (found,) = assessed(
        point(1, "17.0", "11.6", "15.2", "13.4", "14.3", "14.3"), value=12.9, error=0.9
    ).points
    assert (found.difference, found.limit) == (pytest.approx(1.4), pytest.approx(1.7234, abs=5e-5))
    assert found.verdict == "agrees"


@pytest.mark.parametrize(
    ("results", "verdict", "error"),
    [
        (point(1, "10.5"), "no_error", None),
        (point(1, "10.3", attested_error=0.3), "agrees", 0.3),
        (point(1, "10.3", attested_error=0.3, error=0.1), "differs", 0.1),
        (point(1, "10.10", "10.16", theta=0.08), "agrees", 0.1),
        (point(1, "0.00103", unit="%", error=0.00001), "differs", 0.1),
        (point(1, "10.0", "10.0", unit="mg/L"), "other_unit", None),
        (point(1, "10.1", "10.1", "10.1"), "agrees", 0.2 / 12**0.5),
        (point(1, "10.0", "100.0"), "scattered", 90),
        (point(1, "20", censored="<"), "censored", None),
        (point(1, "9.9", censored="<"), "censored", None),
        (point(1, "5", censored="<"), "differs", None),
        (point(1, "11", censored=">"), "differs", None),
        ([LaterResult(START, None, censored="nd"), *point(1, "10.0")], "censored", None),
        # The two days' means are 0.2 apart, which the four results alone would understate.
        (point(1, "9.90", "9.90") + point(3, "10.10", "10.10"), "agrees", 0.2),
    ],
)
def test_a_point_of_ordinary_data(results, verdict, error):
    (found,) = assessed(results).points
    assert (found.verdict, found.error) == (verdict, error and pytest.approx(error))


def test_single_results_of_a_routine_control_are_judged_by_their_own_scatter():
    steady = [point(30 * month, ("10.01", "9.99")[month % 2]) for month in range(1, 6)]
    found = assessed(*steady, point(200, "10.5"))
    assert [one.verdict for one in found.points] == ["no_error"] * 5 + ["differs"]


def test_a_failure_is_answered_or_confirmed_by_a_repeat():
    failed, close = point(100, "10.20", error=0.05, entry="A"), {"error": 0.05}
    assert flags(assessed(failed)) == ONCE
    assert flags(assessed(failed, point(110, "10.00", entry="A", **close))) == []
    assert flags(assessed(failed, point(110, "10.00", entry="B", **close))) == []
    assert flags(assessed(failed, point(110, "10.00", entry="B", error=0.5))) == ONCE
    assert flags(assessed(failed, point(110, "10.20", entry="A", **close))) == CONFIRMED
    assert flags(assessed(failed, point(110, "10.20", entry="B", **close))) == CONFIRMED
    assert flags(assessed(point(100, "10.40", **close))) == CONFIRMED


def test_the_schedule_follows_the_length_of_the_study():
    assert due_days(date(2020, 8, 31), date(2023, 2, 28), 6) == [
        date(2021, 2, 28),
        date(2022, 2, 28),
        date(2023, 2, 28),
    ]
    assert due_days(START, date(2020, 12, 31)) == []


@pytest.mark.parametrize(
    ("points", "today", "states"),
    [
        ([], 335, "planned planned"),
        ([], 336, "due planned"),
        ([], 367, "overdue planned"),
        ([point(200, "10.0", "10.1")], 367, "overdue planned"),
        ([point(300, "10.0", "10.1")], 340, "done planned"),
        ([point(700, "10.0", "10.1")], 701, "done planned"),
        ([point(366, "10.0")], 367, "repeat planned"),
        ([point(366, "10.2", "10.2")], 367, "repeat planned"),
        ([point(1090, "10.0", "10.1")], 1100, "missed done"),
    ],
)
def test_an_early_late_or_missed_point(points, today, states):
    found = assessed(*points, today=today, assigned=START, valid_to=date(2024, 1, 1))
    assert [one.state for one in found.schedule] == states.split()
    assert (found.reminder is None) is (states.split()[0] in ("planned", "done", "missed"))


def test_a_reminder_writes_its_day_in_the_readers_way():
    found = assessed(today=366, assigned=START, valid_to=date(2024, 1, 1))
    with use_language("ru"):
        assert "01.01.2021" in found.reminder.message


def test_a_change_of_laboratory_is_no_drift():
    study = [EarlierMean(month, value, "A") for month, value in ((-12, 9.95), (-6, 9.97), (0, 9.94))]
    later = {300: "10.06", 600: "10.04", 900: "10.05"}
    found = assessed(*(point(day, one, entry="B", error=0.1) for day, one in later.items()), earlier=study)
    months = [-12, -6, 0, *(day * 12 / 365.25 for day in later)]
    design = np.column_stack([months, [1, 1, 1, 0, 0, 0], [0, 0, 0, 1, 1, 1]])
    fitted, (squares,), *_ = np.linalg.lstsq(design, [9.95, 9.97, 9.94, 10.06, 10.04, 10.05])
    error = (squares / 3 * np.linalg.inv(design.T @ design)[0, 0]) ** 0.5
    assert (found.trend.slope, found.trend.slope_error) == pytest.approx((fitted[0], error))
    assert (found.trend.df, found.trend.significant) == (3, False)


def obstacles(found, day):
    return [one.key.removeprefix("finding.") for one in extension_obstacles(found, day)]


def test_what_stands_in_the_way_of_an_extension():
    def yearly(*values, **more):
        return assessed(*(point(365 * n, one, error=0.1) for n, one in enumerate(values, 1)), **more)

    wanted = date(2025, 1, 1)
    assert obstacles(yearly(), wanted) == ["no_monitoring_point"]
    assert obstacles(assessed(point(9, "10")), wanted) == ["no_monitoring_point.none_judged"]
    assert obstacles(yearly("10.00", "10.00"), date(2023, 1, 1)) == ["monitoring_trend_unknown"]
    assert obstacles(yearly("10.00", "10.00", "10.00"), wanted) == []
    assert obstacles(yearly("10.00", "10.00", "10.00"), date(2026, 1, 1)) == ["extension_too_far"]
    assert obstacles(yearly("10.0", "10.0", "10.0"), wanted) == ["instability_exceeds_error"]
    assert obstacles(yearly("10.01", "10.03", "10.05", "10.07"), wanted) == [
        "instability_exceeds_error.trend"
    ]
    rising = yearly("10.000", "10.020", "10.040", "10.060", "10.080")
    assert obstacles(rising, wanted) == ["later_results_drift.points"]
    assert obstacles(yearly("10.01", "10.03", "10.05"), wanted) == []  # one df shows no trend
    overdue = yearly("10.00", "10.00", "10.00", assigned=START, valid_to=date(2025, 6, 1))
    assert obstacles(overdue, date(2025, 7, 1)) == ["monitoring_awaited"]


def test_the_error_may_grow_by_a_tenth_and_no_more():
    found = assessed(
        *(point(365 * n, one, error=0.1) for n, one in enumerate(("10.00", "10.01", "10.00"), 1))
    )
    # s(b) = 0.0057735 a year, and 2 s(b) T reaches √(0.11² − 0.1²) after 3.9686 years of 365 days.
    assert found.supported_until == START + timedelta(1448)
    assert obstacles(found, found.supported_until) == []
    assert obstacles(found, found.supported_until + timedelta(1)) == ["instability_exceeds_error"]
    with pytest.raises(InputError, match="part of U"):
        replace(found.inputs, u_lts=0.2)


def test_chance_explains_up_to_four_failures_of_forty():
    good, bad = (assessed(point(9, one, error=0.1)) for one in ("10.0", "10.2"))
    values = tuple(MonitoredValue(f"E{n}", bad if n < 2 else good) for n in range(40))
    lifetime = Lifetime("1", START, values)
    # The binomial's P(X ≤ 3) is 0.862, and P(X ≤ 4) is 0.952.
    assert (lifetime.failing, lifetime.by_chance, lifetime.extendable_until) == (["E0", "E1"], 4, None)
    assert lifetime.obstacles()[0].startswith("E0, E1: The latest monitoring point")

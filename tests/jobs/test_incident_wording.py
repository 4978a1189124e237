"""An incident says only what is true, and is never at odds with its alerts. All results are simulated."""

import numpy as np
import pytest

from db.alerts import acknowledge, acknowledge_incident, resolve, resolve_incident
from db.monitoring import exceeding_beyond_chance, standing_between, standings
from labledger.translations import use_language
from tests.imported import listed, load_rows
from tests.jobs.controls import (
    ONE_DATABASE,
    SPIKE,
    TODAY,
    add_controls,
    ago,
    alerts,
    attest,
    incidents,
    paste,
    quiet,
    run,
)
from tests.studies import result

FIVE = ("Cd", "Cu", "Ni", "Pb", "Zn")


def method(warehouse, analytes=FIVE):
    """At a level of 10, the mean of a pair has σ = 0.1."""
    attested = [("Lab A", "ICP", one, "2000-01-01", 0.1, 0.015**0.5) for one in analytes]
    paste(warehouse, "lab,method,analyte,valid_from,repeatability_sd,intermediate_sd", attested)
    paste(warehouse, "material,analyte,value,error", [("RM-1", one, 10, 0.02) for one in analytes])


def pairs(warehouse, runs, label="1"):
    """By days ago and analyte: a pair, or its mean."""
    rows = [
        ("Lab A", "ICP", "RM-1", analyte, ago(days), label, round(value, 3))
        for days, measured in runs.items()
        for analyte, given in measured.items()
        for value in (given if isinstance(given, tuple) else (given - 0.04, given + 0.04))
    ]
    paste(warehouse, "lab,method,material,analyte,date,run,value", rows)


def sound(first, last, analytes=FIVE):
    days = range(first, last - 1, -1)
    return {one: dict.fromkeys(analytes, value) for one, value in zip(days, quiet(len(days)), strict=True)}


def told(warehouse, **options):
    run(warehouse, **options)
    return [one.summary for one in incidents(warehouse, states=["open", "acknowledged"])]


@ONE_DATABASE
@pytest.mark.parametrize("days", [1, 2])
def test_a_bad_run_is_not_dated_from_the_small_troubles_before_it(warehouse, days):
    method(warehouse)
    pairs(warehouse, sound(60, days + 1) | {days: {"Cu": (9.65, 10.35), "Ni": 10, "Pb": 11.3}})
    pairs(warehouse, {days: {"Cu": 10}}, "repeat")
    apart = f"Cu: replicates lie too far apart in the run of {ago(days)}."
    assert told(warehouse) == [f"Pb: 13 % (13σ) high in the run of {ago(days)}. {apart}"]
    acknowledge_incident(warehouse, incidents(warehouse)[0].id, cause="Carry-over", action_taken="Rinsed")
    pairs(warehouse, {0: dict.fromkeys(FIVE, 11.2)})
    assert told(warehouse) == [
        f"Cd, Cu, Ni, Pb, Zn: 12 % (12σ) high in the run of {TODAY}.",
        f"Pb: 13 % (13σ) high since the run of {ago(days)}. {apart}".replace("13 % (13σ)", "12 % (12σ)"),
    ]
    bad_run = incidents(warehouse)[0]
    assert (bad_run.state, bad_run.since, bad_run.alerts[0].since) == ("open", TODAY, TODAY)


@ONE_DATABASE
@pytest.mark.parametrize(
    ("runs", "expected"),
    [
        (
            [dict.fromkeys(FIVE, 11.2) | {"Zn": 10}, dict.fromkeys(FIVE, 11.2)],
            "Cd, Cu, Ni, Pb: 12 % (12σ) high since the run of {0}. Zn: 12 % (12σ) high in the run of {1}.",
        ),
        (
            [dict.fromkeys(FIVE[:4], 11.2), dict.fromkeys(FIVE, 11.2)],
            "Cd, Cu, Ni, Pb: 12 % (12σ) high since the run of {0}. Zn: 12 % (12σ) high in the run of {1}.",
        ),
        (
            [dict.fromkeys(FIVE, 11.2), dict.fromkeys(FIVE, 11.2) | {"Zn": 10}],
            "Cd, Cu, Ni, Pb: 12 % (12σ) high since the run of {0}. Zn: 12 % (12σ) high in the run of {0}.",
        ),
        (
            [{}, dict.fromkeys(FIVE, 11.2) | {"Cd": 10.02, "Zn": 9}],
            "Cu, Ni, Pb: 12 % (12σ) high in the run of {1}. Zn: 10 % (10σ) low in the run of {1}.",
        ),
        (
            [{}, dict.fromkeys(FIVE, 10.5) | {"Pb": 13}],
            "Cd, Cu, Ni, Pb, Zn: 5–30 % (5–30σ) high in the run of {1}.",
        ),
    ],
    ids=["on target", "not measured", "back on target", "other side", "unlike sizes"],
)
def test_each_analyte_is_named_for_its_own_runs_side_and_size(warehouse, runs, expected):
    method(warehouse)
    pairs(warehouse, sound(40, 2) | dict(zip((1, 0), runs, strict=True)))
    assert told(warehouse) == [expected.format(ago(1), TODAY)]


@ONE_DATABASE
def test_an_incident_is_headed_by_what_keeps_it_open(warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(10), 10.45, 9.55, 10.45, 9.55, *quiet(30)])
    scatter = f"Cu: results stray to both sides in the runs from {ago(33)} to {ago(30)}."
    assert told(warehouse) == [f"Cu: the attested precision is exceeded. {scatter}"]
    (found,) = incidents(warehouse)
    assert (found.title, found.alerts[0].rule) == ("Attested precision exceeded", "precision_exceeded")
    assert run(warehouse, full=True)["alerts"].evaluated == 0
    with use_language("ru"):
        assert incidents(warehouse)[0].summary.startswith("Cu: превышен приписанный")


@ONE_DATABASE
def test_poor_precision_that_no_run_shows_names_its_analyte_and_loses_its_standing(warehouse):
    attest(warehouse)
    add_controls(warehouse, [10.2, 9.8] * 20)
    assert told(warehouse) == ["Cu: the attested precision is exceeded."]
    assert "s_I = 0.21" in incidents(warehouse)[0].details[0]
    assert listed(warehouse, "standing")[0]["grade"] == "poor"


def check_states(warehouse):
    for one in incidents(warehouse):
        states = {alert.state for alert in one.alerts}
        allowed = {"resolved": {"resolved"}, "acknowledged": {"acknowledged", "resolved"}}
        assert states <= allowed.get(one.state, states), one


@ONE_DATABASE
def test_an_incident_on_a_censored_control_ends_with_its_alert(warehouse):
    attest(warehouse)
    add_controls(warehouse, [*quiet(40), "<0.05", *quiet(30)])
    seen = []
    for days in (30, 24, 20, 10, 0):
        run(warehouse, day=ago(days))
        (found,) = incidents(warehouse)
        seen.append((found.state, *{one.state for one in found.alerts}))
    assert list(dict.fromkeys(seen)) == [("open", "open"), ("resolved", "resolved")]


def test_no_alert_is_ever_behind_its_incident(warehouse):
    rng, names = np.random.default_rng(1), FIVE[:3]
    z = rng.normal(size=(120, 3)) + 8 * (rng.random((120, 3)) < 0.02) - 6 * (rng.random((120, 1)) < 0.03)
    z[rng.integers(20, 60) :, 0] += 1
    z[70:85, 1] *= 3
    method(warehouse, names)
    pairs(warehouse, {days: dict(zip(names, 10 + row / 10, strict=True)) for days, row in enumerate(z[::-1])})
    acts = (
        (incidents, acknowledge_incident),
        (incidents, resolve_incident),
        (alerts, acknowledge),
        (alerts, resolve),
    )
    states = set()
    for days in range(100, -1, -8):
        run(warehouse, day=ago(days))
        check_states(warehouse)
        states |= {one.state for one in incidents(warehouse) if one.alerts}
        listing, act = acts[rng.integers(4)]
        for one in listing(warehouse, states=["open"])[:1]:
            act(warehouse, one.id, cause="Drift", action_taken="Recalibrated")
            check_states(warehouse)
    assert states == {"open", "acknowledged", "resolved"}


@ONE_DATABASE
@pytest.mark.parametrize(
    ("values", "grade"),
    [([SPIKE], "watch"), ([SPIKE, 10], "good"), ([10.6, 10], "watch"), ([*[10.2] * 10, 10], "watch")],
    ids=["today", "passed since", "gross", "lasting"],
)
def test_only_a_brief_incident_that_is_past_leaves_the_standing(warehouse, values, grade):
    attest(warehouse)
    add_controls(warehouse, [*quiet(200), *values])
    assert len(told(warehouse)) == 1
    (row,) = listed(warehouse, "standing")
    assert (row["grade"], row["open_incidents"]) == (grade, 1)


def test_the_overview_and_a_dated_standing_allow_for_the_number_of_tests(warehouse):
    """On 39 degrees of freedom, χ² is 62.4 at 1 %, 65.5 at 0.5 % and 69.3 at 0.2 %. Cd has 63.5, Cu 160."""
    paste(
        warehouse,
        "lab,method,analyte,valid_from,intermediate_sd",
        [("Lab A", "ICP", it, "2000-01-01", 0.1) for it in FIVE],
    )
    paste(warehouse, "material,analyte,value,error", [("RM-1", one, 10, 0.02) for one in FIVE])
    apart = dict.fromkeys(FIVE, 0.093) | {"Cd": 0.126, "Cu": 0.201}
    rows = [
        ("Lab A", "ICP", "RM-1", one, ago(days), round(10 + (-1) ** days * size, 3))
        for days in range(40)
        for one, size in apart.items()
    ]
    paste(warehouse, "lab,method,material,analyte,date,value", rows)
    run(warehouse)
    with warehouse.read() as connection:
        assert exceeding_beyond_chance(connection) == 1
        for one, grade in zip(standings(connection, TODAY), ("good", "poor"), strict=False):
            owner = one.laboratory_id, one.method_id, one.analyte_id
            dated = standing_between(connection, *owner, first_day=ago(9), last_day=TODAY)
            assert (dated.precision, dated.grade, one.grade) == ("exceeded", grade, grade)


@ONE_DATABASE
def test_one_change_of_status_in_a_material_is_one_incident(warehouse):
    for material, analytes in (("RM", FIVE), ("Other", FIVE[:1])):
        named = [{"study": f"{material} {one}", "material": material, "analyte": one} for one in analytes]
        load_rows(warehouse, [one | {"scheme": "pooled"} for one in named])
        figures = (("Alpha", 10), ("Beta", 11), ("Gamma", 12))
        load_rows(
            warehouse,
            [result(lab, value, error=0.1, date=TODAY, **one) for one in named for lab, value in figures],
        )
    run(warehouse)
    whole, single = sorted(incidents(warehouse), key=lambda one: -len(one.alerts))
    assert (whole.place, whole.study, len(whole.alerts), single.study) == ("RM", None, 5, "Other Cd")
    assert whole.message == f"{single.message} Analytes (5): Cd, Cu, Ni, Pb, Zn"


@ONE_DATABASE
def test_an_unattested_analyte_is_held_to_its_own_earlier_runs(warehouse):
    method(warehouse, FIVE[:4])
    pairs(warehouse, sound(80, 1) | {0: dict.fromkeys(FIVE, 10) | {"Zn": 11}})
    verdicts = [
        (row["verdict"], row["reasons"]) for row in listed(warehouse, "runs", analyte="Zn", since=ago(1))
    ]
    assert verdicts == [("not_judged", ["only_earlier_runs"]), ("repeat", ["unlike_earlier_runs"])]
    (summary,) = told(warehouse)
    assert summary == f"Zn: 10 % (14σ) high in the run of {TODAY}."


@ONE_DATABASE
@pytest.mark.parametrize(
    ("own", "words", "alone", "together"), [(9, "low", 3, 1), (11, "high", 3, 1), (9, "low", 1, 3)]
)
def test_a_bad_run_of_all_analytes_is_no_part_of_the_fault_of_one(warehouse, own, words, alone, together):
    method(warehouse)
    bad = {alone: dict.fromkeys(FIVE, 10) | {"Pb": own}, together: dict.fromkeys(FIVE, 10.6)}
    pairs(warehouse, sound(60, 0) | bad)
    assert sorted(told(warehouse)) == [
        f"Cd, Cu, Ni, Pb, Zn: 6 % (6σ) high in the run of {ago(together)}.",
        f"Pb: 10 % (10σ) {words} in the run of {ago(alone)}.",
    ]


@ONE_DATABASE
def test_two_bad_runs_with_sound_ones_between_are_no_lasting_shift(warehouse):
    method(warehouse)
    pairs(warehouse, sound(40, 0) | {days: dict.fromkeys(FIVE, 10) | {"Pb": 9} for days in (3, 0)})
    assert told(warehouse) == [f"Pb: 10 % (10σ) low in some of the runs from {ago(3)} to {TODAY}."]

"""Budgets, reviews and limits straight from a warehouse. The data are published examples, or simulated."""

import math
from datetime import date
from statistics import stdev

import pytest
from pytest import approx

from db.bench import choose
from db.imports import amend_result
from db.listing import Filters
from db.merging import merge
from db.monitoring import limits_history
from db.register import listing
from db.uncertainty import (
    adopt_indices,
    adopt_limits,
    budget_course,
    budget_sheets,
    detection_of,
    find_signing,
    find_subjects,
    indices_proposals,
    limits_reviews,
    sign_budget,
)
from db.upkeep import verify
from labledger.errors import InputError
from labledger.uncertainty.review import Outcome
from labledger.validation.examples.uncertainty import AMMONIUM_PAIRS, AMMONIUM_ROUNDS, BOD_PAIRS, OWN_PAIRS
from tests.imported import load_rows
from tests.jobs.controls import ONE_DATABASE, TODAY, ago, quiet, run
from tests.studies import attest, define, figures

NAMES = {"lab": "Lab A", "method": "M"}
BLANKS = (0.02, -0.01, 0.05, 0.03, 0.00, 0.04, 0.07, 0.01, -0.02, 0.03)


def results(analyte, runs, *, material="RM", unit="mg/L", until=1, **more):
    """One run a day. A routine sample is named after its day."""
    about = NAMES | {
        "material": material,
        "analyte": analyte,
        "unit": unit,
        "kind": "control",
        "spike_added": "",
    }
    return [
        about | {"date": ago(back), "sample": f"S{back}", "value": value} | more
        for back, values in enumerate(reversed(runs), until)
        for value in (values if isinstance(values, tuple) else [values])
    ]


def reference(analyte, value, error):
    return {"material": "RM", "analyte": analyte, "value": value, "error": error, "unit": "mg/L"}


def attestation(analyte, **figures):
    empty = dict.fromkeys(("intermediate_sd", "error", "replicates", "range_min", "range_max"), "")
    return (
        NAMES
        | {"analyte": analyte, "valid_from": date(2000, 1, 1), "unit": "mg/L", "basis": "absolute"}
        | empty
        | figures
    )


def rounds(analyte, listed=AMMONIUM_ROUNDS):
    names = ("assigned_value", "value", "reproducibility_sd", "participants")
    return [
        NAMES
        | {
            "analyte": analyte,
            "round": f"R{number}",
            "date": ago(150 * number),
            "unit": "mg/L",
            "basis": "relative",
        }
        | dict(zip(names, row, strict=True))
        for number, row in enumerate(listed, 1)
    ]


def listed(warehouse, what="uncertainty", **filters):
    with warehouse.read() as connection:
        return listing(what).page(connection, Filters(**filters)).rows.to_dicts()


def read(warehouse, reading, analyte, *arguments, **options):
    with warehouse.read() as connection:
        (subject,) = find_subjects(connection, **NAMES, analyte=analyte)
        return subject, reading(connection, subject, *arguments, **options)


def sheet(warehouse, analyte, **options):
    subject, (found,) = read(warehouse, budget_sheets, analyte, TODAY, **options)
    return subject, found


def codes(found):
    return [note.code for note in found.found.budget.notes]


def oxygen_demand(warehouse):
    load_rows(warehouse, [attestation("BOD", basis="relative", error=20, replicates=2)])
    load_rows(warehouse, [reference("BOD", 206, 4.9)])
    load_rows(warehouse, results("BOD", BOD_PAIRS))


def test_the_job_gives_the_budgets_of_tr_537_and_keeps_them_current(warehouse):
    oxygen_demand(warehouse)
    control = [200 + 3 * math.sqrt(0.9) * (-1) ** day for day in range(10)]
    load_rows(
        warehouse, results("NH4", control) + results("NH4", AMMONIUM_PAIRS, material="Water", kind="routine")
    )
    assert run(warehouse, "uncertainty")["uncertainty"].evaluated == 2
    bod, ammonium = listed(warehouse)
    assert (bod["u_rw"], bod["u_bias"], bod["expanded"]) == approx((2.599, 4.460, 10.324), rel=3e-4)
    assert (bod["relative"], bod["status"], bod["attested"]) == (True, "complete", 20)
    assert (ammonium["u_rw"], ammonium["expanded"]) == (approx(4.105, rel=3e-4), None)
    assert ammonium["status"] == "incomplete" and "never taken as zero" in ammonium["notes"]

    assert run(warehouse, "uncertainty")["uncertainty"].evaluated == 0
    load_rows(warehouse, rounds("NH4"))
    assert run(warehouse, "uncertainty")["uncertainty"].evaluated == 1
    assert listed(warehouse, analyte="NH4")[0]["u_bias"] == approx(2.725, rel=3e-4)
    run(warehouse, "uncertainty", day=ago(-400))
    assert listed(warehouse) == []


@ONE_DATABASE
def test_ranges_lots_units_and_awkward_results(warehouse):
    low, high = {"range_min": 1, "range_max": 30}, {"range_min": 30, "range_max": 500, "basis": "relative"}
    load_rows(
        warehouse,
        [
            attestation("Cu", error=1, **low),
            attestation("Cu", error=5, **high),
            attestation("Ni", error=1, **low),
        ],
    )
    load_rows(
        warehouse, [reference(name, 10, 0.02) for name in ("Cu", "Pb", "Zn", "Cd")] + [reference("Fe", 10, 0)]
    )
    other_lot = [round(1000 * value + 5000) for value in quiet(12)]
    load_rows(
        warehouse,
        results("Cu", quiet(12))
        + results("Cu", other_lot, material="Lot 2", unit="ug/L")
        + results("Cu", [99, 101] * 5, material="High")
        + results("Pb", [*quiet(12), 100.5, *quiet(12)])
        + results("Zn", [*quiet(12), "<9.9", "<9.9"])
        + results("Cd", ["<10"] * 9 + [10.1])
        + results("Fe", quiet(12))
        + results("Ni", [99, 101] * 5),
    )
    lower, upper = (one.found for one in read(warehouse, budget_sheets, "Cu", TODAY)[1])
    assert (lower.budget.relative, lower.budget.u_rw, lower.high) == (
        False,
        approx(stdev(quiet(12))),
        approx(15),
    )
    assert (upper.budget.relative, upper.budget.u_rw, upper.budget.expanded) == (
        True,
        approx(stdev([99, 101] * 5)),
        None,
    )
    slipped, censored = (sheet(warehouse, name)[1] for name in ("Pb", "Zn"))
    assert (codes(slipped), slipped.found.budget.u_rw) == (["mistyped"], approx(10 * stdev(quiet(24))))
    assert codes(censored) == ["censored"] and censored.found.budget.u_rw > 10 * stdev([*quiet(12), 9.9, 9.9])
    assert {one.found.budget.status for one in (slipped, censored)} == {"provisional"}
    for name, code in (("Cd", "mostly_censored"), ("Fe", "no_reference_error"), ("Ni", "outside_range")):
        found = sheet(warehouse, name)[1]
        assert found.found.budget.expanded is None and code in codes(found)


@ONE_DATABASE
def test_spikes_count_with_their_uncertainty_which_the_job_takes_from_the_signing(warehouse):
    sample = {"material": "Water", "kind": "routine"}
    spiked = results("Cu", [10 + found / 10 for found in (95, 98, 97, 96, 99, 96)], spike_added=10, **sample)
    load_rows(warehouse, results("Cu", quiet(12)) + results("Cu", [10] * 6, **sample) + spiked)
    subject, lacking = sheet(warehouse, "Cu")
    with pytest.raises(InputError, match="lacks a term"):
        sign_budget(warehouse, subject, lacking, signer="QM", today=TODAY)
    sign_budget(warehouse, subject, sheet(warehouse, "Cu", u_added=0.9713)[1], signer="QM", today=TODAY)
    run(warehouse, "uncertainty")
    assert listed(warehouse)[0]["u_bias"] == approx(3.574, rel=3e-4)


def test_a_signed_budget_is_frozen_and_flagged_when_a_result_is_amended(warehouse):
    oxygen_demand(warehouse)
    subject, seen = sheet(warehouse, "BOD")
    number = sign_budget(warehouse, subject, seen, signer="QM", today=TODAY)
    with warehouse.read() as connection:
        assert find_signing(connection, number).warning is None
    amend_result(warehouse, seen.results[0], {"value": "230"}, reason="misread")
    with pytest.raises(InputError, match="have changed"):
        sign_budget(warehouse, subject, seen, signer="QM", today=TODAY)
    with warehouse.read() as connection:
        signing = find_signing(connection, number)
    assert (signing.signed.sheet, signing.amended) == (seen, 1)
    assert "10.3 was signed" in signing.warning
    assert verify(warehouse).valid


@ONE_DATABASE
def test_the_course_holds_each_year(warehouse):
    load_rows(warehouse, [reference("Cu", 10, 0.02)])
    load_rows(warehouse, results("Cu", quiet(12)) + results("Cu", [9.8, 10.2] * 6, until=400))
    found = sheet(warehouse, "Cu")[1]
    course = read(warehouse, budget_course, "Cu", found.found)[1]
    assert [one.budget.u_rw for one in course] == approx([10 * stdev([9.8, 10.2] * 6), 10 * stdev(quiet(12))])
    assert found.previous == course[0].budget.expanded


@ONE_DATABASE
def test_rounds_are_records_like_any_other(warehouse):
    (first,) = rounds("Cu", AMMONIUM_ROUNDS[:1])
    assert load_rows(warehouse, [first]).added == 1
    assert load_rows(warehouse, [first]).unchanged == 1
    for rows, cause in (
        ([first | {"value": 84}], "The stored record has 83"),
        ([first | {"round": "X"}, first | {"round": "X", "value": 1}], "another result"),
        ([first | {"round": "X", "participants": ""}], "needs assigned_error"),
        ([first | {"round": "X", "participants": 2.5}], "whole number"),
    ):
        with pytest.raises(InputError, match=cause):
            load_rows(warehouse, rows)
    load_rows(warehouse, [first | {"value": 84}], amend=True, reason="misread")
    load_rows(warehouse, [first | {"lab": "Lab B", "round": "X"}])
    merge(warehouse, "lab", "Lab B", "Lab A", reason="one")
    assert [(row["lab"], row["value"]) for row in listed(warehouse, "proficiency")] == [
        ("Lab A", 84),
        ("Lab A", 83),
    ]


def review(warehouse, analyte, today=TODAY):
    return read(warehouse, lambda c, subject: limits_reviews(c, list(subject.materials), today), analyte)[1][
        0
    ]


@ONE_DATABASE
def test_a_review_proposes_and_one_act_adopts(warehouse):
    wide = [9.8, 10.2, 9.75, 10.25] * 10
    data = {
        "Cu": [9.91, 10.09] * 20 + [10.6],
        "Pb": wide,
        "Zn": [10.41, 10.59] * 20,
        "Cd": quiet(10),
        "Fe": quiet(40),
    }
    load_rows(warehouse, [attestation(name, intermediate_sd=0.1) for name in data if name != "Fe"])
    load_rows(warehouse, [reference(name, 10, 0.02) for name in data])
    load_rows(warehouse, [row for name, values in data.items() for row in results(name, values)])
    found = {name: review(warehouse, name) for name in data}
    assert [one.outcome for one in found.values()] == ["keep", "spread", "mean", "few_runs", "no_limits"]
    assert found["Cu"].far == (ago(1),)
    for name in ("Cu", "Zn"):
        with pytest.raises(InputError):
            adopt_limits(warehouse, found[name], reason="review")
    adopt_limits(warehouse, found["Pb"], reason="review")
    adopt_limits(warehouse, found["Zn"], reason="a new calibrant", move_centre=True)
    with warehouse.read() as connection:
        (lead,), (zinc,) = (limits_history(connection, found[name].series_id) for name in ("Pb", "Zn"))
    assert (lead.centre, lead.intermediate_sd, lead.valid_from) == (10, approx(stdev(wide)), TODAY)
    assert zinc.centre == approx(10.5)
    load_rows(warehouse, results("Pb", wide, until=-40))
    later = review(warehouse, "Pb", ago(-40))
    assert (later.outcome, later.before.runs, later.after.runs) == (Outcome.KEEP, 40, 40)


@ONE_DATABASE
def test_own_characteristics_succeed_the_attestation_and_stay_under_the_methods_error(warehouse):
    load_rows(
        warehouse,
        [attestation(name, error=error, replicates=2) for name, error in (("Cu", 0.2), ("Pb", 0.05))],
    )
    load_rows(warehouse, [reference(name, 1, 0.02) for name in ("Cu", "Pb")])
    load_rows(warehouse, results("Cu", OWN_PAIRS) + results("Pb", OWN_PAIRS))
    subject, (too_large,) = read(warehouse, indices_proposals, "Pb", TODAY)
    with pytest.raises(InputError, match="larger than the method"):
        adopt_indices(warehouse, subject, too_large, protocol="P-1")
    subject, (proposal,) = read(warehouse, indices_proposals, "Cu", TODAY)
    adopt_indices(warehouse, subject, proposal, protocol="P-1")
    old, new = listed(warehouse, "attestations", analyte="Cu")
    assert (old["valid_to"], old["error"], new["valid_from"], new["document"]) == (ago(1), 0.2, TODAY, "P-1")
    assert [new[name] for name in ("repeatability_sd", "intermediate_sd", "theta", "error")] == [
        0.038,
        0.048,
        0.038,
        0.096,
    ]
    assert read(warehouse, indices_proposals, "Cu", ago(-1))[1][0].ceiling == 0.2
    choose(warehouse, "Lab A", "M", valid_from=TODAY, reason="r", indices="reduced")
    assert "0.84" in read(warehouse, indices_proposals, "Cu", TODAY)[1][0].obstacle


@ONE_DATABASE
def test_limits_take_one_blank_of_each_run_and_refuse_censored_ones(warehouse):
    pairs = [(value, 0.02) for value in BLANKS]
    load_rows(warehouse, results("Cu", pairs, kind="blank") + results("Pb", [*BLANKS, "<0.01"], kind="blank"))
    (copper,), (lead,) = (read(warehouse, detection_of, name, TODAY)[1] for name in ("Cu", "Pb"))
    assert (copper.limits.blanks, copper.limits.detection) == (10, approx(0.0834, rel=5e-4))
    assert lead.limits is None and "Censored blanks: 1" in lead.refusal


@ONE_DATABASE
def test_samples_measured_again_stand_in_for_a_control(warehouse):
    again = [
        row | {"sample": f"P{place // 2}"}
        for place, row in enumerate(results("Cu", [99, 101, 198, 202] * 4, kind="routine"))
    ]
    load_rows(warehouse, again)
    assert sheet(warehouse, "Cu")[1].found.budget.u_rw == approx(math.sqrt(2))


def test_an_open_study_is_a_round_that_its_own_participants_cannot_lean_on(warehouse):
    attest(warehouse)
    for name, confidential in (("Open", "no"), ("Closed", "yes")):
        define(warehouse, "pooled", name, confidential=confidential)
        figures(warehouse, (10.0, 0.2), (10.1, 0.2), (10.05, 0.2), study=name)
    entry = listed(warehouse, "results")[0]
    names = {name: entry[name] for name in ("lab", "method", "analyte")}
    load_rows(
        warehouse, [row | names for row in results("", quiet(12), material="Own", unit=entry["unit"] or "")]
    )
    run(warehouse)
    with warehouse.read() as connection:
        (found,) = budget_sheets(connection, *find_subjects(connection, **names), TODAY)
    assert [(one.name, one.reference) for one in found.found.budget.chosen.deviations] == [
        ("Open", approx(10.05))
    ]
    assert codes(found) == ["few_for_bias", "dependent"]


@ONE_DATABASE
def test_a_budget_owns_up_to_a_lone_round_old_controls_and_added_duplicates(warehouse):
    load_rows(warehouse, [reference(name, 10, 0.02) for name in ("Cu", "Pb", "Zn")])
    load_rows(
        warehouse,
        results("Cu", quiet(12))
        + results("Pb", quiet(12), until=200)
        + results("Zn", quiet(12))
        + results("Zn", AMMONIUM_PAIRS, material="Water", kind="routine"),
    )
    load_rows(warehouse, rounds("Cu", [(20, 26, 8, 25)]))
    lone, old, added = (sheet(warehouse, name)[1].found.budget for name in ("Cu", "Pb", "Zn"))
    assert (lone.status, lone.u_bias) == ("provisional", approx(math.hypot(30, 8 / 5)))
    assert [[(note.code, note.count) for note in one.notes] for one in (lone, old, added)] == [
        [("few_for_bias", 1)],
        [("old_controls", 200)],
        [("duplicates_added", None)],
    ]

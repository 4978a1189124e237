"""The units and attestations that a study's figures are read with. The data are simulated."""

from dataclasses import replace

import pytest

from db.storage import engines
from labledger.findings.rulebook import Rulebook
from labledger.studies import evaluate
from labledger.studies.disclosure import disclose
from tests.imported import load_rows
from tests.studies import attest, codes, define, evaluation, figures, ready_study, result, run_job, stored

# With θ = 0.1 mg/kg these give Δ = 0.220325, and with σ_h = 0.05 mg/kg besides, 0.241137.
REPLICATES = (10.1, 10.3, 9.9, 10.0, 10.2)


def replicates(warehouse, lab="Alpha"):
    load_rows(warehouse, [result(lab, value) for value in REPLICATES])


def test_a_study_without_a_unit_takes_that_of_its_own_results_not_of_their_series(local):
    define(local, "single", unit="", sigma_h=0.05)
    attest(local)
    load_rows(local, [result("Alpha", 0.001, unit="%", study="")])
    replicates(local)
    found = evaluation(local)
    assert (found.status, found.inputs.unit) == ("ready", "mg/kg")
    assert found.error == pytest.approx(0.241137, abs=5e-7)


def test_settings_without_a_unit_are_reviewed_where_results_come_in_several(local):
    ready_study(local, unit="", allowed_error=0.5)
    figures(local, None, None, None, (10.0, 0.2), unit="ppm")
    assert evaluation(local).status == "ready"
    load_rows(local, [result("Epsilon", 0.001, error=0.00002, unit="%")])
    assert "unit_assumed" in evaluation(local).to_review


def test_an_attestation_without_a_unit_is_in_that_of_the_results(local):
    define(local, "single", unit="%")
    attest(local, unit="")
    replicates(local)
    assert evaluation(local).error == pytest.approx(0.220325e-4, abs=5e-11)


@pytest.mark.parametrize(("lapsed", "status"), [("Alpha", "blocked"), ("Beta", "review")])
def test_a_lapsed_attestation_is_not_a_wait_for_results(local, lapsed, status):
    define(local, "confirmed", certifying_lab="Alpha")
    attest(local, [lapsed], valid_from="2018-01-01", valid_to="2019-12-31", theta=0.5)
    for lab in ("Alpha", "Beta"):
        attest(local, [lab], valid_to="2023-12-31" if lab == lapsed else "")
        replicates(local, lab)
    found = evaluation(local)
    assert (found.status, found.error) == (status, pytest.approx(0.220325, abs=5e-7))
    assert any("ended on 2023-12-31" in finding.message for finding in found.findings)


def test_a_standard_of_another_quantity_blocks_the_study_and_not_the_job(local):
    load_rows(
        local, [{"standard": "Cell", "valid_from": "2020-01-01", "unit": "V", "theta": 0.04, "sd": 0.02}]
    )
    define(local, "standard", standard="Cell")
    replicates(local)
    assert run_job(local).failures == ()
    assert (stored(local).status, codes(stored(local))) == ("blocked", {"unit_not_convertible"})


@pytest.mark.parametrize("column", ["document", "findings"])
def test_a_stored_evaluation_that_no_longer_parses_is_computed_again(local, column):
    ready_study(local)
    run_job(local)
    before = stored(local), evaluation(local)
    with engines.exclusive(local.engine) as connection:
        connection.exec_driver_sql(
            f"UPDATE study_evaluation SET {column} = replace({column}, '\"severity\"', '\"weight\"')"
        )
    assert (stored(local), evaluation(local)) == before


@pytest.mark.parametrize(
    ("printed", "theta"),
    [
        # σ_r = 0.28/2.8, so θ² = 0.3² − 0.196², or less half of that for a mean of two.
        ({"repeatability_limit": 0.28, "reproducibility_limit": 0.4}, 0.22712),
        ({"repeatability_limit": 0.28, "replicates": 2}, 0.26607),
        ({"repeatability_limit": 0.56}, 0.3),
        ({}, 0.3),
    ],
)
def test_a_theta_that_is_not_printed_is_derived_from_the_error_and_disclosed(local, printed, theta):
    define(local, "single")
    owner = {"lab": "Alpha", "method": result("Alpha", 0)["method"], "analyte": result("Alpha", 0)["analyte"]}
    load_rows(local, [owner | {"valid_from": "2020-01-01", "unit": "mg/kg", "error": 0.3} | printed])
    replicates(local)
    found = evaluation(local)
    assert (found.status, found.error) == ("ready", pytest.approx((0.196324**2 + theta**2) ** 0.5, abs=2e-5))
    (told,) = (one for one in disclose(found).remarks if one.code == "theta_derived")
    assert told.details["theta"] == pytest.approx(theta, abs=2e-5)
    earlier = evaluate(replace(found.inputs, rules=Rulebook.THETA_FROM_ERROR - 1))
    assert (earlier.status, earlier.basis != found.basis) == ("collecting", True)
    load_rows(local, [result("Alpha", 10.0, error=0.1)], append=True)
    assert evaluation(local).error == pytest.approx(0.1)

from datetime import date

import pytest
import sqlalchemy as sa

from db.imports import amend_result
from db.monitoring import study_scores
from db.names import rename
from db.results import withdraw_results
from db.schema.studies import study_evaluation, study_score
from db.studies import study_view
from labledger.findings import Status
from labledger.studies import evaluate
from tests.imported import load_rows
from tests.jobs.controls import ONE_DATABASE
from tests.studies import (
    annex_b,
    attest,
    codes,
    define,
    evaluation,
    figures,
    ready_study,
    result,
    result_id,
    run_job,
    stored,
)

REPLICATES = (10.1, 10.3, 9.9, 10.0, 10.2)


def test_annex_b_through_the_import_and_the_job(warehouse):
    for name, rows in annex_b().items():
        load_rows(warehouse, rows, name)
    assert stored(warehouse, "pooled").stale
    assert run_job(warehouse).evaluated == 2
    pooled, confirmed = stored(warehouse, "pooled"), stored(warehouse, "confirmed")
    assert (pooled.status, pooled.outcome, pooled.statement.text()) == (
        "ready",
        "consistent",
        "84.782 ± 0.015",
    )
    assert (confirmed.outcome, confirmed.statement.text()) == ("confirmed", "84.784 ± 0.016")
    assert not pooled.stale
    with warehouse.read() as connection:
        assert [one.study for one in study_scores(connection)] == ["confirmed"] * 5 + ["pooled"] * 6


@ONE_DATABASE
def test_theta_comes_from_the_attestation_of_those_dates_scaled_and_converted(warehouse):
    """10.1 mg/kg reported in %. A relative θ of 100/101 % of it is the check figure's 0.1."""
    define(warehouse, "single")
    attest(warehouse, ["Alpha"], valid_to="2023-12-31", theta=5)
    load_rows(warehouse, [result("Alpha", f"{value / 1e4:.5f}", unit="%") for value in REPLICATES])
    run_job(warehouse)
    assert {"attestation_lapsed", "certifying_not_attested"} <= codes(stored(warehouse))
    attest(warehouse, ["Alpha"], valid_from="2024-01-01", basis="relative", theta=100 / 101)
    assert run_job(warehouse).evaluated == 1
    found = stored(warehouse)
    assert (found.status, found.value, found.error) == ("ready", 10.1, pytest.approx(0.220325, abs=5e-7))


def test_undated_results_count_as_measured_on_the_day_of_import(warehouse):
    define(warehouse, "single")
    attest(warehouse, ["Alpha"], valid_to="2021-01-01")
    figures(warehouse, (10.0, 0.2), date="")
    assert evaluation(warehouse).status is Status.BLOCKED
    run_job(warehouse, as_of=date(2020, 6, 1), historic=True)
    assert stored(warehouse).status is Status.READY


@ONE_DATABASE
def test_a_homogeneity_study_feeds_its_sigma_h_in_the_right_unit(warehouse):
    """Equal pairs at 9.95, 10 and 10.05 mg/kg have s_bb = 0.05."""
    define(warehouse, "homogeneity", "H", unit="%")
    ready_study(warehouse, homogeneity_study="H")
    run_job(warehouse)
    assert stored(warehouse).status is Status.COLLECTING
    load_rows(warehouse, [result("Delta", value, study="H", sample=value) for value in (9.95, 10, 10.05) * 2])
    assert run_job(warehouse).evaluated == 2
    found = stored(warehouse)
    assert (found.value, found.error) == pytest.approx((10.030064, 0.171643), abs=5e-7)


@ONE_DATABASE
def test_a_stability_study_feeds_u_lts_only_where_asked(warehouse):
    """Every 1461 days (48 months) 10, 10.3, 10: the slope's error is √(0.06 / 4608) a month."""
    define(warehouse, "stability", "T", shelf_life=24)
    days = ("2012-03-01", "2016-03-01", "2020-03-01")
    load_rows(
        warehouse,
        [result("Delta", v, study="T", date=day) for v, day in zip((10, 10.3, 10), days, strict=True)],
    )
    attest(warehouse)
    for name, included in (("S", "yes"), ("shown", "no")):
        define(warehouse, "single", name, stability_study="T", include_stability=included)
        figures(warehouse, (10.0, 0.2), study=name)
    months = (evaluation(warehouse).inputs.valid_to - date(2024, 3, 1)).days / 30.4375
    assert months == pytest.approx((date.today() - date(2024, 3, 1)).days / 30.4375 + 24, abs=0.1)
    u_lts = months * (0.06 / 4608) ** 0.5
    assert evaluation(warehouse).error == pytest.approx((0.2**2 + (1.96 * u_lts) ** 2) ** 0.5)
    assert evaluation(warehouse, "shown").error == 0.2


def test_a_standard_must_be_in_force_on_every_day_measured(warehouse):
    define(warehouse, "standard", standard="E-1")
    samples = enumerate([(5.01, 5.03), (5.06, 5.05), (4.98, 5.00), (5.02, 5.05)], 1)
    load_rows(
        warehouse, [result("Alpha", v, sample=n, date=f"2024-03-0{n}") for n, pair in samples for v in pair]
    )
    certificate = {"standard": "E-1", "unit": "mg/kg", "theta": 0.04, "sd": 0.03}
    load_rows(warehouse, [certificate | {"valid_from": "2023-01-01", "valid_to": "2024-03-02"}])
    run_job(warehouse)
    assert stored(warehouse).status is Status.BLOCKED
    load_rows(warehouse, [certificate | {"valid_from": "2024-03-03"}])
    run_job(warehouse)
    assert (stored(warehouse).status, stored(warehouse).error) == ("ready", pytest.approx(0.066432, abs=5e-7))


def test_incremental_equals_full_after_each_kind_of_change(warehouse):
    def everything():
        kept = [column for column in study_evaluation.c if column.name != "evaluated_at"]
        with warehouse.read() as connection:
            scores = sorted(connection.execute(study_score.select()))
            return connection.execute(sa.select(*kept).order_by(study_evaluation.c.id)).all(), scores

    ready_study(warehouse)
    define(warehouse, "single", "idle", material="Other")
    run_job(warehouse)
    noisy = [
        result("Beta", f"{10 + n % 2}.{n:02}", material="QC", study="", date=f"2024-02-{n:02}")
        for n in range(1, 21)
    ]
    attested = {"valid_from": "2020-01-01", "intermediate_sd": 0.05, "lab": "Beta", "method": "ICP"}
    attested |= {"analyte": "Cu", "unit": "mg/kg", "theta": 0.1}
    for change, code in (
        (lambda: figures(warehouse, None, None, None, (10.9, 0.25)), "outlier_excluded"),
        (
            lambda: amend_result(warehouse, result_id(warehouse, "Alpha"), {"value": "9"}, reason="typo"),
            "inconsistent",
        ),
        (
            lambda: withdraw_results(warehouse, [result_id(warehouse, "Alpha")], reason="void"),
            "outlier_excluded",
        ),
        (lambda: load_rows(warehouse, noisy), "outlier_excluded"),
        (lambda: load_rows(warehouse, [attested], amend=True, reason="reissued"), "precision_exceeded"),
        (lambda: rename(warehouse, "lab", "Delta", "Omega", reason="renamed"), "outlier_excluded"),
    ):
        change()
        assert stored(warehouse).stale
        run_job(warehouse)
        incremental = everything()
        assert code in codes(stored(warehouse))
        assert (run_job(warehouse).evaluated, run_job(warehouse, full=True).evaluated) == (0, 2)
        assert everything() == incremental


def test_a_changed_verdict_keeps_the_one_before_and_a_past_view_leaves_no_trace(warehouse):
    ready_study(warehouse)
    run_job(warehouse)
    figures(warehouse, None, None, None, (10.9, 0.25), date="2024-06-01")
    run_job(warehouse)
    run_job(warehouse, as_of=date(2024, 4, 1), historic=True)
    assert (stored(warehouse).status, stored(warehouse).stale) == (Status.READY, True)
    run_job(warehouse)
    with warehouse.read() as connection:
        assert [one.status for one in study_view(connection, "S").history] == ["ready", "review"]
    assert stored(warehouse).status is Status.REVIEW


@ONE_DATABASE
def test_one_bad_study_fails_alone_by_name(warehouse, monkeypatch):
    def faulty(inputs):
        return 1 / 0 if inputs.definition.study == "bad" else evaluate(inputs)

    ready_study(warehouse)
    define(warehouse, "single", "bad")
    monkeypatch.setattr("db.studies.evaluations.evaluate", faulty)
    report = run_job(warehouse)
    assert report.evaluated == 1
    assert report.failures == ("bad: ZeroDivisionError('division by zero')",)
    assert (stored(warehouse).status, stored(warehouse, "bad").stale) == (Status.READY, True)

"""Verdicts on data as laboratories have it, through import and jobs. All the files are simulated."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from scipy import stats

from db.alerts import unannounced
from db.imports import import_files
from db.listing import Filters
from db.monitoring import attestation_in_force, read_chart
from db.register import listing
from labledger.errors import InputError
from labledger.monitoring import Characteristics
from tests.imported import listed, load, table
from tests.jobs.controls import ONE_DATABASE, TODAY, add_controls, alerts, paste, quiet, run

FOLDER = Path(__file__).parent / "simulated"
DAY = date(2026, 12, 20)
OWNER = "lab,method,analyte,valid_from,unit"


def judged(warehouse, name):
    """The whole time's precision and bias, and the standing."""
    import_files(warehouse, sorted((FOLDER / name).iterdir()))
    run(warehouse, day=DAY)
    (precision,), bias = (listed(warehouse, what, window="all") for what in ("precision", "performance"))
    return precision, bias[0] if bias else None, listed(warehouse, "standing")[0]


def chart(warehouse, day=DAY):
    with warehouse.read() as connection:
        return read_chart(connection, 1, as_of=day).points


def attest(warehouse, **figures):
    paste(
        warehouse,
        ",".join([OWNER, *figures]),
        [("Lab A", "ICP", "Cu", "2000-01-01", "mg/kg", *figures.values())],
    )


@ONE_DATABASE
def test_reproducibility_stands_in_for_a_missing_intermediate_sd(warehouse):
    precision, _bias, standing = judged(warehouse, "no-sigma-i")
    assert (precision["verdict"], precision["attested"], standing["grade"]) == ("exceeded", 0.15, "poor")
    assert precision["attested_from"] == "reproducibility_sd"
    assert "derived: σ_R" in precision["note"]
    assert chart(warehouse)["sigma"][0] == pytest.approx((0.15**2 - 0.07**2 / 2) ** 0.5)
    assert "derived from the attested σ_R" in alerts(warehouse, "precision_exceeded")[0].message


def test_runs_far_below_the_limit_of_detection_are_a_signal_and_a_bias(warehouse):
    precision, bias, standing = judged(warehouse, "not-detected")
    assert sum("censored" in rules for rules in chart(warehouse)["rules"]) == 18
    assert {"control_rule", "bias"} <= {one.rule for one in alerts(warehouse) if one.state == "open"}
    assert (precision["verdict"], bias["verdict"], standing["grade"]) == (
        "insufficient",
        "unsatisfactory",
        "watch",
    )


@ONE_DATABASE
def test_each_routine_sample_is_tested_at_its_own_level(warehouse):
    precision, _bias, standing = judged(warehouse, "routine-relative")
    pairs = pl.read_csv(FOLDER / "routine-relative/results.csv").group_by("sample")
    relative = pairs.agg(pl.col("value").var() / pl.col("value").mean() ** 2)["value"].mean() ** 0.5
    assert (precision["verdict"], precision["ratio_i"]) == ("ok", pytest.approx(relative / 0.05, rel=1e-4))
    assert precision["s_i"] / precision["attested"] == pytest.approx(relative / 0.05)
    assert "4.92 % of it, against 5 %" in precision["note"]
    assert (standing["grade"], standing["reasons"].startswith("Bias is not judged")) == ("unknown", True)


@ONE_DATABASE
def test_each_period_is_held_to_its_own_attestation(warehouse):
    precision, _bias, standing = judged(warehouse, "reattested")
    assert (precision["verdict"], precision["note_codes"], standing["grade"]) == (
        "ok",
        "attestation_changed",
        "good",
    )
    assert not alerts(warehouse, "precision_exceeded")


@ONE_DATABASE
def test_rounding_is_allowed_for_and_named(warehouse):
    precision, _bias, _standing = judged(warehouse, "coarse")
    assert (precision["verdict"], precision["resolution"]) == ("ok", 0.1)
    assert precision["ratio_r"] == pytest.approx(precision["s_r"] / (0.07**2 + 0.1**2 / 12) ** 0.5)
    assert "rounded to 0.1" in precision["note"]


@ONE_DATABASE
def test_bias_is_estimated_with_the_censored_results(warehouse):
    _precision, bias, standing = judged(warehouse, "censored-bias")
    cells = pl.read_csv(FOLDER / "censored-bias/results.csv", infer_schema=False)["value"]
    data = stats.CensoredData.left_censored(
        cells.str.strip_prefix("<").cast(float), cells.str.starts_with("<")
    )
    assert bias["bias"] == pytest.approx(stats.norm.fit(data)[0] - 10, abs=1e-4)
    assert (bias["significant"], standing["biased"], alerts(warehouse, "bias")) == (False, False, [])


@ONE_DATABASE
@pytest.mark.parametrize(("theta", "fault"), [(0.1, False), (0.03, True)])
def test_only_a_bias_beyond_theta_is_a_fault(warehouse, theta, fault):
    attest(warehouse, intermediate_sd=0.1, theta=theta)
    add_controls(warehouse, np.round(np.array(quiet(80)) + 0.05, 2).tolist())
    run(warehouse)
    (bias,), (standing,) = listed(warehouse, "performance", window="all"), listed(warehouse, "standing")
    assert (bias["significant"], bias["excessive"], standing["biased"]) == (True, fault, fault)
    assert bool(alerts(warehouse, "bias")) is fault


def test_limits_are_kept_as_printed_and_give_the_chart_its_sigma(warehouse, tmp_path):
    attest(warehouse, basis="relative", repeatability_limit=2.8, reproducibility_limit=5.6, replicates=2)
    add_controls(warehouse, quiet(8))
    (row,) = listed(warehouse, "attestations")
    assert (row["repeatability_limit"], row["replicates"], row["repeatability_sd"]) == (2.8, 2, None)
    assert "R/2.8" in row["derivation"]
    # σ_r is 1 % of 10, and σ of a mean of two is 2 %.
    assert chart(warehouse, TODAY)["sigma"][0] == pytest.approx((0.2**2 + 0.1**2 / 2) ** 0.5)
    with warehouse.read() as connection:
        found = attestation_in_force(connection, 1, 1, 1, day=TODAY, level=0.02, unit="g/kg")
        view = connection.exec_driver_sql(
            "SELECT reproducibility_limit, replicates FROM v_attestations"
        ).one()
        listing("attestations").export(connection, Filters(), tmp_path / "again.csv")
    assert (found.repeatability_limit, found.reproducibility_sd) == pytest.approx((0.00056, 0.0004))
    assert tuple(view) == (5.6, 2)
    assert load(warehouse, tmp_path / "again.csv") == (0, 1, 0)


@ONE_DATABASE
@pytest.mark.parametrize(
    ("cells", "cause"), [("1,2,2.5", "whole number"), ("1,2,1e12", "whole number"), ("3,1,2", "swapped")]
)
def test_impossible_limits_are_refused(warehouse, cells, cause):
    header = f"{OWNER},Предел повторяемости,Предел воспроизводимости,Число параллельных определений"
    with pytest.raises(InputError, match=cause):
        load(warehouse, table(header, f"A,ICP,Cu,2020-01-01,mg/kg,{cells}"))


@ONE_DATABASE
def test_a_method_with_no_figure_for_s_i_is_not_judged(warehouse):
    attest(warehouse, repeatability_sd=0.1)
    add_controls(warehouse, quiet(20))
    run(warehouse)
    (precision,), (standing,) = listed(warehouse, "precision", window="all"), listed(warehouse, "standing")
    assert (precision["verdict"], standing["grade"]) == ("unattested", "unknown")
    assert "no σ_I, σ_R, R or Δ" in precision["note"]
    assert "no σ_I, σ_R, R or Δ" in standing["reasons"]


@ONE_DATABASE
def test_an_upgrade_judges_all_again_and_announces_only_what_goes_on(warehouse, monkeypatch):
    wild = [10.9, 9.1, 10.7, 9.3] * 5
    add_controls(warehouse, [*wild, *quiet(120)], material="Then")
    add_controls(warehouse, [*quiet(120), *wild], material="Now")
    attest(warehouse, reproducibility_sd=0.1)
    with monkeypatch.context() as release:
        # Version 1.0 derived no σ_I, and so found nothing.
        release.setattr("jobs.series.ranges.read_characteristics", lambda *_asked: Characteristics())
        for module in ("jobs.alerts", "db.monitoring.evaluations"):
            release.setattr(f"{module}.__version__", "1.0.0")
        run(warehouse)
    assert not alerts(warehouse)
    run(warehouse, "alerts")
    run(warehouse)
    assert {one.material for one in alerts(warehouse, "precision_exceeded")} == {"Then", "Now"}
    with warehouse.read() as connection:
        assert {it.material for one in unannounced(connection, date.min) for it in one.alerts} == {"Now"}

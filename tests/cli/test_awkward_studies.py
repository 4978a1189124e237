"""Studies on awkward data, from import to certificate. The figures were worked from the formulas."""

import json
import math
import shutil
from datetime import date, timedelta
from pathlib import Path

import pytest

from cli.main import main
from db.ledger import Warehouse
from db.schema.characteristics import reference_value
from db.schema.columns import current
from db.studies import result_forms
from tests.awkward_studies import FILES, FOLDER
from tests.labledger.documents.examples import missing

REASON = ("--reason", "minuted")


@pytest.fixture(scope="module")
def imported(tmp_path_factory):
    path = tmp_path_factory.mktemp("awkward") / "w.db"
    assert main(["--db", str(path), "import", *map(str, FILES)]) == 0
    return path.parent


@pytest.fixture
def show(cli, imported):
    for file in imported.glob("w.db*"):
        shutil.copy(file, file.name.replace("w.db", "labledger.db"))
    return lambda name: cli("study", "show", name, "--json").json


def codes(found, severity=None):
    return {one["code"] for one in found["findings"] if severity in (None, one["severity"])}


def stated(found):
    return "{value} ± {error}".format(**found["statement"])


def issued(cli, name, *options):
    return cli("certificate", "issue", name, "--out", "c.json", *options, "--json").json


def flags(cli, number):
    return [one["code"] for one in json.loads(cli("certificate", "verify", number, "--json").out)["flags"]]


def load(cli, *lines, options=()):
    Path("more.csv").write_text("\n".join(lines), encoding="utf-8")
    return cli("import", "more.csv", *options, "--json").json


def test_a_correction_carries_the_error_of_the_method_that_it_leans_on(cli, show):
    assert show("correction")["calculation"]["methods"]["offered"] is None
    assert cli("study", "decide", "correction", "correct", *REASON).code == 2
    cli("study", "decide", "correction", "correct", "--method", "ICP", "--amount", "-0.3", *REASON)
    found = show("correction")
    # The shares are 1/17 and 16/17, and the methods' errors 0.20 and 0.05.
    error = math.sqrt(0.2**2 + 2 * (16 / 17 * 0.05) ** 2)
    assert (found["status"], found["value"], found["error"]) == ("blocked", 10, pytest.approx(error))
    cli("study", "amend", "correction", "--allowed-error", "0.3", *REASON)
    cli("study", "decide", "correction", "accept", *REASON)
    (remark,) = issued(cli, "correction")["remarks"]
    assert "-0.3 % was added to the results of ICP. Its own error of 0.2062 %" in remark["message"].replace(
        "−", "-"
    )


def test_an_error_below_theta_is_reviewed_and_never_certified(cli, show):
    found = show("error-below-theta")
    assert (found["status"], stated(found)) == ("review", "10.02 ± 0.11")
    assert "error_below_theta" in codes(found, "review")
    cli("study", "decide", "error-below-theta", "accept", *REASON)
    assert codes(show("error-below-theta"), "blocked") == {"error_exceeds_allowed"}


def test_censored_replicates_are_reviewed_and_stand_on_the_certificate(cli, show):
    assert codes(show("censored-replicates"), "review") == {"censored_left_out"}
    cli("study", "decide", "censored-replicates", "accept", *REASON)
    certificate = issued(cli, "censored-replicates")
    assert "10 of 30" in certificate["accepted"][0]["message"]
    frozen = json.loads(Path("c.json").read_text(encoding="utf-8"))["disclosure"]
    days = {"first_day": "2026-11-02", "last_day": "2026-11-05"}
    assert frozen["observations"] == {"replicates": 20, "figures": 0, "undated": 0, **days}


def test_the_calculator_reviews_censored_replicates_too(cli):
    Path("r.csv").write_text("value\n0.051\n0.055\n0.060\n<0.045\n", encoding="utf-8")
    found = cli("calc", "certify", "r.csv", "--scheme", "single", "--theta", "0.002", "--json").json
    assert (found["status"], codes(found, "review")) == ("review", {"censored_left_out"})


def test_instability_runs_from_the_measurements_to_the_end_of_validity(cli, show):
    assert show("old-measurements")["valid_to"] > date.today().isoformat()
    assert stated(issued(cli, "old-measurements", "--valid-from", "2026-12-20")) == "10.00 ± 0.28"
    assert stated(show("old-measurements")) == "10.00 ± 0.28"
    later = ("--valid-from", "2035-01-01", "--supersede", "extended")
    assert "exceeds the allowed" in cli("certificate", "issue", "old-measurements", *later).err
    cli("study", "amend", "old-measurements", "--allowed-error", "1", *REASON)
    certificate = issued(cli, "old-measurements", *later)
    assert (stated(certificate), certificate["valid_to"]) == ("10.00 ± 0.64", "2035-12-31")
    assert flags(cli, certificate["number"]) == []


def test_replicates_of_one_date_make_no_trend(cli):
    from scipy import stats

    trend = cli("calc", "stability", FOLDER / "stability.csv", "--json").json["trend"]
    assert not trend["significant"]
    assert 2 * stats.t.sf(trend["t"], trend["df"]) == pytest.approx(0.24, abs=0.005)


def test_rounded_replicates_are_normal_and_the_rounding_is_named(show):
    found = show("rounded-replicates")
    assert (found["status"], "coarse_rounding" in codes(found)) == ("ready", True)


def test_a_day_that_changes_with_the_operator_is_in_the_label(show):
    assert [one["conditions"] for one in show("day-and-operator")["calculation"]["intermediate"]] == ["TO"]


def test_two_replicates_cannot_be_tested_for_normality(show):
    assert codes(show("two-replicates"), "review") == {"normality_not_tested"}


def test_a_day_effect_is_told_with_the_error_that_the_days_give(cli, show):
    (finding,) = (one for one in show("day-effect")["findings"] if one["code"] == "day_effect")
    # The days' means have s = 0.10614, so ε = 3.1824 · 0.10614 / 2 = 0.16890, and θ = 0.02.
    assert "means give 0.1701" in finding["message"]
    assert finding in issued(cli, "day-effect")["remarks"]


def test_cross_checks_warn_only_of_the_retained_entries(show):
    found = show("outlier")
    checks, retained = (found["calculation"][name] for name in ("cross_checks", "cross_checks_retained"))
    assert (checks["count"], retained["count"], checks["u_ratio"] > 1.5) == (4, 3, True)
    assert retained["mandel_paule"]["value"] == pytest.approx(10.031818, abs=5e-7)
    assert "cross_check_differs" not in codes(found)


def test_a_future_date_is_reviewed_and_hides_no_later_control(cli, show):
    assert codes(show("future-date"), "review") == {"future_date"}
    cli("study", "decide", "future-date", "accept", *REASON)
    number = issued(cli, "future-date")["number"]
    rows = (f"A,ICP,RM,Co,mg/kg,2026-04-{day:02},{10.5 + day % 2 / 100}" for day in range(1, 11))
    load(cli, "lab,method,material,analyte,unit,date,value", *rows)
    assert flags(cli, number) == ["later_results_disagree"]


def test_a_later_bias_inside_theta_flags_nothing(cli, show):
    number = issued(cli, "bias-within-theta", "--valid-from", "2026-04-01")["number"]
    cli("import", FOLDER / "later.csv")
    assert flags(cli, number) == []
    # One result is judged by the attested error: 0.4 is beyond √(0.023² + 0.3²).
    load(cli, "lab,method,material,analyte,unit,date,value", "A,ICP,RM,Fe,mg/kg,2026-12-18,10.4")
    assert flags(cli, number) == ["later_results_disagree"]


def test_a_superseded_value_stays_the_reference_of_its_own_days(cli, show):
    issued(cli, "day-effect", "--valid-from", "2026-04-01")
    issued(
        cli, "day-effect", "--valid-from", "2026-09-01", "--valid-to", "2030-01-01", "--supersede", "again"
    )
    with Warehouse.open(Path("labledger.db")) as warehouse, warehouse.read() as connection:
        rows = connection.execute(reference_value.select().where(current(reference_value))).all()
    second = date(2026, 9, 1)
    spans = [(date(2026, 4, 1), second - timedelta(days=1)), (second, date(2030, 1, 1))]
    assert sorted((row.valid_from, row.valid_to) for row in rows) == spans


def test_a_confidential_certificate_tells_of_an_outlier_without_its_name(cli, show):
    cli("study", "amend", "outlier", "--confidential", *REASON)
    cli("study", "decide", "outlier", "accept", *REASON)
    certificate = issued(cli, "outlier")
    assert certificate["accepted"][0]["message"].startswith("••• is dropped")
    assert certificate["observations"]["figures"] == 3


def test_withdrawn_and_amended_results_are_counted_on_the_certificate(cli, show):
    first, second = (one["id"] for one in cli("show", "results", "--study", "day-effect", "--json").json[:2])
    assert cli("result", "withdraw", first, *REASON).code == 0
    assert cli("result", "amend", second, "--set", "value=9.83", *REASON).code == 0
    remarks = {one["code"]: one["message"] for one in issued(cli, "day-effect")["remarks"]}
    assert [remarks[code][-4:] for code in ("results_amended", "results_withdrawn")] == [": 1."] * 2


def test_the_programme_asks_the_certifying_laboratory_for_twenty_results(cli):
    load(cli, "lab,organisation,address", "A,Works 1,1 Main Street")
    cli("study", "create", "S", "--material", "RM", "--analyte", "Cu", "--scheme", "confirmed")
    cli("study", "participant", "S", "A", "--method", "ICP", "--certifying")
    cli("study", "participant", "S", "B", "--method", "ICP")
    assert cli("study", "programme", "S", "--statistician", "ST-1", "--json").json["statistician"] == "ST-1"
    with Warehouse.open(Path("labledger.db")) as warehouse, warehouse.read() as connection:
        assert [one.runs * one.portions for one in result_forms(connection, "S")] == [20, 15]
    cli("report", "programme", "S", "--out", "p.pdf")
    told = ("statistics ST-1", "Works 1, 1 Main Street", "Runs of the certifying laboratory 4")
    assert not missing(Path("p.pdf").read_bytes(), *told)


def test_the_pdf_says_what_moved_the_value(cli, show):
    cli("study", "decide", "censored-replicates", "accept", *REASON)
    cli("certificate", "issue", "censored-replicates", "--out", "c.pdf")
    told = (
        "Number of observations 20",
        "from 2026-11-02 to 2026-11-05",
        "Accepted by the expert group",
        "10 of 30",
    )
    assert not missing(Path("c.pdf").read_bytes(), *told)


def test_a_coverage_factor_is_honoured_by_the_calculator_and_by_import(cli):
    lines = ("lab,value,uncertainty,k", "A,10,0.1,1", "B,10.05,0.1,1", "C,10.02,0.1,1")
    given = ("method=ICP", "material=RM", "analyte=Cu", "study=S")
    cli("study", "create", "S", "--material", "RM", "--analyte", "Cu", "--scheme", "pooled")
    options = [part for one in given for part in ("--set", one)]
    assert (load(cli, *lines, options=options)["added"], load(cli, *lines, options=options)["added"]) == (
        3,
        0,
    )
    for command in (("calc", "certify", "more.csv", "--scheme", "pooled"), ("study", "show", "S")):
        assert cli(*command, "--json").json["error"] == pytest.approx(0.196 / math.sqrt(3))
    Path("bad.csv").write_text("lab,value,uncertainty,k\nA,10,0.1,95\n", encoding="utf-8")
    assert "coverage factor is from 1" in cli("calc", "certify", "bad.csv", "--scheme", "single").err


def test_potassium_is_no_coverage_factor(cli):
    lines = ("lab,method,material,date,unit,Na,±,K,±", "A,ICP,RM,2026-03-02,%,1.5,0.1,2,0.2")
    assert load(cli, *lines)["added"] == 2
    assert {one["error"] for one in cli("show", "results", "--json").json} == {0.1, 0.2}


def test_a_reference_value_takes_its_coverage_factor(cli):
    load(cli, "material,analyte,value,error,k,unit", "RM,Cu,10,0.1,1,%")
    assert cli("show", "references", "--json").json[0]["error"] == 0.196

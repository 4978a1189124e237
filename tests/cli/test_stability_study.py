"""A stability study with exposures and temperatures, in the warehouse. The data are made up."""

import math
from pathlib import Path

import pytest

NAMES = ("--set", "lab=A", "--set", "method=ICP", "--set", "material=RM")
WEEKS = [1, 1, 2, 2, 4, 4]
VALUES = [10.01, 9.97, 10.03, 9.99, 9.96, 10.00]
# The standard error of the slope through these and the reference units, in a week and in a month.
WEEKLY = 0.0061101
WEEKS_IN_MONTH = 365.25 / 12 / 7


def write(slopes, header="analyte;Время выдержки, нед.;Температура, °C;value"):
    rows = ["Cu;0;;10,02", "Cu;ref;-70;9,98"]
    for temperature, slope in slopes.items():
        rows += [f"Cu;{x};{temperature};{y + slope * x:.2f}" for x, y in zip(WEEKS, VALUES, strict=True)]
    Path("kept.csv").write_text("\n".join([header, *rows]), encoding="utf-8")
    return "kept.csv"


@pytest.fixture
def planned(cli):
    terms = ("--storage-temperature", 4, "--transit-days", 7, "--shelf-life", 12, "--allowed-change", 5)
    done = cli("campaign", "plan", "C", "--material", "RM", "--analyte", "Cu", "--stability", *terms)
    assert done.code == 0, done.err


def load(cli, name, *more):
    return cli("import", name, *NAMES, "--set", "study=C", *more)


def counts(outcome):
    return tuple(outcome.json[key] for key in ("added", "unchanged", "amended"))


def stability(cli):
    return cli("study", "show", "C Cu, stability", "--json").json


def test_from_the_file_to_u_sts_and_back_to_a_file(location, cli, planned):
    name = write({"+4": 0, "комн.": 0, "60 °C": -0.1})
    first = load(cli, name, "--json")
    assert (first.json["added"], "комн." in first.err) == (20, True)
    shown = stability(cli)
    figures = shown["calculation"]["u_sts"], shown["calculation"]["u_lts"]
    assert figures == pytest.approx((WEEKLY, WEEKLY * WEEKS_IN_MONTH * 12))
    shipping = {one["temperature"]: one["shipping"] for one in shown["calculation"]["isotherms"]}
    assert (shown["status"], shipping) == ("ready", {4: "allowed", 20: "allowed", 60: "forbidden"})
    assert "one_run_assumed" in [one["code"] for one in shown["findings"]]

    assert counts(load(cli, name, "--json")) == (0, 20, 0)
    for kind, count in (("results", 20), ("studies", 2)):
        cli("export", kind, "out.xlsx")
        assert counts(cli("import", "out.xlsx", "--json")) == (0, count, 0)
    assert counts(load(cli, write({"40": 0}), "--json")) == (6, 2, 0)
    assert cli("result", "amend", 3, "--set", "exposure=10 days", "--reason", "mistyped").code == 0
    amended = max(cli("show", "results", "--json").json, key=lambda one: one["id"])
    assert (amended["exposure"], amended["temperature"], amended["value"]) == (10, 4, 10.01)
    assert cli("verify").code == 0


def test_an_accepted_trend_enters_u_lts_until_the_settings_change(cli, planned):
    load(cli, write({"4": -0.05}))
    assert (stability(cli)["status"], stability(cli)["calculation"]["u_lts"]) == ("review", None)
    assert cli("study", "decide", "C Cu, stability", "accept", "--reason", "a slow, known loss").code == 0
    monthly = math.hypot(0.054 / math.sqrt(3), WEEKLY) * WEEKS_IN_MONTH
    assert (stability(cli)["status"], stability(cli)["calculation"]["u_lts"]) == (
        "ready",
        pytest.approx(12 * monthly),
    )
    cli("study", "amend", "C Cu", "--shelf-life", 6, "--reason", "shorter")
    linked = cli("study", "show", "C Cu", "--json").json["stability"]
    assert (linked["figure"], linked["unstable"]) == (pytest.approx(6 * monthly), False)
    cli("study", "amend", "C Cu, stability", "--allowed-change", 4, "--reason", "tighter")
    assert stability(cli)["status"] == "review"


def test_an_exposure_without_a_unit_is_refused_and_nothing_is_stored(cli, planned):
    name = write({"4": 0}, "analyte;exposure;temperature;value")
    refused = load(cli, name)
    assert (refused.code, "row 4" in refused.err, "days, weeks or months" in refused.err) == (2, True, True)
    assert cli("show", "results", "--json").json == []
    assert load(cli, name, "--map", "exposure=exposure, months", "--json").json["added"] == 8
    assert max(one["exposure"] for one in cli("show", "results", "--json").json) == 121.75


@pytest.mark.parametrize(
    ("row", "code"), [("Cu;;4;10.5", "no_exposure"), ("Cu;1 week;;10.5", "no_temperature")]
)
def test_a_result_that_lacks_its_conditions_blocks_the_study(cli, planned, row, code):
    load(cli, write({"4": 0}))
    Path("more.csv").write_text(f"analyte;exposure;temperature;value\n{row}")
    assert load(cli, "more.csv", "--append").code == 0
    assert code in [one["code"] for one in stability(cli)["findings"]]


def test_control_results_with_the_rooms_temperature_import_as_ever(cli):
    Path("qc.csv").write_text("analyte,date,value,Temperature,temp,Exposure\nCu,2024-01-02,5.1,warm,21,30 s")
    assert cli("import", "qc.csv", *NAMES, "--json").json["added"] == 1
    assert cli("show", "results", "--json").json[0]["temperature"] is None


def test_only_a_stability_study_takes_its_settings(cli):
    refused = cli("campaign", "plan", "C", "--material", "RM", "--analyte", "Cu", "--transit-days", 7)
    assert (refused.code, "Only a stability study" in refused.err) == (2, True)


def test_a_file_of_studies_gives_the_settings(cli):
    header = "study;material;analyte;scheme;Температура хранения, °С;transit_days"
    Path("studies.csv").write_text(f"{header}\nS;RM;Cu;stability;−20 °C;14", encoding="utf-8")
    assert cli("import", "studies.csv").code == 0
    definition = cli("study", "show", "S", "--json").json["definition"]
    assert (definition["storage_temperature"], definition["transit_days"]) == (-20, 14)

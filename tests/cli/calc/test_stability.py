"""`calc stability` with exposures and temperatures. The data are made up."""

from pathlib import Path

import pytest

WEEKS = [0, 0, 1, 1, 2, 2, 4, 4]
VALUES = [10.02, 9.98, 10.01, 9.97, 10.03, 9.99, 9.96, 10.00]


def written(header, **slopes):
    rows = [
        f"{analyte},{week},{at},{value + (slope if at == 60 else 0) * week:.2f}"
        for analyte, slope in slopes.items()
        for at in (4, 60)
        for week, value in zip(WEEKS, VALUES, strict=True)
    ]
    Path("kept.csv").write_text("\n".join([f"analyte,{header},temperature,value", *rows]))
    return "kept.csv"


@pytest.mark.parametrize(("header", "transit"), [("exposure (weeks)", 7), ("time", 1)])
def test_transport_in_either_form_of_file(cli, header, transit):
    asked = ("calc", "stability", written(header, Cu=-0.1), "--storage-temperature", 4, "--transit", transit)
    answer = cli(*asked, "--json").json
    assert (answer["u_sts"], answer["forbidden_temperatures"]) == (pytest.approx(0.0061101), [60])
    assert "must not be shipped" in cli(*asked).out


def test_a_temperature_beside_plain_times_is_not_used_unasked(cli):
    outcome = cli("calc", "stability", written("time", Cu=0), "--json")
    assert (outcome.json["isotherms"], "temperatures were not used" in outcome.err) == ([], True)


def test_an_exposure_without_a_unit_names_its_row(cli):
    outcome = cli("calc", "stability", written("exposure", Cu=0))
    assert (outcome.code, "row 4" in outcome.err) == (2, True)


def test_each_analyte_apart_with_what_chance_explains(cli):
    asked = ("calc", "stability", written("exposure (weeks)", Cu=-0.1, Zn=0), "--by", "analyte")
    assert [(one["by"], one["beyond_chance"]) for one in cli(*asked, "--json").json] == [
        ("Cu", True),
        ("Zn", False),
    ]
    assert "Significant slopes: 1 of 4" in cli(*asked).out


def test_a_trend_is_accepted_by_a_flag(cli):
    asked = (
        "calc",
        "stability",
        written("time", Cu=-0.1),
        "--storage-temperature",
        60,
        "--shelf-life",
        10,
        "--json",
    )
    assert cli(*asked).json["u_lts"] is None
    assert cli(*asked, "--accept-trend").json["u_lts"] == pytest.approx(
        10 * (0.104**2 / 3 + 0.0061101**2) ** 0.5
    )

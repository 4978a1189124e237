"""A campaign's name stands wherever a study's does."""

from pathlib import Path

import pytest

from tests.campaigns import CAMPAIGN, LABS, LEVELS, MATERIAL, THETA, wide_rows
from tests.imported import csv_text
from tests.labledger.documents.examples import missing


def test_a_campaign_by_commands_from_its_plan_to_its_copy(cli):
    Path("analytes.csv").write_text(
        "Компонент;Схема;Аттестующая лаборатория;Допускаемая погрешность\nCu;с подтверждением;Lab A;1,2\n"
        + "".join(f"{name};;;\n" for name in list(LEVELS)[1:]),
        encoding="utf-8",
    )
    planned = cli(
        "campaign", "plan", CAMPAIGN, "analytes.csv", "--material", MATERIAL, "--unit", "%", "--json"
    ).json
    assert [one["scheme"] for one in planned["studies"]] == ["confirmed", *["pooled"] * 5]
    for lab in LABS:
        assert cli("study", "participant", CAMPAIGN, lab, "--method", "ICP").code == 0
    assert cli("study", "participant", CAMPAIGN, "Lab F", "--method", "AAS", "--analyte", "Pb").code == 0
    assert cli("study", "expert", CAMPAIGN, "EX-1", "--json").json["experts"] == [
        {"name": "EX-1", "position": None}
    ]
    assert [one["lab"] for one in cli("study", "forms", CAMPAIGN, "forms", "--json").json] == [*LABS, "Lab F"]
    assert cli("report", "programme", CAMPAIGN, "--out", "programme.pdf").code == 0
    assert not missing(Path("programme.pdf").read_bytes(), CAMPAIGN, "Sn", "Lab F", "EX-1")
    assert cli("study", "participant", CAMPAIGN, "Lab F", "--remove", "--reason", "declined").code == 0

    Path("results.csv").write_text(csv_text(wide_rows(study="")))
    assert "internal control: 450." in cli("import", "results.csv").err
    assert cli(
        "result", "move", "--import", 1, "--to", CAMPAIGN, "--reason", "no study named", "--json"
    ).json == {"moved": 450}
    waiting = cli("study", "show", CAMPAIGN, "--json").json
    assert {one["next_step"] for one in waiting["studies"]} == {"theta"}
    assert cli("campaign", "show", CAMPAIGN).out.count("the θ of its method is not known") == 1

    owners = [
        {"lab": lab, "method": "ICP", "valid_from": "2020-01-01", "unit": "%", "basis": "absolute"}
        for lab in LABS
    ]
    thetas = [
        one | {"analyte": name, "theta": f"{level * THETA:.4f}"}
        for one in owners
        for name, level in LEVELS.items()
    ]
    Path("thetas.csv").write_text(csv_text(thetas))
    assert cli("import", "thetas.csv").code == 0
    decided = cli(
        "study", "decide", CAMPAIGN, "exclude", "--lab", "Lab E", "--reason", "spoilt", "--json"
    ).json
    assert (decided["status"], decided["decided"]) == ("ready", [f"{CAMPAIGN} Cu"])
    assert [one["value"] for one in decided["studies"]] == pytest.approx(list(LEVELS.values()))
    assert decided["studies"][0]["entries"][-1]["state"] == "left_out"
    assert cli("run").code == 0
    assert len(cli("show", "studies", "--study", CAMPAIGN, "--json").json) == 6
    assert len(cli("show", "performance", "--study", CAMPAIGN, "--json").json) == 29

    assert cli("study", "amend", CAMPAIGN, "--rounding", "nearest", "--reason", "the specification").code == 0
    assert cli("study", "restart", CAMPAIGN, "Other", "--reason", "none").code == 2
    copy = cli("campaign", "copy", CAMPAIGN, "Brass 2", "--material", "Brass, batch 2", "--json").json
    assert [{cell["state"] for cell in one["entries"]} for one in copy["studies"]] == [{"awaited"}] * 6
    assert cli("study", "show", "Brass 2 Sn", "--json").json["definition"]["rounding"] == "nearest"
    assert cli("export", "studies", "studies.csv").code == 0
    assert cli("import", "studies.csv", "--db", "other.db").code == 0
    assert len(cli("campaign", "show", "Brass 2", "--db", "other.db", "--json").json["studies"]) == 6


def test_a_study_that_certifies_nothing_shows_what_it_found_and_no_mean_has_fifteen_digits(cli):
    """Units of 10, 11 and 12, each ± 0.5: MS_between = 2 and MS_within = 0.5, so s_bb = √0.75 = 0.87."""
    cli("campaign", "plan", "C", "--material", "RM", "--analyte", "Cu", "--unit", "%", "--homogeneity")
    names = {"lab": "A", "method": "M", "material": "RM", "analyte": "Cu"}
    units = [
        names | {"study": "C/homogeneity", "sample": n, "value": n + half}
        for n in (10, 11, 12)
        for half in (-0.5, 0.5)
    ]
    replicates = [names | {"study": "C", "sample": "", "value": value} for value in (1.24, 1.25, 1.27)]
    Path("results.csv").write_text(csv_text(units + replicates))
    assert (cli("import", "results.csv").code, cli("run").code) == (0, 0)
    assert "σ_h = 0.87 %" in cli("show", "studies").out
    assert "1.2533" in cli("campaign", "show", "C").out.split()

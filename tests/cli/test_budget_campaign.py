"""A campaign with uncertainty budgets, by command."""

import pytest

from labledger.documents.particulars import basis_of
from labledger.studies import Definition, StudyScheme

NAMES = ("--set", "material=M", "--set", "method=ICP", "--set", "unit=mg/kg")


def test_a_data_set_that_cannot_be_weighted_can_be_excluded(cli, tmp_path):
    sets = {"A": "9.9 10.1", "B": "10.2 10.4", "C": "10.0 10.2", "D": "10 10"}
    lines = [f"K,{lab},Cd,{value}" for lab, values in sets.items() for value in values.split()]
    (tmp_path / "r.csv").write_text("\n".join(["study,lab,analyte,value", *lines]))
    cli("campaign", "plan", "K", "--material", "M", "--analyte", "Cd", "--scheme", "consensus")
    cli("study", "participant", "K", "E", "--method", "ICP")
    cli("import", "r.csv", *NAMES)
    exclude = ("study", "decide", "K", "exclude", "--lab", "D", "--reason", "rounded too coarsely")
    assert "still collecting" in cli(*exclude).err

    (tmp_path / "e.csv").write_text("study,lab,analyte,value\nK,E,Cd,10.1\nK,E,Cd,10.3")
    cli("import", "e.csv", *NAMES)
    shown = cli("campaign", "show", "K").out
    assert "so it cannot be weighted" in shown and "Record a decision" in shown
    assert cli(*exclude).code == 0
    # Four equal errors, and τ = 0: U = t(3) · (t(1) · 0.1 / 1.96) / √4 = 1.03.
    assert "± 1.1 mg/kg" in cli("campaign", "show", "K").out


def test_each_analyte_is_told_its_own_forbidden_temperatures(cli, tmp_path):
    losses = {"Cd": (0, 0, 0.5), "Hg": (0, 0.2, 0.5), "Zn": (0, 0, 0)}
    lines = [
        f"K/stability,A,{analyte},{10 + noise - loss * months:.2f},{months} months,{temperature}"
        for analyte, each in losses.items()
        for temperature, loss in zip((4, 20, 40), each, strict=True)
        for months in (0, 1, 2, 4)
        for noise in (-0.02, 0.02)
    ]
    (tmp_path / "s.csv").write_text("\n".join(["study,lab,analyte,value,exposure,temperature", *lines]))
    (tmp_path / "a.csv").write_text("analyte,unit\nCd,mg/kg\nHg,mg/kg\nZn,mg/kg")
    cli("campaign", "plan", "K", "a.csv", "--material", "M", "--stability", "--storage-temperature", "4")
    assert cli("import", "s.csv", *NAMES).code == 0
    rows = cli("campaign", "show", "K").out.splitlines()
    (hot,) = (row for row in rows if "Do not ship at 40 °C:" in row)
    (warm,) = (row for row in rows if "Do not ship at 20 °C; 40 °C:" in row)
    assert "Cd" in hot and "Hg" not in hot and "Hg" in warm
    missed = "".join(row for row in rows if "The Arrhenius line needs" in row)
    assert "Cd" in missed and "Zn" not in missed


@pytest.mark.parametrize("first", [StudyScheme.MEAN_OF_MEANS, StudyScheme.CONSENSUS])
def test_a_certificate_names_each_document_once(first):
    parts = [
        Definition(study="S", material="M", analyte="Cd", scheme=one)
        for one in (first, StudyScheme.CONSENSUS)
    ]
    assert basis_of(*parts) == "ISO Guide 35; the consensus by Mandel and Paule"

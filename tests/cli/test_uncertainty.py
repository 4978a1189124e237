"""The calculators on the examples of Nordtest TR 537, and a budget's way from import to its PDF."""

from pathlib import Path

from pytest import approx

from labledger.validation.examples.uncertainty import AMMONIUM_PAIRS, AMMONIUM_ROUNDS, BOD_PAIRS
from tests.jobs.controls import ago

BLANKS = (0.02, -0.01, 0.05, 0.03, 0.00, 0.04, 0.07, 0.01, -0.02, 0.03)


def table(name, header, rows):
    Path(name).write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]), encoding="utf-8")
    return name


def numbered(pairs):
    return [(number, value) for number, pair in enumerate(pairs, 1) for value in pair]


def test_the_calculator_gives_each_example(cli):
    bod = table("bod.csv", "run,value", numbered(BOD_PAIRS))
    certified = ("--reference", 206, "--reference-uncertainty", 5, "--replicates", 2)
    assert cli("calc", "uncertainty", bod, *certified, "--json").json["expanded"] == approx(10.324, rel=3e-4)
    assert "U = 11 % rel." in cli("calc", "uncertainty", bod, *certified).out
    assert "a term is missing" in cli("calc", "uncertainty", bod).out.lower()
    assert cli("calc", "uncertainty", bod, "--reference", 206).code == 2
    header = "assigned_value,value,reproducibility_sd,participants,basis"
    rounds = table("rounds.csv", header, [(*row, "relative") for row in AMMONIUM_ROUNDS])
    found = cli("calc", "uncertainty", "--u-rw", 1.67, "--rounds", rounds, "--json").json
    assert (found["expanded"], found["status"]) == (approx(6.393, rel=3e-4), "complete")
    pairs = table("pairs.csv", "sample,value", numbered(AMMONIUM_PAIRS))
    spikes = [part for one in (95, 98, 97, 96, 99, 96) for part in ("--recovery", one)]
    found = cli(
        "calc", "uncertainty", "--u-rw", 1.5, "--duplicates", pairs, *spikes, "--u-added", 0.9713, "--json"
    ).json
    assert (found["u_rw"], found["u_bias"]) == approx((4.105, 3.574), rel=3e-4)


def test_the_calculator_of_limits_uses_only_blanks_and_refuses_censored_ones(cli):
    mixed = table("mixed.csv", "kind,value", [("control", 5), *(("blank", one) for one in BLANKS)])
    assert cli("calc", "detection", mixed, "--subtracted", 1, "--json").json["detection"] == approx(
        0.1180, rel=1e-3
    )
    plain = table("plain.csv", "value", [[one] for one in BLANKS])
    assert "0.084" in cli("calc", "detection", plain).out
    refused = cli("calc", "detection", table("censored.csv", "value", [[one] for one in (*BLANKS, "<0.01")]))
    assert refused.code == 2 and "Censored blanks" in refused.err


def test_from_import_to_a_signed_pdf_and_adopted_characteristics(cli):
    rows = [("A", "M", "RM", "BOD", "mg/L", ago(day), value) for day, value in numbered(BOD_PAIRS)]
    header = "lab,method,analyte,valid_from,basis,error,replicates"
    files = (
        table("results.csv", "lab,method,material,analyte,unit,date,value", rows),
        table("references.csv", "material,analyte,value,error", [("RM", "BOD", 206, 4.9)]),
        table("attestations.csv", header, [("A", "M", "BOD", "2000-01-01", "relative", 20, 2)]),
    )
    names = ("A", "M", "BOD")
    assert [cli("import", *files).code, cli("run").code] == [0, 0]
    (row,) = cli("show", "uncertainty", "--json").json
    assert (row["lab"], row["relative"], row["expanded"]) == ("A", True, approx(10.324, rel=3e-4))
    assert cli("uncertainty", "sign", *names, "--signer", "QM", "--json").json["number"] == 1
    assert "Signed budgets" in cli("uncertainty", "budget", *names).out
    assert cli("uncertainty", "pdf", 1, "--out", "u.pdf", "--lang", "ru").code == 0
    assert Path("u.pdf").read_bytes().startswith(b"%PDF")
    assert cli("uncertainty", "pdf", 2, "--out", "u.pdf").code == 2
    assert cli("uncertainty", "review", *names, "--json").json["limits"][0]["outcome"] == "few_runs"
    assert "may adopt" in cli("uncertainty", "review", *names).out
    assert cli("uncertainty", "adopt-limits", *names, "--reason", "r").code == 2
    assert cli("uncertainty", "adopt-characteristics", *names, "--protocol", "P-1").code == 0
    assert cli("show", "attestations", "--json").json[-1]["document"] == "P-1"
    assert "no blanks" in cli("uncertainty", "detection", *names).out

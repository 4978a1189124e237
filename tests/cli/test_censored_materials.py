"""Censored results of homogeneity and stability studies are told, by calculators and certificates."""

from pathlib import Path

import pytest

from tests.imported import load_rows
from tests.labledger.documents.examples import missing
from tests.studies import define, ready_study, result

VALUES = ("10.01", "10.03", "9.98", "10.02", "10.00", "9.97", "<9.5", "<9.6")


@pytest.mark.parametrize(("command", "label"), [("homogeneity", "sample"), ("stability", "time")])
def test_a_calculator_warns_of_censored_rows(cli, command, label):
    lines = [f"{label},value", *(f"{place // 2},{value}" for place, value in enumerate(VALUES))]
    Path("rows.csv").write_text("\n".join(lines), encoding="utf-8")
    first = cli("calc", command, "rows.csv", "--json").json["findings"][0]
    assert (first["code"], first["severity"]) == ("censored_left_out", "review")
    assert "2 of 8" in first["message"]


@pytest.mark.parametrize(("confidential", "entry"), [("no", "Alpha (ICP)"), ("yes", "•••")])
def test_a_certificate_tells_what_its_sigma_h_rests_on(cli, warehouse, confidential, entry):
    define(warehouse, "homogeneity", "H")
    ready_study(warehouse, homogeneity_study="H", confidential=confidential)
    units = [result("Alpha", value, study="H", sample=f"u{place // 2}") for place, value in enumerate(VALUES)]
    load_rows(warehouse, units)
    assert cli("study", "decide", "H", "accept", "--reason", "minuted").code == 0
    issued = cli("certificate", "issue", "S", "--out", "c.pdf", "--json").json
    (linked,) = cli("certificate", "show", issued["number"], "--json").json["linked"]
    assert [one["message"] for one in linked["remarks"]] == [
        f"The lowest censored result of {entry}: <9.5 mg/kg"
    ]
    assert [one["code"] for one in linked["accepted"]] == ["censored_left_out"]
    nothing = "No result was corrected, excluded or censored"
    assert missing(Path("c.pdf").read_bytes(), "In the study H", "2 of 8", nothing) == [nothing]

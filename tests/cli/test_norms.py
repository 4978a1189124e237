"""Norms, from their import to the listing and the performance report."""

from pypdf import PdfReader

ATTESTATIONS = """lab,method,analyte,valid_from,valid_to,unit,error,range_min,range_max
A,ICP,Cu,2020-01-01,2022-12-31,mg/kg,2.4,20,100
A,ICP,Cu,2023-01-01,,mg/kg,2.4,20,100
A,ICP,Pb,2023-01-01,,mg/kg,2.4,20,100
"""
NORMS = """method,analyte,valid_from,valid_to,basis,error,norm
ICP,Cu,,2022-12-31,relative,12,Old
ICP,Cu,2023-01-01,,relative,10,New
"""


def test_attestations_are_judged_by_the_norms_of_their_days(cli, location, tmp_path):
    for name, text in (("attestations.csv", ATTESTATIONS), ("norms.csv", NORMS)):
        (tmp_path / name).write_text(text, encoding="utf-8")
        cli("import", tmp_path / name)
    assert [
        (row["norm_verdict"], row["norm_reasons"]) for row in cli("show", "attestations", "--json").json
    ] == [
        ("met", ["Old: Δ = 2.4 mg/kg ≤ 12 % rel."]),
        ("not_met", ["New: Δ = 2.4 mg/kg > 10 % rel. at the level 20 mg/kg"]),
        (None, None),
    ]
    cli("export", "attestations", tmp_path / "out.csv")
    assert "norm" not in (tmp_path / "out.csv").read_text(encoding="utf-8")
    assert cli("import", tmp_path / "out.csv", "--json").json["unchanged"] == 3

    cli("report", "performance", "A", "--from", "2024-01-01", "--out", tmp_path / "a.pdf")
    text = " ".join(PdfReader(tmp_path / "a.pdf").pages[0].extract_text().split())
    assert "the norm is not met" in text
    assert "Old" not in text


def test_an_sd_taken_from_a_limit_says_so(cli, location, tmp_path):
    files = {
        "a.csv": "lab,method,analyte,valid_from,repeatability_limit,reproducibility_limit,replicates\n"
        "A,ICP,Cu,2020-01-01,0.252,0.112,4\n",
        "n.csv": "method,analyte,valid_from,repeatability_sd,reproducibility_sd,norm\n"
        "ICP,Cu,2020-01-01,0.08,0.1,N\n",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
        assert cli("import", tmp_path / name).code == 0
    (row,) = cli("show", "attestations", "--json").json
    assert row["norm_reasons"] == ["N: σ_r = r/3.6 = 0.07 ≤ 0.08; σ_R = R/2.8 = 0.04 ≤ 0.1"]

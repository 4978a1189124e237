"""The commands that import, list, amend and export."""

from pathlib import Path

from tests.conftest import ROOT

EXAMPLES = ROOT / "examples"


def counts(outcome):
    return tuple(outcome.json[key] for key in ("added", "unchanged", "amended"))


def test_the_examples_import_together_and_once(cli, location):
    files = sorted(EXAMPLES.glob("*.csv"))
    rows = sum(len(file.read_text(encoding="utf-8").splitlines()) - 1 for file in files)
    assert counts(cli("import", *files, "--json")) == (rows, 0, 0)
    assert counts(cli("import", EXAMPLES / "*.csv", "--json")) == (0, rows, 0)
    first = cli("show", "results", "--lab", "Lab 1", "--json").json[0]
    expected = {
        "method": "precision gravimetry",
        "date": None,
        "value": 84.784,
        "unit": "%",
        "censored": False,
    }
    assert first.items() >= expected.items()
    shown = cli("show", "results", "--limit", 3, "--lang", "ru")
    assert "Лаборатория" in shown.out and "3" in shown.err
    assert cli("show", "imports", "--json").json[0]["at"].endswith("+00:00")


def test_a_dry_run_and_a_listing_create_no_warehouse(cli):
    assert counts(cli("import", EXAMPLES / "results.csv", "--dry-run", "--json")) == (80, 0, 0)
    assert cli("show", "results", "--json").json == []
    assert not Path("labledger.db").exists()


def test_answers_given_once_serve_next_months_file(cli):
    for month in (1, 2):
        Path(f"log 2025-0{month}.csv").write_text(f"date,Cu\n2025-0{month}-03,5.{month}\n", encoding="utf-8")
    names = [part for cell in ("lab=L", "method=M", "material=R") for part in ("--set", cell)]
    assert cli("import", "log 2025-01.csv", *names).code == 0
    (file,) = cli("import", "log 2025-02.csv", "--json").json["files"]
    assert "found by the file's headers: --set lab=L" in file["notes"][0]
    assert [row["lab"] for row in cli("show", "results", "--json").json] == ["L", "L"]


def test_a_profile_reads_next_months_file(cli):
    for month in (1, 2):
        Path(f"{month}.csv").write_bytes(f"Когда;Медь\n0{month}/03/2025;5,1\n".encode("cp1251"))
    constant = [
        part for cell in ("lab=L", "method=M", "material=R", "analyte=Cu") for part in ("--set", cell)
    ]
    options = [*constant, "--map", "Когда=date", "--map", "Медь=value", "--date-order", "mdy"]
    assert cli("import", "1.csv", *options, "--save-profile", "icp").code == 0
    assert cli("import", "2.csv", "--profile", "icp").code == 0
    assert [row["date"] for row in cli("show", "results", "--json").json] == ["2025-01-03", "2025-02-03"]
    assert cli("import", "2.csv", "--profile", "other").code == 2


def test_a_result_is_amended_traced_renamed_and_withdrawn(cli):
    original = EXAMPLES / "study-results.csv"
    cli("import", original, EXAMPLES / "studies.csv")
    assert cli("result", "amend", 1, "--value", "84,785").code == 2
    assert (
        cli(
            "result", "amend", 1, "--value", "84,785", "--set", "operator=OP-1", "--reason", "slip", "--json"
        ).json["id"]
        == 7
    )
    assert all(text in cli("result", "history", 7).out for text in ("84.784", "84,785", "OP-1", "slip"))
    assert "study-results.csv" in cli("result", "trace", 2).out
    assert cli("result", "source", 2, "--out", "again.csv").code == 0
    assert Path("again.csv").read_bytes() == original.read_bytes()
    assert cli("result", "source", 2, "--out", "again.csv").code == 2
    assert cli("name", "rename", "lab", "Lab 2", "Second", "--reason", "moved").code == 0
    assert cli("name", "merge", "lab", "Lab 3", "Second", "--reason", "joined").code == 0
    assert cli("export", "results", "out.xlsx", "--lab", "Lab 3", "--json").json["rows"] == 2
    assert cli("result", "withdraw", 2, "--reason", "spilt", "--json").json["withdrawn"] == 1
    assert cli("result", "reinstate", 8, "--reason", "not spilt", "--json").json == {"reinstated": 1}
    assert cli("result", "withdraw", "--import", 2, "--reason", "test", "--json").json["withdrawn"] == 6
    assert cli("verify").code == 0

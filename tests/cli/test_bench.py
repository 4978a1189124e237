import re
from pathlib import Path

import pytest

ATTESTED = "lab,method,analyte,valid_from,repeatability_limit,error\nL,M,Fe,2020-01-01,0.03,0.5\n"


def import_pair(cli, run, *options):
    Path("pair.csv").write_text(
        f"lab,method,material,analyte,date,run,value\nL,M,RM,Fe,2025-01-02,{run},0.440\nL,M,RM,Fe,2025-01-02,{run},0.560\n"
    )
    return cli("import", "pair.csv", *options)


@pytest.fixture(autouse=True)
def _attested(cli, _own_folder):
    Path("attested.csv").write_text(ATTESTED)
    Path("references.csv").write_text("material,analyte,value,error\nRM,Fe,0.5,0.01\n")
    assert cli("import", "attested.csv", "references.csv", "--json").json["verdicts"] is None


def test_import_gives_the_verdict_of_its_own_runs_at_once(cli):
    printed = import_pair(cli, 1).out
    assert "0.12 > 0.03" in printed
    assert "replicates still needed: 2" in printed
    assert "Repeat: do not report" in printed
    assert import_pair(cli, 2, "--json").json["verdicts"] == {
        "stop": 1,
        "repeat": 0,
        "not_judged": 0,
        "accept": 0,
    }
    runs = cli("show", "runs", "--json").json
    assert [(run["date"], run["run"], run["verdict"]) for run in runs] == [
        ("2025-01-02", "1", "repeat"),
        ("2025-01-02", "2", "stop"),
    ]
    assert "остановить" in cli("show", "runs", "--lang", "ru").out
    assert cli("export", "runs", "runs.xlsx").code == cli("export", "runs", "runs.csv").code == 0


def test_a_large_import_says_where_its_verdicts_are(cli, monkeypatch):
    monkeypatch.setattr("db.bench.runs.MOST_RESULTS_JUDGED", 1)
    assert "labledger show runs" in import_pair(cli, 1).out


def test_a_choice_needs_a_reason_and_changes_the_verdict(cli):
    choice = ("bench", "L", "M", "--plan", "costly", "--from", "2025-01-01")
    assert cli(*choice).code == 2
    assert cli(*choice, "--reason", "order 7", "--json").json["recorded"][0]["reason"] == "order 7"
    assert "replicates still needed: 1" in import_pair(cli, 1).out


def test_a_stop_that_a_later_run_has_ended_is_no_advice_to_stop(cli):
    pairs = {1: (0.4, 0.5), 2: (0.4, 0.5), 3: (0.5, 0.5)}
    rows = [f"L,M,RM,Fe,2025-01-02,{run},{value}" for run, pair in pairs.items() for value in pair]
    Path("month.csv").write_text("\n".join(["lab,method,material,analyte,date,run,value", *rows]))
    printed = cli("import", "month.csv").out
    assert "Accept: 1. Repeat: 1. Stop: 1." in printed
    assert "The latest runs. Accept" in printed


def test_a_history_gets_the_verdict_of_its_latest_run_and_a_count_of_the_rest(cli):
    pairs = {day: (0.501, 0.503) if day % 4 else (0.401, 0.503) for day in range(1, 31)}
    rows = [f"L,M,RM,Fe,2025-01-{day:02},{value}" for day, pair in pairs.items() for value in pair]
    Path("month.csv").write_text("\n".join(["lab,method,material,analyte,date,value", *rows]))
    printed = cli("import", "month.csv").out
    assert re.findall(r"2025-01-\d+", printed) == ["2025-01-30", "2025-01-01", "2025-01-29"]
    assert "Accept: the results may be reported." in printed
    assert "Earlier runs, 2025-01-01 to 2025-01-29. Accept: 22. Repeat: 7." in printed


def test_import_names_what_it_could_not_check(cli):
    Path("new.csv").write_text("lab,method,material,analyte,date,value\nL,M,RM,Sb,2025-01-02,1\n")
    assert "Could not be checked: Sb." in cli("import", "new.csv").out

"""The watched folder."""

import os
import random
import subprocess
import sys
import time
from datetime import date

import pytest
from polars.exceptions import PanicException

from db.imports import Upload, import_files
from jobs import inbox
from jobs.job import JobContext
from jobs.settings import InboxSettings, Settings
from labledger.errors import LabledgerError
from labledger.reading import ReadOptions
from tests.conftest import ROOT
from tests.imported import column, load, one_day, table


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


def put(path, file, age=60):
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(file.content)
    os.utime(path, (time.time() - age,) * 2)


def run(warehouse, folder):
    settings = Settings(inbox=InboxSettings(folder=folder, settle_seconds=30))
    return inbox.run(JobContext(warehouse, settings, date(2025, 1, 2)))


def names(folder):
    return sorted(file.name for file in folder.iterdir() if file.is_file())


def test_good_files_are_imported_and_a_bad_one_is_set_aside_with_its_report(local, folder):
    put(folder / "a.csv", one_day("5.1", study="S-1"), age=90)
    put(folder / "b.csv", table("study,material,analyte,scheme", "S-1,RM-1,Cu,pooled"))
    put(folder / "c.csv", one_day("5.2", "five"))
    report = run(local, folder)
    assert (report.evaluated, column(local)) == (2, [5.1])
    assert [failure.split(":")[0] for failure in report.failures] == ["c.csv, row 3, column value"]
    assert names(folder / "done") == ["a.csv", "a.csv.report.txt", "b.csv", "b.csv.report.txt"]
    assert "row 3" in (folder / "rejected/c.csv.report.txt").read_text(encoding="utf-8")
    assert names(folder) == names(folder / "importing") == []


def test_kept_answers_serve_next_months_file_but_not_another_senders(local, folder):
    def journal(name, month):
        return Upload(f"date,value\n2024-{month}-05,5.{month}\n".encode(), f"{name} 2024-{month}.csv")

    read = ReadOptions(set={"lab": "A", "method": "M", "material": "RM-1", "analyte": "Cu"})
    import_files(local, [journal("north", 10)], read=read, use_profiles=True)
    for file in (journal("north", 11), journal("south", 12)):
        put(folder / file.name, file)
    run(local, folder)
    assert column(local) == [5.1, 5.11]
    assert "found by the file's headers" in (folder / "done/north 2024-11.csv.report.txt").read_text("utf-8")
    assert "--profile" in (folder / "rejected/south 2024-12.csv.report.txt").read_text("utf-8")


def test_files_being_written_or_edited_are_left_alone(local, folder):
    put(folder / "fresh.csv", one_day("5.1"), age=0)
    waiting = ["open.xlsx", "~$open.xlsx", "a.csv.part", ".hidden.csv", "Thumbs.db"]
    for name in waiting:
        put(folder / name, one_day("5.1"))
    assert run(local, folder).evaluated == 0
    assert names(folder) == sorted([*waiting, "fresh.csv"])


def test_a_file_left_by_a_killed_job_counts_once_and_no_file_is_overwritten(local, folder):
    load(local, one_day("5.1"))
    put(folder / "importing/day.csv", one_day("5.1"))
    put(folder / "day.csv", one_day("5.1", "5.2"))
    assert (run(local, folder).evaluated, run(local, folder).evaluated) == (1, 1)
    assert column(local) == [5.1, 5.2]
    assert [name for name in names(folder / "done") if name.endswith(".csv")] == ["day (2).csv", "day.csv"]


def test_a_missing_folder_fails_the_job(local, folder):
    with pytest.raises(LabledgerError, match="does not exist"):
        run(local, folder / "unmounted")


def test_a_name_past_the_limit_is_set_aside_and_holds_up_no_file(warehouse, folder):
    letters = random.Random(1)
    name = "".join(chr(letters.randrange(0x410, 0x450)) for _letter in range(2700))
    put(folder / "a.csv", table("lab,method,material,analyte,date,value", f"{name},M,RM,Cu,2025-01-01,1"), 90)
    put(folder / "b.csv", one_day("5.1"))
    assert run(warehouse, folder).failures == (
        "a.csv, row 2, column lab: Past the limit of 500 characters in a name.",
    )
    assert (column(warehouse), names(folder / "rejected")) == ([5.1], ["a.csv", "a.csv.report.txt"])


@pytest.mark.skipif(sys.platform != "linux", reason="a name there is any 255 bytes")
def test_a_file_is_imported_whatever_it_is_called(local, folder):
    put(folder / os.fsdecode("проба.csv".encode("cp1251")), one_day("5.1"), age=90)
    put(folder / f"{'я' * 125}.csv", one_day("5.1", "5.2"))
    assert (run(local, folder).failures, column(local)) == ((), [5.1, 5.2])


def test_a_file_that_breaks_the_import_is_set_aside_and_one_that_met_an_outage_stays(
    local, folder, monkeypatch
):
    def faulty(warehouse, uploads, **options):
        if fault := {"a.csv": PanicException("x"), "b.csv": LabledgerError("The server is away.")}.get(
            uploads[0].name
        ):
            raise fault
        return import_files(warehouse, uploads, **options)

    monkeypatch.setattr(inbox, "import_files", faulty)
    for name in "abc":
        put(folder / f"{name}.csv", one_day("5.1"))
    report = run(local, folder)
    assert (report.evaluated, len(report.failures)) == (1, 2)
    assert [names(folder / place)[0] for place in ("rejected", "importing", "done")] == [
        "a.csv",
        "b.csv",
        "c.csv",
    ]


def test_a_file_that_kills_the_process_goes_last_and_then_aside(local, folder):
    script = (
        "import os, sys; from cli.main import main; from jobs import inbox; real = inbox.import_files;"
        "inbox.import_files = lambda w, up, **o: os._exit(9) if up[0].name == 'a.csv' else real(w, up, **o);"
        "main(sys.argv[1:])"
    )
    put(folder / "a.csv", one_day("5.2"), age=90)
    put(folder / "b.csv", one_day("5.1"))
    command = [sys.executable, "-c", script, "run", "inbox", "--db", local.location]
    for _again in range(3):
        ended = subprocess.run(command, cwd=ROOT, env=os.environ | {"LABLEDGER_INBOX_FOLDER": str(folder)})
        assert ended.returncode == 9
    assert column(local) == [5.1]
    assert run(local, folder).failures == ("a.csv: labledger stopped 3 times while importing it.",)
    assert names(folder / "importing") == []


def test_a_file_that_cannot_be_moved_is_an_alert_and_fails_the_status(cli, local, folder, monkeypatch):
    if sys.platform != "linux" or os.geteuid() or subprocess.run(["unshare", "--user", "true"]).returncode:
        pytest.skip("needs root, to give a file to another user and then to act without root's rights")
    put(folder / "theirs.csv", one_day("5.2"), age=90)
    put(folder / "ours.csv", one_day("5.1"))
    for path in (folder, folder / "theirs.csv"):
        os.chown(path, 12345, 12345)
    folder.chmod(0o1777)
    monkeypatch.setenv("LABLEDGER_INBOX_FOLDER", str(folder))
    monkeypatch.setenv("LABLEDGER_DB", local.location)
    assert subprocess.run(["unshare", "--user", sys.executable, "-m", "cli", "run"], cwd=ROOT).returncode == 1
    assert column(local) == [5.1]
    (told,) = (it for it in cli("show", "alerts", "--json").json if it["rule"] == "file_rejected")
    assert "theirs.csv: Access is denied" in told["message"]
    assert cli("status").code == 1

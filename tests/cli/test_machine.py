"""Full and read-only disks, damaged files, killed processes and code pages."""

import json
import os
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from cli import processor
from labledger.drafts import replacing
from tests.conftest import ROOT
from tests.imported import load, one_day, table

# A small disk that only this child process sees.
ON_A_SMALL_DISK = """
import contextlib, io, json, os, shutil, subprocess, sys
from cli.main import main

def said(*arguments):
    with contextlib.redirect_stderr(io.StringIO()) as err, contextlib.redirect_stdout(io.StringIO()):
        return main(arguments), err.getvalue().strip()

def tried():
    return [
        said("backup", "disk/b.backup"),
        said("export", "results", "disk/r.xlsx"),
        said("export", "results", "disk/r.parquet"),
        said("import", "more.csv", "--db", "disk/w.db"),
        said("restore", "a.backup", "--db", "disk/new.db"),
    ]

subprocess.run("mount -t tmpfs -o size=2m tmpfs disk".split(), check=True)
assert said("backup", "a.backup")[0] == said("restore", "a.backup", "--db", "disk/w.db")[0] == 0
with contextlib.suppress(OSError), open("disk/filler", "wb", buffering=0) as filler:
    while filler.write(bytes(4096)):
        pass
full = tried()
hidden = [name for name in os.listdir("disk") if name.startswith(".")]
os.remove("disk/filler")
subprocess.run("mount -o remount,bind,ro disk".split(), check=True)
print(json.dumps([full, tried(), hidden]))
"""


def test_a_full_or_read_only_disk_is_named_with_the_file(warehouse):
    apart = shlex.split("unshare --map-root-user --mount")
    if sys.platform != "linux" or subprocess.run([*apart, "true"]).returncode:
        pytest.skip("needs Linux's mount namespaces")
    load(warehouse, one_day("5.1"))
    Path("disk").mkdir()
    Path("more.csv").write_bytes(one_day("5.1", "5.2").content)
    command, env = [*apart, sys.executable, "-c", ON_A_SMALL_DISK], os.environ | {"PYTHONPATH": str(ROOT)}
    full, read_only, hidden = json.loads(subprocess.check_output(command, env=env))
    assert hidden == []
    for outcomes, cause in ((full, "The disk is full."), (read_only, "read-only")):
        for (code, said), file in zip(
            outcomes, ("b.backup", "r.xlsx", "r.parquet", "w.db", "disk:"), strict=True
        ):
            assert (code, file in said, cause in said, ".labledger-" in said) == (1, True, True, False), said


def test_a_damaged_warehouse_or_stored_file_is_named(cli, local, monkeypatch):
    file = one_day("5.1")
    load(local, file)
    monkeypatch.setenv("LABLEDGER_DB", local.location)
    local.close()
    with closing(sqlite3.connect(local.location, isolation_level=None)) as raw:
        raw.execute("DROP TRIGGER IF EXISTS source_piece_no_update")
        raw.execute("UPDATE source_piece SET content = x'0102'")
        (page,) = raw.execute("SELECT rootpage FROM sqlite_master WHERE name = 'result'").fetchone()
        (size,) = raw.execute("PRAGMA page_size").fetchone()
    assert f"The stored copy of {file.name} was altered" in cli("result", "source", 1, "--out", "out.csv").err
    assert not Path("out.csv").exists()

    with Path(local.location).open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)
    for arguments in (["show", "results"], ["backup", "a.backup"]):
        assert f"{local.location} failed: The file is damaged." in cli(*arguments).err


@pytest.mark.parametrize("command", [["backup", "b.backup"], ["restore", "a.backup", "--db", "new.db"]])
def test_what_a_killed_backup_or_restore_left_is_cleared_by_the_next(cli, local, command, monkeypatch):
    def hidden():
        return {path for path in Path().glob(".labledger-*") if path.is_dir()}

    load(local, one_day("5.1"))
    monkeypatch.setenv("LABLEDGER_DB", local.location)
    assert cli("backup", "a.backup").code == 0
    script = (
        "import sys; from cli.main import main; from db.storage import archive;"
        "archive._hash = lambda path: (print(flush=True), input()); main(sys.argv[1:])"
    )
    env, pipes = os.environ | {"PYTHONPATH": str(ROOT)}, {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script, *command], env=env, **pipes) as process:
        process.stdout.readline()
        (in_use,) = hidden()
        assert cli("backup", "c.backup").code == 0
        process.kill()
    assert (in_use / "warehouse.sqlite").exists()
    assert cli(*command).code == 0
    assert list(Path().glob(".labledger-*")) == []


def test_a_draft_has_the_rights_of_its_folders_other_files():
    Path("plain").mkdir()
    with replacing(Path("a.txt")) as draft:
        draft.touch()
        assert draft.parent.stat().st_mode == Path("plain").stat().st_mode


def test_json_reads_the_same_in_any_code_page(cli, local):
    lab = "Лаборатория σ 🧪"
    file = table("lab,method,material,analyte,date,value", f"{lab},M,RM,Cu,2025-01-03,1")
    Path("проба.csv").write_bytes(file.content)
    imported = cli("import", "проба.csv", "--db", local.location, "--json").out
    shown = cli("show", "results", "--db", local.location, "--json").out
    assert json.loads(imported.encode().decode("cp866"))["files"][0]["name"] == "проба.csv"
    assert json.loads(shown.encode().decode("cp866"))[0]["lab"] == lab


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's description of the processor")
@pytest.mark.parametrize(
    ("flags", "build"), [("sse4_2 avx pclmulqdq", None), ("avx avx2 fma bmi1 bmi2 abm movbe pclmulqdq", "32")]
)
def test_the_fast_build_of_polars_is_asked_for_only_with_avx2(monkeypatch, flags, build):
    Path("cpuinfo").write_text(f"processor\t: 0\nflags\t\t: {flags}\n", "ascii")
    monkeypatch.setattr(processor, "Path", lambda _name: Path("cpuinfo"))
    monkeypatch.delenv("POLARS_PREFER_PKG", raising=False)
    processor.choose_polars()
    assert os.environ.get("POLARS_PREFER_PKG") == build

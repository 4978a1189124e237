"""What a short command loads. Its time is in the benchmark."""

import subprocess
import sys

import pytest

from db.register import LISTINGS
from tests.jobs.controls import run, with_spike
from tests.studies import ready_study

SCRIPT = """
import sys
from cli.main import main
for command in sys.argv[2:]:
    assert main([*command.split(), "--db", sys.argv[1], "--lang", "ru"]) == 0, command
    print("loaded", command, *sys.modules, sep="|")
"""
NEVER = {
    *("alembic", "altair", "apscheduler", "babel", "pandas", "psycopg", "sqlalchemy.dialects.postgresql"),
    *("scipy.stats", "scipy.optimize", "scipy.integrate", "streamlit", "typst", "xlsxwriter"),
}
# In the order of running: each command may load what those before it did. The last ones compute.
SPARED = {
    "status": {"polars"},
    "show jobs": set(),
    "show audit": set(),
    "show imports": set(),
    "show results": {"numpy", "labledger.reading.reader"},
    "show alerts": set(),
    "show incidents": {"pydantic", "labledger.certification"},
    "show studies": set(),
    "show certificates": {"scipy"},
}


@pytest.fixture
def loaded(local):
    with_spike(local)
    ready_study(local)
    run(local)
    commands = [*SPARED, *(f"show {name}" for name in LISTINGS if f"show {name}" not in SPARED)]
    arguments = [sys.executable, "-c", SCRIPT, local.location, *commands]
    done = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=False)
    assert done.returncode == 0, done.stderr
    lines = (line.split("|") for line in done.stdout.splitlines() if line.startswith("loaded|"))
    return {command: set(modules) for _loaded, command, *modules in lines}


def test_a_listing_loads_nothing_heavy_that_it_does_not_use(loaded):
    assert len(loaded) == len(LISTINGS) + 1
    for place, (command, modules) in enumerate(loaded.items()):
        assert not modules & NEVER.union(*list(SPARED.values())[place:]), command

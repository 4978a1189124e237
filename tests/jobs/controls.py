"""Simulated control results with plain signals: the reference value is 10 and the attested σ_I 0.1."""

import os
import subprocess
import sys
import time
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta, tzinfo
from itertools import cycle, islice

import pytest

from db.alerts import list_alerts, list_incidents
from db.upkeep import RunStatus
from db.upkeep.job_runs import recent_runs
from jobs.runner import run_jobs
from jobs.settings import Settings
from tests.conftest import ROOT
from tests.imported import load_rows

TODAY = datetime.now(UTC).date()
# Within 1σ, alternating, with a mean of zero: no rule can fire on these.
QUIET = (10.05, 9.95, 10.08, 9.92)
SPIKE = 10.33
# For a test whose SQL other tests already run on PostgreSQL.
ONE_DATABASE = pytest.mark.parametrize("backend", ["sqlite"])


@dataclass(frozen=True)
class OnDay(Settings):
    """Settings whose calendar a test turns."""

    time_zone: tzinfo = UTC
    day: date = TODAY

    def today(self):
        return self.day


def ago(days):
    return TODAY - timedelta(days)


def quiet(count):
    return list(islice(cycle(QUIET), count))


def paste(warehouse, header, rows, **options):
    return load_rows(warehouse, [dict(zip(header.split(","), row, strict=True)) for row in rows], **options)


def attest(warehouse, *, lab="Lab A", start=date(2000, 1, 1), end="", low="", high=""):
    header = "lab,method,analyte,valid_from,valid_to,unit,intermediate_sd,range_min,range_max"
    paste(warehouse, header, [(lab, "ICP", "Cu", start, end, "mg/kg", 0.1, low, high)])


def add_controls(warehouse, values, *, until=0, lab="Lab A", material="RM-1", amend=False, **columns):
    """One result a day, the last `until` days ago. Each further keyword is a column, as a list."""
    paste(warehouse, "material,analyte,value,error,unit", [(material, "Cu", 10, 0.02, "mg/kg")])
    days = [ago(until + back) for back in reversed(range(len(values)))]
    rows = [
        (lab, "ICP", material, "Cu", "mg/kg", *row)
        for row in zip(days, values, *columns.values(), strict=True)
    ]
    header = ",".join(["lab,method,material,analyte,unit,date,value", *columns])
    paste(warehouse, header, rows, **({"amend": True, "reason": "Misread"} if amend else {}))


def with_spike(warehouse, lab="Lab A"):
    attest(warehouse, lab=lab)
    add_controls(warehouse, [*quiet(40), SPIKE], lab=lab)


def run(warehouse, *names, settings=None, day=TODAY, **options):
    done = run_jobs(warehouse, settings or OnDay(day=day), names, **options)
    assert all(one.status is RunStatus.OK for one in done), [one.failures for one in done]
    return {one.job: one for one in done}


def alerts(warehouse, rule=None, **filters):
    with warehouse.read() as connection:
        return [alert for alert in list_alerts(connection, **filters) if rule in (None, alert.rule)]


def incidents(warehouse, **filters):
    with warehouse.read() as connection:
        return list_incidents(connection, **filters)


def runs(warehouse, job=None):
    """Oldest first."""
    with warehouse.read() as connection:
        return [one for one in reversed(recent_runs(connection, limit=1000)) if job in (None, one.job)]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found


def start(*arguments):
    return subprocess.Popen(
        [sys.executable, "-m", "cli", *arguments],
        cwd=ROOT,
        env=os.environ | {"LABLEDGER_TIME_ZONE": "UTC"},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    )

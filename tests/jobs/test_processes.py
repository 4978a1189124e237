"""Real processes, killed and raced."""

import json
import random
import sys
from itertools import pairwise

import sqlalchemy as sa

from db.schema.alerts import alert
from db.schema.monitoring import bias_window, precision_window, signal_episode
from db.upkeep import verify
from jobs.health import check_health
from tests.jobs.controls import OnDay, ago, alerts, attest, paste, run, runs, start, wait_for, with_spike


def fill(warehouse, seed, days):
    noise = random.Random(seed)
    rows = [
        ("Lab A", "ICP", f"RM-{lot}", "Cu", "mg/kg", ago(day), round(noise.gauss(10, 0.1), 3))
        for lot in range(6)
        for day in days
    ]
    paste(warehouse, "lab,method,material,analyte,unit,date,value", rows)


def figures(warehouse):
    with warehouse.read() as connection:
        tables = (precision_window, signal_episode, bias_window, alert)
        return [sorted(map(repr, connection.execute(sa.select(table)))) for table in tables]


def prepare(warehouse):
    attest(warehouse)
    paste(
        warehouse,
        "material,analyte,value,error,unit",
        [(f"RM-{lot}", "Cu", 10, 0.02, "mg/kg") for lot in range(6)],
    )
    fill(warehouse, 0, range(100, 200))


def kill_a_run(warehouse, *, jobs_begun):
    recorded = len(runs(warehouse))
    with start("run", "--full") as process:
        wait_for(lambda: len(runs(warehouse)) >= recorded + jobs_begun)
        process.kill()


def test_a_killed_run_leaves_the_last_good_figures_and_the_next_repairs_it(warehouse):
    prepare(warehouse)
    run(warehouse)
    for attempt, jobs_begun in enumerate((1, 5)):
        fill(warehouse, attempt + 1, range(attempt * 30, attempt * 30 + 30))
        before = figures(warehouse)
        kill_a_run(warehouse, jobs_begun=jobs_begun)
        if jobs_begun == 1:
            # On a busy machine the run may end before the signal is sent.
            while runs(warehouse)[-1].status != "running":
                kill_a_run(warehouse, jobs_begun=jobs_begun)
            wait_for(lambda: "interrupted" in {job.problem for job in check_health(warehouse, OnDay()).jobs})
        killed = figures(warehouse)

        run(warehouse)
        repaired = figures(warehouse)
        assert repaired != before
        assert all(left in whole for left, *whole in zip(killed, before, repaired, strict=True))
        run(warehouse, full=True)
        assert figures(warehouse) == repaired
    assert {it.status for it in runs(warehouse)} == {"ok", "interrupted"}
    assert verify(warehouse).valid


def test_racing_runs_and_a_scheduler_take_turns(warehouse):
    prepare(warehouse)
    with start("scheduler") as scheduler:
        try:
            racer = start("run", "--full", "--json")
            wait_for(lambda: runs(warehouse))
            run(warehouse, full=True)
            assert {it["status"] for it in json.loads(racer.communicate()[0])} == {"ok"}
            with_spike(warehouse, lab="Lab B")
            wait_for(lambda: "Lab B" in {it.lab for it in alerts(warehouse)})
            wait_for(lambda: check_health(warehouse, OnDay()).ok and runs(warehouse)[-1].status == "ok")
        finally:
            scheduler.terminate()
        said = scheduler.communicate()[1]
    assert scheduler.returncode == 0 or sys.platform == "win32"
    assert "Control charts: done" in said
    steps = [it for it in runs(warehouse) if it.job not in ("charts", "performance")]
    assert all(first.finished_at <= second.started_at for first, second in pairwise(steps))
    assert run(warehouse, full=True)["alerts"].evaluated == 0

"""The jobs: their first run, a full run, a run after new results, and a full run on Dask."""

from functools import partial
from statistics import median
from typing import Any

import polars as pl

from benchmarks import bare
from benchmarks.databases import Loaded
from benchmarks.measuring import (
    MOST_REPEATS,
    Baseline,
    Figure,
    Target,
    in_own_process,
    require,
    side_by_side,
    timed,
)
from benchmarks.network import as_csv
from db.imports import import_files
from db.ledger import Warehouse
from db.schema.monitoring import bias_window, precision_window, signal_episode
from db.storage import read_frame
from jobs.runner import run_jobs
from jobs.series import SERIES_JOBS
from jobs.settings import Settings

FULL_TARGET = Target(4, 2)
NEW_RESULTS = 100
WORKERS = 2


def first_run(loaded: Loaded) -> Figure:
    """It also opens an alert for every episode of the past."""
    return loaded.measure("all jobs, first run", _first_run)


def full_run(loaded: Loaded, *, compared: bool) -> Figure:
    (seconds, *read), peak = in_own_process(_full_run, loaded, compared)
    baseline = Baseline("a bare read", read[0], FULL_TARGET) if compared else None
    return loaded.figure("all jobs, `--full`", seconds, baseline=baseline, peak=peak)


def after_new_results(loaded: Loaded) -> Figure:
    with Warehouse.open(loaded.location) as warehouse:
        seconds = median(_after_new_results(warehouse, loaded, turn) for turn in range(MOST_REPEATS))
    return loaded.figure(f"all jobs after {NEW_RESULTS} new results", seconds)


def on_dask(loaded: Loaded) -> Figure:
    import distributed

    dask: Any = distributed
    series = loaded.network.series
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "memory_limit": 0}
    options["scheduler_kwargs"] = {"dashboard": False}
    with (
        Warehouse.open(loaded.location) as warehouse,
        dask.LocalCluster(n_workers=WORKERS, threads_per_worker=1, **options) as cluster,
    ):
        run_all(warehouse, series, full=True)
        expected = _stored_figures(warehouse)
        # This run also makes the workers load labledger.
        run_all(warehouse, series, full=True, scheduler=cluster.scheduler_address)
        equal = all(map(pl.DataFrame.equals, expected, _stored_figures(warehouse)))
        require(equal, "Dask's figures differ from the local ones")
        remote, local = side_by_side(
            lambda: run_all(warehouse, series, full=True, scheduler=cluster.scheduler_address),
            lambda: run_all(warehouse, series, full=True),
        )
    work = f"all jobs on Dask, {WORKERS} workers"
    return loaded.figure(work, remote, baseline=Baseline("the local run", local))


def _first_run(warehouse: Warehouse, loaded: Loaded) -> float:
    return timed(lambda: run_all(warehouse, loaded.network.series, full=True))[0]


def _full_run(loaded: Loaded, compared: bool) -> list[float]:
    with Warehouse.open(loaded.location) as warehouse:
        full = partial(run_all, warehouse, loaded.network.series, full=True)
        read = partial(bare.read, warehouse, loaded.network.size)
        return side_by_side(full, read) if compared else side_by_side(full, repeats=1)


def _after_new_results(warehouse: Warehouse, loaded: Loaded, turn: int) -> float:
    new = loaded.network.further_results(NEW_RESULTS, turn)
    import_files(warehouse, [as_csv(new)])
    return timed(lambda: run_all(warehouse, new["series_id"].n_unique()))[0]


def run_all(warehouse: Warehouse, series: int, *, full: bool = False, scheduler: str | None = None) -> None:
    for run in run_jobs(warehouse, Settings(dask_scheduler=scheduler), full=full):
        require(not run.failures, f"{run.job} failed: {run.failures}")
        require(
            run.job not in SERIES_JOBS or run.evaluated == series, f"{run.job} took {run.evaluated} series"
        )


def _stored_figures(warehouse: Warehouse) -> list[pl.DataFrame]:
    with warehouse.read() as connection:
        tables = (precision_window, bias_window, signal_episode)
        return [read_frame(connection, table.select()).sort(pl.all()) for table in tables]

"""One series that holds all the results."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import polars as pl

from benchmarks import recomputing, storage
from benchmarks.databases import Database, Loaded
from benchmarks.measuring import Figure, in_own_process, require, timed
from benchmarks.network import REPLICATES, Network
from db.ledger import Warehouse
from db.monitoring import read_chart

_DAYS_WITH_RUNS = 2_500


def long_series(database: Database, size: int, today: date) -> Iterator[Figure]:
    runs = size // REPLICATES
    network = Network(1, today, runs=runs, runs_a_day=max(runs // _DAYS_WITH_RUNS, 1))
    with database.warehouse(network) as location:
        loaded = Loaded(database, location, network)
        yield replace(storage.load(loaded), work="one series: import")
        yield replace(recomputing.first_run(loaded), work="one series: all jobs")
        (seconds, note), peak = in_own_process(_chart, loaded)
        yield loaded.figure("one series: chart", seconds, peak=peak, note=note)


def _chart(loaded: Loaded) -> tuple[float, str]:
    network = loaded.network
    with Warehouse.open(loaded.location) as warehouse, warehouse.read() as connection:
        seconds, chart = timed(lambda: read_chart(connection, 1, as_of=network.last_day))
        whole = read_chart(connection, 1, as_of=network.last_day, max_points=network.runs)
    shown, signals = (each.points.filter(pl.col("rules").list.len() > 0) for each in (chart, whole))
    require(whole.points.height == network.runs, f"the whole chart has {whole.points.height} points")
    require(chart.thinned and signals.height > 0, "the series is too short to show thinning")
    require(shown.equals(signals), "the thinned chart hides a signal")
    return seconds, f"{chart.points.height:,} of {network.runs:,} points, with all {signals.height:,} signals"

"""From Enter on the bench page to the verdict on the screen, in Chromium, beside the network's results."""

import time
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from statistics import median

import numpy as np
import polars as pl
from playwright.sync_api import Page

from benchmarks.databases import Loaded
from benchmarks.measuring import MOST_REPEATS, Baseline, Figure, Target, require, side_by_side
from benchmarks.network import SEED
from benchmarks.pages import browser_tab, served, visit
from dashboard.places import Place
from db.imports import Upload, import_files
from db.ledger import Warehouse
from jobs.runner import run_jobs
from jobs.settings import Settings

VERDICT_TARGET = Target(1, 0.5)

_LAB, _LEVEL, _DAYS = "Bench", 10, 500
_METHODS = {"one analyte": 1, "forty analytes": 40}
_IDLE = '[data-test-script-state="notRunning"] .ll-end'
# The server's jobs start after each write. An analyst's next run comes later than that.
_SECONDS_BETWEEN_RUNS = 5


def bench(loaded: Loaded) -> Iterator[Figure]:
    with Warehouse.open(loaded.location) as warehouse:
        import_files(warehouse, list(_history(loaded)))
        run_jobs(warehouse, Settings())
    with served(loaded.location) as address, browser_tab() as tab:
        overview = partial(visit, tab, address, Place.OVERVIEW)
        overview()
        baseline = Baseline("loading the overview", side_by_side(overview)[0], VERDICT_TARGET)
        for method, analytes in _METHODS.items():
            tab.goto(f"{address}/bench?lang=en&lab={_LAB}&method={method}")
            seconds = [_verdict_seconds(tab, analytes, run) for run in range(1, MOST_REPEATS + 1)]
            yield loaded.figure(
                f"from saving a run to its verdict, {method}", median(seconds), baseline=baseline
            )


def _history(loaded: Loaded) -> Iterator[Upload]:
    """Each method has a pair of each analyte on each of the days before."""
    names = pl.DataFrame(
        {"lab": _LAB, "method": method, "material": "CS", "analyte": f"E{number}"}
        for method, analytes in _METHODS.items()
        for number in range(analytes)
    )
    days = [loaded.network.last_day - timedelta(ago) for ago in range(1, _DAYS + 1)]
    results = names.join(pl.DataFrame({"date": days * 2}), how="cross")
    values = np.random.default_rng(SEED).normal(_LEVEL, 0.1, results.height).round(3)
    figures = {"repeatability_sd": 0.1, "intermediate_sd": 0.12, "error": 0.3}
    files = {
        "attestations": names.drop("material").with_columns(valid_from=days[-1], **figures),
        "references": names.select("material", "analyte").unique().with_columns(value=_LEVEL, error=0.01),
        "results": results.with_columns(value=values),
    }
    return (Upload(rows.write_csv().encode(), f"{name}.csv") for name, rows in files.items())


def _verdict_seconds(tab: Page, analytes: int, run: int) -> float:
    tab.wait_for_selector(_IDLE, state="attached")
    tab.wait_for_timeout(1000 * _SECONDS_BETWEEN_RUNS)
    tab.get_by_label("E0 1", exact=True).focus()
    tab.keyboard.type("\n".join(["9.5", "10.5"] * analytes))
    start = time.perf_counter()
    tab.keyboard.press("Enter")
    tab.wait_for_function(f"document.querySelector('.st-key-verdict').textContent.includes('Run {run} of')")
    seconds = time.perf_counter() - start
    expected = "Stop:" if run > 1 else ("Repeat:", "Stop:")
    lead = tab.locator(".st-key-verdict .ll-lead").inner_text()
    require(lead.startswith(expected), f"a failing pair got “{lead}”")
    return seconds

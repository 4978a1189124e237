"""The page of a campaign of 40 analytes and 15 laboratories, beside that of one of its studies."""

from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial

import numpy as np
import polars as pl

from benchmarks.databases import Database
from benchmarks.measuring import Baseline, Figure, Target, require, side_by_side
from benchmarks.network import SEED
from benchmarks.pages import browser_tab, served, visit
from dashboard.places import Place
from db.imports import Upload, import_files
from db.ledger import Warehouse
from db.studies import plan_campaign
from jobs.runner import run_jobs
from jobs.settings import Settings

ANALYTES, LABORATORIES, RUNS, PORTIONS = 40, 15, 3, 5
CAMPAIGN_TARGET = Target(2)


def campaign(database: Database, today: date) -> Iterator[Figure]:
    with database.warehouse() as location:
        with Warehouse.open(location) as warehouse:
            size = fill(warehouse, today)
        with served(location) as address, browser_tab() as tab:
            visits = [
                partial(visit, tab, address, Place.CERTIFICATION, one) for one in ("study=C E0", "campaign=C")
            ]
            for warming in visits:
                warming()
            cells = tab.locator(".ll-table").first.locator("tbody td").count()
            require(cells == ANALYTES * (LABORATORIES + 3), f"the campaign's table has {cells} cells")
            of_study, seconds = side_by_side(*visits)
    baseline = Baseline("one of its studies", of_study, CAMPAIGN_TARGET)
    yield Figure("page: a campaign", seconds, database.name, size, baseline)


def fill(warehouse: Warehouse, today: date) -> int:
    """Gives the number of results, which are simulated."""
    lines = [{"analyte": f"E{number}", "unit": "%", "allowed_error": 1} for number in range(ANALYTES)]
    plan_campaign(warehouse, "C", lines, material_name="RM")
    names = pl.DataFrame(
        {"lab": f"Lab {number}", "method": "ICP", "analyte": line["analyte"], "unit": "%"}
        for number in range(LABORATORIES)
        for line in lines
    )
    days = [today - timedelta(7 * run) for run in range(RUNS)]
    results = names.join(pl.DataFrame({"date": days * PORTIONS}), how="cross")
    values = np.random.default_rng(SEED).normal(10, 0.1, results.height).round(3)
    files = {
        "attestations": names.with_columns(valid_from=days[-1], theta=0.1),
        "results": results.with_columns(value=values, material=pl.lit("RM"), study=pl.lit("C")),
    }
    import_files(
        warehouse, [Upload(rows.write_csv().encode(), f"{name}.csv") for name, rows in files.items()]
    )
    run_jobs(warehouse, Settings())
    return results.height

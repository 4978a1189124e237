"""Ten readers and an importer at once."""

import subprocess
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path
from threading import Event

import sqlalchemy as sa

from benchmarks.databases import Database
from benchmarks.measuring import Figure, require, timed
from benchmarks.network import Network, as_csv
from benchmarks.startup import LABLEDGER
from db.imports import import_files
from db.ledger import Warehouse
from db.listing import Filters
from db.monitoring import read_chart
from db.register import listing
from db.schema.facts import result

READERS = 10
_PAUSE_SECONDS = 0.5


def crowd(database: Database, size: int, today: date) -> Figure:
    network = Network.of(size, today)
    with database.scratch() as folder, database.warehouse(network) as location:
        seconds, counts = read_beside_import(location, network, Path(folder))
    require(len(set(counts)) == 2, f"the readers counted {set(counts)} results")
    note = f"{len(counts):,} reads, no error, and none saw part of the import"
    return Figure(f"import beside {READERS} readers", seconds, database.name, network.size, note=note)


def read_beside_import(location: str, network: Network, folder: Path) -> tuple[float, list[int]]:
    """The import's seconds, and the number of results that each read saw. A reader's error is raised.

    The readers are threads, as in the dashboard; the importer is `labledger import`.
    """
    command = [*LABLEDGER, "import", str(network.write_results(folder / "results.csv")), "--db", location]
    finished = Event()
    with Warehouse.open(location) as warehouse, ThreadPoolExecutor(READERS) as pool:
        import_files(warehouse, [as_csv(network.further_results(100, 0))])
        readers = [
            pool.submit(_read_until, finished, warehouse, network.last_day) for _each in range(READERS)
        ]
        try:
            seconds, ended = timed(lambda: subprocess.run(command, capture_output=True, encoding="utf-8"))
        finally:
            finished.set()
        require(ended.returncode == 0, f"the import failed: {ended.stderr}")
        return seconds, [count for reader in readers for count in reader.result()]


def _read_until(finished: Event, warehouse: Warehouse, today: date) -> list[int]:
    counts = [_read(warehouse, today)]
    while not finished.wait(_PAUSE_SECONDS):
        counts.append(_read(warehouse, today))
    return [*counts, _read(warehouse, today)]


def _read(warehouse: Warehouse, today: date) -> int:
    """A chart, a page of results, and their number, from one snapshot."""
    with warehouse.read() as connection:
        read_chart(connection, 1, as_of=today)
        listing("results").page(connection, Filters(), offset=0, size=50)
        return connection.execute(sa.select(sa.func.count()).select_from(result)).scalar_one()

"""Which measurements a run makes, and in what order."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from enum import StrEnum
from pathlib import Path

from benchmarks import recomputing, storage
from benchmarks.bench import bench
from benchmarks.campaign import campaign
from benchmarks.crowd import crowd
from benchmarks.databases import Database, Loaded
from benchmarks.long_series import long_series
from benchmarks.measuring import Figure
from benchmarks.network import Network
from benchmarks.pages import pages
from benchmarks.startup import startup
from benchmarks.wide_table import wide_table


class Part(StrEnum):
    STARTUP = "startup"
    IMPORT = "import"
    WIDE = "wide"
    JOBS = "jobs"
    BENCH = "bench"
    UPKEEP = "upkeep"
    DASK = "dask"
    PAGES = "pages"
    CAMPAIGN = "campaign"
    LONG_SERIES = "long-series"
    READERS = "readers"


USUAL_PARTS = (Part.STARTUP, Part.IMPORT, Part.WIDE, Part.JOBS, Part.BENCH)

_AT_EVERY_SIZE = {Part.IMPORT, Part.JOBS, Part.UPKEEP}
_ON_THE_NETWORK = _AT_EVERY_SIZE | {Part.DASK, Part.PAGES, Part.BENCH}
# The import beside readers takes this share of the smallest size.
_CROWDED_SHARE = 5


def measurements(
    parts: Collection[Part], sizes: Sequence[int], databases: Sequence[Database], folder: Path
) -> Iterator[Figure]:
    """Everything at the smallest size comes first, so a run that is cut short has the most to show."""
    today, (smallest, *larger) = date.today(), sorted(sizes)
    if Part.STARTUP in parts:
        yield from startup(folder)
    for database in databases:
        yield from _on_network(set(parts), database, Network.of(smallest, today), compared=True)
    for database in databases:
        if Part.WIDE in parts:
            yield wide_table(database, today)
        if Part.CAMPAIGN in parts:
            yield from campaign(database, today)
        if Part.LONG_SERIES in parts:
            yield from long_series(database, smallest, today)
        if Part.READERS in parts:
            yield crowd(database, smallest // _CROWDED_SHARE, today)
    at_larger = _AT_EVERY_SIZE.intersection(parts)
    for size in larger:
        for database in databases:
            yield from _on_network(at_larger, database, Network.of(size, today), compared=False)


def _on_network(
    parts: set[Part], database: Database, network: Network, *, compared: bool
) -> Iterator[Figure]:
    """Unless `compared` with the baselines, only what growth and memory need."""
    if not parts & _ON_THE_NETWORK:
        return
    with database.warehouse(network) as location:
        loaded = Loaded(database, location, network)
        imported = storage.load(loaded)
        yield storage.beside_bare_insert(loaded, imported) if compared and Part.IMPORT in parts else imported
        if parts & _ON_THE_NETWORK != {Part.IMPORT}:
            yield recomputing.first_run(loaded)
        if Part.JOBS in parts:
            yield recomputing.full_run(loaded, compared=compared)
            if compared:
                yield recomputing.after_new_results(loaded)
        if Part.DASK in parts:
            yield recomputing.on_dask(loaded)
        if Part.PAGES in parts:
            yield from pages(loaded)
        if Part.UPKEEP in parts:
            yield from storage.upkeep(loaded)
        # Last, since it adds a laboratory.
        if Part.BENCH in parts:
            yield from bench(loaded)

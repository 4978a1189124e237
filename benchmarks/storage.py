"""Import, export, backup and verify, each in a process of its own."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks import bare
from benchmarks.databases import Loaded
from benchmarks.measuring import Baseline, Figure, Target, require, timed
from db.imports import import_files
from db.ledger import Warehouse
from db.listing import Filters
from db.register import listing
from db.upkeep import back_up, verify

_ON_SQLITE = "bare `executemany`", Target(2.5, 1.5)
_ON_POSTGRESQL = "`COPY` into a plain table", Target(3, 1.5)


def load(loaded: Loaded) -> Figure:
    with loaded.database.scratch() as folder:
        return loaded.measure("import", _import, loaded.network.write_results(Path(folder) / "results.csv"))


def beside_bare_insert(loaded: Loaded, imported: Figure) -> Figure:
    name, target = _ON_POSTGRESQL if loaded.database.server else _ON_SQLITE
    return replace(imported, baseline=Baseline(name, bare.insert_seconds(loaded), target))


def upkeep(loaded: Loaded) -> Iterator[Figure]:
    for name, work, file in (("export", _export, "results.csv"), ("backup", _back_up, "backup.zip")):
        with loaded.database.scratch() as folder:
            yield loaded.measure(name, work, Path(folder) / file)
    yield loaded.measure("verify", _verify)


def _import(warehouse: Warehouse, loaded: Loaded, file: Path) -> float:
    seconds, report = timed(lambda: import_files(warehouse, [file]))
    require(report.added == loaded.network.size, f"the import added {report.added} results")
    return seconds


def _export(warehouse: Warehouse, loaded: Loaded, file: Path) -> float:
    with warehouse.read() as connection:
        seconds, rows = timed(lambda: listing("results").export(connection, Filters(), file))
    require(rows >= loaded.network.size, f"the export wrote {rows} results")
    return seconds


def _back_up(warehouse: Warehouse, _loaded: Loaded, file: Path) -> float:
    return timed(lambda: back_up(warehouse, file))[0]


def _verify(warehouse: Warehouse, _loaded: Loaded) -> float:
    seconds, found = timed(lambda: verify(warehouse))
    require(found.valid, f"verify found: {found.problems}")
    return seconds

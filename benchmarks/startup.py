"""How long a short command takes on the demonstration, from the start of its process to the end."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.databases import Database
from benchmarks.measuring import Baseline, Figure, Target, require, side_by_side
from db.ledger import Warehouse
from db.listing import Filters
from db.register import listing
from jobs.demonstration import build_demonstration
from jobs.settings import Settings

LABLEDGER = (sys.executable, "-m", "cli")
TARGET = Target(1.5, 1.2)

_IMPORTS = "import polars, sqlalchemy"
_OTHERS = (
    *("show alerts --lang ru", "status", "show results"),
    *("show incidents", "show studies", "show runs"),
)
_ROWS_SHOWN = 200


def startup(folder: Path) -> Iterator[Figure]:
    """The other short commands stand in the note, each as a multiple of the same baseline."""
    with Database(folder).warehouse() as demo:
        with Warehouse.open(demo) as warehouse:
            build_demonstration(warehouse, Settings())
        (seconds, imported), *others = (_measured(each, demo, folder) for each in ("show alerts", *_OTHERS))
    ratios = (f"`{name}` {own / bare:.2f}×" for name, (own, bare) in zip(_OTHERS, others, strict=True))
    yield Figure(
        "`show alerts`", seconds, baseline=Baseline(f"`{_IMPORTS}`", imported, TARGET), note=", ".join(ratios)
    )


def _measured(command: str, demo: str, folder: Path) -> list[float]:
    work = _process(folder, *LABLEDGER, *command.split(), "--db", demo)
    bare = _process(folder, sys.executable, "-c", _IMPORTS)
    bare()
    printed = len(work().strip().splitlines()) - 2
    if command.startswith("show"):
        with Warehouse.open(demo) as warehouse, warehouse.read() as connection:
            rows = listing(command.split()[1]).page(connection, Filters(), size=_ROWS_SHOWN).rows.height
        require(0 < rows == printed, f"{command} printed {printed} rows of {rows}")
    return side_by_side(work, bare)


def _process(folder: Path, *arguments: str) -> Callable[[], str]:
    # Installed code has its bytecode; here the first turn writes it, for both sides alike.
    compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    return lambda: (
        subprocess.run(arguments, check=True, capture_output=True, env=compiled, encoding="utf-8").stdout
    )

"""The figures as Markdown tables."""

import os
import platform
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from pathlib import Path

import psutil

from benchmarks.databases import on_server
from benchmarks.measuring import Figure, Target
from labledger.version import __version__

# Ten times the results may take twelve times as long.
GROWTH_ALLOWED = 1.2
PEAK_ALLOWED = 2 * 10**9
BEGIN, END = "<!-- benchmark: begin -->", "<!-- benchmark: end -->"

_PACKAGES = ("polars", "numpy", "sqlalchemy", "streamlit")
_MISSED = "**missed**"


def machine(server: str | None) -> str:
    versions = [
        f"labledger {__version__}",
        f"Python {platform.python_version()}",
        f"SQLite {sqlite3.sqlite_version}",
    ]
    if server:
        number, buffers = (
            str(on_server(server, f"SHOW {name}")) for name in ("server_version", "shared_buffers")
        )
        versions.append(f"PostgreSQL {number.split()[0]} (shared_buffers {buffers})")
    versions += [f"{name} {version(name)}" for name in _PACKAGES]
    memory = psutil.virtual_memory().total / 2**30
    hardware = f"{_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}"
    return f"{hardware}; {', '.join(versions)}."


def tables(figures: Sequence[Figure]) -> str:
    return "\n\n".join(filter(None, (_times(figures), _growth(figures))))


def rewrite(page: Path, report: str) -> None:
    """Replace what stands between the page's two markers."""
    before, _old, after = re.split(f"{BEGIN}|{END}", page.read_text(encoding="utf-8"))
    page.write_text(f"{before}{BEGIN}\n\n{report}\n\n{END}{after}", encoding="utf-8")


def _processor() -> str:
    info = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.+)", info.read_text(encoding="utf-8")) if info.exists() else None
    return found[1] if found else platform.processor() or platform.machine()


def _times(figures: Sequence[Figure]) -> str:
    """A row for each work at its smallest size, and a column for each database."""
    databases = list(dict.fromkeys(figure.database for figure in figures if figure.database)) or ["time"]
    rows: dict[tuple[str, ...], dict[str, str]] = defaultdict(dict)
    for figure in (sizes[0] for sizes in _by_size(figures)):
        if figure.baseline or not figure.peak:
            rows[figure.work, *_against(figure)][figure.database or databases[0]] = _outcome(figure)
    return _table(
        ["work", "against", "must reach", "aim", *databases],
        ([*row, *(cells.get(name, "") for name in databases)] for row, cells in rows.items()),
    )


def _against(figure: Figure) -> tuple[str, str, str]:
    if figure.baseline is None:
        return "", "", ""
    target = figure.baseline.target or Target(0)
    return figure.baseline.name, _ratio(target.must), _ratio(target.aim)


def _outcome(figure: Figure) -> str:
    text = _time(figure.seconds)
    if baseline := figure.baseline:
        ratio = figure.seconds / baseline.seconds
        text += f" / {_time(baseline.seconds)} = {_ratio(ratio)}"
        text += f" {_MISSED}" if baseline.target and ratio > baseline.target.must else ""
    return f"{text}; {figure.note}" if figure.note else text


def _growth(figures: Sequence[Figure]) -> str:
    """Each work whose memory was measured, from its smallest size to its largest."""
    rows = []
    for sizes in _by_size(figure for figure in figures if figure.peak):
        least, most = sizes[0], sizes[-1]
        growth, peak = most.seconds / least.seconds, max(figure.peak or 0 for figure in sizes)
        steep = f" {_MISSED}" if growth > GROWTH_ALLOWED * most.size / least.size else ""
        rows.append(
            [
                least.work,
                least.database,
                ", ".join(f"{_count(figure.size)} in {_time(figure.seconds)}" for figure in sizes),
                "" if least is most else f"{_ratio(growth)}{steep}",
                f"{peak / 10**9:.2f} GB" + (f" {_MISSED}" if peak >= PEAK_ALLOWED else ""),
            ]
        )
    return _table(["work", "database", "results and time", "growth", "peak memory"], rows)


def _by_size(figures: Iterable[Figure]) -> list[list[Figure]]:
    """The figures of each work on each database, the smallest first."""
    works: dict[str, dict[str, list[Figure]]] = defaultdict(lambda: defaultdict(list))
    for figure in figures:
        works[figure.work][figure.database].append(figure)
    return [sorted(sizes, key=lambda one: one.size) for work in works.values() for sizes in work.values()]


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    header, *lines = (f"| {' | '.join(cells)} |" for cells in (headers, *rows))
    return "\n".join([header, "|---" * len(headers) + "|", *lines]) if lines else ""


def _count(size: int) -> str:
    return f"{size / 10**6:g} M" if size >= 10**6 else f"{size:,}"


def _time(seconds: float) -> str:
    return f"{_rounded(seconds)} s"


def _ratio(ratio: float | None) -> str:
    return f"{_rounded(ratio)}×" if ratio else ""


def _rounded(number: float) -> str:
    return f"{float(f'{number:.3g}'):g}"

"""Clocks, peak memory, and the record of one measurement."""

import gc
import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any, TypeVar

Answer = TypeVar("Answer")

MOST_REPEATS = 5
_SECONDS_FOR_REPEATS = 10


class WrongAnswer(Exception):
    """A time counts only for the right answer."""


@dataclass(frozen=True)
class Target:
    """Multiples of the baseline's time."""

    must: float
    aim: float | None = None


@dataclass(frozen=True)
class Baseline:
    name: str
    seconds: float
    target: Target | None = None


@dataclass(frozen=True)
class Figure:
    """`size` is the number of results; `peak` is in bytes."""

    work: str
    seconds: float
    database: str = ""
    size: int = 0
    baseline: Baseline | None = None
    peak: int | None = None
    note: str = ""


def require(holds: bool, fault: str) -> None:
    if not holds:
        raise WrongAnswer(fault)


def timed(work: Callable[[], Answer]) -> tuple[float, Answer]:
    gc.collect()
    start = time.perf_counter()
    answer = work()
    return time.perf_counter() - start, answer


def side_by_side(*works: Callable[[], object], repeats: int = MOST_REPEATS) -> list[float]:
    """The median time of each. They take turns, so that a busy moment slows them all."""
    rounds: list[list[float]] = []
    while len(rounds) < repeats and sum(map(sum, rounds)) < _SECONDS_FOR_REPEATS:
        rounds.append([timed(work)[0] for work in works])
    return [median(times) for times in zip(*rounds, strict=True)]


def in_own_process(work: Callable[..., Answer], *arguments: Any) -> tuple[Answer, int | None]:
    """The answer, and the most memory that the process ever held."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result(), pool.submit(_peak_memory).result()


def _peak_memory() -> int | None:
    """Known on Linux. `ru_maxrss` would not do: a new process inherits its parent's."""
    status = Path("/proc/self/status")
    found = re.search(r"VmHWM:\s*(\d+) kB", status.read_text(encoding="utf-8")) if status.exists() else None
    return int(found[1]) * 1024 if found else None

"""Evaluating ranges on a Dask cluster. The workers read the warehouse; only the caller writes to it."""

import time
from collections import deque
from collections.abc import Generator, Sequence
from contextlib import suppress
from typing import Any

from db.ledger import Warehouse
from jobs.series.ranges import Outcome, SeriesRange, evaluate_range
from labledger.errors import LabledgerError
from labledger.translations import _, current_language, use_language
from labledger.version import __version__
from labledger.waits import awaiting, wait_until

CONNECT_SECONDS = 30
# Finished ranges wait in the workers' memory, so only a few for each thread are handed out at a time.
_RANGES_PER_THREAD = 2
_SECONDS_BETWEEN_LOOKS = 0.02


class ClusterError(LabledgerError):
    """`left` are the ranges that the cluster did not evaluate."""

    def __init__(self, message: str, left: Sequence[SeriesRange]) -> None:
        super().__init__(message)
        self.left = left


def evaluate_on_cluster(
    address: str, warehouse: Warehouse, ranges: Sequence[SeriesRange]
) -> Generator[Outcome, None, None]:
    """Dask gives a lost worker's ranges to another. With none left for a while, this raises ClusterError.

    Given no ranges, it only checks that the cluster has a worker.
    """
    try:
        import distributed
    except ImportError:
        raise ClusterError(_('Dask needs the “dask” extra: pip install ".[dask]".'), ranges) from None
    dask: Any = distributed
    shared = warehouse.url.render_as_string(hide_password=False), current_language(), __version__
    waiting, running = deque(ranges), dict[Any, SeriesRange]()
    try:
        with awaiting(_("Waiting for the Dask scheduler to answer.")):
            client = dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        with client:
            _threads(client)
            while waiting or running:
                room = _RANGES_PER_THREAD * _threads(client)
                while waiting and len(running) < room:
                    running[client.submit(_on_worker, waiting[0], *shared, pure=False)] = waiting[0]
                    waiting.popleft()
                time.sleep(_SECONDS_BETWEEN_LOOKS)
                for finished in [future for future in running if future.done()]:
                    # A result dies with the worker that held it.
                    with suppress(dask.TimeoutError):
                        yield finished.result(timeout=CONNECT_SECONDS)
                        del running[finished]
    except Exception as error:
        message = _("The Dask cluster at {address} failed: {cause}", address=address, cause=error)
        raise ClusterError(message, [*running.values(), *waiting]) from error


def _threads(client: Any) -> int:
    threads = 0

    def counted() -> int:
        nonlocal threads
        threads = sum(client.nthreads(callback_timeout=CONNECT_SECONDS).values())
        return threads

    wait_until(counted, _("Waiting for a Dask worker."), most=CONNECT_SECONDS)
    return threads


def _on_worker(asked: SeriesRange, location: str, language: str, version: str) -> Outcome:
    with use_language(language):
        if version != __version__:
            raise LabledgerError(
                _("A Dask worker has labledger {theirs}, not {ours}.", theirs=__version__, ours=version)
            )
        with Warehouse.open(location) as warehouse:
            warehouse.require_existing()
            return evaluate_range(warehouse.as_service(), asked)

"""Evaluating ranges on a Dask cluster. The workers read the warehouse; only the caller writes to it."""

from collections.abc import Generator, Sequence
from itertools import islice
from typing import Any

from db.ledger import Warehouse
from jobs.series.ranges import Outcome, SeriesRange, evaluate_range
from labledger.errors import LabledgerError
from labledger.translations import _, current_language, use_language
from labledger.version import __version__

CONNECT_SECONDS = 30
# Finished ranges wait in the workers' memory, so only a few for each thread are handed out at a time.
_RANGES_PER_THREAD = 2


def evaluate_on_cluster(
    address: str, warehouse: Warehouse, ranges: Sequence[SeriesRange]
) -> Generator[Outcome, None, None]:
    """Dask gives a lost worker's ranges to another."""
    try:
        import distributed
    except ImportError:
        raise LabledgerError(_('Dask needs the “dask” extra: pip install ".[dask]".')) from None
    dask: Any = distributed
    location, waiting = warehouse.url.render_as_string(hide_password=False), iter(ranges)
    try:
        with dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False) as client:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)

            def submitted(count: int) -> list[Any]:
                shared = location, current_language(), __version__
                return [
                    client.submit(_on_worker, each, *shared, pure=False) for each in islice(waiting, count)
                ]

            running = dask.as_completed(
                submitted(_RANGES_PER_THREAD * sum(client.nthreads().values())), loop=client.loop
            )
            for finished in running:
                outcome = finished.result()
                running.update(submitted(1))
                yield outcome
    except (OSError, dask.TimeoutError, dask.KilledWorker, dask.CancelledError) as error:
        raise LabledgerError(
            _("The Dask cluster at {address} failed: {cause}", address=address, cause=error)
        ) from error


def _on_worker(asked: SeriesRange, location: str, language: str, version: str) -> Outcome:
    with use_language(language):
        if version != __version__:
            raise LabledgerError(
                _("A Dask worker has labledger {theirs}, not {ours}.", theirs=__version__, ours=version)
            )
        with Warehouse.open(location) as warehouse:
            warehouse.require_existing()
            return evaluate_range(warehouse.as_service(), asked)

"""The lock that lets one process at a time run a warehouse's jobs. The system frees it if the holder dies."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import sqlalchemy as sa

from db import storage
from db.ledger import Warehouse

_ADVISORY_KEY = 0x4C4C_0002


@contextmanager
def try_run_lock(warehouse: Warehouse) -> Iterator[bool]:
    """Says whether the lock was free, and if so holds it. It never waits."""
    path = storage.sqlite_path(warehouse.url)
    if not warehouse.exists:
        yield True
        return
    with _file_lock(path) if path else _advisory_lock(warehouse.engine) as held:
        yield held


@contextmanager
def _file_lock(warehouse: Path) -> Iterator[bool]:
    from filelock import FileLock, Timeout

    lock = FileLock(f"{warehouse}.jobs.lock", blocking=False)
    with suppress(Timeout):
        lock.acquire()
    try:
        yield lock.is_locked
    finally:
        lock.release()


@contextmanager
def _advisory_lock(engine: sa.Engine) -> Iterator[bool]:
    with storage.snapshot(engine) as connection:
        held = bool(connection.scalar(sa.select(sa.func.pg_try_advisory_lock(_ADVISORY_KEY))))
        connection.commit()  # the lock belongs to the session, and an open snapshot would hold back VACUUM
        try:
            yield held
        finally:
            if held:
                connection.execute(sa.select(sa.func.pg_advisory_unlock(_ADVISORY_KEY)))

"""Warehouses that last as long as a measurement."""

import uuid
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import sqlalchemy as sa

from benchmarks.measuring import Figure, in_own_process
from benchmarks.network import Network
from db import storage
from db.imports import import_files
from db.ledger import Warehouse


@dataclass(frozen=True)
class Database:
    """SQLite files in `folder`, or databases of their own on the PostgreSQL `server`."""

    folder: Path
    server: str | None = None

    @property
    def name(self) -> str:
        return "PostgreSQL" if self.server else "SQLite"

    def scratch(self) -> AbstractContextManager[str]:
        return TemporaryDirectory(dir=self.folder)

    @contextmanager
    def warehouse(self, network: Network | None = None) -> Iterator[str]:
        """The location of a new warehouse, which holds the network's attestations and reference values."""
        with self.scratch() as folder, self._place(Path(folder)) as location:
            with Warehouse.open(location, create=True) as warehouse:
                if network:
                    import_files(warehouse, network.write_records(Path(folder)))
            yield location

    @contextmanager
    def _place(self, folder: Path) -> Iterator[str]:
        if not self.server:
            yield str(folder / "warehouse.db")
            return
        url, name = storage.parse_location(self.server), f"labledger_bench_{uuid.uuid4().hex}"
        on_server(self.server, f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            on_server(self.server, f"DROP DATABASE {name} WITH (FORCE)")


@dataclass(frozen=True)
class Loaded:
    """A warehouse that holds the network's results."""

    database: Database
    location: str
    network: Network

    def figure(self, work: str, seconds: float, **more: Any) -> Figure:
        return Figure(work, seconds, self.database.name, self.network.size, **more)

    def measure(self, name: str, work: Callable[..., float], *arguments: object) -> Figure:
        """`work(warehouse, self, *arguments)` gives its seconds. It runs in a new process."""
        seconds, peak = in_own_process(self._opened, work, *arguments)
        return self.figure(name, seconds, peak=peak)

    def _opened(self, work: Callable[..., float], *arguments: object) -> float:
        with Warehouse.open(self.location) as warehouse:
            return work(warehouse, self, *arguments)


def on_server(server: str, statement: str) -> object:
    """Run one statement outside any transaction, and give its first cell."""
    engine = sa.create_engine(
        storage.parse_location(server), isolation_level="AUTOCOMMIT", poolclass=sa.NullPool
    )
    with engine.connect() as connection:
        answer = connection.exec_driver_sql(statement)
        return answer.scalar() if answer.returns_rows else None

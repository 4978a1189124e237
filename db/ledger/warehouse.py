"""An open warehouse, and the actor on whose behalf it is read and written."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

import sqlalchemy as sa

from db import storage
from db.ledger.permissions import Action, Actor, accounts_exist, local_actor, standing_actor
from db.ledger.timekeeping import Calendar
from db.ledger.watching import Watch, seal_unwatched
from db.ledger.writing import Ledger
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True)
class Warehouse:
    """`exists` is false for a location that holds nothing yet: it reads as empty, and keeps no write."""

    url: sa.URL
    engine: sa.Engine
    actor: Actor
    exists: bool = True
    upgrade_backup: Path | None = None
    calendar: Calendar = field(default_factory=Calendar)

    @classmethod
    def open(cls, location: str | Path, *, create: bool = False) -> Self:
        """An older warehouse is upgraded, after a backup; a newer one is refused."""
        url = storage.parse_location(location)
        engine = storage.create_engine(url)
        try:
            stored = storage.stored_format(engine)
            if stored is None and not create:
                engine.dispose()
                engine = storage.create_engine(sa.URL.create("sqlite"))
            backup = bring_up_to_date(engine) if stored != storage.CURRENT else None
        except BaseException:
            engine.dispose()
            raise
        return cls(url, engine, local_actor(), stored is not None or create, backup)

    def close(self) -> None:
        self.engine.dispose()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_exception: object) -> None:
        self.close()

    @property
    def location(self) -> str:
        """For messages: it holds no password."""
        return storage.shown(self.url)

    def acting_as(self, actor: Actor) -> Self:
        return replace(self, actor=actor)

    def keeping(self, calendar: Calendar) -> Self:
        return replace(self, calendar=calendar)

    def as_service(self, name: str = "scheduler") -> Self:
        """For work that the product does by itself, which needs no account."""
        return self.acting_as(Actor(name, service=True))

    def require_existing(self) -> None:
        if not self.exists:
            raise InputError(_("There is no warehouse at {place} yet.", place=self.location))

    def has_accounts(self) -> bool:
        with storage.snapshot(self.engine) as connection:
            return accounts_exist(connection)

    @contextmanager
    def read(self, action: Action | None = None) -> Iterator[sa.Connection]:
        """A snapshot. `reader(connection)` says who is reading it."""
        with storage.snapshot(self.engine) as connection:
            self._admit(connection, action)
            yield connection

    @contextmanager
    def write(self, action: Action, subject: str = "") -> Iterator[Ledger]:
        """One transaction with one audit entry. Writes do not nest: a second one waits for the first."""
        with storage.exclusive(self.engine) as connection:
            ledger = Ledger(connection, self._admit(connection, action), action, subject, Watch(connection))
            yield ledger
            ledger.close()

    @contextmanager
    def write_derived(self) -> Iterator[sa.Connection]:
        """A job's own figures and bookkeeping. The job's run leaves the audit entry for all of them."""
        with storage.exclusive(self.engine) as connection:
            self._admit(connection, Action.RUN_JOBS)
            watch = Watch(connection)
            yield connection
            watch.close()

    def _admit(self, connection: sa.Connection, action: Action | None) -> Actor:
        actor = standing_actor(connection, self.actor)
        if action:
            actor.require(action)
        connection.execution_options(actor=actor, calendar=self.calendar)
        return actor


def reader(connection: sa.Connection) -> Actor:
    """Who a connection of a `Warehouse` serves, with their role as it stands now."""
    actor: Actor = connection.get_execution_options()["actor"]
    return actor


def bring_up_to_date(engine: sa.Engine) -> Path | None:
    """Create or upgrade in one transaction. Returns the backup that an upgrade made first."""
    if path := storage.sqlite_path(engine.url):
        storage.prepare_file(engine, path)
    with storage.exclusive(engine) as connection:
        stored = storage.format_of(connection)  # another process may have done it while this one waited
        if stored == storage.CURRENT:
            return None
        backup = storage.set_aside(engine, f"format-{stored}") if stored else None
        storage.upgrade(connection)
        if backup:
            seal_unwatched(connection)
            ledger = Ledger(connection, local_actor(), Action.MIGRATE, storage.CURRENT)
            ledger.details.update({"from": stored, "backup": backup.name})
            ledger.close()
        return backup

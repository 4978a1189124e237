"""Connecting to SQLite or PostgreSQL, and the two kinds of transaction."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from labledger.errors import InputError, LabledgerError
from labledger.translations import _

# A writer waits this long for the one before it: an import of ten million results takes minutes.
WRITE_WAIT_SECONDS = 1800
_WRITE_LOCK = 0x4C4C_0001


def parse_location(location: str | Path) -> sa.URL:
    """A path, or a `sqlite:///` or `postgresql://` URL."""
    if "://" not in str(location):
        return sa.URL.create("sqlite", database=str(Path(location).expanduser().resolve()))
    try:
        url = sa.make_url(str(location))
    except (sa.exc.ArgumentError, ValueError):
        # The text is not repeated: it may hold a password.
        raise InputError(_("The warehouse's URL cannot be read.")) from None
    if url.get_backend_name() in ("postgresql", "postgres"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() == "sqlite" and url.database:
        return parse_location(url.database)
    raise InputError(_("A warehouse is a SQLite file or a postgresql:// URL."))


def sqlite_path(url: sa.URL) -> Path | None:
    return Path(url.database) if url.get_backend_name() == "sqlite" and url.database else None


def shown(url: sa.URL) -> str:
    """The location without its password."""
    safe = url.set(drivername=url.get_backend_name()).difference_update_query(["password", "sslpassword"])
    return str(sqlite_path(url) or safe.render_as_string(hide_password=True))


def create_engine(url: sa.URL) -> sa.Engine:
    """A SQLite URL with no file gives an empty database in memory."""
    if url.get_backend_name() == "sqlite":
        engine = sa.create_engine(
            url,
            hide_parameters=True,
            connect_args={"timeout": WRITE_WAIT_SECONDS, "check_same_thread": False},
            **({"max_overflow": -1} if url.database else {"poolclass": sa.StaticPool}),
        )
        sa.event.listen(engine, "connect", _prepare_sqlite)
        return engine
    try:
        engine = sa.create_engine(
            url,
            hide_parameters=True,
            pool_pre_ping=True,
            max_overflow=40,
            connect_args={"connect_timeout": 15, "client_encoding": "utf8"},
        )
    except ImportError:
        raise LabledgerError(_('PostgreSQL needs the “postgres” extra: pip install ".[postgres]".')) from None
    sa.event.listen(engine, "connect", _prepare_postgresql)
    return engine


def _prepare_postgresql(connection: Any, _record: Any) -> None:
    # Compiling a query with many subqueries takes the server far longer than running it.
    connection.execute("SET jit = off")
    connection.commit()


def _prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    # Left to itself the driver begins a transaction late, and lets DDL survive a rollback.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
    # Without this, INSERT OR REPLACE would slip past the triggers that guard append-only tables.
    connection.execute("PRAGMA recursive_triggers = ON")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA cache_size = -131072")
    connection.execute("PRAGMA journal_size_limit = 67108864")


@contextmanager
def snapshot(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that sees one moment of the warehouse, waits for nobody, and keeps no change."""
    with _explained(engine), engine.connect() as connection:
        if engine.dialect.name == "postgresql":
            connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
        elif engine.url.database:
            connection.exec_driver_sql("BEGIN")
        yield connection


@contextmanager
def exclusive(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that is the only writer: the audit chain needs one order of events."""
    with _explained(engine), engine.connect() as connection:
        if engine.dialect.name == "postgresql":
            connection.execute(sa.select(sa.func.pg_advisory_xact_lock(_WRITE_LOCK)))
        else:
            connection.exec_driver_sql("BEGIN IMMEDIATE")
        yield connection
        connection.commit()


def write_unless_busy(engine: sa.Engine, statement: sa.Executable) -> None:
    """A bookkeeping write that is skipped, not delayed, while SQLite has another writer."""
    with _explained(engine), engine.connect() as connection:
        if engine.dialect.name == "postgresql":
            connection.execute(statement)
            connection.commit()
            return
        connection.exec_driver_sql("PRAGMA busy_timeout = 200")
        try:
            connection.execute(statement)
        except sa.exc.OperationalError as error:
            if getattr(error.orig, "sqlite_errorcode", None) != sqlite3.SQLITE_BUSY:
                raise
        finally:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {WRITE_WAIT_SECONDS * 1000}")


@contextmanager
def _explained(engine: sa.Engine) -> Iterator[None]:
    try:
        yield
    except (sa.exc.DBAPIError, engine.dialect.loaded_dbapi.Error) as error:
        cause = str(getattr(error, "orig", error)).strip().partition("\n")[0]
        raise LabledgerError(
            _("The warehouse {place} failed: {cause}", place=shown(engine.url), cause=cause)
        ) from error

"""Connecting to SQLite or PostgreSQL, and the two kinds of transaction."""

import re
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from db.storage.connections import BUSY_SECONDS, KEEP_ALIVE, prepare_postgresql, prepare_sqlite
from db.storage.faults import driver_error, failure, sqlite_code
from labledger.errors import InputError, LabledgerError
from labledger.translations import _
from labledger.waits import awaiting, wait_until

# A writer waits this long for the one before it: an import of ten million results takes minutes.
WRITE_WAIT_SECONDS = 1800
_WRITE_LOCK = 0x4C4C_0001
_TABLES_LOCK = 0x4C4C_0003
# "host=… password=…", "Server=…;Password=…", "postgresql:/…" and "user:password@host" are no file's name.
_MEANT_FOR_A_SERVER = re.compile(
    r"(^|[\s;])(host|hostaddr|server|service|dbname|user|password|pwd)\s*=|^postgres(ql)?(\+\w+)?:|^\w{2,}:.*@",
    re.IGNORECASE,
)


def parse_location(location: str | Path) -> sa.URL:
    """A path, or a `sqlite:///` or `postgresql://` URL."""
    if "://" not in str(location):
        path = Path(location).expanduser()
        if _MEANT_FOR_A_SERVER.search(str(location)) and not path.is_file():
            raise InputError(_("Give a server as a URL: postgresql://user@host/name."))
        return sa.URL.create("sqlite", database=str(path.resolve()))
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
            connect_args={"timeout": BUSY_SECONDS, "check_same_thread": False},
            **({"max_overflow": -1} if url.database else {"poolclass": sa.StaticPool}),
        )
        sa.event.listen(engine, "connect", prepare_sqlite)
        return engine
    try:
        engine = sa.create_engine(
            url,
            hide_parameters=True,
            pool_pre_ping=True,
            max_overflow=40,
            connect_args={"connect_timeout": 15, "client_encoding": "utf8", **KEEP_ALIVE},
        )
    except ImportError:
        raise LabledgerError(_('PostgreSQL needs the “postgres” extra: pip install ".[postgres]".')) from None
    sa.event.listen(engine, "do_connect", _connect_to_server)
    sa.event.listen(engine, "connect", prepare_postgresql, insert=True)
    return engine


def _connect_to_server(dialect: sa.Dialect, _record: Any, arguments: Any, options: Any) -> Any:
    with awaiting(_("Waiting for the database server to answer.")):
        return dialect.connect(*arguments, **options)


@contextmanager
def snapshot(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that sees one moment of the warehouse, waits for no writer, and keeps no change."""
    with explained(engine), engine.connect() as connection:
        if engine.dialect.name == "postgresql":
            what = _("Waiting for a restore or an upgrade of the warehouse to finish.")
            wait_until(lambda: _begin_reading(connection), what)
        elif engine.url.database:
            connection.exec_driver_sql("BEGIN")
        yield connection


@contextmanager
def exclusive(engine: sa.Engine) -> Iterator[sa.Connection]:
    """A transaction that is the only writer: the audit chain needs one order of events."""
    with explained(engine), engine.connect() as connection:
        what = _("Waiting for another write to the warehouse, such as an import, to finish.")
        wait_until(lambda: _begin_writing(connection), what, most=WRITE_WAIT_SECONDS)
        yield connection
        connection.commit()


def exclude_readers(connection: sa.Connection) -> None:
    """Before tables are dropped or altered. PostgreSQL would make both sides wait in silence."""
    if connection.dialect.name == "postgresql":
        what = _("Waiting for those who are reading the warehouse to finish.")
        wait_until(lambda: _try_lock(connection, _TABLES_LOCK), what, most=WRITE_WAIT_SECONDS)


def write_unless_busy(engine: sa.Engine, statement: sa.Executable) -> None:
    """A bookkeeping write that is skipped, not delayed, while SQLite has another writer."""
    with explained(engine), engine.connect() as connection:
        if engine.dialect.name == "postgresql" or _begin_writing(connection):
            connection.execute(statement)
            connection.commit()


@contextmanager
def explained(engine: sa.Engine) -> Iterator[None]:
    """Only the failures of this engine's own driver: another database may be open inside."""
    try:
        yield
    except Exception as error:
        fault = driver_error(error)
        if not isinstance(fault, engine.dialect.loaded_dbapi.Error):
            raise
        raise failure(fault, shown(engine.url), sqlite_path(engine.url)) from error


def _begin_reading(connection: sa.Connection) -> bool:
    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
    if connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock_shared({_TABLES_LOCK})").scalar():
        return True
    connection.rollback()  # to a snapshot from before a restore, the new tables would look empty
    return False


def _begin_writing(connection: sa.Connection) -> bool:
    if connection.dialect.name == "postgresql":
        return _try_lock(connection, _WRITE_LOCK)
    # While SQLite itself waits, Python cannot act on Ctrl+C.
    connection.exec_driver_sql("PRAGMA busy_timeout = 100")
    try:
        connection.exec_driver_sql("BEGIN IMMEDIATE")
    except sa.exc.OperationalError as error:
        if sqlite_code(error) != sqlite3.SQLITE_BUSY:
            raise
        return False
    finally:
        if not connection.invalidated:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {BUSY_SECONDS * 1000}")
    return True


def _try_lock(connection: sa.Connection, key: int) -> bool:
    return bool(connection.exec_driver_sql(f"SELECT pg_try_advisory_xact_lock({key})").scalar())

"""The format version of a warehouse: creating it, upgrading an older one, refusing a newer one."""

import sqlite3
from contextlib import closing
from datetime import UTC, datetime
from pathlib import Path

import sqlalchemy as sa

import migrations
from db.schema.audit import audit_entry
from db.storage.connections import BUSY_SECONDS
from db.storage.engines import exclude_readers, explained, shown, snapshot, sqlite_path
from db.storage.grants import keeping_grants
from labledger.errors import InputError, LabledgerError
from labledger.translations import _

CURRENT = migrations.REVISIONS[-1]


def stored_format(engine: sa.Engine) -> str | None:
    """None where there is no warehouse yet. Looking creates nothing."""
    path = sqlite_path(engine.url)
    with explained(engine):
        if path and not _holds_database(path):
            return None
    with snapshot(engine) as connection:
        return format_of(connection)


def format_of(connection: sa.Connection) -> str | None:
    place = shown(connection.engine.url)
    tables = sa.inspect(connection).get_table_names()
    if migrations.VERSION_TABLE not in tables:
        # A PostgreSQL database may be shared; someone else's SQLite file is a slip of the hand.
        if tables and connection.dialect.name == "sqlite":
            raise InputError(_("{place} is not a labledger warehouse.", place=place))
        _require_utf8(connection, place)
        return None
    stored = migrations.stored_revision(connection)
    if audit_entry.name not in tables:
        raise InputError(
            _(
                "{place} holds another program's table {table}. Give labledger a database of its own.",
                place=place,
                table=migrations.VERSION_TABLE,
            )
        )
    if stored is not None and stored not in migrations.REVISIONS:
        raise LabledgerError(
            _(
                "{place} was written by a newer labledger (format {stored}; this one knows up to {known}). "
                "Nothing was changed. Upgrade labledger to open it.",
                place=place,
                stored=stored,
                known=CURRENT,
            )
        )
    return stored


def _require_utf8(connection: sa.Connection, place: str) -> None:
    """Asked only of a new warehouse: one that exists must still open, to be backed up and moved."""
    if connection.dialect.name == "postgresql":
        encoding = connection.exec_driver_sql("SHOW server_encoding").scalar()
        if encoding != "UTF8":
            raise InputError(
                _(
                    "{place} has the encoding {encoding}. "
                    "Create a database with: createdb --encoding UTF8 --template template0",
                    place=place,
                    encoding=encoding,
                )
            )


def empty(connection: sa.Connection) -> None:
    """Drop every table and create it anew, inside the caller's transaction."""
    exclude_readers(connection)
    with keeping_grants(connection):
        migrations.downgrade(connection, "base")
        migrations.upgrade(connection)


def upgrade(connection: sa.Connection) -> None:
    """To the current format, inside the caller's transaction."""
    exclude_readers(connection)
    with keeping_grants(connection):
        migrations.upgrade(connection)


def prepare_file(engine: sa.Engine, path: Path) -> None:
    """Turn on SQLite's write-ahead log, under which readers and the writer never wait for each other."""
    from filelock import FileLock

    if not path.parent.is_dir():
        raise InputError(_("The folder {folder} does not exist.", folder=path.parent))
    # Two processes that switch a new file at once fail instead of waiting.
    with explained(engine), FileLock(f"{path}.lock"), engine.connect() as connection:
        connection.exec_driver_sql("PRAGMA journal_mode = WAL")


def set_aside(engine: sa.Engine, occasion: str) -> Path:
    """A backup that nobody asked for by name: beside a SQLite file, or in the working folder."""
    from db.storage.archive import write_archive

    path = sqlite_path(engine.url) or Path.cwd() / "labledger"
    backup = path.with_name(f"{path.name}.{occasion}.{datetime.now(UTC):%Y%m%dT%H%M%S%f}.backup")
    write_archive(engine, backup)
    return backup


def _holds_database(path: Path) -> bool:
    if not path.exists() or (path.is_file() and path.stat().st_size == 0):
        return False
    if path.is_dir() or not _begins_as_sqlite(path):
        raise InputError(_("{place} is not a labledger warehouse.", place=path))
    return True


def _begins_as_sqlite(path: Path) -> bool:
    # Asked of SQLite itself: closing a plain handle on the file would drop this process's locks on it.
    with closing(sqlite3.connect(path, timeout=BUSY_SECONDS)) as connection:
        try:
            connection.execute("PRAGMA schema_version")
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode == sqlite3.SQLITE_NOTADB:
                return False
            raise
    return True

"""The backup file: a ZIP of a SQLite copy of the warehouse, and a manifest with that copy's hash."""

import hashlib
import json
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import gettempdir

import sqlalchemy as sa

import migrations
from db.storage.copying import copy_tables
from db.storage.engines import create_engine, explained, parse_location, snapshot
from db.storage.faults import driver_error, sqlite_cause, sqlite_code
from labledger.drafts import replacing, scratch_folder
from labledger.errors import InputError, LabledgerError
from labledger.translations import _
from labledger.version import __version__

_MANIFEST = "manifest.json"
_DATABASE = "warehouse.sqlite"


def write_archive(engine: sa.Engine, path: Path) -> None:
    """One moment of the warehouse, whoever else is writing. `path` appears whole or not at all."""
    with replacing(path, private=True) as packed:  # it holds password hashes and confidential studies
        copy = packed.with_name(_DATABASE)
        with explained(engine), _writing(path):
            (_copy_file if engine.dialect.name == "sqlite" else _copy_server)(engine, copy)
        manifest = {"software": __version__, "created": datetime.now(UTC).isoformat(), "sha256": _hash(copy)}
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_MANIFEST, json.dumps(manifest))
            archive.write(copy, _DATABASE)


@contextmanager
def unpacked(path: Path, beside: Path | None) -> Iterator[Path]:
    """The SQLite copy inside a backup, in a temporary folder, once its hash is found right."""
    if not path.is_file():
        raise InputError(_("{file}: there is no such file.", file=path))
    parent = beside or Path(gettempdir())
    with scratch_folder(parent, parent, private=True) as folder:
        try:
            with zipfile.ZipFile(path) as archive:
                expected = json.loads(archive.read(_MANIFEST))["sha256"]
                copy = Path(archive.extract(_DATABASE, folder))
        except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, RuntimeError):
            copy = None
        if copy is None or _hash(copy) != expected:
            raise InputError(
                _("{file} is damaged, or is not a labledger backup. Nothing was changed.", file=path)
            )
        yield copy


@contextmanager
def _writing(backup: Path) -> Iterator[None]:
    """The warehouse is only read, so short of damage to it, SQLite's failure is the backup's."""
    try:
        yield
    except (sa.exc.DBAPIError, sqlite3.Error) as error:
        if not isinstance(driver_error(error), sqlite3.Error) or sqlite_code(error) == sqlite3.SQLITE_CORRUPT:
            raise
        raise LabledgerError(f"{backup}: {sqlite_cause(error, backup)}") from error


def _copy_file(engine: sa.Engine, target: Path) -> None:
    with engine.connect() as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(target),))


def _copy_server(engine: sa.Engine, target: Path) -> None:
    file = create_engine(parse_location(target))
    try:
        with snapshot(engine) as source, file.begin() as copy:
            copy.exec_driver_sql("BEGIN")
            migrations.upgrade(copy, migrations.stored_revision(source) or "head")
            copy_tables(source, copy)
    finally:
        file.dispose()


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

"""The backup file: a ZIP of a SQLite copy of the warehouse, and a manifest with that copy's hash."""

import hashlib
import json
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

import sqlalchemy as sa

import migrations
from db.storage import engines
from db.storage.copying import copy_tables
from labledger.drafts import replacing
from labledger.errors import InputError
from labledger.translations import _
from labledger.version import __version__

_MANIFEST = "manifest.json"
_DATABASE = "warehouse.sqlite"


def write_archive(engine: sa.Engine, path: Path) -> None:
    """One moment of the warehouse, whoever else is writing. `path` appears whole or not at all."""
    with replacing(path) as packed:
        copy = packed.with_name(_DATABASE)
        (_copy_file if engine.dialect.name == "sqlite" else _copy_server)(engine, copy)
        manifest = {"software": __version__, "created": datetime.now(UTC).isoformat(), "sha256": _hash(copy)}
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(_MANIFEST, json.dumps(manifest))
            archive.write(copy, _DATABASE)
        packed.chmod(0o600)  # it holds password hashes and confidential studies


@contextmanager
def unpacked(path: Path, beside: Path | None) -> Iterator[Path]:
    """The SQLite copy inside a backup, in a temporary folder, once its hash is found right."""
    if not path.is_file():
        raise InputError(_("{file}: there is no such file.", file=path))
    with TemporaryDirectory(prefix=".labledger-", dir=beside) as folder:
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


def _copy_file(engine: sa.Engine, target: Path) -> None:
    with engine.connect() as connection:
        connection.exec_driver_sql("VACUUM INTO ?", (str(target),))


def _copy_server(engine: sa.Engine, target: Path) -> None:
    file = engines.create_engine(engines.parse_location(target))
    try:
        with engines.snapshot(engine) as source, engines.exclusive(file) as copy:
            migrations.upgrade(copy, migrations.stored_revision(source) or "head")
            copy_tables(source, copy)
    finally:
        file.dispose()


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()

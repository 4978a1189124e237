"""Backing a warehouse up, and restoring one."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import sqlalchemy as sa

from db import storage
from db.ledger import Action, Warehouse
from db.schema.accounts import sign_in
from db.schema.audit import audit_entry
from db.storage import copy_tables, unpacked, write_archive
from db.upkeep.verification import Verification, verify
from labledger.errors import InputError, LabledgerError
from labledger.translations import _


@dataclass(frozen=True)
class Restored:
    """`replaced` is the backup that was made of the warehouse overwritten, if there was one."""

    verification: Verification
    replaced: Path | None


def back_up(warehouse: Warehouse, path: Path, *, overwrite: bool = False) -> None:
    warehouse.require_existing()
    if not path.parent.is_dir():
        raise InputError(_("The folder {folder} does not exist.", folder=path.parent))
    if path.resolve() == storage.sqlite_path(warehouse.url) or path.is_dir():
        raise InputError(_("A backup needs a file of its own, not {file}.", file=path))
    if path.exists() and not overwrite:
        raise InputError(_("{file} exists. Choose another name, or give --overwrite.", file=path))
    with warehouse.read(Action.BACKUP):
        write_archive(warehouse.engine, path)
    with warehouse.write(Action.BACKUP, path.name) as ledger:
        ledger.details["bytes"] = path.stat().st_size


def restore(
    path: Path,
    location: str | Path,
    *,
    overwrite: bool = False,
    unverified: bool = False,
    sign_in_to: Callable[[Warehouse], Warehouse] = lambda warehouse: warehouse,
) -> Restored:
    """Check the backup, then write it in one transaction, as the actor that `sign_in_to` gives."""
    file = storage.sqlite_path(storage.parse_location(location))
    beside = file.parent if file and file.parent.is_dir() else None
    with unpacked(path, beside) as copy, Warehouse.open(copy) as source:
        source.require_existing()
        verification = verify(source.as_service())
        if not verification.valid and not unverified:
            advice = _(
                "{file} fails verification. Nothing was changed; --unverified restores it as it is.",
                file=path,
            )
            raise LabledgerError("\n".join([*verification.problems, advice]))
        with Warehouse.open(location, create=True) as target:
            return Restored(verification, _replace(sign_in_to(target), source, path.name, overwrite))


def _replace(target: Warehouse, source: Warehouse, name: str, overwrite: bool) -> Path | None:
    # The source has just been verified. The target comes innermost, so that a failure is put down to it.
    with storage.snapshot(source.engine) as rows, target.write(Action.RESTORE) as ledger:
        connection = ledger.connection
        occupied = connection.scalar(sa.select(audit_entry.c.id).limit(1)) is not None
        if occupied and not overwrite:
            raise InputError(
                _(
                    "{place} already holds data. Restore to another place, or give --overwrite.",
                    place=target.location,
                )
            )
        replaced = storage.set_aside(target.engine, "before-restore") if occupied else None
        storage.empty(connection)
        copy_tables(rows, connection)
        connection.execute(sign_in.delete())
        ledger.follow_chain()
        ledger.subject = name
        ledger.details["replaced"] = replaced and replaced.name
    return replaced

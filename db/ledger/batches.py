"""A batch is one act that adds versions of records: it says who, when, why, and from which file."""

from typing import Any

import sqlalchemy as sa

from db.ledger.warehouse import reader
from db.ledger.writing import Ledger
from db.schema.facts import batch
from labledger.errors import InputError
from labledger.translations import _

# A batch of an import has its file's kind. These are the other acts.
AMENDMENT, WITHDRAWAL, REINSTATEMENT, MERGE = "amendment", "withdrawal", "reinstatement", "merge"
UNIT_CHANGE = "unit_change"

# The actor of what came through the watched folder, where nobody signs in.
INBOX = "inbox"

# PostgreSQL would fail on a larger number, instead of finding nothing.
LARGEST_ID = 2**31 - 1


def open_batch(ledger: Ledger, kind: str, reason: str | None, **columns: Any) -> int:
    actor = ledger.actor
    return ledger.insert(
        batch,
        kind=kind,
        at=ledger.now,
        actor=actor.name,
        account_id=actor.account_id,
        reason=reason,
        **columns,
    )


def stated(reason: str | None) -> str:
    """No record changes without a reason."""
    if not reason or not reason.strip():
        raise InputError(_("A change to a record needs a reason: give --reason."))
    return reason.strip()


def find_import(connection: sa.Connection, import_id: int) -> sa.Row[Any]:
    """An analyst finds only their own imports: another's file may name what a study conceals."""
    query = batch.select().where(batch.c.id == import_id, batch.c.file_name.is_not(None), is_own(connection))
    found = connection.execute(query).first() if 0 < import_id <= LARGEST_ID else None
    if found is None:
        raise InputError(_("There is no import {id}. `labledger show imports` lists them.", id=import_id))
    return found


def is_own(connection: sa.Connection) -> sa.ColumnElement[bool]:
    """The batches whose files the reader may see."""
    actor = reader(connection)
    return sa.true() if actor.own_laboratory is None else batch.c.account_id == actor.account_id

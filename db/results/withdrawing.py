"""Withdrawing results, records and whole imports. Nothing is deleted: a withdrawal is one more version."""

from collections.abc import Sequence
from dataclasses import dataclass

import sqlalchemy as sa

from db.characteristics import RECORD_KINDS
from db.ledger import (
    LARGEST_ID,
    REINSTATEMENT,
    WITHDRAWAL,
    Action,
    Warehouse,
    find_import,
    open_batch,
    stated,
)
from db.results.selection import select_results
from db.results.series import converted_anew
from db.results.undoing import undo_records, undo_results
from db.results.versions import append_versions, is_undone, read_results
from db.schema.facts import batch, result
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True)
class Withdrawal:
    """`restored` counts what the import had amended, and what now reads as before it."""

    withdrawn: int
    restored: int


def withdraw_results(warehouse: Warehouse, ids: Sequence[int], *, reason: str) -> int:
    reason = stated(reason)
    with warehouse.write(Action.WITHDRAW, ", ".join(map(str, ids))) as ledger:
        rows = select_results(ledger, ids)
        new = append_versions(ledger, rows, open_batch(ledger, WITHDRAWAL, reason), withdrawn=True)
        ledger.details |= {"reason": reason, "results": rows["id"].to_list(), "new_ids": list(new)}
    return len(new)


def reinstate_results(warehouse: Warehouse, ids: Sequence[int], *, reason: str) -> int:
    """Bring back results that were withdrawn one by one. `ids` are those of their withdrawn versions."""
    reason = stated(reason)
    with warehouse.write(Action.AMEND, ", ".join(map(str, ids))) as ledger:
        rows = select_results(ledger, ids, withdrawn=True)
        for result_id in read_results(ledger.connection, result.c.id.in_(ids), is_undone())["id"]:
            raise InputError(
                _("Result {id} went with its whole import: import the file again.", id=result_id)
            )
        batch_id = open_batch(ledger, REINSTATEMENT, reason)
        new = append_versions(ledger, converted_anew(rows), batch_id, withdrawn=False)
        ledger.details |= {"reason": reason, "reinstated": rows["id"].to_list(), "new_ids": list(new)}
    return len(new)


def withdraw_record(warehouse: Warehouse, kind: str, record_id: int, *, reason: str) -> None:
    """`kind` is attestations, norms, references or standards."""
    reason, records = stated(reason), RECORD_KINDS[kind]
    with warehouse.write(Action.KEEP_RECORDS, f"{kind} {record_id}") as ledger:
        live = 0 < record_id <= LARGEST_ID and records.live(
            ledger.connection, records.table.c.id == record_id
        )
        if not live:
            raise InputError(_("There is no current record {id} of this kind.", id=record_id))
        records.withdraw(ledger, live[0], open_batch(ledger, WITHDRAWAL, reason))
        ledger.details |= {"reason": reason, "withdrawn": records.content(live[0])}


def withdraw_import(warehouse: Warehouse, import_id: int, *, reason: str) -> Withdrawal:
    """Withdraw what the import added, and bring back what it amended unless that was amended again."""
    reason = stated(reason)
    with warehouse.write(Action.WITHDRAW) as ledger:
        imported = find_import(ledger.connection, import_id)
        if ledger.connection.scalar(sa.select(batch.c.id).filter_by(withdraws_id=import_id)):
            raise InputError(_("Import {id} is withdrawn already.", id=import_id))
        if imported.kind not in ("results", *RECORD_KINDS):
            raise InputError(_("An import of this kind cannot be withdrawn: correct it with --amend."))
        batch_id = open_batch(ledger, WITHDRAWAL, reason, withdraws_id=import_id)
        if imported.kind == "results":
            done = Withdrawal(*undo_results(ledger, import_id, batch_id))
        else:
            ledger.actor.require(Action.KEEP_RECORDS)
            done = Withdrawal(*undo_records(ledger, RECORD_KINDS[imported.kind], import_id, batch_id))
        ledger.subject = imported.file_name
        ledger.details |= {"import_id": import_id, "reason": reason} | vars(done)
    return done

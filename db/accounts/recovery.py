"""Recovery codes: how an administrator who has forgotten the password gets back in.

A code's hash is kept in the audit entry that made it, so the chain seals it and a backup carries it.
Viewers can read that hash, which tells them nothing: a code is 120 random bits.
"""

import base64
import hashlib
import json
import re
import secrets

import sqlalchemy as sa

from db.accounts import passwords
from db.accounts.managing import change_access
from db.ledger import Action, Ledger, Role, Warehouse, local_actor, reader, stated
from db.schema.accounts import account
from db.schema.audit import audit_entry
from labledger.errors import AccessError, InputError
from labledger.names import name_key
from labledger.translations import _

_CODE_BYTES = 15
# Base 32 has no 0, 1 or 8, so these can only be misread letters.
_MISREAD = str.maketrans("018", "OIB")


def make_recovery_code(warehouse: Warehouse) -> str:
    """For the actor's own account, in the place of any earlier one. It cannot be shown again."""
    with warehouse.write(Action.MAKE_RECOVERY_CODE) as ledger:
        if ledger.actor.account_id is None:
            raise InputError(_("A recovery code belongs to an account, and this warehouse has none."))
        ledger.subject = ledger.actor.name
        return _new_code(ledger)


def has_recovery_code(warehouse: Warehouse) -> bool:
    with warehouse.read(Action.MAKE_RECOVERY_CODE) as connection:
        return _code_hash(connection, reader(connection).name) is not None


def recover_account(warehouse: Warehouse, name: str, code: str, password: str, *, reason: str) -> str:
    """Set an enabled administrator's password without signing in. Gives the code that follows this one."""
    warehouse.require_existing()
    reason, password_hash = stated(reason), passwords.hash_password(password)
    with warehouse.as_service(local_actor().name).write(Action.RECOVERY_FAILED) as ledger:
        row = ledger.connection.execute(account.select().filter_by(key=name_key(name))).first()
        ledger.subject, ledger.details["reason"] = row.name if row else "?", reason
        if (
            row is not None
            and row.role == Role.ADMINISTRATOR
            and not row.disabled
            and secrets.compare_digest(_code_hash(ledger.connection, row.name) or "", _hash(code))
        ):
            ledger.action = Action.RECOVER_ACCOUNT
            change_access(ledger, row.id, password_hash=password_hash)
            return _new_code(ledger)
    raise AccessError(_("That is not the present recovery code of an enabled administrator of that name."))


def _new_code(ledger: Ledger) -> str:
    letters = base64.b32encode(secrets.token_bytes(_CODE_BYTES)).decode()
    ledger.details["code_hash"] = _hash(letters)
    return "-".join(re.findall("....", letters))


def _code_hash(connection: sa.Connection, name: str) -> str | None:
    making = audit_entry.c.action.in_([Action.MAKE_RECOVERY_CODE.code, Action.RECOVER_ACCOUNT.code])
    entries = sa.select(audit_entry.c.details).where(making, audit_entry.c.subject == name)
    newest = connection.scalar(entries.order_by(audit_entry.c.id.desc()).limit(1))
    return str(json.loads(newest)["code_hash"]) if newest else None


def _hash(code: str) -> str:
    letters = re.sub(r"[\s-]", "", code).upper().translate(_MISREAD)
    return hashlib.sha256(letters.encode(errors="replace")).hexdigest()

"""Accounts and their roles. An account is disabled, never deleted."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

import sqlalchemy as sa

from db.accounts import passwords
from db.ledger import Action, Ledger, Role, Warehouse, accounts_exist
from db.names import require_name
from db.schema.accounts import account, sign_in
from db.schema.dimensions import laboratory
from labledger.errors import InputError
from labledger.names import name_key
from labledger.translations import _

LONGEST_NAME = 100


@dataclass(frozen=True)
class Account:
    name: str
    role: Role
    lab: str | None
    disabled: bool
    locked: bool


def list_accounts(warehouse: Warehouse) -> list[Account]:
    query = sa.select(account, laboratory.c.name.label("lab")).outerjoin(laboratory).order_by(account.c.key)
    now = datetime.now(UTC)
    with warehouse.read(Action.MANAGE_ACCOUNTS) as connection:
        return [
            Account(row.name, Role(row.role), row.lab, row.disabled, (row.locked_until or now) > now)
            for row in connection.execute(query)
        ]


def add_account(
    warehouse: Warehouse, name: str, role: Role, password: str, *, lab: str | None = None
) -> None:
    name = " ".join(name.split())
    if not (name_key(name) and name.isprintable() and len(name) <= LONGEST_NAME):
        raise InputError(_("An account's name has from 1 to {most} printable characters.", most=LONGEST_NAME))
    password_hash = passwords.hash_password(password)
    with warehouse.write(Action.MANAGE_ACCOUNTS, name) as ledger:
        if role != Role.ADMINISTRATOR and not accounts_exist(ledger.connection):
            raise InputError(_("The first account must be an administrator."))
        if ledger.connection.scalar(sa.select(account.c.id).filter_by(key=name_key(name))):
            raise InputError(_("The account “{name}” already exists.", name=name))
        rights = _rights(ledger, role, lab)
        ledger.insert(account, name=name, key=name_key(name), password_hash=password_hash, **rights)
        ledger.details.update(change="added", role=role, lab=lab)


def set_role(warehouse: Warehouse, name: str, role: Role, *, lab: str | None = None) -> None:
    with warehouse.write(Action.MANAGE_ACCOUNTS) as ledger:
        row = _named(ledger, name)
        ledger.update(account, row.id, **_rights(ledger, role, lab))
        _require_an_administrator(ledger)
        ledger.details.update(change="role", before=row.role, role=role, lab=lab)


def set_disabled(warehouse: Warehouse, name: str, disabled: bool) -> None:
    """Enabling also lifts a lock-out."""
    with warehouse.write(Action.MANAGE_ACCOUNTS) as ledger:
        change_access(ledger, _named(ledger, name).id, disabled=disabled)
        _require_an_administrator(ledger)
        ledger.details["change"] = "disabled" if disabled else "enabled"


def reset_password(warehouse: Warehouse, name: str, password: str) -> None:
    password_hash = passwords.hash_password(password)
    with warehouse.write(Action.MANAGE_ACCOUNTS) as ledger:
        change_access(ledger, _named(ledger, name).id, password_hash=password_hash)
        ledger.details["change"] = "password"


def change_own_password(warehouse: Warehouse, password: str) -> None:
    """A caller that has not just signed in asks for the old one first, by `confirm_password`."""
    password_hash = passwords.hash_password(password)
    with warehouse.write(Action.CHANGE_PASSWORD) as ledger:
        change_access(ledger, _named(ledger, ledger.actor.name).id, password_hash=password_hash)


def _named(ledger: Ledger, name: str) -> sa.Row[Any]:
    row = ledger.connection.execute(account.select().filter_by(key=name_key(name))).first()
    if row is None:
        raise InputError(_("There is no account “{name}”.", name=name))
    ledger.subject = row.name
    return row


def _rights(ledger: Ledger, role: Role, lab: str | None) -> dict[str, Any]:
    if role == Role.ANALYST and not lab:
        raise InputError(_("An analyst needs a laboratory."))
    return {
        "role": str(role),
        "laboratory_id": require_name(ledger.connection, laboratory, lab) if lab else None,
    }


def change_access(ledger: Ledger, account_id: int, **values: Any) -> None:
    """It also lifts a lock-out and ends the account's sessions."""
    ledger.update(account, account_id, failures=0, locked_until=None, **values)
    ledger.connection.execute(sign_in.delete().filter_by(account_id=account_id))


def _require_an_administrator(ledger: Ledger) -> None:
    if not ledger.connection.scalar(
        sa.select(account.c.id).filter_by(role=Role.ADMINISTRATOR, disabled=False)
    ):
        raise InputError(_("At least one administrator must stay enabled."))

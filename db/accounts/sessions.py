"""Signing in and out, lock-out after repeated failures, and the idle time-out."""

import hashlib
import secrets
from datetime import UTC, datetime, timedelta
from typing import Any

import sqlalchemy as sa

from db import storage
from db.accounts import passwords
from db.ledger import Action, Actor, Ledger, Role, Warehouse
from db.schema.accounts import account, sign_in
from labledger.errors import AccessError
from labledger.names import name_key
from labledger.translations import _

FAILURES_BEFORE_LOCK = 5
LOCK_MINUTES = 15
# Activity is written down at most this often, so that reading a page is seldom a write.
_ACTIVITY_STEP = timedelta(seconds=30)


def authenticate(warehouse: Warehouse, name: str, password: str) -> Actor:
    """Every attempt is audited. Whatever is wrong, the refusal reads the same."""
    with warehouse.as_service().read() as connection:
        known = connection.execute(account.select().filter_by(key=name_key(name))).first()
    right = passwords.matches(known.password_hash if known else None, password)
    # An unknown name is not recorded: it is often a password typed into the wrong box.
    with warehouse.as_service(known.name if known else "?").write(Action.SIGN_IN) as ledger:
        actor = _judge(ledger, known, right) if known else None
        if actor is None:
            ledger.action = Action.SIGN_IN_FAILED
    if actor is None:
        raise AccessError(
            _(
                "The name or password is wrong, or the account is disabled or locked. "
                "After {count} failures in a row an account is locked for {minutes} minutes.",
                count=FAILURES_BEFORE_LOCK,
                minutes=LOCK_MINUTES,
            )
        )
    return actor


def confirm_password(warehouse: Warehouse, password: str | None) -> None:
    """Ask the signed-in actor for their password again. Call it before the write, not inside."""
    if warehouse.actor.account_id is None:
        return
    if not password:
        raise AccessError(_("Enter your password again to do this."))
    authenticate(warehouse, warehouse.actor.name, password)


def start_session(warehouse: Warehouse, name: str, password: str) -> str:
    """A secret token for the browser to keep."""
    actor = authenticate(warehouse, name, password)
    token = secrets.token_urlsafe(32)
    with storage.exclusive(warehouse.engine) as connection:
        row = {"token_hash": _hash(token), "account_id": actor.account_id, "last_seen": datetime.now(UTC)}
        connection.execute(sign_in.insert(), row)
    return token


def resume_session(warehouse: Warehouse, token: str, idle: timedelta, *, active: bool = True) -> Actor | None:
    """The token's actor, or None once it idled out or was disabled. A mere poll is not `active`."""
    now = datetime.now(UTC)
    chosen = sign_in.c.token_hash == _hash(token)
    with storage.snapshot(warehouse.engine) as connection:
        row = connection.execute(sa.select(account, sign_in.c.last_seen).join(sign_in).where(chosen)).first()
    if row is None or row.disabled or now - row.last_seen > idle:
        return None
    if active and now - row.last_seen > min(_ACTIVITY_STEP, idle / 10):
        # A reader must not wait out a long import for this; the next page will note the activity.
        storage.write_unless_busy(warehouse.engine, sign_in.update().where(chosen).values(last_seen=now))
    return _actor(row)


def end_session(warehouse: Warehouse, token: str) -> None:
    with warehouse.as_service(warehouse.actor.name).write(Action.SIGN_OUT) as ledger:
        if not ledger.connection.execute(sign_in.delete().filter_by(token_hash=_hash(token))).rowcount:
            ledger.discard()


def _judge(ledger: Ledger, checked: sa.Row[Any], right: bool) -> Actor | None:
    # Read again under the write lock, so that parallel guesses cannot outrun the count.
    row = ledger.connection.execute(account.select().filter_by(id=checked.id)).one()
    if row.disabled or (row.locked_until and row.locked_until > ledger.now):
        ledger.details["refused"] = "disabled" if row.disabled else "locked"
    elif right and row.password_hash == checked.password_hash:
        if row.failures or row.locked_until:
            ledger.update(account, row.id, failures=0, locked_until=None)
        return _actor(row)
    elif row.failures + 1 < FAILURES_BEFORE_LOCK:
        ledger.update(account, row.id, failures=row.failures + 1)
    else:
        ledger.details["locked_until"] = until = ledger.now + timedelta(minutes=LOCK_MINUTES)
        ledger.update(account, row.id, failures=0, locked_until=until)
    return None


def _actor(row: sa.Row[Any]) -> Actor:
    return Actor(row.name, Role(row.role), row.id, row.laboratory_id)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode(errors="replace")).hexdigest()

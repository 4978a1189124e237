"""Signing in and out, lock-out after repeated failures, and the idle time-out."""

import hashlib
import secrets
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from typing import Any, Self

import sqlalchemy as sa

from db import storage
from db.accounts import passwords
from db.accounts.backlog import write_later
from db.ledger import Action, Actor, Ledger, Role, Warehouse
from db.schema.accounts import account, sign_in
from labledger.errors import AccessError
from labledger.names import name_key
from labledger.translations import _
from labledger.waits import BusyError, briefly

FAILURES_BEFORE_LOCK = 5
LOCK_MINUTES = 15
# Activity is written down at most this often, so that reading a page is seldom a write.
_ACTIVITY_STEP = timedelta(seconds=30)


@dataclass(frozen=True, eq=False)
class _Attempt:
    """`known` is the account as it stood when the password was checked."""

    warehouse: Warehouse
    known: sa.Row[Any] | None
    right: bool

    @classmethod
    def of(cls, warehouse: Warehouse, name: str, password: str) -> Self:
        with warehouse.as_service().read() as connection:
            known = connection.execute(account.select().filter_by(key=name_key(name))).first()
        return cls(warehouse, known, passwords.matches(known.password_hash if known else None, password))

    def foreseen(self) -> Actor | None:
        """What `record` will find. Failures that wait their turn to be written count towards the lock."""
        known = self.known
        if not known or not self.right or known.disabled:
            return None
        locked = known.locked_until and known.locked_until > datetime.now(UTC)
        failures = sum(not one.right and one.is_of(self.warehouse, known.id) for one in list(_late.values()))
        return None if locked or known.failures + failures >= FAILURES_BEFORE_LOCK else _actor(known)

    def is_of(self, warehouse: Warehouse, account_id: int) -> bool:
        return self.warehouse.url == warehouse.url and self.known is not None and self.known.id == account_id

    def record(self, token_hash: str | None = None) -> Actor | None:
        # An unknown name is not recorded: it is often a password typed into the wrong box.
        with self.warehouse.as_service(self.known.name if self.known else "?").write(
            Action.SIGN_IN
        ) as ledger:
            actor = _judge(ledger, self.known, self.right) if self.known else None
            if actor is None:
                ledger.action = Action.SIGN_IN_FAILED
            elif token_hash:
                row = {"token_hash": token_hash, "account_id": actor.account_id, "last_seen": ledger.now}
                ledger.connection.execute(sign_in.insert(), row)
        return actor


# The dashboard's attempts, by their tokens' hashes, and its sign-outs, that a long write holds up.
_late: dict[str, _Attempt] = {}
_signed_out: set[str] = set()


def authenticate(warehouse: Warehouse, name: str, password: str) -> Actor:
    """A failure is always audited. A success is not while a long write lasts: a reader never waits."""
    attempt = _Attempt.of(warehouse, name, password)
    if actor := attempt.foreseen():
        try:
            with briefly():
                return _admitted(attempt.record())
        except BusyError:
            return actor
    return _admitted(attempt.record())


def _admitted(actor: Actor | None) -> Actor:
    """Whatever is wrong, the refusal reads the same."""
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
    _admitted(_Attempt.of(warehouse, warehouse.actor.name, password).record())


def start_session(warehouse: Warehouse, name: str, password: str) -> str:
    """A secret token for the browser to keep."""
    attempt, token = _Attempt.of(warehouse, name, password), secrets.token_urlsafe(32)
    key = _hash(token)
    try:
        with briefly():
            actor = attempt.record(key)
    except BusyError:
        # Counted before it is judged, so that parallel guesses cannot outrun the count.
        _late[key] = attempt
        actor = attempt.foreseen()
        if actor is None:
            _late[key] = attempt = replace(attempt, right=False)
        write_later(lambda: attempt.record(key), then=lambda: _late.pop(key))
    _admitted(actor)
    return token


def resume_session(warehouse: Warehouse, token: str, idle: timedelta, *, active: bool = True) -> Actor | None:
    """The token's actor, or None once it idled out or was disabled. A mere poll is not `active`."""
    now, key = datetime.now(UTC), _hash(token)
    if key in _signed_out:
        return None
    if (late := _late.get(key)) and late.known and late.right:
        return _actor(late.known)
    chosen = sign_in.c.token_hash == key
    with storage.snapshot(warehouse.engine) as connection:
        row = connection.execute(sa.select(account, sign_in.c.last_seen).join(sign_in).where(chosen)).first()
    if row is None or row.disabled or now - row.last_seen > idle:
        return None
    if active and now - row.last_seen > min(_ACTIVITY_STEP, idle / 10):
        # A reader must not wait out a long import for this; the next page will note the activity.
        storage.write_unless_busy(warehouse.engine, sign_in.update().where(chosen).values(last_seen=now))
    return _actor(row)


def end_session(warehouse: Warehouse, token: str) -> None:
    key = _hash(token)

    def record() -> None:
        with warehouse.as_service(warehouse.actor.name).write(Action.SIGN_OUT) as ledger:
            if not ledger.connection.execute(sign_in.delete().filter_by(token_hash=key)).rowcount:
                ledger.discard()

    if key not in _late:
        with suppress(BusyError), briefly():
            record()
            return
    _signed_out.add(key)
    write_later(record)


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

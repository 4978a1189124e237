"""The outbox: a notice is stored first, and stays until a server takes it or a person discards it."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta
from enum import StrEnum

import sqlalchemy as sa

from db.alerts.incidents import Incident, incidents_where
from db.ledger import Action, Warehouse, stated
from db.schema.alerts import alert, incident, notice
from labledger.alerts.kinds import AlertState
from labledger.errors import InputError
from labledger.translations import _

_FIRST_DELAY = timedelta(minutes=1)
_LONGEST_DELAY = timedelta(hours=1)
_DISCARDED = "discarded"


class Channel(StrEnum):
    EMAIL = "email"
    WEBHOOK = "webhook"


@dataclass(frozen=True)
class Notice:
    """`key` is the same on every attempt, so a receiver can tell a repeat."""

    channel: Channel
    recipient: str
    subject: str
    body: str
    created_at: datetime
    key: str
    attempts: int = 0
    last_error: str | None = None

    @property
    def destination(self) -> str:
        return self.recipient or self.channel.value

    @staticmethod
    def new_key() -> str:
        return uuid.uuid4().hex


def unannounced(connection: sa.Connection, since: date) -> list[Incident]:
    """One that has resolved itself meanwhile is still news, unless it ended before `since`."""
    news = sa.or_(incident.c.state != AlertState.RESOLVED.value, incident.c.until >= since)
    return list(incidents_where(connection, incident.c.to_announce == sa.true(), news))


def enqueue(connection: sa.Connection, notices: Sequence[Notice]) -> None:
    """Store the notices, and in the same transaction count every raised incident as announced."""
    if rows := [vars(one) | {"next_attempt_at": one.created_at} for one in notices]:
        connection.execute(notice.insert(), rows)
    raised = incident.c.to_announce == sa.true()
    theirs = alert.c.incident_id.in_(sa.select(incident.c.id).where(raised))
    connection.execute(
        alert.update().where(theirs, alert.c.to_announce == sa.true()).values(to_announce=False)
    )
    connection.execute(incident.update().where(raised).values(to_announce=False))


def unsent(connection: sa.Connection, *, due_at: datetime | None = None) -> list[Notice]:
    """Oldest first. With `due_at`, only those whose pause after a failure is over by then."""
    # A pause longer than the longest means that the clock was set back.
    next_attempt = notice.c.next_attempt_at
    due = [sa.or_(next_attempt <= due_at, next_attempt > due_at + _LONGEST_DELAY)] if due_at else []
    query = sa.select(*(notice.c[field.name] for field in fields(Notice))).where(
        notice.c.sent_at.is_(None), *due
    )
    return [Notice(Channel(row.channel), *row[1:]) for row in connection.execute(query.order_by(notice.c.id))]


def mark_sent(connection: sa.Connection, sent: Notice, now: datetime) -> None:
    _update(connection, sent, sent_at=now, last_error=None)


def mark_failed(connection: sa.Connection, failed: Iterable[Notice], error: str, now: datetime) -> None:
    """The pause doubles with each failure, up to an hour. Only a person gives a notice up."""
    for one in failed:
        delay = min(_FIRST_DELAY * 2 ** min(one.attempts, 10), _LONGEST_DELAY)
        _update(connection, one, next_attempt_at=now + delay, last_error=error)


def waiting_notices(warehouse: Warehouse) -> list[Notice]:
    with warehouse.read(Action.DISCARD_NOTICE) as connection:
        return unsent(connection)


def discard_notices(warehouse: Warehouse, chosen: Sequence[str], *, reason: str) -> int:
    """Each of `chosen` is a notice's key, or a destination for all of its notices. Their alerts stay."""
    reason = stated(reason)
    with warehouse.write(Action.DISCARD_NOTICE) as ledger:
        waiting = unsent(ledger.connection)
        for name in chosen:
            if not any(name in (one.key, one.destination) for one in waiting):
                raise InputError(_("No waiting notice has the key or destination “{name}”.", name=name))
        discarded = [one for one in waiting if one.key in chosen or one.destination in chosen]
        for one in discarded:
            # It leaves the outbox as a sent one does, and the error that stays tells the two apart.
            _update(ledger.connection, one, sent_at=ledger.now, last_error=_DISCARDED)
        ledger.subject = ", ".join(dict.fromkeys(one.destination for one in discarded))
        ledger.details |= {"reason": reason, "notices": {one.key: one.subject for one in discarded}}
    return len(discarded)


def _update(connection: sa.Connection, tried: Notice, **values: object) -> None:
    connection.execute(
        notice.update()
        .where(notice.c.key == tried.key, notice.c.sent_at.is_(None))
        .values(attempts=tried.attempts + 1, **values)
    )

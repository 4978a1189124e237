"""The outbox: a notice is stored before it is sent, and stays until a server has taken it."""

import uuid
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import date, datetime, timedelta
from enum import StrEnum

import sqlalchemy as sa

from db.alerts.queries import Alert, alerts_where
from db.schema.alerts import alert, notice
from labledger.alerts.kinds import AlertState

_FIRST_DELAY = timedelta(minutes=1)
_LONGEST_DELAY = timedelta(hours=1)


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

    @staticmethod
    def new_key() -> str:
        return uuid.uuid4().hex


def unannounced(connection: sa.Connection, since: date) -> list[Alert]:
    """One that has resolved itself meanwhile is still news, unless it ended before `since`."""
    news = sa.or_(alert.c.state != AlertState.RESOLVED.value, alert.c.until >= since)
    return alerts_where(connection, alert.c.to_announce == sa.true(), news)


def enqueue(connection: sa.Connection, notices: Sequence[Notice]) -> None:
    """Store the notices, and in the same transaction count every raised alert as announced."""
    connection.execute(notice.insert(), [vars(one) | {"next_attempt_at": one.created_at} for one in notices])
    connection.execute(alert.update().where(alert.c.to_announce == sa.true()).values(to_announce=False))


def unsent(connection: sa.Connection, *, due_at: datetime | None = None) -> list[Notice]:
    """Oldest first. With `due_at`, only those whose pause after a failure is over by then."""
    due = [notice.c.next_attempt_at <= due_at] if due_at else []
    query = sa.select(*(notice.c[field.name] for field in fields(Notice))).where(
        notice.c.sent_at.is_(None), *due
    )
    return [Notice(Channel(row.channel), *row[1:]) for row in connection.execute(query.order_by(notice.c.id))]


def mark_sent(connection: sa.Connection, sent: Notice, now: datetime) -> None:
    _update(connection, sent, sent_at=now, last_error=None)


def mark_failed(connection: sa.Connection, failed: Iterable[Notice], error: str, now: datetime) -> None:
    """The pause doubles with each failure, up to an hour. A notice is never given up."""
    for one in failed:
        delay = min(_FIRST_DELAY * 2 ** min(one.attempts, 10), _LONGEST_DELAY)
        _update(connection, one, next_attempt_at=now + delay, last_error=error)


def _update(connection: sa.Connection, tried: Notice, **values: object) -> None:
    connection.execute(
        notice.update().where(notice.c.key == tried.key).values(attempts=tried.attempts + 1, **values)
    )

"""The stored alerts as the rules compare them, and storing the changes that they ask for."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TYPE_CHECKING

import sqlalchemy as sa

from db.schema.alerts import alert, alert_act
from labledger.alerts.episodes import About, StoredAlert
from labledger.alerts.kinds import AlertRule, AlertState
from labledger.alerts.reconciliation import Reconciliation

if TYPE_CHECKING:
    import polars as pl

    from db.alerts.progress import Scope

IDS_PER_QUERY = 10_000
_CHOSEN = alert.c.id == sa.bindparam("alert_id")
_PLAIN_FIELDS = StoredAlert._fields[4:]
_STORED = sa.select(
    alert.c.id, alert.c.rule, alert.c.subject, *(alert.c[name] for name in (*About._fields, *_PLAIN_FIELDS))
)
_FAILING = sa.select(alert.c.subject).where(alert.c.rule == AlertRule.JOB_FAILED.value, alert.c.ongoing)


def alerts_of_rules(
    connection: sa.Connection, rules: Iterable[AlertRule], subject: str | None = None
) -> list[StoredAlert]:
    return stored_alerts(connection, _of(rules), sa.true() if subject is None else alert.c.subject == subject)


def alerts_of_series(
    connection: sa.Connection, rules: Iterable[AlertRule], scope: "Scope", job: str
) -> list[StoredAlert]:
    return stored_alerts(connection, _of(rules), *scope.of_series(alert.c.series_id, job))


def alerts_of_methods(
    connection: sa.Connection, rules: Iterable[AlertRule], scope: "Scope", job: str | None = None
) -> list[StoredAlert]:
    return stored_alerts(connection, _of(rules), *scope.of_methods(alert, job))


def alerts_by_id(connection: sa.Connection, ids: Sequence[int]) -> Iterator[StoredAlert]:
    for start in range(0, len(ids), IDS_PER_QUERY):
        yield from stored_alerts(connection, alert.c.id.in_(ids[start : start + IDS_PER_QUERY]))


def failing_jobs(connection: sa.Connection) -> set[str]:
    return set(connection.scalars(_FAILING))


def store_changes(connection: sa.Connection, changes: Reconciliation) -> None:
    if changes.dropped:
        acted_on = sa.exists().where(alert_act.c.alert_id == alert.c.id)
        connection.execute(alert.delete().where(_CHOSEN, ~acted_on), changes.dropped)
    # Only the columns that differ are written, so an acknowledgement made meanwhile stands.
    for _columns, rows in groupby(sorted(changes.changed, key=tuple), key=tuple):
        connection.execute(alert.update().where(_CHOSEN), list(rows))
    for episodes in changes.history:
        _insert_history(connection, episodes)
    if changes.new:
        connection.execute(alert.insert(), sorted(changes.new, key=lambda values: values["since"]))


def _of(rules: Iterable[AlertRule]) -> sa.ColumnElement[bool]:
    return alert.c.rule.in_([rule.value for rule in rules])


def stored_alerts(connection: sa.Connection, *scope: sa.ColumnElement[bool]) -> list[StoredAlert]:
    rows = connection.execute(_STORED.where(*scope)).all()
    return [StoredAlert._make((*row[:3], About._make(row[3:9]), *row[9:])) for row in rows]


def _insert_history(connection: sa.Connection, episodes: "pl.DataFrame") -> None:
    # `status` and an idle scheduler use this module too, and start faster without Polars.
    import polars as pl

    from db.storage import insert_frame

    insert_frame(connection, alert, episodes.with_columns(state=pl.lit(AlertState.RESOLVED.value)))

"""Which series the alerts job has to look at: all of them once a day, and otherwise those that changed."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import compress
from typing import Any

import sqlalchemy as sa

from db.ledger import Action
from db.monitoring import is_stale
from db.schema.alerts import alert_progress
from db.schema.audit import audit_entry
from db.schema.dimensions import series
from db.schema.monitoring import series_evaluation, signal_episode
from db.upkeep import SERIES_JOBS

_NAME_CHANGES = (Action.RENAME.code, Action.MERGE.code)
_MOST_LISTED = 5_000


def method_key(table: sa.FromClause) -> tuple[sa.ColumnElement[int], ...]:
    return table.c.laboratory_id, table.c.method_id, table.c.analyte_id


_STAMPED = sa.select(series_evaluation.c.series_id).where(series_evaluation.c.stamp > sa.bindparam("stamp"))
_THEIR_METHODS = sa.select(*method_key(series)).where(series.c.id.in_(_STAMPED)).correlate(None)
# Whether a shift came with a new lot depends on the results of the method's other lots.
_OTHER_LOTS = sa.select(series.c.id).where(
    sa.tuple_(*method_key(series)).in_(_THEIR_METHODS),
    sa.exists().where(signal_episode.c.series_id == series.c.id, signal_episode.c.lot_day.is_not(None)),
)
_REWRITTEN = sa.union(_STAMPED, _OTHER_LOTS).limit(_MOST_LISTED + 1)


@dataclass(frozen=True)
class Progress:
    """What was seen: evaluations up to `stamp`, records up to `revision`, and the rest in `signature`.

    `version` is the release whose rules judged the series. Version 1.0 stored none.
    """

    as_of: date
    stamp: int
    revision: int
    signature: str
    version: str | None


@dataclass(frozen=True)
class Scope:
    """Some series, or with no `ids` all of them. `behind` names the jobs that have yet to evaluate one."""

    as_of: date
    ids: Sequence[int] | None
    behind: frozenset[str] = frozenset()

    def of_series(self, series_id: sa.ColumnElement[int], job: str) -> list[sa.ColumnElement[bool]]:
        """A series whose figures are not today's keeps its alerts as they are."""
        conditions: list[sa.ColumnElement[bool]] = [] if self.ids is None else [series_id.in_(self.ids)]
        if job in self.behind:
            conditions.append(series_id.not_in(self._chosen(series.c.id).where(is_stale(job, self.as_of))))
        return conditions

    def of_methods(self, table: sa.FromClause, job: str | None = None) -> list[sa.ColumnElement[bool]]:
        """The same for a table that is keyed by laboratory, method and analyte."""
        key, chosen = sa.tuple_(*method_key(table)), self._chosen(*method_key(series))
        conditions: list[sa.ColumnElement[bool]] = [] if self.ids is None else [key.in_(chosen)]
        if job and job in self.behind:
            conditions.append(key.not_in(chosen.where(is_stale(job, self.as_of))))
        return conditions

    def jobs_behind(self, connection: sa.Connection) -> frozenset[str]:
        stale = (self._chosen(series.c.id).where(is_stale(job, self.as_of)).exists() for job in SERIES_JOBS)
        return frozenset(compress(SERIES_JOBS, connection.execute(sa.select(*stale)).one()))

    def _chosen(self, *columns: sa.ColumnElement[int]) -> sa.Select[*tuple[Any, ...]]:
        listed = [] if self.ids is None else [series.c.id.in_(self.ids)]
        return sa.select(*columns).where(*listed).correlate(None)


def rewritten_series(connection: sa.Connection, stamp: int) -> list[int] | None:
    """The series whose alerts can differ since `stamp`. None if there are too many to list."""
    found = connection.scalars(_REWRITTEN, {"stamp": stamp}).all()
    return list(found) if len(found) <= _MOST_LISTED else None


def last_stamp(connection: sa.Connection) -> int:
    return connection.scalar(sa.select(sa.func.max(series_evaluation.c.stamp))) or 0


def read_progress(connection: sa.Connection) -> Progress | None:
    row = connection.execute(alert_progress.select()).first()
    return Progress(*row) if row else None


def store_progress(connection: sa.Connection, progress: Progress) -> None:
    connection.execute(alert_progress.delete())
    connection.execute(alert_progress.insert(), vars(progress))


def names_changed(connection: sa.Connection, after: int) -> bool:
    renamed = sa.exists().where(audit_entry.c.id > after, audit_entry.c.action.in_(_NAME_CHANGES))
    return bool(connection.scalar(sa.select(renamed)))

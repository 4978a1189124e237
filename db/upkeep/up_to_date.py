"""How fresh the stored figures are, and whether anything changed. Cheap enough for every page to ask."""

from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum

import sqlalchemy as sa

from db.ledger import Action, calendar_of
from db.schema.audit import audit_entry
from db.schema.dimensions import series
from db.schema.studies import study
from db.upkeep.job_runs import FIGURE_JOBS, JobRun, RunStatus, last_change, latest_runs
from labledger.translations import N_, _


class FigureState(StrEnum):
    """From the worst down."""

    NEVER = "never"
    HISTORIC = "historic"
    PENDING = "pending"
    FAILED = "failed"
    OLD = "old"
    CURRENT = "current"


_MESSAGES = {
    FigureState.NEVER: N_("The figures have not been computed yet. Run the jobs."),
    FigureState.HISTORIC: N_("The figures are as of {day}, not today. Run the jobs to return to today."),
    FigureState.PENDING: N_("The figures may be behind the records until the jobs have run."),
    FigureState.FAILED: N_("A job failed at {moment}: some figures may be out of date."),
    FigureState.OLD: N_("The figures were last computed at {moment}."),
    FigureState.CURRENT: N_("The figures are up to date, as computed at {moment}."),
}


@dataclass(frozen=True)
class Freshness:
    """Describes the job that is furthest behind."""

    state: FigureState
    computed_at: datetime | None = None
    as_of: date | None = None

    @property
    def message(self) -> str:
        return _(_MESSAGES[self.state], moment=self.computed_at, day=self.as_of)


def freshness(connection: sa.Connection) -> Freshness:
    latest, revision = latest_runs(connection), last_change(connection)
    calendar = calendar_of(connection)
    if any(job not in latest for job in FIGURE_JOBS):
        return Freshness(FigureState.NEVER)
    found = [
        Freshness(
            _state(run, revision, calendar.today()), run.started_at.astimezone(calendar.zone), run.as_of
        )
        for run in (latest[job] for job in FIGURE_JOBS)
    ]
    return min(found, key=lambda item: (list(FigureState).index(item.state), item.computed_at))


def _state(run: JobRun, revision: int, today: date) -> FigureState:
    if run.historic:
        return FigureState.HISTORIC
    if run.revision < revision or run.status in (RunStatus.RUNNING, RunStatus.INTERRUPTED):
        return FigureState.PENDING
    if run.status is RunStatus.FAILED:
        return FigureState.FAILED
    return FigureState.OLD if run.as_of < today else FigureState.CURRENT


_UNSEEN = (
    Action.SIGN_IN,
    Action.SIGN_IN_FAILED,
    Action.SIGN_OUT,
    Action.CHANGE_PASSWORD,
    Action.MAKE_RECOVERY_CODE,
    Action.BACKUP,
)


def last_visible_act(connection: sa.Connection) -> int:
    """The newest audit entry that can change what a page shows, or 0."""
    seen = audit_entry.c.action.not_in([action.code for action in _UNSEEN])
    newest = sa.select(audit_entry.c.id).where(seen).order_by(audit_entry.c.id.desc()).limit(1)
    return connection.scalar(newest) or 0


def is_empty(connection: sa.Connection) -> bool:
    """It has neither a result nor a study."""
    return all(connection.scalar(sa.select(table.c.id).limit(1)) is None for table in (series, study))

"""The record of job runs."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from datetime import date, datetime
from enum import StrEnum
from typing import Any

import sqlalchemy as sa

from db.ledger import Action, reader
from db.schema.audit import audit_entry
from db.schema.runs import job_run
from labledger.job_names import JOB_NAMES
from labledger.serialisation import to_json
from labledger.translations import N_, _

SERIES_JOBS = ("precision", "charts", "performance")
FIGURE_JOBS = (*SERIES_JOBS, "certification", "uncertainty", "alerts")


class RunStatus(StrEnum):
    RUNNING = "running"
    OK = "ok"
    FAILED = "failed"
    INTERRUPTED = "interrupted"


class Cause(StrEnum):
    REQUEST = "request"
    SCHEDULE = "schedule"
    MISSED = "missed"
    CHANGE = "change"


RUN_STATUS_NAMES: dict[str, str] = {
    RunStatus.RUNNING: N_("running"),
    RunStatus.OK: N_("done"),
    RunStatus.FAILED: N_("ended in failure"),
    RunStatus.INTERRUPTED: N_("interrupted"),
}
CAUSE_NAMES: dict[str, str] = {
    Cause.REQUEST: N_("on request"),
    Cause.SCHEDULE: N_("on schedule"),
    Cause.MISSED: N_("made up"),
    Cause.CHANGE: N_("after a change"),
}

# No figure rests on what these write.
_NO_CHANGE = (
    Action.RUN_JOBS,
    Action.BACKUP,
    Action.SAVE_PROFILE,
    Action.ACKNOWLEDGE_ALERT,
    Action.RESOLVE_ALERT,
    Action.REVIEW_PERIOD,
    Action.DISCARD_NOTICE,
    Action.MANAGE_ACCOUNTS,
    Action.CHANGE_PASSWORD,
    Action.MAKE_RECOVERY_CODE,
    Action.RECOVER_ACCOUNT,
    Action.RECOVERY_FAILED,
    Action.SIGN_IN,
    Action.SIGN_IN_FAILED,
    Action.SIGN_OUT,
)
_LAST_CHANGE = (
    sa.select(audit_entry.c.id)
    .where(audit_entry.c.action.not_in([action.code for action in _NO_CHANGE]))
    .order_by(audit_entry.c.id.desc())
    .limit(1)
)
_NEWEST_IDS = [
    sa.select(sa.func.max(job_run.c.id)).where(job_run.c.job == job).correlate(None).scalar_subquery()
    for job in JOB_NAMES
]
_LATEST = job_run.select().where(job_run.c.id.in_(_NEWEST_IDS))
_STARTED = job_run.insert().returning(job_run)
_CHOSEN = job_run.update().where(job_run.c.id == sa.bindparam("run_id"))


@dataclass(frozen=True)
class RunRequest:
    """What the jobs of one run share."""

    actor: str
    as_of: date
    historic: bool
    is_full: bool


@dataclass(frozen=True)
class JobRun:
    """`revision` is the last change to the records before the job began."""

    id: int
    job: str
    status: RunStatus
    cause: Cause
    actor: str
    started_at: datetime
    finished_at: datetime | None
    as_of: date
    historic: bool
    is_full: bool
    revision: int
    evaluated: int
    failures: tuple[str, ...]

    @property
    def seconds(self) -> float | None:
        return round((self.finished_at - self.started_at).total_seconds(), 3) if self.finished_at else None


def last_change(connection: sa.Connection) -> int:
    """The newest audit entry that can alter a figure, or 0."""
    return connection.scalar(_LAST_CHANGE) or 0


def latest_runs(connection: sa.Connection) -> dict[str, JobRun]:
    """The newest run of each job that ever ran."""
    return {row.job: _run(row) for row in connection.execute(_LATEST)}


def recent_runs(connection: sa.Connection, *, limit: int = 100, before: int | None = None) -> list[JobRun]:
    """Newest first. `before` is the id at which the page before ended."""
    earlier = [] if before is None else [job_run.c.id < before]
    rows = connection.execute(job_run.select().where(*earlier).order_by(job_run.c.id.desc()).limit(limit))
    analyst = reader(connection).own_laboratory is not None
    return [_run(row, hide_failures=analyst) for row in rows]


def hidden_failures(failures: Sequence[str]) -> tuple[str, ...]:
    """What an analyst reads instead: a failure may name a laboratory of a confidential study."""
    return (_("An administrator can see the cause."),) if failures else ()


def start_runs(
    connection: sa.Connection, causes: Mapping[str, Cause], request: RunRequest, now: datetime
) -> list[JobRun]:
    shared = {"status": RunStatus.RUNNING, "started_at": now, "revision": last_change(connection)}
    rows = [{"job": job, "cause": cause, **shared, **asdict(request)} for job, cause in causes.items()]
    return [_run(connection.execute(_STARTED, row).one()) for row in rows]


def finish_run(connection: sa.Connection, run: JobRun) -> None:
    outcome = {"status": run.status, "finished_at": run.finished_at, "evaluated": run.evaluated}
    connection.execute(_CHOSEN, {"run_id": run.id, "failures": to_json(run.failures), **outcome})


def forget_idle_runs(connection: sa.Connection, before: datetime) -> None:
    """An inbox that is looked at every minute would otherwise leave half a million rows a year."""
    idle = (job_run.c.status == RunStatus.OK, job_run.c.evaluated == 0, job_run.c.cause != Cause.REQUEST)
    newest = [run.id for run in latest_runs(connection).values()]
    connection.execute(
        job_run.delete().where(job_run.c.started_at < before, job_run.c.id.not_in(newest), *idle)
    )


def _run(row: sa.Row[*tuple[Any, ...]], *, hide_failures: bool = False) -> JobRun:
    failures = tuple(json.loads(row.failures))
    typed: dict[str, Any] = {
        "status": RunStatus(row.status),
        "cause": Cause(row.cause),
        "failures": hidden_failures(failures) if hide_failures else failures,
    }
    return JobRun(**row._asdict() | typed)

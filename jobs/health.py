"""Whether the jobs can be left alone: the answer of `labledger status`."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import StrEnum

from db import upkeep
from db.alerts import alerts_of_rules
from db.ledger import Warehouse
from db.upkeep import FIGURE_JOBS, JobRun, RunStatus, try_run_lock
from jobs.catalogue import configured_jobs
from jobs.settings import Settings
from jobs.timetable import next_firing
from labledger.alerts.kinds import AlertRule, AlertState
from labledger.translations import N_

_LATE = timedelta(minutes=15)
_STUCK = timedelta(hours=6)


class Trouble(StrEnum):
    NEVER_RAN = "never_ran"
    FAILED = "failed"
    INTERRUPTED = "interrupted"
    STUCK = "stuck"
    HISTORIC = "historic"
    LATE = "late"
    BEHIND = "behind"
    REJECTED = "rejected"


TROUBLE_NAMES = {
    Trouble.NEVER_RAN: N_("it has never run"),
    Trouble.FAILED: N_("its last run failed"),
    Trouble.INTERRUPTED: N_("its last run was interrupted"),
    Trouble.STUCK: N_("it has been running for hours"),
    Trouble.HISTORIC: N_("it last ran as of a past date"),
    Trouble.LATE: N_("it missed its schedule"),
    Trouble.BEHIND: N_("the records changed after its last run"),
    Trouble.REJECTED: N_("a file was not imported, and its alert is open"),
}


@dataclass(frozen=True)
class JobHealth:
    job: str
    status: RunStatus | None
    started_at: datetime | None
    next_run: datetime
    problem: Trouble | None


@dataclass(frozen=True)
class Health:
    ok: bool
    jobs: tuple[JobHealth, ...]


def check_health(warehouse: Warehouse, settings: Settings) -> Health:
    zone = settings.time_zone
    now = datetime.now(zone)
    latest, revision = _record(warehouse)
    busy = any(run.status is RunStatus.RUNNING for run in latest.values())
    jobs = []
    for job in configured_jobs(settings):
        last, upcoming = latest.get(job), next_firing(settings, job, now).astimezone(zone)
        problem = _own_trouble(last, now)
        # While a run lasts, the jobs that wait their turn are not late.
        if last and not problem and not busy:
            problem = _staleness(settings, last, revision, now)
        if job == "inbox" and not problem and _has_rejected_file(warehouse):
            problem = Trouble.REJECTED
        started = last.started_at.astimezone(zone) if last else None
        jobs.append(JobHealth(job, last.status if last else None, started, upcoming, problem))
    return Health(not any(job.problem for job in jobs), tuple(jobs))


def _record(warehouse: Warehouse) -> tuple[dict[str, JobRun], int]:
    """A run that is on record as running while nobody holds the lock has died."""

    def read() -> tuple[dict[str, JobRun], int]:
        with warehouse.read() as connection:
            return upkeep.latest_runs(connection), upkeep.last_change(connection)

    latest, revision = read()
    if any(run.status is RunStatus.RUNNING for run in latest.values()):
        with try_run_lock(warehouse) as free:
            if free:
                latest, revision = read()
                dead = [run for run in latest.values() if run.status is RunStatus.RUNNING]
                latest |= {run.job: replace(run, status=RunStatus.INTERRUPTED) for run in dead}
    return latest, revision


def _has_rejected_file(warehouse: Warehouse) -> bool:
    """The next run succeeds without the file, and a check between two runs would never see the failure."""
    with warehouse.read() as connection:
        found = alerts_of_rules(connection, [AlertRule.FILE_REJECTED])
    return any(alert.state == AlertState.OPEN for alert in found)


def _own_trouble(last: JobRun | None, now: datetime) -> Trouble | None:
    if last is None:
        return Trouble.NEVER_RAN
    if last.status is RunStatus.RUNNING:
        return Trouble.STUCK if now - last.started_at > _STUCK else None
    if last.status is not RunStatus.OK:
        return Trouble(last.status.value)
    return Trouble.HISTORIC if last.historic else None


def _staleness(settings: Settings, last: JobRun, revision: int, now: datetime) -> Trouble | None:
    if now - next_firing(settings, last.job, last.started_at) > _LATE:
        return Trouble.LATE
    return Trouble.BEHIND if last.job in FIGURE_JOBS and last.revision < revision else None

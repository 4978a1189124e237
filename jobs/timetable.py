"""When a job is due. The scheduler acts on this, and `status` complains of it."""

from collections.abc import Mapping
from datetime import datetime, timedelta

from db.upkeep import FIGURE_JOBS, Cause, JobRun, RunStatus
from jobs.catalogue import configured_jobs
from jobs.settings import Settings

# A firing that is later than this was missed: the machine was off, or the warehouse was busy or away.
_ON_TIME = timedelta(minutes=1)
_UNFINISHED = (RunStatus.RUNNING, RunStatus.INTERRUPTED)


def next_firing(settings: Settings, job: str, after: datetime) -> datetime:
    return settings.schedules.of(job).next_after(after, settings.time_zone)


def due_jobs(
    settings: Settings, latest: Mapping[str, JobRun], revision: int, now: datetime
) -> dict[str, Cause]:
    """Judged from the record of runs, so many missed firings, or many schedulers, make one run."""
    causes = {job: _cause(settings, job, latest.get(job), revision, now) for job in configured_jobs(settings)}
    due = {job: cause for job, cause in causes.items() if cause}
    # New figures are looked over for alerts, and those are announced, whatever their own schedules.
    for job in ("alerts", "notices"):
        upstream = [cause for other, cause in due.items() if other in FIGURE_JOBS]
        if upstream and job in causes:
            due.setdefault(job, upstream[0])
    return due


def _cause(settings: Settings, job: str, last: JobRun | None, revision: int, now: datetime) -> Cause | None:
    if last is None or last.status in _UNFINISHED:
        return Cause.MISSED
    # A clock that was set back must not silence the schedule until it catches up.
    if last.started_at > now + _ON_TIME:
        return Cause.MISSED
    firing = next_firing(settings, job, last.started_at)
    if firing <= now:
        return Cause.SCHEDULE if now - firing < _ON_TIME else Cause.MISSED
    return Cause.CHANGE if job in FIGURE_JOBS and last.revision < revision else None

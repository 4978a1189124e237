"""Which jobs there are, and the order in which they run."""

from collections.abc import Iterable, Sequence
from importlib import import_module

from db.upkeep import FIGURE_JOBS, SERIES_JOBS
from jobs.job import JobContext, JobReport
from jobs.settings import Settings
from labledger.errors import InputError
from labledger.job_names import JOB_NAMES
from labledger.translations import _

_TURNED_ON_BY = {
    "inbox": "inbox.folder",
    "notices": "email.host / webhook.url",
    "reports": "reports.folder / reports.to",
    "backup": "backup.folder",
}


def configured_jobs(settings: Settings) -> list[str]:
    turned_on = {
        "inbox": settings.inbox.folder,
        "notices": settings.email.host or settings.webhook.url,
        "reports": settings.reports.folder or settings.reports.to,
        "backup": settings.backup.folder,
    }
    return [job for job in JOB_NAMES if turned_on.get(job, True)]


def chosen_jobs(settings: Settings, names: Sequence[str], *, historic: bool) -> list[str]:
    """No names means every job that applies."""
    configured = configured_jobs(settings)
    for name in names:
        if name not in JOB_NAMES:
            raise InputError(
                _("There is no job “{job}”. The jobs: {jobs}.", job=name, jobs=", ".join(JOB_NAMES))
            )
        if name not in configured:
            raise InputError(
                _("The job “{job}” is off until {setting} is set.", job=name, setting=_TURNED_ON_BY[name])
            )
        if historic and name not in FIGURE_JOBS:
            raise InputError(_("The job “{job}” cannot run as of a past date.", job=name))
    return [job for job in (FIGURE_JOBS if historic else configured) if job in names or not names]


def steps(jobs: Iterable[str]) -> list[tuple[str, ...]]:
    """The series jobs make one step, because they share one reading of the results."""
    wanted = set(jobs)
    shared = tuple(job for job in SERIES_JOBS if job in wanted)
    return list(dict.fromkeys(shared if job in shared else (job,) for job in JOB_NAMES if job in wanted))


def perform(step: tuple[str, ...], context: JobContext) -> dict[str, JobReport]:
    """A job's module is loaded only now, so that `status` and an idle scheduler stay light."""
    if step[0] in SERIES_JOBS:
        from jobs.series import run_series_jobs

        return run_series_jobs(context, step)
    return {step[0]: import_module(f"jobs.{step[0]}").run(context)}

"""Alerts on the jobs themselves."""

import hashlib
from collections.abc import Sequence
from datetime import date

from labledger.alerts import wording
from labledger.alerts.episodes import About, Episode
from labledger.alerts.kinds import AlertRule
from labledger.alerts.wording import phrase, stored_wording

_LONGEST_CAUSE = 1000


def job_failure(job: str, failures: Sequence[str], day: date) -> Episode:
    """One alert lasts from a job's first failure to its next success."""
    told = phrase(
        wording.JOB_FAILED,
        job=phrase(wording.JOBS[job]),
        count=len(failures),
        cause=failures[0][:_LONGEST_CAUSE],
    )
    return Episode(AlertRule.JOB_FAILED, About(), day, stored_wording(told), subject=job, start_drifts=True)


def file_rejection(failure: str, day: date) -> Episode:
    """The inbox's next run succeeds without the file, so this alert waits for a person."""
    told = stored_wording(phrase(wording.NOT_IMPORTED, cause=failure[:_LONGEST_CAUSE]))
    subject = hashlib.sha256(failure.encode()).hexdigest()
    return Episode(
        AlertRule.FILE_REJECTED, About(), day, told, subject=subject, start_drifts=True, signalled=day
    )

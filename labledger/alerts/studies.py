"""Alerts on studies and certificates. None names a laboratory, so a confidential study stays so."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta, tzinfo
from itertools import pairwise
from typing import NamedTuple

from labledger.alerts import wording
from labledger.alerts.episodes import About, Episode, Horizon
from labledger.alerts.kinds import AlertRule
from labledger.alerts.wording import phrase, stored_wording
from labledger.findings import Finding, Severity, Status
from labledger.findings.of_after_issue import MEASURE_AGAIN, POINT_DUE
from labledger.findings.of_certificates import EXPIRED, EXPIRY_CODES
from labledger.findings.sentences import released_keys

# The flags that are reminders. Any other raises an alert if it calls for a review.
_REMINDERS = {
    **dict.fromkeys(EXPIRY_CODES, AlertRule.CERTIFICATE_EXPIRING),
    POINT_DUE.code: AlertRule.MONITORING_DUE,
    MEASURE_AGAIN.code: AlertRule.MONITORING_REPEAT,
}
STUDY_RULES = (AlertRule.STUDY_STATUS, AlertRule.CERTIFICATE_FLAGGED, *dict.fromkeys(_REMINDERS.values()))

_WAITING_FOR_PEOPLE = (Status.BLOCKED, Status.REVIEW)


class StudyVerdict(NamedTuple):
    id: int
    status: str
    since: datetime
    evaluated_at: datetime


@dataclass(frozen=True)
class StudyCourse:
    """`verdicts` are oldest first, and `decided` holds the moments of the experts' decisions."""

    about: About
    verdicts: Sequence[StudyVerdict]
    decided: Sequence[datetime] = ()
    last_measured: date | None = None


@dataclass(frozen=True)
class CertificateFlag:
    about: About
    certificate_id: int
    number: str
    valid_to: date
    finding: Finding


def status_episode(course: StudyCourse, horizon: Horizon, zone: tzinfo | None) -> Episode | None:
    """A study's newest change ends the one before. Its first verdict is one only if that is trouble."""
    moves = [(before, after) for before, after in pairwise(course.verdicts) if before.status != after.status]
    before, after = moves[-1] if moves else (None, course.verdicts[0])
    day, waiting = after.since.astimezone(zone).date(), after.status in _WAITING_FOR_PEOPLE
    recent = day >= (horizon.dormant if waiting else horizon.recent)
    status = phrase(wording.STATUSES[after.status])
    if before:
        told = phrase(wording.STATUS_CHANGED, before=phrase(wording.STATUSES[before.status]), after=status)
        news = recent and (waiting or not _is_peoples_act(course, before, after))
    elif waiting or after.status == Status.FAILED:
        told = phrase(wording.FIRST_STATUS, status=status)
        news = recent and (course.last_measured or day) >= horizon.dormant
    else:
        return None
    return Episode(
        AlertRule.STUDY_STATUS,
        course.about,
        day,
        stored_wording(told),
        until=None if waiting else day,
        subject=str(after.id),
        ongoing=waiting,
        newsworthy=news,
    )


def _is_peoples_act(course: StudyCourse, before: StudyVerdict, after: StudyVerdict) -> bool:
    """Issuing and deciding store their verdict at once, and whoever did it needs no telling."""
    decided = any(before.evaluated_at <= moment <= after.since for moment in course.decided)
    return decided or after.status == Status.CERTIFIED


def flag_episode(flag: CertificateFlag, horizon: Horizon) -> Episode | None:
    finding = flag.finding
    if finding.severity is Severity.WARNING and finding.code not in _REMINDERS:
        return None
    told = phrase(finding.key or released_keys()[finding.text], **finding.dated)
    expired = finding.code == EXPIRED.code
    return Episode(
        _REMINDERS.get(finding.code, AlertRule.CERTIFICATE_FLAGGED),
        flag.about,
        min(horizon.today, flag.valid_to + timedelta(days=1)) if expired else horizon.today,
        stored_wording(phrase(wording.CERTIFICATE, number=flag.number), told),
        # Each point of the schedule has a reminder of its own.
        subject=f"{flag.certificate_id} {finding.code} {finding.details.get('day', '')}".rstrip(),
        newsworthy=flag.valid_to >= horizon.dormant,
        start_drifts=True,
    )

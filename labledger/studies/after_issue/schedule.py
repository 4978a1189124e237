"""When a certified value is to be measured again (the example of ISO Guide 35:2017, 8.10.2.3.3)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from labledger.materials.stability import DAYS_IN_MONTH
from labledger.studies.after_issue.inputs import MonitoringInputs
from labledger.studies.after_issue.points import MonitoringPoint
from labledger.studies.validity import after_months
from labledger.translations import N_

# In place of the length of a stability study, where there was none.
USUAL_STUDY_MONTHS = 12
NOTICE = timedelta(days=30)
# A point counts for its day if it is measured this early, or half the study's length if that is less.
_EARLIEST_DAYS = 90


class DueState(StrEnum):
    PLANNED = "planned"
    DUE = "due"
    OVERDUE = "overdue"
    REPEAT = "repeat"
    DONE = "done"
    MISSED = "missed"


DUE_NAMES: Mapping[str, str] = {
    DueState.PLANNED: N_("planned"),
    DueState.DUE: N_("due"),
    DueState.OVERDUE: N_("overdue"),
    DueState.REPEAT: N_("to be repeated"),
    DueState.DONE: N_("measured"),
    DueState.MISSED: N_("missed"),
}
WAITING = (DueState.OVERDUE, DueState.DUE, DueState.REPEAT)


@dataclass(frozen=True)
class DuePoint:
    """`measured` is the day of the first point that counts for it."""

    day: date
    state: DueState
    measured: date | None = None


def due_days(assigned: date, valid_to: date, study_months: float | None = None) -> list[date]:
    """The first after the length of the stability study, in whole months, and then twice that apart."""
    months, days = _whole_months(study_months), list[date]()
    span = (valid_to - assigned).days / DAYS_IN_MONTH
    for later in range(months, int(span) + 2, 2 * months):
        if (day := after_months(assigned, later)) <= valid_to:
            days.append(day)
    return days


def schedule_of(inputs: MonitoringInputs, points: Sequence[MonitoringPoint]) -> tuple[DuePoint, ...]:
    """A point counts, however late, until the time of the next one begins."""
    if not (inputs.assigned and inputs.valid_to):
        return ()
    days = due_days(inputs.assigned, inputs.valid_to, inputs.study_months)
    half = timedelta(days=int(_whole_months(inputs.study_months) * DAYS_IN_MONTH / 2))
    early = min(timedelta(days=_EARLIEST_DAYS), half)
    starts = [*(day - early for day in days), date.max]
    return tuple(
        _due_point(
            day,
            [one for one in points if start <= one.day < end],
            inputs.as_of,
            reminded=day - min(NOTICE, early),
            end=end,
        )
        for day, start, end in zip(days, starts, starts[1:], strict=False)
    )


def _whole_months(study_months: float | None) -> int:
    return max(1, round(study_months or USUAL_STUDY_MONTHS))


def _due_point(
    day: date, points: Sequence[MonitoringPoint], today: date, *, reminded: date, end: date
) -> DuePoint:
    judged, over = [one for one in points if one.judged], today >= end
    if len(judged) > 1 or (judged and (over or not judged[0].failed)):
        return DuePoint(day, DueState.DONE, judged[0].day)
    if over:
        return DuePoint(day, DueState.MISSED)
    if judged or (points and today >= reminded):
        return DuePoint(day, DueState.REPEAT, (judged or points)[0].day)
    if today < reminded:
        return DuePoint(day, DueState.PLANNED)
    return DuePoint(day, DueState.OVERDUE if today > day else DueState.DUE)

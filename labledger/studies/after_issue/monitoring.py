"""What the monitoring of one certified value shows, and until when it supports the value."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import cached_property

from labledger.distributions import student
from labledger.findings import Finding, of_after_issue
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.materials.trend import Trend
from labledger.studies.after_issue.inputs import MonitoringInputs
from labledger.studies.after_issue.line import trend_of
from labledger.studies.after_issue.points import ONE_POINT, MonitoringPoint, judge_points
from labledger.studies.after_issue.schedule import WAITING, DuePoint, DueState, schedule_of

# A drift is looked for after every point and in every analyte, so it takes a stricter level.
_DRIFT_ALPHA = 0.001
# A point this many limits away needs no repeating.
_GROSS = 3
_RECENT_POINTS, _RECENT = 3, timedelta(days=180)
# U with the refitted u_lts may be this many times the stated one.
ALLOWED_GROWTH = 1.1


@dataclass(frozen=True)
class Monitoring:
    inputs: MonitoringInputs
    points: tuple[MonitoringPoint, ...]
    trend: Trend | None
    schedule: tuple[DuePoint, ...]

    @property
    def judged(self) -> list[MonitoringPoint]:
        return [one for one in self.points if one.judged]

    @property
    def latest(self) -> MonitoringPoint | None:
        """Of those that were judged."""
        return next((one for one in reversed(self.points) if one.judged), None)

    @property
    def waiting(self) -> DuePoint | None:
        return next((one for one in self.schedule if one.state in WAITING), None)

    @property
    def next_due(self) -> DuePoint | None:
        return self.waiting or next((one for one in self.schedule if one.state is DueState.PLANNED), None)

    @property
    def failure(self) -> MonitoringPoint | None:
        """The latest failed point that nothing has answered."""
        failed = [own[-1] for own in self._unanswered if own[-1].failed]
        return max(failed, key=lambda one: one.day, default=None)

    @property
    def disagrees(self) -> bool:
        """Beyond a chance failure: by one entry's own points, or by two entries on the same side."""
        sides = [(own[-1].difference or 0) > 0 for own in self._unanswered if own[-1].failed]
        return len(sides) > len(set(sides)) or any(map(_persists, self._unanswered))

    @cached_property
    def _unanswered(self) -> list[list[MonitoringPoint]]:
        """The judged points of each entry that has failed, unless another has since shown that to be wrong.

        Only a point that could have seen such a difference shows it.
        """
        entries = defaultdict(list)
        for one in self.judged:
            entries[one.entry].append(one)
        failures = {one.entry: one for one in self.judged if one.failed}
        return [
            entries[entry]
            for entry, failed in failures.items()
            if not any(
                one.day > failed.day and (one.limit or 0) < abs(failed.difference or 0)
                for one in self.judged
                if one.entry != entry and not one.failed
            )
        ]

    @property
    def drifts(self) -> bool:
        """Beyond doubt, and by more than half of U within the period of validity."""
        trend, inputs = self.trend, self.inputs
        if trend is None or abs(trend.slope) <= student(float(trend.df), _DRIFT_ALPHA) * trend.slope_error:
            return False
        months = inputs.months_to(max(inputs.valid_to or date.min, self.points[-1].day))
        return abs(trend.slope) * months > float(inputs.error) / 2

    @property
    def flags(self) -> tuple[Finding, ...]:
        """The reasons to review the certificate."""
        return tuple(self._flags())

    @property
    def reminder(self) -> Finding | None:
        due = self.waiting
        if due is None or self.disagrees or self.inputs.as_of > (self.inputs.valid_to or date.max):
            return None
        rule = of_after_issue.MEASURE_AGAIN if due.state is DueState.REPEAT else of_after_issue.POINT_DUE
        return rule(day=due.day.isoformat())

    @property
    def allowed_u_lts(self) -> float:
        inputs = self.inputs
        return math.hypot(inputs.u_lts, math.sqrt(ALLOWED_GROWTH**2 - 1) * float(inputs.error) / inputs.k)

    def u_lts_until(self, day: date) -> float | None:
        return self.trend.uncertainty_over(self.inputs.months_to(day)) if self.trend else None

    def error_until(self, day: date) -> float | None:
        """U with the refitted u_lts in place of its own, if that is the larger."""
        inputs, u_lts = self.inputs, self.u_lts_until(day)
        if u_lts is None:
            return None
        return math.sqrt(float(inputs.error) ** 2 + inputs.k**2 * max(0, u_lts**2 - inputs.u_lts**2))

    @property
    def reach(self) -> date | None:
        """The line is carried no further beyond the latest point than the material has been watched."""
        if (latest := self.latest) is None:
            return None
        return _after_days(self.inputs.start, 2 * (latest.day - self.inputs.start).days)

    @property
    def covered_until(self) -> date | None:
        """The last day for which U still holds the refitted u_lts."""
        if self.trend is None:
            return None
        return _after_days(
            self.inputs.start, self.allowed_u_lts / self.trend.uncertainty_over(1) * DAYS_IN_MONTH
        )

    @property
    def supported_until(self) -> date | None:
        """The latest end of validity that the data allow. None while something else is in the way."""
        if self.flags or self.waiting or not (self.reach and self.covered_until):
            return None
        return min(self.reach, self.covered_until)

    def _flags(self) -> Iterator[Finding]:
        if self.disagrees:
            yield of_after_issue.POINTS_DISAGREE()
        elif failure := self.failure:
            yield of_after_issue.POINT_FAILED(day=(failure.day + ONE_POINT).isoformat())
        if self.trend and self.drifts:
            yield of_after_issue.POINTS_DRIFT(change=float(f"{12 * self.trend.slope:.2g}"))


def assess_monitoring(inputs: MonitoringInputs) -> Monitoring:
    """The same inputs always give the same answer. Results dated after `as_of` are left out."""
    points = judge_points(inputs)
    return Monitoring(inputs, points, trend_of(inputs, points), schedule_of(inputs, points))


def _persists(points: Sequence[MonitoringPoint]) -> bool:
    """The latest point is far out, or most of the recent ones fail."""
    last = points[-1]
    lately = sum(one.day >= last.day - _RECENT for one in points)
    recent = points[-max(_RECENT_POINTS, lately) :]
    failed = sum(one.failed for one in recent)
    gross = abs(last.difference or 0) > _GROSS * (last.limit or math.inf)
    return gross or (failed > 1 and 2 * failed > len(recent))


def _after_days(start: date, days: float) -> date:
    return start + timedelta(days=int(min(days, (date.max - start).days)))

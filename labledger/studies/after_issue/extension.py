"""Extending the period of validity with the same value and error: what stands in the way, and the record."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime

from labledger.findings import Finding, of_after_issue
from labledger.reporting import Statement
from labledger.studies.after_issue.inputs import MonitoringInputs
from labledger.studies.after_issue.monitoring import ALLOWED_GROWTH, Monitoring, assess_monitoring

_TOLERANCE = 1e-9


@dataclass(frozen=True, kw_only=True)
class Extension:
    """What an extended certificate freezes. `u_lts` is refitted for the new term, with `points` judged.

    `valid_to_before` is the last day of the version before. The `first_` dates are those of the first issue.
    """

    reason: str
    valid_to_before: date
    first_issued_at: datetime
    first_valid_from: date
    first_valid_to: date
    points: int
    last_measured: date
    u_lts: float
    evidence: MonitoringInputs

    def replays(self, statement: Statement, valid_to: date) -> bool:
        again = assess_monitoring(self.evidence)
        return (
            Statement(self.evidence.value, self.evidence.error) == statement
            and not extension_obstacles(again, valid_to)
            and len(again.judged) == self.points
            and math.isclose(again.u_lts_until(valid_to) or 0, self.u_lts, rel_tol=_TOLERANCE)
        )

    def without_results(self) -> "Extension":
        """For a reader who may not tell which laboratory gave which figure."""
        return replace(self, evidence=replace(self.evidence, results=(), earlier=()))


def extension_obstacles(monitoring: Monitoring, valid_to: date | None = None) -> tuple[Finding, ...]:
    """None if the data allow validity until that day. With no day: those in the way of any extension."""
    present = monitoring.inputs.valid_to
    wanted = valid_to or (present and date.fromordinal(present.toordinal() + 1))
    return tuple(_obstacles(monitoring, wanted))


def _obstacles(monitoring: Monitoring, valid_to: date | None) -> Iterator[Finding]:
    latest, due = monitoring.latest, monitoring.waiting
    if latest is None:
        yield of_after_issue.NONE_JUDGED() if monitoring.points else of_after_issue.NO_POINT()
        return
    if monitoring.flags:
        yield from monitoring.flags
        return
    if due:
        yield of_after_issue.POINT_AWAITED(day=due.day.isoformat())
    reach, covered = monitoring.reach, monitoring.covered_until
    if monitoring.trend is None:
        yield of_after_issue.NO_TREND()
    elif valid_to and covered and valid_to > covered:
        rule = (
            of_after_issue.TREND_TOO_STEEP if monitoring.trend.significant else of_after_issue.ERROR_TOO_SMALL
        )
        yield rule(
            error=float(f"{monitoring.error_until(valid_to):.3g}"),
            stated=float(monitoring.inputs.error),
            percent=round(100 * (ALLOWED_GROWTH - 1)),
            day=covered.isoformat(),
        )
    if valid_to and reach and valid_to > reach:
        yield of_after_issue.TOO_FAR(day=reach.isoformat())

"""The last steps that every scheme shares: the allowed error, and the status."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace

from labledger.findings import Finding, Severity, Status, of_certification, status_from
from labledger.findings.criteria import Criterion
from labledger.reporting import Statement
from labledger.tolerance import at_most


def check_allowed_error(
    error: float, statement: Statement, allowed: float | None, clause: str
) -> Iterator[Finding | Criterion]:
    """The unrounded error decides. `clause` is the one that gives the final error."""
    if allowed is None:
        yield replace(of_certification.NO_ALLOWED_ERROR(), clause=clause)
        return
    yield (criterion := replace(of_certification.ERROR_ALLOWED(error, allowed), clause=clause))
    if not criterion.passed:
        yield replace(of_certification.ERROR_EXCEEDED(error=error, allowed=allowed), clause=clause)
    elif not at_most(stated := float(statement.error), allowed):
        yield replace(of_certification.STATED_ERROR_EXCEEDED(error=stated, allowed=allowed), clause=clause)


def criteria_in(notes: Sequence[Finding | Criterion]) -> tuple[Criterion, ...]:
    return tuple(note for note in notes if isinstance(note, Criterion))


def findings_in(notes: Sequence[Finding | Criterion]) -> tuple[Finding, ...]:
    """The worst first."""
    found = [note for note in notes if isinstance(note, Finding)]
    return tuple(sorted(found, key=lambda finding: list(Severity).index(finding.severity)))


def status_after(findings: Iterable[Finding], accepted: Collection[str]) -> Status:
    """A recorded decision clears a `review`, never a `blocked`."""
    return status_from(
        one for one in findings if one.severity is not Severity.REVIEW or one.code not in accepted
    )

"""What a calculation tested, and what it noticed."""

from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from labledger.findings import STATUS_NAMES, Finding, Severity
from labledger.tables.table import Table
from labledger.translations import _

if TYPE_CHECKING:
    from labledger.certification import Criterion


def criteria_table(criteria: Sequence["Criterion"]) -> Table:
    rows = [(one.clause, one.label, one.figure, _relation(one), one.limit, one.passed) for one in criteria]
    # More digits, so that a figure just past its limit does not look equal to it.
    headers = [_("Clause"), _("Criterion"), _("Figure"), "", _("Limit"), _("Met")]
    return Table(None, headers, rows, digits=5).filled()


def findings_table(findings: Sequence[Finding], accepted: Collection[str] = ()) -> Table:
    """`accepted` are the codes of `review` findings that a decision has cleared."""

    def severity(finding: Finding) -> str:
        cleared = finding.severity is Severity.REVIEW and finding.code in accepted
        return _("accepted by the experts") if cleared else _(STATUS_NAMES[finding.severity])

    rows = [(severity(one), one.clause, one.message) for one in findings]
    return Table(None, [_("Severity"), _("Clause"), _("Finding")], rows).filled()


def _relation(criterion: "Criterion") -> str:
    """The one that holds, so that no row states a falsehood."""
    met, unmet = ("≥", "<") if criterion.at_least else ("≤", ">")
    return met if criterion.passed else unmet

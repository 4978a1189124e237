"""Censored rows of a file, which a calculation leaves out, as its findings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

from labledger.certification import Certification, Role, StandardCertification
from labledger.certification.conclusion import findings_in
from labledger.certification.inputs import Identified
from labledger.findings import Finding, of_studies, status_from
from labledger.reading import Row
from labledger.translations import _

Result = TypeVar("Result", Certification, StandardCertification)


def with_censored(result: Result, rows: Sequence[Row], censored: Sequence[Row]) -> Result:
    """`rows` are those that gave the result. An entry that is only shown holds nothing up."""
    shown = _only_shown(result)
    found: tuple[Finding, ...] = censoring_findings(
        rows, [row for row in censored if _entry(row) not in shown]
    )
    if isinstance(result, Certification) and result.budget:
        found = tuple(replace(one, clause="") for one in found)
    findings = findings_in([*result.findings, *found])
    return replace(result, findings=findings, status=status_from(findings)) if found else result


def censoring_findings(rows: Sequence[Row], censored: Sequence[Row]) -> tuple[Finding, ...]:
    used = Counter(map(_entry, rows))
    return tuple(
        of_studies.CENSORED_IN_REVIEW(entry=name, count=count, total=count + used[name])
        for name, count in Counter(map(_entry, censored)).items()
    )


def _only_shown(result: Certification | StandardCertification) -> set[str]:
    entries = result.entries if isinstance(result, Certification) else ()
    return {one.name for one in entries if one.role is Role.SHOWN}


def _entry(row: Row) -> str:
    return Identified(row.cells.get("lab") or _("Laboratory"), row.cells.get("method") or "").name

"""Censored rows of a file, which a certification leaves out, as its findings."""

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
    shown, used = _only_shown(result), Counter(map(_entry, rows))
    found: list[Finding] = [
        of_studies.CENSORED_IN_REVIEW(entry=name, count=count, total=count + used[name])
        for name, count in Counter(map(_entry, censored)).items()
        if name not in shown
    ]
    findings = findings_in([*result.findings, *found])
    return replace(result, findings=findings, status=status_from(findings)) if found else result


def _only_shown(result: Certification | StandardCertification) -> set[str]:
    entries = result.entries if isinstance(result, Certification) else ()
    return {one.name for one in entries if one.role is Role.SHOWN}


def _entry(row: Row) -> str:
    return Identified(row.cells.get("lab") or _("Laboratory"), row.cells.get("method") or "").name

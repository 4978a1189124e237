"""The portion of an already certified material that checks a laboratory's bias during a study (annex A)."""

import math
from collections.abc import Iterator, Sequence

from labledger.certification import check_after_issue
from labledger.certification.inputs import Identified
from labledger.certification.series import total_error, variance
from labledger.decimals import exact_mean
from labledger.findings import Finding, of_studies
from labledger.studies.inputs import ControlReference, StudyInputs, StudyResult
from labledger.studies.results import ControlCheck
from labledger.studies.sorting import Reported, by_material, values_of


def control_checks(inputs: StudyInputs, one: Reported) -> Iterator[ControlCheck]:
    references = {known.material: known for known in inputs.references if known.key == one.entry.key}
    for material, portions in by_material(one.controls).items():
        yield _check(one.entry, portions, references.get(material))


def control_findings(check: ControlCheck) -> Iterator[Finding]:
    if check.agreement is None:
        yield of_studies.CONTROL_UNCHECKED(entry=check.name, material=check.material)
    elif not check.agreement.passed:
        yield of_studies.CONTROL_FAILED(
            entry=check.name,
            material=check.material,
            difference=check.agreement.difference,
            limit=check.agreement.limit,
        )


def _check(
    entry: Identified, portions: Sequence[StudyResult], reference: ControlReference | None
) -> ControlCheck:
    mean, agreement = exact_mean(values_of(portions)), None
    if reference and reference.error and (error := _error_of(portions, reference)):
        agreement = check_after_issue(
            mean, error, certified_value=reference.value, certified_error=reference.error
        )
    return ControlCheck(
        *entry.key,
        material=portions[0].material,
        n=len(portions),
        mean=float(mean),
        unit=portions[0].unit,
        reference=float(reference.value) if reference else None,
        agreement=agreement,
    )


def _error_of(portions: Sequence[StudyResult], reference: ControlReference) -> float | None:
    """The error stated with them; else the attested one; else formula 6.5 over the portions."""
    if stated := [one.error for one in portions if one.error]:
        return max(stated)
    if reference.attested_error or reference.theta is None or len(portions) < 2:
        return reference.attested_error
    return total_error(math.sqrt(variance(values_of(portions))), len(portions), reference.theta)

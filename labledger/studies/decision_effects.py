"""What a study's recorded decisions come to, taken together."""

from collections.abc import Iterator
from dataclasses import dataclass

from labledger.certification import Correction, Exclusion
from labledger.certification.inputs import Identified
from labledger.findings import Finding, of_studies
from labledger.studies.inputs import Decision, DecisionKind, StudyInputs
from labledger.studies.sorting import repeats, standing_decisions

NOT_CONFIRMED = "not_confirmed"


@dataclass(frozen=True)
class DecisionEffects:
    """`further_round` says that a confirmation failed, and that a further round was run for it."""

    excluded: tuple[Exclusion, ...]
    corrections: tuple[Correction, ...]
    accepted: tuple[str, ...]
    lapsed: Decision | None
    further_round: bool
    findings: tuple[Finding, ...]
    coverage_factor: float | None = None


def effects_of(inputs: StudyInputs, basis: str) -> DecisionEffects:
    standing = standing_decisions(inputs.decisions)
    acting = [one for one in standing if not _overtaken(one, standing, inputs)]
    acceptances = _of(acting, DecisionKind.ACCEPT)
    # An acceptance is of one result: any other decision after it may have changed that result.
    last_change = max((one.id for one in inputs.decisions if one.kind is not DecisionKind.ACCEPT), default=0)
    valid = [one for one in acceptances if one.basis == basis and one.id > last_change]
    return DecisionEffects(
        excluded=tuple(Exclusion(one.lab or "", one.method) for one in _of(acting, DecisionKind.EXCLUDE)),
        corrections=tuple(
            Correction(one.method or "", one.amount or 0) for one in _of(acting, DecisionKind.CORRECT)
        ),
        accepted=tuple(dict.fromkeys(code for one in valid for code in one.findings)),
        lapsed=acceptances[-1] if acceptances and not valid else None,
        further_round=any(NOT_CONFIRMED in one.findings for one in _of(acting, DecisionKind.ROUND)),
        findings=tuple(finding for one in acting for finding in _findings(one, basis)),
        coverage_factor=next((one.amount for one in reversed(_of(acting, DecisionKind.COVERAGE))), None),
    )


def _of(decisions: list[Decision], kind: DecisionKind) -> list[Decision]:
    return [one for one in decisions if one.kind is kind]


def _overtaken(decision: Decision, standing: list[Decision], inputs: StudyInputs) -> bool:
    """A later round ends every correction, and the exclusion of a laboratory that measures again."""
    rounds = [one for one in _of(standing, DecisionKind.ROUND) if one.id > decision.id]
    if decision.kind is DecisionKind.EXCLUDE:
        entry = Identified(decision.lab or "", decision.method or "")
        return any(repeats(one, entry, inputs.definition) for one in rounds)
    return decision.kind is DecisionKind.CORRECT and bool(rounds)


def _findings(decision: Decision, basis: str) -> Iterator[Finding]:
    if decision.kind is DecisionKind.FAIL:
        yield of_studies.FAILED(id=decision.id)
    elif decision.kind is DecisionKind.CORRECT and decision.basis != basis:
        yield of_studies.CORRECTION_OUTDATED(method=decision.method or "")
    elif decision.kind is DecisionKind.EXCLUDE and decision.basis != basis:
        yield of_studies.EXCLUSION_OUTDATED(entry=Exclusion(decision.lab or "", decision.method).name)

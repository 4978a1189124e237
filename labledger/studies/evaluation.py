"""A study's status, result and findings, from its inputs alone."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from labledger.certification import Certification, Outcome, Role, permitted_exclusions
from labledger.certification.conclusion import findings_in, status_after
from labledger.findings import Finding, Status, of_studies
from labledger.studies.basis import fingerprint
from labledger.studies.controls import control_checks, control_findings
from labledger.studies.decision_effects import DecisionEffects, effects_of
from labledger.studies.definition import StudyScheme
from labledger.studies.entries import check_figures
from labledger.studies.inputs import LinkedStudy, StudyInputs
from labledger.studies.links import check_terms
from labledger.studies.progress import check_progress, progress_of, with_awaited
from labledger.studies.results import Part, StudyEvaluation
from labledger.studies.schemes import compute
from labledger.studies.sorting import Reported, sort_results
from labledger.units import same_unit

# A further round must not become a way to drop one of only two confirming laboratories.
FEWEST_IN_A_ROUND = 2


def evaluate(inputs: StudyInputs) -> StudyEvaluation:
    """The same inputs always give the same evaluation. Lacking data are no fault: it is then `collecting`."""
    basis = fingerprint(inputs)
    effects = effects_of(inputs, basis)
    reported = with_awaited(inputs, sort_results(inputs))
    empty = StudyEvaluation(
        inputs=inputs,
        status=Status.COLLECTING,
        basis=basis,
        accepted=effects.accepted,
        progress=tuple(progress_of(inputs, one) for one in reported),
        controls=tuple(check for one in reported for check in control_checks(inputs, one)),
    )
    computed = compute(empty, [one for one in reported if one.measured], effects)
    if any(one.censored for one in reported) and not any(one.measured for one in reported):
        computed = replace(computed, findings=(of_studies.ALL_CENSORED(),))
    idle = _idle(computed)
    findings = [
        *computed.findings,
        *(finding for one in reported for finding in check_progress(inputs, one, idle=one.entry.key in idle)),
        *_check_those_used(computed, reported, idle),
        *_check_round(computed),
        *_check_unit(inputs, reported),
        *_check_link(inputs.homogeneity, needed=True),
        *_check_link(inputs.stability, needed=inputs.definition.counts_stability),
        *(check_terms(inputs) if inputs.definition.scheme.has_budget else ()),
        *effects.findings,
    ]
    if inputs.unattributed:
        findings.append(of_studies.SUBMITTER_UNKNOWN(count=inputs.unattributed))
    return _concluded(computed, findings, effects)


def _concluded(
    computed: StudyEvaluation, findings: list[Finding], effects: DecisionEffects
) -> StudyEvaluation:
    status = status_after(findings, effects.accepted)
    if status is Status.REVIEW and effects.lapsed:
        findings.append(of_studies.ACCEPTANCE_LAPSED(id=effects.lapsed.id))
    if status is not Status.COLLECTING and effects.further_round and _beyond_help(computed.certification):
        findings.append(of_studies.ROUND_FAILED())
    if any(one.code in (of_studies.ROUND_FAILED.code, of_studies.FAILED.code) for one in findings):
        status = Status.FAILED
    cited = list(map(computed.inputs.definition.scheme.citing, findings))
    return replace(computed, status=status, findings=findings_in(cited))


def _beyond_help(result: Certification | None) -> bool:
    return result is not None and result.outcome is Outcome.NOT_CONFIRMED and not permitted_exclusions(result)


def _idle(computed: StudyEvaluation) -> set[tuple[str, str]]:
    """An entry that the experts excluded, or that is only shown, holds nothing up."""
    entries = computed.certification.entries if computed.certification else ()
    idle = {one.key for one in entries if one.role in (Role.SHOWN, Role.EXCLUDED)}
    excluded_labs = computed.precision.excluded if computed.precision else ()
    return idle | {one.key for one in computed.progress if one.lab in excluded_labs}


def _check_those_used(
    computed: StudyEvaluation, reported: Sequence[Reported], idle: set[tuple[str, str]]
) -> Iterator[Finding]:
    for check in computed.controls:
        if check.key not in idle:
            yield from control_findings(check)
    for one in reported:
        if computed.certification and one.entry.key not in idle:
            yield from check_figures(computed.inputs, one)


def _check_round(computed: StudyEvaluation) -> Iterator[Finding]:
    if computed.inputs.definition.scheme is StudyScheme.CONFIRMED:
        confirming = [one for one in computed.progress if one.part is Part.CONFIRMING]
        now = len({one.lab for one in confirming if one.replicates or one.figures})
        before = len({one.lab for one in confirming if one.set_aside or one.replicates or one.figures})
        if 0 < now < (least := min(before, FEWEST_IN_A_ROUND)):
            yield of_studies.ROUND_TOO_SMALL(count=now, least=least)


def _check_unit(inputs: StudyInputs, reported: Sequence[Reported]) -> Iterator[Finding]:
    """Without a unit of its own, a study's allowed error and σ_h could be in that of any of its results."""
    definition, unit = inputs.definition, inputs.unit
    if unit and not definition.unit and (definition.allowed_error or definition.sigma_h):
        written = {result.written_unit or unit for one in reported for result in one.measured}
        if not all(same_unit(one, unit) for one in written):
            yield of_studies.UNIT_ASSUMED(unit=unit)


def _check_link(linked: LinkedStudy | None, *, needed: bool) -> Iterator[Finding]:
    if linked is None:
        return
    if linked.status is Status.COLLECTING:
        yield of_studies.LINK_WAITS(study=linked.study)
    elif linked.status in (Status.BLOCKED, Status.FAILED) or (needed and linked.figure is None):
        yield of_studies.LINK_UNUSABLE(study=linked.study)
    if linked.unstable:
        yield of_studies.LINK_HAS_TREND(study=linked.study)
    elif linked.status is Status.REVIEW:
        yield of_studies.LINK_IN_REVIEW(study=linked.study)

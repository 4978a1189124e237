"""Each scheme: which calculation it calls, and with what."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from labledger.certification import Observation, Role, Variant, certify_by_standard
from labledger.certification.inputs import MOST_ENTRIES
from labledger.findings import Finding, of_studies
from labledger.findings.of_certification import PRECISION_EXCEEDED
from labledger.materials import assess_homogeneity
from labledger.precision import precision_experiment
from labledger.precision.experiment import conditions_of
from labledger.studies.decision_effects import DecisionEffects
from labledger.studies.definition import FACTORS, StudyScheme
from labledger.studies.entries import certify_entries, entry_scores, used_by
from labledger.studies.inputs import MeasurementStandard, StudyInputs, StudyResult
from labledger.studies.results import StudyEvaluation
from labledger.studies.sorting import Reported, values_of
from labledger.studies.stability import by_stability


def compute(
    empty: StudyEvaluation, reported: Sequence[Reported], effects: DecisionEffects
) -> StudyEvaluation:
    """Fill in the scheme's own result and findings. `reported` are those with results to use."""
    inputs = empty.inputs
    if inputs.definition.scheme.has_entries:
        return _by_entries(empty, reported, effects)
    results = [result for one in reported for result in one.measured]
    if not results:
        return replace(empty, findings=(of_studies.NO_RESULTS(),))
    computed = _BY_RESULTS[inputs.definition.scheme](replace(empty, used=_ids(results)), results, effects)
    return replace(computed, findings=(*computed.findings, *_cautions(inputs, reported, effects)))


def _by_entries(
    empty: StudyEvaluation, reported: Sequence[Reported], effects: DecisionEffects
) -> StudyEvaluation:
    if len(reported) > MOST_ENTRIES:
        return replace(
            empty, findings=(of_studies.TOO_MANY_ENTRIES(count=len(reported), limit=MOST_ENTRIES),)
        )
    result = certify_entries(empty.inputs, reported, effects)
    left_out = {one.key for one in result.entries if one.role in (Role.SHOWN, Role.EXCLUDED, Role.OUTLIER)}
    return replace(
        empty,
        certification=result,
        findings=result.findings,
        outcome=result.outcome,
        value=result.value,
        error=result.error,
        statement=result.statement,
        used=_ids([used for one in reported if one.entry.key not in left_out for used in used_by(one)]),
        scores=tuple(entry_scores(empty.inputs, result)),
    )


def _by_standard(
    empty: StudyEvaluation, results: list[StudyResult], _rulings: DecisionEffects
) -> StudyEvaluation:
    inputs, definition, standard = empty.inputs, empty.inputs.definition, empty.inputs.standard
    if standard is None:
        name = definition.standard
        return replace(
            empty,
            findings=(of_studies.STANDARD_UNKNOWN(name=name) if name else of_studies.STANDARD_NOT_NAMED(),),
        )
    if given := standard.foreign_unit:
        return replace(
            empty,
            findings=(of_studies.STANDARD_UNIT(name=standard.name, given=given, unit=inputs.unit or ""),),
        )
    variant = definition.variant or _usual_variant(standard, results)
    by_limits = variant in (Variant.LIMITS, Variant.SINGLE_OBSERVATION) and standard.error_limit is not None
    result = certify_by_standard(
        [
            Observation(one.sample or "", value)
            for one, value in zip(results, values_of(results), strict=True)
        ],
        theta=standard.error_limit if by_limits else standard.theta,
        sd=standard.sd,
        variant=variant,
        sigma_h=inputs.sigma_h,
        u_lts=inputs.u_lts,
        allowed_error=definition.allowed_error,
        in_force=standard.in_force,
        rounding=definition.rounding,
    )
    return replace(
        empty,
        standard=result,
        findings=result.findings,
        outcome=result.outcome,
        value=result.value,
        error=result.error,
        statement=result.statement,
    )


def _usual_variant(standard: MeasurementStandard, results: Sequence[StudyResult]) -> Variant:
    """A single observation is never assumed: it may be only the first to arrive."""
    if standard.sd is None and standard.error_limit is not None:
        return Variant.LIMITS
    samples = len({one.sample for one in results})
    if samples == 1:
        return Variant.ONE_SAMPLE
    return Variant.OWN_SAMPLES if samples == len(results) else Variant.JOINT


def _precision(
    empty: StudyEvaluation, results: list[StudyResult], effects: DecisionEffects
) -> StudyEvaluation:
    labs = [one.lab for one in results]
    excluded = {one.lab for one in effects.excluded} & set(labs)
    kept = [one for one in results if one.lab not in excluded]
    if not kept:
        return replace(empty, findings=(of_studies.NO_RESULTS(),), used=())
    names = empty.inputs.definition.factor_names or _changing_factors(kept)
    factors = {name: [getattr(one, name) for one in results] for name in names}
    result = precision_experiment(values_of(results), labs, factors, excluded=excluded)
    intermediate = (
        replace(
            one, conditions=conditions_of(_changing_within(kept, names[: names.index(one.factor)], names))
        )
        for one in result.intermediate
    )
    result = replace(result, intermediate=tuple(intermediate))
    return replace(
        empty, precision=result, findings=result.findings, value=result.anova.mean, used=_ids(kept)
    )


def _changing_factors(results: Sequence[StudyResult]) -> list[str]:
    """Those that split the groups above them further. Portions of one material are its replicates."""
    changing: list[str] = []
    for name in FACTORS:
        if name != "sample" and _splits(results, changing, name):
            changing.append(name)
    return changing


def _changing_within(
    results: Sequence[StudyResult], outer: Sequence[str], nested: Sequence[str]
) -> list[str]:
    """What changes inside the groups of `outer`: also a factor that changes together with a nested one."""
    candidates = (name for name in FACTORS if name not in outer)
    return [
        name for name in candidates if name in nested or (name != "sample" and _splits(results, outer, name))
    ]


def _splits(results: Sequence[StudyResult], outer: Sequence[str], factor: str) -> bool:
    def groups(names: Sequence[str]) -> int:
        return len({tuple(getattr(one, name) for name in ("lab", *names)) for one in results})

    return groups([*outer, factor]) > groups(outer)


def _homogeneity(
    empty: StudyEvaluation, results: list[StudyResult], _rulings: DecisionEffects
) -> StudyEvaluation:
    if unnamed := sum(one.sample is None for one in results):
        return replace(empty, findings=(of_studies.NO_SAMPLE(count=unnamed),))
    result = assess_homogeneity(values_of(results), [one.sample for one in results])
    return replace(empty, homogeneity=result, findings=result.findings, value=result.mean)


def _cautions(
    inputs: StudyInputs, reported: Sequence[Reported], effects: DecisionEffects
) -> Iterator[Finding]:
    if count := sum(len(one.figures) for one in reported):
        yield of_studies.ERRORS_NOT_USED(count=count)
    entries = [one.entry for one in reported if not any(out.covers(one.entry) for out in effects.excluded)]
    if inputs.definition.scheme is StudyScheme.PRECISION:
        mixed = sorted({entry.method for entry in entries})
    else:
        mixed = [entry.name for entry in entries]
        exceeded = [one for one in inputs.standings if one.precision_exceeded]
        yield from (PRECISION_EXCEEDED(entry=one.name) for one in exceeded)
    if len(mixed) > 1:
        yield of_studies.MIXED_ENTRIES(entries=", ".join(mixed))


def _ids(results: Sequence[StudyResult]) -> tuple[int, ...]:
    return tuple(sorted(one.id for one in results))


_BY_RESULTS: Mapping[
    StudyScheme, Callable[[StudyEvaluation, list[StudyResult], DecisionEffects], StudyEvaluation]
] = {
    StudyScheme.STANDARD: _by_standard,
    StudyScheme.PRECISION: _precision,
    StudyScheme.HOMOGENEITY: _homogeneity,
    StudyScheme.STABILITY: by_stability,
}

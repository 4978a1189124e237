"""A stability study: by the dates of its results, or by their exposures and temperatures."""

from collections.abc import Sequence
from dataclasses import replace

from labledger.findings import Finding, of_materials, of_studies
from labledger.findings.rulebook import Rulebook
from labledger.materials import Exposed, Stability, assess_exposures, assess_stability, elapsed_months
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.studies.decision_effects import DecisionEffects
from labledger.studies.inputs import StudyInputs, StudyResult
from labledger.studies.results import StudyEvaluation
from labledger.studies.sorting import values_of


def by_stability(
    empty: StudyEvaluation, results: list[StudyResult], effects: DecisionEffects
) -> StudyEvaluation:
    """Every time is in months."""
    if lacking := _lacking(results):
        return replace(empty, findings=(lacking,))
    accept = of_materials.TREND.code in effects.accepted and empty.inputs.rules >= Rulebook.ACCEPTED_TREND
    result = _assess(empty.inputs, results, accept)
    if result.isotherms and not any(one.day or one.run for one in results):
        result = replace(result, findings=(*result.findings, of_materials.ONE_RUN_ASSUMED()))
    return replace(empty, stability=result, findings=result.findings, value=result.mean)


def _by_exposure(results: Sequence[StudyResult]) -> bool:
    return any(one.exposure is not None or one.temperature is not None for one in results)


def _lacking(results: Sequence[StudyResult]) -> Finding | None:
    if not _by_exposure(results):
        undated = sum(one.day is None for one in results)
        return of_studies.NO_DATE(count=undated) if undated else None
    if count := sum(one.exposure is None for one in results):
        return of_materials.NO_EXPOSURE(count=count)
    unplaced = [one.temperature is None for one in results if one.exposure]
    return of_materials.NO_TEMPERATURE(count=sum(unplaced)) if any(unplaced) and not all(unplaced) else None


def _assess(inputs: StudyInputs, results: Sequence[StudyResult], accept_trend: bool) -> Stability:
    definition, values = inputs.definition, values_of(results)
    transit = definition.transit_days and definition.transit_days / DAYS_IN_MONTH
    if not _by_exposure(results):
        result = assess_stability(
            values,
            elapsed_months([one.day for one in results if one.day]),
            shelf_life=definition.shelf_life,
            allowed_change=definition.allowed_change,
            transit=transit,
            accept_trend=accept_trend,
            rules=inputs.rules,
        )
        return replace(result, storage_temperature=definition.storage_temperature)
    exposed = [
        Exposed(
            value,
            (one.exposure or 0) / DAYS_IN_MONTH,
            one.temperature,
            one.sample,
            (one.key, one.day, one.run),
        )
        for one, value in zip(results, values, strict=True)
    ]
    return assess_exposures(
        exposed,
        storage_temperature=definition.storage_temperature,
        shelf_life=definition.shelf_life,
        allowed_change=definition.allowed_change,
        transit=transit,
        accept_trend=accept_trend,
    )

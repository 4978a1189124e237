"""From a certificate and its studies to the inputs of its monitoring."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from statistics import fmean
from typing import TYPE_CHECKING

from labledger.certification.budgets import Source
from labledger.certification.weighting import widened
from labledger.errors import InputError
from labledger.studies.after_issue import EarlierMean, LaterResult, MonitoringInputs
from labledger.studies.certificate import Certificate
from labledger.studies.inputs import StudyInputs, StudyResult
from labledger.studies.results import StudyEvaluation
from labledger.units import convert_figure

if TYPE_CHECKING:
    from labledger.monitoring import Attested


def attested_error(attested: "Attested") -> float | None:
    """Δ as it is attested, or else from σ_I and θ."""
    if attested.error or not attested.control_sd:
        return attested.error
    return widened(attested.theta or 0.0, attested.control_sd)


def monitoring_inputs(
    certificate: Certificate,
    now: StudyInputs,
    stability: StudyEvaluation | None,
    results: Sequence[LaterResult],
    as_of: date,
) -> MonitoringInputs:
    """`now` and `stability` are as of today, so their laboratories have the names of the `results`."""
    first = certificate.as_certified
    evaluation, frozen = first.evaluation, first.evaluation.inputs
    budget = evaluation.certification.budget if evaluation.certification else None
    assigned = min(first.valid_from, first.issued_at.date())
    studied = _used(stability.inputs, stability.used) if stability else []
    inputs = MonitoringInputs(
        value=certificate.statement.value,
        error=certificate.statement.error,
        unit=certificate.unit,
        k=evaluation.coverage_factor,
        u_lts=(budget.term(Source.STORAGE).u if budget else frozen.u_lts) or 0.0,
        start=min([assigned, *(one.first_day for one in frozen.standings)]),
        assigned=max([assigned, *(one.day for one in studied if one.day)]),
        valid_to=certificate.valid_to,
        as_of=as_of,
        results=tuple(results),
    )
    entries = {one.entry for one in results}
    characterising = [one for one in _used(now, evaluation.used) if one.name in entries]
    earlier = list(_of_characterisation(inputs, characterising))
    line = stability.stability if stability else None
    if stability is None or line is None or not line.points:
        return replace(inputs, earlier=tuple(earlier))
    times: list[tuple[str | None, float, float]]
    if line.isotherms:
        # The times are of exposure, not of measuring, so these means share a level only with one another.
        times = [(None, one.time, one.value) for one in line.points]
    else:
        times = [(one.name, inputs.months_to(one.day), float(one.value or 0)) for one in studied if one.day]
    return replace(
        inputs,
        earlier=(*earlier, *_of_stability(times, stability.inputs.unit, inputs.unit)),
        study_months=(line.points[-1].time - line.points[0].time) or None,
    )


def _used(inputs: StudyInputs, ids: Sequence[int]) -> list[StudyResult]:
    used = set(ids)
    return [one for one in inputs.results if one.id in used]


def _of_characterisation(inputs: MonitoringInputs, results: Sequence[StudyResult]) -> Iterator[EarlierMean]:
    """One mean for each entry."""
    entries = defaultdict(list)
    for one in results:
        if one.day and one.value is not None and one.unit == inputs.unit:
            entries[one.name].append((inputs.months_to(one.day), float(one.value)))
    for entry, pairs in entries.items():
        yield EarlierMean(fmean(time for time, _ in pairs), fmean(value for _, value in pairs), entry)


def _of_stability(
    results: Sequence[tuple[str | None, float, float]], unit: str | None, wanted: str | None
) -> list[EarlierMean]:
    times = defaultdict(list)
    for entry, months, value in results:
        times[entry, months].append(value)
    try:
        factor = convert_figure(1.0, unit, wanted) or 1.0
    except InputError:
        return []
    return [EarlierMean(months, factor * fmean(values), entry) for (entry, months), values in times.items()]

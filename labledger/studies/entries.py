"""The schemes `single`, `confirmed` and `pooled`: from results to entries, and each entry's scores."""

from collections.abc import Iterator, Sequence

from labledger.certification import Certification, Entry, EntryResult, Outcome, Role, certify
from labledger.findings import Finding, of_studies
from labledger.scores import Assigned, score_result
from labledger.studies.decision_effects import DecisionEffects
from labledger.studies.inputs import StudyInputs, StudyResult
from labledger.studies.progress import theta_of
from labledger.studies.results import EntryScore
from labledger.studies.sorting import Reported, values_of


def certify_entries(
    inputs: StudyInputs, reported: Sequence[Reported], effects: DecisionEffects
) -> Certification:
    definition = inputs.definition
    return certify(
        [_entry(inputs, one) for one in reported],
        definition.scheme.value,
        edition=definition.edition,
        certifying_lab=definition.certifying_lab,
        certifying_method=definition.certifying_method,
        sigma_h=inputs.sigma_h,
        u_lts=inputs.u_lts,
        allowed_error=definition.allowed_error,
        rounding=definition.rounding,
        excluded=effects.excluded,
        corrections=effects.corrections,
        accepted=effects.accepted,
        rules=inputs.rules,
    )


def used_by(one: Reported) -> list[StudyResult]:
    """The results that give an entry its value."""
    return one.figures[-1:] or one.replicates


def check_figures(one: Reported) -> Iterator[Finding]:
    if len(one.figures) > 1:
        differ = len({(figure.value, figure.error) for figure in one.figures}) > 1
        rule = of_studies.FIGURES_DIFFER if differ else of_studies.FIGURE_REPEATED
        yield rule(entry=one.entry.name, count=len(one.figures))


def _entry(inputs: StudyInputs, one: Reported) -> Entry:
    standing, replicates = inputs.standing(one.entry), one.replicates
    figure = one.figures[-1] if one.figures else None
    days = [str(result.day) for result in replicates if result.day]
    return Entry(
        *one.entry.key,
        value=figure.value if figure else None,
        error=figure.error if figure else None,
        replicates=values_of(replicates),
        replicate_days=days if len(days) == len(values_of(replicates)) == len(replicates) else (),
        days=len({result.day for result in replicates} - {None}) or None,
        operators=len({result.operator for result in replicates} - {None}) or None,
        theta=theta_of(inputs, standing) if standing else None,
        attested=standing.attested if standing else None,
        primary=standing.primary if standing else None,
        precision_exceeded=standing.precision_exceeded if standing else None,
        internal_control=standing.precision is not None if standing else None,
    )


def entry_scores(inputs: StudyInputs, result: Certification) -> Iterator[EntryScore]:
    """Each entry as it was reported, against the result. The certifying one gets no score against itself."""
    for entry in result.entries:
        if result.value is None or entry.value is None or entry.role is Role.CERTIFYING:
            continue
        standing, inside = inputs.standing(entry), _error_of_mean_around(entry, result)
        assigned = Assigned(
            result.value, inside or result.error, sigma_pt=standing.reproducibility_sd if standing else None
        )
        error = entry.error_used if inside else entry.error
        yield EntryScore(
            *entry.key,
            role=entry.role,
            n=entry.series.n if entry.series else 1,
            value=entry.value,
            error=entry.error,
            scores=score_result(entry.value, assigned, error=error, inside=inside is not None),
        )


def _error_of_mean_around(entry: EntryResult, result: Certification) -> float | None:
    """Δ_T, if the entry is inside a weighted mean that passed 8.6."""
    passed = result.outcome in (Outcome.CONSISTENT, Outcome.OUTLIER_EXCLUDED)
    return (
        result.pooling.error_theoretical if result.pooling and passed and entry.role is Role.POOLED else None
    )

"""From results to entries, for the schemes that have them, and each entry's scores."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from labledger.certification import Certification, Entry, EntryResult, Outcome, Role, certify
from labledger.certification.results import Alternative
from labledger.distributions import COVERAGE
from labledger.findings import Finding, of_producers, of_studies
from labledger.scores import Assigned, score_result
from labledger.studies.decision_effects import DecisionEffects
from labledger.studies.definition import StudyScheme
from labledger.studies.inputs import StudyInputs, StudyResult
from labledger.studies.links import budget_terms
from labledger.studies.progress import theta_of
from labledger.studies.results import EntryScore
from labledger.studies.sorting import Reported, values_of


def certify_entries(
    inputs: StudyInputs, reported: Sequence[Reported], effects: DecisionEffects
) -> Certification:
    result = _certify(inputs, reported, effects)
    return _with_consensus(result, inputs, reported, effects) if result.as_consensus else result


def _with_consensus(
    result: Certification, inputs: StudyInputs, reported: Sequence[Reported], effects: DecisionEffects
) -> Certification:
    """The figure that changing the scheme really gives: a budget takes more from the linked studies."""
    changed = replace(inputs, definition=replace(inputs.definition, scheme=StudyScheme.CONSENSUS))
    other, rule = _certify(changed, reported, effects), of_producers.CONSENSUS_WOULD_GIVE
    if other.value is None or other.error is None or other.statement is None:
        return result
    told = rule(value=float(other.statement.value), error=float(other.statement.error))
    return replace(
        result,
        as_consensus=Alternative(other.value, other.error, other.statement),
        findings=tuple(told if one.code == rule.code else one for one in result.findings),
    )


def _certify(inputs: StudyInputs, reported: Sequence[Reported], effects: DecisionEffects) -> Certification:
    definition = inputs.definition
    terms = budget_terms(inputs) | {"coverage_factor": effects.coverage_factor}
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
        **(terms if definition.scheme.has_budget else {}),
    )


def used_by(one: Reported) -> list[StudyResult]:
    """The results that give an entry its value."""
    return one.figures[-1:] or one.replicates


def check_figures(inputs: StudyInputs, one: Reported) -> Iterator[Finding]:
    if _by_scatter_alone(inputs, one):
        yield of_studies.SCATTER_ONLY(entry=one.entry.name)
    if len(one.figures) > 1:
        differ = len({(figure.value, figure.error) for figure in one.figures}) > 1
        rule = of_studies.FIGURES_DIFFER if differ else of_studies.FIGURE_REPEATED
        yield rule(entry=one.entry.name, count=len(one.figures))


def _theta(inputs: StudyInputs, one: Reported) -> float | None:
    standing = inputs.standing(one.entry)
    return theta_of(inputs, standing) if standing else None


def _by_scatter_alone(inputs: StudyInputs, one: Reported) -> bool:
    """A consensus waits for no θ: the dark uncertainty takes up the biases that nobody has stated."""
    only_replicates = bool(one.replicates and not one.figures)
    return (
        inputs.definition.scheme is StudyScheme.CONSENSUS and only_replicates and _theta(inputs, one) is None
    )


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
        theta=0.0 if _by_scatter_alone(inputs, one) else _theta(inputs, one),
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
            result.value,
            inside or result.error,
            coverage=result.budget.k if result.budget else COVERAGE,
            sigma_pt=standing.reproducibility_sd if standing else None,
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

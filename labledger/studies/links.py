"""What a homogeneity or stability study gives to the study that rests on it, and what it fails to give."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from labledger.errors import InputError
from labledger.findings import Finding, of_studies
from labledger.studies.definition import Definition
from labledger.studies.inputs import LinkedStudy, StudyInputs
from labledger.studies.results import StudyEvaluation
from labledger.units import convert_figure


def as_linked(own: StudyEvaluation, fed: Definition, unit: str | None) -> LinkedStudy:
    """In `unit`. The shelf life is that of the study `fed`, if it has one."""

    def converted(figure: float | None) -> float | None:
        try:
            return convert_figure(figure, own.inputs.unit, unit)
        except InputError:
            return None

    linked = LinkedStudy(own.inputs.definition.study, own.status, None, result_ids=own.used)
    if found := own.homogeneity:
        return replace(linked, figure=converted(found.sigma_h), df=found.df, mean=converted(found.mean))
    if (stability := own.stability) is None:
        return linked
    shelf_life = fed.shelf_life or own.inputs.definition.shelf_life
    return replace(
        linked,
        figure=converted(stability.u_lts_over(shelf_life)),
        shelf_life=shelf_life,
        unstable=stability.unstable,
        df=stability.df_lts,
        mean=converted(stability.mean),
        u_sts=converted(stability.u_sts),
        df_sts=stability.df_sts,
        supported_life=stability.supported_life,
        trend_accepted=stability.trend_accepted,
        too_warm=stability.forbidden_temperatures,
    )


def budget_terms(inputs: StudyInputs) -> dict[str, Any]:
    """As arguments of `certify`. A σ_h that was typed has no study, and counts as exactly known."""
    terms: dict[str, Any] = {}
    if homogeneity := inputs.homogeneity:
        terms |= {"df_h": homogeneity.df or None, "mean_h": homogeneity.mean}
    if stability := inputs.stability:
        terms |= {"df_lts": stability.df, "mean_lts": stability.mean}
        terms |= {"u_sts": stability.u_sts, "df_sts": stability.df_sts, "mean_sts": stability.mean}
    return terms


def check_terms(inputs: StudyInputs) -> Iterator[Finding]:
    for linked in (inputs.homogeneity, inputs.stability):
        if linked and 0 in (linked.figure, linked.u_sts):
            yield of_studies.LINK_GIVES_ZERO(study=linked.study)
    if (stability := inputs.stability) is None:
        return
    life = stability.shelf_life
    if life is None and stability.df:
        yield of_studies.NO_SHELF_LIFE()
    elif life and stability.supported_life and life > stability.supported_life:
        yield of_studies.LIFE_NOT_SUPPORTED(life=life, supported=stability.supported_life)

"""Who has reported what, and everything that stays out of the statistics (5.2.2 and annex A)."""

from collections.abc import Iterator, Sequence

from labledger.certification.inputs import Identified
from labledger.decimals import exact_mean
from labledger.findings import Finding, of_studies
from labledger.findings.rulebook import Rulebook
from labledger.studies.definition import Definition, StudyScheme
from labledger.studies.inputs import EntryStanding, StudyInputs
from labledger.studies.results import Part, Progress
from labledger.studies.sorting import Reported, values_of


def with_awaited(inputs: StudyInputs, reported: Sequence[Reported]) -> list[Reported]:
    """Add the planned participants that have sent nothing."""
    heard = {one.entry.key for one in reported}
    silent = [Reported(one) for one in inputs.participants if one.key not in heard]
    return sorted([*reported, *silent], key=lambda one: one.entry.key)


def part_of(entry: Identified, definition: Definition) -> Part:
    if definition.scheme.has_certifying_laboratory and entry.lab == definition.certifying_lab:
        return Part.CERTIFYING if definition.certifying_method in (None, entry.method) else Part.PARTICIPANT
    return Part.CONFIRMING if definition.scheme is StudyScheme.CONFIRMED else Part.PARTICIPANT


def derived_theta(inputs: StudyInputs, standing: EntryStanding) -> float | None:
    """Only for an entry that the study would otherwise wait for, so no other study's fingerprint moves."""
    definition = inputs.definition
    if inputs.rules < Rulebook.THETA_FROM_ERROR or not definition.scheme.uses_theta:
        return None
    named = definition.scheme.has_certifying_laboratory and definition.certifying_lab
    shown = named and part_of(standing, definition) is Part.PARTICIPANT
    return None if shown else standing.theta_from_error


def theta_of(inputs: StudyInputs, standing: EntryStanding) -> float | None:
    return derived_theta(inputs, standing) if standing.theta is None else standing.theta


def progress_of(inputs: StudyInputs, one: Reported) -> Progress:
    blanks = values_of(blank for blank in one.blanks if not blank.censored and blank.unit == inputs.unit)
    return Progress(
        *one.entry.key,
        part=part_of(one.entry, inputs.definition),
        reported=one.has_reported,
        replicates=len(one.replicates),
        figures=len(one.figures),
        censored=len(one.censored),
        blanks=len(one.blanks),
        blank_mean=float(exact_mean(blanks)) if blanks else None,
        controls=len(one.controls),
        set_aside=len(one.set_aside),
        departures=_notes(one),
        last_day=max((result.day for result in one.measured if result.day), default=None),
    )


def check_progress(inputs: StudyInputs, one: Reported, *, idle: bool) -> Iterator[Finding]:
    """An `idle` entry is excluded or only shown, and its results hold nothing up."""
    name, planned = one.entry.name, one.entry in inputs.participants
    if not one.has_reported and (planned or (one.set_aside and one.entry not in inputs.released)):
        yield of_studies.AWAITED(entry=name)
    if one.has_reported and inputs.participants and not planned:
        yield of_studies.NOT_PLANNED(entry=name)
    if (standing := inputs.standing(one.entry)) and standing.lapsed_on:
        yield of_studies.THETA_LAPSED(entry=name, day=standing.lapsed_on.isoformat())
    if standing and not idle and (theta := derived_theta(inputs, standing)):
        yield of_studies.THETA_DERIVED(entry=name, theta=theta, unit=inputs.unit or "")
    if one.other_unit:
        given = ", ".join(sorted({result.unit or "" for result in one.other_unit}))
        yield of_studies.OTHER_UNIT(
            entry=name, given=given, unit=inputs.unit or "", count=len(one.other_unit)
        )
    if one.censored and not idle and inputs.rules >= Rulebook.CENSORED_IN_REVIEW:
        count = len(one.censored)
        yield of_studies.CENSORED_IN_REVIEW(entry=name, count=count, total=count + len(one.measured))
    elif one.censored:
        yield of_studies.CENSORED(entry=name, count=len(one.censored))
    if not idle:
        yield from _check_dates_and_control(inputs, one)
    for rule, found in (
        (of_studies.SET_ASIDE, one.set_aside),
        (of_studies.OTHER_ANALYTE, one.other_analyte),
        (of_studies.DEPARTURES, _notes(one)),
    ):
        if found:
            yield rule(entry=name, count=len(found))


def _check_dates_and_control(inputs: StudyInputs, one: Reported) -> Iterator[Finding]:
    future = [result.day for result in (*one.measured, *one.controls) if result.day and result.postdated]
    if future and inputs.rules >= Rulebook.FUTURE_DATES:
        yield of_studies.FUTURE_DATE(entry=one.entry.name, count=len(future), day=max(future).isoformat())
    scheme = inputs.definition.scheme
    standing = inputs.standing(one.entry) if scheme.certifies and not scheme.has_budget else None
    if standing and standing.precision_not_judged and inputs.rules >= Rulebook.CAUTIONS:
        yield of_studies.PRECISION_NOT_JUDGED(entry=one.entry.name)


def _notes(one: Reported) -> tuple[str, ...]:
    results = (*one.measured, *one.censored, *one.controls, *one.blanks)
    return tuple(dict.fromkeys(result.note for result in results if result.note))

"""Each entry's part in the scheme, and what the standard asks of a participant (sections 5 and 6)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from labledger.certification.inputs import Entry, Exclusion, Inputs, Scheme
from labledger.certification.normality import FEWEST, SIGNIFICANCE
from labledger.certification.results import Role
from labledger.certification.series import Series, figure_of, series_of, theta_above_error
from labledger.certification.weighting import Figure
from labledger.findings import Finding, of_certification
from labledger.findings.criteria import Criterion
from labledger.findings.rulebook import Rulebook

ADVISED_REPLICATES = 15
ADVISED_CERTIFYING_REPLICATES = 20
MANY_LABORATORIES = 10
# Rounding to more than this share of S hides the shape of a series.
COARSE_STEP = 0.5
# A day effect that is not proved is told only if it would make the error this much larger.
NOTABLY_LARGER = 1.1
# The p-value of a rounded series is simulated, and is never far below this.
LOWEST_LEVEL = 0.001
TAKING_PART = (Role.CERTIFYING, Role.CONFIRMING, Role.POOLED)


@dataclass(frozen=True)
class Participant:
    entry: Entry
    role: Role
    series: Series | None
    figure: Figure | None


def participants_of(inputs: Inputs) -> list[Participant]:
    candidates = _certifying_candidates(inputs)

    def role(entry: Entry) -> Role:
        if not inputs.scheme.has_certifying_laboratory:
            return Role.POOLED
        if candidates == [entry]:
            return Role.CERTIFYING
        confirms = inputs.scheme is Scheme.CONFIRMED and entry.lab != _certifying_lab(inputs)
        return Role.CONFIRMING if confirms else Role.SHOWN

    tested = not inputs.scheme.has_budget
    described = [(entry, series_of(entry, inputs.rules, tested=tested)) for entry in inputs.entries]
    return [
        Participant(entry, role(entry), series, figure_of(entry, series, inputs.rules))
        for entry, series in described
    ]


def figures_of(participants: Sequence[Participant], *roles: Role) -> list[Figure]:
    return [one.figure for one in participants if one.figure and one.role in roles]


def what_is_lacking(inputs: Inputs, participants: Sequence[Participant]) -> Iterator[Finding]:
    """The findings that leave a study `collecting`."""
    roles = [one.role for one in participants]
    if not roles:
        yield of_certification.NO_ENTRIES()
    elif roles == [Role.POOLED]:
        yield of_certification.ONE_ENTRY()
    elif inputs.scheme is not Scheme.POOLED and Role.CERTIFYING not in roles:
        yield _why_none_certifies(inputs)
    elif inputs.scheme is Scheme.CONFIRMED and Role.CONFIRMING not in roles:
        yield of_certification.NO_CONFIRMING()
    for one in participants:
        if one.role in TAKING_PART:
            yield from figure_lacking(one)


def figure_lacking(one: Participant) -> Iterator[Finding]:
    if one.figure:
        return
    if one.series is None or one.entry.value is not None:
        yield of_certification.NO_ERROR(entry=one.entry.name)
    else:
        rule = of_certification.NO_THETA if one.entry.theta is None else of_certification.ZERO_ERROR
        yield rule(entry=one.entry.name)


def check_each(inputs: Inputs, participants: Sequence[Participant]) -> Iterator[Finding | Criterion]:
    """Only entries that take part are checked: one that is dropped or only shown holds nothing up."""
    taking_part = [one for one in participants if one.role in TAKING_PART]
    shared = _shared_level(taking_part) if inputs.rules >= Rulebook.NORMALITY_OF_MANY else SIGNIFICANCE
    for one in taking_part:
        level = SIGNIFICANCE if one.role is Role.CERTIFYING else shared
        yield from _check_standing(one)
        if one.series:
            yield from _check_design(one, one.series)
            yield from _check_replicates(one, one.series, level, inputs.rules)
            yield from _check_days(one, one.series)
        yield from check_reported_error(one.entry, inputs.rules)
        theta, allowed = one.entry.theta, inputs.allowed_error
        if one.role is Role.CERTIFYING and theta is not None and allowed is not None:
            yield (criterion := of_certification.THETA_ALLOWED(theta, allowed))
            if not criterion.passed:
                yield of_certification.THETA_EXCEEDED(entry=one.entry.name, theta=theta, allowed=allowed)
    tests = [one.series.normality for one in taking_part if one.series and one.series.normality]
    if inputs.rules >= Rulebook.CAUTIONS and not all(test.passed for test in tests):
        percent = round(100 * (1 - (1 - SIGNIFICANCE) ** len(tests)))
        expected = round(SIGNIFICANCE * len(tests), 2)
        yield of_certification.NORMALITY_BY_CHANCE(count=len(tests), expected=expected, percent=percent)
    laboratories = {one.entry.lab for one in participants if one.role is not Role.SHOWN}
    if len(laboratories) >= MANY_LABORATORIES:
        yield of_certification.MANY_LABORATORIES(count=len(laboratories))


def _shared_level(taking_part: Sequence[Participant]) -> float:
    """The series that do not certify alone share the 5 % among them (Bonferroni)."""
    tested = [one for one in taking_part if one.series and one.series.normality]
    count = sum(one.role is not Role.CERTIFYING for one in tested)
    return max(SIGNIFICANCE / max(count, 1), LOWEST_LEVEL)


def _certifying_lab(inputs: Inputs) -> str | None:
    labs = {entry.lab for entry in inputs.entries}
    return labs.pop() if inputs.certifying_lab is None and len(labs) == 1 else inputs.certifying_lab


def _certifying_candidates(inputs: Inputs) -> list[Entry]:
    lab = _certifying_lab(inputs)
    return [
        one for one in inputs.entries if one.lab == lab and inputs.certifying_method in (None, one.method)
    ]


def _why_none_certifies(inputs: Inputs) -> Finding:
    lab = _certifying_lab(inputs)
    if lab is None:
        return of_certification.CERTIFYING_NOT_NAMED(
            labs=", ".join(sorted({entry.lab for entry in inputs.entries}))
        )
    if candidates := _certifying_candidates(inputs):
        return of_certification.METHOD_NOT_NAMED(
            lab=lab, methods=", ".join(sorted(one.method for one in candidates))
        )
    present = ", ".join(sorted(entry.name for entry in inputs.entries))
    return of_certification.NO_CERTIFYING(
        entry=Exclusion(lab, inputs.certifying_method).name, entries=present
    )


def _check_standing(one: Participant) -> Iterator[Finding]:
    entry = one.entry
    if entry.attested is False:
        rule = (
            of_certification.CERTIFYING_NOT_ATTESTED
            if one.role is Role.CERTIFYING
            else of_certification.NOT_ATTESTED
        )
        yield rule(entry=entry.name)
    if entry.precision_exceeded:
        yield of_certification.PRECISION_EXCEEDED(entry=entry.name)
    if entry.internal_control is False:
        yield of_certification.NO_INTERNAL_CONTROL(entry=entry.name)
    if entry.error is not None and entry.replicates:
        yield of_certification.REPLICATES_NOT_USED(entry=entry.name)


def _check_design(one: Participant, series: Series) -> Iterator[Finding]:
    wanted = ADVISED_CERTIFYING_REPLICATES if one.role is Role.CERTIFYING else ADVISED_REPLICATES
    if series.n < wanted:
        yield of_certification.FEW_REPLICATES(entry=one.entry.name, count=series.n, wanted=wanted)
    if one.entry.days == 1:
        yield of_certification.FEW_DAYS(entry=one.entry.name)
    if one.entry.operators == 1:
        yield of_certification.FEW_OPERATORS(entry=one.entry.name)


def check_reported_error(entry: Entry, rules: int) -> Iterator[Finding]:
    if entry.error is None:
        return
    if theta := theta_above_error(entry, rules):
        yield of_certification.ERROR_BELOW_THETA(entry=entry.name, error=entry.error, theta=theta)
    elif entry.attested and entry.theta is None and rules >= Rulebook.CAUTIONS:
        yield of_certification.ERROR_NOT_JUDGED(entry=entry.name)


def _check_days(one: Participant, series: Series) -> Iterator[Finding]:
    """Formula 6.4 gives the error only of an entry that reported none."""
    effect = series.day_effect
    if effect and series.error and one.entry.error is None:
        by_days = math.hypot(effect.random_error, series.theta or 0)
        if effect.significant or (effect.doubtful and by_days > NOTABLY_LARGER * series.error):
            rule = of_certification.DAY_EFFECT if effect.significant else of_certification.DAYS_IN_DOUBT
            yield rule(entry=one.entry.name, error=series.error, by_days=by_days)


def _check_replicates(
    one: Participant, series: Series, level: float, rules: int
) -> Iterator[Finding | Criterion]:
    name, normality, suspect = one.entry.name, series.normality, series.suspect
    if series.step and series.step > COARSE_STEP * series.sd:
        yield of_certification.COARSE_ROUNDING(entry=name, step=series.step, sd=series.sd)
    if series.n < FEWEST and one.entry.error is None and rules >= Rulebook.NORMALITY_REQUIRED:
        yield of_certification.TOO_FEW_FOR_NORMALITY(entry=name, count=series.n)
    elif normality is None:
        yield (of_certification.NORMALITY_NOT_TESTED if series.sd else of_certification.ZERO_SPREAD)(
            entry=name
        )
    else:
        yield (criterion := of_certification.NORMAL(normality.p_value, level, entry=name))
        p_value = float(f"{normality.p_value:.3g}")
        if not criterion.passed:
            rule = (
                of_certification.CERTIFYING_NOT_NORMAL
                if one.role is Role.CERTIFYING
                else of_certification.NOT_NORMAL
            )
            yield rule(entry=name, p=p_value)
        elif not normality.passed:
            yield of_certification.NORMALITY_IN_DOUBT(entry=name, p=p_value, level=level)
    if suspect and suspect.significant:
        rule = (
            of_certification.HIGH_BLUNDER
            if suspect.value == max(one.entry.replicates)
            else of_certification.LOW_BLUNDER
        )
        yield rule(entry=name, g=suspect.statistic, limit=suspect.critical)

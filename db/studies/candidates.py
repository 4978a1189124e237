"""Ranking the laboratories that could take part in a study (section 5)."""

from dataclasses import dataclass, replace
from datetime import date

import sqlalchemy as sa

from db.ledger import calendar_of
from db.monitoring import attestation_in_force, standing_between
from db.names import find_name, require_name
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.dimensions import analyte, laboratory, method
from labledger.certification import Advice, Candidate, Plan, Prediction, advise_scheme, plan
from labledger.certification.exclusions import FEWEST_DATA_SETS
from labledger.errors import InputError
from labledger.monitoring import Attested, Grade, Standing
from labledger.studies import StudyEvaluation
from labledger.translations import _


@dataclass(frozen=True)
class RankedCandidate:
    """`attested` is None with no attestation in force at that level; `prediction` if it lacks the figures."""

    standing: Standing
    attested: Attested | None
    prediction: Prediction | None = None
    advised: bool = False


@dataclass(frozen=True)
class Ranking:
    """`plan` is over the `advised` candidates: those with a predicted error whose standing is not poor.

    `suits` is the scheme for them, or for the laboratories that are to take part if those are more.
    """

    unit: str | None
    candidates: tuple[RankedCandidate, ...]
    plan: Plan | None
    suits: Advice | None = None


def rank_candidates(
    connection: sa.Connection,
    analyte_name: str,
    *,
    level: float | None = None,
    unit: str | None = None,
    allowed_error: float | None = None,
    sigma_h: float | None = None,
    replicates: int | None = None,
    today: date | None = None,
    laboratories: int | None = None,
) -> Ranking:
    """The advised first, by predicted error. `level` is the expected value, in `unit`.

    With the number of `laboratories` that are to take part, the analyte may be new to the warehouse.
    """
    try:
        analyte_id = require_name(connection, analyte, analyte_name)
    except InputError as unknown:
        if laboratories:
            return Ranking(unit, (), None, advise_scheme(laboratories, errors_attested=False))
        hint = _("For a new analyte, say how many are to take part: --laboratories N.")
        raise InputError(f"{unknown} {hint}") from None
    day = today or calendar_of(connection).today()
    rows = connection.execute(
        attestation.select().where(attestation.c.analyte_id == analyte_id, current(attestation))
    ).all()
    unit = unit or _only_unit({row.unit for row in rows if row.unit})
    found = [
        RankedCandidate(
            standing_between(
                connection, *pair, analyte_id, first_day=day, last_day=day, level=level, unit=unit
            ),
            attestation_in_force(connection, *pair, analyte_id, day=day, level=level, unit=unit),
        )
        for pair in sorted({(row.laboratory_id, row.method_id) for row in rows})
    ]

    def planned(candidates: list[Candidate]) -> Plan:
        return plan(candidates, replicates=replicates, allowed_error=allowed_error, sigma_h=sigma_h)

    ranked, advised = [], []
    for one in found:
        if candidate := _candidate(connection, one.standing.lab, one.standing.method, one.attested):
            one = replace(
                one,
                prediction=planned([candidate]).candidates[0],
                advised=one.standing.grade is not Grade.POOR,
            )
            advised += [candidate] if one.advised else []
        ranked.append(one)
    whole = planned(advised) if advised else None
    suits = whole.suits if whole else None
    if whole is None or (laboratories or 0) > len({one.lab for one in advised}):
        suits = advise_scheme(laboratories or FEWEST_DATA_SETS, errors_attested=False)
    whole = replace(whole, suits=suits) if whole else None
    return Ranking(unit, tuple(sorted(ranked, key=_place)), whole, suits)


def suitable_scheme(connection: sa.Connection, evaluation: StudyEvaluation, today: date) -> Advice | None:
    """For those who are planned or have reported."""
    inputs, entries = evaluation.inputs, evaluation.certification.entries if evaluation.certification else ()
    if not (evaluation.progress and inputs.definition.scheme.has_entries):
        return None
    analyte_id = require_name(connection, analyte, inputs.definition.analyte)
    errors, candidates = {one.key: one.error for one in entries}, []
    for one in evaluation.progress:
        lab_id, method_id = (
            find_name(connection, laboratory, one.lab),
            find_name(connection, method, one.method),
        )
        standing, attested = inputs.standing(one), None
        day, level = (standing.last_day, standing.level) if standing else (today, None)
        if lab_id and method_id:
            attested = attestation_in_force(
                connection, lab_id, method_id, analyte_id, day=day, level=level, unit=inputs.unit
            )
        if attested is None:
            return advise_scheme(len({each.lab for each in evaluation.progress}), errors_attested=False)
        error = errors.get(one.key)
        candidates.append(
            Candidate(*one.key, error=error) if error else _candidate(connection, *one.key, attested)
        )
    if all(candidates):
        return plan(filter(None, candidates)).suits
    return advise_scheme(len({one.lab for one in evaluation.progress}), errors_attested=True)


def _only_unit(units: set[str]) -> str | None:
    if len(units) > 1:
        raise InputError(
            _("The attestations are in several units: {units}. Name one.", units=", ".join(sorted(units)))
        )
    return next(iter(units), None)


def _candidate(connection: sa.Connection, lab: str, name: str, attested: Attested | None) -> Candidate | None:
    primary = bool(connection.scalar(sa.select(method.c.is_primary).filter_by(name=name)))
    if attested and attested.repeatability_sd and attested.theta is not None:
        return Candidate(
            lab, name, repeatability_sd=attested.repeatability_sd, theta=attested.theta, primary=primary
        )
    return (
        Candidate(lab, name, error=attested.error, primary=primary) if attested and attested.error else None
    )


def _place(one: RankedCandidate) -> tuple[object, ...]:
    error = one.prediction.error if one.prediction else 0.0
    return not one.advised, one.prediction is None, error, one.standing.rank, one.standing.lab

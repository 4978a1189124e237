"""Ranking the laboratories that could take part in a study (section 5)."""

from dataclasses import dataclass, replace
from datetime import date

import sqlalchemy as sa

from db.ledger import calendar_of
from db.monitoring import attestation_in_force, standing_between
from db.names import require_name
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.dimensions import analyte
from labledger.certification import Candidate, Plan, Prediction, plan
from labledger.errors import InputError
from labledger.monitoring import Attested, Grade, Standing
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
    """`plan` is over the `advised` candidates: those with a predicted error whose standing is not poor."""

    unit: str | None
    candidates: tuple[RankedCandidate, ...]
    plan: Plan | None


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
) -> Ranking:
    """The advised first, by predicted error. `level` is the expected value, in `unit`."""
    analyte_id, day = (
        require_name(connection, analyte, analyte_name),
        today or calendar_of(connection).today(),
    )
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
        if candidate := _candidate(one):
            one = replace(
                one,
                prediction=planned([candidate]).candidates[0],
                advised=one.standing.grade is not Grade.POOR,
            )
            advised += [candidate] if one.advised else []
        ranked.append(one)
    return Ranking(unit, tuple(sorted(ranked, key=_place)), planned(advised) if advised else None)


def _only_unit(units: set[str]) -> str | None:
    if len(units) > 1:
        raise InputError(
            _("The attestations are in several units: {units}. Name one.", units=", ".join(sorted(units)))
        )
    return next(iter(units), None)


def _candidate(one: RankedCandidate) -> Candidate | None:
    attested, names = one.attested, (one.standing.lab, one.standing.method)
    if attested and attested.repeatability_sd and attested.theta is not None:
        return Candidate(*names, repeatability_sd=attested.repeatability_sd, theta=attested.theta)
    return Candidate(*names, error=attested.error) if attested and attested.error else None


def _place(one: RankedCandidate) -> tuple[object, ...]:
    error = one.prediction.error if one.prediction else 0.0
    return not one.advised, one.prediction is None, error, one.standing.rank, one.standing.lab

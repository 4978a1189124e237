"""Gathering a study's inputs from the warehouse. Nothing here is concealed from the reader."""

from dataclasses import replace
from datetime import date

import sqlalchemy as sa

from db.ledger import INBOX, calendar_of
from db.names import NAME_TABLES, live_name
from db.schema.columns import current
from db.schema.dimensions import analyte, instrument, laboratory, material, method, operator, series
from db.schema.facts import batch, result
from db.schema.studies import decision, participant
from db.studies.certified import live_certificate
from db.studies.grounds import control_references, measurement_standard, standings_of
from db.studies.stored import StudyRow, definition_of, study_by_id
from labledger.certification.inputs import Identified
from labledger.decimals import to_decimal
from labledger.findings.rulebook import PRESENT_RULES
from labledger.studies import (
    Decision,
    DecisionKind,
    Definition,
    LinkedStudy,
    StudyInputs,
    StudyResult,
    StudyScheme,
    evaluate,
)
from labledger.studies.inputs import is_postdated
from labledger.studies.links import as_linked
from labledger.studies.sorting import in_unit, sort_results
from labledger.studies.validity import validity_end
from labledger.units import unit_key


def load_inputs(connection: sa.Connection, row: StudyRow, *, until: date | None = None) -> StudyInputs:
    """With `until`, results dated and decisions made after that day are left out."""
    definition = definition_of(connection, row)
    stored, withdrawn = _results(connection, row.id)
    results = [one for one in stored if not (until and one.day and one.day > until)]
    own = [one for one in results if (one.material, one.analyte) == (definition.material, definition.analyte)]
    unit = definition.unit or next((one.written_unit for one in own if one.written_unit), None)
    day_of = calendar_of(connection).day_of
    decisions = [one for one in _decisions(connection, row.id) if not until or day_of(one.at) <= until]
    inputs = StudyInputs(
        definition=definition,
        unit=unit,
        results=tuple(in_unit(one, unit) for one in results),
        participants=participants_of(connection, row.id, removed=False),
        released=participants_of(connection, row.id, removed=True),
        decisions=tuple(decisions),
        withdrawn=withdrawn,
        unattributed=len(_from_inbox(connection, row.id) & {one.first_id for one in results}),
        homogeneity=_linked(connection, row.homogeneity_study_id, definition, unit, until),
        stability=_linked(connection, row.stability_study_id, definition, unit, until),
    )
    reported = sort_results(inputs)
    standings = standings_of(connection, row.analyte_id, reported, until)
    if definition.scheme is StudyScheme.MEAN_OF_MEANS:
        standings = tuple(one.without_attestation() for one in standings)
    return replace(
        inputs,
        standings=standings,
        references=control_references(connection, row.analyte_id, reported, until),
        standard=measurement_standard(connection, inputs, reported, until),
        valid_to=_valid_to(connection, row, inputs, until) if inputs.stability else None,
    )


def linked_stability(
    connection: sa.Connection, row: StudyRow, inputs: StudyInputs, rules: int
) -> LinkedStudy | None:
    """The `stability` of those inputs, under another version of the rules."""
    return _linked(connection, row.stability_study_id, inputs.definition, inputs.unit, None, rules)


def _valid_to(connection: sa.Connection, row: StudyRow, inputs: StudyInputs, until: date | None) -> date:
    """That of the study's certificate, or else of one issued today."""
    if live := live_certificate(connection, row.id, until=until):
        valid_to: date = live.valid_to
        return valid_to
    return validity_end(inputs, until or calendar_of(connection).today(), None)


def _results(connection: sa.Connection, study_id: int) -> tuple[list[StudyResult], int]:
    """The current ones, and how many others the study has had."""
    versions = _versions(connection, study_id)
    labels = ("id", "day", "kind", "censored", "error", "calibration", "run", "sample", "note")
    conditions = ("exposure", "temperature")
    joined = result.join(series).join(laboratory).join(method).join(material).join(analyte)
    query = (
        sa.select(
            *(table.c.name.label(field) for field, table in NAME_TABLES.items()),
            *(result.c[name] for name in (*labels, *conditions, "value")),
            series.c.unit,
            sa.func.coalesce(result.c.written_unit, series.c.unit).label("written_unit"),
        )
        .select_from(joined.outerjoin(operator).outerjoin(instrument))
        .where(result.c.study_id == study_id, current(result))
    )
    results = []
    for row in connection.execute(query).mappings():
        first_id, received, recorded = versions[row["id"]]
        value = None if row["value"] is None else to_decimal(row["value"])
        given = {name: row[name] for name in (*NAME_TABLES, *labels, *conditions, "unit")}
        given["written_unit"] = row["written_unit"] and unit_key(row["written_unit"])
        given["postdated"] = is_postdated(row["day"], recorded)
        results.append(StudyResult(first_id=first_id, received=received, value=value, **given))
    ever = {first_id for first_id, _received, _recorded in versions.values()}
    return sorted(results, key=lambda one: one.first_id), len(ever) - len(results)


def _from_inbox(connection: sa.Connection, study_id: int) -> set[int]:
    nobodys = batch.c.actor == INBOX, batch.c.account_id.is_(None)
    query = sa.select(result.c.id).join(batch).where(result.c.study_id == study_id, *nobodys)
    return set(connection.scalars(query))


def _versions(connection: sa.Connection, study_id: int) -> dict[int, tuple[int, date, date]]:
    """For each version of a result, the id of the first one, the day when that was stored, and its own."""
    versions = sa.select(result.c.id, result.c.replaces_id, batch.c.at).join_from(result, batch)
    firsts: dict[int, tuple[int, date, date]] = {}
    for row in connection.execute(versions.where(result.c.study_id == study_id).order_by(result.c.id)):
        day = calendar_of(connection).day_of(row.at)
        first = firsts.get(row.replaces_id) or (row.id, day)
        firsts[row.id] = (first[0], first[1], day)
    return firsts


def participants_of(connection: sa.Connection, study_id: int, *, removed: bool) -> tuple[Identified, ...]:
    rows = connection.execute(participant.select().filter_by(study_id=study_id, removed=removed)).all()
    keys = {
        (live_name(connection, laboratory, row.laboratory_id), live_name(connection, method, row.method_id))
        for row in rows
    }
    return tuple(Identified(lab or "", name or "") for lab, name in sorted(keys))


def _decisions(connection: sa.Connection, study_id: int) -> list[Decision]:
    rows = connection.execute(decision.select().filter_by(study_id=study_id).order_by(decision.c.id)).all()
    return [
        Decision(
            id=row.id,
            kind=DecisionKind(row.kind),
            at=row.at,
            actor=row.actor,
            reason=row.reason,
            lab=live_name(connection, laboratory, row.laboratory_id),
            method=live_name(connection, method, row.method_id),
            amount=row.amount,
            findings=tuple(row.findings.split()),
            revokes=row.revokes_id,
            basis=row.basis,
            last_result_id=row.last_result_id,
        )
        for row in rows
    ]


def _linked(
    connection: sa.Connection,
    study_id: int | None,
    fed: Definition,
    unit: str | None,
    until: date | None,
    rules: int = PRESENT_RULES,
) -> LinkedStudy | None:
    """The shelf life is that of the study `fed`, if it has one."""
    if study_id is None:
        return None
    inputs = replace(load_inputs(connection, study_by_id(connection, study_id), until=until), rules=rules)
    return as_linked(evaluate(inputs), fed, unit)

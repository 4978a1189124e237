"""Setting a study up: its definition, its programme, its experts and its participants."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from db.ledger import Action, Ledger, Warehouse, stated
from db.names import Names, NewName, live_name, require_name
from db.schema.dimensions import laboratory, method
from db.schema.studies import expert, participant, programme
from db.studies.definitions import add_study, change_study
from db.studies.evaluations import evaluate_for_act, refresh, refresh_all
from db.studies.membership import addressed, of_analytes, sharing_plan, studies_named, subject_of
from db.studies.stored import StudyRow
from labledger.arguments import require_among
from labledger.errors import InputError
from labledger.names import name_key, tidy
from labledger.studies import PROGRAMME_NAMES, Definition, Expert, StudyEvaluation, StudyScheme
from labledger.translations import _

# The least and the most of each count in the design.
_DESIGN = {"runs": (1, 50), "portions": (1, 100), "blanks": (0, 100)}


def create_study(warehouse: Warehouse, definition: Definition) -> None:
    with warehouse.write(Action.PLAN_STUDY, definition.study) as ledger:
        defined = add_study(ledger, definition)
        ledger.details["after"] = defined.after
        refresh(ledger, defined.study_id)


def amend_study(warehouse: Warehouse, name: str, changes: Mapping[str, Any], *, reason: str) -> bool:
    """`changes` are fields of `Definition`; None clears one. False if they change nothing."""
    with _planning(warehouse, name, addressed) as (ledger, rows):
        # A campaign's other studies would tell who is who.
        shared = {key: changes[key] for key in changes.keys() & {"confidential"}}
        defined = {
            row.name: change_study(ledger, row, changes if row in rows else shared, write=True)
            for row in studies_named(ledger.connection, name)
        }
        differences = {
            key: {"before": one.before, "after": one.after} for key, one in defined.items() if one.before
        }
        ledger.details["reason"] = stated(reason)
        ledger.details |= differences.get(ledger.subject) or {"studies": differences}
        if differences:
            refresh_all(ledger, [one.study_id for one in defined.values() if one.before])
        else:
            ledger.discard()
    return bool(differences)


def set_programme(warehouse: Warehouse, name: str, **texts: str | int | None) -> None:
    """The fields of `Programme` that are given. An empty one is cleared."""
    for field, given in texts.items():
        require_among(field, PROGRAMME_NAMES)
        least, most = _DESIGN.get(field, (0, 0))
        if most and given is not None and given not in range(least, most + 1):
            label = _(PROGRAMME_NAMES[field])
            raise InputError(
                _("{name}: give a whole number from {least} to {most}.", name=label, least=least, most=most)
            )
    values = {field: None if given == "" else given for field, given in texts.items()}
    with _planning(warehouse, name, sharing_plan) as (ledger, rows):
        for row in rows:
            stored = ledger.connection.execute(programme.select().filter_by(study_id=row.id)).first()
            before = {field: getattr(stored, field, None) for field in values}
            if before != values:
                ledger.details |= {"before": before, "after": values}
                if stored:
                    ledger.update(programme, stored.id, **values)
                else:
                    ledger.insert(programme, study_id=row.id, **values)
        if not ledger.details:
            ledger.discard()


def add_expert(warehouse: Warehouse, name: str, person: str, *, position: str | None = None) -> None:
    with _planning(warehouse, name, sharing_plan) as (ledger, rows):
        ledger.details |= {"expert": tidy(person), "position": position}
        for row in rows:
            _set_expert(ledger, row.id, Expert(person, position))


def remove_expert(warehouse: Warehouse, name: str, person: str) -> None:
    with _planning(warehouse, name, sharing_plan) as (ledger, rows):
        known = [one for row in rows if (one := _expert_id(ledger.connection, row.id, person))]
        if not known:
            raise InputError(_("{name} is not in the expert group.", name=person))
        for expert_id in known:
            ledger.update(expert, expert_id, removed=True)
        ledger.details["expert_removed"] = tidy(person)


def set_experts(warehouse: Warehouse, name: str, group: Sequence[Expert]) -> None:
    """The whole group: whoever is not in it leaves."""
    keys = {name_key(one.name) for one in group}
    with _planning(warehouse, name, sharing_plan) as (ledger, rows):
        ledger.details["experts"] = list(group)
        for row in rows:
            for one in ledger.connection.execute(
                expert.select().filter_by(study_id=row.id, removed=False)
            ).all():
                if name_key(one.name) not in keys:
                    ledger.update(expert, one.id, removed=True)
            for member in group:
                _set_expert(ledger, row.id, member)


def add_participant(
    warehouse: Warehouse,
    name: str,
    lab: str,
    method_name: str,
    *,
    certifying: bool = False,
    analytes: Sequence[str] = (),
) -> list[NewName]:
    """The study is `collecting` until this laboratory has reported by this method. Gives any new names."""
    if not tidy(lab) or not tidy(method_name):
        raise InputError(_("A participant needs a laboratory and a method."))
    with _planning(warehouse, name, addressed) as (ledger, rows):
        rows = of_analytes(ledger.connection, rows, analytes)
        led = [row for row in rows if certifying and StudyScheme(row.scheme).has_certifying_laboratory]
        if certifying and not led:
            raise InputError(_("The scheme “{scheme}” has no certifying laboratory.", scheme=rows[0].scheme))
        names = Names(ledger)
        for row in rows:
            set_participant(
                ledger, row.id, names.id(laboratory, lab), names.id(method, method_name), removed=False
            )
        ledger.details |= {"participant": lab, "method": method_name} | (
            {"analytes": analytes} if analytes else {}
        )
        for row in led:
            defined = change_study(
                ledger, row, {"certifying_lab": lab, "certifying_method": method_name}, write=True
            )
            ledger.details |= {"before": defined.before, "after": defined.after}
        refresh_all(ledger, [row.id for row in rows])
    return names.new


def remove_participant(
    warehouse: Warehouse,
    name: str,
    lab: str,
    method_name: str | None = None,
    *,
    reason: str,
    analytes: Sequence[str] = (),
) -> None:
    """Stop waiting for a laboratory. One that has reported can only be excluded, by a decision."""
    with _planning(warehouse, name, addressed) as (ledger, rows):
        connection = ledger.connection
        lab_id = require_name(connection, laboratory, lab)
        method_id = require_name(connection, method, method_name) if method_name else None
        released = {
            row.id: release_participant(ledger, row, evaluate_for_act(ledger, row, None), lab_id, method_id)
            for row in of_analytes(connection, rows, analytes)
        }
        if not any(released.values()):
            raise InputError(_("{name} is not a participant of the study.", name=lab))
        ledger.details |= {
            "participant_removed": sorted({one for names in released.values() for one in names}),
            "reason": stated(reason),
        }
        refresh_all(ledger, list(released))


def release_participant(
    ledger: Ledger, row: StudyRow, evaluation: StudyEvaluation, lab_id: int, method_id: int | None
) -> list[str]:
    """Gives the entries that the study no longer waits for."""
    connection = ledger.connection
    lab, only = live_name(connection, laboratory, lab_id), live_name(connection, method, method_id)
    named = [one for one in evaluation.progress if one.lab == lab and only in (None, one.method)]
    for one in named:
        if one.reported:
            text = _("{entry} has reported. Only a decision can exclude it.", entry=one.name)
            raise InputError(f"{row.name}: {text}" if row.campaign_id else text)
        set_participant(ledger, row.id, lab_id, require_name(connection, method, one.method), removed=True)
    return [one.name for one in named]


@contextmanager
def _planning(
    warehouse: Warehouse, name: str, find: Callable[[sa.Connection, str], list[StudyRow]]
) -> Iterator[tuple[Ledger, list[StudyRow]]]:
    with warehouse.write(Action.PLAN_STUDY, name) as ledger:
        rows = find(ledger.connection, name)
        ledger.subject = subject_of(ledger.connection, rows)
        yield ledger, rows


def _set_expert(ledger: Ledger, study_id: int, member: Expert) -> None:
    if not tidy(member.name):
        raise InputError(_("An expert needs a name."))
    if known := _expert_id(ledger.connection, study_id, member.name):
        ledger.update(expert, known, position=member.position)
    else:
        ledger.insert(expert, study_id=study_id, name=tidy(member.name), position=member.position)


def _expert_id(connection: sa.Connection, study_id: int, person: str) -> int | None:
    group = connection.execute(expert.select().filter_by(study_id=study_id, removed=False)).all()
    return next((one.id for one in group if name_key(one.name) == name_key(person)), None)


def set_participant(ledger: Ledger, study_id: int, lab_id: int, method_id: int, *, removed: bool) -> None:
    key = {"study_id": study_id, "laboratory_id": lab_id, "method_id": method_id}
    known = ledger.connection.scalars(sa.select(participant.c.id).filter_by(**key)).all()
    for row_id in known:
        ledger.update(participant, row_id, removed=removed)
    if not known:
        ledger.insert(participant, removed=removed, **key)

"""Setting a study up: its definition, its programme, its experts and its participants."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import sqlalchemy as sa

from db.ledger import Action, Ledger, Warehouse, stated
from db.names import Names, NewName, live_name, require_name
from db.schema.dimensions import laboratory, method
from db.schema.studies import expert, participant, programme
from db.studies.definitions import add_study, change_study
from db.studies.evaluations import evaluate_for_act, refresh
from db.studies.stored import StudyRow, require_study
from labledger.arguments import require_among
from labledger.errors import InputError
from labledger.names import name_key, tidy
from labledger.studies import PROGRAMME_NAMES, Definition, StudyScheme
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
    with _planning(warehouse, name) as (ledger, row):
        defined = change_study(ledger, row, changes, write=True)
        ledger.details |= {
            "reason": stated(reason),
            "before": defined.before,
            "after": defined.after,
        }
        if not defined.before:
            ledger.discard()
    return bool(defined.before)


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
    with _planning(warehouse, name) as (ledger, row):
        stored = ledger.connection.execute(programme.select().filter_by(study_id=row.id)).first()
        before = {field: getattr(stored, field, None) for field in values}
        ledger.details |= {"before": before, "after": values}
        if before == values:
            ledger.discard()
        elif stored:
            ledger.update(programme, stored.id, **values)
        else:
            ledger.insert(programme, study_id=row.id, **values)


def add_expert(warehouse: Warehouse, name: str, person: str, *, position: str | None = None) -> None:
    if not tidy(person):
        raise InputError(_("An expert needs a name."))
    with _planning(warehouse, name) as (ledger, row):
        ledger.details |= {"expert": tidy(person), "position": position}
        if known := _expert_id(ledger.connection, row.id, person):
            ledger.update(expert, known, position=position)
        else:
            ledger.insert(expert, study_id=row.id, name=tidy(person), position=position)


def remove_expert(warehouse: Warehouse, name: str, person: str) -> None:
    with _planning(warehouse, name) as (ledger, row):
        known = _expert_id(ledger.connection, row.id, person)
        if known is None:
            raise InputError(_("{name} is not in the expert group.", name=person))
        ledger.update(expert, known, removed=True)
        ledger.details["expert_removed"] = tidy(person)


def add_participant(
    warehouse: Warehouse, name: str, lab: str, method_name: str, *, certifying: bool = False
) -> list[NewName]:
    """The study is `collecting` until this laboratory has reported by this method. Gives any new names."""
    if not tidy(lab) or not tidy(method_name):
        raise InputError(_("A participant needs a laboratory and a method."))
    with _planning(warehouse, name) as (ledger, row):
        if certifying and not StudyScheme(row.scheme).has_certifying_laboratory:
            raise InputError(_("The scheme “{scheme}” has no certifying laboratory.", scheme=row.scheme))
        names = Names(ledger)
        _set_participant(
            ledger, row.id, names.id(laboratory, lab), names.id(method, method_name), removed=False
        )
        ledger.details |= {"participant": lab, "method": method_name}
        if certifying:
            defined = change_study(
                ledger, row, {"certifying_lab": lab, "certifying_method": method_name}, write=True
            )
            ledger.details |= {"before": defined.before, "after": defined.after}
    return names.new


def remove_participant(
    warehouse: Warehouse, name: str, lab: str, method_name: str | None = None, *, reason: str
) -> None:
    """Stop waiting for a laboratory. One that has reported can only be excluded, by a decision."""
    with _planning(warehouse, name) as (ledger, row):
        connection = ledger.connection
        lab_id = require_name(connection, laboratory, lab)
        only = (
            live_name(connection, method, require_name(connection, method, method_name))
            if method_name
            else None
        )
        progress, live_lab = (
            evaluate_for_act(ledger, row, None).progress,
            live_name(connection, laboratory, lab_id),
        )
        named = [one for one in progress if one.lab == live_lab and only in (None, one.method)]
        if not named:
            raise InputError(_("{name} is not a participant of the study.", name=lab))
        for one in named:
            if one.reported:
                raise InputError(_("{entry} has reported. Only a decision can exclude it.", entry=one.name))
            _set_participant(
                ledger, row.id, lab_id, require_name(connection, method, one.method), removed=True
            )
        ledger.details |= {
            "participant_removed": [one.name for one in named],
            "reason": stated(reason),
        }


@contextmanager
def _planning(warehouse: Warehouse, name: str) -> Iterator[tuple[Ledger, StudyRow]]:
    with warehouse.write(Action.PLAN_STUDY, name) as ledger:
        row = require_study(ledger.connection, name)
        ledger.subject = row.name
        yield ledger, row
        refresh(ledger, row.id)


def _expert_id(connection: sa.Connection, study_id: int, person: str) -> int | None:
    group = connection.execute(expert.select().filter_by(study_id=study_id, removed=False)).all()
    return next((one.id for one in group if name_key(one.name) == name_key(person)), None)


def _set_participant(ledger: Ledger, study_id: int, lab_id: int, method_id: int, *, removed: bool) -> None:
    key = {"study_id": study_id, "laboratory_id": lab_id, "method_id": method_id}
    known = ledger.connection.scalars(sa.select(participant.c.id).filter_by(**key)).all()
    for row_id in known:
        ledger.update(participant, row_id, removed=removed)
    if not known:
        ledger.insert(participant, removed=removed, **key)

"""Defining a study, or amending its definition, inside someone's write."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields, replace
from typing import Any, Literal

import sqlalchemy as sa

from db.ledger import Action, Ledger
from db.names import Names, concealment, find_name, live_name
from db.schema.columns import current
from db.schema.facts import result
from db.schema.studies import campaign, study
from db.studies.loading import load_inputs
from db.studies.membership import (
    campaign_id_for,
    campaign_studies,
    check_place,
    find_campaign,
    take_over_plan,
)
from db.studies.stored import NAMED, PLAIN, StudyRow, definition_of, find_study, require_study
from labledger.errors import InputError
from labledger.names import name_key, tidy
from labledger.serialisation import plain
from labledger.studies import Definition, Purpose
from labledger.translations import _

_FIELDS = tuple(field.name for field in fields(Definition))


@dataclass(frozen=True)
class Defined:
    """`before` and `after` hold the fields that differ. With `differs` nothing was written."""

    study_id: int
    change: Literal["added", "unchanged", "amended", "differs"]
    before: Mapping[str, Any]
    after: Mapping[str, Any]


def define_study(ledger: Ledger, row: Mapping[str, Any], *, amend: bool = False) -> Defined:
    """`row` has the columns of the `studies` file. An empty one keeps what is stored, or the default."""
    ledger.actor.require(Action.PLAN_STUDY)
    given = {name: row[name] for name in _FIELDS if row.get(name) is not None}
    stored = find_study(ledger.connection, given["study"])
    if stored is None:
        return add_study(ledger, Definition(**given))
    if not amend and not stored.unit and given.get("unit") == load_inputs(ledger.connection, stored).unit:
        given.pop("unit", None)  # an export states the unit that the study took from its results
    return change_study(ledger, stored, given, write=amend)


def add_study(ledger: Ledger, definition: Definition, *, like: StudyRow | None = None) -> Defined:
    """It takes over the programme, the experts and the participants of the study that it is `like`."""
    name = tidy(definition.study)
    if find_study(ledger.connection, name):
        raise InputError(_("There is a study “{name}” already.", name=name))
    study_id = ledger.insert(study, name=name, key=name_key(name), **_columns(ledger, definition))
    check_place(ledger.connection, study_id)
    take_over_plan(ledger, study_id, new=True, like=like)
    ledger.touch(study, [study_id])
    return Defined(study_id, "added", {}, plain(definition))


def change_study(ledger: Ledger, stored: StudyRow, changes: Mapping[str, Any], *, write: bool) -> Defined:
    old = definition_of(ledger.connection, stored)
    spelled = {name: _as_stored(ledger.connection, stored, name, text) for name, text in changes.items()}
    spelled["study"] = old.study
    new = replace(old, **spelled)
    before = {name: plain(value) for name, value in asdict(old).items() if value != getattr(new, name)}
    after = {name: plain(getattr(new, name)) for name in before}
    if not before or not write:
        return Defined(stored.id, "differs" if before else "unchanged", before, after)
    _check_change(ledger.connection, stored, set(before))
    ledger.update(study, stored.id, **_columns(ledger, new))
    check_place(ledger.connection, stored.id)
    if "campaign" in before:
        take_over_plan(ledger, stored.id, new=False)
    ledger.touch(study, [stored.id])
    return Defined(stored.id, "amended", before, after)


def stored_definitions(connection: sa.Connection) -> list[Definition]:
    """Those that others may rest on come first, so that the list imports again in its order."""
    definitions = []
    for row in connection.execute(study.select().order_by(study.c.id)).all():
        definition, hiding = definition_of(connection, row), concealment(connection, row.id)
        definitions.append(hiding.definition(definition) if hiding else definition)
    return sorted(definitions, key=lambda one: one.scheme.certifies)


def _as_stored(connection: sa.Connection, stored: StudyRow, field: str, given: Any) -> Any:
    """Another spelling of a stored name is no change."""
    if field not in NAMED or given is None:
        return given
    table = NAMED[field][1]
    if table is study:
        given = _in_campaign(connection, given, field.removesuffix("_study"), stored.analyte_id)
    return live_name(connection, table, find_name(connection, table, given)) or given


def _columns(ledger: Ledger, definition: Definition) -> dict[str, Any]:
    columns = {name: plain(getattr(definition, name)) for name in PLAIN}
    names = Names(ledger)
    for field, (column, table) in NAMED.items():
        if not (text := getattr(definition, field)):
            columns[column] = None
        elif table is study:
            scheme = field.removesuffix("_study")
            columns[column] = _linked(ledger.connection, text, scheme, definition, columns["analyte_id"])
        elif table is campaign:
            columns[column] = campaign_id_for(ledger, text)
        else:
            columns[column] = names.id(table, text)
    return columns


def _linked(connection: sa.Connection, name: str, scheme: str, definition: Definition, analyte: int) -> int:
    linked = require_study(connection, _in_campaign(connection, name, scheme, analyte))
    material = find_name(connection, NAMED["material"][1], definition.material)
    suits = (linked.scheme, linked.material_id, linked.analyte_id) == (scheme, material, analyte)
    if not suits or linked.key == name_key(definition.study):
        raise InputError(
            _(
                "“{name}” must be another study, of the scheme “{scheme}” and the same material and analyte.",
                name=linked.name,
                scheme=scheme,
            )
        )
    return int(linked.id)


def _in_campaign(connection: sa.Connection, name: str, scheme: str, analyte: int) -> str:
    """A campaign's name stands for its study of this scheme and analyte."""
    found = find_campaign(connection, name)
    studies = campaign_studies(connection, found.id, Purpose(scheme)) if found else []
    return next((one.name for one in studies if one.analyte_id == analyte), name)


def _check_change(connection: sa.Connection, stored: StudyRow, changed: set[str]) -> None:
    has_results = sa.exists().where(result.c.study_id == stored.id, current(result))
    if changed & {"material", "analyte"} and connection.scalar(sa.select(has_results)):
        raise InputError(_("A study that has results keeps its material and analyte."))
    if changed & {"material", "analyte", "scheme"} and (resting := resting_on(connection, stored.id)):
        raise InputError(
            _(
                "The study {study} rests on this one, so its scheme, material and analyte stay.",
                study=resting[0].name,
            )
        )


def resting_on(connection: sa.Connection, study_id: int) -> list[StudyRow]:
    links = sa.or_(study.c.homogeneity_study_id == study_id, study.c.stability_study_id == study_id)
    return list(connection.execute(study.select().where(links).order_by(study.c.id)))

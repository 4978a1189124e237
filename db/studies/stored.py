"""Finding a study, and reading its definition and programme."""

from collections.abc import Collection
from dataclasses import fields
from typing import Any

import sqlalchemy as sa

from db.names import find_name, live_name, studies_under, unknown_name
from db.schema.dimensions import analyte, laboratory, material, method
from db.schema.studies import campaign, expert, programme, study
from labledger.errors import InputError
from labledger.names import name_key, near_match
from labledger.studies import Definition, Expert, Programme
from labledger.translations import _

StudyRow = sa.Row[Any]

# A definition's names, with the column and the table that hold each.
NAMED = {
    "material": ("material_id", material),
    "analyte": ("analyte_id", analyte),
    "certifying_lab": ("certifying_laboratory_id", laboratory),
    "certifying_method": ("certifying_method_id", method),
    "homogeneity_study": ("homogeneity_study_id", study),
    "stability_study": ("stability_study_id", study),
    "campaign": ("campaign_id", campaign),
}
PLAIN = tuple(field.name for field in fields(Definition) if field.name not in (*NAMED, "study"))


def find_study(connection: sa.Connection, name: str) -> StudyRow | None:
    return connection.execute(study.select().filter_by(key=name_key(name))).first()


def require_study(connection: sa.Connection, name: str) -> StudyRow:
    if row := find_study(connection, name):
        return row
    if find_name(connection, campaign, name):
        names = ", ".join(one.name for one in studies_under(connection, name))
        raise InputError(
            _("“{name}” is a campaign. Name one of its studies: {studies}.", name=name, studies=names)
        )
    raise unknown_name(study, name, near_match(name, connection.scalars(sa.select(study.c.name))))


def study_by_id(connection: sa.Connection, study_id: int) -> StudyRow:
    return connection.execute(study.select().filter_by(id=study_id)).one()


def definition_of(connection: sa.Connection, row: StudyRow) -> Definition:
    given: dict[str, Any] = {name: getattr(row, name) for name in PLAIN}
    for name, (column, table) in NAMED.items():
        given[name] = live_name(connection, table, getattr(row, column))
    return Definition(row.name, **given)


def programme_of(connection: sa.Connection, study_id: int) -> Programme:
    row = connection.execute(programme.select().filter_by(study_id=study_id)).mappings().first()
    given = {key: text for key, text in dict(row or {}).items() if text is not None}
    group = expert.select().filter_by(study_id=study_id, removed=False).order_by(expert.c.id)
    return Programme(
        experts=tuple(Expert(one.name, one.position) for one in connection.execute(group)),
        **{field.name: given[field.name] for field in fields(Programme) if field.name in given},
    )


def addresses_of(connection: sa.Connection, labs: Collection[str]) -> dict[str, str]:
    """With the organisation, for those whose address is on record."""
    known = laboratory.select().where(laboratory.c.name.in_(labs), laboratory.c.address.is_not(None))
    return {
        one.name: ", ".join(filter(None, (one.organisation, one.address)))
        for one in connection.execute(known)
    }

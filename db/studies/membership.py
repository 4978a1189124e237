"""Which studies make up a campaign, and what a study takes over when it joins one."""

from typing import Any

import sqlalchemy as sa

from db.ledger import Ledger
from db.names import check_name, live_name, unknown_name
from db.schema.dimensions import analyte, material
from db.schema.studies import campaign, expert, participant, programme, study
from db.studies.stored import StudyRow, find_study, require_study, study_by_id
from labledger.errors import InputError
from labledger.names import name_key, near_match, tidy
from labledger.studies import Purpose, StudyScheme
from labledger.translations import _

CampaignRow = sa.Row[Any]


def find_campaign(connection: sa.Connection, name: str) -> CampaignRow | None:
    return connection.execute(campaign.select().filter_by(key=name_key(name))).first()


def require_campaign(connection: sa.Connection, name: str) -> CampaignRow:
    if row := find_campaign(connection, name):
        return row
    raise unknown_name(campaign, name, near_match(name, connection.scalars(sa.select(campaign.c.name))))


def campaign_studies(
    connection: sa.Connection, campaign_id: int, purpose: Purpose | None = None
) -> list[StudyRow]:
    """In the order of planning. All are of one material, with at most one for each analyte and purpose."""
    rows = connection.execute(study.select().filter_by(campaign_id=campaign_id).order_by(study.c.id))
    return [row for row in rows if purpose in (None, purpose_of(row))]


def studies_named(connection: sa.Connection, name: str) -> list[StudyRow]:
    """The study of this name, or every study of the campaign."""
    found = find_campaign(connection, name)
    return campaign_studies(connection, found.id) if found else [require_study(connection, name)]


def purpose_of(row: StudyRow) -> Purpose:
    return StudyScheme(row.scheme).purpose


def campaign_id_for(ledger: Ledger, name: str) -> int:
    """A campaign comes into being with its first study."""
    if found := find_campaign(ledger.connection, name):
        return int(found.id)
    check_name(tidy(name), name_key(name))
    if find_study(ledger.connection, name):
        raise InputError(_("There is a study “{name}” already.", name=tidy(name)))
    return ledger.insert(campaign, name=tidy(name), key=name_key(name))


def check_place(connection: sa.Connection, study_id: int) -> None:
    """Inside the write that has put the study into its campaign, or changed it there."""
    row = study_by_id(connection, study_id)
    if find_campaign(connection, row.name):
        raise InputError(_("There is a campaign “{name}” already.", name=row.name))
    others = _others(connection, row)
    if others and others[0].material_id != row.material_id:
        raise InputError(
            _(
                "The campaign “{campaign}” is of the material “{name}”.",
                campaign=live_name(connection, campaign, row.campaign_id),
                name=live_name(connection, material, others[0].material_id),
            )
        )
    for other in others:
        if (other.analyte_id, purpose_of(other)) == (row.analyte_id, purpose_of(row)):
            raise InputError(
                _(
                    "The campaign has such a study of {analyte} already: “{study}”.",
                    analyte=live_name(connection, analyte, row.analyte_id),
                    study=other.name,
                )
            )


def take_over_plan(ledger: Ledger, study_id: int, *, new: bool) -> None:
    """The campaign's programme and experts, where the study has none. A new one takes its codes too."""
    connection, row = ledger.connection, study_by_id(ledger.connection, study_id)
    if others := _others(connection, row):
        lacking = [
            table
            for table in (programme, expert)
            if not connection.execute(table.select().filter_by(study_id=study_id)).first()
        ]
        copy_plan(ledger, others[0].id, study_id, *lacking)
        if new:
            ledger.update(study, study_id, code_seed=others[0].code_seed)


PLAN_TABLES = (programme, expert, participant)


def copy_plan(ledger: Ledger, source_id: int, target_id: int, *tables: sa.Table) -> None:
    for table in tables:
        rows = ledger.connection.execute(table.select().filter_by(study_id=source_id).order_by(table.c.id))
        kept = [row for row in rows.mappings() if not row.get("removed")]
        copies = [{name: row[name] for name in row if name != "id"} | {"study_id": target_id} for row in kept]
        ledger.insert_many(table, copies)


def _others(connection: sa.Connection, row: StudyRow) -> list[StudyRow]:
    together = campaign_studies(connection, row.campaign_id) if row.campaign_id else []
    return [one for one in together if one.id != row.id]

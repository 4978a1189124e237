"""Which studies make up a campaign, and what a study takes over when it joins one."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sqlalchemy as sa

from db.ledger import Ledger
from db.names import campaign_names, check_name, find_name, live_name, studies_under, unknown_name
from db.schema.dimensions import analyte, material
from db.schema.studies import campaign, expert, participant, programme, study
from db.studies.stored import StudyRow, find_study, study_by_id
from labledger.errors import InputError
from labledger.names import name_key, near_match, tidy
from labledger.studies import PURPOSE_NAMES, Purpose, StudyScheme
from labledger.translations import LANGUAGES, _, use_language

CampaignRow = sa.Row[Any]


def find_campaign(connection: sa.Connection, name: str) -> CampaignRow | None:
    return connection.execute(campaign.select().filter_by(key=name_key(name))).first()


def require_campaign(connection: sa.Connection, name: str) -> CampaignRow:
    """One that every study has left is as good as absent."""
    row = find_campaign(connection, name)
    if row and campaign_studies(connection, row.id):
        return row
    raise unknown_name(campaign, name, near_match(name, campaign_names(connection)))


def campaign_studies(
    connection: sa.Connection, campaign_id: int, purpose: Purpose | None = None
) -> list[StudyRow]:
    """In the order of planning. All are of one material, with at most one for each analyte and purpose."""
    rows = connection.execute(study.select().filter_by(campaign_id=campaign_id).order_by(study.c.id))
    return [row for row in rows if purpose in (None, purpose_of(row))]


def studies_named(connection: sa.Connection, name: str) -> list[StudyRow]:
    """The study of this name, every study of the campaign, or those of `campaign/purpose`."""
    head, _slash, tail = name.rpartition("/")
    purpose = _purpose_words().get(name_key(tail)) if head else None
    found = find_campaign(connection, head) if purpose else None
    if found is None or find_study(connection, name) or find_campaign(connection, name):
        return studies_under(connection, name)
    if rows := campaign_studies(connection, found.id, purpose):
        return rows
    raise InputError(
        _("The campaign “{campaign}” has no such studies: {purpose}.", campaign=found.name, purpose=tail)
    )


def campaign_of(connection: sa.Connection, name: str) -> str:
    """The campaign's own name, from that of any part of it."""
    return live_name(connection, campaign, studies_named(connection, name)[0].campaign_id) or name


def addressed(connection: sa.Connection, name: str) -> list[StudyRow]:
    """Those that an act is for. A campaign's bare name stands for the studies that give its values."""
    rows = studies_named(connection, name)
    return [row for row in rows if purpose_of(row) is Purpose.CHARACTERISATION] or rows


def of_analytes(connection: sa.Connection, rows: Sequence[StudyRow], names: Sequence[str]) -> list[StudyRow]:
    """All of them, if no analyte is named."""
    ids = {name: find_name(connection, analyte, name) for name in names}
    for name, analyte_id in ids.items():
        if all(row.analyte_id != analyte_id for row in rows):
            raise InputError(_("There is no study of {analyte} here.", analyte=name))
    return [row for row in rows if not names or row.analyte_id in ids.values()]


def sharing_plan(connection: sa.Connection, name: str) -> list[StudyRow]:
    """A campaign has one programme and one expert group, by whichever of its studies it is named."""
    first = studies_named(connection, name)[0]
    return campaign_studies(connection, first.campaign_id) if first.campaign_id else [first]


def subject_of(connection: sa.Connection, rows: Sequence[StudyRow]) -> str:
    """Under which name an act on these studies stands in the audit trail."""
    return str(live_name(connection, campaign, rows[0].campaign_id) if rows[1:] else rows[0].name)


@cache
def _purpose_words() -> dict[str, Purpose]:
    words = {name_key(one): one for one in Purpose} | {"characterization": Purpose.CHARACTERISATION}
    for language in LANGUAGES:
        with use_language(language):
            words |= {name_key(_(PURPOSE_NAMES[one])): one for one in Purpose}
    return words


def purpose_of(row: StudyRow) -> Purpose:
    return StudyScheme(row.scheme).purpose


def campaign_id_for(ledger: Ledger, name: str) -> int:
    """A campaign comes into being with its first study."""
    if found := find_campaign(ledger.connection, name):
        return int(found.id)
    check_free(ledger.connection, name)
    return ledger.insert(campaign, name=tidy(name), key=name_key(name))


def check_free(connection: sa.Connection, name: str) -> None:
    check_name(tidy(name), name_key(name))
    if find_study(connection, name):
        raise InputError(_("There is a study “{name}” already.", name=tidy(name)))
    if (found := find_campaign(connection, name)) and campaign_studies(connection, found.id):
        raise InputError(_("There is a campaign “{name}” already.", name=found.name))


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


def take_over_plan(ledger: Ledger, study_id: int, *, new: bool, like: StudyRow | None = None) -> None:
    """The whole plan of the study that it is `like`; or else its campaign's, where it has none.

    A new study gives the laboratories the same codes as the others do.
    """
    connection, row = ledger.connection, study_by_id(ledger.connection, study_id)
    others = _others(connection, row)
    if others and new:
        ledger.update(study, study_id, code_seed=others[0].code_seed)
    if like:
        copy_plan(ledger, like.id, study_id, programme, expert, participant)
    elif others:
        for table in (programme, expert):
            if not connection.execute(table.select().filter_by(study_id=study_id)).first():
                copy_plan(ledger, others[0].id, study_id, table)


def copy_plan(ledger: Ledger, source_id: int, target_id: int, *tables: sa.Table) -> None:
    for table in tables:
        rows = ledger.connection.execute(table.select().filter_by(study_id=source_id).order_by(table.c.id))
        kept = [row for row in rows.mappings() if not row.get("removed")]
        copies = [{name: row[name] for name in row if name != "id"} | {"study_id": target_id} for row in kept]
        ledger.insert_many(table, copies)


def _others(connection: sa.Connection, row: StudyRow) -> list[StudyRow]:
    together = campaign_studies(connection, row.campaign_id) if row.campaign_id else []
    return [one for one in together if one.id != row.id]

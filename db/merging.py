"""Merging two names that are one. Everything recorded under the first goes on under the second."""

from contextlib import suppress
from dataclasses import dataclass

import sqlalchemy as sa

from db.characteristics import RECORD_KINDS, RecordKind
from db.ledger import MERGE, Action, Ledger, Warehouse, open_batch, stated
from db.names import NAME_TABLES, names_of, require_name
from db.results import Duplicates, move_results
from db.schema import metadata
from db.schema.dimensions import analyte, series
from db.schema.studies import campaign, study
from db.studies import campaign_studies, lines_by_analyte
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True)
class Merge:
    """How many series went over, how many results and records got a new version, and how many were twins."""

    series: int
    results: int
    records: int
    duplicates: int


def merge(
    warehouse: Warehouse,
    kind: str,
    source: str,
    target: str,
    *,
    reason: str,
    duplicates: Duplicates | None = None,
) -> Merge:
    """`duplicates` says what becomes of a result that both names hold; without it such a merge is refused."""
    table, reason = NAME_TABLES[kind], stated(reason)
    with warehouse.write(Action.MERGE) as ledger:
        old, new = (require_name(ledger.connection, table, name) for name in (source, target))
        if old == new:
            raise InputError(_("“{first}” and “{second}” are one name already.", first=source, second=target))
        if table is analyte:
            _refuse_within_campaign(ledger.connection, old, new)
        names = names_of(ledger.connection, table)
        batch_id, column = open_batch(ledger, MERGE, reason), f"{table.name}_id"
        of_old = sa.select(sa.func.count()).where(series.c[column] == old) if column in series.c else None
        carried = 0 if of_old is None else ledger.connection.execute(of_old).scalar_one()
        results, twins = move_results(ledger, column, old, new, batch_id, duplicates)
        owning = [records for records in RECORD_KINDS.values() if column in records.owner]
        done = Merge(
            carried,
            results,
            sum(_move_records(ledger, each, column, old, new, batch_id) for each in owning),
            twins,
        )
        _inherit_description(ledger, table, old, new)
        _repoint(ledger, table, old, new)
        ledger.update(table, old, merged_into=new)
        if column in series.c:
            ledger.touch_where(series, series.c[column].in_([old, new]))
        ledger.touch_where(study)
        ledger.subject = names[new]
        ledger.details |= {"kind": kind, "merged": names[old], "into": names[new], "reason": reason} | vars(
            done
        )
    return done


def _refuse_within_campaign(connection: sa.Connection, old: int, new: int) -> None:
    """A campaign has one study of each kind for an analyte, and its certificate one line."""
    for one in connection.execute(campaign.select()).all():
        studied = {row.analyte_id for row in campaign_studies(connection, one.id)}
        if {old, new} <= {*studied, *lines_by_analyte(connection, one.id)}:
            raise InputError(
                _(
                    "Both analytes are in the campaign “{campaign}”. Take one of them out of it first.",
                    campaign=one.name,
                )
            )


def _move_records(ledger: Ledger, kind: RecordKind, column: str, old: int, new: int, batch_id: int) -> int:
    records = kind.live(ledger.connection, kind.table.c[column] == old)
    for record in records:
        content = kind.content(record) | {column: new}
        if content in map(kind.content, kind.live(ledger.connection, *kind.of_owner(content))):
            kind.withdraw(ledger, record, batch_id)
        else:
            kind.replace(ledger, record, content, batch_id)
    return len(records)


def _inherit_description(ledger: Ledger, table: sa.Table, old: int, new: int) -> None:
    """What only the merged name had on record, such as an address, is not lost."""
    was, stays = (
        ledger.connection.execute(table.select().filter_by(id=key)).mappings().one() for key in (old, new)
    )
    if gained := {name: cell for name, cell in was.items() if cell and not stays[name]}:
        ledger.update(table, new, **gained)


def _repoint(ledger: Ledger, table: sa.Table, old: int, new: int) -> None:
    """Studies, accounts, aliases, alerts: every reference that can be changed in place."""
    for other in metadata.tables.values():
        if other is series or other.info.get("append_only"):
            continue
        for link in other.foreign_keys:
            if link.column is table.c.id:
                _repoint_column(ledger, other, link.parent, old, new)


def _repoint_column(ledger: Ledger, table: sa.Table, column: sa.Column[int], old: int, new: int) -> None:
    # A row that both names have, such as a study's participant, stays: its readers follow `merged_into`.
    connection = ledger.connection
    if not table.info.get("sealed"):
        with suppress(sa.exc.IntegrityError), connection.begin_nested():
            connection.execute(table.update().where(column == old).values({column: new}))
        return
    for row_id in connection.scalars(sa.select(table.c.id).where(column == old)).all():
        with suppress(sa.exc.IntegrityError), connection.begin_nested():
            ledger.update(table, row_id, **{column.name: new})

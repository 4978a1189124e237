"""Recording that a laboratory's period was reviewed, and finding what changed in it afterwards."""

from datetime import date
from typing import Any

import sqlalchemy as sa

from db.ledger import Action, Warehouse, calendar_of
from db.names import require_name, spelling_of
from db.results import ACT_NAMES
from db.schema.dimensions import analyte, laboratory, material, method, series
from db.schema.facts import batch, result
from db.schema.reports import period_review
from labledger.bench.reviews import LaterChange, Review
from labledger.errors import InputError
from labledger.translations import _

MOST_CHANGES_LISTED = 200

_EARLIER = result.alias("earlier")


def record_review(
    warehouse: Warehouse, lab: str, first_day: date, last_day: date, *, note: str | None = None
) -> Review:
    """Reviewing the same days again accepts the changes made meanwhile. The trail keeps both reviews."""
    if first_day > last_day:
        raise InputError(
            _("The period cannot begin on {first}, after {last}.", first=first_day, last=last_day)
        )
    with warehouse.write(Action.REVIEW_PERIOD) as ledger:
        connection = ledger.connection
        if last_day > calendar_of(connection).today():
            raise InputError(_("A period can be reviewed only once its last day has come."))
        act = {"first_day": first_day, "last_day": last_day, "note": (note or "").strip() or None}
        review_id = ledger.insert(
            period_review,
            laboratory_id=require_name(connection, laboratory, lab),
            last_result_id=connection.scalar(sa.select(sa.func.max(result.c.id))) or 0,
            actor=ledger.actor.name,
            at=ledger.now,
            **act,
        )
        ledger.subject, ledger.details = spelling_of(connection, "lab", lab), act
        return _review(connection, connection.execute(period_review.select().filter_by(id=review_id)).one())


def reviews_of(connection: sa.Connection, laboratory_id: int, since: date, until: date) -> list[Review]:
    """Those that touch these days, the latest days first. One that a later review covers is left out."""
    stored = period_review.c
    query = period_review.select().where(
        stored.laboratory_id == laboratory_id, stored.first_day <= until, stored.last_day >= since
    )
    found: list[Review] = []
    for row in connection.execute(query.order_by(stored.id.desc())).all():
        if not any(later.covers(row.first_day, row.last_day) for later in found):
            found.append(_review(connection, row))
    return sorted(found, key=lambda one: one.last_day, reverse=True)


def _review(connection: sa.Connection, row: sa.Row[Any]) -> Review:
    later = _later_versions(row)
    changed = connection.execute(sa.select(sa.func.count()).select_from(later)).scalar_one()
    first = sa.select(later.c.id).order_by(later.c.id).limit(MOST_CHANGES_LISTED)
    return Review(
        first_day=row.first_day,
        last_day=row.last_day,
        actor=row.actor,
        at=row.at.astimezone(calendar_of(connection).zone),
        note=row.note,
        changed=changed,
        changes=_changes(connection, list(connection.scalars(first))) if changed else [],
    )


def _later_versions(review: sa.Row[Any]) -> sa.Subquery:
    """Those that lie in the period, and those that took a result out of it: to another day or laboratory."""
    own = sa.select(series.c.id).filter_by(laboratory_id=review.laboratory_id)

    def inside(table: sa.FromClause) -> list[sa.ColumnElement[bool]]:
        days = table.c.day.between(review.first_day, review.last_day)
        return [table.c.series_id.in_(own), days, table.c.study_id.is_(None)]

    later = sa.select(result.c.id).where(result.c.id > review.last_result_id)
    replacing = later.join(_EARLIER, _EARLIER.c.id == result.c.replaces_id)
    return sa.union(
        later.where(*inside(result)), replacing.where(result.c.replaces_id.is_not(None), *inside(_EARLIER))
    ).subquery()


def _changes(connection: sa.Connection, ids: list[int]) -> list[LaterChange]:
    def written(table: sa.FromClause) -> sa.ColumnElement[Any]:
        # A result that came from a study, or went to one, may be concealed there.
        shown = ~table.c.withdrawn & table.c.study_id.is_(None)
        return sa.case((shown, table.c.written_value + sa.func.coalesce(" " + table.c.written_unit, "")))

    query = sa.select(
        result.c.id.label("result_id"),
        sa.func.coalesce(_EARLIER.c.day, result.c.day).label("day"),
        *(table.c.name.label(table.name) for table in (method, material, analyte)),
        written(_EARLIER).label("before"),
        written(result).label("after"),
        *batch.c["kind", "actor", "at", "reason"],
    )
    tables = result.outerjoin(_EARLIER, _EARLIER.c.id == result.c.replaces_id)
    tables = tables.join(series, series.c.id == result.c.series_id).join(
        batch, batch.c.id == result.c.batch_id
    )
    for table in (method, material, analyte):
        tables = tables.join(table, table.c.id == series.c[f"{table.name}_id"])
    rows = connection.execute(query.select_from(tables).where(result.c.id.in_(ids)).order_by(result.c.id))
    zone = calendar_of(connection).zone
    changes = []
    for row in map(dict, rows.mappings()):
        act, at = ACT_NAMES.get(row.pop("kind"), ACT_NAMES["import"]), row.pop("at")
        changes.append(LaterChange(**row, act=_(act), at=at.astimezone(zone)))
    return changes

"""Which laboratories have a month to report, and where each month's report has already gone."""

from datetime import UTC, date, datetime

import sqlalchemy as sa

from db.bench.reading import counted
from db.schema.dimensions import laboratory, series
from db.schema.facts import result
from db.schema.reports import report_delivery


def laboratories_with_runs(connection: sa.Connection, first_day: date, last_day: date) -> dict[int, str]:
    ran = sa.exists().where(
        result.c.series_id == series.c.id, result.c.day.between(first_day, last_day), *counted()
    )
    query = sa.select(laboratory.c.id, laboratory.c.name).order_by(laboratory.c.name)
    query = query.where(sa.exists().where(series.c.laboratory_id == laboratory.c.id, ran))
    return {row.id: row.name for row in connection.execute(query)}


def delivered(connection: sa.Connection, first_day: date) -> set[tuple[int, str]]:
    """The laboratory and recipient of each, for the month that begins on this day."""
    query = sa.select(*report_delivery.c["laboratory_id", "recipient"]).filter_by(first_day=first_day)
    return {(row[0], row[1]) for row in connection.execute(query)}


def note_delivery(connection: sa.Connection, laboratory_id: int, first_day: date, recipient: str) -> None:
    connection.execute(
        report_delivery.insert().values(
            laboratory_id=laboratory_id, first_day=first_day, recipient=recipient, at=datetime.now(UTC)
        )
    )

"""The one source of "today" for everything that reads or writes a warehouse."""

from dataclasses import dataclass
from datetime import date, datetime, tzinfo

import sqlalchemy as sa


@dataclass(frozen=True)
class Calendar:
    """With no `zone`, days are the machine's. Controls are overdue after `overdue_days`."""

    zone: tzinfo | None = None
    overdue_days: int = 30

    def today(self) -> date:
        return datetime.now(self.zone).date()

    def day_of(self, moment: datetime) -> date:
        return moment.astimezone(self.zone).date()


def calendar_of(connection: sa.Connection) -> Calendar:
    """That of the `Warehouse` which gave out the connection."""
    calendar: Calendar = connection.get_execution_options()["calendar"]
    return calendar

from datetime import timedelta, timezone

import pytest

from db.ledger import Action, Calendar
from tests.imported import listed


@pytest.mark.parametrize("hours", [-12, 14])  # at any moment, one of them is in another day than UTC
def test_the_trail_is_filtered_by_the_days_that_it_shows(local, hours):
    warehouse = local.keeping(Calendar(timezone(timedelta(hours=hours))))
    with warehouse.write(Action.RUN_JOBS) as ledger:
        day = warehouse.calendar.day_of(ledger.now)
    assert len(listed(warehouse, "audit", since=day, until=day)) == 1
    assert listed(warehouse, "audit", since=day + timedelta(days=1)) == []
    assert listed(warehouse, "audit", until=day - timedelta(days=1)) == []

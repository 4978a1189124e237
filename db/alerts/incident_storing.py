"""The stored incidents and alerts as the rules compare them, and storing the changes that they ask for."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby

import sqlalchemy as sa

from db.alerts.storing import IDS_PER_QUERY, stored_alerts
from db.schema.alerts import alert, incident, incident_act
from db.schema.dimensions import analyte
from labledger.alerts.episodes import StoredAlert
from labledger.alerts.incident_changes import IncidentChanges, StoredIncident
from labledger.alerts.kinds import AlertRule, AlertState

Method = tuple[int, int]
Stored = tuple[list[StoredIncident], list[StoredAlert]]


def stored_of_methods(connection: sa.Connection, methods: Sequence[Method]) -> Stored:
    return _stored(connection, *(of_methods(table, methods) for table in (incident, alert)))


def stored_of_rules(connection: sa.Connection, rules: Iterable[AlertRule]) -> Stored:
    codes = [rule.value for rule in rules]
    return _stored(connection, incident.c.rule.in_(codes), alert.c.rule.in_(codes))


def of_methods(table: sa.Table, methods: Sequence[Method]) -> sa.ColumnElement[bool]:
    """The first condition is what lets SQLite use an index."""
    labs = table.c.laboratory_id.in_(sorted({lab for lab, _method in methods}))
    return labs & sa.tuple_(table.c.laboratory_id, table.c.method_id).in_(methods)


def analyte_names(connection: sa.Connection) -> dict[int, str]:
    """Former names too: an incident that is over keeps the analytes that it had."""
    return {row.id: row.name for row in connection.execute(sa.select(analyte.c.id, analyte.c.name))}


def store_incidents(connection: sa.Connection, changes: IncidentChanges) -> None:
    links, new = dict(changes.links), sorted(changes.new, key=lambda one: one[0]["since"])
    if new:
        adding = incident.insert().returning(incident.c.id, sort_by_parameter_order=True)
        numbers = connection.scalars(adding, [values for values, _alerts in new]).all()
        for number, (_values, alerts) in zip(numbers, new, strict=True):
            links |= dict.fromkeys(alerts, number)
    chosen = incident.c.id == sa.bindparam("incident_id")
    # Only the columns that differ are written, so an acknowledgement made meanwhile stands.
    for _columns, rows in groupby(sorted(changes.changed, key=tuple), key=tuple):
        connection.execute(incident.update().where(chosen), list(rows))
    members = defaultdict(list)
    for alert_id, link in links.items():
        members[link].append(alert_id)
    linking = alert.update().where(alert.c.id.in_(sa.bindparam("ids", expanding=True)))
    for link, ids in members.items():
        for start in range(0, len(ids), IDS_PER_QUERY):
            connection.execute(linking, {"ids": ids[start : start + IDS_PER_QUERY], "incident_id": link})
    if changes.answered:
        unanswered = alert.c.id == sa.bindparam("alert_id"), alert.c.state == AlertState.OPEN.value
        answering = alert.update().where(*unanswered).values(state=AlertState.ACKNOWLEDGED.value)
        connection.execute(answering, [{"alert_id": number} for number in changes.answered])
    if changes.dropped:
        acted_on = sa.exists().where(incident_act.c.incident_id == incident.c.id)
        dropped = [{"incident_id": number} for number in changes.dropped]
        connection.execute(incident.delete().where(chosen, ~acted_on), dropped)


def _stored(
    connection: sa.Connection, incidents: sa.ColumnElement[bool], alerts: sa.ColumnElement[bool]
) -> Stored:
    rows = connection.execute(sa.select(*incident.c[StoredIncident._fields]).where(incidents))
    return [StoredIncident._make(row) for row in rows], stored_alerts(connection, alerts)

"""What deserves a look first. Each query stays cheap however many series there are."""

from dataclasses import dataclass
from datetime import date

import sqlalchemy as sa

from db.alerts import alert_query
from db.listing import Filters
from db.monitoring import NAME_COLUMNS, SeriesName, monitored, series_name
from db.names import names_of
from db.schema.alerts import alert, incident
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.dimensions import laboratory, method, series
from db.schema.facts import result
from db.schema.monitoring import precision_window
from labledger.alerts.kinds import AlertRule, AlertState
from labledger.monitoring import Span, Verdict

_UNRESOLVED = alert.c.state.in_([AlertState.OPEN.value, AlertState.ACKNOWLEDGED.value])
_EXCEEDED_OVER_A_YEAR = sa.exists().where(
    precision_window.c.series_id == series.c.id,
    precision_window.c.period == Span.TRAILING.value,
    precision_window.c.verdict == Verdict.EXCEEDED.value,
)
_LAST_DAY = (
    sa.select(result.c.day)
    .where(result.c.series_id == series.c.id, *monitored(), ~result.c.withdrawn)
    .order_by(result.c.day.desc())
    .limit(1)
    .scalar_subquery()
)


@dataclass(frozen=True)
class Lapse:
    """An attestation that ends soon, or has ended, with no renewal."""

    alert_id: int
    lab: str
    method: str
    analyte: str
    last_day: date


@dataclass(frozen=True)
class MethodInUse:
    """A method that a laboratory controls or has attested, and in `alerts` its unresolved incidents."""

    laboratory_id: int
    lab: str
    method_id: int
    method: str
    controlled: bool
    alerts: int


def methods_in_use(connection: sa.Connection) -> list[MethodInUse]:
    def pairs(table: sa.Table) -> sa.Select[int, int]:
        return sa.select(table.c.laboratory_id, table.c.method_id).group_by("laboratory_id", "method_id")

    evaluated = sa.exists().where(precision_window.c.series_id == series.c.id)
    controlled = {(row[0], row[1]) for row in connection.execute(pairs(series).where(evaluated))}
    attested = {
        (row[0], row[1]) for row in connection.execute(pairs(attestation).where(current(attestation)))
    }
    counted = (
        pairs(incident).add_columns(sa.func.count()).where(incident.c.state != AlertState.RESOLVED.value)
    )
    incidents = {(row[0], row[1]): row[2] for row in connection.execute(counted)}
    labs, methods = names_of(connection, laboratory), names_of(connection, method)
    return [
        MethodInUse(
            pair[0], labs[pair[0]], pair[1], methods[pair[1]], pair in controlled, incidents.get(pair, 0)
        )
        for pair in controlled | attested
        # After a merge the stored figures keep the former name until the jobs have run.
        if pair[0] in labs and pair[1] in methods
    ]


def monitored_laboratories(connection: sa.Connection) -> list[str]:
    """Those with control or routine results."""
    holds = sa.exists().where(series.c.laboratory_id == laboratory.c.id, _LAST_DAY.is_not(None))
    return sorted(connection.scalars(sa.select(laboratory.c.name).where(holds)))


def foremost_series(connection: sa.Connection, filters: Filters, rule: AlertRule) -> SeriesName | None:
    """One that matches, with an unresolved alert, best in an incident and of this rule; or in recent use."""
    chosen = filters.conditions(connection, **NAME_COLUMNS)
    alerted = sa.select(series.c.id).join(alert).where(_UNRESOLVED, *chosen)
    held = sa.select(series.c.id).where(*chosen)
    recent = held.order_by(_LAST_DAY.desc(), series.c.id) if chosen else held.order_by(series.c.id)
    order: list[sa.ColumnElement[bool]] = [alert.c.incident_id.is_(None), alert.c.rule != rule.value]
    if rule is AlertRule.PRECISION_EXCEEDED:
        # One month can raise the alert, but the page opens with the verdict on twelve.
        order.append(~_EXCEEDED_OVER_A_YEAR)
    for query in (alerted.order_by(*order, alert.c.since.desc(), alert.c.id), recent):
        if found := connection.scalar(query.where(_LAST_DAY.is_not(None)).limit(1)):
            return series_name(connection, found)
    return None


def last_result_day(connection: sa.Connection, series_id: int) -> date | None:
    day: date | None = connection.scalar(sa.select(_LAST_DAY).where(series.c.id == series_id))
    return day


def series_by_verdict(connection: sa.Connection) -> dict[Verdict, list[int]]:
    """Each series under its worst precision verdict of the trailing 12 months; the worst verdict first."""
    stored = precision_window.c
    query = sa.select(stored.series_id, stored.verdict).where(stored.period == Span.TRAILING.value)
    grades = {verdict.value: grade for grade, verdict in enumerate(Verdict)}
    worst = dict(sorted(connection.execute(query), key=lambda row: (grades[row[1]], row[0])))
    return {
        verdict: [one for one, found in worst.items() if found == verdict] for verdict in reversed(Verdict)
    }


def lapsing_attestations(connection: sa.Connection) -> list[Lapse]:
    """As the alerts job found them, even if someone has since closed the alert. The earliest first."""
    rules = [AlertRule.ATTESTATION_EXPIRING.value, AlertRule.ATTESTATION_LAPSED.value]
    query = alert_query(connection, alert.c.rule.in_(rules), alert.c.ongoing, alert.c.raised_at.is_not(None))
    found = [
        Lapse(row.id, row.lab, row.method, row.analyte, date.fromisoformat(row.subject))
        for row in connection.execute(query.add_columns(alert.c.subject))
    ]
    return sorted(found, key=lambda one: one.last_day)

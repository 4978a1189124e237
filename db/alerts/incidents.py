"""Reading incidents, with their alerts and what people recorded, as the reader is allowed to see them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from functools import partial
from typing import Any

import sqlalchemy as sa

from db.alerts.incident_storing import analyte_names
from db.alerts.queries import Act, Alert, alerts_where, read_acts, visible
from db.ledger import LARGEST_ID, reader
from db.schema.alerts import alert, alert_act, incident, incident_act
from db.schema.dimensions import laboratory, method
from db.schema.studies import study
from labledger.alerts.kinds import (
    RULE_NAMES,
    SEVERITY_NAMES,
    STATE_NAMES,
    AlertRule,
    AlertState,
    IncidentSeverity,
)
from labledger.alerts.wording import read_wording
from labledger.errors import InputError
from labledger.translations import _

_AT_ONCE = 200
_NAMES = {"lab": laboratory, "method": method, "study": study}
_OWN = ("id", "since", "until", "laboratory_id", "method_id", "raised_at", "resolved_at", "wording")
_SHOWN = ("id", *_NAMES, "severity", "rule", "since", "until", "state", "message", "raised_at", "resolved_at")


@dataclass(frozen=True)
class Incident:
    """The most telling of `alerts` is first. `acts` are on it or on one of its alerts, oldest first.

    `raised_at` is None for history: a fault that was long over when first seen.
    """

    id: int
    rule: AlertRule
    severity: IncidentSeverity
    state: AlertState
    since: date
    until: date | None
    lab: str | None
    method: str | None
    study: str | None
    laboratory_id: int | None
    method_id: int | None
    raised_at: datetime | None
    resolved_at: datetime | None
    wording: str
    analytes: tuple[str, ...]
    alerts: tuple[Alert, ...]
    acts: tuple[Act, ...]

    @property
    def title(self) -> str:
        return _(RULE_NAMES[self.rule])

    @property
    def place(self) -> str:
        """The names of what the incident is about. Empty for a job."""
        only = self.analytes if len(self.analytes) == 1 else ()
        studied = self.study or next((it.material for it in self.alerts[:1] if it.study), None)
        return " · ".join(name for name in (studied, self.lab, self.method, *only) if name)

    @property
    def heading(self) -> str:
        return f"{self.title}: {self.place}" if self.place else self.title

    @property
    def standing(self) -> str:
        return _(
            "Incident {number} ({severity}), since {day}: {state}.",
            number=self.id,
            severity=_(SEVERITY_NAMES[self.severity]),
            day=self.since,
            state=_(STATE_NAMES[self.state]),
        )

    @property
    def summary(self) -> str:
        """The fault in a sentence."""
        return read_wording(self.wording) or " ".join(one.message for one in self.alerts[:1])

    @property
    def details(self) -> list[str]:
        """What the summary leaves out, from the most telling alert of each rule."""
        first = {one.rule: one for one in reversed(self.alerts)}
        told = [one for one in self.alerts if first[one.rule] is one][
            0 if read_wording(self.wording) else 1 :
        ]
        told = [one for one in told if one.message not in self.summary]
        if len(self.analytes) > 1:
            return [_("For one, {analyte}: {message}", analyte=it.analyte, message=it.message) for it in told]
        return [one.message for one in told]

    @property
    def message(self) -> str:
        return "\n".join([self.summary, *self.details])

    @property
    def cause(self) -> str | None:
        return next((act.cause for act in reversed(self.acts) if act.cause), None)

    @property
    def action_taken(self) -> str | None:
        return self.acts[-1].action_taken if self.acts else None

    @property
    def actor(self) -> str | None:
        return self.acts[-1].actor if self.acts else None

    def shown(self) -> dict[str, Any]:
        """The form that `--json` prints and a webhook receives."""
        lists = {"analytes": list(self.analytes), "alerts": sorted(one.id for one in self.alerts)}
        return {key: getattr(self, key) for key in _SHOWN} | lists


def list_incidents(
    connection: sa.Connection,
    *,
    states: Sequence[str] = (),
    laboratory_id: int | None = None,
    limit: int | None = None,
    offset: int = 0,
) -> list[Incident]:
    return list(incidents_where(connection, *_chosen(states, laboratory_id), limit=limit, offset=offset))


def count_incidents(
    connection: sa.Connection, *, states: Sequence[str] = (), laboratory_id: int | None = None
) -> int:
    counted = sa.select(sa.func.count()).where(visible(connection, incident), *_chosen(states, laboratory_id))
    return connection.execute(counted.select_from(incident)).scalar_one()


def incidents_between(
    connection: sa.Connection, laboratory_id: int, first_day: date, last_day: date
) -> list[Incident]:
    """A laboratory's incidents that share a day with the period or are still unresolved, oldest first."""
    lasting = sa.or_(
        sa.func.coalesce(incident.c.until, last_day) >= first_day,
        sa.exists().where(alert.c.incident_id == incident.c.id, alert.c.until >= first_day),
        incident.c.state != AlertState.RESOLVED.value,
    )
    during = incident.c.since <= last_day, lasting
    found = incidents_where(connection, incident.c.laboratory_id == laboratory_id, *during)
    return sorted(found, key=lambda one: (one.since, one.id))


def find_incident(connection: sa.Connection, number: int) -> Incident:
    """One that the reader may not see is refused in the same words as one that does not exist."""
    found = list(incidents_where(connection, incident.c.id == number)) if 0 < number <= LARGEST_ID else []
    if not found:
        raise InputError(_("There is no incident {number}.", number=number))
    return found[0]


def incidents_where(
    connection: sa.Connection, *conditions: sa.ColumnElement[bool], limit: int | None = None, offset: int = 0
) -> Iterator[Incident]:
    """By state. Within one the newest are first, but of those not resolved the gravest."""
    query = sa.select(incident, *(table.c.name.label(key) for key, table in _NAMES.items())).select_from(
        incident
    )
    for table in _NAMES.values():
        query = query.outerjoin(table, table.c.id == incident.c[f"{table.name}_id"])
    state = sa.case({one.value: rank for rank, one in enumerate(AlertState)}, value=incident.c.state)
    gravity = sa.case(
        {one.value: rank for rank, one in enumerate(IncidentSeverity)}, value=incident.c.severity
    )
    gravity = sa.case((incident.c.state == AlertState.RESOLVED.value, 0), else_=gravity)
    query = query.where(visible(connection, incident), *conditions)
    query = query.order_by(state, gravity.desc(), incident.c.since.desc(), incident.c.id)
    rows = connection.execute(query.limit(limit).offset(offset)).mappings().all()
    names = analyte_names(connection) if rows else {}
    for start in range(0, len(rows), _AT_ONCE):
        yield from _completed(connection, rows[start : start + _AT_ONCE], names)


def _completed(
    connection: sa.Connection, rows: Sequence[sa.RowMapping], analytes: dict[int, str]
) -> Iterator[Incident]:
    members = defaultdict(list)
    for one in alerts_where(connection, alert.c.incident_id.in_([row["id"] for row in rows])):
        members[one.incident].append(one)
    own = reader(connection).own_laboratory
    readable = [row["id"] for row in rows if own in (None, row["laboratory_id"])]
    acts = read_acts(
        connection,
        sa.select(incident_act.c.incident_id.label("key"), incident_act).where(
            incident_act.c.incident_id.in_(readable)
        ),
        sa.select(alert.c.incident_id.label("key"), alert_act)
        .join(alert)
        .where(alert.c.incident_id.in_(readable)),
    )
    for row in rows:
        alerts = sorted(members[row["id"]], key=partial(_how_telling, row))
        # That of a material's several studies names none of them.
        several: dict[str, Any] = {"study": None} if len({one.study for one in alerts}) > 1 else {}
        yield Incident(
            **{name: row[name] for name in (*_OWN, *_NAMES)} | several,
            rule=AlertRule(row["rule"]),
            severity=IncidentSeverity(row["severity"]),
            state=AlertState(row["state"]),
            analytes=tuple(sorted(analytes[int(one)] for one in row["analyte_ids"].split())),
            alerts=tuple(alerts),
            acts=tuple(acts[row["id"]]),
        )


def _how_telling(row: sa.RowMapping, one: Alert) -> tuple[bool, bool, timedelta, int]:
    over = one.state is AlertState.RESOLVED and row["state"] != AlertState.RESOLVED
    return one.rule != row["rule"], over, abs(one.since - row["since"]), one.id


def _chosen(states: Sequence[str], laboratory_id: int | None) -> list[sa.ColumnElement[bool]]:
    chosen = [] if laboratory_id is None else [incident.c.laboratory_id == laboratory_id]
    return [*chosen, incident.c.state.in_(states)] if states else chosen

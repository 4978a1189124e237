"""Reading alerts, as the reader is allowed to see them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from db.ledger import LARGEST_ID, reader
from db.schema.alerts import alert, alert_act, incident_act
from db.schema.dimensions import analyte, laboratory, material, method
from db.schema.studies import study
from labledger.alerts.kinds import RULE_NAMES, STATE_NAMES, AlertRule, AlertState
from labledger.alerts.wording import read_wording
from labledger.errors import InputError
from labledger.translations import _

_NAMES = {"lab": laboratory, "method": method, "material": material, "analyte": analyte, "study": study}
_SHOWN = ("id", *_NAMES, "rule", "since", "until", "state", "message", "raised_at", "resolved_at", "incident")


@dataclass(frozen=True)
class Act:
    state: AlertState
    at: datetime
    actor: str
    cause: str | None
    action_taken: str | None


@dataclass(frozen=True)
class Alert:
    """`raised_at` is None for history: an episode that was over, or long dormant, when first seen."""

    id: int
    rule: AlertRule
    state: AlertState
    since: date
    until: date | None
    lab: str | None
    method: str | None
    material: str | None
    analyte: str | None
    study: str | None
    series_id: int | None
    laboratory_id: int | None
    method_id: int | None
    analyte_id: int | None
    study_id: int | None
    raised_at: datetime | None
    resolved_at: datetime | None
    wording: str
    diagnosis: str | None
    incident: int | None = None

    @property
    def title(self) -> str:
        return _(RULE_NAMES[self.rule])

    @property
    def place(self) -> str:
        """The names of what the alert is about. Empty for a job."""
        names = (self.study, self.lab, self.method, self.material, self.analyte)
        return " · ".join(name for name in names if name)

    @property
    def heading(self) -> str:
        return f"{self.title}: {self.place}" if self.place else self.title

    @property
    def standing(self) -> str:
        state = _(STATE_NAMES[self.state])
        return _("Alert {number}, since {day}: {state}.", number=self.id, day=self.since, state=state)

    @property
    def message(self) -> str:
        return " ".join(read_wording(part) for part in (self.wording, self.diagnosis) if part)

    def shown(self) -> dict[str, Any]:
        """The form that `--json` prints and a webhook receives."""
        return {key: getattr(self, key) for key in _SHOWN}


def list_alerts(
    connection: sa.Connection,
    *,
    states: Sequence[str] = (),
    laboratory_id: int | None = None,
    series_id: int | None = None,
    study_id: int | None = None,
    incident_id: int | None = None,
    limit: int | None = None,
    offset: int = 0,
) -> list[Alert]:
    chosen = _chosen(
        states, laboratory_id=laboratory_id, series_id=series_id, study_id=study_id, incident_id=incident_id
    )
    return alerts_where(connection, *chosen, limit=limit, offset=offset)


def count_alerts(
    connection: sa.Connection,
    *,
    states: Sequence[str] = (),
    laboratory_id: int | None = None,
    series_id: int | None = None,
    study_id: int | None = None,
    incident_id: int | None = None,
) -> int:
    chosen = _chosen(
        states, laboratory_id=laboratory_id, series_id=series_id, study_id=study_id, incident_id=incident_id
    )
    counted = sa.select(sa.func.count()).select_from(alert).where(visible(connection, alert), *chosen)
    return connection.execute(counted).scalar_one()


def find_alert(connection: sa.Connection, alert_id: int) -> Alert:
    """One that the reader may not see is refused in the same words as one that does not exist."""
    found = alerts_where(connection, alert.c.id == alert_id) if 0 < alert_id <= LARGEST_ID else []
    if not found:
        raise InputError(_("There is no alert {number}.", number=alert_id))
    return found[0]


def acts_on(connection: sa.Connection, alert_id: int) -> list[Act]:
    return acts_on_alerts(connection, [find_alert(connection, alert_id)])[alert_id]


def acts_on_alerts(connection: sa.Connection, alerts: Sequence[Alert]) -> dict[int, list[Act]]:
    """With those on their incidents. An analyst sees no notes on a study, which may name laboratories."""
    own = reader(connection).own_laboratory
    readable = alert.c.id.in_([one.id for one in alerts if own in (None, one.laboratory_id)])
    key = alert.c.id.label("key")
    return read_acts(
        connection,
        sa.select(key, alert_act).join_from(alert, alert_act).where(readable),
        sa.select(key, incident_act).where(incident_act.c.incident_id == alert.c.incident_id, readable),
    )


def read_acts(connection: sa.Connection, *queries: sa.Select[*tuple[Any, ...]]) -> dict[int, list[Act]]:
    """By each row's `key`, oldest first."""
    acts = defaultdict(list)
    rows = (row for query in queries for row in connection.execute(query))
    for row in sorted(rows, key=lambda row: (row.at, row.id)):
        acts[row.key].append(Act(AlertState(row.state), row.at, row.actor, row.cause, row.action_taken))
    return acts


def alerts_where(
    connection: sa.Connection, *conditions: sa.ColumnElement[bool], limit: int | None = None, offset: int = 0
) -> list[Alert]:
    query = alert_query(connection, *conditions).limit(limit).offset(offset)
    return [alert_from(row) for row in connection.execute(query)]


def alert_query(
    connection: sa.Connection, *conditions: sa.ColumnElement[bool]
) -> sa.Select[*tuple[Any, ...]]:
    """Open ones first, then acknowledged, then resolved; the newest first within each."""
    own: list[sa.ColumnElement[Any]] = [
        column for column in alert.c if column.name in Alert.__dataclass_fields__
    ]
    own.append(alert.c.incident_id.label("incident"))
    query = sa.select(*own, *(table.c.name.label(key) for key, table in _NAMES.items())).select_from(alert)
    for table in _NAMES.values():
        query = query.outerjoin(table, table.c.id == alert.c[f"{table.name}_id"])
    rank = sa.case({state.value: rank for rank, state in enumerate(AlertState)}, value=alert.c.state)
    return query.where(visible(connection, alert), *conditions).order_by(
        rank, alert.c.since.desc(), alert.c.id
    )


def alert_from(row: sa.Row[*tuple[Any, ...]]) -> Alert:
    typed: dict[str, Any] = {"rule": AlertRule(row.rule), "state": AlertState(row.state)}
    return Alert(**row._asdict() | typed)


def visible(connection: sa.Connection, table: sa.Table) -> sa.ColumnElement[bool]:
    # Another laboratory's alert, or a job's failure, could name a participant of a confidential study.
    own = reader(connection).own_laboratory
    return sa.true() if own is None else sa.or_(table.c.laboratory_id == own, table.c.study_id.is_not(None))


def _chosen(states: Sequence[str], **links: int | None) -> list[sa.ColumnElement[bool]]:
    chosen = [alert.c[name] == wanted for name, wanted in links.items() if wanted is not None]
    return [*chosen, alert.c.state.in_(states)] if states else chosen

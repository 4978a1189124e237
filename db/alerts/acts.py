"""Acknowledging and resolving an alert, on the record."""

from dataclasses import dataclass, fields
from datetime import datetime

import sqlalchemy as sa

from db.alerts.queries import Alert, find_alert
from db.ledger import Action, Ledger, Warehouse, reader
from db.schema.alerts import alert, alert_act
from labledger.alerts.kinds import AlertState
from labledger.errors import InputError
from labledger.translations import _

LONGEST_NOTE = 10_000


@dataclass(frozen=True)
class Act:
    state: AlertState
    at: datetime
    actor: str
    cause: str | None
    action_taken: str | None


def acts_on(connection: sa.Connection, alert_id: int) -> list[Act]:
    """Oldest first. An analyst does not see the experts' notes on a study, which may name laboratories."""
    found = find_alert(connection, alert_id)
    if not may_read_acts(connection, found):
        return []
    columns = [alert_act.c[field.name] for field in fields(Act)]
    rows = connection.execute(
        sa.select(*columns).where(alert_act.c.alert_id == alert_id).order_by(alert_act.c.id)
    )
    return [Act(AlertState(row.state), *row[1:]) for row in rows]


def may_read_acts(connection: sa.Connection, found: Alert) -> bool:
    return reader(connection).own_laboratory in (None, found.laboratory_id)


def acknowledge(warehouse: Warehouse, alert_id: int, *, cause: str, action_taken: str) -> Alert:
    """A second acknowledgement adds to the first. One on a resolved alert leaves it resolved."""
    notes = {"cause": _note(cause), "action_taken": _note(action_taken)}
    if not all(notes.values()):
        raise InputError(_("Say both the cause and the action taken."))
    with warehouse.write(Action.ACKNOWLEDGE_ALERT, str(alert_id)) as ledger:
        before = _record(ledger, alert_id, AlertState.ACKNOWLEDGED, notes)
        if before.state is AlertState.OPEN:
            _set(ledger, alert_id, state=AlertState.ACKNOWLEDGED)
        return find_alert(ledger.connection, alert_id)


def resolve(warehouse: Warehouse, alert_id: int, *, action_taken: str, cause: str | None = None) -> Alert:
    """Close an alert whose condition still holds. Only a new signal or a new episode raises one again."""
    notes = {"cause": _note(cause), "action_taken": _note(action_taken)}
    if not notes["action_taken"]:
        raise InputError(_("Say what action was taken."))
    with warehouse.write(Action.RESOLVE_ALERT, str(alert_id)) as ledger:
        if _record(ledger, alert_id, AlertState.RESOLVED, notes).state is AlertState.RESOLVED:
            raise InputError(_("Alert {number} is already resolved.", number=alert_id))
        _set(ledger, alert_id, state=AlertState.RESOLVED, resolved_at=ledger.now)
        return find_alert(ledger.connection, alert_id)


def _record(ledger: Ledger, alert_id: int, state: AlertState, notes: dict[str, str | None]) -> Alert:
    found = find_alert(ledger.connection, alert_id)
    ledger.actor.require_laboratory(found.laboratory_id)
    who = {"actor": ledger.actor.name, "account_id": ledger.actor.account_id}
    ledger.insert(alert_act, alert_id=alert_id, state=state.value, at=ledger.now, **who, **notes)
    ledger.details.update(rule=found.rule, about=found.place, since=found.since, before=found.state, **notes)
    return found


def _set(ledger: Ledger, alert_id: int, **values: object) -> None:
    ledger.connection.execute(alert.update().where(alert.c.id == alert_id).values(values))


def _note(text: str | None) -> str | None:
    if text and (len(text) > LONGEST_NOTE or "\0" in text):
        raise InputError(_("A note is plain text of at most {limit} characters.", limit=LONGEST_NOTE))
    return (text or "").strip() or None

"""Acknowledging and resolving an incident, or one alert, on the record."""

import sqlalchemy as sa

from db.alerts.incidents import Incident, find_incident
from db.alerts.queries import Alert, find_alert
from db.ledger import Action, Ledger, Warehouse
from db.schema.alerts import alert, alert_act, incident, incident_act
from labledger.alerts.kinds import AlertState
from labledger.errors import InputError
from labledger.translations import _

LONGEST_NOTE = 10_000

Notes = dict[str, str | None]


def acknowledge_incident(warehouse: Warehouse, number: int, *, cause: str, action_taken: str) -> Incident:
    """It answers all of its alerts. A second acknowledgement adds to the first."""
    notes = _acknowledgement(cause, action_taken)
    with warehouse.write(Action.ACKNOWLEDGE_ALERT, f"incident {number}") as ledger:
        _answer_incident(ledger, number, AlertState.ACKNOWLEDGED, notes)
        return find_incident(ledger.connection, number)


def resolve_incident(
    warehouse: Warehouse, number: int, *, action_taken: str, cause: str | None = None
) -> Incident:
    """Close it and its alerts while the fault may last. Only a new signal raises it again."""
    notes = _resolution(cause, action_taken)
    with warehouse.write(Action.RESOLVE_ALERT, f"incident {number}") as ledger:
        if _answer_incident(ledger, number, AlertState.RESOLVED, notes).state is AlertState.RESOLVED:
            raise InputError(_("Incident {number} is already resolved.", number=number))
        return find_incident(ledger.connection, number)


def acknowledge(warehouse: Warehouse, alert_id: int, *, cause: str, action_taken: str) -> Alert:
    """A second acknowledgement adds to the first. One on a resolved alert leaves it resolved."""
    notes = _acknowledgement(cause, action_taken)
    with warehouse.write(Action.ACKNOWLEDGE_ALERT, str(alert_id)) as ledger:
        _answer_alert(ledger, alert_id, AlertState.ACKNOWLEDGED, notes)
        return find_alert(ledger.connection, alert_id)


def resolve(warehouse: Warehouse, alert_id: int, *, action_taken: str, cause: str | None = None) -> Alert:
    """Close an alert whose condition still holds. Only a new signal or a new episode raises one again."""
    notes = _resolution(cause, action_taken)
    with warehouse.write(Action.RESOLVE_ALERT, str(alert_id)) as ledger:
        if _answer_alert(ledger, alert_id, AlertState.RESOLVED, notes).state is AlertState.RESOLVED:
            raise InputError(_("Alert {number} is already resolved.", number=alert_id))
        return find_alert(ledger.connection, alert_id)


def _answer_incident(ledger: Ledger, number: int, state: AlertState, notes: Notes) -> Incident:
    found = find_incident(ledger.connection, number)
    _record(ledger, found, incident_act, state, notes, incident_id=number)
    _advance(ledger, incident, state, incident.c.id == number)
    _advance(ledger, alert, state, alert.c.incident_id == number)
    return found


def _answer_alert(ledger: Ledger, alert_id: int, state: AlertState, notes: Notes) -> Alert:
    """Its incident follows when none of that incident's alerts is behind."""
    found = find_alert(ledger.connection, alert_id)
    _record(ledger, found, alert_act, state, notes, alert_id=alert_id)
    _advance(ledger, alert, state, alert.c.id == alert_id)
    for reached in (AlertState.ACKNOWLEDGED, state) if found.incident else ():
        behind = sa.exists().where(alert.c.incident_id == found.incident, alert.c.state.in_(_before(reached)))
        _advance(ledger, incident, reached, (incident.c.id == found.incident) & ~behind)
    return found


def _record(
    ledger: Ledger, found: Alert | Incident, acts: sa.Table, state: AlertState, notes: Notes, **link: int
) -> None:
    ledger.actor.require_laboratory(found.laboratory_id)
    who = {"actor": ledger.actor.name, "account_id": ledger.actor.account_id}
    ledger.insert(acts, state=state.value, at=ledger.now, **link, **who, **notes)
    ledger.details.update(rule=found.rule, about=found.place, since=found.since, before=found.state, **notes)


def _advance(ledger: Ledger, table: sa.Table, state: AlertState, chosen: sa.ColumnElement[bool]) -> None:
    ending = {"resolved_at": ledger.now} if state is AlertState.RESOLVED else {}
    behind = table.update().where(chosen, table.c.state.in_(_before(state)))
    ledger.connection.execute(behind.values(state=state.value, **ending))


def _before(state: AlertState) -> list[str]:
    states = [one.value for one in AlertState]
    return states[: states.index(state)]


def _acknowledgement(cause: str, action_taken: str) -> Notes:
    notes = {"cause": _note(cause), "action_taken": _note(action_taken)}
    if not all(notes.values()):
        raise InputError(_("Say both the cause and the action taken."))
    return notes


def _resolution(cause: str | None, action_taken: str) -> Notes:
    notes = {"cause": _note(cause), "action_taken": _note(action_taken)}
    if not notes["action_taken"]:
        raise InputError(_("Say what action was taken."))
    return notes


def _note(text: str | None) -> str | None:
    if text and (len(text) > LONGEST_NOTE or "\0" in text):
        raise InputError(_("A note is plain text of at most {limit} characters.", limit=LONGEST_NOTE))
    return (text or "").strip() or None

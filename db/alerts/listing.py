"""The listing of alerts, with what people last recorded about each."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.alerts.acts import may_read_acts
from db.alerts.progress import read_progress
from db.alerts.queries import Alert, alert_from, alert_query
from db.listing import Field, Filters, Listing
from db.schema.alerts import alert, alert_act
from db.upkeep import FigureState, freshness
from labledger.alerts.kinds import RULE_NAMES, STATE_NAMES
from labledger.errors import InputError
from labledger.translations import N_, _

_ALERTS_AT_ONCE = 500
_TYPES: dict[str, Any] = {
    "id": pl.Int64,
    **dict.fromkeys(("since", "until"), pl.Date),
    **dict.fromkeys(("raised_at", "resolved_at"), pl.Datetime(time_zone="UTC")),
}
_FIELDS = (
    Field("id", N_("Alert")),
    Field("lab", N_("Laboratory")),
    Field("method", N_("Method")),
    Field("material", N_("Material")),
    Field("analyte", N_("Analyte")),
    Field("rule", N_("What happened"), names=RULE_NAMES),
    Field("since", N_("Since")),
    Field("state", N_("State"), names=STATE_NAMES),
    Field("study", N_("Study")),
    Field("message", N_("Message")),
    Field("until", N_("Until"), brief=False),
    Field("raised_at", N_("Raised"), brief=False),
    Field("resolved_at", N_("Resolved"), brief=False),
    Field("actor", N_("Who"), brief=False),
    Field("cause", N_("Cause"), brief=False),
    Field("action_taken", N_("Action taken"), brief=False),
)


def _alerts(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    if filters.state is not None and filters.state not in STATE_NAMES:
        raise InputError(_("An alert's state is one of: {choices}.", choices=", ".join(STATE_NAMES)))
    links = {name: alert.c[f"{name}_id"] for name in ("method", "material", "analyte", "study")}
    chosen = filters.conditions(
        connection, lab=alert.c.laboratory_id, state=alert.c.state, day=alert.c.since, **links
    )
    schema = {field.key: _TYPES.get(field.key, pl.String) for field in _FIELDS}
    with connection.execute(alert_query(connection, *chosen)) as found:
        for rows in found.partitions(_ALERTS_AT_ONCE):
            alerts = [alert_from(row) for row in rows]
            notes = _notes(connection, alerts)
            yield pl.DataFrame([one.shown() | notes.get(one.id, {}) for one in alerts], schema=schema)


def _notes(connection: sa.Connection, alerts: Sequence[Alert]) -> dict[int, dict[str, str]]:
    """The newest act, keeping an earlier cause where it gives none."""
    readable = [one.id for one in alerts if may_read_acts(connection, one)]
    notes: dict[int, dict[str, str]] = {}
    for act in connection.execute(
        alert_act.select().where(alert_act.c.alert_id.in_(readable)).order_by(alert_act.c.id)
    ):
        said = {"actor": act.actor, "cause": act.cause, "action_taken": act.action_taken}
        notes.setdefault(act.alert_id, {}).update({key: text for key, text in said.items() if text})
    return notes


def _notice(connection: sa.Connection) -> str | None:
    found, seen = freshness(connection), read_progress(connection)
    if found.state is FigureState.HISTORIC and seen and seen.as_of != found.as_of:
        return _(
            "These are the alerts of {day}: a run as of an earlier day leaves them alone.", day=seen.as_of
        )
    return None if found.state is FigureState.CURRENT else found.message


ALERTS = Listing(
    fields=_FIELDS,
    batches=_alerts,
    filters=("lab", "method", "material", "analyte", "study", "since", "until", "state"),
    notice=_notice,
)

"""The listings of incidents and of alerts, with what people last recorded about each."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.alerts.incidents import incidents_where
from db.alerts.progress import read_progress
from db.alerts.queries import Act, acts_on_alerts, alert_from, alert_query
from db.listing import Field, Filters, Listing
from db.names import require_name
from db.schema.alerts import alert, incident
from db.schema.dimensions import analyte
from db.upkeep import FigureState, freshness
from labledger.alerts.kinds import RULE_NAMES, SEVERITY_NAMES, STATE_NAMES
from labledger.errors import InputError
from labledger.translations import N_, _

_ALERTS_AT_ONCE = 500
_TYPES: dict[str, Any] = {
    **dict.fromkeys(("id", "incident"), pl.Int64),
    "analytes": pl.List(pl.String),
    "alerts": pl.List(pl.Int64),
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
    Field("incident", N_("Incident")),
)
_SHARED = {field.key: field for field in _FIELDS}
_INCIDENT_FIELDS = (
    Field("id", N_("Incident")),
    Field("severity", N_("Severity"), names=SEVERITY_NAMES),
    *(_SHARED[key] for key in ("lab", "method", "study", "rule", "since", "state")),
    Field("summary", N_("Message")),
    Field("message", N_("Message"), brief=False),
    Field("analytes", N_("Analytes"), brief=False),
    Field("alerts", N_("Alerts"), brief=False),
    *(field for field in _FIELDS if not field.brief),
)


def _alerts(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    _check_state(filters)
    links = {name: alert.c[f"{name}_id"] for name in ("method", "material", "analyte", "study")}
    chosen = filters.conditions(
        connection, lab=alert.c.laboratory_id, state=alert.c.state, day=alert.c.since, **links
    )
    with connection.execute(alert_query(connection, *chosen)) as found:
        for rows in found.partitions(_ALERTS_AT_ONCE):
            alerts = [alert_from(row) for row in rows]
            acts = acts_on_alerts(connection, alerts)
            yield pl.DataFrame(
                [one.shown() | _notes(acts[one.id]) for one in alerts], schema=_schema(_FIELDS)
            )


def _incidents(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    _check_state(filters)
    links = {name: incident.c[f"{name}_id"] for name in ("method", "study")}
    chosen = filters.conditions(
        connection, lab=incident.c.laboratory_id, state=incident.c.state, day=incident.c.since, **links
    )
    if filters.analyte is not None:
        padded = sa.literal(" ") + incident.c.analyte_ids + " "
        chosen.append(padded.contains(f" {require_name(connection, analyte, filters.analyte)} "))
    found = incidents_where(connection, *chosen)
    while some := list(islice(found, _ALERTS_AT_ONCE)):
        rows = [one.shown() | _notes(one.acts) | {"summary": one.summary} for one in some]
        yield pl.DataFrame(rows, schema=_schema(_INCIDENT_FIELDS))


def _check_state(filters: Filters) -> None:
    if filters.state is not None and filters.state not in STATE_NAMES:
        raise InputError(_("An alert's state is one of: {choices}.", choices=", ".join(STATE_NAMES)))


def _schema(fields: Sequence[Field]) -> dict[str, Any]:
    return {field.key: _TYPES.get(field.key, pl.String) for field in fields}


def _notes(acts: Sequence[Act]) -> dict[str, str]:
    """The newest act, keeping an earlier cause where it gives none."""
    return {
        key: text for act in acts for key in ("actor", "cause", "action_taken") if (text := getattr(act, key))
    }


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
INCIDENTS = Listing(
    fields=_INCIDENT_FIELDS,
    batches=_incidents,
    filters=("lab", "method", "analyte", "study", "since", "until", "state"),
    notice=_notice,
)

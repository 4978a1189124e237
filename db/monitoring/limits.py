"""The recorded acts that set a series' chart limits and rules."""

from dataclasses import asdict, dataclass, fields
from datetime import date, datetime
from typing import Any

import sqlalchemy as sa

from db.ledger import Action, Warehouse, stated
from db.monitoring.characteristics import read_characteristics
from db.monitoring.series import read_results, series_name
from db.schema.dimensions import series
from db.schema.monitoring import chart_limits
from labledger.errors import InputError
from labledger.monitoring import Baseline, History, RuleSet, baseline_limits, chart_points
from labledger.translations import N_, _

SOURCE_NAMES = {"attestation": N_("reference value and attestation"), "baseline": N_("baseline period")}


@dataclass(frozen=True, kw_only=True)
class Limits:
    """Only a baseline has figures of its own. The defaults hold until an act is recorded."""

    rule_set: str = RuleSet.SHEWHART.value
    source: str = "attestation"
    baseline_name: str | None = None
    baseline_from: date | None = None
    baseline_to: date | None = None
    baseline_runs: int | None = None
    estimator: str | None = None
    centre: float | None = None
    intermediate_sd: float | None = None
    repeatability_sd: float | None = None


@dataclass(frozen=True, kw_only=True)
class LimitsVersion(Limits):
    id: int
    series_id: int
    valid_from: date
    reason: str
    actor: str
    at: datetime


def limits_history(connection: sa.Connection, series_id: int) -> tuple[LimitsVersion, ...]:
    """In the order recorded."""
    query = chart_limits.select().where(chart_limits.c.series_id == series_id).order_by(chart_limits.c.id)
    return tuple(LimitsVersion(**row) for row in connection.execute(query).mappings())


def set_limits(
    warehouse: Warehouse,
    series_id: int,
    *,
    reason: str,
    today: date,
    valid_from: date | None = None,
    rule_set: RuleSet | None = None,
    baseline: Baseline | None = None,
    attested: bool = False,
) -> LimitsVersion:
    """What is not given stays as it was. `attested` goes back to the reference value and the attestation.

    The act holds from today, so earlier verdicts stand; a series' very first limits hold from their baseline.
    """
    reason = stated(reason)
    _check(rule_set, baseline, attested)
    with warehouse.write(Action.SET_LIMITS) as ledger:
        connection = ledger.connection
        ledger.subject = str(series_name(connection, series_id))
        if valid_from is None:
            valid_from = (
                baseline.first_day if baseline and not _charted(connection, series_id, today) else today
            )
        before = _in_force(connection, series_id, valid_from)
        after = _from_baseline(connection, series_id, baseline, today) if baseline else before
        after = (asdict(Limits()) if attested else after) | {"rule_set": str(rule_set or before["rule_set"])}
        act = {"series_id": series_id, "valid_from": valid_from, "reason": reason}
        ledger.insert(chart_limits, **after, **act, actor=ledger.actor.name, at=ledger.now)
        ledger.touch(series, [series_id])
        ledger.details = act | {"before": before, "after": after}
        return limits_history(connection, series_id)[-1]


def _check(rule_set: RuleSet | None, baseline: Baseline | None, attested: bool) -> None:
    if baseline and attested:
        raise InputError(_("Limits come from a baseline or from the attestation, not from both."))
    if not (baseline or attested or rule_set):
        raise InputError(_("Nothing to change: give a baseline, the attestation or a rule set."))


def _in_force(connection: sa.Connection, series_id: int, day: date) -> dict[str, Any]:
    begun = [Limits(), *(act for act in limits_history(connection, series_id) if act.valid_from <= day)]
    return {field.name: getattr(begun[-1], field.name) for field in fields(Limits)}


def _charted(connection: sa.Connection, series_id: int, today: date) -> bool:
    history = History.of(read_results(connection, [series_id]), as_of=today)
    return chart_points(history, read_characteristics(connection, [series_id]))["z"].count() > 0


def _from_baseline(
    connection: sa.Connection, series_id: int, baseline: Baseline, today: date
) -> dict[str, Any]:
    if not baseline.first_day <= baseline.last_day <= today:
        raise InputError(_("A baseline must begin before it ends, and end by today."))
    found = baseline_limits(read_results(connection, [series_id]), baseline)
    limits = Limits(
        source="baseline",
        baseline_name=baseline.name,
        baseline_from=baseline.first_day,
        baseline_to=baseline.last_day,
        baseline_runs=found.runs,
        estimator=str(baseline.estimator),
        centre=found.centre,
        intermediate_sd=found.intermediate_sd,
        repeatability_sd=found.repeatability_sd,
    )
    return asdict(limits)

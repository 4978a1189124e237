"""What a year's results propose, and the acts that adopt it. Each holds from today: past verdicts stand."""

from dataclasses import replace
from datetime import date, timedelta

import polars as pl
import sqlalchemy as sa

from db.bench import choices_of
from db.characteristics import RECORD_KINDS, Record
from db.ledger import AMENDMENT, Action, Warehouse, open_batch, stated
from db.monitoring import limits_history, read_characteristics, read_results, series_name
from db.schema.dimensions import series
from db.schema.facts import batch, result
from db.schema.monitoring import chart_limits
from db.uncertainty.records import Subject, read_records
from labledger.bench import choices_on
from labledger.bench.choices import Indices
from labledger.errors import InputError
from labledger.monitoring import Estimator, RuleSet
from labledger.monitoring.charts import with_limits
from labledger.monitoring.windows import trailing_start
from labledger.translations import _
from labledger.uncertainty import ChartLimits, IndicesProposal, LimitsReview, propose_indices, review_limits
from labledger.uncertainty.review import Outcome
from labledger.units import convert_figure

# The kind of the batch that holds an attestation made of a laboratory's own characteristics.
_OWN = "own_characteristics"
_ATTESTATIONS = RECORD_KINDS["attestations"]


def limits_reviews(connection: sa.Connection, series_ids: list[int], today: date) -> list[LimitsReview]:
    """Of the limits in force today. Each is in its own series' unit."""
    days = result.c.day.between(trailing_start(today), today)
    results = read_results(connection, series_ids, days, result.c.kind == "control")
    levels = results.filter(~pl.col("withdrawn")).group_by("series_id").agg(mean=pl.col("value").median())
    asked = levels.with_columns(day=pl.lit(today), n=1, offset=0.0)
    in_force = with_limits(asked, read_characteristics(connection, series_ids)).drop_nulls(("centre", "sd_i"))
    limits = {}
    for row in in_force.iter_rows(named=True):
        act = next(
            (one for one in limits_history(connection, row["series_id"]) if one.id == row["limits_id"]), None
        )
        baseline = (act.baseline_runs, act.baseline_to) if act else (None, None)
        limits[row["series_id"]] = ChartLimits(row["centre"], row["sd_i"], row["sd_r"], *baseline)
    return review_limits(results, limits, today)


def adopt_limits(warehouse: Warehouse, seen: LimitsReview, *, reason: str, move_centre: bool = False) -> None:
    """The reviewed period becomes the baseline. The centre stays unless it is to be moved."""
    reason, today, key = stated(reason), seen.last_day, seen.series_id
    if seen.proposed is None or seen.before is None:
        raise InputError(_("The review proposes no new limits."))
    if seen.outcome is Outcome.MEAN and not move_centre:
        raise InputError(_("Only the mean has moved, so there is nothing to adopt unless the centre moves."))
    with warehouse.write(Action.SET_LIMITS) as ledger:
        connection, proposed = ledger.connection, seen.proposed
        ledger.subject = str(series_name(connection, key))
        _require_unchanged(seen in limits_reviews(connection, [key], today))
        begun = [act.rule_set for act in limits_history(connection, key) if act.valid_from <= today]
        after = {
            "rule_set": begun[-1] if begun else RuleSet.SHEWHART.value,
            "source": "baseline",
            "estimator": Estimator.ANOVA.value,
            "baseline_from": seen.first_day,
            "baseline_to": today,
            "baseline_runs": proposed.runs,
            "centre": proposed.centre if move_centre else seen.before.mean,
            "intermediate_sd": proposed.intermediate_sd,
            "repeatability_sd": proposed.repeatability_sd,
        }
        act = {"series_id": key, "valid_from": today, "reason": reason}
        ledger.insert(chart_limits, **after, **act, actor=ledger.actor.name, at=ledger.now)
        ledger.touch(series, [key])
        ledger.details = act | {"after": after, "tests": seen.tests}


def indices_proposals(connection: sa.Connection, subject: Subject, today: date) -> list[IndicesProposal]:
    records = read_records(connection, subject.series, trailing_start(today), today)
    live = {
        record["id"]: record
        for record in _ATTESTATIONS.live(connection, *_ATTESTATIONS.of_owner(subject.owner))
    }
    own = {key for key, record in live.items() if _is_own(connection, record)}
    of_method = [record for key, record in live.items() if key not in own]
    ceilings = {key: _ceiling(live[key], of_method, subject.unit) for key in own}
    choices = choices_on(
        choices_of(connection, subject.owner["laboratory_id"], subject.owner["method_id"]), today
    )
    proposals = propose_indices(records, today, ceilings)
    if choices.indices != Indices.REDUCED:
        return proposals
    reduced = _(
        "This laboratory takes 0.84 of the attested indices. End that choice first, or Δ_л is reduced too."
    )
    return [replace(one, obstacle=one.obstacle or reduced) for one in proposals]


def adopt_indices(warehouse: Warehouse, subject: Subject, seen: IndicesProposal, *, protocol: str) -> None:
    """The attestation ends yesterday. Its successor has the own figures, and keeps σ_R, R and the range."""
    if not (protocol := protocol.strip()):
        raise InputError(_("Name the protocol by which the characteristics are adopted."))
    if seen.obstacle or seen.figures is None:
        raise InputError(seen.obstacle or "")
    today = seen.last_day
    with warehouse.write(Action.KEEP_RECORDS, str(subject)) as ledger:
        _require_unchanged(seen in indices_proposals(ledger.connection, subject, today))
        (record,) = _ATTESTATIONS.live(ledger.connection, _ATTESTATIONS.table.c.id == seen.attestation_id)
        if record["valid_from"] >= today:
            raise InputError(_("The attestation in force began today, so it cannot be ended yet."))
        units = (None, None) if seen.relative else (subject.unit, record["unit"])
        figures = {name: convert_figure(one, *units) for name, one in seen.figures.items() if one}
        if "repeatability_sd" in figures:
            figures["repeatability_limit"] = None
        ended = {**record, "valid_to": today - timedelta(days=1)}
        _ATTESTATIONS.replace(ledger, record, ended, open_batch(ledger, AMENDMENT, protocol))
        begun = {**record, **figures, "valid_from": today, "document": protocol}
        _ATTESTATIONS.add_version(ledger, begun, open_batch(ledger, _OWN, protocol))
        ledger.details = {
            "reason": protocol,
            "valid_from": today,
            "before": seen.attested,
            "after": seen.figures,
        }


def _require_unchanged(unchanged: bool) -> None:
    if not unchanged:
        raise InputError(_("The records have changed since these figures were shown. Look at them again."))


def _is_own(connection: sa.Connection, record: Record) -> bool:
    while record["replaces_id"] and (earlier := _ATTESTATIONS.version(connection, id=record["replaces_id"])):
        record = earlier
    return bool(connection.scalar(sa.select(batch.c.kind).filter_by(id=record["batch_id"])) == _OWN)


def _ceiling(own: Record, of_method: list[Record], unit: str | None) -> float | None:
    """The Δ of the method's own attestation that the adopted ones follow."""
    alike = [
        record
        for record in of_method
        if record["valid_from"] < own["valid_from"]
        if all(record[name] == own[name] for name in ("range_min", "range_max", "basis", "unit"))
    ]
    error: float | None = max(alike, key=lambda record: record["valid_from"])["error"] if alike else None
    try:
        return error if own["basis"] == "relative" else convert_figure(error, own["unit"], unit)
    except InputError:  # it belongs to results of another quantity
        return None

"""A laboratory's standing for each method and analyte: now, from the stored figures, or over given dates."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.ledger import calendar_of, reader
from db.monitoring.characteristics import OWNERS, attestations_of
from db.monitoring.checks import precision_test, trailing_year
from db.monitoring.series import Condition, monitored
from db.names import named
from db.schema.alerts import alert, incident
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.monitoring import bias_window, precision_window
from db.schema.studies import study, study_score
from db.storage import read_frame
from labledger.alerts.kinds import AlertRule, IncidentSeverity
from labledger.monitoring import Span, Standing, Verdict, bias_windows, precision_windows
from labledger.monitoring.across_series import unreferenced, worst_biases, worst_verdicts
from labledger.monitoring.characteristics import holding_level
from labledger.monitoring.standing import attestation_over, is_slight
from labledger.scores import Performance

Owner = tuple[int, int, int]
Narrowing = Mapping[str, int | list[int] | None]

_METHOD = ("laboratory_id", "method_id")
_RECORD_KEPT = timedelta(days=3 * 365)


def standings(connection: sa.Connection, today: date, **owners: int | list[int] | None) -> list[Standing]:
    """One for each laboratory, method and analyte that is attested, controlled or scored.

    `owners` may give laboratory_id, method_id and analyte_id, or lists of them.
    Precision is that of the worst series.
    """
    periods: dict[Owner, list[tuple[date, date | None]]] = defaultdict(list)
    attested = sa.select(*attestation.c[*OWNERS, "valid_from", "valid_to"]).where(current(attestation))
    for row in connection.execute(attested.where(*_owned(attestation, owners))):
        periods[row[0], row[1], row[2]].append((row.valid_from, row.valid_to))
    among = _among(connection, owners)
    windows, compared = _stored_precision(connection, owners), _stored_biases(connection, owners)
    controls, biases = _worst_precision(windows, among), _worst_biases(compared)
    lacking = set(unreferenced(windows.filter(period=Span.TRAILING.value), compared).select(OWNERS).rows())
    incidents = _open_incidents(connection, owners)
    alerts, records = _open_alerts(connection, owners), _study_records(connection, owners, today)
    found = []
    for owner, names in _names(connection, {*periods, *controls, *records}).items():
        precision, ratio, last_control, by_chance = controls.get(
            owner, (Verdict.INSUFFICIENT, None, None, False)
        )
        biased, bias_by_chance = biases.get(owner, (None, False))
        found.append(
            Standing(
                *owner,
                *names,
                *attestation_over(periods[owner], today, today),
                precision=precision,
                precision_ratio=ratio,
                biased=(biased or None) if owner in lacking else biased,
                reference_missing=owner in lacking,
                precision_by_chance=by_chance,
                bias_by_chance=bias_by_chance,
                open_incidents=len(incidents[owner]),
                slight_incidents=_slight(incidents[owner], last_control),
                open_alerts=alerts.get(owner, 0),
                last_control=last_control,
                controls_overdue=_overdue(connection, last_control, today),
                **records.get(owner, {}),
            )
        )
    return found


def standing_between(
    connection: sa.Connection,
    laboratory_id: int,
    method_id: int,
    analyte_id: int,
    *,
    first_day: date,
    last_day: date,
    level: float | None = None,
    unit: str | None = None,
) -> Standing:
    """Precision and bias cover the 12 months to `last_day`; the record in studies ends before `first_day`."""
    owner = laboratory_id, method_id, analyte_id
    owners = dict(zip(OWNERS, owner, strict=True))
    periods = holding_level(attestations_of(connection, owner, unit), level).select("valid_from", "valid_to")
    test = precision_test(connection, *owner, day=last_day, level=level, unit=unit)
    year = trailing_year(connection, *owner, last_day)
    biases = bias_windows(*year, spans=[Span.TRAILING])
    worst = _worst_biases(biases.with_columns(pl.lit(one).alias(name) for name, one in owners.items()))
    biased, bias_by_chance = worst.get(owner, (None, False))
    lacking = not unreferenced(precision_windows(*year, spans=[Span.TRAILING]), biases).is_empty()
    during, lasting = (
        sa.and_(table.c.since <= last_day, sa.or_(table.c.until.is_(None), table.c.until >= first_day))
        for table in (alert, incident)
    )
    last_control = _last_control(connection, owners, last_day)
    incidents = _open_incidents(connection, owners, lasting)[owner]
    return Standing(
        *owner,
        *_names(connection, {owner})[owner],
        *attestation_over(periods.rows(), first_day, last_day),
        precision=test.verdict,
        precision_ratio=test.ratio,
        biased=(biased or None) if lacking else biased,
        reference_missing=lacking,
        open_alerts=_open_alerts(connection, owners, during).get(owner, 0),
        precision_by_chance=test.by_chance,
        bias_by_chance=bias_by_chance,
        open_incidents=len(incidents),
        slight_incidents=_slight(incidents, last_control),
        last_control=last_control,
        controls_overdue=_overdue(connection, last_control, first_day),
        **_study_records(connection, owners, first_day - timedelta(days=1)).get(owner, {}),
    )


def series_tested(connection: sa.Connection, **owners: int | list[int] | None) -> dict[tuple[int, int], int]:
    """By laboratory and method, how many series have results in the trailing year."""
    in_use = sa.exists().where(
        precision_window.c.series_id == series.c.id, precision_window.c.period == Span.TRAILING
    )
    query = sa.select(*series.c[_METHOD], sa.func.count()).where(in_use, *_owned(series, owners))
    return {(row[0], row[1]): row[2] for row in connection.execute(query.group_by(*series.c[_METHOD]))}


def exceeding_beyond_chance(connection: sa.Connection) -> int:
    """How many series exceed their precision over the trailing year, at a risk shared by their method."""
    stored = precision_window.c
    query = sa.select(*series.c[_METHOD], precision_window).join_from(series, precision_window)
    windows = read_frame(
        connection, query.where(stored.period == Span.TRAILING, stored.verdict == Verdict.EXCEEDED)
    )
    if windows.is_empty():
        return 0
    among = _among(connection, {"laboratory_id": windows["laboratory_id"].unique().to_list()})
    worst = worst_verdicts(windows.join(among, _METHOD, "left"), ["series_id"])
    return worst.filter(verdict=Verdict.EXCEEDED.value).height


def _among(connection: sa.Connection, owners: Narrowing) -> pl.DataFrame:
    tested = series_tested(connection, **{name: owners.get(name) for name in _METHOD})
    schema = dict.fromkeys((*_METHOD, "among"), pl.Int64)
    return pl.DataFrame([(*key, n) for key, n in tested.items()], schema, orient="row")


def _owned(table: sa.FromClause, owners: Narrowing) -> list[Condition]:
    return [
        table.c[name].in_(asked) if isinstance(asked, list) else table.c[name] == asked
        for name, asked in owners.items()
        if asked is not None
    ]


def _overdue(connection: sa.Connection, last_control: date | None, day: date) -> bool:
    return last_control is not None and (day - last_control).days > calendar_of(connection).overdue_days


def _names(connection: sa.Connection, owners: set[Owner]) -> dict[Owner, tuple[str, str, str]]:
    """In the order of the names."""
    rows = named(connection, pl.DataFrame(list(owners), schema=dict.fromkeys(OWNERS, pl.Int64), orient="row"))
    return {row[:3]: row[3:] for row in rows.sort("lab", "method", "analyte").iter_rows()}


def _stored_precision(connection: sa.Connection, owners: Narrowing) -> pl.DataFrame:
    query = sa.select(*series.c[OWNERS], precision_window).join_from(series, precision_window)
    long = precision_window.c.period.in_([Span.TRAILING, Span.ALL])
    return read_frame(connection, query.where(long, *_owned(series, owners)))


def _worst_precision(
    windows: pl.DataFrame, among: pl.DataFrame
) -> dict[Owner, tuple[Verdict, float | None, date | None, bool]]:
    worst = worst_verdicts(windows.filter(period=Span.TRAILING.value).join(among, _METHOD, "left"), OWNERS)
    rows = windows.group_by(OWNERS).agg(pl.col("last_day").max()).join(worst, OWNERS, "left")
    rows = rows.select(*OWNERS, "verdict", "ratio", "last_day", "by_chance")
    return {
        row[:3]: (Verdict(row[3] or Verdict.INSUFFICIENT), row[4], row[5], bool(row[6]))
        for row in rows.iter_rows()
    }


def _stored_biases(connection: sa.Connection, owners: Narrowing) -> pl.DataFrame:
    stored = bias_window.c
    # Until the jobs have run after an upgrade, a window has only the former test.
    excessive = sa.func.coalesce(stored.excessive, stored.significant).label("excessive")
    figures = stored["series_id", "note", "runs", "bias", "bias_error", "reference_error", "theta"]
    query = sa.select(*series.c[OWNERS], excessive, *figures).join_from(series, bias_window)
    return read_frame(connection, query.where(stored.period == Span.TRAILING, *_owned(series, owners)))


def _worst_biases(rows: pl.DataFrame) -> dict[Owner, tuple[bool | None, bool]]:
    worst = worst_biases(rows, OWNERS)
    return {(row[0], row[1], row[2]): (row[3], row[4]) for row in worst.iter_rows()}


def _open_incidents(
    connection: sa.Connection, owners: Narrowing, *conditions: Condition
) -> dict[Owner, list[sa.RowMapping]]:
    """One that was over when it was raised asks for an answer, and says nothing against the method today.

    One on bias only repeats the standing's own test, at a greater risk.
    """
    of_methods = _owned(incident, {name: owners.get(name) for name in _METHOD})
    query = sa.select(*incident.c[*_METHOD, "analyte_ids", "rule", "severity", "signals", "until"]).where(
        incident.c.state != "resolved", incident.c.ongoing, incident.c.rule != AlertRule.BIAS.value
    )
    found = defaultdict(list)
    for row in connection.execute(query.where(*of_methods, *conditions)).mappings():
        for one in row["analyte_ids"].split():
            found[row["laboratory_id"], row["method_id"], int(one)].append(row)
    return found


def _slight(incidents: Sequence[sa.RowMapping], last_control: date | None) -> int:
    return sum(
        is_slight(
            critical=one["severity"] == IncidentSeverity.CRITICAL,
            signals=one["signals"],
            until=one["until"],
            last_control=last_control,
        )
        for one in incidents
        if one["rule"] == AlertRule.CONTROL_RULE
    )


def _open_alerts(connection: sa.Connection, owners: Narrowing, *conditions: Condition) -> dict[Owner, int]:
    query = sa.select(*alert.c[OWNERS], sa.func.count()).group_by(*alert.c[OWNERS])
    rows = connection.execute(query.where(alert.c.state != "resolved", *_owned(alert, owners), *conditions))
    return {(row[0], row[1], row[2]): row[3] for row in rows}


def _study_records(
    connection: sa.Connection, owners: Narrowing, last_day: date
) -> dict[Owner, dict[str, Any]]:
    """The scored entries of the last three years. A confidential study must not show through them."""
    score = study_score.c
    entries = (
        sa.select(score.laboratory_id, score.method_id, study.c.analyte_id, score.verdict)
        .join_from(study_score, study)
        .where(score.verdict.is_not(None), score.day.between(last_day - _RECORD_KEPT, last_day))
    )
    if (own := reader(connection).own_laboratory) is not None:
        entries = entries.where(sa.or_(~study.c.confidential, score.laboratory_id == own))
    scored = entries.subquery()
    failed = _count_of(scored.c.verdict == Performance.UNSATISFACTORY)
    query = sa.select(*scored.c[OWNERS], sa.func.count(), failed).where(*_owned(scored, owners))
    rows = connection.execute(query.group_by(*scored.c[OWNERS]))
    return {(row[0], row[1], row[2]): {"studies": row[3], "studies_unsatisfactory": row[4]} for row in rows}


def _last_control(connection: sa.Connection, owners: Narrowing, last_day: date) -> date | None:
    query = sa.select(sa.func.max(result.c.day)).join_from(result, series).where(*_owned(series, owners))
    counted = (
        ~result.c.withdrawn,
        sa.or_(result.c.kind == "control", result.c.sample.is_not(None) & result.c.censored.is_(None)),
    )
    day: date | None = connection.scalar(query.where(result.c.day <= last_day, *counted, *monitored()))
    return day


def _count_of(condition: sa.ColumnElement[bool]) -> sa.ColumnElement[int]:
    return sa.func.count(sa.case((condition, 1)))

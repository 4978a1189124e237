"""The report of internal control and its journal, from the results as they stand."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from datetime import date
from itertools import pairwise
from pathlib import Path

import polars as pl
import sqlalchemy as sa

from db.alerts import Incident, incidents_between
from db.bench import read_runs, reviews_of
from db.ledger import calendar_of
from db.listing import Filters
from db.monitoring import owners_named, read_chart, series_matching
from db.names import spelling_of
from db.results import history
from db.upkeep import FigureState, freshness, warehouse_notices
from jobs.reports.periods import POINTS_ON_PAPER, Period, nothing_in, period_of, period_windows
from labledger.alerts.kinds import STATE_NAMES, AlertRule
from labledger.alerts.wording import result_told
from labledger.bench import Means
from labledger.documents.control import ControlRecord, IncidentRecord, Response, control_pdf, is_in_full
from labledger.monitoring import Span, bias_windows, precision_windows, with_intervals, with_scores
from labledger.monitoring.windows import last_month, trailing_start
from labledger.reporting.rounding import written_with_unit
from labledger.tables.journal import journal_frame
from labledger.translations import _
from labledger.writing import write_table


def control_report(
    connection: sa.Connection,
    lab: str,
    *,
    today: date,
    method: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> bytes:
    """Only the incidents are stored figures."""
    period, filters = control_period(first_day, last_day, today), Filters(lab=lab, method=method)
    owners = owners_named(connection, filters)
    runs = _runs(connection, filters, period)
    incidents = [
        _incident(connection, one)
        for one in incidents_between(connection, owners["laboratory_id"], period.first_day, period.last_day)
        if one.method_id == owners.get("method_id", one.method_id)
    ]
    if runs.is_empty() and not incidents:
        raise nothing_in(period)
    names = series_matching(connection, filters).join(runs, "series_id", "semi")
    year = replace(period, first_day=trailing_start(period.last_day))
    precision, of_year = (
        with_intervals(
            period_windows(connection, names, days, precision_windows, [Span.ALL]).with_columns(
                pl.col("unpaired").fill_null(0)
            )
        )
        for days in (period, year)
    )
    charted = runs.filter(is_in_full(), kind=Means.CONTROL.value)["series_id"].unique()
    behind = freshness(connection).state is not FigureState.CURRENT
    return control_pdf(
        ControlRecord(
            lab=spelling_of(connection, "lab", lab),
            day=today,
            totals=precision,
            details=(),
            notices=[
                *warehouse_notices(connection),
                *[_("The incidents may be out of date: run the jobs.")] * behind,
            ],
            runs=runs,
            year=of_year,
            biases=with_scores(period_windows(connection, names, period, bias_windows, [Span.ALL])),
            charts={
                one: read_chart(
                    connection, one, as_of=period.last_day, max_points=POINTS_ON_PAPER, **asdict(period)
                ).points
                for one in charted
            },
            incidents=incidents,
            reviews=reviews_of(connection, owners["laboratory_id"], period.first_day, period.last_day),
            **asdict(period),
        )
    )


def write_journal(
    connection: sa.Connection,
    lab: str,
    path: Path,
    *,
    today: date,
    method: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> None:
    """A line for every analyte of every run, in the format that the path's suffix names."""
    period = control_period(first_day, last_day, today)
    write_table(path, journal_frame(_runs(connection, Filters(lab=lab, method=method), period)))


def control_period(first_day: date | None, last_day: date | None, today: date) -> Period:
    """With no dates, last month. With only the last, its month so far."""
    if first_day is None and last_day is None:
        return Period(*last_month(today))
    return period_of(first_day or min(last_day or today, today).replace(day=1), last_day, today)


def _runs(connection: sa.Connection, filters: Filters, period: Period) -> pl.DataFrame:
    return read_runs(connection, replace(filters, since=period.first_day, until=period.last_day))


def _incident(connection: sa.Connection, incident: Incident) -> IncidentRecord:
    zone = calendar_of(connection).zone
    suspects = [result_told(one.wording) for one in incident.alerts if one.rule is AlertRule.SUSPECT_RESULT]
    responses = [
        Response(actor=act.actor, at=act.at, cause=act.cause, action_taken=act.action_taken)
        for act in incident.acts
    ]
    # A correction is the answer to a mistyped result, but not to another fault of the same incident.
    if responses or incident.rule is AlertRule.SUSPECT_RESULT:
        responses += [one for number in suspects for one in _corrections(connection, number)]
    return IncidentRecord(
        number=incident.id,
        heading=incident.heading,
        message=incident.message,
        state=_(STATE_NAMES[incident.state]),
        since=incident.since,
        until=incident.until and max([incident.until, *(one.until for one in incident.alerts if one.until)]),
        responses=[replace(one, at=one.at.astimezone(zone)) for one in responses],
    )


def _corrections(connection: sa.Connection, result_id: int) -> Iterator[Response]:
    versions = [one for one in history(connection, result_id) if one.id >= result_id]
    for before, after in pairwise(versions):
        action = (
            _("Result {id} was withdrawn.", id=str(before.id))
            if after.state == "withdrawn"
            else _(
                "Result {id} is replaced by {new}: {value}.",
                id=str(before.id),
                new=str(after.id),
                value=written_with_unit(after.value, after.unit),
            )
        )
        yield Response(actor=after.actor, at=after.at, cause=after.reason, action_taken=action)

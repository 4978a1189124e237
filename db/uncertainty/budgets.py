"""One subject's budgets and limits of detection for any day, worked out when they are read."""

from dataclasses import dataclass, replace
from datetime import date, timedelta

import polars as pl
import sqlalchemy as sa

from db.monitoring import read_characteristics
from db.schema.columns import current
from db.schema.facts import result
from db.storage import read_frame
from db.uncertainty.records import Subject, read_records
from labledger.errors import InputError
from labledger.monitoring.history import RUN_LABELS
from labledger.monitoring.windows import trailing_start
from labledger.translations import _
from labledger.uncertainty import (
    BudgetSheet,
    DetectionLimits,
    RangeBudget,
    Records,
    limits_from_blanks,
    range_budgets,
)

_YEARS_SHOWN = 10


@dataclass(frozen=True)
class BlankLimits:
    """One material's limits, or the `refusal` to give any."""

    material: str
    unit: str | None
    limits: DetectionLimits | None = None
    refusal: str | None = None


def budget_sheets(
    connection: sa.Connection,
    subject: Subject,
    last_day: date,
    *,
    u_added: float | None = None,
    inherit: bool = True,
) -> list[BudgetSheet]:
    """One for each range. `u_added`, in %, stands in place of the one last signed, which it may `inherit`."""
    if u_added is not None and not 0 < u_added < 100:
        raise InputError(_("u(added) is in % of the amount added: above 0 and below 100."))
    first_day = trailing_start(last_day)
    year_before = first_day - timedelta(days=first_day > date.min)
    records = read_records(connection, subject.series, trailing_start(year_before), last_day)
    if u_added or not inherit:
        records = replace(records, u_added={subject.number: u_added} if u_added else {})
    earlier = {_kind(one): one.budget.expanded for one in range_budgets(records, year_before)}
    names = {name: getattr(subject, name) for name in ("lab", "method", "analyte", "unit")}
    used = _result_ids(records, first_day)
    return [
        BudgetSheet(**names, found=found, previous=earlier.get(_kind(found)), results=used)
        for found in range_budgets(records, last_day)
    ]


def budget_course(connection: sa.Connection, subject: Subject, latest: RangeBudget) -> list[RangeBudget]:
    """The same range in each earlier span of 12 months that has one, oldest first, and then `latest`."""
    ends = [latest.last_day]
    while len(ends) < _YEARS_SHOWN and (start := trailing_start(ends[-1])) > date.min:
        ends.append(start - timedelta(days=1))
    records = read_records(connection, subject.series, trailing_start(ends[-1]), ends[0])
    if latest.u_added:
        records = replace(records, u_added={subject.number: latest.u_added})
    first = min(records.results["day"], default=date.max)
    budgets = (one for end in reversed(ends[1:]) if end >= first for one in range_budgets(records, end))
    return [*(one for one in budgets if _kind(one) == _kind(latest)), latest]


def detection_of(
    connection: sa.Connection, subject: Subject, last_day: date, *, subtracted: int = 0
) -> list[BlankLimits]:
    """For each material that has blanks in the 12 months."""
    first_day = trailing_start(last_day)
    columns = result.c["id", "series_id", "day", "time", *RUN_LABELS, "value"]
    query = sa.select(*columns, result.c.censored.label("sign")).where(
        result.c.series_id.in_(subject.series["series_id"].to_list()),
        result.c.day.between(first_day, last_day),
        result.c.kind == "blank",
        result.c.study_id.is_(None),
        current(result),
    )
    blanks = read_frame(connection, query).with_columns(censored=pl.col("sign").is_not_null())
    anywhere = pl.Series([subject.number]), pl.Series([last_day]), pl.Series([None], dtype=pl.Float64)
    replicates = read_characteristics(connection, [subject.number]).attested(*anywhere)["replicates"][0] or 1
    found: list[BlankLimits] = []
    for series_id, material, unit in subject.series.select("series_id", "material", "unit").iter_rows():
        if (own := blanks.filter(series_id=series_id)).height:
            try:
                limits = limits_from_blanks(
                    own, first_day, last_day, replicates=replicates, subtracted=subtracted
                )
                found.append(BlankLimits(material, unit, limits))
            except InputError as error:
                found.append(BlankLimits(material, unit, refusal=str(error)))
    return found


def _kind(found: RangeBudget) -> tuple[object, ...]:
    """Budgets of one kind can be compared, whichever attestation was in force."""
    return found.range_min, found.range_max, found.budget.relative


def _result_ids(records: Records, first_day: date) -> tuple[int, ...]:
    """The controls, the spikes, and the routine samples that have more than one result."""
    results = records.results.filter(pl.col("day") >= first_day, ~pl.col("withdrawn"))
    spikes = records.spikes.filter(pl.col("day") >= first_day)
    repeated = pl.len().over("series_id", "sample") > 1
    paired = pl.col("sample").is_not_null() & (repeated | pl.col("sample").is_in(spikes["sample"].to_list()))
    return tuple(sorted([*results.filter(~pl.col("routine") | paired)["id"], *spikes["id"]]))

"""A laboratory's precision and performance over a period, computed now from its results."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, replace
from datetime import date
from enum import StrEnum

import polars as pl
import sqlalchemy as sa

from db.characteristics import attestation_rows, with_norms
from db.listing import Filters
from db.monitoring import (
    list_series,
    named_split,
    owners_named,
    read_characteristics,
    read_chart,
    read_history,
    series_matching,
    standing_between,
    standings,
    study_scores,
)
from db.names import spelling_of
from db.studies import stale_studies
from db.upkeep import warehouse_notices
from labledger.documents.performance import performance_pdf
from labledger.documents.periods import series_title
from labledger.documents.precision import precision_pdf
from labledger.documents.records import PeriodRecord, SeriesRecord
from labledger.errors import InputError
from labledger.monitoring import (
    Span,
    Standing,
    Verdict,
    bias_windows,
    precision_windows,
    with_intervals,
    with_scores,
)
from labledger.monitoring.windows import trailing_start
from labledger.scores import Performance
from labledger.translations import _

# Each takes a page or two, and about a second to draw.
MOST_IN_DETAIL = 20
_LONGEST_BY_MONTH = 400
POINTS_ON_PAPER = 500


@dataclass(frozen=True)
class Period:
    first_day: date
    last_day: date

    @property
    def spans(self) -> tuple[Span, Span]:
        """Only the period's results are read, so `all` is the period."""
        by_month = (self.last_day - self.first_day).days <= _LONGEST_BY_MONTH
        return Span.ALL, Span.MONTH if by_month else Span.QUARTER


def precision_report(
    connection: sa.Connection,
    lab: str,
    *,
    today: date,
    method: str | None = None,
    material: str | None = None,
    analyte: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> bytes:
    """By default of the 12 months to today."""
    period = period_of(first_day, last_day, today)
    names = series_matching(connection, Filters(lab=lab, method=method, material=material, analyte=analyte))
    rows = with_intervals(period_windows(connection, names, period, precision_windows))
    if rows.is_empty():
        raise nothing_in(period)
    totals, windows = _apart(rows.with_columns(pl.col("unpaired").fill_null(0)))

    def detail(series_id: int) -> SeriesRecord:
        chart = read_chart(connection, series_id, as_of=today, max_points=POINTS_ON_PAPER, **asdict(period))
        split = named_split(connection, read_history(connection, [series_id], **asdict(period)))
        return replace(_detail(windows, series_id), split=split, points=chart.points, episodes=chart.episodes)

    details = [detail(series_id) for series_id in _worst_first(totals, Verdict)]
    return precision_pdf(_record(connection, lab, period, today, totals, details))


def performance_report(
    connection: sa.Connection,
    lab: str,
    *,
    today: date,
    method: str | None = None,
    analyte: str | None = None,
    first_day: date | None = None,
    last_day: date | None = None,
) -> bytes:
    """By default of the 12 months to today. Only the scores in studies are stored figures."""
    period, filters = period_of(first_day, last_day, today), Filters(lab=lab, method=method, analyte=analyte)
    totals, windows = _apart(
        with_scores(period_windows(connection, series_matching(connection, filters), period, bias_windows))
    )

    def detail(series_id: int) -> SeriesRecord:
        shared = totals.filter(series_id=series_id).select("material_id", "analyte_id").row(0, named=True)
        others = with_scores(
            period_windows(connection, list_series(connection, **shared), period, bias_windows)
        )
        return replace(_detail(windows, series_id), others=_apart(others)[0])

    details = [detail(series_id) for series_id in _worst_first(totals, Performance)]
    record, standing = (
        _record(connection, lab, period, today, totals, details),
        _standings(connection, filters, period),
    )
    wanted = {(one.method, one.analyte) for one in standing}
    scores = [
        asdict(one)
        for one in study_scores(connection, lab=lab)
        if period.first_day <= one.day <= period.last_day
        and (not (method or analyte) or (one.method, one.analyte) in wanted)
    ]
    if totals.is_empty() and not standing and not scores:
        raise nothing_in(period)
    stale = (
        [_("Scores in studies may be out of date: run the jobs.")] if stale_studies(connection, today) else []
    )
    judged = with_norms(connection, attestation_rows(connection, filters), **asdict(period))
    record = replace(record, standings=standing, norms=judged.drop_nulls("norm_verdict").to_dicts())
    return performance_pdf(replace(record, study_scores=scores, notices=[*record.notices, *stale]))


def period_of(first_day: date | None, last_day: date | None, today: date) -> Period:
    last = min(last_day or today, today)
    period = Period(first_day or trailing_start(last), last)
    if period.first_day > last:
        raise InputError(_("The period cannot begin on {first}, after {last}.", first=first_day, last=last))
    return period


def nothing_in(period: Period) -> InputError:
    return InputError(
        _("There is nothing to report from {first} to {last}.", first=period.first_day, last=period.last_day)
    )


def period_windows(
    connection: sa.Connection,
    names: pl.DataFrame,
    period: Period,
    compute: Callable[..., pl.DataFrame],
    spans: Sequence[Span] = (),
) -> pl.DataFrame:
    series_ids = names["series_id"].to_list()
    history = read_history(connection, series_ids, **asdict(period))
    rows = compute(history, read_characteristics(connection, series_ids), spans=spans or period.spans)
    counted = rows.with_columns(pl.col("censored", "withdrawn").fill_null(0))
    return names.join(counted, on="series_id").sort("method", "analyte", "material", "window")


def _apart(rows: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The whole period, and its months or quarters."""
    whole = pl.col("window") == Span.ALL.value
    return rows.filter(whole), rows.filter(~whole)


def _worst_first(totals: pl.DataFrame, verdicts: type[StrEnum]) -> list[int]:
    ranks = {verdict.value: rank for rank, verdict in enumerate(verdicts)}
    rows = sorted(totals.select("verdict", "series_id").rows(), key=lambda row: -ranks.get(row[0], -1))
    return list(dict.fromkeys(series_id for _verdict, series_id in rows))[:MOST_IN_DETAIL]


def _detail(windows: pl.DataFrame, series_id: int) -> SeriesRecord:
    own = windows.filter(series_id=series_id)
    return SeriesRecord(name=series_title(own.row(0, named=True)), unit=own["unit"][0], windows=own)


def _standings(connection: sa.Connection, filters: Filters, period: Period) -> list[Standing]:
    owners = owners_named(connection, filters)
    return [
        standing_between(connection, one.laboratory_id, one.method_id, one.analyte_id, **asdict(period))
        for one in standings(connection, period.last_day, **owners)
    ]


def _record(
    connection: sa.Connection,
    lab: str,
    period: Period,
    today: date,
    totals: pl.DataFrame,
    details: Sequence[SeriesRecord],
) -> PeriodRecord:
    name = spelling_of(connection, "lab", lab)
    notices = warehouse_notices(connection)
    return PeriodRecord(
        lab=name, day=today, totals=totals, details=details, notices=notices, **asdict(period)
    )

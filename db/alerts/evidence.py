"""The stored figures that the rules for alerts look at."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields
from datetime import date
from typing import Any, TypeVar

import polars as pl
import sqlalchemy as sa

from db.alerts.progress import Scope, method_key
from db.monitoring import is_new_lot
from db.schema.alerts import alert
from db.schema.characteristics import attestation
from db.schema.columns import current
from db.schema.dimensions import instrument, material, operator, series
from db.schema.facts import result
from db.schema.monitoring import bias_window, precision_window, signal_episode
from db.schema.studies import certificate, certificate_flag, decision, study, study_evaluation
from db.storage import read_frame
from labledger.alerts.deadlines import Attestation
from labledger.alerts.episodes import About
from labledger.alerts.kinds import AlertRule
from labledger.alerts.mistyped import MistypedResult
from labledger.alerts.signals import CHANGE_DAYS, LINKS, SAME
from labledger.alerts.studies import CertificateFlag, StudyCourse, StudyVerdict
from labledger.alerts.windows import BiasWindow, PrecisionWindow
from labledger.findings import Finding
from labledger.monitoring import Span, Verdict
from labledger.serialisation import from_json

Window = TypeVar("Window", PrecisionWindow, BiasWindow, MistypedResult)

_SERIES_AT_ONCE = 5_000
_OF_SERIES = (*series.c[LINKS[1:]], series.c.unit)
_OF_STUDY = (study.c.id.label("study_id"), study.c.material_id, study.c.analyte_id)


def signals_and_alerts(
    connection: sa.Connection, scope: Scope
) -> Iterator[tuple[pl.DataFrame, pl.DataFrame]]:
    """The charts' episodes beside the alerts on them, some series at a time."""
    last = connection.scalar(sa.select(sa.func.max(series.c.id))) or 0
    step = _SERIES_AT_ONCE if scope.ids is None else last + 1
    stored = sa.select(*alert.c["id", "state", "ongoing", *SAME]).where(
        alert.c.rule == AlertRule.CONTROL_RULE.value
    )
    for first in range(0, last + 1, step):
        bounds = (first, first + step - 1)
        yield (
            read_frame(connection, _signals().where(*_within(signal_episode, scope, bounds))),
            read_frame(connection, stored.where(*_within(alert, scope, bounds))),
        )


def _within(table: sa.Table, scope: Scope, bounds: tuple[int, int]) -> list[sa.ColumnElement[bool]]:
    ranged = [table.c.series_id.between(*bounds)] if scope.ids is None else []
    return [*ranged, *scope.of_series(table.c.series_id, "charts")]


def _signals() -> sa.Select[*tuple[Any, ...]]:
    signal = signal_episode.c
    lot = sa.case((signal.lot_day.is_(None), None), (is_new_lot(signal.lot_day), material.c.name))
    return (
        sa.select(
            *signal["series_id", "ordinal", "ongoing", "rules", "direction", "onset", "calibration"],
            *signal[*CHANGE_DAYS, "results"],
            *series.c[LINKS[1:]],
            signal.chart.label("subject"),
            signal.first_day.label("since"),
            signal.last_day.label("until"),
            operator.c.name.label("operator"),
            instrument.c.name.label("instrument"),
            lot.label("lot"),
        )
        .join_from(signal_episode, series)
        .outerjoin(operator, operator.c.id == signal.operator_id)
        .outerjoin(instrument, instrument.c.id == signal.instrument_id)
        .join(material, material.c.id == series.c.material_id)
    )


def exceeded_windows(connection: sa.Connection, scope: Scope) -> list[PrecisionWindow]:
    window, whole = precision_window.c, precision_window.alias()
    last_result = sa.select(sa.func.max(whole.c.last_day)).where(
        whole.c.series_id == window.series_id, whole.c.kind == window.kind, whole.c.period == Span.ALL.value
    )
    query = (
        sa.select(*_OF_SERIES, series.c.revision, precision_window, last_result.label("last_result"))
        .join_from(precision_window, series)
        .where(window.verdict == Verdict.EXCEEDED.value, *scope.of_series(window.series_id, "precision"))
        .order_by(window.period, window.range_min, window.range_max)
    )
    return _windows(PrecisionWindow, _rows(connection, query))


def mistyped_results(connection: sa.Connection, scope: Scope) -> list[MistypedResult]:
    window = precision_window.c
    query = sa.select(*_OF_SERIES, *window["series_id", "mistyped", "s_i", "s_i_with_mistyped"])
    query = query.join_from(precision_window, series).where(
        window.period == Span.ALL.value, window.mistyped.is_not(None)
    )
    rows = connection.execute(query.where(*scope.of_series(window.series_id, "precision"))).mappings()
    windows = {int(number): row for row in rows for number in row["mistyped"].split()}
    values = sa.select(*result.c["id", "day", "value"]).order_by(result.c.id)
    found = _rows(connection, values.where(result.c.id.in_(list(windows))))
    return _windows(MistypedResult, ({**windows[row["id"]], **row} for row in found))


def biased_windows(connection: sa.Connection, scope: Scope) -> list[BiasWindow]:
    window = bias_window.c
    query = (
        sa.select(*_OF_SERIES, bias_window)
        .join_from(bias_window, series)
        .where(window.period == Span.TRAILING.value, window.excessive)
        .where(*scope.of_series(window.series_id, "performance"))
    )
    return _windows(BiasWindow, _rows(connection, query))


def _windows(kind: type[Window], rows: Iterable[Mapping[Any, Any]]) -> list[Window]:
    names = [one.name for one in fields(kind) if one.name != "about"]
    return [kind(about=_about(row), **{name: row[name] for name in names}) for row in rows]


def _rows(connection: sa.Connection, query: sa.Select[*tuple[Any, ...]]) -> list[dict[str, Any]]:
    """A driver's row is slow to ask for a column that it lacks."""
    answer = connection.execute(query)
    names = list(answer.keys())
    return [dict(zip(names, row, strict=True)) for row in answer]


def _about(row: Mapping[Any, Any]) -> About:
    return About(*map(row.get, About._fields))


def last_attestation(connection: sa.Connection) -> int:
    """It grows with every new, amended or withdrawn attestation."""
    return connection.scalar(sa.select(sa.func.max(attestation.c.id))) or 0


def last_controls(connection: sa.Connection, scope: Scope, job: str | None = None) -> dict[About, date]:
    """By laboratory, method and analyte. Any lot counts, so one that is used up raises nothing."""
    query = (
        sa.select(*method_key(series), sa.func.max(precision_window.c.last_day).label("day"))
        .join_from(series, precision_window)
        .where(precision_window.c.period == Span.ALL.value, *scope.of_methods(series, job))
        .group_by(*method_key(series))
    )
    return {_about(row): row["day"] for row in _rows(connection, query) if row["day"]}


def ending_attestations(connection: sa.Connection, scope: Scope, by: date) -> dict[About, list[Attestation]]:
    """All those of each laboratory, method and analyte that has one ending by that day."""
    ending = attestation.alias()
    methods = sa.select(*method_key(ending)).where(ending.c.valid_to <= by, *scope.of_methods(ending))
    query = sa.select(*method_key(attestation), *attestation.c[Attestation._fields]).where(
        current(attestation), sa.tuple_(*method_key(attestation)).in_(methods)
    )
    held = defaultdict(list)
    for row in connection.execute(query).mappings():
        held[_about(row)].append(Attestation._make(row[name] for name in Attestation._fields))
    return held


def study_courses(connection: sa.Connection) -> list[StudyCourse]:
    verdicts, decided, kept = defaultdict(list), defaultdict(list), study_evaluation.c
    query = sa.select(kept.study_id, *kept[StudyVerdict._fields]).where(~kept.historic).order_by(kept.id)
    for row in connection.execute(query):
        verdicts[row.study_id].append(StudyVerdict._make(row[1:]))
    for row in connection.execute(sa.select(decision.c.study_id, decision.c.at)):
        decided[row.study_id].append(row.at)
    measured = sa.select(sa.func.max(result.c.day)).where(result.c.study_id == study.c.id).label("day")
    return [
        StudyCourse(_about(row), verdicts[row["study_id"]], decided[row["study_id"]], row["day"])
        for row in connection.execute(sa.select(*_OF_STUDY, measured).order_by(study.c.id)).mappings()
        if row["study_id"] in verdicts
    ]


def certificate_flags(connection: sa.Connection) -> list[CertificateFlag]:
    copied = certificate.c["id", "number", "valid_to"]
    query = sa.select(*_OF_STUDY, *copied, certificate_flag.c.finding).join_from(
        certificate_flag, certificate
    )
    return [
        CertificateFlag(
            _about(row), row["id"], row["number"], row["valid_to"], from_json(Finding, row["finding"])
        )
        for row in connection.execute(query.join(study)).mappings()
    ]

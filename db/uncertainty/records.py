"""Reading what a budget rests on. A subject is a laboratory's method and analyte, in one kind of quantity."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.listing import Filters
from db.monitoring import NAME_COLUMNS, named_series, read_characteristics, read_results
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.studies import study, study_evaluation, study_score
from db.schema.uncertainty import proficiency_result, signed_budget
from db.storage import read_frame
from labledger.certification import Role
from labledger.errors import InputError
from labledger.findings import Status
from labledger.monitoring import Characteristics
from labledger.monitoring.characteristics import in_unit
from labledger.scores import standard_uncertainty
from labledger.translations import _
from labledger.uncertainty import Records, assigned_uncertainty
from labledger.uncertainty.evidence import ROUND_SCHEMA, SPIKE_SCHEMA
from labledger.units import convert_figure

OWNERS = ("laboratory_id", "method_id", "analyte_id")

_CONTRIBUTING = (Role.CERTIFYING.value, Role.POOLED.value)
_SETTLED = (Status.READY.value, Status.CERTIFIED.value)


@dataclass(frozen=True)
class Subject:
    """`series` are its rows of `read_subjects`."""

    number: int
    owner: dict[str, int]
    lab: str
    method: str
    analyte: str
    unit: str | None
    series: pl.DataFrame

    @property
    def materials(self) -> dict[int, str]:
        """By the number of the series."""
        return dict(self.series.select("series_id", "material").iter_rows())

    def __str__(self) -> str:
        return f"{self.lab} / {self.method} / {self.analyte}"


def read_subjects(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> pl.DataFrame:
    """The named series of internal control, each with its `subject` and that one's `target_unit`."""
    holds = sa.exists().where(result.c.series_id == series.c.id, result.c.study_id.is_(None), current(result))
    rows = named_series(connection, holds, *conditions).sort("series_id")
    firsts: dict[tuple[int, ...], list[tuple[int, str | None]]] = {}
    leading = []
    for series_id, unit, *owner in rows.select("series_id", "unit", *OWNERS).iter_rows():
        known = firsts.setdefault(tuple(owner), [])
        if not (first := next((one for one in known if _is_convertible(unit, one[1])), None)):
            known.append(first := (series_id, unit))
        leading.append(first)
    return rows.hstack(pl.DataFrame(leading, {"subject": pl.Int64, "target_unit": pl.String}, orient="row"))


def find_subjects(connection: sa.Connection, *, lab: str, method: str, analyte: str) -> list[Subject]:
    """More than one only where the results are of different quantities, such as mg/kg and mg/L."""
    named = Filters(lab=lab, method=method, analyte=analyte).conditions(connection, **NAME_COLUMNS)
    if not (found := subjects_of(read_subjects(connection, *named))):
        raise InputError(_("No series of control results matches."))
    return found


def subjects_of(rows: pl.DataFrame) -> list[Subject]:
    return [
        Subject(
            first["subject"],
            {name: first[name] for name in OWNERS},
            first["lab"],
            first["method"],
            first["analyte"],
            first["target_unit"],
            part,
        )
        for part in rows.partition_by("subject")
        for first in [part.row(0, named=True)]
    ]


def read_records(
    connection: sa.Connection, subjects: pl.DataFrame, first_day: date, last_day: date
) -> Records:
    """`subjects` are rows of `read_subjects`."""
    ids, days = subjects["series_id"].to_list(), result.c.day.between(first_day, last_day)
    units = subjects.select("series_id", "unit", "target_unit")
    results = in_unit(read_results(connection, ids, days).join(units, "series_id"), ("value",))[0]
    known = read_characteristics(connection, ids)
    references = known.references.drop("unit", "target_unit").join(units, "series_id")
    foreign = references.filter(pl.col("reference").is_null())["series_id"]
    references = in_unit(references.drop_nulls("reference"), ("reference", "reference_error"))[0]
    about = subjects.select(
        "series_id",
        "subject",
        "material",
        dependent=pl.col("series_id").is_in(contributors(connection)),
        foreign_reference=pl.col("series_id").is_in(foreign.to_list()),
    )
    return Records(
        series=about,
        results=results,
        characteristics=Characteristics(known.attestations, references, known.limits),
        rounds=read_rounds(connection, subjects),
        spikes=_spikes(connection, subjects, days),
        u_added=signed_u_added(connection, subjects),
    )


def read_rounds(connection: sa.Connection, subjects: pl.DataFrame) -> pl.DataFrame:
    """Outside proficiency tests and this warehouse's own studies, of any day."""
    leading: dict[tuple[int, ...], list[tuple[int, str | None]]] = {}
    for number, unit, *owner in _leading(subjects).select("subject", "target_unit", *OWNERS).iter_rows():
        leading.setdefault(tuple(owner), []).append((number, unit))
    labs = subjects["laboratory_id"].unique().to_list()
    rows = []
    for row, name, dependent, *figures in (*_outside(connection, labs), *_studies(connection, labs)):
        if not (known := leading.get(tuple(getattr(row, key) for key in OWNERS))):
            continue
        if fitting := next((one for one in known if _is_convertible(row.unit, one[1])), None):
            converted = (convert_figure(figure, row.unit, fitting[1]) for figure in figures)
            rows.append((fitting[0], name, row.day, dependent, *converted))
        else:
            rows.append((known[0][0], name, row.day, dependent, None, None, None))
    return pl.DataFrame(rows, ROUND_SCHEMA, orient="row")


def contributors(connection: sa.Connection) -> list[int]:
    """The series whose laboratory helped to certify their material."""
    same = (series.c[name] == study.c[name] for name in ("material_id", "analyte_id"))
    query = sa.select(series.c.id).select_from(study_score.join(study)).join(series, sa.and_(*same))
    own = series.c.laboratory_id == study_score.c.laboratory_id
    return sorted(set(connection.scalars(query.where(own, study_score.c.role.in_(_CONTRIBUTING)))))


def signed_u_added(connection: sa.Connection, subjects: pl.DataFrame) -> dict[int, float]:
    given = sa.select(*signed_budget.c[*OWNERS, "u_added"]).where(signed_budget.c.u_added.is_not(None))
    last = read_frame(connection, given.order_by(signed_budget.c.id)).unique(OWNERS, keep="last")
    return dict(_leading(subjects).join(last, OWNERS).select("subject", "u_added").iter_rows())


def _leading(subjects: pl.DataFrame) -> pl.DataFrame:
    return subjects.filter(pl.col("series_id") == pl.col("subject"))


def _is_convertible(unit: str | None, target: str | None) -> bool:
    try:
        return unit == target or bool(convert_figure(1.0, unit, target))
    except InputError:
        return False


def _outside(connection: sa.Connection, labs: Sequence[int]) -> Iterator[tuple[Any, ...]]:
    table = proficiency_result
    query = sa.select(table, table.c.date.label("day")).where(current(table), table.c.laboratory_id.in_(labs))
    for row in connection.execute(query.order_by(table.c.id)):
        stated = assigned_uncertainty(
            expanded=row.assigned_error,
            reproducibility_sd=row.reproducibility_sd,
            participants=row.participants,
            robust=bool(row.robust),
            percent_of=row.assigned_value if row.basis == "relative" else None,
        )
        name = ", ".join(filter(None, (row.round, row.sample)))
        yield row, name, False, row.value, row.assigned_value, stated


def _studies(connection: sa.Connection, labs: Sequence[int]) -> Iterator[tuple[Any, ...]]:
    """A confidential study stays out: a budget would tell every reader whose entry is whose."""
    scores, verdict = study_score.c, study_evaluation.c
    query = (
        sa.select(
            *scores["laboratory_id", "method_id", "day", "role", "value", "assigned", "unit"],
            *study.c["analyte_id", "name"],
            verdict.error,
        )
        .select_from(study_score.join(study).join(study_evaluation))
        .where(verdict.latest, verdict.status.in_(_SETTLED), ~study.c.confidential)
        .where(scores.laboratory_id.in_(labs), scores.role != Role.EXCLUDED.value)
    )
    for row in connection.execute(query.order_by(study.c.id)):
        u_assigned = row.error and standard_uncertainty(row.error)
        yield row, row.name, row.role in _CONTRIBUTING, row.value, row.assigned, u_assigned


def _spikes(connection: sa.Connection, subjects: pl.DataFrame, days: sa.ColumnElement[bool]) -> pl.DataFrame:
    """A spike is kept as it was written, and its result in the series' unit."""
    units = {key: rest for key, *rest in subjects.select("series_id", "unit", "target_unit").iter_rows()}
    names = ("id", "series_id", "day", "run", "sample")
    query = sa.select(*result.c[*names, "value", "censored", "spike_added", "written_unit"]).where(
        result.c.series_id.in_(list(units)),
        days,
        result.c.spike_added.is_not(None),
        result.c.study_id.is_(None),
        current(result),
    )
    rows = []
    for row in connection.execute(query):
        unit, target = units[row.series_id]
        value = None if row.censored else convert_figure(row.value, unit, target)
        rows.append(
            (*row[: len(names)], value, convert_figure(row.spike_added, row.written_unit or unit, target))
        )
    return pl.DataFrame(rows, SPIKE_SCHEMA, orient="row")

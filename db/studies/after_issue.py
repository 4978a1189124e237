"""Gathering what the monitoring of a certified value rests on: the control results after its study."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

import sqlalchemy as sa

from db.monitoring import attestations_of, in_force_on
from db.schema.columns import current
from db.schema.dimensions import laboratory, method, series
from db.schema.facts import result
from db.studies.loading import load_inputs
from db.studies.stored import StudyRow, study_by_id
from labledger.certification.inputs import Identified
from labledger.studies import Certificate, StudyInputs, evaluate
from labledger.studies.after_issue import LaterResult, Monitoring, assess_monitoring
from labledger.studies.monitored import attested_error, monitoring_inputs
from labledger.studies.review import first_later_day


def monitoring_of(
    connection: sa.Connection, row: StudyRow, issued: Certificate, now: StudyInputs, as_of: date
) -> Monitoring:
    """`now` are the study's present inputs. Nothing here is concealed from the reader."""
    linked = row.stability_study_id and study_by_id(connection, row.stability_study_id)
    stability = evaluate(load_inputs(connection, linked)) if linked else None
    results = list(_later_results(connection, row, issued, as_of))
    return assess_monitoring(monitoring_inputs(issued, now, stability, results, as_of))


def is_monitoring(row: StudyRow, issued: Certificate) -> sa.ColumnElement[bool]:
    """A condition on `result`, for every version of one."""
    of_material = sa.select(series.c.id).filter_by(material_id=row.material_id, analyte_id=row.analyte_id)
    return sa.and_(
        result.c.series_id.in_(of_material.correlate(None)),
        result.c.day >= first_later_day(issued.as_certified),
        result.c.study_id.is_(None),
        result.c.kind == "control",
    )


def _later_results(
    connection: sa.Connection, row: StudyRow, issued: Certificate, as_of: date
) -> Iterator[LaterResult]:
    query = sa.select(
        *result.c["id", "day", "censored", "value", "written_error"],
        *series.c["laboratory_id", "method_id"],
        laboratory.c.name.label("lab"),
        method.c.name.label("method"),
        sa.func.coalesce(result.c.plain_value, result.c.written_value).label("written"),
        sa.func.coalesce(result.c.written_unit, series.c.unit).label("unit"),
    ).select_from(result.join(series).join(laboratory).join(method))
    query = query.where(is_monitoring(row, issued), current(result), result.c.day <= as_of)
    owners = defaultdict(list)
    for one in connection.execute(query.order_by(result.c.day, result.c.id)):
        owners[one.laboratory_id, one.method_id, row.analyte_id].append(one)
    for owner, rows in owners.items():
        yield from _with_attested(connection, owner, rows, issued)


def _with_attested(
    connection: sa.Connection, owner: tuple[int, int, int], rows: Sequence[Any], issued: Certificate
) -> Iterator[LaterResult]:
    attestations = attestations_of(connection, owner, issued.unit, assumed=rows[0].unit)
    days = list(dict.fromkeys(one.day for one in rows))
    in_force = dict(zip(days, in_force_on(attestations, days, float(issued.statement.value)), strict=True))
    entry = Identified(rows[0].lab, rows[0].method).name
    for one in rows:
        attested = in_force[one.day]
        yield LaterResult(
            one.day,
            None if one.value is None else Decimal(one.written),
            entry=entry,
            unit=one.unit,
            censored=one.censored,
            error=float(one.written_error) if one.written_error else None,
            attested_error=attested_error(attested) if attested else None,
            theta=attested.theta if attested else None,
            id=one.id,
        )

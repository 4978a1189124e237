"""What the rest of the warehouse says about a study: attestations, standing, references and standards."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.monitoring import attestations_of, in_force_on, precision_test
from db.names import require_name
from db.schema.characteristics import reference_value, standard
from db.schema.columns import current
from db.schema.dimensions import laboratory, material, method, series
from db.schema.facts import result
from labledger import units
from labledger.decimals import exact_mean, to_decimal
from labledger.errors import InputError
from labledger.monitoring import Attested
from labledger.monitoring.derivation import theta_of_replicates
from labledger.names import name_key
from labledger.studies import (
    ControlReference,
    EntryStanding,
    MeasurementStandard,
    StudyInputs,
    StudyResult,
    StudyScheme,
)
from labledger.studies.entries import used_by
from labledger.studies.sorting import Reported, by_material, days_measured, values_of


@dataclass(frozen=True)
class _Measured:
    """Results of one laboratory, method and material, as the characteristics are looked up for them.

    A characteristic that names no unit is in `written_unit`, whatever unit the study states its result in.
    """

    ids: tuple[int, int, int]
    days: list[date]
    level: float
    unit: str | None
    written_unit: str | None


def standings_of(
    connection: sa.Connection, analyte_id: int, reported: Sequence[Reported], until: date | None
) -> tuple[EntryStanding, ...]:
    return tuple(_standing(connection, analyte_id, one, until) for one in reported if one.measured)


def _standing(connection: sa.Connection, analyte_id: int, one: Reported, until: date | None) -> EntryStanding:
    """Attested means on every day measured. Where attestations change meanwhile, the largest θ is taken."""
    measured = _measured(connection, analyte_id, used_by(one), until)
    rows = _attestations(connection, measured)
    found = in_force_on(rows, measured.days, measured.level)
    in_force, lapsed_on = [attested for attested in found if attested], None
    if not in_force and (lapsed := _last_to_lapse(rows, measured)):
        in_force, lapsed_on = [lapsed], lapsed.valid_to
    theta = max((attested.theta for attested in in_force if attested.theta is not None), default=None)
    return EntryStanding(
        *one.entry.key,
        first_day=measured.days[0],
        last_day=measured.days[-1],
        level=measured.level,
        attested=all(found),
        lapsed_on=lapsed_on,
        documents=tuple(dict.fromkeys(attested.document for attested in in_force if attested.document)),
        theta=theta,
        theta_from_error=_theta_from_error(in_force) if theta is None and not one.figures else None,
        reproducibility_sd=in_force[-1].reproducibility_sd if in_force else None,
        primary=bool(connection.scalar(sa.select(method.c.is_primary).filter_by(id=measured.ids[1]))),
        precision=_precision(connection, measured),
    )


def _theta_from_error(in_force: Sequence[Attested]) -> float | None:
    printed = {(one.error, one.repeatability_sd, one.replicates) for one in in_force if one.error}
    return max((theta_of_replicates(*figures) for figures in printed), default=None)


def _precision(connection: sa.Connection, measured: _Measured) -> str | None:
    """None without internal control. Asking that first spares the test's cost for outside laboratories."""
    owner = zip(("laboratory_id", "method_id", "analyte_id"), measured.ids, strict=True)
    own = sa.select(series.c.id).filter_by(**dict(owner))
    controlled = sa.exists().where(result.c.series_id.in_(own), result.c.study_id.is_(None))
    if not connection.scalar(sa.select(controlled)):
        return None
    test = precision_test(
        connection, *measured.ids, day=measured.days[-1], level=measured.level, unit=measured.unit
    )
    return test.verdict.value if test.n else None


def _measured(
    connection: sa.Connection, analyte_id: int, results: Sequence[StudyResult], until: date | None
) -> _Measured:
    first = results[0]
    ids = (
        require_name(connection, laboratory, first.lab),
        require_name(connection, method, first.method),
        analyte_id,
    )
    level = float(exact_mean(values_of(results)))
    return _Measured(ids, days_measured(results, until), level, first.unit, first.written_unit)


def _attestations(connection: sa.Connection, measured: _Measured) -> pl.DataFrame:
    return attestations_of(connection, measured.ids, measured.unit, assumed=measured.written_unit)


def _last_to_lapse(rows: pl.DataFrame, measured: _Measured) -> Attested | None:
    """Without its θ the study would seem to wait for results, where it is held up by the attestation."""
    ends = sorted((end for end in rows["valid_to"].drop_nulls() if end < measured.days[-1]), reverse=True)
    return next(filter(None, in_force_on(rows, ends, measured.level)), None) if ends else None


def control_references(
    connection: sa.Connection, analyte_id: int, reported: Sequence[Reported], until: date | None
) -> tuple[ControlReference, ...]:
    groups = [portions for one in reported for portions in by_material(one.controls).values()]
    found = (_reference(connection, one[0], _measured(connection, analyte_id, one, until)) for one in groups)
    return tuple(filter(None, found))


def _reference(
    connection: sa.Connection, portion: StudyResult, measured: _Measured
) -> ControlReference | None:
    known = reference_value.select().filter_by(
        material_id=require_name(connection, material, portion.material), analyte_id=measured.ids[2]
    )
    day = measured.days[-1]
    rows = connection.execute(known.where(current(reference_value)).order_by(reference_value.c.id))
    row = next((one for one in rows.all() if _covers(one, day)), None)
    if row is None:
        return None
    given = row.unit or portion.written_unit
    try:
        factor = units.conversion_factor(given, portion.unit) if given and portion.unit else 1
    except InputError:
        return None
    (attested,) = in_force_on(_attestations(connection, measured), [day], measured.level)
    return ControlReference(
        *portion.key,
        material=portion.material,
        value=to_decimal(row.value) * factor,
        error=float(to_decimal(row.error) * factor),
        unit=portion.unit,
        attested_error=attested.error if attested else None,
        theta=attested.theta if attested else None,
    )


def measurement_standard(
    connection: sa.Connection, inputs: StudyInputs, reported: Sequence[Reported], until: date | None
) -> MeasurementStandard | None:
    """The largest figures among its certificates for the days measured; with none, those of its last."""
    name = inputs.definition.standard
    if not name or inputs.definition.scheme is not StudyScheme.STANDARD:
        return None
    known = standard.select().where(standard.c.key == name_key(name), current(standard))
    rows = connection.execute(known.order_by(standard.c.valid_from)).all()
    if not rows:
        return None
    results = [each for one in reported for each in one.measured]
    days, written_unit = days_measured(results, until), results[0].written_unit if results else None
    used = [row for row in rows if any(_covers(row, day) for day in days)] or rows[-1:]

    def largest(column: str) -> float | None:
        figures = (
            units.convert_figure(getattr(row, column), row.unit or written_unit, inputs.unit) for row in used
        )
        return max((figure for figure in figures if figure is not None), default=None)

    in_force = all(any(_covers(row, day) for row in rows) for day in days)
    found = MeasurementStandard(name=used[-1].name, in_force=in_force, document=used[-1].document)
    try:
        return replace(found, theta=largest("theta"), sd=largest("sd"), error_limit=largest("error_limit"))
    except InputError:
        return replace(found, foreign_unit=", ".join(sorted({row.unit for row in used if row.unit})))


def _covers(row: sa.Row[Any], day: date) -> bool:
    return bool((row.valid_from or date.min) <= day <= (row.valid_to or date.max))

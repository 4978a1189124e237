"""From a figure on a certificate to the results under it, and to their files and rows."""

from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum

import sqlalchemy as sa

from db import results
from db.certificates.queries import certificate_concealment, certificate_of
from db.names import concealed_studies
from db.schema.columns import current
from db.schema.dimensions import laboratory, method, series
from db.schema.facts import result
from db.studies import CertificateRow, find_certificate, frozen_certificate, value_rows
from labledger.errors import InputError
from labledger.names import name_key
from labledger.studies import StudyEvaluation
from labledger.translations import N_, _


class Figure(StrEnum):
    """What a result went into. `none` is a blank, a control portion, or one that was left out."""

    VALUE = "value"
    SIGMA_H = "sigma_h"
    U_LTS = "u_lts"
    NONE = "none"


FIGURE_NAMES = {
    Figure.VALUE: N_("value and error"),
    Figure.SIGMA_H: N_("inhomogeneity"),
    Figure.U_LTS: N_("instability"),
    Figure.NONE: N_("not used"),
}


@dataclass(frozen=True, kw_only=True)
class TracedResult:
    """`value` is as it was written. For a laboratory under a code, nothing says where it came from."""

    figure: Figure
    analyte: str | None = None
    lab: str
    method: str
    current: bool
    value: str | None
    unit: str | None
    day: date | None
    id: int | None = None
    import_id: int | None = None
    file: str | None = None
    sha256: str | None = None
    sheet: str | None = None
    row: int | None = None
    stored_at: datetime | None = None
    stored_by: str | None = None


def trace(
    connection: sa.Connection, number: str, *, lab: str | None = None, figure: Figure | None = None
) -> list[TracedResult]:
    """`current` is false for a result that has been amended or withdrawn since."""
    one_value = find_certificate(connection, number)
    rows = [one_value] if one_value else value_rows(connection, number)
    traced = [one for row in rows for one in _under(connection, row)]
    if lab is not None:
        traced = [one for one in traced if name_key(one.lab) == name_key(lab)]
        if not traced:
            raise InputError(_("The study has no entry of {entry}.", entry=lab))
    traced = [one for one in traced if figure in (None, one.figure)]
    origins = results.origins(connection, [one.id for one in traced if one.id])
    return [_with_origin(one, origins[one.id]) if one.id else one for one in traced]


def _under(connection: sa.Connection, row: CertificateRow) -> list[TracedResult]:
    hiding = certificate_concealment(connection, row, frozen_certificate(row))
    evaluation = certificate_of(connection, row.number).evaluation
    codes = set(hiding.codes.values()) if hiding else set()
    traced = (*_own_results(connection, evaluation, codes), *_linked_results(connection, evaluation))
    return [replace(one, analyte=evaluation.inputs.definition.analyte) for one in traced]


def _own_results(
    connection: sa.Connection, evaluation: StudyEvaluation, codes: set[str]
) -> list[TracedResult]:
    used, traced = set(evaluation.used), []
    for one in sorted(evaluation.inputs.results, key=lambda one: (one.key, one.first_id)):
        bare = TracedResult(
            figure=Figure.VALUE if one.id in used else Figure.NONE,
            lab=one.lab,
            method=one.method,
            current=_is_current(connection, one.id),
            value=None if one.value is None else f"{one.censored or ''}{one.value:f}",
            unit=one.unit,
            day=one.day,
        )
        traced.append(bare if one.lab in codes else replace(bare, id=one.id))
    return traced


def _linked_results(connection: sa.Connection, evaluation: StudyEvaluation) -> list[TracedResult]:
    inputs, traced = evaluation.inputs, []
    names = sa.select(
        laboratory.c.name.label("lab"), method.c.name.label("method"), result.c.day, series.c.unit
    )
    names = names.select_from(result.join(series).join(laboratory).join(method))
    # A linked study may be confidential although this one is not.
    names = names.where(result.c.study_id.not_in(concealed_studies(connection)))
    for figure, linked in ((Figure.SIGMA_H, inputs.homogeneity), (Figure.U_LTS, inputs.stability)):
        for result_id in linked.result_ids if linked else ():
            if row := connection.execute(names.where(result.c.id == result_id)).mappings().first():
                bare = TracedResult(
                    figure=figure, id=result_id, current=_is_current(connection, result_id), value=None, **row
                )
                traced.append(bare)
    return traced


def _is_current(connection: sa.Connection, result_id: int) -> bool:
    return (
        connection.scalar(sa.select(result.c.id).where(result.c.id == result_id, current(result))) is not None
    )


def _with_origin(bare: TracedResult, origin: results.Version) -> TracedResult:
    return replace(
        bare,
        value=origin.value,
        unit=origin.unit or bare.unit,
        import_id=origin.import_id,
        file=origin.file,
        sha256=origin.sha256,
        sheet=origin.sheet,
        row=origin.row,
        stored_at=origin.at,
        stored_by=origin.actor,
    )

"""The exposure and the temperature of a stability study's results."""

from collections.abc import Callable

import polars as pl
import sqlalchemy as sa

from db.imports.intake import Intake
from db.schema.studies import study
from labledger.errors import InputError
from labledger.reading.values.conditions import assumption_in, degrees_celsius, exposure_days
from labledger.translations import _

_PARSERS: dict[str, Callable[[str], float | None]] = {
    "exposure": exposure_days,
    "temperature": degrees_celsius,
}
CONDITIONS = tuple(_PARSERS)


def with_conditions(intake: Intake, rows: pl.DataFrame) -> pl.DataFrame:
    """Their texts become days and °C. Elsewhere such columns mean something else, and are left out."""
    if not any(rows[name].count() for name in CONDITIONS):
        return rows.with_columns(pl.lit(None, pl.Float64).alias(name) for name in CONDITIONS)
    ids = intake.ledger.connection.scalars(sa.select(study.c.id).filter_by(scheme="stability"))
    meant = pl.col("study_id").is_in(list(ids)).fill_null(False)
    if any(rows.filter(~meant)[name].count() for name in CONDITIONS):
        intake.note(_("Exposure and temperature are stored only for the results of a stability study."))
    rows = rows.with_columns(pl.when(meant).then(name) for name in CONDITIONS)
    for name in CONDITIONS:
        rows = _parsed(intake, rows, name)
    return rows


def _parsed(intake: Intake, rows: pl.DataFrame, name: str) -> pl.DataFrame:
    numbers, faults = {}, {}
    for text in rows[name].drop_nulls().unique(maintain_order=True):
        try:
            numbers[text] = _PARSERS[name](text)
        except InputError as error:
            faults[text] = str(error)
        else:
            if name == "temperature" and (assumed := assumption_in(text)):
                intake.note(assumed)
    bad = pl.col(name).is_in(list(faults)).fill_null(False)
    intake.refuse(
        rows.filter(bad).unique(name, keep="first", maintain_order=True), name, lambda row: faults[row[name]]
    )
    rows = rows.filter(~bad)
    return rows.with_columns(pl.Series(name, [numbers.get(text) for text in rows[name]], pl.Float64))

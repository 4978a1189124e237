"""From the reader's rows to rows of the result table: names, study, series and unit."""

import polars as pl
import sqlalchemy as sa

from db.imports.conditions import CONDITIONS, with_conditions
from db.imports.intake import Intake
from db.names import NAME_TABLES, find_name, names_of
from db.results import in_series_unit, unit_refusal, with_series
from db.schema.characteristics import reference_value
from db.schema.columns import current
from db.schema.dimensions import analyte, material
from db.schema.studies import study
from db.storage import read_frame
from labledger.errors import InputError
from labledger.reading.columns import ROW, SHEET
from labledger.translations import _

_KEPT = ("kind", "calibration", "run", "sample", "replicate", "value", "error", "note", ROW, SHEET)
_PLACED = ("series_id", "study_id", "day", "time", "operator_id", "instrument_id", "censored", "series_unit")
_WRITTEN = ("written_value", "plain_value", "written_error", "written_unit", "spike_added")


def place(intake: Intake, frame: pl.DataFrame) -> pl.DataFrame | None:
    """The rows that have a place, or None if there are none. The others are reported."""
    rows = _with_ids(intake, frame).select(
        *_KEPT,
        *CONDITIONS,
        *(f"{table.name}_id" for table in (*NAME_TABLES.values(), study)),
        day="date",
        time="date_time",
        censored="value_censored",
        written_value="value_written",
        plain_value=pl.when(pl.col("value_exact") != pl.col("value_written")).then("value_exact"),
        written_error="error_exact",
        written_unit="unit",
        spike_added=_spikes(intake, frame),
    )
    for laboratory_id in rows["laboratory_id"].unique():
        intake.ledger.actor.require_laboratory(laboratory_id)
    if rows["study_id"].count():
        rows = _within_studies(intake, rows)
    rows = with_conditions(intake, rows)
    if rows.is_empty():
        return None
    rows, first_units = with_series(intake.ledger, rows)
    for unit in sorted(first_units):
        intake.note(_("A series had no unit. Its earlier results are now taken to be in {unit}.", unit=unit))
    rows, foreign = in_series_unit(rows)
    intake.refuse(foreign, "unit", unit_refusal)
    if rows.select((pl.col("written_unit").is_null() & pl.col("series_unit").is_not_null()).any()).item():
        intake.note(_("Results without a unit were taken to be in the unit of their series."))
    return rows.select(*_KEPT, *CONDITIONS, *_PLACED, *_WRITTEN) if rows.height else None


def _spikes(intake: Intake, frame: pl.DataFrame) -> pl.Expr:
    """A spike is judged against the same sample without it, so only a named routine sample can have one."""
    given = pl.col("spike_added") > 0
    of_sample = (pl.col("kind") == "routine") & pl.col("sample").is_not_null() & pl.col("study").is_null()
    if frame.select((given & ~of_sample).any()).item():
        intake.note(_("A spike counts only for a named routine sample. Other rows are stored without it."))
    return pl.when(given & of_sample).then("spike_added")


def _with_ids(intake: Intake, frame: pl.DataFrame) -> pl.DataFrame:
    ids, sound = [], pl.lit(True)
    for column, table in (NAME_TABLES | {"study": study}).items():
        found, unknown = _look_up(intake, table, frame[column])
        texts = pl.col(column)
        numbers = texts.replace_strict(found, default=None, return_dtype=pl.Int64) if found else pl.lit(None)
        ids.append(numbers.cast(pl.Int64).alias(f"{table.name}_id"))
        if unknown:
            bad = texts.is_in(list(unknown)).fill_null(False)
            # One line for each name, not for each of its rows.
            first = frame.filter(bad).unique(column, keep="first", maintain_order=True)
            intake.refuse(first.with_columns(cause=texts.replace(unknown)), column, lambda row: row["cause"])
            sound &= ~bad
        if table is study:
            campaigns = [text for text, study_id in found.items() if study_id is None]
    rows = frame.with_columns(ids).filter(sound)
    if campaigns:
        from db.imports.routing import route  # other imports start without the statistics of studies

        return route(intake, rows, campaigns)
    return rows


def _look_up(
    intake: Intake, table: sa.Table, texts: pl.Series
) -> tuple[dict[str, int | None], dict[str, str]]:
    """A campaign is found with no id: its rows find their studies one by one."""
    found: dict[str, int | None] = {}
    unknown = {}
    for text in texts.drop_nulls().unique(maintain_order=True):
        try:
            if table is study:
                found[text] = _study_id(intake.ledger.connection, text)
            else:
                found[text] = intake.names.id(table, text)
        except InputError as error:
            advice = _("Import its file of studies first, or with this one.") if table is study else ""
            unknown[text] = f"{error} {advice}".strip()
    return found, unknown


def _study_id(connection: sa.Connection, text: str) -> int | None:
    if (study_id := find_name(connection, study, text)) is None:
        from db.studies import studies_named

        studies_named(connection, text)
    return study_id


def _within_studies(intake: Intake, rows: pl.DataFrame) -> pl.DataFrame:
    """A study takes its own material, blanks, and control portions of a material with a reference value."""
    connection = intake.ledger.connection
    columns = (
        study.c[name].label(f"study_{name}") for name in ("id", "name", "material_id", "analyte_id", "unit")
    )
    references = sa.select(*reference_value.c["material_id", "analyte_id"]).where(current(reference_value))
    known = read_frame(connection, references.distinct()).with_columns(known=True)
    rows = rows.join(read_frame(connection, sa.select(*columns)), "study_id", "left", maintain_order="left")
    rows = rows.join(known, ["material_id", "analyte_id"], "left", maintain_order="left")
    own_material = pl.col("material_id") == pl.col("study_material_id")
    other_analyte = (pl.col("analyte_id") != pl.col("study_analyte_id")).fill_null(False)
    other_material = ~(own_material | (pl.col("kind") == "blank") | pl.col("known").is_not_null()).fill_null(
        True
    )
    analytes, materials = names_of(connection, analyte), names_of(connection, material)
    intake.refuse(
        rows.filter(other_analyte),
        "analyte",
        lambda row: _(
            "The study “{study}” is of the analyte “{name}”.",
            study=row["study_name"],
            name=analytes[row["study_analyte_id"]],
        ),
    )
    intake.refuse(
        rows.filter(other_material),
        "material",
        lambda row: _(
            "The study “{study}” is of the material “{name}”. Another material belongs in it only as a blank,"
            " or as a control portion with a reference value.",
            study=row["study_name"],
            name=materials[row["study_material_id"]],
        ),
    )
    rows = rows.filter(~other_analyte, ~other_material)
    return rows.with_columns(pl.coalesce("written_unit", "study_unit"))

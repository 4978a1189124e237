"""The warnings about results that are stored all the same: a mistyped value, a day to come, no study."""

from datetime import date, timedelta

import polars as pl
import sqlalchemy as sa

from db.imports.intake import Intake
from db.imports.problems import Cells
from db.imports.stored import series_with_past
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.studies import campaign, study, study_evaluation
from db.storage import read_frame
from labledger.findings import Status
from labledger.reading.columns import ROW, SHEET
from labledger.slips import doubtful
from labledger.translations import _

_RECENT = 60
_COMPARED = ("series_id", "day", "kind", "sample", "value")


def warn_of_doubts(intake: Intake, rows: pl.DataFrame) -> None:
    """Before `rows` are stored. One with `replaces_id` is not compared with the version that it replaces."""
    _warn_of_strays(intake, rows.filter(pl.col("study_id").is_null()))
    measured = rows.filter(
        pl.col("censored").is_null(), pl.col("kind") != "blank", pl.col("spike_added").is_null()
    )
    new = measured.select(*_COMPARED, ROW, SHEET, id=pl.int_range(pl.len()), stored=False)
    stored = _latest(intake.ledger.connection, series_with_past(intake.ledger.connection, new))
    if "replaces_id" in rows:
        stored = stored.filter(~pl.col("id").is_in(rows["replaces_id"].implode()))
    both = pl.concat([stored.with_columns(stored=True), new.drop(ROW, SHEET)], how="diagonal_relaxed")
    found = doubtful(both.with_columns(routine=pl.col("kind") == "routine"))
    intake.warn(found.join(new.select("id", ROW, SHEET), "id", maintain_order="left"), _mistyped)
    # A laboratory's own day may be one ahead of the day in UTC.
    future = rows.filter(pl.col("day") > intake.ledger.now.date() + timedelta(days=1))
    intake.warn(future, lambda row: _("The date {day} is in the future.", day=row["day"]))


def _warn_of_strays(intake: Intake, rows: pl.DataFrame) -> None:
    """Once for each material: its results name no study, while one is collecting them."""
    same = sa.and_(series.c.material_id == study.c.material_id, series.c.analyte_id == study.c.analyte_id)
    closed = sa.select(study_evaluation.c.study_id).where(
        study_evaluation.c.latest, study_evaluation.c.status != Status.COLLECTING.value
    )
    name = sa.func.coalesce(campaign.c.name, study.c.name)
    query = sa.select(series.c.id.label("series_id"), series.c.material_id, name.label("collecting"))
    query = query.select_from(study.join(series, same).outerjoin(campaign)).where(study.c.id.not_in(closed))
    collecting = read_frame(intake.ledger.connection, query.distinct())
    found = rows.select("series_id", ROW, SHEET).with_row_index().join(collecting, "series_id")
    intake.warn(
        found.sort(ROW)
        .group_by("material_id", maintain_order=True)
        .agg(pl.col(ROW, SHEET).first(), pl.col("collecting").unique().sort(), n=pl.col("index").n_unique()),
        lambda row: _(
            "Results that name no study, and so count as internal control: {n}. Results of this material are"
            " being collected for: {names}. If they are meant for that, give its name as the study, or move"
            " the stored ones with `labledger result move`.",
            n=row["n"],
            names=", ".join(row["collecting"]),
        ),
    )


def _latest(connection: sa.Connection, ids: list[int]) -> pl.DataFrame:
    """One probe of the index for each series finds its recent days, so a long history costs nothing."""
    other = result.alias()
    days = sa.select(other.c.day).where(other.c.series_id == series.c.id, other.c.day.is_not(None))
    first = days.order_by(other.c.day.desc()).limit(1).offset(_RECENT).scalar_subquery()
    starts = sa.select(series.c.id, first.label("day")).where(series.c.id.in_(ids)).subquery()
    query = (
        sa.select(*result.c["id", *_COMPARED])
        .join_from(starts, result, result.c.series_id == starts.c.id)
        .where(result.c.censored.is_(None), result.c.kind != "blank", current(result))
        .where(result.c.spike_added.is_(None))
    )
    recent = result.c.day >= sa.func.coalesce(starts.c.day, date.min)
    parts = (read_frame(connection, query.where(days)) for days in (recent, result.c.day.is_(None)))
    return pl.concat(parts).sort("id")


def _mistyped(row: Cells) -> str:
    return _(
        "{value} is far from the other results, which are near {level}."
        " Check its digits, decimal mark and unit.",
        value=row["value"],
        level=row["level"],
    )

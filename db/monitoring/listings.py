"""The listings `precision`, `performance` and `standing`."""

from collections.abc import Callable, Iterator
from dataclasses import asdict
from datetime import date
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.ledger import calendar_of
from db.listing import Field, Filters, Listing, frame_of
from db.monitoring.evaluations import SeriesJob, stale_series
from db.monitoring.scores import study_scores
from db.monitoring.series import NAME_COLUMNS, named_series, owners_named
from db.monitoring.standing import standings
from db.monitoring.windows import bias_frame, precision_frame
from db.names import spelling_of, studies_under
from db.upkeep import latest_runs
from labledger.monitoring import ATTESTATION_NAMES, GRADE_NAMES, KIND_NAMES, VERDICT_NAMES, Span, Standing
from labledger.monitoring.notes import describe_bias, describe_precision
from labledger.monitoring.windows import window_days
from labledger.scores import PERFORMANCE_NAMES
from labledger.translations import N_, _

_SERIES_PER_BATCH = 200

_LAB, _METHOD, _MATERIAL, _ANALYTE = _NAMES = (
    Field("lab", N_("Laboratory")),
    Field("method", N_("Method")),
    Field("material", N_("Material")),
    Field("analyte", N_("Analyte")),
)
_WINDOW = Field("window", N_("Window"))


def _details(*keys: str) -> Iterator[Field]:
    """Fields for programs and exports, which a readable table leaves out."""
    return (Field(key, key, brief=False) for key in keys)


def _evaluated_day(connection: sa.Connection, job: SeriesJob) -> date:
    """Today, unless the job was last run as of a past day."""
    run = latest_runs(connection).get(job)
    return run.as_of if run and run.historic else calendar_of(connection).today()


def _staleness(connection: sa.Connection, *jobs: SeriesJob) -> str | None:
    day = _evaluated_day(connection, jobs[0])
    if stale := stale_series(connection, day, jobs):
        return _("Series whose figures are out of date: {n}. Run the jobs.", n=stale)
    return _("These figures are as of {day}.", day=day) if day < calendar_of(connection).today() else None


def _series_batches(connection: sa.Connection, filters: Filters) -> Iterator[list[int]]:
    if filters.window and filters.window not in list(Span):
        window_days(filters.window, date.max)
    chosen = named_series(connection, *filters.conditions(connection, **NAME_COLUMNS))
    return (batch["series_id"].to_list() for batch in chosen.iter_slices(_SERIES_PER_BATCH))


def _windows_asked(filters: Filters) -> dict[str, Any]:
    """`--window` names one window, or a span: every month, or every quarter."""
    return {"span": Span(filters.window)} if filters.window in list(Span) else {"window": filters.window}


def _worded(rows: pl.DataFrame, describe: Callable[[dict[str, Any]], str]) -> pl.DataFrame:
    told = [describe(row) or None for row in rows.iter_rows(named=True)]
    return rows.with_columns(note_codes="note", note=pl.Series(told, dtype=pl.String))


def _precision(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    for series_ids in _series_batches(connection, filters):
        rows = precision_frame(connection, series_ids=series_ids, **_windows_asked(filters))
        yield _worded(rows, describe_precision)


def _performance(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    shape = _worded(bias_frame(connection, series_ids=[]), describe_bias).with_columns(
        study=pl.lit(None, pl.String)
    )
    if not filters.study:
        for series_ids in _series_batches(connection, filters):
            rows = bias_frame(connection, series_ids=series_ids, **_windows_asked(filters))
            yield pl.concat([shape, _worded(rows, describe_bias)], how="diagonal")
    if not filters.window and (entries := _entries(connection, filters)):
        rows = frame_of(entries).rename({"value": "mean", "assigned": "reference", "day": "last_day"})
        yield pl.concat([shape, rows], how="diagonal_relaxed").select(shape.columns)


def _entries(connection: sa.Connection, filters: Filters) -> list[dict[str, Any]]:
    entries = [asdict(entry) for entry in study_scores(connection, lab=filters.lab)]
    if filters.study:
        studies = {row.name for row in studies_under(connection, filters.study)}
        entries = [entry for entry in entries if entry["study"] in studies]
    for name in ("method", "material", "analyte"):
        if name in filters.given:
            asked = spelling_of(connection, name, getattr(filters, name))
            entries = [entry for entry in entries if entry[name] == asked]
    return entries


def _standing(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    owners = owners_named(connection, filters)
    found = standings(connection, _evaluated_day(connection, SeriesJob.PRECISION), **owners)
    yield frame_of([_standing_row(each) for each in found])


def _standing_row(standing: Standing) -> dict[str, Any]:
    texts = {name: str(getattr(standing, name)) for name in ("grade", "attestation", "precision")}
    return asdict(standing) | texts | {"reasons": " ".join(standing.reasons)}


PRECISION = Listing(
    fields=(
        *_NAMES,
        _WINDOW,
        Field("n", "n"),
        Field("s_r", "s_r"),
        Field("s_i", "s_I"),
        Field("conditions", N_("Conditions")),
        Field("df", "ν"),
        Field("attested", N_("Attested σ_I")),
        Field("verdict", N_("Verdict"), names=VERDICT_NAMES),
        Field("unit", N_("Unit")),
        Field("kind", N_("Kind"), names=KIND_NAMES),
        Field("provisional", N_("Provisional")),
        Field("censored", N_("Censored")),
        Field("withdrawn", N_("Withdrawn")),
        Field("note", N_("Note")),
        *_details(
            "note_codes", "first_day", "last_day", "runs", "unpaired", "mean", "range_min", "range_max"
        ),
        *_details("s_i_lower", "s_i_upper", "verdict_i", "df_r", "s_r_lower", "s_r_upper"),
        *_details("attested_r", "verdict_r", "attested_from", "attested_percent", "resolution"),
        *_details("ratio_i", "tested_df", "ratio_r", "tested_df_r", "mistyped", "s_i_with_mistyped"),
    ),
    batches=_precision,
    filters=(*NAME_COLUMNS, "window"),
    notice=lambda connection: _staleness(connection, SeriesJob.PRECISION),
)

PERFORMANCE = Listing(
    fields=(
        *_NAMES,
        _WINDOW,
        Field("study", N_("Study")),
        Field("n", "n"),
        Field("reference", N_("Reference value")),
        Field("bias", N_("Bias")),
        Field("unit", N_("Unit")),
        Field("significant", N_("Significant")),
        Field("z", "z"),
        Field("z_prime", "z′"),
        Field("zeta", "ζ"),
        Field("en", "E_n"),
        Field(
            "verdict",
            N_("Verdict"),
            names={str(key): name for key, name in PERFORMANCE_NAMES.items()},
            missing=N_("not judged"),
        ),
        Field("note", N_("Note")),
        *_details("first_day", "last_day", "runs", "censored", "withdrawn", "mean", "reference_error"),
        *_details("bias_error", "sigma_pt", "error", "drift", "drifting"),
        *_details("theta", "excessive", "worst_z", "mistyped", "note_codes"),
    ),
    batches=_performance,
    filters=(*NAME_COLUMNS, "window", "study"),
    notice=lambda connection: _staleness(connection, SeriesJob.PERFORMANCE),
)

STANDING = Listing(
    fields=(
        _LAB,
        _METHOD,
        _ANALYTE,
        Field("grade", N_("Standing"), names=GRADE_NAMES),
        Field("attestation", N_("Attestation"), names=ATTESTATION_NAMES),
        Field("precision", N_("Precision"), names=VERDICT_NAMES),
        Field("last_control", N_("Last control")),
        Field("reasons", N_("Reasons")),
        *_details("attested_until", "precision_ratio", "biased", "open_alerts", "controls_overdue"),
        *_details("studies", "studies_unsatisfactory", "open_incidents"),
    ),
    batches=_standing,
    filters=("lab", "method", "analyte"),
    notice=lambda connection: _staleness(connection, SeriesJob.PRECISION, SeriesJob.PERFORMANCE),
)

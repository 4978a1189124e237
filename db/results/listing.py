"""The current results, series by series and by date."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from functools import partial

import polars as pl
import sqlalchemy as sa

from db.listing import Field, Filters, Listing
from db.names import concealed_studies, find_name, named
from db.results.series import read_series
from db.results.texts import as_file
from db.results.versions import SERIES_AT_ONCE, series_chunks
from db.results.visibility import is_concealed
from db.schema.columns import current
from db.schema.dimensions import laboratory, series
from db.schema.facts import result
from db.storage import read_frame
from labledger.names import name_key
from labledger.translations import N_

RESULT_KINDS = {"control": N_("control result"), "routine": N_("routine sample"), "blank": N_("blank")}

# The first batch is small, so that a first page is quick however large the warehouse.
_FIRST_SERIES = 4
# Each of these could tell which laboratory stands behind a code.
_TELLING = (
    "id",
    "batch_id",
    "operator_id",
    "instrument_id",
    "calibration",
    "run",
    "sample",
    "replicate",
    "note",
)
_UNLISTED = ("source_sheet", "source_row", "replaces_id", "withdrawn")


Order = Callable[[sa.Connection, pl.DataFrame, list[sa.ColumnElement[bool]]], Iterator[pl.DataFrame]]


def _by_series(
    connection: sa.Connection, listed: pl.DataFrame, chosen: list[sa.ColumnElement[bool]]
) -> Iterator[pl.DataFrame]:
    for ids in _runs_of_series(connection, listed["series_id"].to_list()):
        yield _read(connection, listed, result.c.series_id.in_(ids), *chosen).sort(
            "series_id", "day", "time", "id"
        )


def _newest_first(
    connection: sa.Connection, listed: pl.DataFrame, chosen: list[sa.ColumnElement[bool]]
) -> Iterator[pl.DataFrame]:
    """By ever longer stretches of days, each found through the index. Undated results come last."""
    ids, day = listed["series_id"].to_list(), result.c.day
    groups = [ids[start : start + SERIES_AT_ONCE] for start in range(0, len(ids), SERIES_AT_ONCE)]

    def latest_before(end: date) -> date | None:
        of_one = sa.select(day).where(result.c.series_id == series.c.id, day < end, *chosen)
        latest = sa.select(sa.func.max(of_one.order_by(day.desc()).limit(1).scalar_subquery()))
        found = (connection.scalar(latest.where(series.c.id.in_(group))) for group in groups)
        return max(filter(None, found), default=None)

    def read(days: sa.ColumnElement[bool]) -> pl.DataFrame:
        parts = (_read(connection, listed, result.c.series_id.in_(group), days, *chosen) for group in groups)
        return pl.concat(parts).sort("day", "id", descending=True)

    first, length = date.max, 1
    while last := latest_before(first):
        first, length = date.fromordinal(max(last.toordinal() - length + 1, 1)), length * 2
        yield read(day.between(first, last))
    if groups:
        yield read(day.is_(None))


def _stored(connection: sa.Connection, filters: Filters, order: Order = _by_series) -> Iterator[pl.DataFrame]:
    chosen = [current(result), *filters.conditions(connection, study=result.c.study_id, day=result.c.day)]
    concealed = is_concealed(connection)
    coded = _coded(connection, filters, [*chosen, concealed]) if concealed_studies(connection) else None
    is_code = (
        coded is not None
        and coded.height
        and filters.lab
        and not find_name(connection, laboratory, filters.lab)
    )
    if not is_code:
        for rows in order(connection, _series(connection, filters), [*chosen, ~concealed]):
            yield named(connection, rows)
    if coded is not None:
        yield coded


def _series(connection: sa.Connection, filters: Filters) -> pl.DataFrame:
    names = {"lab": series.c.laboratory_id} | {
        n: series.c[f"{n}_id"] for n in ("method", "material", "analyte")
    }
    conditions = filters.conditions(connection, **names)
    if of_study := filters.conditions(connection, study=result.c.study_id):
        conditions.append(series.c.id.in_(sa.select(result.c.series_id).where(*of_study)))
    return read_series(connection, *conditions)


def _runs_of_series(connection: sa.Connection, ids: list[int]) -> Iterator[list[int]]:
    start, size = 0, _FIRST_SERIES
    while start < len(ids):
        yield from series_chunks(connection, ids[start : start + size])
        start, size = start + size, size * 4


def _read(
    connection: sa.Connection, listed: pl.DataFrame, *conditions: sa.ColumnElement[bool]
) -> pl.DataFrame:
    columns = [column for column in result.c if column.name not in _UNLISTED]
    return read_frame(connection, sa.select(*columns).where(*conditions)).join(listed, "series_id")


def _coded(
    connection: sa.Connection, filters: Filters, conditions: list[sa.ColumnElement[bool]]
) -> pl.DataFrame:
    """Other laboratories' results in confidential studies. They come apart, as their order would tell."""
    from db.names import laboratory_code

    seeds = concealed_studies(connection)
    rows = _read(connection, _series(connection, replace(filters, lab=None)), *conditions).sort("id")
    rows = named(connection, rows.with_columns(pl.when(False).then(name) for name in _TELLING))
    pairs = rows.select("study_id", "laboratory_id").iter_rows()
    codes = pl.Series("lab", [laboratory_code(seeds[study], lab) for study, lab in pairs], pl.String)
    rows = rows.with_columns(codes)
    if filters.lab:
        rows = rows.filter(
            codes.is_in([code for code in codes.unique() if name_key(code) == name_key(filters.lab)])
        )
    return rows.sort("study", "lab", "method", "material", "day", "time", maintain_order=True)


def _listed(connection: sa.Connection, filters: Filters, order: Order = _by_series) -> Iterator[pl.DataFrame]:
    for rows in _stored(connection, filters, order):
        spikes = (as_file(rows) if rows["spike_added"].count() else rows)["spike_added"]
        yield rows.with_columns(
            spikes.cast(pl.Float64),
            date="day",
            unit="series_unit",
            import_id="batch_id",
            censoring="censored",
            censored=pl.col("censored").is_not_null(),
        )


def _exported(connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
    from labledger.reading import KINDS  # a plain listing starts without the reader

    names = [column.name for column in KINDS["results"].columns]
    names.insert(names.index("date") + 1, "time")
    for rows in _stored(connection, filters):
        # A spike is kept as it was written, so only in that unit is its row the same when it is imported.
        spiked = pl.when(pl.col("spike_added").is_not_null()).then("written_unit")
        yield (
            as_file(rows.with_columns(series_unit=pl.coalesce(spiked, "series_unit")))
            .with_columns(date="day")
            .select(names)
        )


RESULTS = Listing(
    fields=(
        Field("id", N_("Id")),
        Field("lab", N_("Laboratory")),
        Field("method", N_("Method")),
        Field("material", N_("Material")),
        Field("analyte", N_("Analyte")),
        Field("date", N_("Date")),
        Field("time", N_("Time"), brief=False),
        Field("censored", N_("Censored"), brief=False),
        Field("censoring", N_("Limit sign"), names={"nd": N_("n.d.")}),
        Field("value", N_("Value")),
        Field("error", N_("Error")),
        Field("unit", N_("Unit")),
        Field("operator", N_("Operator")),
        Field("instrument", N_("Instrument"), brief=False),
        Field("calibration", N_("Calibration"), brief=False),
        Field("run", N_("Run"), brief=False),
        Field("sample", N_("Sample"), brief=False),
        Field("replicate", N_("Replicate"), brief=False),
        Field("kind", N_("Kind"), names=RESULT_KINDS),
        Field("study", N_("Study")),
        Field("note", N_("Note"), brief=False),
        Field("written_value", N_("Value as written"), brief=False),
        Field("written_unit", N_("Unit as written"), brief=False),
        Field("import_id", N_("Import number"), brief=False),
        Field("spike_added", N_("Spike added")),
        Field("exposure", N_("Exposure, days")),
        Field("temperature", N_("Temperature, °C")),
    ),
    batches=_listed,
    exported=_exported,
    filters=("lab", "method", "material", "analyte", "study", "since", "until"),
)
NEWEST_RESULTS = replace(RESULTS, batches=partial(_listed, order=_newest_first))

"""Series by name, and their results as the statistics take them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

import polars as pl
import sqlalchemy as sa

from db.listing import Filters
from db.names import NAME_TABLES, require_name
from db.schema.columns import is_latest
from db.schema.dimensions import analyte, laboratory, material, method, series
from db.schema.facts import result
from db.schema.monitoring import bench_choice
from db.storage import read_frame, read_unordered
from labledger.bench.choices import Choices, Samples, sample_name, with_choices
from labledger.errors import InputError
from labledger.monitoring.history import RUN_LABELS
from labledger.translations import _

Condition = sa.ColumnElement[bool]

NAME_COLUMNS = {
    "lab": series.c.laboratory_id,
    "method": series.c.method_id,
    "material": series.c.material_id,
    "analyte": series.c.analyte_id,
}

_CHOICES_SHOWN = 10
_ROUTINE, _CENSORED, _WITHDRAWN, _ABOVE = 1, 2, 4, 8


@dataclass(frozen=True)
class SeriesName:
    series_id: int
    laboratory_id: int
    method_id: int
    material_id: int
    analyte_id: int
    lab: str
    method: str
    material: str
    analyte: str
    unit: str | None

    def __str__(self) -> str:
        return f"{self.lab} / {self.method} / {self.material} / {self.analyte}"


def series_conditions(series_ids: Sequence[int] | None = None, **owners: int | None) -> list[Condition]:
    """Each keyword is a column of `series`; None does not narrow."""
    conditions = [series.c[name] == asked for name, asked in owners.items() if asked is not None]
    return conditions if series_ids is None else [*conditions, series.c.id.in_(series_ids)]


def named_series(connection: sa.Connection, *conditions: Condition) -> pl.DataFrame:
    tables = dict(zip(NAME_COLUMNS, (laboratory, method, material, analyte), strict=True))
    query = sa.select(series.c.id.label("series_id"), *NAME_COLUMNS.values())
    for name, table in tables.items():
        query = query.add_columns(table.c.name.label(name)).join(table, table.c.id == NAME_COLUMNS[name])
    return read_frame(connection, query.add_columns(series.c.unit).where(*conditions)).sort(*NAME_COLUMNS)


def list_series(connection: sa.Connection, *conditions: Condition, **owners: int | None) -> pl.DataFrame:
    """The series that hold control or routine results."""
    holds = sa.exists().where(result.c.series_id == series.c.id, *monitored(), ~result.c.withdrawn)
    return named_series(connection, holds, *conditions, *series_conditions(None, **owners))


def series_matching(connection: sa.Connection, filters: Filters) -> pl.DataFrame:
    return list_series(connection, *filters.conditions(connection, **NAME_COLUMNS))


def owners_named(connection: sa.Connection, filters: Filters) -> dict[str, int]:
    """The ids of the names given, by their columns of `series`."""
    return {
        NAME_COLUMNS[name].name: require_name(connection, NAME_TABLES[name], getattr(filters, name))
        for name in filters.given
    }


def series_name(connection: sa.Connection, series_id: int) -> SeriesName:
    found = named_series(connection, series.c.id == series_id)
    if found.is_empty():
        raise InputError(_("No series of control results matches."))
    return SeriesName(**found.row(0, named=True))


def find_series(
    connection: sa.Connection,
    *,
    lab: str | None = None,
    method: str | None = None,
    material: str | None = None,
    analyte: str | None = None,
) -> SeriesName:
    """The one series that the names given leave."""
    filters = Filters(lab=lab, method=method, material=material, analyte=analyte)
    found = series_matching(connection, filters)
    choices = [SeriesName(**row) for row in found.head(_CHOICES_SHOWN).iter_rows(named=True)]
    if not choices:
        raise InputError(_("No series of control results matches."))
    if len(choices) > 1:
        advice = _(
            "Series that match: {n}. Choose with --lab, --method, --material, --analyte:", n=found.height
        )
        raise InputError("\n  ".join([advice, *map(str, choices)]))
    return choices[0]


@cache
def monitored() -> tuple[Condition, ...]:
    """The last version of each result of internal control, withdrawn or not."""
    unspiked = result.c.spike_added.is_(None)
    return result.c.study_id.is_(None), result.c.kind != "blank", unspiked, is_latest(result)


def read_results(
    connection: sa.Connection, series_ids: Sequence[int], *conditions: Condition
) -> pl.DataFrame:
    """A frame for `History.of`. The flags travel as one number, since every cell read costs."""
    flags = (
        sa.case((result.c.kind == "routine", _ROUTINE), else_=0)
        + sa.case(
            (result.c.censored.is_(None), 0), (result.c.censored == ">", _CENSORED + _ABOVE), else_=_CENSORED
        )
        + sa.case((result.c.withdrawn, _WITHDRAWN), else_=0)
    )
    columns = result.c["id", "series_id", "day", "time", *RUN_LABELS, "sample", "value"]
    query = sa.select(*columns, flags.label("flags"))
    rows = read_unordered(
        connection, query.where(result.c.series_id.in_(series_ids), *monitored(), *conditions)
    )
    rows = _with_samples_apart(connection, rows, series_ids) if rows["sample"].count() else rows
    bits = {"routine": _ROUTINE, "censored": _CENSORED, "withdrawn": _WITHDRAWN, "above": _ABOVE}
    return rows.with_columns(**{name: (pl.col("flags") & bit) != 0 for name, bit in bits.items()}).drop(
        "flags"
    )


def _with_samples_apart(connection: sa.Connection, rows: pl.DataFrame, ids: Sequence[int]) -> pl.DataFrame:
    """Where a method's samples are named afresh each day, the day becomes a part of the name."""
    owned = sa.and_(*(series.c[name] == bench_choice.c[name] for name in ("laboratory_id", "method_id")))
    query = sa.select(series.c.id, *bench_choice.c["valid_from", "samples"]).join(bench_choice, owned)
    recorded: dict[int, list[Choices]] = defaultdict(list)
    for one, day, samples in connection.execute(
        query.where(series.c.id.in_(ids)).order_by(bench_choice.c.id)
    ):
        recorded[one].append(Choices(valid_from=day, samples=samples or Samples.UNIQUE))
    alike: dict[tuple[Choices, ...], list[int]] = defaultdict(list)
    for one, choices in recorded.items():
        if any(choice.samples == Samples.DAILY for choice in choices):
            alike[tuple(choices)].append(one)
    for history, theirs in alike.items():
        name = pl.when(pl.col("series_id").is_in(theirs)).then(sample_name()).otherwise("sample")
        rows = with_choices(rows, history).with_columns(sample=name).select(rows.columns)
    return rows

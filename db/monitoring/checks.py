"""Questions that are answered from the results themselves, so that they never wait for a job."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl
import sqlalchemy as sa

from db.monitoring.characteristics import attestation_in_force, read_characteristics
from db.monitoring.series import named_series, read_results, series_conditions
from db.schema.dimensions import instrument, operator
from db.schema.facts import result
from labledger.decimals import Number
from labledger.monitoring import (
    Characteristics,
    Factor,
    History,
    Kind,
    PrecisionTest,
    Span,
    VarianceSplit,
    Verdict,
    bias_windows,
    pooled_test,
    precision_windows,
    split_variance,
)
from labledger.monitoring.after_issue import fails_after_issue
from labledger.monitoring.characteristics import in_unit
from labledger.monitoring.notes import Note, noted
from labledger.monitoring.windows import trailing_start, window_days


@dataclass(frozen=True)
class MaterialCheck:
    """One series against a certified value, in the series' unit. A verdict is None if it cannot be judged."""

    series_id: int
    lab: str
    method: str
    n: int
    bias: float
    disagrees: bool | None
    drift: float | None
    drifting: bool | None


def trailing_year(
    connection: sa.Connection, laboratory_id: int, method_id: int, analyte_id: int, day: date
) -> tuple[History, Characteristics]:
    """Every series of the laboratory, method and analyte, over the 12 months to `day`."""
    owned = series_conditions(laboratory_id=laboratory_id, method_id=method_id, analyte_id=analyte_id)
    series_ids = named_series(connection, *owned)["series_id"].to_list()
    results = read_results(connection, series_ids, result.c.day.between(trailing_start(day), day))
    return History.of(results, as_of=day), read_characteristics(connection, series_ids)


def precision_test(
    connection: sa.Connection,
    laboratory_id: int,
    method_id: int,
    analyte_id: int,
    *,
    day: date,
    level: float | None = None,
    unit: str | None = None,
) -> PrecisionTest:
    """One test over the 12 months to `day`, of the series in the level's attested range, or else of all."""
    owner = laboratory_id, method_id, analyte_id
    windows = precision_windows(*trailing_year(connection, *owner, day), spans=[Span.TRAILING])
    attested = (
        None if level is None else attestation_in_force(connection, *owner, day=day, level=level, unit=unit)
    )
    near = windows.filter(attestation_id=attested.attestation_id) if attested else windows
    test = pooled_test(near)
    return pooled_test(windows) if test.verdict is Verdict.INSUFFICIENT else test


def check_certified(
    connection: sa.Connection,
    material_id: int,
    analyte_id: int,
    *,
    value: Number,
    error: Number,
    unit: str | None,
    since: date,
    as_of: date,
) -> list[MaterialCheck]:
    """The control results on a material from `since` on: do they disagree with its value, or drift?"""
    names = named_series(connection, *series_conditions(material_id=material_id, analyte_id=analyte_id))
    stated = names.select("series_id", target_unit="unit").with_columns(
        unit=pl.lit(unit, pl.String), reference=float(value), reference_error=float(error)
    )
    references, _other_quantities = in_unit(stated, ("reference", "reference_error"))
    results = read_results(connection, references["series_id"].to_list(), result.c.day >= since)
    biases = bias_windows(
        History.of(results, as_of=as_of), Characteristics(references=references), spans=[Span.ALL]
    )
    rows = names.join(biases.filter(~noted(Note.NOT_DETECTED)), on="series_id", maintain_order="left")
    if rows.is_empty():
        return []
    attested = read_characteristics(connection, rows["series_id"].to_list()).attested(
        rows["series_id"], rows["last_day"], rows["reference"]
    )
    rows = rows.with_columns(disagrees=fails_after_issue(attested["theta"], attested["error"]))
    figures = rows.select("series_id", "lab", "method", "n", "bias", "disagrees", "drift", "drifting")
    return [MaterialCheck(*row) for row in figures.iter_rows()]


def read_history(
    connection: sa.Connection, series_ids: Sequence[int], first_day: date, last_day: date
) -> History:
    results = read_results(connection, series_ids, result.c.day.between(first_day, last_day))
    return History.of(results, as_of=last_day)


def variance_split(
    connection: sa.Connection,
    series_id: int,
    *,
    as_of: date,
    window: str = Span.TRAILING,
    kind: Kind | str | None = None,
) -> VarianceSplit | None:
    history = read_history(connection, [series_id], *window_days(window, as_of))
    return named_split(connection, history, kind)


def named_split(
    connection: sa.Connection, history: History, kind: Kind | str | None = None
) -> VarianceSplit | None:
    """Without `kind`, of the control results, or of the routine ones where there are no others."""
    if kind is None:
        kind = Kind.CONTROL if history.runs_of(Kind.CONTROL).height else Kind.ROUTINE
    names = {}
    for factor, table in ((Factor.OPERATOR, operator), (Factor.INSTRUMENT, instrument)):
        used = table.c.id.in_(set(history.runs[f"{table.name}_id"].to_list()))
        names[factor] = {row.id: row.name for row in connection.execute(table.select().where(used))}
    return split_variance(history, Kind(kind), names)

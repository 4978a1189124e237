"""Questions that are answered from the results themselves, so that they never wait for a job."""

from collections.abc import Sequence
from datetime import date

import sqlalchemy as sa

from db.monitoring.characteristics import attestation_in_force, read_characteristics
from db.monitoring.series import named_series, read_results, series_conditions
from db.schema.dimensions import instrument, operator
from db.schema.facts import result
from labledger.monitoring import (
    Characteristics,
    Factor,
    History,
    Kind,
    PrecisionTest,
    Span,
    VarianceSplit,
    Verdict,
    pooled_test,
    precision_windows,
    split_variance,
)
from labledger.monitoring.windows import trailing_start, window_days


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

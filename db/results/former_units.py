"""A series' unit may change. An earlier version has its numbers in the unit that the series had then."""

import json
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import polars as pl
import sqlalchemy as sa

from db.ledger import UNIT_CHANGE, Ledger, open_batch
from db.schema.dimensions import series
from db.schema.facts import batch
from db.schema.monitoring import chart_limits
from labledger.errors import InputError
from labledger.serialisation import to_json
from labledger.units import convert_figure


def set_unit(
    ledger: Ledger, series_id: int, before: str, after: str, reason: str | None, *, relabel: bool = False
) -> int:
    """Gives the batch of the change. With `relabel` the stored numbers were in `after` all along."""
    ledger.update(series, series_id, unit=after)
    ledger.touch(series, [series_id])
    if relabel:
        return open_batch(ledger, UNIT_CHANGE, reason)
    with suppress(InputError):  # limits in another quantity have no equivalent
        copy_limits(ledger, series_id, series_id, before, after)
    return open_batch(ledger, UNIT_CHANGE, reason, options=to_json([series_id, before, after]))


def copy_limits(
    ledger: Ledger, source_id: int, target_id: int, source: str | None, target: str | None
) -> None:
    """Record each act on a series' chart limits again, from the unit `source` to `target`."""
    recorded = chart_limits.select().filter_by(series_id=source_id).order_by(chart_limits.c.id)
    copies = [
        dict(version) | {"series_id": target_id} for version in ledger.connection.execute(recorded).mappings()
    ]
    for copy in copies:
        del copy["id"]
        for name in ("centre", "intermediate_sd", "repeatability_sd"):
            copy[name] = convert_figure(copy[name], source, target)
    ledger.insert_many(chart_limits, copies)


def with_former_units(connection: sa.Connection, rows: pl.DataFrame) -> pl.DataFrame:
    """What was written without a unit was in its series' unit of the time."""
    for earlier, before, _after in _changes(connection, rows):
        unit = pl.coalesce("written_unit", pl.when(earlier).then(pl.lit(before)))
        rows = rows.with_columns(written_unit=unit)
    return rows


def in_present_unit(connection: sa.Connection, rows: pl.DataFrame) -> pl.DataFrame:
    """`value` and `error` of any version, as its series would hold them now."""
    for earlier, before, after in _changes(connection, rows):
        places, convert = (
            rows.select(earlier).to_series().arg_true(),
            partial(convert_figure, source=before, target=after),
        )
        with suppress(InputError):
            rows = rows.with_columns(
                [
                    rows[name]
                    .clone()
                    .scatter(places, pl.Series(map(convert, rows[name].gather(places)), dtype=pl.Float64))
                    for name in ("value", "error")
                ]
            )
    return rows


def _changes(connection: sa.Connection, rows: pl.DataFrame) -> Iterator[tuple[pl.Expr, str, str]]:
    """Oldest first: the rows that came before each change, and its two units."""
    converting = sa.select(batch.c.id, batch.c.options).where(
        batch.c.kind == UNIT_CHANGE, batch.c.options.is_not(None)
    )
    changes = connection.execute(converting.order_by(batch.c.id)).all()
    present = set(rows["series_id"].unique()) if changes else set()
    for batch_id, options in changes:
        series_id, before, after = json.loads(options)
        if series_id in present:
            yield (pl.col("series_id") == series_id) & (pl.col("batch_id") < batch_id), before, after

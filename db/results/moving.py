"""The results' part in a merge of two names."""

from typing import Literal

import polars as pl
import sqlalchemy as sa

from db.ledger import Ledger
from db.results.former_units import copy_limits
from db.results.matching import COMPARED, pair
from db.results.series import SERIES_KEY, converted_anew
from db.results.versions import append_versions, id_ranges, is_undone, read_results
from db.schema.alerts import alert
from db.schema.columns import current, is_latest
from db.schema.dimensions import series
from db.schema.facts import result
from db.schema.monitoring import chart_limits
from labledger.errors import InputError
from labledger.translations import _

Duplicates = Literal["keep", "withdraw"]


def move_results(
    ledger: Ledger, column: str, old: int, new: int, batch_id: int, duplicates: Duplicates | None
) -> tuple[int, int]:
    """How many results got a new version, and how many of them the other name held too."""
    if column not in SERIES_KEY:
        return _relabel(ledger, column, old, new, batch_id), 0
    moved = twins = 0
    for source in ledger.connection.execute(series.select().filter_by(**{column: old})).mappings().all():
        key = {name: source[name] for name in SERIES_KEY} | {column: new}
        target = ledger.connection.execute(series.select().filter_by(**key)).mappings().first()
        if target is None:
            # The series itself goes over, and keeps its chart limits and alerts.
            ledger.update(series, source["id"], **{column: new})
            continue
        rows = _joined(ledger, source, target)
        _inherit_limits(ledger, source, target)
        # The alerts job then knows the joined series' episodes for these, and acknowledgements stand.
        ledger.connection.execute(
            alert.update().filter_by(series_id=source["id"]).values(series_id=target["id"])
        )
        moved, twins = moved + rows.height, twins + int(rows["twin"].sum())
        if duplicates == "withdraw":
            rows = rows.with_columns(withdrawn=pl.col("withdrawn") | pl.col("twin"))
        append_versions(ledger, rows, batch_id)
    if twins and duplicates is None:
        raise InputError(
            _(
                "Results that both names hold: {n}. If they were imported twice, add --duplicates withdraw;"
                " if they are true replicates, --duplicates keep.",
                n=twins,
            )
        )
    return moved, twins


def _relabel(ledger: Ledger, column: str, old: int, new: int, batch_id: int) -> int:
    moved = 0
    for piece in id_ranges(ledger.connection, result.c[column] == old):
        rows = read_results(ledger.connection, piece, is_latest(result), ~is_undone())
        moved += len(append_versions(ledger, rows, batch_id, **{column: new}))
    return moved


def _inherit_limits(ledger: Ledger, source: sa.RowMapping, target: sa.RowMapping) -> None:
    """Chart limits that only the source has go on, in the target's unit."""
    if not ledger.connection.execute(chart_limits.select().filter_by(series_id=target["id"])).first():
        copy_limits(ledger, source["id"], target["id"], source["unit"], target["unit"])


def _joined(ledger: Ledger, source: sa.RowMapping, target: sa.RowMapping) -> pl.DataFrame:
    """The source's results as the target's. A `twin` equals one that the target has."""
    connection, unit = ledger.connection, target["unit"] or source["unit"]
    if unit != target["unit"]:
        ledger.update(series, target["id"], unit=unit)
    # Withdrawn results go along, so that importing their file again does not bring them back.
    rows = read_results(connection, result.c.series_id == source["id"], is_latest(result), ~is_undone())
    rows = rows.with_columns(
        pl.col("written_unit").fill_null(pl.lit(source["unit"], pl.String)),
        series_id=pl.lit(target["id"], pl.Int64),
        series_unit=pl.lit(unit, pl.String),
    )
    rows = converted_anew(rows)
    held = read_results(connection, result.c.series_id == target["id"], current(result))
    twins = pair(rows.filter(~pl.col("withdrawn")).rename({"id": "index"}), held, COMPARED)
    return rows.with_columns(twin=pl.col("id").is_in(twins["index"].implode()))

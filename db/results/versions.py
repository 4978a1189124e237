"""Reading versions of results in bulk, and following one version to the next."""

from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.ledger import Ledger
from db.results.former_units import with_former_units
from db.schema.dimensions import series
from db.schema.facts import batch, result
from db.schema.studies import study
from db.storage import prefer_indexes, read_frame

# Results held in memory at once. A series is never split, so a larger one is read whole.
ROWS_AT_ONCE = 400_000
SERIES_AT_ONCE = 5_000


def read_results(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> pl.DataFrame:
    rows = read_frame(connection, result.select().where(*conditions).order_by(result.c.id))
    return with_former_units(connection, rows)


def is_undone() -> sa.ColumnElement[bool]:
    """Withdrawn with its whole import: as if it had never come, so it may be imported again."""
    undoing = sa.select(batch.c.id).where(batch.c.withdraws_id.is_not(None))
    return result.c.withdrawn & result.c.batch_id.in_(undoing)


def ancestry(*conditions: sa.ColumnElement[bool]) -> sa.CTE:
    """Pairs of a chosen version (`latest_id`) and each version before it (`earlier_id`)."""
    first = sa.select(result.c.id.label("latest_id"), result.c.replaces_id.label("earlier_id"))
    chain = first.where(result.c.replaces_id.is_not(None), *conditions).cte("ancestry", recursive=True)
    earlier = result.alias()
    further = sa.select(chain.c.latest_id, earlier.c.replaces_id).join(
        earlier, earlier.c.id == chain.c.earlier_id
    )
    return chain.union_all(further.where(earlier.c.replaces_id.is_not(None)))


def descent(*conditions: sa.ColumnElement[bool]) -> sa.CTE:
    """Pairs of a chosen version (`first_id`) and itself or a version after it (`later_id`)."""
    first = sa.select(result.c.id.label("first_id"), result.c.id.label("later_id"))
    chain = first.where(*conditions).cte("descent", recursive=True)
    later = result.alias()
    further = sa.select(chain.c.first_id, later.c.id).join(later, later.c.replaces_id == chain.c.later_id)
    return chain.union_all(further.where(later.c.replaces_id.is_not(None)))


def append_versions(ledger: Ledger, rows: pl.DataFrame, batch_id: int, **changes: Any) -> range:
    """Store a version after each of `rows`, whose `id` is the version that it replaces."""
    fixed = {"batch_id": batch_id, "source_sheet": None, "source_row": None} | changes
    rows = rows.with_columns(replaces_id="id", **{name: pl.lit(value) for name, value in fixed.items()})
    return ledger.append_results(stored_columns(rows))


def touch_places(ledger: Ledger, rows: pl.DataFrame) -> None:
    """For results that leave their series or study: these must be evaluated again too."""
    ledger.touch(series, rows["series_id"].unique())
    ledger.touch(study, rows["study_id"].drop_nulls().unique())


def id_ranges(
    connection: sa.Connection, *conditions: sa.ColumnElement[bool]
) -> Iterator[sa.ColumnElement[bool]]:
    """Conditions that cut the chosen results, as they are now, into pieces that fit in memory."""
    ends = sa.select(sa.func.min(result.c.id), sa.func.max(result.c.id)).where(*conditions)
    first, last = connection.execute(ends).one()
    for start in range(first or 1, (last or 0) + 1, ROWS_AT_ONCE):
        yield sa.and_(result.c.id.between(start, min(start + ROWS_AT_ONCE - 1, last)), *conditions)


def stored_columns(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.select(name for name in rows.columns if name in result.c and name != "id")


def series_chunks(
    connection: sa.Connection, ids: Sequence[int], incoming: Sequence[int] | None = None
) -> Iterator[list[int]]:
    """Runs of `ids` whose stored and `incoming` results fit in memory together."""
    prefer_indexes(connection)
    for start in range(0, len(ids), SERIES_AT_ONCE):
        window = ids[start : start + SERIES_AT_ONCE]
        counts = sa.select(result.c.series_id, sa.func.count()).where(result.c.series_id.in_(window))
        stored = {row[0]: row[1] for row in connection.execute(counts.group_by(result.c.series_id))}
        chunk: list[int] = []
        size = 0
        for position, series_id in enumerate(window, start):
            rows = stored.get(series_id, 0) + (incoming[position] if incoming else 0)
            if chunk and size + rows > ROWS_AT_ONCE:
                yield chunk
                chunk, size = [], 0
            chunk.append(series_id)
            size += rows
        yield chunk

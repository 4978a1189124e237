"""The stored episodes, with the names of what changed when a shift began."""

from collections.abc import Iterator, Mapping
from datetime import date
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.monitoring.characteristics import OWNERS
from db.monitoring.series import monitored
from db.names import named
from db.schema.dimensions import material, series
from db.schema.facts import result
from db.schema.monitoring import signal_episode
from db.storage import read_frame
from labledger.monitoring import Change, Charted, ChartRule, Factor, SignalEpisode
from labledger.monitoring.changes import FACTOR_COLUMNS


def episodes(connection: sa.Connection) -> list[SignalEpisode]:
    """All that the job has stored: by series, oldest first."""
    query = sa.select(signal_episode).order_by(
        *signal_episode.c["series_id", "first_day", "chart", "ordinal"]
    )
    return as_episodes(connection, read_frame(connection, query))


def as_episodes(connection: sa.Connection, rows: pl.DataFrame) -> list[SignalEpisode]:
    return [
        SignalEpisode(
            **{name: row[name] for name in ("series_id", "first_day", "ordinal", "last_day", "ongoing")},
            **{name: row[name] for name in ("signals", "direction", "onset")},
            chart=Charted(row["chart"]),
            rule=ChartRule(row["rule"]),
            rules=tuple(map(ChartRule, row["rules"].split())),
            changes=tuple(_changes(connection, row)),
        )
        for row in named(connection, rows).iter_rows(named=True)
    ]


def _changes(connection: sa.Connection, row: Mapping[str, Any]) -> Iterator[Change]:
    for factor in FACTOR_COLUMNS:
        if row[f"{factor}_day"]:
            yield Change(factor, row[factor] or "", row[f"{factor}_day"])
    if row["lot_day"] and (lot := _as_new_lot(connection, row["series_id"], row["lot_day"])):
        yield Change(Factor.LOT, lot, row["lot_day"])


def is_new_lot(first_day: sa.ColumnElement[date]) -> sa.ColumnElement[bool]:
    """For a row of `series`: another material of its method was in use before that day."""
    other = series.alias()
    controls = result.c.series_id == other.c.id, result.c.kind == "control", ~result.c.withdrawn, *monitored()
    before = sa.exists().where(*controls, result.c.day < first_day).correlate_except(result)
    siblings = (other.c[name] == series.c[name] for name in OWNERS)
    return sa.exists().where(other.c.id != series.c.id, *siblings, before).correlate_except(other)


def _as_new_lot(connection: sa.Connection, series_id: int, first_day: date) -> str | None:
    query = sa.select(material.c.name).join_from(series, material).where(series.c.id == series_id)
    lot: str | None = connection.scalar(query.where(is_new_lot(sa.literal(first_day))))
    return lot

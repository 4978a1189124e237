"""Undoing one import: what it added is withdrawn, and what it amended reads as before."""

import polars as pl
import sqlalchemy as sa

from db.characteristics import Record, RecordKind
from db.ledger import Ledger
from db.names import with_standing_names
from db.results.former_units import with_former_units
from db.results.selection import with_their_series
from db.results.series import converted_anew
from db.results.versions import append_versions, descent, id_ranges, read_results
from db.schema.columns import is_latest
from db.schema.facts import result
from db.storage import read_frame

# What an amendment can change, and a merge of names does not.
_CONTENT = (
    "written_value",
    "written_error",
    "spike_added",
    "kind",
    "day",
    "time",
    "run",
    "sample",
    "replicate",
    "exposure",
    "temperature",
    "operator_id",
    "instrument_id",
    "calibration",
    "note",
)


def undo_results(ledger: Ledger, import_id: int, batch_id: int) -> tuple[int, int]:
    """How many results were withdrawn, and how many restored."""
    withdrawn = restored = 0
    for piece in id_ranges(ledger.connection, result.c.batch_id == import_id):
        # One that was withdrawn alone stays so, also against a later import of the same row.
        added = _latest(ledger, piece, result.c.replaces_id.is_(None)).filter(~pl.col("withdrawn"))
        withdrawn += len(append_versions(ledger, added, batch_id, withdrawn=True))
        restored += len(append_versions(ledger, _as_before(ledger, piece), batch_id))
    return withdrawn, restored


def _latest(ledger: Ledger, *conditions: sa.ColumnElement[bool]) -> pl.DataFrame:
    """The last version of each chosen one, whose own id is `first_id`."""
    chain = descent(*conditions)
    query = sa.select(chain.c.first_id, result).join_from(chain, result, result.c.id == chain.c.later_id)
    return with_their_series(ledger, read_frame(ledger.connection, query.where(is_latest(result))).sort("id"))


def _as_before(ledger: Ledger, piece: sa.ColumnElement[bool]) -> pl.DataFrame:
    """The versions that the import replaced, where its own still stand, under the ids of the latest."""
    connection, amending = ledger.connection, result.c.replaces_id.is_not(None)
    latest = _latest(ledger, piece, amending).filter(~pl.col("withdrawn"))
    if latest.is_empty():
        return latest
    own = with_standing_names(connection, read_results(connection, piece, amending))
    unit = pl.coalesce("written_unit", "series_unit").alias("unit")
    own = with_their_series(ledger, own).select(*_CONTENT, unit, first_id="id")
    standing = latest.with_columns(unit).join(own, own.columns, "semi", nulls_equal=True)
    earlier = result.alias()
    query = sa.select(result.c.id.label("first_id"), earlier).join(
        earlier, earlier.c.id == result.c.replaces_id
    )
    before = with_standing_names(
        connection, with_former_units(connection, read_frame(connection, query.where(piece)))
    )
    place = standing.select("first_id", "id", "series_id", "series_unit")
    return converted_anew(before.drop("id", "series_id").join(place, "first_id").sort("id"))


def undo_records(ledger: Ledger, kind: RecordKind, import_id: int, batch_id: int) -> tuple[int, int]:
    """Withdrawals come first: they make room for what is restored."""
    connection, table = ledger.connection, kind.table
    own = (
        connection.execute(table.select().filter_by(batch_id=import_id).order_by(table.c.id)).mappings().all()
    )
    withdrawn = restored = 0
    for record in sorted(own, key=lambda record: record["replaces_id"] is not None):
        latest = _latest_record(connection, kind, record)
        owner = {name: latest[name] for name in kind.owner}
        if latest["withdrawn"]:
            continue
        if record["replaces_id"] is None:
            kind.withdraw(ledger, latest, batch_id)
            withdrawn += 1
        elif kind.content(latest) == kind.content(record) | owner:
            before = kind.version(connection, id=record["replaces_id"]) or {}
            kind.replace(ledger, latest, {**before, **owner}, batch_id)
            restored += 1
    return withdrawn, restored


def _latest_record(connection: sa.Connection, kind: RecordKind, record: Record) -> Record:
    while later := kind.version(connection, replaces_id=record["id"]):
        record = later
    return record

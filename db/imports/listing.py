"""The imported files, newest first. An analyst sees only their own."""

from collections.abc import Iterator
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.characteristics import RECORD_KINDS
from db.imports.report import KIND_NAMES
from db.ledger import find_import, is_own
from db.listing import Field, Filters, Listing, frame_of
from db.schema.facts import batch, result
from labledger.translations import N_

_IMPORTS_AT_ONCE = 100
_VERSIONED = {"results": result} | {name: kind.table for name, kind in RECORD_KINDS.items()}


def describe_import(connection: sa.Connection, import_id: int) -> sa.RowMapping:
    """Its row of the listing."""
    asked = batch.c.id == find_import(connection, import_id).id
    return connection.execute(_newest(connection).where(asked)).mappings().one()


def _newest(connection: sa.Connection) -> sa.Select[Any]:
    undoing = batch.alias()
    stored = {
        kind: sa.select(sa.func.count()).where(table.c.batch_id == batch.c.id).scalar_subquery()
        for kind, table in _VERSIONED.items()
    }
    return (
        sa.select(
            *batch.c["id", "at", "actor", "kind", "reason"],
            batch.c.file_name.label("file"),
            batch.c.file_sha256.label("sha256"),
            sa.case(stored, value=batch.c.kind).label("rows"),
            undoing.c.id.is_not(None).label("withdrawn"),
            undoing.c.reason.label("withdrawal_reason"),
        )
        .outerjoin_from(batch, undoing, undoing.c.withdraws_id == batch.c.id)
        .where(batch.c.file_name.is_not(None), is_own(connection))
        .order_by(batch.c.id.desc())
        .limit(_IMPORTS_AT_ONCE)
    )


def _imports(connection: sa.Connection, _filters: Filters) -> Iterator[pl.DataFrame]:
    query = _newest(connection)
    rows = connection.execute(query).mappings().all()
    while rows:
        yield frame_of(rows).cast({"rows": pl.Int64, "reason": pl.String, "withdrawal_reason": pl.String})
        rows = connection.execute(query.where(batch.c.id < rows[-1]["id"])).mappings().all()


IMPORTS = Listing(
    fields=(
        Field("id", N_("Import number")),
        Field("at", N_("When")),
        Field("actor", N_("Who")),
        Field("kind", N_("Kind"), names=KIND_NAMES),
        Field("file", N_("File")),
        Field("rows", N_("Rows stored")),
        Field("reason", N_("Reason")),
        Field("withdrawn", N_("Import withdrawn")),
        Field("withdrawal_reason", N_("Reason for withdrawal"), brief=False),
        Field("sha256", N_("SHA-256 of the file"), brief=False),
    ),
    batches=_imports,
)

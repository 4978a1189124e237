"""The results that a person names by their ids, if they may act on them."""

from collections.abc import Sequence

import polars as pl
import sqlalchemy as sa

from db.ledger import LARGEST_ID, Ledger
from db.results.series import read_series
from db.results.versions import descent, read_results
from db.results.visibility import is_concealed
from db.schema.dimensions import series
from db.schema.facts import result
from labledger.errors import InputError
from labledger.translations import _


def latest_id(connection: sa.Connection, result_id: int) -> int:
    """The last version of the result. One that the reader may not see is as good as absent."""
    latest = None
    if 0 < result_id <= LARGEST_ID:
        chain = descent(result.c.id == result_id, ~is_concealed(connection))
        latest = connection.scalar(sa.select(sa.func.max(chain.c.later_id)))
    if latest is None:
        raise InputError(_("There is no result {id}.", id=result_id))
    return int(latest)


def select_results(ledger: Ledger, ids: Sequence[int], *, withdrawn: bool = False) -> pl.DataFrame:
    """An outdated id is refused: whoever holds it has not seen the last change."""
    if not ids:
        raise InputError(_("Name at least one result."))
    for result_id in ids:
        if (latest := latest_id(ledger.connection, result_id)) != result_id:
            raise InputError(_("Result {id} has a later version: {latest}.", id=result_id, latest=latest))
    rows = with_their_series(ledger, read_results(ledger.connection, result.c.id.in_(ids)))
    for result_id in rows.filter(pl.col("withdrawn") != withdrawn)["id"]:
        if withdrawn:
            raise InputError(_("Result {id} is not withdrawn.", id=result_id))
        raise InputError(_("Result {id} is withdrawn.", id=result_id))
    return rows


def with_their_series(ledger: Ledger, rows: pl.DataFrame) -> pl.DataFrame:
    """Add each row's series, and refuse another laboratory's rows to an analyst."""
    near = series.c.id.between(rows["series_id"].min() or 0, rows["series_id"].max() or 0)
    rows = rows.join(read_series(ledger.connection, near), "series_id", maintain_order="left")
    for laboratory_id in rows["laboratory_id"].unique():
        ledger.actor.require_laboratory(laboratory_id)
    return rows

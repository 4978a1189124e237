"""Every version of a result, and the way back to the file and row that it came from."""

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.ledger import AMENDMENT, MERGE, REINSTATEMENT, UNIT_CHANGE, WITHDRAWAL, find_import
from db.names import named
from db.results.selection import latest_id
from db.results.series import read_series
from db.results.versions import ancestry, read_results
from db.results.visibility import is_concealed
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.facts import batch, result
from db.storage import checked_source
from labledger.translations import N_

_AT_ONCE = 5_000

STATE_NAMES = {"current": N_("current"), "replaced": N_("replaced"), "withdrawn": N_("taken back")}
ACT_NAMES = {
    "import": N_("import"),
    AMENDMENT: N_("amendment"),
    WITHDRAWAL: N_("withdrawal"),
    REINSTATEMENT: N_("reinstatement"),
    MERGE: N_("merge of names"),
    UNIT_CHANGE: N_("change of unit"),
}


@dataclass(frozen=True)
class Version:
    """`value`, `error` and `unit` are as they were written. `act` made this version, for `reason`.

    `exposure` is in days.
    """

    id: int
    state: str
    lab: str
    method: str
    material: str
    analyte: str
    study: str | None
    value: str
    error: str | None
    unit: str | None
    date: datetime.date | None
    time: str | None
    kind: str
    operator: str | None
    instrument: str | None
    calibration: str | None
    run: str | None
    sample: str | None
    replicate: str | None
    spike_added: float | None
    exposure: float | None
    temperature: float | None
    note: str | None
    act: str
    at: datetime.datetime
    actor: str
    reason: str | None
    import_id: int | None
    file: str | None
    sha256: str | None
    sheet: str | None
    row: int | None


def history(connection: sa.Connection, result_id: int) -> list[Version]:
    """Oldest first. The id of any version gives them all."""
    latest = latest_id(connection, result_id)
    chain = ancestry(result.c.id == latest)
    ids = [latest, *connection.scalars(sa.select(chain.c.earlier_id))]
    return [_version(connection, row, latest) for row in _rows(connection, result.c.id.in_(ids))]


def origins(connection: sa.Connection, ids: Sequence[int]) -> dict[int, Version]:
    """`trace` for many. Most results were never changed, and those are read together."""
    untouched = (result.c.replaces_id.is_(None), current(result))
    found = {
        row["id"]: _version(connection, row, row["id"])
        for start in range(0, len(ids), _AT_ONCE)
        for row in _rows(connection, result.c.id.in_(ids[start : start + _AT_ONCE]), *untouched)
    }
    return {one: found.get(one) or trace(connection, one) for one in ids}


def trace(connection: sa.Connection, result_id: int) -> Version:
    """The version in which a file or a person first gave the value that this one has."""
    versions = history(connection, result_id)
    (asked,) = (version for version in versions if version.id == result_id)
    return next(
        version
        for version in versions
        if (version.value, version.error, version.unit) == (asked.value, asked.error, asked.unit)
    )


def source_file(connection: sa.Connection, import_id: int) -> tuple[str, Iterator[bytes]]:
    """The name and the bytes of an imported file. Read them before the connection closes."""
    imported = find_import(connection, import_id)
    return imported.file_name, checked_source(connection, imported.file_sha256, imported.file_name)


def _rows(connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> list[dict[str, Any]]:
    rows = read_results(connection, *conditions, ~is_concealed(connection))
    places = read_series(connection, series.c.id.in_(rows["series_id"].unique().to_list()))
    rows = named(connection, rows.join(places, "series_id")).sort("id")
    return rows.with_columns(unit=pl.coalesce("written_unit", "series_unit")).to_dicts()


def _version(connection: sa.Connection, row: dict[str, Any], latest: int) -> Version:
    act = connection.execute(batch.select().filter_by(id=row["batch_id"])).one()
    imported = act.file_name is not None
    own = {
        "state": "withdrawn" if row["withdrawn"] else "current" if row["id"] == latest else "replaced",
        "value": row["written_value"],
        "error": row["written_error"],
        "date": row["day"],
        "act": "import" if imported else act.kind,
        "at": act.at,
        "actor": act.actor,
        "reason": act.reason,
        "import_id": act.id if imported else None,
        "file": act.file_name,
        "sha256": act.file_sha256,
        "sheet": row["source_sheet"],
        "row": row["source_row"],
    }
    cells = row | own
    return Version(**{name: cells[name] for name in Version.__dataclass_fields__})

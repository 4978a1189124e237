"""The hashes of the audit chain. Stored warehouses depend on every byte of these definitions.

An empty column stays out of each hash, so a later migration may add columns without breaking a seal.
"""

import hashlib
import json
from collections.abc import Mapping
from datetime import UTC, date, datetime
from typing import TYPE_CHECKING, Any

import sqlalchemy as sa

if TYPE_CHECKING:
    import polars as pl

FIRST_LINK = "0" * 64


def entry_hash(previous: str, entry: Mapping[Any, Any]) -> str:
    fields = ("id", "at", "actor", "action", "subject", "details", "seal")
    return _sha256([previous, *(_canonical(entry[name]) for name in fields)])


def row_hash(table: sa.Table, row: Mapping[Any, Any]) -> str:
    cells = {}
    for column in table.c:
        if (value := row[column.name]) is not None and column.info.get("sealed", True):
            # SQLite's RETURNING gives a whole REAL as an integer, where SELECT gives a float.
            cells[column.name] = _canonical(float(value) if isinstance(column.type, sa.Float) else value)
    return _sha256(cells)


def results_hash(results: "pl.DataFrame") -> str:
    """Results in the order of their ids, hashed column by column from their little-endian bytes."""
    import polars as pl

    digest = hashlib.sha256()
    for name in sorted(results.columns):
        filled = results[name].drop_nulls()
        if filled.is_empty():
            continue
        digest.update(name.encode() + b"\0")
        digest.update(results[name].is_null().to_numpy().tobytes())
        if filled.dtype == pl.String:
            digest.update(filled.str.len_bytes().to_numpy().astype("<i8").tobytes())
            digest.update(filled.str.join("").item().encode())
        elif filled.dtype == pl.Float64:
            # Adding zero turns -0.0 into 0.0, as SQLite does when it stores one.
            digest.update((filled.to_numpy() + 0.0).astype("<f8").tobytes())
        else:
            digest.update(filled.to_physical().to_numpy().astype("<i8").tobytes())
    return digest.hexdigest()


def _canonical(value: object) -> object:
    match value:
        case datetime():
            return value.astimezone(UTC).isoformat(timespec="microseconds")
        case date():
            return value.isoformat()
        case float():
            return (value + 0.0).hex()
        case bytes():
            return hashlib.sha256(value).hexdigest()
    return value


def _sha256(document: object) -> str:
    return hashlib.sha256(json.dumps(document, sort_keys=True, separators=(",", ":")).encode()).hexdigest()

"""Checking the audit chain, and every sealed record against it."""

import hashlib
import json
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import polars as pl
import sqlalchemy as sa

from db import ledger
from db.ledger import Warehouse
from db.schema import metadata
from db.schema.audit import audit_entry
from db.schema.facts import batch, result
from db.storage import read_frame, source_pieces
from db.upkeep.structure import altered_structure
from labledger.translations import _

# What reading a cell raises when SQLite holds the wrong kind of value in it.
_UNREADABLE = (ValueError, TypeError, pl.exceptions.PolarsError)


@dataclass(frozen=True)
class Verification:
    """`head` is the newest entry's hash. Kept outside the warehouse, it vouches for all that came before."""

    valid: bool
    entries: int
    results: int
    head: str
    problems: tuple[str, ...]


@dataclass
class _Chain:
    """What the audit entries say that the warehouse holds."""

    entries: int = 0
    head: str = ledger.FIRST_LINK
    rows: dict[str, dict[int, str]] = field(default_factory=lambda: defaultdict(dict))
    results: list[tuple[int, int, str, int]] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)


def verify(warehouse: Warehouse, *, expect: str | None = None) -> Verification:
    """`expect` is a head noted earlier, which the chain must still pass through."""
    warehouse.require_existing()
    with warehouse.read() as connection:
        chain = _follow_chain(connection)
        stored = _count_results(connection)
        problems = (
            *_altered_records(connection, chain),
            *_lost_head(connection, expect),
            *altered_structure(connection),
            *_damaged_file(connection),
        )
    return Verification(not problems, chain.entries, stored, chain.head, problems)


def altered_records(connection: sa.Connection) -> Iterator[str]:
    """As they are found, for a caller that needs only the first."""
    return _altered_records(connection, _follow_chain(connection))


def _altered_records(connection: sa.Connection, chain: _Chain) -> Iterator[str]:
    yield from chain.problems
    yield from _altered_rows(connection, chain)
    if not ledger.seals_add_up(connection):
        yield _("An alert, verdict, job run or notice was removed or replaced together with its hash.")
    yield from _altered_results(connection, chain)
    yield from _altered_files(connection)


def _count_results(connection: sa.Connection) -> int:
    return connection.execute(sa.select(sa.func.count()).select_from(result)).scalar_one()


def _follow_chain(connection: sa.Connection) -> _Chain:
    chain = _Chain()
    try:
        for entry in connection.execute(
            audit_entry.select().order_by("id").execution_options(yield_per=100)
        ).mappings():
            if ledger.entry_hash(chain.head, entry) != entry["hash"]:
                chain.problems.append(
                    _("Audit entry {id} was altered, or one before it was removed.", id=entry["id"])
                )
            chain.entries, chain.head = chain.entries + 1, entry["hash"]
            _note_seal(chain, entry["id"], json.loads(entry["seal"]))
    except (*_UNREADABLE, KeyError, AttributeError):
        chain.problems.append(
            _("The table {table} holds a value that cannot be read.", table=audit_entry.name)
        )
    return chain


def _note_seal(chain: _Chain, entry_id: int, seal: Any) -> None:
    chain.results += [(first, last, digest, entry_id) for first, last, digest in seal["results"]]
    for table, rows in seal["rows"].items():
        for key, (before, after) in rows.items():
            if chain.rows[table].get(int(key)) != before:
                chain.problems.append(
                    _(
                        "Row {row} of {table} was altered outside labledger before audit entry {id}.",
                        row=key,
                        table=table,
                        id=entry_id,
                    )
                )
            chain.rows[table][int(key)] = after


def _lost_head(connection: sa.Connection, expect: str | None) -> Iterator[str]:
    if expect and not connection.scalar(sa.select(audit_entry.c.id).filter_by(hash=expect.strip().lower())):
        yield _("No audit entry has the hash {hash}: the trail was cut short or rewritten.", hash=expect)


def _altered_results(connection: sa.Connection, chain: _Chain) -> Iterator[str]:
    stored, sealed = _count_results(connection), 0
    for first, last, digest, entry_id in chain.results:
        try:
            frame = read_frame(
                connection, result.select().where(result.c.id.between(first, last)).order_by("id")
            )
            sealed += frame.height
            intact = ledger.results_hash(frame) == digest
        except _UNREADABLE:
            sealed += last - first + 1
            intact = False
        if not intact:
            yield _(
                "Some of results {first} to {last}, stored by audit entry {id}, were altered or removed.",
                first=first,
                last=last,
                id=entry_id,
            )
    if stored > sealed:
        yield _("Results that no audit entry accounts for: {count}.", count=stored - sealed)


def _altered_rows(connection: sa.Connection, chain: _Chain) -> Iterator[str]:
    sealed = {table: chain.rows[table.name] for table in metadata.sorted_tables if table.info.get("sealed")}
    sealed |= {table: ledger.stored_seals(connection, table) for table in ledger.WATCHED_TABLES}
    for table, expected in sealed.items():
        try:
            for row in connection.execute(table.select().execution_options(yield_per=1000)).mappings():
                if expected.pop(row["id"], None) != ledger.row_hash(table, row):
                    yield _(
                        "Row {row} of {table} was added or altered outside labledger.",
                        row=row["id"],
                        table=table.name,
                    )
        except _UNREADABLE:
            yield _("The table {table} holds a value that cannot be read.", table=table.name)
            continue
        for key in expected:
            yield _("Row {row} of {table} was removed.", row=key, table=table.name)


def _altered_files(connection: sa.Connection) -> Iterator[str]:
    files = sa.select(batch.c.file_sha256, sa.func.min(batch.c.file_name)).where(
        batch.c.file_sha256.is_not(None)
    )
    for sha256, name in connection.execute(files.group_by(batch.c.file_sha256)).all():
        digest = hashlib.sha256()
        with suppress(zlib.error, TypeError):
            for piece in source_pieces(connection, sha256):
                digest.update(piece)
        if digest.hexdigest() != sha256:
            yield _("The stored copy of {file} was altered or removed.", file=name)


def _damaged_file(connection: sa.Connection) -> Iterator[str]:
    if (
        connection.dialect.name == "sqlite"
        and (fault := connection.scalar(sa.text("PRAGMA quick_check(1)"))) != "ok"
    ):
        yield _("The database file is damaged: {cause}", cause=fault)

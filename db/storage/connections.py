"""What is checked and set on every connection, so that nothing is assumed of the database."""

import sqlite3
from typing import Any

from labledger.errors import LabledgerError
from labledger.translations import _

# RETURNING came with SQLite 3.35; exact floats in text and ANALYZE (SKIP_LOCKED) with PostgreSQL 12.
LEAST_SQLITE = (3, 35)
LEAST_POSTGRESQL = 12
# Only for SQLite's own moments of locking, such as a recovery. Writers take turns in `engines`.
BUSY_SECONDS = 15

# Either end notices within a minute that the other has lost power, and the server frees its locks.
KEEP_ALIVE = {"keepalives_idle": "30", "keepalives_interval": "10", "keepalives_count": "3"}
# The server, the database, the role or the environment may each have set these otherwise.
_SESSION = {
    "DateStyle": "ISO, YMD",
    "TimeZone": "UTC",
    "extra_float_digits": "3",
    "bytea_output": "hex",
    "standard_conforming_strings": "on",
    "transform_null_equals": "off",
    "default_transaction_isolation": "read committed",
    "statement_timeout": "0",
    "lock_timeout": "0",
    "transaction_timeout": "0",
    "idle_session_timeout": "0",
    "idle_in_transaction_session_timeout": "0",
    # Compiling a query with many subqueries takes the server far longer than running it.
    "jit": "off",
    **{f"tcp_{name}": value for name, value in KEEP_ALIVE.items()},
}
# A setting that this version of the server does not have needs no fixing.
_FIX_SESSION = """
    SELECT set_config(name, value, false) FROM unnest(%s::text[], %s::text[]) AS wanted (name, value)
    WHERE current_setting(name, true) IS NOT NULL
    UNION ALL
    SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'
"""


def _require_version(database: str, found: tuple[int, ...], least: tuple[int, ...]) -> None:
    if found < least:
        raise LabledgerError(
            _(
                "labledger needs {database} {least} or newer, and this is {found}.",
                database=database,
                least=".".join(map(str, least)),
                found=".".join(map(str, found)),
            )
        )


def prepare_postgresql(connection: Any, _record: Any) -> None:
    _require_version("PostgreSQL", (connection.info.server_version // 10_000,), (LEAST_POSTGRESQL,))
    connection.execute(_FIX_SESSION, (list(_SESSION), list(_SESSION.values())))
    connection.commit()


def prepare_sqlite(connection: sqlite3.Connection, _record: Any) -> None:
    _require_version("SQLite", sqlite3.sqlite_version_info, LEAST_SQLITE)
    # Left to itself the driver begins a transaction late, and lets DDL survive a rollback.
    connection.isolation_level = None
    connection.execute("PRAGMA foreign_keys = ON")
    # Without this, INSERT OR REPLACE would slip past the triggers that guard append-only tables.
    connection.execute("PRAGMA recursive_triggers = ON")
    connection.execute("PRAGMA synchronous = FULL")
    connection.execute("PRAGMA cache_size = -131072")
    connection.execute("PRAGMA journal_size_limit = 67108864")

"""The metadata, and the kinds of column that the tables share."""

from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

import sqlalchemy as sa

metadata = sa.MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "uq": "uq_%(table_name)s_%(column_0_N_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
        "ck": "ck_%(table_name)s_%(constraint_name)s",
    }
)

# `info` of a table. The audit chain holds a hash of each sealed row, so only a Ledger may write one.
SEALED = {"sealed": True}
# The database itself refuses to update or delete these.
APPEND_ONLY = {"sealed": True, "append_only": True}
# What a job keeps and could not work out again. Every write seals these rows by itself, in `row_seal`.
WATCHED = {"watched": True}
# `info` of a column that changes with no audit entry of its own, and so stays out of the row's hash.
UNSEALED = {"sealed": False}

# SQLite's INTEGER already has 64 bits, and only that spelling makes a key the row id.
BigId = sa.BigInteger().with_variant(sa.Integer(), "sqlite")


class Moment(sa.TypeDecorator[datetime]):
    """An instant: stored as UTC without a zone, read back with one."""

    impl = sa.DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: sa.Dialect) -> datetime | None:
        return value and value.replace(tzinfo=UTC)


def identity() -> sa.Column[int]:
    return sa.Column("id", sa.Integer, primary_key=True)


def link(name: str, table: str, *, nullable: bool = False, **options: Any) -> sa.Column[int]:
    return sa.Column(name, sa.Integer, sa.ForeignKey(f"{table}.id"), nullable=nullable, **options)


def required(name: str, kind: Any, **options: Any) -> sa.Column[Any]:
    return sa.Column(name, kind, nullable=False, **options)


def flag(name: str) -> sa.Column[bool]:
    return sa.Column(name, sa.Boolean, nullable=False, server_default=sa.false())


def revision() -> sa.Column[int]:
    """The audit entry that last changed anything this row's evaluations rest on."""
    return sa.Column("revision", sa.Integer, nullable=False, server_default="0", info=UNSEALED)


def one_of(column: str, *values: str) -> sa.CheckConstraint:
    # SQLite builds a temporary table for an IN list on every insert; a chain of OR costs nothing.
    return sa.CheckConstraint(" OR ".join(f"{column} = '{value}'" for value in values), name=column)


def positive(*columns: str) -> list[sa.CheckConstraint]:
    return [sa.CheckConstraint(f"{column} > 0", name=column) for column in columns]


def partial_index(table: str, column: str, *, unique: bool = False) -> sa.Index:
    """An index over only the rows where `column` is set."""
    where = sa.text(f"{column} IS NOT NULL")
    index = sa.Index(f"ix_{table}_{column}", column, unique=unique, sqlite_where=where)

    # Merely to name PostgreSQL's option loads its whole dialect, which a command on SQLite need not wait for.
    @sa.event.listens_for(index, "before_create")
    def on_postgresql(*_arguments: Any, **_options: Any) -> None:
        index.dialect_kwargs["postgresql_where"] = where

    return index


def versioned(table: str) -> list[Any]:
    """A correction is a new row that replaces the old; a withdrawal is such a row marked `withdrawn`."""
    return [
        link("batch_id", "batch", index=True),
        sa.Column("source_sheet", sa.Text),
        sa.Column("source_row", sa.Integer),
        sa.Column("replaces_id", BigId, sa.ForeignKey(f"{table}.id")),
        flag("withdrawn"),
        partial_index(table, "replaces_id", unique=True),
    ]


def is_latest(table: sa.FromClause) -> sa.ColumnElement[bool]:
    """The last version of each record of a versioned table (or its alias), be it withdrawn or not."""
    later = (table.element if isinstance(table, sa.Alias) else table).alias()
    # The second condition is what lets a planner use the partial index.
    return ~sa.exists().where(later.c.replaces_id == table.c.id, later.c.replaces_id.is_not(None))


@lru_cache(maxsize=32)  # an alias of a wide table takes longer to build than a small query to run
def current(table: sa.FromClause) -> sa.ColumnElement[bool]:
    """The rows that are neither withdrawn nor replaced."""
    return sa.and_(~table.c.withdrawn, is_latest(table))

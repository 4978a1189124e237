"""A listing for `show`, `export` and the dashboard: stable keys, translated headers, rows in batches."""

from collections.abc import Callable, Container, Iterator, Mapping, Sequence
from dataclasses import dataclass, fields
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl
import sqlalchemy as sa

from db.ledger import Action, reader
from db.names import NAMED_TABLES, require_name, studies_under
from labledger.errors import InputError
from labledger.translations import _


@dataclass(frozen=True, kw_only=True)
class Filters:
    """Names are matched as on import. `since` and `until` are both inclusive."""

    lab: str | None = None
    method: str | None = None
    material: str | None = None
    analyte: str | None = None
    study: str | None = None
    since: date | None = None
    until: date | None = None
    window: str | None = None
    state: str | None = None

    @property
    def given(self) -> list[str]:
        return [field.name for field in fields(self) if getattr(self, field.name) is not None]

    def conditions(
        self, connection: sa.Connection, **columns: sa.ColumnElement[Any]
    ) -> list[sa.ColumnElement[bool]]:
        """Each keyword is a filter and the column that it tests; `day` serves `since` and `until`."""
        conditions = []
        for name in self.given:
            asked = getattr(self, name)
            if name in ("since", "until") and "day" in columns:
                conditions.append(columns["day"] >= asked if name == "since" else columns["day"] <= asked)
            elif name == "study" and name in columns:
                conditions.append(columns[name].in_([row.id for row in studies_under(connection, asked)]))
            elif name in columns:
                stored = (
                    require_name(connection, NAMED_TABLES[name], asked) if name in NAMED_TABLES else asked
                )
                conditions.append(columns[name] == stored)
        return conditions


Batches = Callable[[sa.Connection, Filters], Iterator[pl.DataFrame]]

_OPTIONS = {"since": "from", "until": "to"}


@dataclass(frozen=True)
class Field:
    """`header`, `names` and the words for a `missing` name are catalogue keys.

    A field that is not `brief` stays out of readable tables.
    """

    key: str
    header: str
    names: Mapping[str, str] | None = None
    brief: bool = True
    missing: str | None = None


@dataclass(frozen=True)
class Page:
    rows: pl.DataFrame
    more: bool


@dataclass(frozen=True, kw_only=True)
class Listing:
    """`exported` gives the rows of an export, where they differ; `notice` says that the rows are stale.

    `left_out` says what an export cannot carry.
    """

    fields: tuple[Field, ...]
    batches: Batches
    filters: tuple[str, ...] = ()
    action: Action | None = None
    notice: Callable[[sa.Connection], str | None] | None = None
    exported: Batches | None = None
    left_out: Callable[[sa.Connection, Filters], str | None] | None = None

    def rows(self, connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
        self._admit(connection, filters)
        for frame in self.batches(connection, filters):
            if frame.height:
                yield frame.select(field.key for field in self.fields)

    def page(self, connection: sa.Connection, filters: Filters, *, offset: int = 0, size: int = 50) -> Page:
        pieces, wanted = [], size + 1
        for frame in self.rows(connection, filters):
            pieces.append(frame.slice(min(offset, frame.height), wanted))
            offset, wanted = max(0, offset - frame.height), wanted - pieces[-1].height
            if not wanted:
                break
        rows = pl.concat(pieces, how="vertical_relaxed") if pieces else self._empty()
        return Page(rows.head(size), more=not wanted)

    def readable(self, frame: pl.DataFrame, keys: Container[str] | None = None) -> pl.DataFrame:
        """The brief fields, or those of `keys`, with headers and named values in the reader's language."""
        columns = {}
        for field in self.fields:
            if field.brief if keys is None else field.key in keys:
                column = frame[field.key]
                if field.names:
                    column = column.cast(pl.String).replace({str(k): _(v) for k, v in field.names.items()})
                if field.missing:
                    column = column.fill_null(_(field.missing))
                header = _(field.header)
                columns[f"{header} ({field.key})" if header in columns else header] = column
        return pl.DataFrame(columns)

    def export(self, connection: sa.Connection, filters: Filters, path: Path) -> int:
        """Write a CSV, xlsx or Parquet file, as the path ends. Returns the number of rows."""
        from labledger.reading.vocabulary import KNOWN
        from labledger.writing import write_table

        self._admit(connection, filters)
        numbers = [name for name, column in KNOWN.items() if column.is_numeric and self.exported]
        return write_table(path, self._exported(connection, filters), numbers=numbers)

    def _exported(self, connection: sa.Connection, filters: Filters) -> Iterator[pl.DataFrame]:
        empty = True
        for frame in (self.exported or self.rows)(connection, filters):
            empty = False
            yield frame
        if empty:
            yield self._empty()

    def _empty(self) -> pl.DataFrame:
        return pl.DataFrame(schema={field.key: pl.String for field in self.fields})

    def _admit(self, connection: sa.Connection, filters: Filters) -> None:
        if self.action:
            reader(connection).require(self.action)
        for name in filters.given:
            if name not in self.filters:
                option = f"--{_OPTIONS.get(name, name)}"
                raise InputError(_("This listing cannot be narrowed by {option}.", option=option))


def frame_of(rows: Sequence[Mapping[Any, Any]]) -> pl.DataFrame:
    return pl.DataFrame([dict(row) for row in rows], infer_schema_length=None)

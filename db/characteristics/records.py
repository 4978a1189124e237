"""Attestations, norms, reference values and standards: versioned records that must not overlap."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Any

import sqlalchemy as sa

from db.ledger import Ledger
from db.schema.characteristics import attestation, norm, reference_value, standard
from db.schema.columns import current
from db.schema.dimensions import series
from db.schema.studies import study
from db.schema.uncertainty import proficiency_result
from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.measuring_ranges import Range, shared_range
from labledger.translations import _
from labledger.units import convert

Record = Mapping[Any, Any]

_BOOKKEEPING = ("id", "batch_id", "source_sheet", "source_row", "replaces_id", "withdrawn")


@dataclass(frozen=True)
class RecordKind:
    """`owner` names the columns that say what a record is about."""

    table: sa.Table
    owner: tuple[str, ...]

    def content(self, record: Record) -> dict[str, Any]:
        return {
            column.name: record[column.name] for column in self.table.c if column.name not in _BOOKKEEPING
        }

    def of_owner(self, record: Record) -> list[sa.ColumnElement[bool]]:
        return [self.table.c[name] == record[name] for name in self.owner]

    def live(self, connection: sa.Connection, *conditions: sa.ColumnElement[bool]) -> list[Record]:
        return list(connection.execute(self._live.where(*conditions)).mappings())

    @cached_property
    def _live(self) -> sa.Select[Any]:
        """An import asks several times for each row, and building the query costs more than running it."""
        return self.table.select().where(current(self.table)).order_by(self.table.c.id)

    def add_version(self, ledger: Ledger, content: Record, batch_id: int, **bookkeeping: Any) -> int:
        self._touch(ledger, content)
        return ledger.insert(self.table, **self.content(content), batch_id=batch_id, **bookkeeping)

    def replace(self, ledger: Ledger, record: Record, content: Record, batch_id: int) -> None:
        """Put `content` in the place of a live record, unless it would overlap another."""
        for other in self.live(ledger.connection, *self.of_owner(content), self.table.c.id != record["id"]):
            if overlap(content, other):
                raise InputError(
                    _(
                        "Records {id} and {other} would overlap. End or withdraw one of them first.",
                        id=record["id"],
                        other=other["id"],
                    )
                )
        self.add_version(ledger, content, batch_id, replaces_id=record["id"])

    def withdraw(self, ledger: Ledger, record: Record, batch_id: int) -> None:
        self.add_version(ledger, record, batch_id, replaces_id=record["id"], withdrawn=True)

    def version(self, connection: sa.Connection, **columns: int) -> Record | None:
        return connection.execute(self.table.select().filter_by(**columns)).mappings().first()

    def _touch(self, ledger: Ledger, record: Record) -> None:
        if self.table is standard:
            ledger.touch_where(study, study.c.scheme == "standard")
            return
        affected = [series.c[name] == record[name] for name in self.owner if name in series.c]
        ledger.touch_where(series, *affected)
        # Participants without results count too, so every study of the analyte is evaluated again.
        ledger.touch_where(study, study.c.analyte_id == record["analyte_id"])


RECORD_KINDS = {
    "attestations": RecordKind(attestation, ("laboratory_id", "method_id", "analyte_id")),
    "norms": RecordKind(norm, ("method_id", "analyte_id")),
    "references": RecordKind(reference_value, ("material_id", "analyte_id")),
    "standards": RecordKind(standard, ("key",)),
    "proficiency": RecordKind(
        proficiency_result, ("laboratory_id", "method_id", "analyte_id", "round", "sample")
    ),
}


def overlap(first: Record, second: Record) -> bool:
    """Whether two records of one owner would both apply on some day at some level."""
    return dates_overlap(first, second) and ranges_overlap(first, second)


def dates_overlap(*records: Record) -> bool:
    start = max(record.get("valid_from") or date.min for record in records)
    return bool(start <= min(record.get("valid_to") or date.max for record in records))


def ranges_overlap(first: Record, second: Record) -> bool:
    """Ranges in different quantities cannot be told apart."""
    try:
        return shared_range(*(_range(record, first["unit"]) for record in (first, second))) is not None
    except InputError:
        return True


def _range(record: Record, unit: str | None) -> Range:
    def end(name: str) -> Decimal | None:
        if record.get(name) is None:
            return None
        number = to_decimal(record[name])
        return convert(number, record["unit"], unit) if record["unit"] and unit else number

    return end("range_min"), end("range_max")

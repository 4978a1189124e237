"""What the reader did with a file, and the role that it gave each column and row."""

from dataclasses import dataclass, field
from enum import Enum


@dataclass
class Report:
    """`mapping` takes the file's headers to columns; `supplied` came from options or a title block.

    `warnings` are the notes that call for a look at the file. `unmatched` are a profile's options that name
    what this file does not have, each with that name.
    """

    format: str
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    rows: int = 0
    mapping: dict[str, str] = field(default_factory=dict)
    supplied: dict[str, str] = field(default_factory=dict)
    present: set[str] = field(default_factory=set)
    unused: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    unmatched: list[tuple[str, str]] = field(default_factory=list)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


class Role(Enum):
    TITLE = "title"  # a row above the header
    HEADER = "header"
    DATA = "data"  # a row that is read
    RESULT = "result"  # a column of results
    LABEL = "label"  # any other column that is read
    PART = "part"  # a column that is read as part of another: a limit's sign, a date's year
    UNUSED = "unused"  # a row or a column that is passed over
    ASKED = "asked"


@dataclass(frozen=True)
class ColumnRole:
    """`index` counts from 0. `column` is the name of the column that it is read as, or is a part of."""

    index: int
    header: str
    role: Role
    column: str | None = None


@dataclass(frozen=True)
class RowRole:
    row: int
    role: Role
    cells: tuple[str, ...]


@dataclass(frozen=True)
class TableRoles:
    """A table's columns and its first rows. A sheet whose headers change has several tables."""

    sheet: str | None
    columns: tuple[ColumnRole, ...]
    rows: tuple[RowRole, ...]

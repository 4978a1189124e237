"""The role that the reader gives each column and row of a file."""

from dataclasses import dataclass
from enum import Enum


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

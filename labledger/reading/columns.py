"""What a reader of a file asks for: columns, each with a type and the headers that it goes by."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from functools import lru_cache

import polars as pl

from labledger.names import name_key


class Type(Enum):
    NAME = "name"
    TEXT = "text"
    UNIT = "unit"
    CHOICE = "choice"
    FLAG = "flag"
    NUMBER = "number"
    VALUE = "value"  # a measured number: it may be censored, or carry its error
    DATE = "date"


class Sign(Enum):
    ANY = "any"
    NOT_NEGATIVE = "not negative"
    POSITIVE = "positive"


@dataclass(frozen=True)
class Column:
    """`russian` is the header in Russian forms. `choices` maps each choice to its other spellings.

    `in_unit` marks a number that is in the row's unit, as a value or an SD is and a coverage factor is not.
    """

    name: str
    type: Type = Type.NAME
    required: bool = False
    synonyms: tuple[str, ...] = ()
    russian: str | None = None
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict, hash=False)
    default: str | None = None
    sign: Sign = Sign.ANY
    in_unit: bool = False

    @property
    def headers(self) -> tuple[str, ...]:
        return (self.name, *filter(None, [self.russian]), *self.synonyms)

    @property
    def is_numeric(self) -> bool:
        return self.type in (Type.NUMBER, Type.VALUE)

    @property
    def is_label(self) -> bool:
        return self.type in (Type.NAME, Type.DATE)

    @property
    def schema(self) -> dict[str, pl.DataType]:
        """The frame's columns that hold this one."""
        name = self.name
        if self.type is Type.DATE:
            return {name: pl.Date(), f"{name}_time": pl.String()}
        if not self.is_numeric:
            return {name: pl.Boolean() if self.type is Type.FLAG else pl.String()}
        texts = ("exact", "written", "censored") if self.type is Type.VALUE else ("exact",)
        return {name: pl.Float64()} | {f"{name}_{part}": pl.String() for part in texts}


@dataclass(frozen=True)
class FileKind:
    """A kind that needs few columns is recognised only by one of its `marks`: a column or a header.

    Otherwise any file that lacked a column would pass for it.
    """

    name: str
    columns: tuple[Column, ...]
    marks: tuple[str, ...] = ()


# Where a row came from: the row's number as the user sees it, its sheet, and a wide table's column.
ROW, SHEET, ORIGIN = "source_row", "source_sheet", "source_column"


@lru_cache(maxsize=65_536)
def header_key(text: str) -> str:
    return re.sub(r"[^\w±%#]|_", "", name_key(text))

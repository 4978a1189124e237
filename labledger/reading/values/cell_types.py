"""A column of text cells as typed values. Plain cells go through Polars; an odd one is parsed once."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

import polars as pl

from labledger.errors import InputError
from labledger.reading.columns import Column, Type, header_key
from labledger.reading.values.conditions import degrees_celsius
from labledger.reading.values.dates import DATE_CELL, DAY_AND_TIME, POINTED_TIME, parse_day, parse_time
from labledger.reading.values.marks import DITTO, STORED_NUMBER
from labledger.reading.values.numbers import SPREADSHEET_ERROR, parse_quantity
from labledger.reading.values.suspect_dates import swapped
from labledger.translations import _

# The column that says why a cell could not be read.
CAUSE = "cause"

_FLAGS = {
    True: ("yes", "y", "true", "1", "x", "+", "да", "истина", "primary", "первичная"),
    False: ("no", "n", "false", "0", "-", "нет", "ложь"),
}
_TEXT = pl.String()


@dataclass(frozen=True)
class Conventions:
    """`thousands` is the mark that groups digits, if any does. `swapped`: date cells are turned round."""

    thousands: str
    date_order: str | None
    swapped: bool = False


def numbers(cells: pl.Series, column: Column, conventions: Conventions) -> pl.DataFrame:
    """Columns: number, exact, written, censored, error, unit and cause."""
    marks = ".,".replace(conventions.thousands, "") if conventions.thousands else ".,"
    plain = rf"^-?[0-9]{{1,25}}([{marks}][0-9]{{1,25}})?([eE][-+]?[012]?[0-9])?$"
    written = cells.str.strip_prefix(STORED_NUMBER)
    odd = cells.zip_with(~(written if "." in marks else cells).str.contains(plain), _nulls(cells))

    def parse(text: str) -> tuple[str | None, ...]:
        if column.name == "storage_temperature":
            degrees = degrees_celsius(text)
            return None if degrees is None else str(degrees), None, None, None
        bound = column.name in ("error", "theta", "error_limit", "allowed_error")
        found = parse_quantity(text.removeprefix("±") if bound else text, conventions.thousands)
        beyond_number = column.type is Type.NUMBER and (found.censored or found.error)
        if beyond_number or (found.unit and not column.in_unit):
            raise InputError(_("“{text}” is not a number.", text=text.removeprefix(STORED_NUMBER)))
        return found.exact, found.censored, found.error, found.unit

    parsed = _each_distinct(odd, parse, dict.fromkeys(("exact", "censored", "error", "unit"), _TEXT))
    exact = written.str.replace(",", ".", literal=True).zip_with(odd.is_null(), parsed["exact"])
    return parsed.with_columns(exact=exact, written=written, number=exact.cast(pl.Float64))


def days(cells: pl.Series, conventions: Conventions, epoch: date) -> pl.DataFrame:
    """Columns: day, time and cause."""
    distinct = cells.unique().drop_nulls()
    parts = distinct.str.extract_groups(DAY_AND_TIME).struct.unnest()

    def parse(text: str) -> tuple[date | None, str | None]:
        day, clock = parse_day(text, conventions.date_order, epoch)
        return swapped(day) if day and conventions.swapped and re.match(DATE_CELL, text) else day, clock

    day = _each_distinct(parts["day"], parse, {"day": pl.Date(), "time": _TEXT})
    clock = times(
        parts["time"].fill_null(parts["compact"]).fill_null(parts["pointed"].str.replace(r"\.", ":"))
    )
    parsed = day.with_columns(
        day["time"].fill_null(clock["time"]), day[CAUSE].fill_null(clock[CAUSE]), text=distinct
    )
    return _looked_up(cells, parsed)


def times(cells: pl.Series) -> pl.DataFrame:
    """Columns: time and cause."""
    pointed = cells.str.contains(POINTED_TIME).any()
    return _each_distinct(cells, lambda text: (parse_time(text, pointed=pointed),), {"time": _TEXT})


def choices(cells: pl.Series, column: Column) -> pl.DataFrame:
    """Columns: choice and cause."""
    flag = column.type is Type.FLAG
    spellings: Mapping[Any, Sequence[str]] = _FLAGS if flag else column.choices
    known = {_key(str(text)): choice for choice, others in spellings.items() for text in (choice, *others)}

    def parse(text: str) -> tuple[object]:
        if _key(text) not in known:
            listed = "yes, no" if flag else ", ".join(column.choices)
            raise InputError(_("“{text}” is not one of: {choices}.", text=text, choices=listed))
        return (known[_key(text)],)

    return _each_distinct(cells, parse, {"choice": pl.Boolean() if flag else _TEXT})


def label_faults(cells: pl.Series, column: Column) -> dict[str, str]:
    """The labels that cannot be meant, each with its cause."""
    distinct = cells.unique().drop_nulls()
    faults = {
        text: _("The cell holds the spreadsheet error {text}.", text=text)
        for text in distinct.filter(distinct.str.contains(SPREADSHEET_ERROR))
    }
    for text in distinct.filter(distinct.str.contains(DITTO)):
        faults[text] = _("“{text}” repeats the cell above, but there is none.", text=text)
    if column.type is Type.UNIT:
        # An unquoted decimal comma pushes a value's fraction into the next column.
        for text in distinct.filter(distinct.str.contains("^[0-9]+$") & (distinct != "1")):
            faults[text] = _("“{text}” is not a unit. A decimal comma may have split the value.", text=text)
    return faults


def _key(text: str) -> str:
    return header_key(text) or text


def _nulls(like: pl.Series) -> pl.Series:
    return like.clear(len(like))


def _each_distinct(
    cells: pl.Series, parse: Callable[[str], Sequence[object]], schema: Mapping[str, pl.DataType]
) -> pl.DataFrame:
    rows = []
    for text in cells.drop_nulls().unique():
        try:
            rows.append((text, *parse(text), None))
        except InputError as error:
            rows.append((text, *[None] * len(schema), str(error)))
    return _looked_up(cells, pl.DataFrame(rows, {"text": _TEXT, **schema, CAUSE: _TEXT}, orient="row"))


def _looked_up(cells: pl.Series, parsed: pl.DataFrame) -> pl.DataFrame:
    if parsed.is_empty():
        return parsed.drop("text").clear(len(cells))
    places = cells.cast(pl.Enum(parsed["text"])).to_physical()
    return parsed.drop("text").select(pl.all().gather(places))

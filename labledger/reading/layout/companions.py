"""Columns that complete another: the year and the month of a date, and the level of a control material."""

import re
from collections.abc import Collection, Mapping, Sequence

import polars as pl

from labledger.reading.formats.grid import cell
from labledger.reading.layout.headings import Heading
from labledger.reading.values.marks import STORED_NUMBER

YEAR, MONTH, DAY, LEVEL = "year", "month", "day", "level"
# The column that each is a part of.
WHOLES = {YEAR: "date", MONTH: "date", LEVEL: "material"}
# Levels that these columns already keep apart need no material of their own.
SERIES = ("lab", "method", "material", "analyte")

_TITLES = {
    YEAR: "year|yr|yyyy|год",
    MONTH: "month|mon?|mm|месяц",
    DAY: "day|dd|день|число",
    LEVEL: "(qc |control )?(level|lvl)|уровень( контроля)?",
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MOST_LEVELS = 10


def companion(role: str, headings: Sequence[Heading], taken: Collection[int] = ()) -> Heading | None:
    free = [item for item in headings if item.index not in taken]
    titled = [item for item in free if item.told is None and re.fullmatch(_TITLES[role], item.title, re.I)]
    return next(iter([item for item in free if item.told == role] or titled), None)


def pools_levels(rows: Collection[tuple[str | None, ...]]) -> bool:
    """Whether a series has several levels, among these distinct rows of its labels and then the level."""
    given = [row for row in rows if row[-1]]
    levels, series = {row[-1] for row in given}, {row[:-1] for row in given}
    return len(given) > len(series) and len(levels) <= _MOST_LEVELS


def whole_date(day: Heading, parts: Mapping[str, Heading]) -> pl.Expr:
    """With the month's name, so that no order of day and month is left to choose."""
    year, month = _bare(parts[YEAR]), _bare(parts[MONTH])
    # A month or a year that is written once holds until the days, or the months, begin anew.
    number = _bare(day).cast(pl.Int64, strict=False)
    next_month = (number < number.forward_fill().shift()).fill_null(False)
    january = month.str.contains("(?i)^(?:0?1$|jan|янв)").fill_null(False)
    year, month = (
        pl.when(number.is_not_null()).then(part.forward_fill().over(anew.cum_sum())).otherwise(part)
        for part, anew in ((year, january), (month, next_month))
    )
    names = {text: name for number, name in enumerate(_MONTHS, 1) for text in (str(number), f"{number:02}")}
    whole = pl.concat_str(_bare(day), month.replace(names), year, separator=" ", ignore_nulls=True)
    return whole.replace("", None).alias(cell(day.index))


def levelled_material(level: Heading) -> pl.Expr:
    text = _bare(level)
    named = pl.when(text.str.contains("^[0-9IV]+$")).then(pl.lit(f"{level.title} ") + text).otherwise(text)
    return (pl.col("material") + " " + named).fill_null(pl.col("material")).alias("material")


def _bare(heading: Heading) -> pl.Expr:
    return pl.col(cell(heading.index)).str.strip_prefix(STORED_NUMBER).str.strip_suffix(".0")

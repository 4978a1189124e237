"""The windows of time: each calendar month and quarter, the trailing 12 months, and all time."""

import re
from calendar import monthrange
from datetime import date, timedelta
from enum import StrEnum
from functools import partial

import polars as pl

from labledger.errors import InputError
from labledger.monitoring.groups import spelled
from labledger.monitoring.history import History
from labledger.translations import N_, _


class Span(StrEnum):
    MONTH = "month"
    QUARTER = "quarter"
    TRAILING = "trailing-12m"
    ALL = "all"


SPAN_NAMES = {
    Span.MONTH: N_("month"),
    Span.QUARTER: N_("quarter"),
    Span.TRAILING: N_("trailing 12 months"),
    Span.ALL: N_("all time"),
}


def trailing_start(as_of: date) -> date:
    """The day after the same date a year before."""
    if as_of.year == date.min.year:
        return date.min
    day = min(as_of.day, monthrange(as_of.year - 1, as_of.month)[1])
    return date(as_of.year - 1, as_of.month, day) + timedelta(days=1)


def last_month(as_of: date) -> tuple[date, date]:
    """Its first and last day."""
    last = as_of.replace(day=1) - timedelta(days=1)
    return last.replace(day=1), last


def window_days(window: str, as_of: date) -> tuple[date, date]:
    """The first and last day of `2025-03`, `2025-Q1`, `trailing-12m` or `all`."""
    if window in (Span.TRAILING, Span.ALL):
        return (date.min if window == Span.ALL else trailing_start(as_of)), as_of
    named = re.fullmatch(r"([1-9]\d{3})-(?:(0[1-9]|1[0-2])|Q([1-4]))", window)
    if not named:
        raise InputError(
            _("“{text}” is not a window: use 2025-03, 2025-Q1, trailing-12m or all.", text=window)
        )
    year, last = int(named[1]), int(named[2] or 3 * int(named[3]))
    first = last if named[2] else last - 2
    return date(year, first, 1), min(as_of, date(year, last, monthrange(year, last)[1]))


def in_windows(rows: pl.DataFrame, span: Span, as_of: date) -> pl.DataFrame:
    """The rows that lie in a window of this span, each with that window's number."""
    if span is Span.TRAILING:
        rows = rows.filter(pl.col("day") >= trailing_start(as_of))
    months = pl.col("day").dt.year() * 12 + pl.col("day").dt.month() - 1
    numbers = {Span.MONTH: months, Span.QUARTER: months // 3}
    return rows.with_columns(window=numbers.get(span, pl.lit(0)).cast(pl.Int32))


def named_windows(rows: pl.DataFrame, span: Span) -> pl.DataFrame:
    """Replace each window's number by its name."""
    return rows.with_columns(window=spelled(rows["window"].to_numpy(), partial(_name, span)))


def left_out_counts(history: History, span: Span) -> pl.DataFrame:
    """By series, kind and window. A result that is both censored and withdrawn counts as withdrawn."""
    rows = in_windows(history.left_out, span, history.as_of)
    counts = rows.group_by("series_id", "routine", "window").agg(
        censored=(~pl.col("withdrawn")).sum(),
        withdrawn=pl.col("withdrawn").sum(),
        first_censored=pl.when(~pl.col("withdrawn")).then("day").min(),
        last_censored=pl.when(~pl.col("withdrawn")).then("day").max(),
    )
    return counts.cast({"censored": pl.Int64, "withdrawn": pl.Int64})


def ids_by_window(suspects: pl.DataFrame, span: Span, as_of: date) -> pl.DataFrame:
    """By series, kind and window: the ids of the results that look `mistyped`, separated by spaces."""
    rows = in_windows(suspects, span, as_of).group_by("series_id", "routine", "window")
    return rows.agg(mistyped=pl.col("id").sort().cast(pl.String).str.join(" "))


def next_changes(results: pl.DataFrame, as_of: date) -> pl.DataFrame:
    """For each series, the first day on which time alone can change its figures.

    On `next_result` a later result comes into view. `next_trailing` also minds the oldest one leaving it.
    """
    day = pl.col("day")
    days = results.group_by("series_id").agg(
        next_result=pl.when(day > as_of).then(day).min(),
        oldest=pl.when(day.is_between(trailing_start(as_of), as_of)).then(day).min(),
    )
    # 29 February maps to the 28th, a day early: evaluating once more is harmless.
    leaves = pl.col("oldest").dt.offset_by("1y").clip(lower_bound=as_of + timedelta(days=1))
    return days.select("series_id", "next_result", next_trailing=pl.min_horizontal("next_result", leaves))


def _name(span: Span, number: int) -> str:
    match span:
        case Span.MONTH:
            return f"{number // 12:04}-{number % 12 + 1:02}"
        case Span.QUARTER:
            return f"{number // 4:04}-Q{number % 4 + 1}"
    return span.value

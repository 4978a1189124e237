"""Dates that can be read, but that lie much closer together if they are read another way."""

from collections.abc import Collection, Iterable
from datetime import date

from labledger.reading.values.dates import in_order

# The year is taken to be first if that spans this many times fewer days.
_CLOSER = 3
_YEARS_APART = 360


def may_be_year_first(texts: Collection[str], order: str) -> bool:
    """25/03/14, 25/03/15 and 25/03/17 are rather three days of one month than one day of three years."""
    usual, other = ([in_order(text, one) for text in texts] for one in (order, "ymd"))
    return None not in other and _span(usual) > max(_YEARS_APART, _CLOSER * _span(other))


def may_be_half_swapped(converted: Collection[date], left: Collection[date]) -> bool:
    """A spreadsheet that expects the other order turns round the dates that it can, and leaves the others."""
    if not left or any(day.day <= 12 for day in left) or any(day.day > 12 for day in converted):
        return False
    turned = [swapped(day) for day in converted]
    # Over a whole year both readings span about alike.
    return turned != list(converted) and _span([*turned, *left]) < 1.25 * _span([*converted, *left])


def swapped(day: date) -> date:
    return day.replace(month=day.day, day=day.month) if day.day <= 12 else day


def _span(days: Iterable[date | None]) -> int:
    known = [day.toordinal() for day in days if day]
    return max(known, default=0) - min(known, default=0)

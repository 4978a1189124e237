"""From the rows of a file to a study of stability."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from labledger.calculators.selection import refuse
from labledger.decimals import Number
from labledger.errors import InputError
from labledger.findings.of_materials import ONE_RUN_ASSUMED
from labledger.materials import Exposed, Stability, assess_exposures, assess_stability, elapsed_months
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.reading import Column, Row, Type, column
from labledger.reading.kinds import EXPOSURE, TEMPERATURE
from labledger.reading.values.conditions import assumption_in, degrees_celsius, exposure_days
from labledger.translations import _

_TIME = Column(
    "time",
    Type.NUMBER,
    synonyms=(
        *("month", "months", "week", "weeks", "day", "days", "years", "storage time"),
        *("время", "месяц", "месяцы", "неделя", "недели", "день", "дни", "сутки"),
        *("срок", "срок хранения", "время хранения"),
    ),
)
COLUMNS = (_TIME, column("date"), EXPOSURE, TEMPERATURE, column("sample"), column("run"))


class Clock(StrEnum):
    """The column that gives the times; the first that a file has."""

    TIME = "time"
    EXPOSURE = "exposure"
    DATE = "date"

    @property
    def in_months(self) -> bool:
        return self is not Clock.TIME


@dataclass(frozen=True, kw_only=True)
class Terms:
    """The life is in months and the transit in days, or both in the unit of the column `time`."""

    shelf_life: Number | None = None
    transit: Number | None = None
    storage_temperature: Number | None = None
    allowed_change: Number | None = None
    accept_trend: bool = False


def clock_of(rows: Sequence[Row]) -> Clock:
    for clock in Clock:
        if _has(rows, clock):
            return clock
    raise InputError(_("{file}: there is no column time or date. Name one with --map.", file=rows[0].file))


def stability_of(rows: Sequence[Row], clock: Clock, terms: Terms) -> Stability:
    """The rows are read with `COLUMNS`."""
    values, times = [row.number("value") for row in rows], _times(rows, clock)
    if clock.in_months and terms.transit and float(terms.transit) > 0:
        terms = replace(terms, transit=float(terms.transit) / DAYS_IN_MONTH)
    settings: dict[str, Any] = dict(vars(terms))
    if not _by_exposure(rows, clock, terms):
        del settings["storage_temperature"]
        return assess_stability(values, times, **settings)
    exposed = [
        Exposed(value, time, degrees, row.cells["sample"], (row.cells["date"], row.cells["run"]))
        for row, value, time, degrees in zip(
            rows, values, times, _parsed(rows, "temperature", degrees_celsius), strict=True
        )
    ]
    unplaced = [row for row, one in zip(rows, exposed, strict=True) if one.temperature is None and one.time]
    if len(unplaced) < sum(bool(one.time) for one in exposed):
        refuse([row.problem("temperature", _("The cell is empty.")) for row in unplaced])
    return assess_exposures(exposed, **settings)


def notes_on(rows: Sequence[Row], clock: Clock, terms: Terms) -> Iterator[str]:
    """On what was passed over or assumed."""
    if clock is Clock.TIME and _has(rows, "date"):
        yield _("The times were used, not the dates: the shelf life is in their unit.")
    if _by_exposure(rows, clock, terms):
        written = dict.fromkeys(filter(None, (row.optional_text("temperature") for row in rows)))
        yield from filter(None, map(assumption_in, written))
        if not (_has(rows, "date") or _has(rows, "run")):
            yield ONE_RUN_ASSUMED().message
    elif _has(rows, "temperature"):
        yield _(
            "The temperatures were not used. They count beside a column exposure, or beside a column time "
            "once the storage temperature is given."
        )


def _by_exposure(rows: Sequence[Row], clock: Clock, terms: Terms) -> bool:
    """Beside plain times, a temperature may as well be the room's."""
    stated = terms.storage_temperature is not None and _has(rows, "temperature")
    return clock is Clock.EXPOSURE or (clock is Clock.TIME and stated)


def _has(rows: Sequence[Row], name: str) -> bool:
    return any(row.cells[name] is not None for row in rows)


def _times(rows: Sequence[Row], clock: Clock) -> Sequence[Number]:
    if clock is Clock.TIME:
        return [row.number("time") for row in rows]
    if clock is Clock.DATE:
        return elapsed_months([row.day("date") for row in rows])
    refuse([row.problem(clock, _("The cell is empty.")) for row in rows if row.cells[clock] is None])
    return [(days or 0) / DAYS_IN_MONTH for days in _parsed(rows, clock, exposure_days)]


def _parsed(rows: Sequence[Row], name: str, parse: Callable[[str], float | None]) -> list[float | None]:
    found, problems = [], []
    for row in rows:
        try:
            found.append(parse(text) if (text := row.optional_text(name)) else None)
        except InputError as error:
            problems.append(row.problem(name, str(error)))
    refuse(problems)
    return found

"""Days and clock times as people write them. The day is the laboratory's own: a zone never moves it."""

import re
from collections.abc import Iterable
from datetime import date, time, timedelta
from decimal import Decimal

from labledger.errors import InputError
from labledger.reading.values.marks import EPOCH_1900
from labledger.reading.values.numbers import NO_VALUE
from labledger.translations import _

# Splits a cell into its day and its time; for Python and Polars alike.
DAY_AND_TIME = (
    r"(?s)^(?P<day>.*?)"
    r"(?:(?:T|[\s,_]+(?:at\s|в\s)?)(?P<time>[0-9]{1,2}:[0-9]{2}.*)|T(?P<compact>[0-9]{4}.*)"
    r"|\b,?\s+(?:at\s|в\s)?(?P<pointed>[0-9]{1,2}\.[0-9]{2}))?$"
)
# How a spreadsheet's date cell comes out of its format.
DATE_CELL = r"^[0-9]{4}-[0-9]{2}-[0-9]{2}"
# A time such as 08.30. With 0 hours in one digit it may as well be a spreadsheet's fraction of a day.
POINTED_TIME = r"^(?:[1-9]|[0-9]{2})[.,][0-9]{2}$"

_MONTHS = (
    "january январь января",
    "february февраль февраля",
    "march март марта",
    "april апрель апреля",
    "may май мая",
    "june июнь июня",
    "july июль июля",
    "august август августа",
    "september сентябрь сентября",
    "october октябрь октября",
    "november ноябрь ноября",
    "december декабрь декабря",
)
_WEEKDAY = r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |^(пн|вт|ср|чт|пт|сб|вс)\.?,? "
_OPEN_END = ("бессрочно", "indefinite", "indefinitely", "open")
_YEAR_LAST = re.compile(r"([0-9]{1,2}) ?([./-]) ?([0-9]{1,2}) ?\2 ?([0-9]{4}|[0-9]{2})")
_YEAR_FIRST = re.compile(r"([0-9]{4})([./-])([0-9]{1,2})\2([0-9]{1,2})|([0-9]{4})()([0-9]{2})([0-9]{2})")
_SERIAL = re.compile(r"([1-7][0-9]{4})(?:[.,]([0-9]+))?")
_CLOCK = re.compile(
    r"(?P<hour>[0-9]{1,2}):?(?P<minute>[0-9]{2})(?::?(?P<second>[0-9]{2})(?:[.,](?P<fraction>[0-9]{1,9}))?)?"
    r" ?(?:(?P<half>[ap])\.?m\.?)? ?(?P<zone>z|utc|gmt|msk|мск)?"
    r" ?(?:(?P<sign>[-+])(?P<hours>[01]?[0-9])(?::?(?P<minutes>[0-5][0-9]))?)?"
)
_YEAR, _DAY_OR_MONTH = "20[0-9]{2}", "[0-3]?[0-9]"
_ANY_DATE = re.compile(
    rf"(?<![0-9])(?:{_YEAR}(?:[-._/]?[01][0-9](?:[-._/]?[0-3][0-9])?)?"
    rf"|{_DAY_OR_MONTH}([-./]){_DAY_OR_MONTH}\1(?:20)?[0-9]{{2}}|[01][0-9][./]{_YEAR}"
    r"|[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)(?![0-9])"
)
_FIRST_YEAR = 1900
_CENTURY_PIVOT = 69  # as POSIX reads two-digit years
_SECONDS_A_DAY = 86_400


def parse_day(
    text: str, order: str | None = None, epoch: date = EPOCH_1900
) -> tuple[date | None, str | None]:
    """The day, and the time if a serial number holds one. With points, the day comes first by default."""
    plain = _plain(text)
    if re.match(NO_VALUE, plain) or plain in _OPEN_END:
        return None, None
    if serial := _SERIAL.fullmatch(plain):
        return epoch + timedelta(int(serial[1])), _part_of_day(serial[2])
    if found := _YEAR_FIRST.fullmatch(plain):
        year, _mark, month, day = (part for part in found.groups() if part is not None)
        parsed = _day(year, month, day)
    elif found := _YEAR_LAST.fullmatch(plain):
        parsed = _in_order(found, order or "dmy")
    else:
        parsed = _with_month_name(plain)
    if parsed is None:
        raise InputError(_("“{text}” is not a date.", text=text[:100]))
    return parsed, None


def readings_of(text: str) -> dict[str, date]:
    """For a day such as 11/03/2014, what it is in each order that fits; otherwise nothing."""
    found = _YEAR_LAST.fullmatch(_plain(text))
    if not found or found[2] == ".":
        return {}
    orders = ("dmy", "mdy", "ymd") if found[2] == "-" else ("dmy", "mdy")
    return {order: day for order in orders if (day := _in_order(found, order))}


def in_order(text: str, order: str) -> date | None:
    """A day such as 25/03/14 or 25.03.14 in that order. None for any other form."""
    found = _YEAR_LAST.fullmatch(_plain(text))
    return _in_order(found, order) if found else None


def undated(text: str) -> str:
    """The words of a title or a file's name that stay the same from one month to the next."""
    plain = re.sub(_ANY_DATE, " ", text.lower())
    words = re.findall(r"[^\W\d_]+|[0-9]+", plain)
    names = " ".join(_MONTHS).split()
    return " ".join(word for word in words if len(word) < 3 or not any(one.startswith(word) for one in names))


def parse_time(text: str, *, pointed: bool = False) -> str | None:
    """`HH:MM:SS`, with the fraction and the zone if they are written. `pointed` makes 0.30 00:30."""
    plain = _plain(text)
    if pointed or not re.fullmatch("0[.,][0-9]+", plain):
        plain = re.sub(r"^[0-9]{1,2}([.,])[0-9]{2}(\1[0-9]{2})?(?= ?[ap]|$)", _with_colons, plain)
    if re.match(NO_VALUE, plain):
        return None
    if serial := re.fullmatch(r"(?:0|[1-7][0-9]{4})[.,]([0-9]+)", plain):
        return _part_of_day(serial[1]) or "00:00:00"
    clock = _CLOCK.fullmatch(re.sub(r"^[0-9]{4}-[0-9]{2}-[0-9]{2}[t ]", "", plain))
    try:
        if clock and not (clock["half"] and not 1 <= int(clock["hour"]) <= 12):
            hour = (
                int(clock["hour"]) % 12 + 12 * (clock["half"] == "p") if clock["half"] else int(clock["hour"])
            )
            micro = int((clock["fraction"] or "").ljust(6, "0")[:6])
            return time(hour, int(clock["minute"]), int(clock["second"] or 0), micro).isoformat() + _zone(
                clock
            )
    except ValueError:
        pass
    raise InputError(_("“{text}” is not a time of day.", text=text[:100]))


def look_like_times(cells: Iterable[str]) -> bool:
    """Whether a column headed “Time” holds times of day, as opposed to months of storage or seconds."""
    texts = set(filter(None, cells))
    if any(re.search(r"\d:\d|\d{5}[.,]", text) for text in texts):
        return True
    pointed = all(re.fullmatch(r"([01]?\d|2[0-3])([.,][0-5]\d){1,2}", text) for text in texts)
    return pointed and (len(texts) > 2 or any(re.match(r"0\d", text) for text in texts))


def _with_colons(clock: re.Match[str]) -> str:
    return clock[0].replace(clock[1], ":")


def _plain(text: str) -> str:
    plain = " ".join(text[:100].lower().replace("−", "-").replace("–", "-").split())
    return re.sub(r" ?(г|года?)\.?$|(?<=[0-9]{4})\.$|[«»\"]", "", re.sub(_WEEKDAY, "", plain))


def _in_order(found: re.Match[str], order: str) -> date | None:
    parts = dict(zip(order, (found[1], found[3], found[4]), strict=True))
    return _day(parts["y"], parts["m"], parts["d"])


def _day(year: str, month: str | int, day: str) -> date | None:
    if len(year) not in (2, 4) or len(day) > 2:
        return None
    century = 0 if len(year) == 4 else 1900 if int(year) >= _CENTURY_PIVOT else 2000
    try:
        parsed = date(century + int(year), int(month), int(day))
    except ValueError:
        return None
    return parsed if parsed.year >= _FIRST_YEAR else None


def _with_month_name(plain: str) -> date | None:
    parts = re.findall(r"[0-9]+|[^\W\d]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b| of\b", "", plain))
    words, numbers = [part for part in parts if part.isalpha()], [part for part in parts if part.isdecimal()]
    if len(words) != 1 or len(numbers) != 2 or len(words[0]) < 3:
        return None
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    for month, names in enumerate(_MONTHS, 1):
        if any(name.startswith(words[0]) for name in names.split()):
            return _day(year, month, day)
    return None


def _part_of_day(fraction: str | None) -> str | None:
    if not fraction or not int(fraction):
        return None
    seconds = min(round(Decimal(f"0.{fraction}") * _SECONDS_A_DAY), _SECONDS_A_DAY - 1)
    return time(seconds // 3600, seconds // 60 % 60, seconds % 60).isoformat()


def _zone(clock: re.Match[str]) -> str:
    moscow = clock["zone"] in ("msk", "мск")
    if not clock["sign"]:
        return "+03:00" if moscow else "+00:00" if clock["zone"] else ""
    minutes = (
        int(clock["sign"] + "1") * (60 * int(clock["hours"]) + int(clock["minutes"] or 0)) + 180 * moscow
    )
    if minutes >= 20 * 60:  # past what _CLOCK reads, so an export would not import again
        raise ValueError("no such zone")
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"

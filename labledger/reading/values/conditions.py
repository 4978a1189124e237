"""How long a unit was kept, and at what temperature, as laboratories write them."""

import re

from labledger.errors import InputError
from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.vocabulary import TIME_UNITS
from labledger.translations import _

ROOM_TEMPERATURE = 20.0
_COLDEST, _HOTTEST = -273.15, 1000
_MOST_DAYS = 36_525

_UNIT_OF = {word: unit for unit, (_days, words) in TIME_UNITS.items() for word in words.split()}

# Not 1,000: that may be a thousand.
_NUMBER = r"(?![1-9][0-9]{0,2},[0-9]{3}(?![0-9]))[0-9]{1,9}(?:[.,][0-9]{1,20})?"
_EXPOSURE = re.compile(rf"({_NUMBER}) ?([^\W\d]*)\.?")
_REFERENCE = re.compile(r"ref\.?|reference|control|initial|t0|контр\.?|контроль\w*|исх\.?|исходн\w+|опорн\w+")
_ROOM = re.compile(r"r\.? ?t\.?|room( temp\w*\.?)?|ambient|комн\.?|комнатн\w+\.?( температур\w)?")
_DEGREES = re.compile(r"[°º˚][cс]?|℃|(?<=[0-9) ])[oо]?[cс](?!\w)|deg\w*\.?|град\w*\.?|[() ]")
_TEMPERATURE = re.compile(rf"([-+]?{_NUMBER})(?:±{_NUMBER}|(?:-|\.\.\.?|…|to|до)([-+]?{_NUMBER}))?")


def time_unit_in(header: str) -> str | None:
    """`Exposure, weeks` gives `weeks`."""
    words = re.findall(r"[^\W\d_]+", header.lower())
    return _UNIT_OF.get(words[-1]) if words else None


def exposure_days(text: str) -> float:
    """`4 weeks`, `3 мес.`; 0 or `ref` for a reference unit. No unit is ever assumed."""
    bare = _bare(text)
    if _REFERENCE.fullmatch(bare):
        return 0.0
    found = _EXPOSURE.fullmatch(bare)
    if not found or (found[2] and found[2] not in _UNIT_OF):
        raise InputError(_("“{text}” is not an exposure, such as 4 weeks, or 0.", text=_shown(text)))
    number = _float(found[1])
    if number and not found[2]:
        raise InputError(
            _(
                "Is “{text}” in days, weeks or months? "
                "Say so in the cell, or in the header: “exposure, weeks”.",
                text=_shown(text),
            )
        )
    days = round(number * TIME_UNITS[_UNIT_OF[found[2]]][0], 9) if number else 0.0
    if days > _MOST_DAYS:
        raise InputError(_("An exposure is at most 100 years."))
    return days


def exposure_text(days: float) -> str:
    """What `exposure_days` reads back: in the longest unit that gives a short number."""
    for decimals in (0, 2):
        for unit in ("months", "weeks", "days", "hours"):
            number = round(days / TIME_UNITS[unit][0], decimals)
            if round(number * TIME_UNITS[unit][0], 9) == days:
                return f"{number:.10g} {unit}" if days else "0"
    return f"{days:.9f}".rstrip("0") + " days"


def degrees_celsius(text: str) -> float | None:
    """`-20 °C`, `+4`, `20 ± 2`. A range gives its middle, `RT` gives 20, and `ref` or a dash None."""
    bare = _bare(text)
    if _REFERENCE.fullmatch(bare) or bare == "-":
        return None
    if _ROOM.fullmatch(bare):
        return ROOM_TEMPERATURE
    if found := _temperature(bare):
        degrees = (_float(found[1]) + _float(found[2] or found[1])) / 2 + 0.0
        if _COLDEST < degrees <= _HOTTEST:
            return degrees
    raise InputError(_("“{text}” is not a temperature in °C, such as -20, +4 or RT.", text=_shown(text)))


def assumption_in(text: str) -> str | None:
    """What to tell the user of a temperature that is no single figure."""
    found = _temperature(_bare(text))
    if _ROOM.fullmatch(_bare(text)) or (found and found[2]):
        return _("The temperature “{text}” was taken as {x} °C.", text=_shown(text), x=degrees_celsius(text))
    return None


def _temperature(bare: str) -> re.Match[str] | None:
    return _TEMPERATURE.fullmatch(_DEGREES.sub("", bare).removeprefix("от"))


def _shown(text: str) -> str:
    return text.removeprefix(STORED_NUMBER)


def _bare(text: str) -> str:
    plain = re.sub("[−–—]|минус|minus", "-", " ".join(_shown(text).lower().split()))
    return plain.replace("плюс", "+").replace("+/-", "±")


def _float(text: str) -> float:
    return float(text.replace(",", "."))

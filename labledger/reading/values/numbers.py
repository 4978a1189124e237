"""Numbers as people write them, kept as exact decimal text, and the file's decimal mark."""

import re
from collections.abc import Collection
from dataclasses import dataclass
from decimal import Decimal
from enum import Enum
from functools import lru_cache

from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.reading.values.marks import STORED_NUMBER, UNCALCULATED
from labledger.translations import _
from labledger.units import is_known

NOT_DETECTED = "nd"

# These patterns serve both Python and Polars.
NO_VALUE = r"(?i)^(?:[-–—−]+|n/?a|n\.a\.|nan|null|none|н/д|нет данных)$"
SPREADSHEET_ERROR = r"^(?:#[A-ZА-Я/0_]+[!?]|#N/A|#Н/Д|Err:[0-9]+)$"

_NOT_DETECTED = re.compile(
    r"n[./]? ?d\.?|not (detected|found)|b[dq]l|(< ?|below )(lod|loq|m?dl|rl|(the )?detection limit)"
    r"|н[./] ?о\.?|не ?обн(\.|аруж\.?|аружен[оаы]?)?|не найдено|отс(\.|утствует|утствие)?"
    r"|(< ?|ниже |менее )(н?пко|н?по|предела (обнаружения|определения))",
    re.IGNORECASE,
)
_OVER_RANGE = re.compile(
    r"OR|(?i:over(?:[- ]?(?:range|flow|load))?|o[./]r\.?|a[dq]l|(?:> ?|above )(?:u?loq|uq?l|(?:the )?range)"
    r"|(?:> ?|выше |более )(?:впко|впо|диапазона|верхнего предела)|зашкал\w*)"
)
# ND<0.5 and ND (<0.5) say no more than <0.5.
_WORD_AND_LIMIT = re.compile(r"([^<>≤≥(]+?)[ ,:]*(?:([<>≤≥].*)|\( ?([<>≤≥].*)\))")
_CENSORS = {"<": r"<=?|≤|⩽|less than|менее|меньше", ">": r">=?|≥|⩾|more than|greater than|более|больше"}

_PLAIN = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}  # full-width forms
_PLAIN |= dict.fromkeys(map(ord, "−–—‒‐‑"), ord("-")) | {ord("’"): ord("'")}
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")

_DIGITS = r"(?:[0-9]|[.,][0-9])(?:[0-9.,]|[ '](?=[0-9]))*"
_POWER = r"(?:[eEеЕ]| ?[×xх*·⋅∙] ?10(?:\^|(?=[-+])))([-+]?[0-9]{1,4})"
_NUMBER = re.compile(rf"([-+]?) ?({_DIGITS})(?:{_POWER})?")
_GROUPED = r"[1-9][0-9]{{0,2}}(?:{0}[0-9]{{3}})+"
_LONGEST = 200


@dataclass(frozen=True)
class Quantity:
    """A cell's content. `exact` and `error` are decimal texts with a point and every digit."""

    exact: str | None
    censored: str | None = None
    error: str | None = None
    unit: str | None = None


class Use(Enum):
    """What a point or a comma does in a number."""

    DECIMAL = "decimal"
    GROUPING = "grouping"
    EITHER = "either"


def parse_quantity(text: str, thousands: str = "") -> Quantity:
    """`thousands` is the mark, if any, that groups digits in this file; it settles `1,234`."""
    if text.startswith(STORED_NUMBER):
        text, thousands = text[1:], ""
    plain = _plain(text)
    if re.match(NO_VALUE, plain):
        return Quantity(None)
    if _NOT_DETECTED.fullmatch(plain):
        return Quantity(None, NOT_DETECTED)
    if _OVER_RANGE.fullmatch(plain):
        return Quantity(None, ">")
    censored, rest = _censor(plain)
    if bracketed := re.fullmatch(r"\((.+±.+?)\)(.*)", rest):
        rest = bracketed[1].strip() + bracketed[2]
    value, plus_minus, error = (part.strip() for part in rest.partition("±"))
    exact, unit = _with_unit(value, thousands, text)
    if not plus_minus:
        return Quantity(exact, censored, unit=unit)
    bound, error_unit = _with_unit(error, thousands, text)
    # In "1.20 ± 0.05e-3" nobody can tell whether the power belongs to both numbers.
    if censored or (unit and error_unit and unit != error_unit) or ("e" in bound and "e" not in exact):
        raise _not_a_number(text)
    if Decimal(bound) <= 0:
        raise InputError(_("The error in “{text}” must be greater than zero.", text=text))
    if error_unit == "%" and not (unit or bracketed) and Decimal(bound) >= abs(Decimal(exact)).max(1):
        raise InputError(_("The error in “{text}” seems to be relative. Write an absolute one.", text=text))
    return Quantity(exact, None, bound, unit or error_unit)


@lru_cache(maxsize=16_384)
def looks_numeric(text: str) -> bool:
    """Whether a cell belongs in a column of results, whatever the decimal mark."""
    if text.isascii() and len(text) < _LONGEST and text.replace(".", "", 1).isdigit():
        return True
    plain = _plain(text)
    if re.match(SPREADSHEET_ERROR, plain) or _NOT_DETECTED.fullmatch(plain) or _OVER_RANGE.fullmatch(plain):
        return True
    number = _NUMBER.match(rest := _censor(plain)[1].removeprefix("("))
    tail = rest[number.end() :].strip() if number else ""
    if not number or re.fullmatch(r"\d\d?\.\d\d?\.\d{2,4}", number[2]):
        return False
    return not tail or tail.startswith("±") or is_known(tail)


def is_limit(text: str) -> bool:
    """Whether a cell says that the result is beyond a limit, by a sign or in words."""
    plain = _plain(text)
    worded = _NOT_DETECTED.fullmatch(plain) or _OVER_RANGE.fullmatch(plain)
    return bool(worded or (_censor(plain)[0] and looks_numeric(plain)))


def marks_in(text: str) -> set[tuple[str, Use]]:
    """What a cell shows of the file's points and commas."""
    found = set()
    for number in _NUMBER.finditer(_plain(text)):
        digits = number[2]
        marks = re.findall("[.,]", digits)
        if len(marks) == 1:
            either = re.fullmatch(_GROUPED.format("[.,]"), digits) and not number[3]
            found.add((marks[0], Use.EITHER if either else Use.DECIMAL))
        elif marks and re.fullmatch(_GROUPED.format(re.escape(marks[0])) + r"([.,][0-9]+)?", digits):
            found.add((marks[0], Use.GROUPING))
            found |= {(marks[-1], Use.DECIMAL)} if marks[-1] != marks[0] else set()
    return found


def use_of(mark: str, seen: Collection[tuple[str, Use]], *, usual: bool) -> Use:
    """What `mark` does in a number like 1,234, from the whole file. `usual`: a decimal mark hereabouts."""
    decimal, grouping = (mark, Use.DECIMAL) in seen, (mark, Use.GROUPING) in seen
    if decimal != grouping:
        return Use.DECIMAL if decimal else Use.GROUPING
    rival = any(other != mark and use is not Use.GROUPING for other, use in seen)
    return Use.DECIMAL if usual and not decimal and not rival else Use.EITHER


def _plain(text: str) -> str:
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda run: "^" + run[0].translate(_RAISED), text[: _LONGEST + 1])
    return re.sub(r"\+/?-", "±", " ".join(raised.translate(_PLAIN).split()))


def _censor(text: str) -> tuple[str | None, str]:
    if worded := _WORD_AND_LIMIT.fullmatch(text):
        limit = worded[2] or worded[3]
        if (_NOT_DETECTED if limit[0] in "<≤" else _OVER_RANGE).fullmatch(worded[1]):
            text = limit
    for sign, spellings in _CENSORS.items():
        if found := re.match(spellings, text, re.IGNORECASE):
            return sign, text[found.end() :].strip()
    return None, text


def _with_unit(part: str, thousands: str, text: str) -> tuple[str, str | None]:
    number = _NUMBER.match(part)
    unit = part[number.end() :].strip() if number else ""
    digits = _ungrouped(number[2], thousands) if number else None
    if not number or digits is None or (unit and not is_known(unit)) or len(text) > _LONGEST:
        raise _not_a_number(text)
    exact = number[1].removeprefix("+") + digits + (f"e{int(number[3])}" if number[3] else "")
    to_decimal(exact)
    return exact, unit or None


def _ungrouped(digits: str, thousands: str) -> str | None:
    """The digits with a decimal point and no grouping, or None if they are not well formed."""
    marks = re.findall("[.,]", digits)
    only_groups = not marks or marks[-1] == thousands or marks.count(marks[-1]) > 1
    whole, _mark, fraction = (digits, "", "") if only_groups else digits.rpartition(marks[-1])
    if group := re.search("[^0-9]", whole):
        if not re.fullmatch(_GROUPED.format(re.escape(group[0])), whole):
            return None
        # Without the file's say, 1.234.567 may as well be a mistyped number or a code.
        if group[0] in ".," and only_groups and group[0] != thousands:
            return None
        whole = whole.replace(group[0], "")
    if not re.fullmatch(r"[0-9]*|([0-9]{3} )+[0-9]{1,3}", fraction):
        return None
    return (whole or "0") + ("." + fraction.replace(" ", "") if fraction else "")


def _not_a_number(text: str) -> InputError:
    if text == UNCALCULATED:
        return InputError(_("The formula has no stored result. Open the file in a spreadsheet and save it."))
    if re.match(SPREADSHEET_ERROR, text):
        return InputError(_("The cell holds the spreadsheet error {text}.", text=text))
    if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
        return InputError(_("“{text}” is a date. A spreadsheet may have made it from a number.", text=text))
    return InputError(_("“{text}” is not a number.", text=text[:_LONGEST]))

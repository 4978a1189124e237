"""A spreadsheet's typed cell as text, with the digits that its user sees and every digit that it holds."""

import re
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal

from labledger.reading.values.marks import STORED_NUMBER
from labledger.units import is_known

RAISED = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")


@dataclass(frozen=True)
class NumberFormat:
    """`sign` is a < or > that the format shows before the number, and `unit` one that it shows after."""

    percent: bool = False
    decimals: int = 0
    scientific: bool = False
    sign: str = ""
    unit: str = ""

    @classmethod
    def of(cls, code: str) -> "NumberFormat":
        """From a format code such as `0.00%`. A quoted % is only a caption, and scales nothing."""
        bare = re.sub(r'"[^"]*"|\\.|[_*].|\[[^]]*]', "", code).split(";")[0]
        fixed = re.fullmatch(r"[<>#,0 ]*\.?((?<=\.)0+|)#*([Ee][-+]0+)? *%? *", bare)
        # Under a condition, such as [<0.05], the captions are those of some numbers only.
        shown = "" if re.search(r"\[[<>=]", code) else re.sub(r'["\\]|[_*].|\[[^]]*]', "", code.split(";")[0])
        sign, unit = captions(re.sub(r"(?i)general|[#0][#0,.]*(e[-+]0+)?", "0", shown))
        return cls("%" in bare, len(fixed[1]) if fixed else 0, bool(fixed and fixed[2]), sign, unit)


def captions(shown: str) -> tuple[str, str]:
    """The limit sign and the unit that a number is shown with."""
    found = re.fullmatch(r"\s*([<>≤≥]?)\s*-?\d[\d.,\s]*(?:[Ee][-+]\d+)?(.*?)\s*", shown)
    return (found[1], found[2].strip() if is_known(found[2].strip()) else "") if found else ("", "")


GENERAL = NumberFormat()


def cell_text(value: object, shown: NumberFormat = GENERAL) -> str:
    match value:
        case str():
            return value.replace("\0", "").replace(STORED_NUMBER, "")
        case bool():
            return str(value).upper()
        case int() | float():
            return _number_text(value, shown)
        case datetime():
            return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
        case date() | time():
            return value.isoformat()
        case timedelta() if timedelta() <= value < timedelta(days=1):
            return (datetime.min + value).time().isoformat()
    return str(value)


def _number_text(number: float, shown: NumberFormat) -> str:
    text = repr(number).removesuffix(".0")
    if shown.percent:
        # A typed 84.784% is divided by 100 in binary, which leaves noise in the 16th digit.
        text = f"{Decimal(f'{number:.15g}').scaleb(2):f}"
    if shown.scientific and number:
        text = f"{Decimal(text).normalize():e}"
    elif shown.decimals and "e" in text:
        text = f"{Decimal(text):f}"
    digits, mark, power = text.partition("e")
    whole, _point, fraction = digits.partition(".")
    if len(fraction) < shown.decimals:
        text = f"{whole}.{fraction.ljust(shown.decimals, '0')}{mark}{power}"
    return (STORED_NUMBER if "." in text else "") + shown.sign + text + ("%" if shown.percent else shown.unit)

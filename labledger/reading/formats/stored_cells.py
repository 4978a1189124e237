"""A spreadsheet's typed cell as text, with the digits that its user sees and every digit that it holds."""

import re
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from operator import eq, ge, gt, le, lt, ne

from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.values.numbers import is_limit
from labledger.units import is_known

RAISED = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")

_LONGEST_CODE = 255  # as in Excel
_COMPARISONS = {"<": lt, "<=": le, ">": gt, ">=": ge, "=": eq, "<>": ne}
_CONDITION = re.compile(r"\[(<=|>=|<>|[<>=]) ?(-?\d*\.?\d+)]")
_SECTION = re.compile(r'(?:^|;)((?:"[^"]*"|\\.|[^;])*)')


@dataclass(frozen=True)
class NumberFormat:
    """`sign` is a < or > that the format shows before the number, and `unit` one that it shows after.

    `digits` is the length to which zeros fill the whole part. `unsigned` hides a minus behind `sign`, and
    `limit` is a text such as ND that stands in place of the number. Each of `cases` is a comparison, its
    bound, and the format of the numbers that meet it.
    """

    percent: bool = False
    decimals: int = 0
    scientific: bool = False
    sign: str = ""
    unit: str = ""
    digits: int = 0
    unsigned: bool = False
    limit: str = ""
    cases: tuple[tuple[str, float, "NumberFormat"], ...] = ()

    @classmethod
    def of(cls, code: str) -> "NumberFormat":
        """From a format code such as `0.00%` or `0.00;"<"0.00`."""
        sections = _SECTION.findall(code[:_LONGEST_CODE])[:3]
        tests = [
            (found[1], float(found[2])) if (found := _CONDITION.search(one)) else None for one in sections
        ]
        if not any(tests):
            tests = [None, ("<", 0.0), ("=", 0.0)]
        pairs = list(zip(tests, sections, strict=False))
        usual = cls._of_section(next((section for test, section in pairs if not test), ""))
        cases = []
        for test, section in pairs:
            if test:
                shown = cls._of_section(section)
                unsigned = bool(shown.sign) and test in (("<", 0), ("<=", 0)) and "-" not in section
                # A dash for zero or brackets for a minus say nothing of their own.
                if shown.sign or shown.limit or _CONDITION.search(section):
                    cases.append((*test, replace(shown, unsigned=unsigned)))
        return replace(usual, cases=tuple(cases))

    @classmethod
    def _of_section(cls, section: str) -> "NumberFormat":
        """A quoted % is only a caption, and scales nothing."""
        bare = re.sub(r'"[^"]*"|\\.|[_*].|\[[^]]*]', "", section)
        shown = re.sub(r'["\\]|[_*].|\[[^]]*]', "", section)
        if not re.search(r"(?i)[0#?]|general", bare):
            return cls(limit=shown.strip() if is_limit(shown) else "")
        fixed = re.fullmatch(r"[<>#,0 ]*\.?((?<=\.)0+|)#*([Ee][-+]0+)? *%? *", bare)
        filled = re.fullmatch(r"(00+)(\.0+)?", bare)
        sign, unit = captions(re.sub(r"(?i)general|[#0][#0,.]*(e[-+]0+)?", "0", shown))
        decimals, scientific = (len(fixed[1]), bool(fixed[2])) if fixed else (0, False)
        return cls("%" in bare, decimals, scientific, sign, unit, len(filled[1]) if filled else 0)

    def for_number(self, number: float) -> "NumberFormat":
        return next((shown for test, bound, shown in self.cases if _COMPARISONS[test](number, bound)), self)


def filled_digits(shown: str) -> int:
    """`NumberFormat.digits`, from a number as it is shown."""
    return len(found[0]) if (found := re.match(r"0\d+", shown)) else 0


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
            return _number_text(value, shown.for_number(value) if shown.cases else shown)
        case datetime():
            return value.date().isoformat() if value.time() == time() else value.isoformat(" ")
        case date() | time():
            return value.isoformat()
        case timedelta() if timedelta() <= value < timedelta(days=1):
            return (datetime.min + value).time().isoformat()
    return str(value)


def _number_text(number: float, shown: NumberFormat) -> str:
    if shown.limit:
        return shown.limit
    number = abs(number) if shown.unsigned else number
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
    if shown.digits and whole.isdecimal():
        text = "0" * (shown.digits - len(whole)) + text
    return (STORED_NUMBER if "." in text else "") + shown.sign + text + ("%" if shown.percent else shown.unit)

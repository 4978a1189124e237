"""Parts of a result that stand in cells of their own: `<` or a code beside a limit, or `±` and an error."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from labledger.reading.formats.grid import cell
from labledger.reading.layout.analytes import is_analyte
from labledger.reading.layout.headings import Heading
from labledger.reading.values.marks import STORED_NUMBER
from labledger.reading.values.numbers import NO_VALUE, is_limit, looks_numeric, parse_quantity

QUALIFIER = "qualifier"
BARE_SIGN = "^(?:[<>]=?|[≤≥])$"
SIGN = rf"(?i){BARE_SIGN}|^[<>] ?(?:lo[dq]|[mi]?dl|m?rl|pql|н?пко|н?по)$"
# In a column that is not one of qualifiers these may be initials, or uranium.
CODE = (
    r"(?i)^(?:(?-i:UJ?)|n[./]?d\.?|b[dq]l|(?:not|non)[- ]?detect(?:ed)?|undetected|less than"
    r"|below (?:the )?(?:detection|quantitation|quantification|reporting|lo[dq]).*"
    r"|н/о|не обнаружено|менее|ниже предела.*)$"
)

_HEADER = re.compile(
    r"(?i)(.*[ _])?(qual(ifiers?)?|flags?)|.*qualifier.*|prefix|sign|censored|censoring|detect(ed)?"
    r"|.*detection ?condition.*|знак( результата)?|[<>/]+"
)
_OF_RESULTS = re.compile("(?i)qual|censor|flag|detect")
_OF_LIMITS = re.compile("(?i)spec|limit|norm|норм|пдк|предел")
# J is the US EPA's "estimated": a number that was measured.
_PLAIN = re.compile(r"(?i)=|j[-+]?|ok|pass(ed)?|valid|detect(ed)?|обнаружено")
_YES, _NO = re.compile("(?i)true|yes|y|1|да"), re.compile("(?i)false|no|n|0|нет")
_PLUS_MINUS = ("±", "+/-")


@dataclass(frozen=True)
class Qualifier:
    """`headings` is the column of limit signs, or else the columns of `±` and of the errors."""

    value: Heading
    headings: tuple[Heading, ...]


def qualifiers(
    values: Sequence[Heading], spare: Sequence[Heading], unread: Sequence[Heading]
) -> list[Qualifier]:
    """Those that the header or the first rows show. `spare` are the columns that mean nothing else.

    `unread` has those that are left out as well.
    """
    free = {heading.index: heading for heading in spare}
    found = []
    for value in values:
        mark, error = free.get(value.index + 1), free.get(value.index + 2)
        if mark and error and any(text in _PLUS_MINUS for text in mark.cells):
            found.append(Qualifier(value, (mark, error)))
    for heading in filter(holds_signs, spare):
        if len(possible := owners(heading, values, unread)) == 1 and possible[0]:
            found.append(Qualifier(possible[0], (heading,)))
    return found


def holds_codes(heading: Heading) -> bool:
    return (heading.told or "").startswith(QUALIFIER) or bool(_HEADER.fullmatch(heading.title))


def holds_signs(heading: Heading) -> bool:
    return holds_codes(heading) or any(map(re.compile(BARE_SIGN).match, heading.cells))


def owners(signs: Heading, values: Sequence[Heading], unread: Sequence[Heading]) -> list[Heading | None]:
    """The columns of results that a column's signs may belong to. None is something else, such as a norm."""
    if named := [item for item in values if item.is_called((signs.told or "").partition(":")[2])]:
        return [named[0]]
    free = {heading.index: heading for heading in unread}
    words = re.split(r"[ _]", signs.title)
    numbers = {item.index: item for item in unread if item is not signs and holds_own_numbers(item)}
    own = any(_calls(words, signs, item) for item in values if item.title)
    if not (signs.told or own) and any(
        _calls(words, signs, item) for item in numbers.values() if is_analyte(item.title) or item.group
    ):
        return [None]
    before = {item.index - 1: item for item in values}
    after = {item.index + 1: item for item in values}
    of_other = (
        _OF_LIMITS.search(signs.title)
        or signs.index + 1 in numbers
        or (signs.index - 1 in numbers and is_analyte(numbers[signs.index - 1].title))
    )
    if len(values) == 1:
        if signs.told or signs.index in before or _OF_RESULTS.search(signs.title) or not of_other:
            return [values[0]]
        has_own = any(holds_signs(free[index]) for index in before if index in free)
        return [None] if has_own else [values[0], None]
    beside = [side[signs.index] for side in (before, after) if signs.index in side]
    called = [item for item in beside if _calls(words, signs, item)]
    if len(called) == 1:
        return [called[0]]
    if len(beside) == 2:
        # The ends of the table show on which side of its numbers the signs stand.
        ends = [free.get(values[0].index - 1), free.get(values[-1].index + 1)]
        alike = [bool(end and (end.title == signs.title or holds_signs(end))) for end in ends]
        beside = [item for item, shown in zip(beside, alike, strict=True) if shown] or beside
    sure = len(beside) == 1 and (signs.told or holds_codes(signs) or not of_other)
    return [*beside] if sure else [*(beside or values), None]


def holds_own_numbers(heading: Heading) -> bool:
    """In such a column `<LOD` or `ND` stands in place of a number, and says nothing of another."""
    return is_analyte(heading.title) or (
        any(re.search(r"\d", text) and looks_numeric(text) for text in heading.cells[:50])
        and heading.holds_numbers
    )


def _calls(words: Sequence[str], signs: Heading, other: Heading) -> bool:
    return other.title in words or bool(other.group and other.group == signs.group)


def sign_of(code: str, heading: Heading) -> str | None:
    """`<`, `>`, or "" for a plain number, by a cell in a column of qualifiers. None if it is not known."""
    code = code.removeprefix(STORED_NUMBER)
    if re.match("[<≤]", code) or re.match(CODE, code) or code.lower() in ("u", "uj"):
        return "<"
    if re.match("[>≥]", code) or (is_limit(code) and not re.search(r"\d", code)):
        return ">" if code[0] in ">≥" or parse_quantity(code).censored == ">" else "<"
    if re.search("(?i)censor|non.?detect", heading.title) and _YES.fullmatch(code):
        return "<"
    if re.match("(?i)detect(?!ion)", heading.title) and (_YES.fullmatch(code) or _NO.fullmatch(code)):
        return "<" if _NO.fullmatch(code) else ""
    # “Sign” may as well head the analyst's signature.
    if heading.title.lower() in ("sign", "prefix") and not heading.told:
        return ""
    return "" if _PLAIN.fullmatch(code) or _NO.fullmatch(code) or re.match(NO_VALUE, code) else None


def with_sign(value: Heading, sign: pl.Expr) -> pl.Expr:
    """The column of results, as if each had been written with its sign, if it has one."""
    name = cell(value.index)
    number = pl.col(name).str.strip_prefix(STORED_NUMBER)
    stored = pl.when(pl.col(name).str.starts_with(STORED_NUMBER)).then(pl.lit(STORED_NUMBER))
    whole = pl.when(number.str.contains("^[-+.,0-9]")).then(stored.fill_null("") + sign + number)
    return whole.fill_null(pl.col(name)).alias(name)


def with_error(qualifier: Qualifier) -> pl.Expr:
    name, error = cell(qualifier.value.index), pl.col(cell(qualifier.headings[-1].index))
    return (pl.col(name) + "±" + error.str.strip_prefix(STORED_NUMBER)).fill_null(pl.col(name)).alias(name)

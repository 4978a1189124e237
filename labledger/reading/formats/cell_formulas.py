"""Telling a spreadsheet's formula that sums up its own column from one that gives a result."""

import math
import re

_AGGREGATE = r"(?:AVERAGE|STDEV|MEDIAN|VAR|SUM|SUBTOTAL|MIN|MAX|COUNT)[A-Z.]{0,4}\(|\d]?\)/\d"
# Finds, in a sheet's bytes, the formulas that are worth a closer look.
LIKELY = _AGGREGATE + r"""|r=["']([A-Z]{1,3})\d+["'][^>]*>\s*<[\w:]*f\b[^>]*>[^<]{0,80}?\1\d"""
_RANGE = re.compile(r"(?<![A-Z])([A-Z]{1,3})(\$?)(\d{1,7})(?::([A-Z]{1,3})\$?\d+)?(?![\d(])")

# For the row and column of each formula over its own column, what `source_row` gives.
Summaries = dict[tuple[int, int], float]


def source_row(formula: str, index: int, row: float) -> float | None:
    """The formula is no result if this row lies under the header. None if it may be one in any case.

    A mean or a range gives infinity. `2.8*B4` gives 4, since above the header that cell would be a factor.
    `index` is the formula's own column, counted from 0.
    """
    bare = re.sub(r"(?<=[\[:])\.|[][]|\$(?!\d)", "", formula)  # OpenDocument writes [.B2:.B4]
    # A reading less the mean of the blanks is a result, and so is a mean taken from another sheet.
    if re.search(r"!|\d-[A-Z]+\(|[\w']\.[A-Z]+\$?\d", bare):
        return None
    ranges = _RANGE.findall(bare)
    if not ranges or not all(
        column_index(first) <= index <= column_index(last or first) for first, _fixed, _row, last in ranges
    ):
        return None
    # A cell that is fixed as B$1 may be a factor.
    above = [int(own) for _first, fixed, own, _last in ranges if not fixed and int(own) < row]
    if len(above) > 1 or re.search(_AGGREGATE, formula):
        return math.inf
    less_blank = re.search(r"\d-[A-Z]", bare)
    return above[0] if above and not less_blank else None


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1

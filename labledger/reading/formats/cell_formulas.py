"""Telling a spreadsheet's formula that sums up its own column from one that gives a result."""

import re

# Also finds, in a sheet's bytes, the formulas that are worth a closer look.
AGGREGATE = r"(?:AVERAGE|STDEV|MEDIAN|VAR|SUM|SUBTOTAL|MIN|MAX|COUNT)[A-Z.]{0,4}\(|\d]?\)/\d"
_RANGE = re.compile(r"(?<![A-Z])([A-Z]{1,3})\d+(?::([A-Z]{1,3})\d+)?(?![\d(])")


def summarises(formula: str, index: int) -> bool:
    """Whether the formula is a mean, an SD or the like of other cells in its own column, counted from 0."""
    if not re.search(AGGREGATE, formula):
        return False
    bare = re.sub(r"(?<=[\[:])\.|[][$]", "", formula)  # OpenDocument writes [.B2:.B4]
    # A reading less the mean of the blanks is a result, and so is a mean taken from another sheet.
    if re.search(r"!|\d-[A-Z]+\(|[\w']\.[A-Z]+\d", bare):
        return False
    ranges = [(column_index(first), column_index(last or first)) for first, last in _RANGE.findall(bare)]
    return bool(ranges) and all(first <= index <= last for first, last in ranges)


def column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters))) - 1

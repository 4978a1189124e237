"""Whether a number is the mean, sum or SD of others to its printed digits, and the chance of that."""

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from labledger.errors import InputError
from labledger.reading.values.numbers import parse_quantity

STATISTICS = ("mean", "sum", "sd", "relative sd")

# Results this few steps of their last digit apart equal their mean as a matter of course.
_COARSE = 2.5
# How often a result has two more digits than all the others.
_LONGER = 0.01


class Printed(NamedTuple):
    """`step` is one unit of the last digit."""

    number: float
    step: float


@lru_cache(maxsize=65_536)
def printed(text: str | None) -> Printed | None:
    try:
        found = parse_quantity(text or "")
    except InputError:
        return None
    if found.exact is None or found.censored:
        return None
    exact = Decimal(found.exact)
    # A spreadsheet's own mean is not exact in its last digits.
    return Printed(float(exact), max(10.0 ** int(exact.as_tuple().exponent), abs(float(exact)) * 1e-12))


def chances(cell: Printed, above: Sequence[Printed]) -> dict[str, float]:
    """The statistics of `above` that the cell equals, each with the chance that one more result would."""
    n, numbers, steps = len(above), [item.number for item in above], [item.step for item in above]
    if n < 2:
        return {}
    total = math.fsum(numbers)
    mean = total / n
    sd = math.hypot(*(number - mean for number in numbers)) / math.sqrt(n - 1)
    # Among numbers of uneven length, a short one has only lost its trailing zeros.
    step = cell.step if cell.step > max(steps) else min(cell.step, *steps)
    figures = (mean, total, sd, 100 * sd / abs(mean) if mean else math.inf)
    equal = [
        name
        for name, figure in zip(STATISTICS, figures, strict=True)
        if abs(cell.number - figure) <= 0.501 * step
    ]
    if not equal:
        return {}
    scale, distance = max(sd, min(steps)), abs(cell.number - mean)
    if step >= min(steps) > (max(*numbers, cell.number) - min(*numbers, cell.number)) / _COARSE:
        chance = 1.0
    else:
        # A bell curve with heavy tails, on the high side since a few results tell their scatter badly.
        reach = math.hypot(scale, distance)
        chance = min(1.0, 0.7 * (step / reach) * (scale / reach))
    return dict.fromkeys(equal, chance * (_LONGER if step < 0.05 * min(steps) else 1))

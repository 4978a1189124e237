"""An expected figure beside the one computed here, and the rule by which they agree."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction

from labledger.translations import N_

# A figure that is exactly half a unit from the print agrees with it, whichever way floats lean.
_NOISE = Decimal("1.000000001")
_TWELVE_DIGITS = Decimal("1e-12")


class Origin(StrEnum):
    """Where the expected figures come from. A worked check is weaker evidence than a published figure."""

    PRINTED = "printed"
    PUBLISHED = "published"
    CERTIFIED = "certified"
    WORKED = "worked"


ORIGIN_NAMES = {
    Origin.PRINTED: N_("printed in the standard"),
    Origin.PUBLISHED: N_("printed in the source named"),
    Origin.CERTIFIED: N_("certified by NIST"),
    Origin.WORKED: N_("worked check, not a published figure"),
}


@dataclass(frozen=True)
class Comparison:
    """Where the print is wrong, `misprint` says why, and `computed` is held to `corrected` instead."""

    figure: str
    expected: str
    computed: float | str | None
    tolerance: Decimal | None
    agrees: bool
    corrected: str | None = None
    misprint: str | None = None


class UnavailableError(Exception):
    """The example's data is not on this machine."""


@dataclass(frozen=True)
class Example:
    """`title` is a catalogue key. `compare` runs the product's own calculation."""

    code: str
    title: str
    origin: Origin
    compare: Callable[[], Iterable[Comparison]]


def to_last_digit(figure: str, expected: str, computed: float | None) -> Comparison:
    """Agreement is within half a unit of the last digit written."""
    written = Decimal(expected)
    return _near(figure, expected, computed, written, Decimal(5).scaleb(int(written.as_tuple().exponent) - 1))


def each_to_last_digit(
    figures: Sequence[str], expected: str, computed: Sequence[float | None]
) -> Iterator[Comparison]:
    """`expected` is a row of a table, with spaces between its cells."""
    for figure, written, found in zip(figures, expected.split(), computed, strict=True):
        yield to_last_digit(figure, written, found)


def to_twelve_digits(figure: str, expected: str, computed: float | None) -> Comparison:
    """For a certified value, or a fraction such as 5/3."""
    exact = Fraction(expected)
    target = Decimal(exact.numerator) / exact.denominator
    return _near(figure, expected, computed, target, _TWELVE_DIGITS.scaleb(target.adjusted()))


def in_range(figure: str, lowest: str, highest: str, computed: float) -> Comparison:
    lower, upper = Decimal(lowest), Decimal(highest)
    found = _near(figure, f"{lowest} … {highest}", computed, (lower + upper) / 2, (upper - lower) / 2)
    return replace(found, tolerance=None)


def identical(figure: str, expected: str, computed: str | None) -> Comparison:
    return Comparison(figure, expected, computed, None, expected == computed)


def misprinted(figure: str, printed: str, corrected: str, computed: float | None, why: str) -> Comparison:
    right = to_last_digit(figure, corrected, computed)
    return replace(right, expected=printed, corrected=corrected, misprint=why)


def _near(figure: str, expected: str, computed: float | None, target: Decimal, within: Decimal) -> Comparison:
    if computed is None or not Decimal(computed).is_finite():
        return Comparison(figure, expected, None, within, agrees=False)
    return Comparison(figure, expected, computed, within, abs(Decimal(computed) - target) <= within * _NOISE)

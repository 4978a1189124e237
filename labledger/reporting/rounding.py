"""Rounding a result and its error for display (MI 1317-86, 1.3 and 3.4)."""

from dataclasses import dataclass
from decimal import MAX_PREC, ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from enum import StrEnum

from labledger.decimals import Number, to_decimal
from labledger.errors import InputError
from labledger.translations import _, format_number, format_value
from labledger.units import shown_unit

# Without these cuts 0.1 + 0.2 would round up to 0.31, and the mean of 1.13 and 1.14 down to 1.13.
_ERROR_WITHOUT_NOISE = Context(prec=12)
_FLOAT_WITHOUT_NOISE = Context(prec=15)
_ALL_DIGITS = Context(prec=MAX_PREC)


class Rounding(StrEnum):
    """How an error is brought to two significant digits."""

    UP = "up"
    NEAREST = "nearest"


@dataclass(frozen=True)
class Statement:
    """A value and its error, which end at the same decimal place."""

    value: Decimal
    error: Decimal

    def shown(self) -> dict[str, str]:
        """The form that `--json` prints: a decimal point, no exponent, trailing zeros kept."""
        return {"value": f"{self.value:f}", "error": f"{self.error:f}"}

    def text(self, unit: str | None = None) -> str:
        """`84.782 ± 0.015 %`, in the current language."""
        return with_unit(f"{format_number(self.value)} ± {format_number(self.error)}", unit)


def without_noise(figure: Number) -> Decimal:
    """A computed error cut to 12 significant digits, before it is rounded or compared."""
    return _ERROR_WITHOUT_NOISE.plus(to_decimal(figure))


def round_error(error: Number, *, rounding: Rounding | str = Rounding.UP, digits: int = 2) -> Decimal:
    """An error, an SD or another characteristic. With one digit it is always rounded half up."""
    if rounding not in tuple(Rounding):
        raise InputError(_("The rounding rule must be “up” or “nearest”."))
    return _to_digits(error, digits, ROUND_UP if rounding == Rounding.UP and digits == 2 else ROUND_HALF_UP)


def round_norm(norm: Number, *, digits: int = 2) -> Decimal:
    """Down, since a norm that is rounded up allows more than was required."""
    return _to_digits(norm, digits, ROUND_DOWN)


def _to_digits(error: Number, digits: int, mode: str) -> Decimal:
    if digits not in (1, 2):
        raise InputError(_("An error is stated with one or two significant digits."))
    exact = without_noise(error)
    if exact <= 0:
        raise InputError(_("An error must be greater than zero, but it is {error}.", error=exact))
    rounded = Context(prec=digits, rounding=mode).plus(exact)
    return rounded.quantize(Decimal((0, (1,), rounded.adjusted() - digits + 1)), context=_ALL_DIGITS)


def round_like(value: Number, error: Decimal, *, mode: str = ROUND_HALF_UP) -> Decimal:
    """`value` to the last decimal place of an error that is already rounded."""
    exact = to_decimal(value)
    if isinstance(value, float) and exact.adjusted() - error.adjusted() < _ERROR_WITHOUT_NOISE.prec:
        exact = _FLOAT_WITHOUT_NOISE.plus(exact)
    rounded = exact.quantize(error, rounding=mode, context=_ALL_DIGITS)
    return rounded if rounded else rounded.copy_abs()


def round_result(
    value: Number, error: Number, *, rounding: Rounding | str = Rounding.UP, digits: int = 2
) -> Statement:
    """The error to `digits` significant digits, and the value, half up, to the same decimal place."""
    stated = round_error(error, rounding=rounding, digits=digits)
    return Statement(round_like(value, stated), stated)


def format_result(
    value: Number | None,
    error: Number | None,
    unit: str | None = None,
    *,
    rounding: Rounding | str = Rounding.UP,
) -> str:
    """A result for display. With no error to round by, the value stands alone; with no value, a dash."""
    if value is None:
        return format_value(None)
    if error is None or not to_decimal(error):
        return with_unit(format_number(value if isinstance(value, float) else to_decimal(value), 12), unit)
    return round_result(value, error, rounding=rounding).text(unit)


def format_characteristic(
    figure: Number | None, unit: str | None = None, *, rounding: Rounding | str = Rounding.UP
) -> str:
    """An SD or an error on its own, for display. Zero is shown as 0, and an unknown one as a dash."""
    if figure is None:
        return format_value(None)
    stated = round_error(figure, rounding=rounding) if to_decimal(figure) else Decimal(0)
    return with_unit(format_number(stated), unit)


def written_with_unit(written: str, unit: str | None) -> str:
    """A value as it stood in its cell, which may have held the unit too."""
    return written if written.endswith(unit or "") else with_unit(written, unit)


def with_unit(text: str, unit: str | None) -> str:
    return f"{text} {shown_unit(unit)}" if unit else text

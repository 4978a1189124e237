"""The forms in which a result is stated (MI 1317-86, section 4)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from enum import StrEnum
from functools import partial

from labledger.arguments import require_positive
from labledger.decimals import EXACT, Number, to_decimal
from labledger.errors import InputError
from labledger.reporting.characteristics import (
    BoundedParts,
    Bounds,
    Characteristic,
    CharacteristicKind,
    Figures,
    Parts,
    Sd,
)
from labledger.reporting.rounding import Rounding, round_error, round_like, round_norm
from labledger.translations import _


class Form(StrEnum):
    BOUNDS = "bounds"
    SD = "sd"
    PARTS = "parts"
    BOUNDED_PARTS = "bounded_parts"
    INTERVAL = "interval"
    ATTESTATION = "attestation"


@dataclass(frozen=True)
class Observations:
    """What a mean was taken over. `period` is free text: `20 s`, or two dates."""

    count: int
    period: str

    def __post_init__(self) -> None:
        require_positive(self.count, "n")


@dataclass(frozen=True)
class StatedResult:
    """`figures` are rounded, and follow the form: σ; the random and the systematic σ; σ and θ; the error's
    lower and upper bound; the interval's two ends; or none. `norm_met` is None where there is no norm.
    `sd_bounds` hold the true value of an estimated σ, the first figure, at P = 0.95."""

    form: Form
    kind: CharacteristicKind
    value: Decimal
    figures: tuple[Decimal, ...] = ()
    relative: bool = False
    probability: float | None = None
    conditions: str | None = None
    attestation: str | None = None
    observations: Observations | None = None
    norm_met: bool | None = None
    sd_bounds: tuple[Decimal, Decimal] | None = None


_FORMS = {Sd: Form.SD, Parts: Form.PARTS, BoundedParts: Form.BOUNDED_PARTS, Bounds: Form.BOUNDS}


def state_result(
    value: Number,
    characteristic: Characteristic,
    *,
    interval: bool = False,
    norm: Characteristic | None = None,
    observations: Observations | None = None,
    rounding: Rounding | str = Rounding.UP,
    digits: int = 2,
    df: float | None = None,
) -> StatedResult:
    """The value ends at the decimal place of the largest absolute figure of its error.

    `df` are the degrees of freedom of an estimated SD, which then gets its confidence bounds (2.5).
    """
    is_norm = characteristic.kind == CharacteristicKind.NORM
    rule = (
        partial(round_norm, digits=digits)
        if is_norm
        else partial(round_error, rounding=rounding, digits=digits)
    )
    rounded = partial(_rounded, rule=rule)
    figures = characteristic.at(value)
    absolute = rounded(figures)
    place = max(absolute, key=abs)
    stated = StatedResult(
        _FORMS[type(figures)],
        characteristic.kind,
        round_like(value, place),
        rounded(characteristic.figures) if characteristic.relative else absolute,
        relative=characteristic.relative,
        probability=figures.probability if isinstance(figures, Bounds | BoundedParts) else None,
        conditions=characteristic.conditions,
        observations=observations,
        norm_met=None if norm is None else characteristic.meets(norm, value),
        sd_bounds=None if df is None else _sd_bounds(characteristic, figures, df),
    )
    return _as_interval(stated, absolute, place) if interval else stated


def state_by_attestation(
    value: Number, attestation: str, *, observations: Observations | None = None
) -> StatedResult:
    """A reference to the method's attestation stands in place of figures. The value stays as written."""
    if not attestation.strip():
        raise InputError(_("Name the document that attests the method."))
    return StatedResult(
        Form.ATTESTATION,
        CharacteristicKind.ATTESTED,
        to_decimal(value),
        attestation=attestation,
        observations=observations,
    )


def _sd_bounds(characteristic: Characteristic, absolute: Figures, df: float) -> tuple[Decimal, Decimal]:
    """Rounded outward. Only this form needs NumPy and SciPy."""
    import numpy as np

    from labledger.distributions import sd_interval

    figures = characteristic.figures if characteristic.relative else absolute
    if characteristic.kind != CharacteristicKind.ESTIMATE or isinstance(figures, Bounds):
        raise InputError(_("Only an estimated SD has confidence bounds."))
    sd = figures.sd if isinstance(figures, Sd) else figures.random
    require_positive(sd, "σ")
    if not df >= 1:
        raise InputError(_("An estimated SD has at least one degree of freedom."))
    lower, upper = (float(end[0]) for end in sd_interval(np.array([sd]), np.array([df])))
    return round_norm(lower), round_error(upper)


def _rounded(figures: Figures, rule: Callable[[float], Decimal]) -> tuple[Decimal, ...]:
    match figures:
        case Sd(sd):
            listed = [sd]
        case Parts(first, second) | BoundedParts(first, second) | Bounds(first, second):
            listed = [first, second]
    return tuple(rule(abs(figure)).copy_sign(Decimal(figure)) if figure else Decimal(0) for figure in listed)


def _as_interval(stated: StatedResult, bounds: tuple[Decimal, ...], place: Decimal) -> StatedResult:
    """The true value is the result less the error, so the error's upper bound gives the lower end."""
    if stated.form is not Form.BOUNDS:
        raise InputError(_("An interval needs the bounds of the error, not its SD."))
    if stated.kind != CharacteristicKind.ESTIMATE:
        return stated  # 4.3 keeps the interval for estimates
    lower, upper = bounds
    ends = (
        round_like(EXACT.subtract(stated.value, upper), place, mode=ROUND_FLOOR),
        round_like(EXACT.subtract(stated.value, lower), place, mode=ROUND_CEILING),
    )
    return replace(stated, form=Form.INTERVAL, figures=ends, relative=False)

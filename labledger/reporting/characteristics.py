"""The three kinds of error characteristic, and the figures that express one (MI 1317-86, 2.1)."""

import math
from dataclasses import dataclass, replace
from enum import StrEnum

from labledger.arguments import require_not_negative, require_positive, require_probability
from labledger.decimals import Number, to_decimal
from labledger.errors import InputError
from labledger.reporting.rounding import without_noise
from labledger.translations import N_, _


class CharacteristicKind(StrEnum):
    """Required of a method; assigned to every result of a method; belonging to one obtained result."""

    NORM = "norm"
    ATTESTED = "attested"
    ESTIMATE = "estimate"


KIND_NAMES = {
    CharacteristicKind.NORM: N_("error norm"),
    CharacteristicKind.ATTESTED: N_("attested error characteristic"),
    CharacteristicKind.ESTIMATE: N_("estimate of the error"),
}


@dataclass(frozen=True)
class Sd:
    sd: float

    def __post_init__(self) -> None:
        require_positive(self.sd, "σ")


@dataclass(frozen=True)
class Parts:
    """The SDs of the random part and of the non-excluded systematic part."""

    random: float
    systematic: float

    def __post_init__(self) -> None:
        require_not_negative(min(self.random, self.systematic), "σ")
        require_positive(self.sd, "σ")

    @property
    def sd(self) -> float:
        return math.hypot(self.random, self.systematic)


@dataclass(frozen=True)
class Bounds:
    """The error, result less true value, lies from `lower` to `upper`. At P = 1 these are limits."""

    lower: float
    upper: float
    probability: float = 0.95

    def __post_init__(self) -> None:
        require_probability(self.probability)
        if to_decimal(self.lower) >= to_decimal(self.upper):
            raise InputError(_("The lower bound of an error must be below its upper bound."))

    @classmethod
    def symmetric(cls, error: float, probability: float = 0.95) -> "Bounds":
        require_positive(error, "Δ")
        return cls(-error, error, probability)


@dataclass(frozen=True)
class BoundedParts:
    """The SD of the random part, and the bounds ±θ of the non-excluded systematic part (2.4)."""

    random: float
    theta: float
    probability: float = 0.95

    def __post_init__(self) -> None:
        require_positive(self.random, "σ")
        require_positive(self.theta, "θ")
        require_probability(self.probability)


Figures = Sd | Parts | BoundedParts | Bounds


@dataclass(frozen=True)
class Characteristic:
    """`relative` figures are in % of the level. Others may grow with it: figure + `slope` · |level|."""

    kind: CharacteristicKind
    figures: Figures
    relative: bool = False
    slope: float = 0.0
    range_min: float | None = None
    range_max: float | None = None
    conditions: str | None = None

    def __post_init__(self) -> None:
        require_not_negative(self.slope, "b")
        if self.slope and (self.relative or isinstance(self.figures, Parts | BoundedParts)):
            raise InputError(_("A slope applies only to an absolute SD or to absolute bounds."))

    def at(self, level: Number) -> Figures:
        """The absolute figures at this level, which must lie inside the range."""
        self._require_in_range(level)
        size = abs(float(to_decimal(level)))
        if self.relative and not size:
            raise InputError(_("A relative error has no meaning for a result of zero."))
        scale, growth = size / 100 if self.relative else 1, self.slope * size
        match self.figures:
            case Sd(sd):
                return Sd(sd * scale + growth)
            case Parts(random, systematic):
                return Parts(random * scale, systematic * scale)
            case BoundedParts(random, theta, probability):
                return BoundedParts(random * scale, theta * scale, probability)
            case Bounds(lower, upper):
                return replace(self.figures, lower=lower * scale - growth, upper=upper * scale + growth)

    def meets(self, norm: "Characteristic", level: Number) -> bool:
        """Whether the error at this level is within the norm. Unrounded figures are compared."""
        own, allowed = self.at(level), norm.at(level)
        if isinstance(own, Parts) and isinstance(allowed, Parts):
            pairs = [(own.random, allowed.random), (own.systematic, allowed.systematic)]
        elif (
            isinstance(own, BoundedParts)
            and isinstance(allowed, BoundedParts)
            and own.probability == allowed.probability
        ):
            pairs = [(own.random, allowed.random), (own.theta, allowed.theta)]
        elif isinstance(own, Sd | Parts) and isinstance(allowed, Sd):
            pairs = [(own.sd, allowed.sd)]
        elif (
            isinstance(own, Bounds) and isinstance(allowed, Bounds) and own.probability == allowed.probability
        ):
            pairs = [(own.upper, allowed.upper), (allowed.lower, own.lower)]
        else:
            raise InputError(_("Give the error and its norm in one form: as SDs, or as bounds with one P."))
        return all(without_noise(smaller) <= without_noise(larger) for smaller, larger in pairs)

    def _require_in_range(self, level: Number) -> None:
        exact = to_decimal(level)
        below = self.range_min is not None and exact < to_decimal(self.range_min)
        if below or (self.range_max is not None and exact > to_decimal(self.range_max)):
            raise InputError(
                _("{level} is outside the range in which this error characteristic holds.", level=exact)
            )

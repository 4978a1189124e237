"""Whether an attestation meets a norm at every level that both cover (MI 1317-86, 2.1)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum

from labledger.errors import InputError
from labledger.measuring_ranges import shared_range
from labledger.reporting.characteristics import Characteristic, CharacteristicKind, Sd
from labledger.translations import N_
from labledger.units import convert

FIGURE_SYMBOLS = {
    "repeatability_sd": "σ_r",
    "intermediate_sd": "σ_I",
    "reproducibility_sd": "σ_R",
    "theta": "θ",
    "error": "Δ",
}


class Compliance(StrEnum):
    """From the best to the worst."""

    MET = "met"
    NOT_COMPARABLE = "not_comparable"
    NOT_MET = "not_met"


COMPLIANCE_NAMES: Mapping[str, str] = {
    Compliance.MET: N_("the norm is met"),
    Compliance.NOT_COMPARABLE: N_("cannot be compared"),
    Compliance.NOT_MET: N_("the norm is not met"),
}


class Obstacle(StrEnum):
    NOT_ATTESTED = "not_attested"
    UNITS = "units"
    OPEN_RANGE = "open_range"


@dataclass(frozen=True, kw_only=True)
class MethodFigures:
    """An attestation or a norm. `relative` figures are in %; the others and the range are in `unit`.

    An SD in `divisors` is not printed, but is the limit r or R over that number.
    """

    figures: Mapping[str, Decimal]
    relative: bool = False
    unit: str | None = None
    range_min: Decimal | None = None
    range_max: Decimal | None = None
    document: str | None = None
    divisors: Mapping[str, float] = field(default_factory=dict)

    @property
    def needs_unit(self) -> bool:
        return not self.relative or self.range_min is not None or self.range_max is not None


@dataclass(frozen=True)
class NormCheck:
    """One figure of a norm. `level` is where it fails, if one side is absolute and the other relative."""

    figure: str
    attested: MethodFigures
    norm: MethodFigures
    compliance: Compliance
    obstacle: Obstacle | None = None
    level: Decimal | None = None


def check_norm(attested: MethodFigures, norm: MethodFigures) -> list[NormCheck]:
    """One check for each figure that the norm sets; none if the ranges do not overlap."""
    unchecked = [NormCheck(name, attested, norm, Compliance.NOT_COMPARABLE) for name in norm.figures]
    allowed = _in_unit_of(attested, norm)
    if allowed is None:
        return [replace(check, obstacle=Obstacle.UNITS) for check in unchecked]
    shared = shared_range(*((one.range_min, one.range_max) for one in (attested, allowed)))
    return [_judged(check, allowed, *shared) for check in unchecked] if shared else []


def worst_compliance(checks: Iterable[NormCheck]) -> Compliance | None:
    """None where no norm applies."""
    return max((check.compliance for check in checks), key=list(Compliance).index, default=None)


def _in_unit_of(attested: MethodFigures, norm: MethodFigures) -> MethodFigures | None:
    source, target = norm.unit, attested.unit
    if source == target or not (attested.needs_unit and norm.needs_unit):
        return norm
    if not (source and target):
        return None
    try:
        factor = convert(Decimal(1), source, target)
    except InputError:
        return None
    low, high = (end and end * factor for end in (norm.range_min, norm.range_max))
    figures = {name: size if norm.relative else size * factor for name, size in norm.figures.items()}
    return replace(norm, figures=figures, unit=target, range_min=low, range_max=high)


def _judged(check: NormCheck, norm: MethodFigures, low: Decimal | None, high: Decimal | None) -> NormCheck:
    attested, name = check.attested, check.figure
    if name not in attested.figures:
        return replace(check, obstacle=Obstacle.NOT_ATTESTED)
    if attested.relative == norm.relative or not (attested.figures[name] and norm.figures[name]):
        met = attested.figures[name] <= norm.figures[name]
        return replace(check, compliance=Compliance.MET if met else Compliance.NOT_MET)
    # A percentage grows with the level and an absolute figure does not, so the ends of the range decide.
    own = Characteristic(CharacteristicKind.ATTESTED, Sd(float(attested.figures[name])), attested.relative)
    allowed = Characteristic(CharacteristicKind.NORM, Sd(float(norm.figures[name])), norm.relative)
    for end in (high, low) if attested.relative else (low, high):
        if end and not own.meets(allowed, end):
            return replace(check, compliance=Compliance.NOT_MET, level=end)
    above_zero, below_zero = low is not None and low > 0, high is not None and high < 0
    settled = (low if below_zero else high) is not None if attested.relative else above_zero or below_zero
    if settled:
        return replace(check, compliance=Compliance.MET)
    return replace(check, obstacle=Obstacle.OPEN_RANGE)

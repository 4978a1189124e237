"""The systematic error of an indirect measurement: formula 6.6."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from labledger.arguments import non_negative, settle
from labledger.certification.derivatives import differentiate
from labledger.certification.formula import parse
from labledger.decimals import LARGEST_EXPONENT, to_decimal
from labledger.errors import InputError
from labledger.findings import Finding, of_certification
from labledger.tolerance import at_most
from labledger.translations import _

DOMINANCE = 3


@dataclass(frozen=True)
class Quantity:
    """A directly measured a_i, with the bound θ_i of its systematic error. θ_i = 0 marks a constant."""

    name: str
    value: float
    theta: float

    def __post_init__(self) -> None:
        settle(self, value=float(to_decimal(self.value)), theta=non_negative(f"θ({self.name})", self.theta))


@dataclass(frozen=True)
class Term:
    """`contribution` is |∂f/∂a_i · θ_i|, and `share` its part in the sum of squares, if that is not zero."""

    name: str
    value: float
    theta: float
    sensitivity: float
    contribution: float
    share: float | None


@dataclass(frozen=True)
class Budget:
    """`coefficient` is K. `dominant` names the term that makes it 1."""

    formula: str
    value: float
    terms: tuple[Term, ...]
    root_sum_of_squares: float
    coefficient: float
    dominant: str | None
    theta: float
    findings: tuple[Finding, ...]


def budget(formula: str, quantities: Iterable[Quantity]) -> Budget:
    """θ = K √Σ(∂f/∂a_i · θ_i)², with K = 1 if one term is at least three times the others' sum, else 1.1."""
    given = list(quantities)
    if repeated := [name for name, count in Counter(one.name for one in given).items() if count > 1]:
        raise InputError(_("The quantity {name} is given twice.", name=repeated[0]))
    result = differentiate(parse(formula), {one.name: one.value for one in given})
    used = [one for one in given if one.name in result.slopes]
    if not used:
        raise InputError(_("The formula uses none of the quantities."))
    parts = {one.name: abs(result.slopes[one.name] * one.theta) for one in used}
    if max(abs(result.value), *parts.values()) >= 10.0**LARGEST_EXPONENT:
        raise InputError(_("The result of the formula, or its error, is above 1e{n}.", n=LARGEST_EXPONENT))
    root, dominant = math.hypot(*sorted(parts.values())), _dominant(parts)
    terms = tuple(
        Term(
            one.name,
            one.value,
            one.theta,
            result.slopes[one.name],
            part,
            (part / root) ** 2 if root else None,
        )
        for one, part in zip(used, parts.values(), strict=True)
    )
    coefficient = 1.0 if dominant else 1.1
    findings = tuple(_findings(given, result.slopes))
    return Budget(formula, result.value, terms, root, coefficient, dominant, coefficient * root, findings)


def _dominant(parts: Mapping[str, float]) -> str | None:
    *others, largest = sorted(parts, key=parts.__getitem__)
    rest = math.fsum(parts[name] for name in others)
    return largest if parts[largest] and at_most(DOMINANCE * rest, parts[largest]) else None


def _findings(given: Sequence[Quantity], slopes: Mapping[str, float]) -> Iterator[Finding]:
    for quantity in given:
        if quantity.name not in slopes:
            yield of_certification.QUANTITY_NOT_USED(name=quantity.name)
        elif quantity.theta and not slopes[quantity.name]:
            yield of_certification.NO_SENSITIVITY(name=quantity.name)

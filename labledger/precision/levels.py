"""Precision as a function of the level m (ISO 5725-2, 7.5)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from labledger.decimals import Number, to_decimal
from labledger.errors import InputError
from labledger.findings import Finding, of_precision
from labledger.precision.cells import require_results
from labledger.precision.sums import Floats
from labledger.translations import _

_MOST_ROUNDS = 1000
_SETTLED = 1e-11


class Relation(StrEnum):
    PROPORTIONAL = "proportional"
    LINEAR = "linear"
    LOGARITHMIC = "logarithmic"


RELATION_FORMULAS: Mapping[Relation, str] = {
    Relation.PROPORTIONAL: "s = b·m",
    Relation.LINEAR: "s = a + b·m",
    Relation.LOGARITHMIC: "lg s = c + d·lg m",
}


@dataclass(frozen=True)
class LevelFit:
    """`intercept` is a or c, and `slope` is b or d. `misfit` is the root mean square of (s − ŝ) / ŝ."""

    relation: Relation
    intercept: float
    slope: float
    fitted: tuple[float, ...]
    misfit: float

    def sd_at(self, level: float) -> float:
        return float(_predicted(self.relation, self.intercept, self.slope, np.array([level]))[0])


@dataclass(frozen=True)
class PrecisionByLevel:
    """The points in order of level, and the relations that are estimable; findings tell of the others."""

    levels: tuple[float, ...]
    sds: tuple[float, ...]
    fits: tuple[LevelFit, ...]
    findings: tuple[Finding, ...]

    def fit(self, relation: Relation) -> LevelFit | None:
        return next((fit for fit in self.fits if fit.relation == relation), None)


def precision_by_level(levels: Sequence[Number], sds: Sequence[Number]) -> PrecisionByLevel:
    """Fit the standard's three relations to the mean and SD of each level."""
    require_results(levels, sds)
    points = sorted((float(to_decimal(m)), float(to_decimal(s))) for m, s in zip(levels, sds, strict=True))
    m, s = np.array(points).T
    if (s < 0).any() or not s.any():
        raise InputError(_("The SDs cannot be negative, nor all zero."))
    if len(set(m)) < 2:
        raise InputError(_("Precision against level needs at least two different levels."))
    outcomes = list(_fits(m, s))
    return PrecisionByLevel(
        levels=tuple(m.tolist()),
        sds=tuple(s.tolist()),
        fits=tuple(outcome for outcome in outcomes if isinstance(outcome, LevelFit)),
        findings=tuple(outcome for outcome in outcomes if isinstance(outcome, Finding)),
    )


def _fits(m: Floats, s: Floats) -> Iterator[LevelFit | Finding]:
    positive = (m > 0).all()
    # With the weights 1/(b·m)², b is simply the mean of s/m.
    yield (
        _fit(Relation.PROPORTIONAL, 0.0, (s / m).mean(), m, s)
        if positive
        else of_precision.LEVEL_NOT_POSITIVE()
    )
    if len(set(m)) < 3:
        yield of_precision.FEW_LEVELS()
        return
    line = _reweighted_line(m, s)
    yield _fit(Relation.LINEAR, *line, m, s) if line else of_precision.NO_LINE()
    if not s.all():
        yield of_precision.SD_IS_ZERO()
    elif positive:
        yield _fit(Relation.LOGARITHMIC, *_line(np.log10(m), np.log10(s), np.ones(len(m))), m, s)


def _reweighted_line(m: Floats, s: Floats) -> tuple[float, float] | None:
    """s = a + b·m with the weights 1/ŝ², iterated until ŝ stays as it is."""
    expected = s if s.all() else np.full(len(s), s.mean())
    for _round in range(_MOST_ROUNDS):
        intercept, slope = _line(m, s, (expected.min() / expected) ** 2)
        fitted = intercept + slope * m
        if np.allclose(fitted, expected, rtol=_SETTLED, atol=0):
            return intercept, slope
        # Half steps reach the same line, where whole ones can swing for ever or cross zero.
        expected = (expected + np.maximum(fitted, 0)) / 2
        if expected.min() < _SETTLED * s[s > 0].min():
            break
    return None


def _line(x: Floats, y: Floats, weights: Floats) -> tuple[float, float]:
    x_mean, y_mean = np.average(x, weights=weights), np.average(y, weights=weights)
    slope = (weights * (x - x_mean)) @ (y - y_mean) / (weights @ (x - x_mean) ** 2)
    return float(y_mean - slope * x_mean), float(slope)


def _fit(relation: Relation, intercept: float, slope: float, m: Floats, s: Floats) -> LevelFit:
    fitted = _predicted(relation, intercept, slope, m)
    misfit = float(np.sqrt(np.mean((s / fitted - 1) ** 2)))
    return LevelFit(relation, intercept, float(slope), tuple(fitted.tolist()), misfit)


def _predicted(relation: Relation, intercept: float, slope: float, m: Floats) -> Floats:
    if relation is not Relation.LOGARITHMIC:
        return intercept + slope * m
    if (m <= 0).any():
        raise InputError(_("The proportional and logarithmic relations need levels above zero."))
    return 10 ** (intercept + slope * np.log10(m))

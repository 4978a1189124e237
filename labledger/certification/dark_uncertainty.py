"""Further views of x_j = μ + λ_j + ε_j, where λ has the unknown SD τ and ε_j the known SD u_j."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from labledger.certification.normality import Normality, shapiro_wilk
from labledger.certification.weighting import Figure
from labledger.decimals import centred, restored
from labledger.distributions import COVERAGE, chi_square, special

Floats = NDArray[np.float64]

# The first test of NIST's Decision Tree.
CONSISTENT_ABOVE = 0.10
_MAD_TO_SD = 1.4826
# The quadrature's nodes are τ = c · e^z.
_LOWEST_Z, _HIGHEST_Z, _NODES = -12.0, 9.0, 400
_SCANNED = 200


@dataclass(frozen=True)
class Bayes:
    """The posterior of μ: its mean, its SD `u` and its central 95 %. `tau` is the posterior mean of τ."""

    value: float
    u: float
    low: float
    high: float
    tau: float


@dataclass(frozen=True)
class TauInterval:
    """95 %, by the Q profile."""

    low: float
    high: float


@dataclass(frozen=True)
class Assumptions:
    """Cochran's Q at τ = 0, and Shapiro–Wilk on (x − median) / u. `normality` is None for equal values."""

    q: float
    p_value: float
    consistent: bool
    normality: Normality | None


class Model:
    """Three figures or more. Inside, they are centred, and in units of their median u."""

    def __init__(self, figures: Sequence[Figure]) -> None:
        ordered = sorted(figures, key=lambda one: (one.value, one.error))
        self._offset, deviations = centred(one.value for one in ordered)
        u = np.array([one.error for one in ordered]) / COVERAGE
        self._scale = float(np.median(u))
        self._x, self._u, self._df = deviations / self._scale, u / self._scale, len(u) - 1.0

    @property
    def is_in_range(self) -> bool:
        """Whether the fourth powers of its figures fit a float."""
        return bool(max(np.ptp(self._x), self._u.max()) / self._u.min() < 1e30)

    def assumptions(self) -> Assumptions:
        q = self._q(0.0)
        p_value = float(special.chdtrc(self._df, q))
        normality = shapiro_wilk((self._x - np.median(self._x)) / self._u)
        return Assumptions(q, p_value, p_value > CONSISTENT_ABOVE, normality)

    def tau_interval(self) -> TauInterval:
        """Q(τ) = χ²(0.975) and χ²(0.025). Q falls as τ grows, and is below Σ(x − x̄)² / τ²."""

        def where(limit: float) -> float:
            if self._q(0.0) <= limit:
                return 0.0
            beyond = 2 * math.sqrt(self._x.var() * len(self._x) / limit)
            return self._scale * _root(lambda tau: self._q(tau) - limit, 0, beyond)

        return TauInterval(where(chi_square(0.975, self._df)), where(chi_square(0.025, self._df)))

    def reml_tau(self) -> float:
        """The restricted likelihood may have two maxima, so it is scanned before its slope is solved."""
        least, spread = self._u.min() / 1000, float(np.ptp(self._x))
        if spread <= least:
            return 0.0
        taus = np.concatenate([[0], np.geomspace(least, 10 * spread, _SCANNED)])
        best = int(self._log_likelihood(taus).argmax())
        low, high = taus[max(best - 1, 0)], taus[min(best + 1, _SCANNED)]

        def slope(tau: float) -> float:
            v, mean, _q = self._at(np.array([tau]))
            return float((v**2 * (self._x - mean) ** 2).sum() - v.sum() + (v**2).sum() / v.sum())

        return self._scale * (_root(slope, low, high) if slope(low) > 0 > slope(high) else float(taus[best]))

    def bayes(self) -> Bayes:
        """A flat prior for μ, and a half-Cauchy one for τ. Given τ, μ is normal, so μ is a mixture."""
        c = _MAD_TO_SD * float(np.median(np.abs(self._x - np.median(self._x)))) or 1.0
        step = (_HIGHEST_Z - _LOWEST_Z) / (_NODES - 1)
        # One wild value can put τ past the usual nodes, so they go on as far as it needs.
        further = max(0, math.ceil((math.log1p(np.ptp(self._x) / c) + 5 - _HIGHEST_Z) / step))
        z = _LOWEST_Z + step * np.arange(_NODES + further)
        taus = c * np.exp(z)
        logarithms = self._log_likelihood(taus) - np.logaddexp(z, -z)
        weights = np.exp(logarithms - logarithms.max())
        weights /= weights.sum()
        v, means, _q = self._at(taus)
        sds = v.sum(axis=1) ** -0.5
        mean = float(weights @ means)
        sd = math.sqrt(weights @ (sds**2 + (means - mean) ** 2))

        def quantile(share: float) -> float:
            def excess(at: float) -> float:
                return float(weights @ special.ndtr((mean + sd * at - means) / sds)) - share

            # By Chebyshev's inequality, under 1 % lies beyond ten SDs.
            return self._restored(mean + sd * _root(excess, -10, 10))

        tau = self._scale * float(weights @ taus)
        return Bayes(self._restored(mean), self._scale * sd, quantile(0.025), quantile(0.975), tau)

    def _at(self, taus: Floats) -> tuple[Floats, Floats, Floats]:
        """A row for each τ: v = 1 / (u² + τ²), the weighted mean, and Q."""
        v = 1 / (self._u**2 + taus[:, np.newaxis] ** 2)
        means = (v * self._x).sum(axis=1) / v.sum(axis=1)
        return v, means, (v * (self._x - means[:, np.newaxis]) ** 2).sum(axis=1)

    def _q(self, tau: float) -> float:
        return float(self._at(np.array([tau]))[2][0])

    def _log_likelihood(self, taus: Floats) -> Floats:
        """½ (Σ ln v − ln Σv − Q): μ is integrated out."""
        v, _means, q = self._at(taus)
        return np.asarray((np.log(v).sum(axis=1) - np.log(v.sum(axis=1)) - q) / 2)

    def _restored(self, x: float) -> float:
        return restored(self._offset, self._scale * x)


def _root(function: Callable[[float], float], low: float, high: float) -> float:
    from scipy.optimize import brentq  # slow to import

    return float(brentq(function, low, high, xtol=1e-15 * (high - low), maxiter=500))

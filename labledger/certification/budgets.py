"""The uncertainty of a certified value: U = k √(u_char² + u_bb² + u_lts² + u_sts²)."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from labledger.certification.inputs import Inputs
from labledger.distributions import special, student
from labledger.findings import Finding, of_producers
from labledger.translations import N_

LEAST_COVERAGE_FACTOR = 2.0
# A mean within this many standard uncertainties of zero gives no relative term.
NEAR_ZERO = 3.0
# Nine degrees of freedom may be computed as 8.999999999999998.
_NOISE = 1e-9


class Source(StrEnum):
    CHARACTERISATION = "characterisation"
    HOMOGENEITY = "homogeneity"
    STORAGE = "storage"
    TRANSPORT = "transport"


SOURCE_NAMES: Mapping[str, str] = {
    Source.CHARACTERISATION: N_("Characterisation, u_char"),
    Source.HOMOGENEITY: N_("Homogeneity, u_bb"),
    Source.STORAGE: N_("Storage, u_lts"),
    Source.TRANSPORT: N_("Transport, u_sts"),
}
_NOT_ASSESSED = {
    Source.HOMOGENEITY: of_producers.NO_HOMOGENEITY,
    Source.STORAGE: of_producers.NO_STORAGE,
    Source.TRANSPORT: of_producers.NO_TRANSPORT,
}


@dataclass(frozen=True)
class BudgetTerm:
    """`u` is None if the term was not assessed, and `df` if it is taken as exactly known.

    `share` is that of the combined variance. `scale` is the value over the mean of the study that gave the
    term, if the term was carried over as a relative one; `u` includes it.
    """

    source: Source
    u: float | None
    df: float | None
    share: float | None
    scale: float | None = None


@dataclass(frozen=True)
class UncertaintyBudget:
    """`df` is Welch–Satterthwaite's, None for infinity. `k` differs from `k_from_df` only if `k_fixed`."""

    terms: tuple[BudgetTerm, ...]
    u: float
    df: float | None
    k: float
    expanded: float
    k_from_df: float
    k_fixed: bool

    @property
    def probability(self) -> float:
        """A k that the experts fixed covers what Student's distribution says, which may be far from 0.95."""
        covered = 2 * float(special.stdtr(self.df or math.inf, self.k)) - 1 if self.k_fixed else 0.95
        return round(min(covered, 0.99), 2)

    def term(self, source: Source | str) -> BudgetTerm:
        return next(one for one in self.terms if one.source == source)


def coverage_factor(df: float | None) -> float:
    """k = max(2, t(⌊ν⌋))."""
    by_student = 0.0 if df is None else student(float(math.floor(df + _NOISE)))
    return max(LEAST_COVERAGE_FACTOR, by_student)


def combine(inputs: Inputs, value: float, u_char: float, df_char: float | None) -> UncertaintyBudget:
    parts: list[tuple[Source, float | None, float | None, float | None]] = [
        (Source.CHARACTERISATION, u_char, df_char, None)
    ]
    for source, (u, df, mean) in _given(inputs).items():
        scale = value / mean if u and mean and _is_relative(value, u_char, mean, u) else None
        parts.append((source, u * scale if u and scale else u, None if u is None else df, scale))
    total = math.hypot(*(u for _source, u, _df, _scale in parts if u))
    terms = tuple(
        BudgetTerm(source, u, df, None if u is None else (u / total) ** 2, scale)
        for source, u, df, scale in parts
    )
    inverse = math.fsum(one.share**2 / one.df for one in terms if one.share and one.df)
    df = 1 / inverse if inverse > _NOISE else None
    k = inputs.coverage_factor or coverage_factor(df)
    return UncertaintyBudget(
        terms, total, df, k, k * total, coverage_factor(df), k_fixed=inputs.coverage_factor is not None
    )


def check_budget(inputs: Inputs, budget: UncertaintyBudget) -> Iterator[Finding]:
    given = _given(inputs)
    yield from (_NOT_ASSESSED[one.source]() for one in budget.terms if one.u is None)
    if any(u and mean is not None and not budget.term(one).scale for one, (u, _df, mean) in given.items()):
        yield of_producers.TERMS_ABSOLUTE()
    if budget.k < budget.k_from_df:
        yield of_producers.SMALL_COVERAGE_FACTOR(k=budget.k, needed=budget.k_from_df)


def _given(inputs: Inputs) -> dict[Source, tuple[float | None, float | None, float | None]]:
    """Each term with its degrees of freedom and its study's mean."""
    return {
        Source.HOMOGENEITY: (inputs.sigma_h, inputs.df_h, inputs.mean_h),
        Source.STORAGE: (inputs.u_lts, inputs.df_lts, inputs.mean_lts),
        Source.TRANSPORT: (inputs.u_sts, inputs.df_sts, inputs.mean_sts),
    }


def _is_relative(value: float, u_char: float, mean: float, u: float) -> bool:
    return value / mean > 0 and abs(value) > NEAR_ZERO * u_char and abs(mean) > NEAR_ZERO * u

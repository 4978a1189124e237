"""From sums of squares to variance components and SDs (ISO 5725-3, clause 9), for many data sets at once.

In these arrays NaN stands for "not estimable"; the results built from them say None or null.
"""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from labledger.precision.sums import Floats, Sums

# A difference this small beside its terms is rounding: it must not decide a sign or a tie.
ROUNDING = 1e-12


class Negative(StrEnum):
    """What becomes of a variance component that is estimated below zero."""

    KEEP = "keep"
    ZERO = "zero"


@dataclass(frozen=True)
class Components:
    """A row for each data set; a column for each factor, outermost first, and a last for the residual.

    `coefficients[:, i, j]` multiplies component j in the expected mean square i. `estimated` is the
    solution before the rule for negative components. `sd` takes in a column's component and all below it.
    """

    df: Floats
    mean_squares: Floats
    coefficients: Floats
    estimated: Floats
    components: Floats
    sd: Floats
    sd_df: Floats


def solve_components(sums: Sums, *, negative: Negative = Negative.KEEP) -> Components:
    """Solve E[MS_i] = Σ_(j ≥ i) σ_j² (K(i, j) − K(i − 1, j)) / df_i.

    A source without degrees of freedom is not estimable, and its variance stays in the source above it.
    """
    df = sums.df
    known = df > 0
    divisor = np.where(known, df, 1.0)
    mean_squares = np.where(known, sums.squares / divisor, 0.0)
    coefficients = np.triu(np.diff(sums.sizes[:, :, 1:], axis=1)) / divisor[:, :, None]
    weights = _inverse(coefficients, known)
    terms = weights * mean_squares[:, None, :]
    estimated = terms.sum(axis=2)
    estimated[np.abs(estimated) <= ROUNDING * np.abs(terms).sum(axis=2)] = 0.0
    counted = (estimated > 0) | (Negative(negative) is Negative.KEEP)
    variance, sd_df = _cumulated(terms * counted[:, :, None], divisor, known)

    def stated(figures: Floats) -> Floats:
        return np.where(known, figures, np.nan)

    return Components(
        df=df,
        mean_squares=stated(mean_squares),
        coefficients=coefficients,
        estimated=stated(estimated),
        components=stated(np.where(counted, estimated, 0.0)),
        sd=np.sqrt(stated(variance)),
        sd_df=stated(sd_df),
    )


def _inverse(coefficients: Floats, known: np.ndarray) -> Floats:
    """Each component as a linear combination of the mean squares, found from the residual upward."""
    weights = np.zeros_like(coefficients)
    for source in reversed(range(known.shape[1])):
        row = np.zeros(known.shape)
        row[:, source] = 1.0
        for below in range(source + 1, known.shape[1]):
            row -= coefficients[:, source, below, None] * weights[:, below]
        diagonal = coefficients[:, source, source, None]
        np.divide(row, diagonal, out=weights[:, source], where=known[:, source, None])
    return weights


def _cumulated(terms: Floats, df: Floats, known: np.ndarray) -> tuple[Floats, Floats]:
    """The variance at each source, never less than the one below, and Satterthwaite's ν.

    For a variance Σ a_i MS_i, ν = (Σ a_i MS_i)² / Σ ((a_i MS_i)² / df_i).
    """
    variance, sd_df = np.empty_like(df), np.empty_like(df)
    parts = np.zeros_like(df)
    below, below_df = np.full(len(df), -1.0), np.full(len(df), np.nan)
    for source in reversed(range(df.shape[1])):
        parts += terms[:, source]
        total = parts.sum(axis=1)
        lowest = below < 0
        rises = known[:, source] & (total > below * (1 + ROUNDING))
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            satterthwaite = 1 / ((parts / total[:, None]) ** 2 / df).sum(axis=1)
        below = np.where(rises, total, below)
        below_df = np.where(rises, np.where(lowest, df[:, source], satterthwaite), below_df)
        variance[:, source], sd_df[:, source] = below, below_df
    return variance, sd_df

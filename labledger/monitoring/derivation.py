"""The σ that tests and charts use, from whichever figures a method's document prints.

σ_r is for single replicates, and r limits the range of `replicates` of them, or of two. σ_I, σ_R, R and Δ are
for the reported result, their mean.
"""

from collections.abc import Mapping
from enum import StrEnum
from typing import Any

import polars as pl

from labledger.distributions import COVERAGE
from labledger.precision.estimates import LIMIT_FACTOR
from labledger.precision.ranges import repeatability_factor
from labledger.scores import standard_uncertainty
from labledger.translations import N_, _


class Derivation(StrEnum):
    REPEATABILITY_LIMIT = "from_repeatability_limit"
    RANGE_OF_N = "from_repeatability_limit_of_n"
    REPRODUCIBILITY_SD = "from_reproducibility_sd"
    REPRODUCIBILITY_LIMIT = "from_reproducibility_limit"
    ERROR = "from_error"
    MEAN = "from_mean"
    MEAN_UNCONVERTED = "for_mean"


DERIVATION_TEXTS: dict[str, str] = {
    Derivation.REPEATABILITY_LIMIT: N_("σ_r is derived from the repeatability limit: r/2.8."),
    Derivation.RANGE_OF_N: N_("σ_r is derived from the limit for the range of n replicates: r/f(n)."),
    Derivation.REPRODUCIBILITY_SD: N_("σ_I is derived: σ_R stands in as its upper bound."),
    Derivation.REPRODUCIBILITY_LIMIT: N_("σ_I is derived: R/2.8 stands in as its upper bound."),
    Derivation.ERROR: N_("σ_I is derived: Δ/1.96 stands in as its upper bound."),
    Derivation.MEAN: N_(
        "The attested figure is for a mean of n replicates: σ_I of one is derived as √(σ² + σ_r²(1 − 1/n))."
    ),
    Derivation.MEAN_UNCONVERTED: N_(
        "The attested figure is for a mean of n replicates and no σ_r is given, so such means are tested."
    ),
}


def derived(attestations: pl.DataFrame) -> pl.DataFrame:
    """Fill σ_r and σ_R from the limits. Add `control_sd`, the column it is `control_from`, and `derived`.

    σ_R bounds σ_I from above (ISO 5725-3, 0.9), and Δ/1.96 bounds σ_R.
    """
    # In the order of preference.
    sources = {
        "intermediate_sd": pl.col("intermediate_sd"),
        "reproducibility_sd": pl.col("reproducibility_sd"),
        "reproducibility_limit": pl.col("reproducibility_limit") / LIMIT_FACTOR,
        "error": standard_uncertainty(pl.col("error")),
    }
    stated = pl.coalesce(*sources.values())
    source = pl.coalesce(pl.when(sd.is_not_null()).then(pl.lit(name)) for name, sd in sources.items())
    several = (pl.col("replicates") > 2).fill_null(False)
    factors = {n: repeatability_factor(n) for n in attestations.filter(several)["replicates"].unique()}
    factor = pl.col("replicates").replace_strict(factors, default=LIMIT_FACTOR, return_dtype=pl.Float64)
    within = pl.coalesce("repeatability_sd", pl.col("repeatability_limit") / factor)
    from_limit = pl.col("repeatability_sd").is_null() & within.is_not_null()
    of_mean = stated.is_not_null() & (pl.col("replicates") > 1)
    converted = of_mean & within.is_not_null()
    steps = {
        Derivation.REPEATABILITY_LIMIT: from_limit & ~several,
        Derivation.RANGE_OF_N: from_limit & several,
        Derivation.REPRODUCIBILITY_SD: source == "reproducibility_sd",
        Derivation.REPRODUCIBILITY_LIMIT: source == "reproducibility_limit",
        Derivation.ERROR: source == "error",
        Derivation.MEAN: converted,
        Derivation.MEAN_UNCONVERTED: of_mean & within.is_null(),
    }
    single = (stated**2 + within**2 * (1 - 1 / pl.col("replicates"))).sqrt()
    return attestations.with_columns(
        repeatability_sd=within,
        reproducibility_sd=pl.coalesce(sources["reproducibility_sd"], sources["reproducibility_limit"]),
        control_sd=pl.when(converted).then(single).otherwise(stated),
        control_from=source,
        derived=codes_of(steps),
    )


def implied_theta(scatter: pl.Expr) -> pl.Expr:
    """What Δ leaves for a bias beside the scatter σ: θ = √(Δ² − (1.96 σ)²)."""
    left = pl.col("error") ** 2 - (COVERAGE * scatter) ** 2
    return pl.when(left > 0).then(left.sqrt())


def theta_of_replicates(error: float, repeatability_sd: float | None, replicates: int | None) -> float:
    """The part of Δ that repeating does not average out, or all of Δ where σ_r does not tell.

    Only σ_r is taken off: σ_R holds the laboratory's own bias, which its replicates cannot show.
    """
    scatter = pl.lit(repeatability_sd, pl.Float64) / (replicates or 1) ** 0.5
    return float(pl.DataFrame({"error": [error]}).select(implied_theta(scatter).fill_null(error)).item())


def sd_of_mean(sd_i: pl.Expr, sd_r: pl.Expr, n: pl.Expr) -> pl.Expr:
    """The σ of a mean of n is √(σ_I² − σ_r² (1 − 1/n)); with no σ_r it is taken as σ_I."""
    return (sd_i**2 - pl.min_horizontal(sd_r.fill_null(0), sd_i) ** 2 * (1 - 1 / n)).sqrt()


def with_derivation(attestations: pl.DataFrame) -> pl.DataFrame:
    """The figures as they are printed, and in `derivation` the words for what control derives from them."""
    texts = [codes and describe_derivation(codes) for codes in derived(attestations)["derived"]]
    return attestations.with_columns(derivation=pl.Series(texts, dtype=pl.String))


def describe_derivation(codes: str) -> str:
    return " ".join(_(DERIVATION_TEXTS[code]) for code in codes.split() if code in DERIVATION_TEXTS)


def codes_of(conditions: Mapping[Any, pl.Expr]) -> pl.Expr:
    """The codes whose conditions hold, separated by spaces; null if none does."""
    held = [pl.when(holds).then(pl.lit(str(code))) for code, holds in conditions.items()]
    return pl.concat_str(held, separator=" ", ignore_nulls=True).replace("", None)

"""What each run is compared with: a reference value, the sample without its spike, or its first result.

Each gives K_к, the `deviation`, and its `limit` K, as operational control after RMG 76 does.
"""

import polars as pl

from labledger.bench.choices import sample_name
from labledger.bench.codes import Means
from labledger.bench.limits import control_limit
from labledger.bench.replicates import with_factor

_KIND = pl.col("kind")
_SAMPLE = ("series_id", "specimen")


def with_expected_checks(runs: pl.DataFrame) -> pl.DataFrame:
    """Add a `limit` wherever a comparison is to come: limits for a whole run need their number first."""
    runs = runs.with_columns(specimen=sample_name())
    again = (pl.int_range(pl.len()).over(*_SAMPLE, "kind") > 0) & pl.col("sample").is_not_null()
    return runs.with_columns(
        limit=pl.when(_KIND == Means.CONTROL)
        .then(control_limit())
        .when(_KIND == Means.SPIKE)
        .then("error")
        .when((_KIND == Means.ROUTINE) & again)
        .then("sigma")
    )


def with_comparisons(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `against`, the value that the run should have given, and its `deviation` and `limit`.

    Control sample C: X − C against Δ(C). Spike: X′ − X − C_д against √(Δ(X′)² + Δ(X)²).
    Sample measured again: X₂ − X₁ against f(2) σ, with σ the root mean square of the two results' own.
    Each limit is widened by the most that coarse rounding can add.
    """
    runs = with_factor(runs, pl.lit(2), "pair_factor").with_columns(spread=pl.col("sigma") * pl.col("share"))
    runs = _beside_first(_beside_unspiked(runs))
    widening, error, bare_error = pl.col("widening"), pl.col("error"), pl.col("unspiked_error")
    pooled = ((pl.col("spread") ** 2 + pl.col("first_spread") ** 2) / 2).sqrt()
    by_kind = {
        Means.CONTROL: (pl.col("reference"), control_limit() * widening),
        Means.SPIKE: (pl.col("unspiked") + pl.col("spike"), (error**2 + bare_error**2).sqrt() * widening),
        Means.ROUTINE: (pl.col("first_result"), pl.col("pair_factor") * pooled),
    }
    against, limit = (
        pl.coalesce(pl.when(_KIND.eq(kind.value)).then(pair[place]) for kind, pair in by_kind.items())
        for place in (0, 1)
    )
    return runs.with_columns(
        against=against,
        deviation=deviation_from(against, pl.coalesce("result", "mean")),
        limit=limit + pl.col("step") / pl.when(_KIND == Means.CONTROL).then(2).otherwise(1),
        small_spike=(pl.col("spike") <= error + bare_error).fill_null(False),
    ).drop("pair_factor", "spread", "first_spread", "first_result", "unspiked", "unspiked_error")


def deviation_from(centre: pl.Expr, figure: pl.Expr) -> pl.Expr:
    """A censored run has the least deviation that its limits allow, and none if they allow it to be right."""
    return pl.coalesce(
        figure - centre,
        pl.when(pl.col("most") < centre).then(pl.col("most") - centre),
        pl.when(pl.col("least") > centre).then(pl.col("least") - centre),
    )


def _sound(runs: pl.DataFrame) -> pl.DataFrame:
    """A named sample's runs whose replicates gave a result."""
    named = pl.col("sample").is_not_null()
    return runs.filter(_KIND == Means.ROUTINE, named, ~pl.col("disagree"), pl.col("result").is_not_null())


def _beside_unspiked(runs: pl.DataFrame) -> pl.DataFrame:
    """The sample without its spike: in the same run, or else the last one of that day."""
    day = (*_SAMPLE, "day")
    bare = _sound(runs).select(*day, "run", unspiked="result", unspiked_error="error")
    for keys in ((*day, "run"), day):
        last = bare.unique(keys, keep="last").select(*keys, "unspiked", "unspiked_error")
        runs = runs.join(last, keys, "left", nulls_equal=True, maintain_order="left")
    in_run = pl.col("unspiked").is_not_null()
    names = ("unspiked", "unspiked_error")
    return runs.with_columns(pl.when(in_run).then(name).otherwise(f"{name}_right") for name in names).drop(
        f"{name}_right" for name in names
    )


def _beside_first(runs: pl.DataFrame) -> pl.DataFrame:
    """Always the first result, which is the one that was reported: so a later blunder fails only itself."""
    first = _sound(runs).unique(_SAMPLE, keep="first")
    first = first.select(
        *_SAMPLE, first_place="place", first_day="day", first_result="result", first_spread="spread"
    )
    later = pl.col("place") > pl.col("first_place")
    joined = runs.join(first, _SAMPLE, "left", maintain_order="left")
    return joined.with_columns(pl.when(later).then(pl.col("first_result", "first_spread"))).drop(
        "first_place"
    )

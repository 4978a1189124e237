"""Whether replicates agree, and the result that they give (ISO 5725-6, 5.2)."""

import polars as pl

from labledger.bench.choices import Plan, Rules
from labledger.bench.codes import Means, Outcome
from labledger.bench.limits import ALPHA
from labledger.precision.ranges import range_quantile
from labledger.tolerance import exceeds


def critical_range_factor(n: int, rules: str = Rules.CHART, alpha: float = ALPHA) -> float:
    """f(n), as it is printed: ISO 5725-6 keeps one decimal, and RMG 76 two. Widened, it keeps two."""
    decimals = 1 if rules == Rules.CHART and alpha == ALPHA else 2
    return round(range_quantile(n, 1 - alpha), decimals)


def with_factor(runs: pl.DataFrame, size: pl.Expr, name: str) -> pl.DataFrame:
    """Add f(size) under `name`, for each run's rules and risk."""
    keys = ("size", "rules", "alpha")
    runs = runs.with_columns(size=size.cast(pl.Int64))
    asked = runs.select(keys).unique().filter(pl.col("size") > 1)
    factors = pl.Series(name, [critical_range_factor(*row) for row in asked.iter_rows()], pl.Float64)
    return runs.join(asked.with_columns(factors), keys, "left", maintain_order="left").drop("size")


def with_replicates(runs: pl.DataFrame) -> pl.DataFrame:
    """Add the `range`, its `range_limit`, whether the replicates `disagree`, and the `result` to report.

    Where the first n disagree, the plan's further ones must all be there: `needs` counts those missing.
    A censored run has the least range that its limits allow, and so can fail but never pass.
    """
    n, values = pl.col("n"), pl.col("values")
    # A method that does not say how many it takes is taken to have planned all that were measured.
    first = pl.max_horizontal(pl.coalesce("replicates", n), 2)
    runs = with_factor(with_factor(runs, n, "factor"), first, "first_factor")
    runs = runs.with_columns(
        first=first,
        range=pl.when(n > 1).then(pl.col("highest") - pl.col("lowest")),
        range_limit=pl.coalesce(_critical(n, "factor"), "usual_range_limit") + pl.col("step"),
    )
    first, start = pl.col("first"), values.list.head(pl.col("first"))
    wide = exceeds(pl.col("range"), pl.col("range_limit")).fill_null(False)
    first_limit = _critical(first, "first_factor") + pl.col("step")
    began_wide = exceeds(start.list.max() - start.list.min(), first_limit) & (n > first)
    planned = pl.when(pl.col("plan") == Plan.CHEAP).then(2 * first).otherwise(pl.max_horizontal(first, 3))
    exact = ~pl.col("censored")
    # A blank is charted as it comes: the method's replicates and limits are those of a sample.
    sample = pl.col("kind") != Means.BLANK
    disagree = sample & (wide | (exact & began_wide.fill_null(False) & (n < planned)))
    # Three or more whose number no method prescribes give their median at once.
    wanted = pl.when(pl.col("replicates").is_null() & (n > 2)).then(n).otherwise(planned)
    runs = runs.with_columns(
        disagree=disagree,
        needs=pl.when(exact & sample).then(
            (pl.when(disagree).then(wanted).otherwise("replicates") - n).clip(0).fill_null(0)
        ),
        range=pl.when(exact | (wide & sample)).then("range"),
    )
    outcomes = {
        Outcome.NEEDS_MORE: pl.col("needs") > 0,
        Outcome.MEDIAN: pl.col("disagree"),
        Outcome.MEAN: n > 1,
        Outcome.SINGLE: n == 1,
    }
    outcome = pl.coalesce(pl.when(exact & holds).then(pl.lit(one.value)) for one, holds in outcomes.items())
    return runs.with_columns(
        outcome=outcome,
        range_limit=pl.when(pl.col("range").is_not_null() & sample).then("range_limit"),
        result=pl.when(outcome == Outcome.MEDIAN)
        .then(values.list.median())
        .when(outcome != Outcome.NEEDS_MORE)
        .then("mean"),
    ).drop("factor", "first_factor", "first")


def _critical(size: pl.Expr, factor: str) -> pl.Expr:
    """CR(n) = f(n) σ_r. For the number that the method takes, or else for two, a printed r wins."""
    printed = pl.when(size == pl.max_horizontal("replicates", 2)).then(pl.col("limit_r") * pl.col("widening"))
    return pl.coalesce(printed, pl.col(factor) * pl.col("sd_r"))

"""Later control results against a certified value."""

import polars as pl

from labledger.monitoring.verdicts import FEWEST_DF
from labledger.scores import combined_error
from labledger.tolerance import exceeds


def fails_after_issue(theta: pl.Series, attested_error: pl.Series) -> pl.Expr:
    """|x − A| > √(Δ(A)² + Δ_x²), for the mean x of each row of `bias_windows`. Null if Δ_x is not known.

    Δ_x is √(ε² + θ²), formula 6.5 over the runs: a bias inside the attested θ says nothing of the material.
    With no θ, or too few runs to know ε, it is the attested error; with neither, ε alone.
    """
    random = pl.when(pl.col("runs") > FEWEST_DF).then(pl.col("bias_error"))
    own = pl.coalesce(combined_error(random, theta), pl.max_horizontal(pl.lit(attested_error), random))
    fails: pl.Expr = exceeds(pl.col("bias").abs(), combined_error(own, pl.col("reference_error")))
    return fails

"""The σ and Δ that each run is held to, and how far its limits widen when they hold for a whole run."""

import polars as pl

from labledger.bench.choices import LABORATORY_SHARE, Indices, Rules, Scope
from labledger.bench.codes import Means
from labledger.bench.runs import WHOLE_RUN
from labledger.distributions import COVERAGE, special
from labledger.monitoring import Characteristics
from labledger.monitoring.charts import with_limits
from labledger.monitoring.groups import column, floats

# The share of sound results that fail one check.
ALPHA = 0.05


def with_indices(runs: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    """Add the chart's `centre` and `sigma`, the `reference`, and the attested figures at the run's level.

    `sd_r` and `limit_r` are taken at the mean of the results, and a control's `error` at its reference value.
    The laboratory takes `reduction` of the method's Δ and `share` of its σ, but all of a σ of its own.
    """
    control = pl.col("kind") == Means.CONTROL
    runs = runs.with_row_index("place").with_columns(
        level=pl.col("values").list.mean(),
        # No other kind of run has a reference value or recorded limits, and no series has this number.
        charted_id=pl.when(control).then("series_id").otherwise(0),
    )
    series, days, levels = runs["series_id"], runs["day"], runs["level"]
    known = characteristics.reference(runs["charted_id"], days)
    here = characteristics.attested(series, days, levels)
    there = characteristics.attested(series, days, known["reference"].fill_null(levels))
    asked = runs.select("place", "series_id", "day", "n", "kind", mean="level", offset=0.0)
    chart = pl.concat(
        [
            with_limits(asked.filter(control), characteristics),
            with_limits(asked.filter(~control), Characteristics(characteristics.attestations)),
        ],
        how="vertical_relaxed",
    ).sort("place")
    reduced = pl.when(pl.col("indices") == Indices.REDUCED).then(LABORATORY_SHARE).otherwise(1.0)
    own = there["control_from"].eq_missing("intermediate_sd") | (
        characteristics.recorded_limits(runs["charted_id"], days)["centre"].is_not_null()
    )
    return runs.drop("charted_id").with_columns(
        *chart.select("centre", "sigma", "sd_i", "limits_id", "westgard"),
        *known.select("reference", "reference_error"),
        # The attested σ_r comes first. Beyond the attested range, that at the reference value stands in.
        sd_r=here["repeatability_sd"].fill_null(there["repeatability_sd"]).fill_null(chart["sd_r"]),
        limit_r=here["repeatability_limit"].fill_null(there["repeatability_limit"]),
        replicates=there["replicates"],
        error=there["error"] * reduced,
        reduction=reduced,
        share=pl.when(own).then(1.0).otherwise(reduced),
    )


def with_risks(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `alpha`, the risk of one check, and `widening`, by which that stretches a limit set at P = 0.95.

    Šidák: m checks at 1 − 0.95^(1/m) all pass with P = 0.95, or more if they move together.
    `together` is the number of series over which a chart rule shares its own risk.
    """
    ranged = (pl.col("n") > 1) & pl.col("sd_r").is_not_null() & (pl.col("kind") != Means.BLANK)
    compared = pl.col("limit").is_not_null()
    whole = pl.col("scope") == Scope.RUN
    checks = (ranged.cast(pl.Int64) + compared).sum().over(WHOLE_RUN)
    runs = runs.with_columns(
        alpha=pl.when(whole & (checks > 1)).then(1 - (1 - ALPHA) ** (1 / checks)).otherwise(ALPHA),
        together=pl.when(whole).then(pl.len().over(WHOLE_RUN)).otherwise(1),
    )
    widening = special.ndtri(floats(runs, "alpha") / 2) / special.ndtri(ALPHA / 2)
    return runs.with_columns(widening=column(widening))


def control_limit() -> pl.Expr:
    """K of a control sample: Δ at the reference value. RMG 76's rules take 1.96σ where no Δ is attested."""
    from_sigma = pl.when(pl.col("rules") == Rules.RMG76).then(COVERAGE * pl.col("sigma") * pl.col("share"))
    return pl.when(pl.col("reference").is_not_null()).then(pl.coalesce("error", from_sigma))

"""The charts whose limits come from their own earlier points: blanks, and r% (Nordtest TR 569)."""

import polars as pl

from labledger.bench.codes import Means
from labledger.bench.runs import CHART
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT, shared_out
from labledger.precision import d2, d3

FEWEST_POINTS = 25
MOST_POINTS = 60
# With more of them censored, the others are only the upper part of the blanks.
_MOST_CENSORED = 0.2
# A point this many SDs out would widen the limits of the next sixty, so it sets none.
_WILD = 4


def with_blank_chart(runs: pl.DataFrame) -> pl.DataFrame:
    """A blank's `centre` and `sigma` are the mean and SD of the earlier blanks, negative ones included."""
    blank, figure = pl.col("kind") == Means.BLANK, pl.col("figure")
    blanks = runs.filter(blank).select(*CHART, "place", "censored", figure="mean")
    centre, sd = _mean_before(figure), _sd_before(figure)
    wild = (((figure - centre).abs() > _WILD * sd) & _differ(figure)).fill_null(False)
    blanks = blanks.with_columns(figure=pl.when(~wild).then(figure))
    enough = _differ(figure) & (_mean_before(pl.col("censored").cast(pl.Float64)) <= _MOST_CENSORED)
    found = blanks.select(centre=pl.when(enough).then(centre), sigma=pl.when(enough).then(sd))
    return runs.with_columns(runs[one.name].clone().scatter(blanks["place"], one) for one in found)


def with_relative_ranges(runs: pl.DataFrame) -> pl.DataFrame:
    """Add a routine sample's `relative_range`, in % of its mean, and the lines of its chart.

    σ is the attested σ_r, or else the mean of the earlier r%/d₂; then `usual_range_limit` is the action line.
    """
    mean, centre, spread = pl.col("mean"), of_size(runs, "d2"), of_size(runs, "d3")
    charted = (pl.col("kind") == Means.ROUTINE) & (pl.col("n") > 1) & (mean > 0)
    percent = pl.when(charted).then(100 * (pl.col("highest") - pl.col("lowest")) / mean)
    runs = runs.with_columns(relative_range=percent)
    figure = pl.col("figure")
    points = runs.filter(charted).select(*CHART, "place", figure=pl.col("relative_range") / centre)
    usual = _mean_before(figure)
    wild = ((figure > _WILD * usual) & _differ(figure)).fill_null(False)
    points = points.with_columns(figure=pl.when(~wild).then(figure))
    found = points.select("place", usual=pl.when(_differ(figure)).then(usual))
    runs = runs.join(found, "place", "left", maintain_order="left")
    sd = pl.when(charted).then(pl.coalesce(100 * pl.col("sd_r") / mean, "usual"))
    # The range's tail is longer than the normal one, so its limit is widened in proportion.
    widened = shared_out(ACTION_LIMIT, runs["together"]) / ACTION_LIMIT
    runs = runs.with_columns(
        relative_centre=centre * sd,
        relative_warning=(centre + WARNING_LIMIT * spread) * sd,
        relative_action=(centre + ACTION_LIMIT * spread) * sd,
    )
    return runs.with_columns(usual_range_limit=pl.col("relative_action") * mean / 100 * widened).drop("usual")


def of_size(runs: pl.DataFrame, constant: str) -> pl.Expr:
    """d₂ or d₃ for each run's number of replicates."""
    known = {size: {"d2": d2, "d3": d3}[constant](size) for size in {2, *runs["n"].unique()} if size > 1}
    return pl.col("n").replace_strict(known, default=None, return_dtype=pl.Float64)


def _mean_before(figure: pl.Expr) -> pl.Expr:
    return figure.shift().rolling_mean(MOST_POINTS, min_samples=FEWEST_POINTS).over(CHART)


def _sd_before(figure: pl.Expr) -> pl.Expr:
    return figure.shift().rolling_std(MOST_POINTS, min_samples=FEWEST_POINTS).over(CHART)


def _differ(figure: pl.Expr) -> pl.Expr:
    earlier, least = figure.shift(), FEWEST_POINTS
    highest = earlier.rolling_max(MOST_POINTS, min_samples=least)
    return (highest > earlier.rolling_min(MOST_POINTS, min_samples=least)).over(CHART)

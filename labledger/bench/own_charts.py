"""The charts whose limits come from their own earlier points: blanks, r% and bare controls (TR 569)."""

import polars as pl

from labledger.bench.codes import Means
from labledger.bench.runs import CHART
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT, shared_out
from labledger.monitoring.own_history import (
    WILD,
    differ_before,
    mean_before,
    own_limits,
    sd_before,
    without_wild,
)
from labledger.precision import d2, d3

# With more of them censored, the others are only the upper part of the blanks.
_MOST_CENSORED = 0.2


def with_blank_chart(runs: pl.DataFrame) -> pl.DataFrame:
    """A blank's `centre` and `sigma` are the mean and SD of the earlier blanks, negative ones included."""
    blank, figure = pl.col("kind") == Means.BLANK, pl.col("figure")
    blanks = runs.filter(blank).select(*CHART, "place", "censored", figure="mean")
    centre, sd = mean_before(figure, CHART), sd_before(figure, CHART)
    blanks = blanks.with_columns(figure=without_wild(figure, CHART))
    enough = differ_before(figure, CHART) & (
        mean_before(pl.col("censored").cast(pl.Float64), CHART) <= _MOST_CENSORED
    )
    found = blanks.select(centre=pl.when(enough).then(centre), sigma=pl.when(enough).then(sd))
    return runs.with_columns(runs[one.name].clone().scatter(blanks["place"], one) for one in found)


def with_own_z(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `own_z`: where a control that has no chart lies among its own earlier runs."""
    control = pl.col("kind") == Means.CONTROL
    bare = control & pl.col("z").is_null() & pl.col("limit").is_null()
    runs = runs.with_columns(own_z=pl.lit(None, pl.Float64))
    controls = runs.filter(control, bare.any().over("series_id"))
    if controls.is_empty():
        return runs
    own = own_limits(controls)
    z = runs["own_z"].clone().scatter(controls["place"], (controls["mean"] - own["centre"]) / own["sigma"])
    return runs.with_columns(own_z=pl.when(bare).then(z))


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
    usual = mean_before(figure, CHART)
    wild = ((figure > WILD * usual) & differ_before(figure, CHART)).fill_null(False)
    points = points.with_columns(figure=pl.when(~wild).then(figure))
    found = points.select("place", usual=pl.when(differ_before(figure, CHART)).then(usual))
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

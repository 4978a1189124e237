"""Limits from a chart's own earlier points, for what has neither attested nor recorded ones (TR 569)."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from labledger.distributions import special, student
from labledger.monitoring.chart_rules import ACTION_LIMIT

FEWEST_POINTS = 25
MOST_POINTS = 60
# A point this many SDs out would widen the limits of the next sixty, so it sets none.
WILD = 4


def mean_before(figure: pl.Expr, chart: Sequence[str]) -> pl.Expr:
    return figure.shift().rolling_mean(MOST_POINTS, min_samples=FEWEST_POINTS).over(chart)


def sd_before(figure: pl.Expr, chart: Sequence[str]) -> pl.Expr:
    return figure.shift().rolling_std(MOST_POINTS, min_samples=FEWEST_POINTS).over(chart)


def differ_before(figure: pl.Expr, chart: Sequence[str]) -> pl.Expr:
    earlier, least = figure.shift(), FEWEST_POINTS
    highest = earlier.rolling_max(MOST_POINTS, min_samples=least)
    return (highest > earlier.rolling_min(MOST_POINTS, min_samples=least)).over(chart)


def without_wild(figure: pl.Expr, chart: Sequence[str]) -> pl.Expr:
    far = (figure - mean_before(figure, chart)).abs() > WILD * sd_before(figure, chart)
    return pl.when(~(far & differ_before(figure, chart)).fill_null(False)).then(figure)


def own_limits(runs: pl.DataFrame) -> pl.DataFrame:
    """The `centre` and `sigma` of each control run, from the `mean` of the earlier ones of its `series_id`.

    σ is s, widened until a new sound run passes 3σ as rarely as it would with known limits.
    """
    chart, figure = ("series_id",), pl.col("figure")
    runs = runs.select(*chart, figure="mean").with_columns(figure=without_wild(figure, chart))
    gap = figure.diff().abs()
    # Coarsely rounded runs may nearly all be equal. One step from them is then no signal.
    step = pl.when(gap > 1e-9 * figure.abs()).then(gap).shift().rolling_min(MOST_POINTS, min_samples=1)
    count = figure.is_not_null().cast(pl.Int32).shift().rolling_sum(MOST_POINTS, min_samples=1)
    found = runs.select(
        centre=mean_before(figure, chart),
        sd=sd_before(figure, chart),
        step=step.over(chart),
        count=count.over(chart).fill_null(0),
    )
    counts = np.maximum(np.arange(MOST_POINTS + 1.0), FEWEST_POINTS)
    widening = student(counts - 1, 2 * special.ndtr(-ACTION_LIMIT)) / ACTION_LIMIT * np.sqrt(1 + 1 / counts)
    sigma = pl.max_horizontal("sd", pl.col("step") / 2) * pl.Series(widening).gather(found["count"])
    known = pl.col("centre").is_not_null() & pl.col("step").is_not_null()
    return found.select(centre=pl.when(known).then("centre"), sigma=pl.when(known).then(sigma))


def on_own_history(points: pl.DataFrame) -> pl.DataFrame:
    """`chart_points`, with `own_limits` and their z wherever a run has no others."""
    bare = pl.col("z").is_null()
    if not points["z"].null_count():
        return points
    own = own_limits(points)
    return points.with_columns(
        pl.when(bare).then(one).otherwise(one.name)
        for one in (*own, ((points["mean"] - own["centre"]) / own["sigma"]).alias("z"))
    )

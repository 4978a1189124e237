"""The step to which a chart's latest results were rounded, where it is coarse enough to fail a sound run."""

import numpy as np
import polars as pl

from labledger.bench.codes import Means
from labledger.bench.runs import CHART
from labledger.distributions import COVERAGE
from labledger.monitoring.groups import Groups, floats
from labledger.monitoring.resolution import NOTICEABLE, resolution, whole_steps
from labledger.precision.sums import Floats
from labledger.tolerance import exceeds

# A step is read from this many runs, and only from at least as many results.
STEP_RUNS = 12
_DIGITS = 10


def with_step(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `step`, h, or zero. Rounding moves a mean by h/2 at most, and a difference by h.

    A blank has none: its limits come from blanks that were rounded alike.
    """
    step = pl.lit(pl.Series(_steps(runs) if runs.height else [], dtype=pl.Float64))
    own = pl.col("relative_centre") * pl.col("mean") / 100
    sd = pl.coalesce("sd_r", own, "sigma", pl.col("error") / COVERAGE)
    coarse = exceeds(step, NOTICEABLE * sd) & (pl.col("kind") != Means.BLANK)
    return runs.with_columns(step=pl.when(coarse).then(step).otherwise(0.0))


def _steps(runs: pl.DataFrame) -> Floats:
    charts, sizes = Groups.of(runs, *CHART), runs["n"].to_numpy()
    each = Groups(np.cumsum(sizes) - sizes, int(sizes.sum()))
    level = pl.col("level").abs()
    usual = level.filter(level > 0).median().over(CHART).fill_null(1).clip(1e-100)
    scales = floats(runs.select(scale=10 ** (_DIGITS - usual.log10().ceil())), "scale")
    values = np.concatenate(runs["values"].to_numpy()).astype(np.float64)
    own = whole_steps(np.nan_to_num(values), each.spread(scales), each)
    low, high = (each.reduce(extreme, values) for extreme in (np.fmin, np.fmax))
    counted = each.sum(np.isfinite(values) * 1.0)
    steps, counts, lowest, highest = own, counted, np.nan * low, np.nan * high
    for lag in range(1, STEP_RUNS):
        steps = np.gcd(steps, charts.earlier(own, lag, missing=0))
        counts = counts + charts.earlier(counted, lag, missing=0)
        lowest = np.fmin(lowest, charts.earlier(low, lag))
        highest = np.fmax(highest, charts.earlier(high, lag))
    # Equal results show no step: 100 each time is not "to the nearest 100". Theirs keeps two digits.
    varied = lowest < highest
    step = resolution(steps, scales, counts * varied)
    shown = varied | ~np.asarray(exceeds(10 * step, np.abs(highest))) & (highest == lowest)
    return np.where(shown & (counts >= STEP_RUNS), step, 0.0)

"""How many failures chance alone explains, where many checks are made at once."""

from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from labledger.bench.alarms import rounding_in_sigmas
from labledger.bench.codes import Means, RunVerdict
from labledger.distributions import most_by_chance, special
from labledger.monitoring.groups import column, floats

# The share of sound pairs above the range chart's action line, 3.686σ.
_RANGE_ACTION_RISK = 0.009


@dataclass(frozen=True)
class Tally:
    """`verdict` is the gravest. Chance fails `expected` on average, and 19 times in 20 `most` or fewer."""

    verdict: RunVerdict
    counts: Mapping[str, int]
    judged: int
    failed: int
    expected: float
    most: int


def tally(runs: pl.DataFrame) -> Tally:
    """Of any rows of `judge_runs`. `most` is binomial: series that move together can fail more at once."""
    counts = {one.value: int((runs["verdict"] == one).sum()) for one in RunVerdict}
    chances = runs.filter(pl.col("verdict") != RunVerdict.NOT_JUDGED)["chance"]
    judged, expected = len(chances), float(chances.sum())
    return Tally(
        verdict=next((one for one in RunVerdict if counts[one]), RunVerdict.NOT_JUDGED),
        counts=counts,
        judged=judged,
        failed=counts[RunVerdict.REPEAT] + counts[RunVerdict.STOP],
        expected=expected,
        most=most_by_chance(judged, expected / max(judged, 1)),
    )


def chance_of_failing(runs: pl.DataFrame) -> pl.Series:
    """The range's risk, and the greater of the deviation's and the chart's, which fail together.

    They are those of unrounded results: limits that were widened for rounding fail no more.
    """
    control = pl.col("kind") == Means.CONTROL
    # Without a σ of its own, Δ is taken for 1.96σ; so is each limit of a spike or a sample measured again.
    nominal = -special.ndtri(floats(runs, "alpha") / 2)
    scale = pl.when(pl.col("kind") == Means.ROUTINE).then("share").otherwise("reduction")
    in_sigmas = runs.select(
        limit=pl.when(pl.col("limit").is_not_null()).then(
            pl.coalesce(
                pl.when(control).then(pl.col("limit") / pl.col("sigma") - rounding_in_sigmas()),
                column(nominal) * scale,
            )
        ),
        chart=pl.when(pl.col("z").is_not_null()).then(pl.col("action_z") - rounding_in_sigmas()),
    )
    off = column(2 * special.ndtr(-floats(in_sigmas, "limit"))).fill_null(0)
    # Two of three beyond the warning line add about two thirds to the action line's risk.
    charted = column(2 * special.ndtr(-floats(in_sigmas, "chart")) * 5 / 3).fill_null(0)
    wide = pl.when(pl.col("range_limit").is_not_null()).then(
        pl.when(pl.col("sd_r").is_not_null()).then("alpha").otherwise(_RANGE_ACTION_RISK / pl.col("together"))
    )
    risk = 1 - (1 - wide.fill_null(0)) * (1 - pl.max_horizontal(off, charted))
    return runs.select(pl.when(~pl.col("censored")).then(risk).otherwise(0.0)).to_series()

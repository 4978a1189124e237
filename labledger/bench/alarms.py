"""The chart rules that a run breaks: those of its control chart, or the set after RMG 76."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import polars as pl

from labledger.bench.choices import Rules
from labledger.bench.codes import Means, Rmg76Rule
from labledger.bench.comparisons import deviation_from
from labledger.bench.own_charts import of_size
from labledger.bench.runs import CHART
from labledger.monitoring import ChartRule
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT, beyond, run_rules, shared_out
from labledger.monitoring.groups import Flags, Groups, floats
from labledger.precision.sums import Floats

# These fail the run. The others call for a review, and do not stop reporting (Nordtest TR 569).
ACTION_RULES = frozenset(
    {ChartRule.BEYOND_3S, ChartRule.TWO_OF_THREE, ChartRule.ONE_3S, ChartRule.TWO_2S, ChartRule.RANGE_4S}
    | {Rmg76Rule.ACTION, Rmg76Rule.TWO_OF_THREE, Rmg76Rule.RANGE_ACTION, Rmg76Rule.RANGE_TWO_OF_THREE}
)
_ONE_POINT = (ChartRule.BEYOND_3S, ChartRule.ONE_3S)
_RENAMED: dict[str, str] = {
    ChartRule.BEYOND_3S: Rmg76Rule.ACTION,
    ChartRule.TWO_OF_THREE: Rmg76Rule.TWO_OF_THREE,
}
_OF_RANGES: dict[str, str] = {
    ChartRule.BEYOND_3S: Rmg76Rule.RANGE_ACTION,
    ChartRule.TWO_OF_THREE: Rmg76Rule.RANGE_TWO_OF_THREE,
    ChartRule.NINE_ON_ONE_SIDE: Rmg76Rule.RANGE_NINE,
    ChartRule.SIX_IN_A_TREND: Rmg76Rule.RANGE_RISING,
}


def with_z(runs: pl.DataFrame) -> pl.DataFrame:
    """Add `z`, a control's or a blank's place on its chart, and `action_z`, where that chart acts."""
    return runs.with_columns(
        z=deviation_from(pl.col("centre"), pl.col("mean")) / pl.col("sigma"),
        action_z=shared_out(ACTION_LIMIT, runs["together"]) + rounding_in_sigmas(),
    )


def rounding_in_sigmas() -> pl.Expr:
    """The most by which rounding can move a point on its chart."""
    return (pl.col("step") / 2 / pl.col("sigma")).fill_null(0)


def broken_rules(runs: pl.DataFrame) -> dict[str, Flags]:
    """For each rule, the runs that break it. A chart starts afresh with new limits or new rules."""
    kind = pl.col("kind")
    reference = pl.when(kind == Means.CONTROL).then(pl.coalesce("centre", "reference"))
    keys = runs.select(*CHART, "limits_id", "rules", reference.alias("line"))
    charts = Groups.of(keys, *keys.columns)
    rmg76 = (pl.col("rules") == Rules.RMG76) & (kind != Means.BLANK)
    # K is the warning line. A baseline has a chart of its own, with or without a reference value.
    reduced = pl.when(kind != Means.ROUTINE).then(pl.col("deviation") / pl.col("limit") * pl.col("widening"))
    figures = runs.select(
        z=pl.when(~rmg76).then("z"),
        error=pl.when(rmg76).then(pl.coalesce(WARNING_LIMIT * reduced, "z")),
        range=pl.when(rmg76).then(
            ((pl.col("range") - pl.col("step")) / pl.col("sd_r") - of_size(runs, "d2")) / of_size(runs, "d3")
        ),
    )
    z, error, ranges = (floats(figures, name) for name in figures.columns)
    # K and the ranges allow for rounding already.
    slack = runs.select(
        chart=rounding_in_sigmas(), error=pl.when(reduced.is_null()).then(rounding_in_sigmas()).otherwise(0)
    )
    westgard, plain = runs["westgard"].to_numpy(), np.zeros(runs.height, dtype=np.bool_)
    # Two points that must both be out share the risk between them.
    together = runs["together"]
    lines = np.array([shared_out(ACTION_LIMIT, together), shared_out(WARNING_LIMIT, together.sqrt())])
    of_z, of_error = (lines + floats(slack, name) for name in slack.columns)
    found: dict[str, Flags] = defaultdict(plain.copy)
    for sign in (1, -1):
        for rule, broken in _run_rules(sign * z, westgard, charts, *of_z):
            found[rule] |= broken
        for rule, broken in _run_rules(sign * error, plain, charts, *of_error):
            found[_RENAMED.get(rule, rule)] |= broken
        found[Rmg76Rule.FOUR_OF_FIVE] |= _four_of_five(beyond(sign * error, 1), charts)
    found[Rmg76Rule.EIGHT_APART] = _eight_apart(error, charts)
    for rule, broken in _run_rules(ranges, plain, charts, *_for_ranges(runs, *lines)):
        found[_OF_RANGES[rule]] = broken
    found[Rmg76Rule.RANGE_RISING] &= (runs["kind"] == Means.CONTROL).to_numpy()
    found[Rmg76Rule.RANGE_FOUR_OF_FIVE] = _four_of_five(beyond(ranges, 1), charts)
    found[ChartRule.RANGE_4S] = westgard & ~np.isnan(z) & _straddles(runs, of_z[1])
    return dict(found)


def _run_rules(
    z: Floats, westgard: Flags, charts: Groups, action: Floats, warning: Floats
) -> Iterator[tuple[ChartRule, Flags]]:
    """The chart's own rules, with its action and warning lines moved to these."""
    by_action = dict(run_rules(z * ACTION_LIMIT / action, westgard, charts))
    by_warning = dict(run_rules(z * WARNING_LIMIT / warning, westgard, charts))
    for rule, broken in run_rules(z, westgard, charts):
        moved = by_action if rule in _ONE_POINT else by_warning
        yield rule, moved[rule] if rule in ACTION_RULES else broken


def _for_ranges(runs: pl.DataFrame, action: Floats, warning: Floats) -> tuple[Floats, Floats]:
    """The range's tail is longer than the normal one: its lines widen in proportion, counted from zero."""
    zero = runs.select((of_size(runs, "d2") / of_size(runs, "d3")).fill_null(0)).to_series().to_numpy()
    return (
        (zero + ACTION_LIMIT) * action / ACTION_LIMIT - zero,
        (zero + WARNING_LIMIT) * warning / WARNING_LIMIT - zero,
    )


def _four_of_five(out: Flags, charts: Groups) -> Flags:
    before = np.sum([charts.earlier(out, lag, missing=False) for lag in range(1, 5)], axis=0)
    return np.asarray(out & (before >= 3))


def _eight_apart(z: Floats, charts: Groups) -> Flags:
    above, below = beyond(z, 1), beyond(-z, 1)
    return (charts.streak(above | below) >= 8) & (charts.streak(above) < 8) & (charts.streak(below) < 8)


def _straddles(runs: pl.DataFrame, warning: Floats) -> Flags:
    highest, lowest, centre, sd = (floats(runs, name) for name in ("highest", "lowest", "centre", "sd_i"))
    return beyond((highest - centre) / sd, warning) & beyond((centre - lowest) / sd, warning)

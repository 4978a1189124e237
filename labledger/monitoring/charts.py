"""The points of the Shewhart, range, moving range, EWMA and CUSUM charts, for every series at once."""

import numpy as np
import polars as pl

from labledger.monitoring import chart_rules
from labledger.monitoring.censoring import SIDE, tail_moments
from labledger.monitoring.changes import FACTOR_COLUMNS, new_labels
from labledger.monitoring.characteristics import Characteristics
from labledger.monitoring.chart_rules import (
    ACTION_LIMIT,
    RULE_BITS,
    WARNING_LIMIT,
    ChartRule,
    RuleSet,
    beyond,
)
from labledger.monitoring.derivation import sd_of_mean
from labledger.monitoring.groups import Array, Flags, Groups, column, floats, spelled
from labledger.monitoring.history import RUN_LABELS, History, Kind, exact_difference
from labledger.monitoring.mistyped import mistyped
from labledger.precision import d2, d3
from labledger.precision.sums import Floats

_SAME_RUN = ("series_id", "day", *RUN_LABELS)
# A nearer run does little to the sums, so its series is spared the search for mistyped results.
_SLIP_SIGMAS = 5


def chart_points(history: History, characteristics: Characteristics) -> pl.DataFrame:
    """A row for each run of control results, in order. A figure is null where the day has no limits for it.

    `fired` holds a bit for each rule broken, `side` the direction of a signal on the means, and `shift_runs`
    how many runs ago, this one included, the CUSUM of that side left zero.
    A censored result counts as what it would be expected to be in control, and gives its run no range.
    A run with a result that looks mistyped signals by itself, but is no shift and enters no sum.
    """
    censored = _expected(history.censored_controls(), characteristics)
    points = with_limits(history.counting(censored).runs_of(Kind.CONTROL), characteristics)
    marks = censored.group_by(_SAME_RUN).agg(
        censored_side=SIDE.filter("breaks").first(), either_side=(pl.col("depth") < 0).any()
    )
    points = points.join(marks, on=_SAME_RUN, how="left", nulls_equal=True, maintain_order="left")
    centres = exact_difference(floats(points, "centre"), floats(points, "offset"))
    points = points.with_columns(z=column((floats(points, "mean") - centres) / floats(points, "sigma")))
    points = _with_moving_ranges(_with_ranges(_with_mean_charts(points, _slipped(points, history)), centres))
    return points.drop("censored_side", "either_side").with_columns(mean=pl.col("offset") + pl.col("mean"))


def rules_of(fired: Array) -> pl.Series:
    """For each set of bits, the rules' codes, separated by spaces."""
    return spelled(fired, lambda bits: " ".join(rule for rule, bit in RULE_BITS.items() if bits & bit))


def labelled(points: pl.DataFrame) -> pl.DataFrame:
    """Add `warning` (beyond 2σ), and the codes of the `rules` broken and of the factors with `changes`."""
    changed = [
        pl.when(pl.Series(new_labels(points, factor)[0])).then(pl.lit(factor.value))
        for factor in FACTOR_COLUMNS
    ]
    return points.with_columns(
        warning=beyond(np.abs(floats(points, "z")), WARNING_LIMIT),
        rules=rules_of(points["fired"].to_numpy()),
        changes=pl.concat_str(changed, separator=" ", ignore_nulls=True),
    )


def thinned(points: pl.DataFrame, most: int) -> pl.DataFrame:
    """Of `labelled` points: every signal and change, and `most` more, the extremes of each stretch."""
    if points.height <= most:
        return points
    stretch = pl.int_range(pl.len(), dtype=pl.Int64) * max(most // 2, 1) // pl.len()
    rows = points.select(stretch=stretch, height=pl.coalesce("z", "mean")).with_row_index()
    extremes = rows.group_by("stretch").agg(
        low=pl.col("index").get(pl.col("height").arg_min()),
        high=pl.col("index").get(pl.col("height").arg_max()),
    )
    kept = (points["fired"].to_numpy() != 0) | (points["changes"] != "").to_numpy()
    kept[[0, -1]] = kept[extremes["low"].to_numpy()] = kept[extremes["high"].to_numpy()] = True
    return points.filter(kept)


def _expected(censored: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    """Censored results at their mean beyond the limit, or at a limit that `breaks` the action line.

    "Not detected" could be anything down to zero, so it counts only if zero is beyond that line.
    """
    rows = censored.with_columns(n=1.0, offset=0.0, mean=pl.col("value").fill_null(0), side=SIDE)
    rows = with_limits(rows, characteristics)
    rows = rows.with_columns(depth=pl.col("side") * (pl.col("mean") - pl.col("centre")) / pl.col("sd_i"))
    rows = rows.with_columns(breaks=beyond(floats(rows, "depth"), ACTION_LIMIT))
    # Left out, they would leave the others all on one side.
    # A limit that nearly every result is beyond says nothing.
    rows = rows.filter(
        pl.col("breaks") | (pl.col("value").is_not_null() & (pl.col("depth") >= -WARNING_LIMIT))
    )
    reach = pl.Series(tail_moments(floats(rows, "depth"))[0])
    expected = pl.col("centre") + pl.col("side") * pl.col("sd_i") * reach
    return rows.with_columns(value=pl.when("breaks").then("mean").otherwise(expected))


def _slipped(points: pl.DataFrame, history: History) -> Flags:
    """The runs far from the centre that hold a result which looks mistyped."""
    far = points.with_row_index().filter(pl.col("z").abs() > _SLIP_SIGMAS)
    slipped = np.zeros(points.height, dtype=np.bool_)
    if far.height:
        chosen = history.only(far["series_id"].unique().to_list())
        results = chosen.results.filter(~pl.col("routine")).join(mistyped(chosen), "id", "semi")
        slipped[far.join(results, _SAME_RUN, "semi", nulls_equal=True)["index"].to_numpy()] = True
    return slipped


def with_limits(runs: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    """Add each run's `centre` and `sigma`: those recorded, or else the reference value and the attested σ."""
    series, days = runs["series_id"], runs["day"]
    recorded = characteristics.recorded_limits(series, days)
    centre = recorded["centre"].fill_null(characteristics.reference(series, days)["reference"])
    attested = characteristics.attested(series, days, centre.fill_null(runs["offset"] + runs["mean"]))
    baseline = pl.when(recorded["centre"].is_not_null())
    sd_r, sd_i = (
        baseline.then(recorded[own]).otherwise(attested[name])
        for own, name in (("repeatability_sd", "repeatability_sd"), ("intermediate_sd", "control_sd"))
    )
    return runs.with_columns(
        centre=centre,
        sd_r=sd_r,
        sd_i=sd_i,
        derived=baseline.then(None).otherwise(attested["derived"]),
        limits_id=recorded["limits_id"],
        westgard=recorded["rule_set"].eq_missing(RuleSet.WESTGARD.value),
    ).with_columns(sigma=sd_of_mean(pl.col("sd_i"), pl.col("sd_r"), pl.col("n")))


def _charts(points: pl.DataFrame) -> Groups:
    """Rules and sums start afresh at a recorded act, at a new centre, and after days without limits."""
    keys = points.select("series_id", "limits_id", "centre", charted=pl.col("sigma").is_not_null())
    return Groups.of(keys, *keys.columns)


def _with_mean_charts(points: pl.DataFrame, slipped: Flags) -> pl.DataFrame:
    charts, westgard = _charts(points), points["westgard"].to_numpy()
    z = points["z"].fill_null(0).to_numpy()
    summand = np.where(slipped, 0, z)
    # Under a limit beyond the centre, a result could lie on either side: it joins no row of points on one.
    ruled = np.where(points["either_side"].fill_null(False).to_numpy() & (np.abs(z) < WARNING_LIMIT), 0, z)
    smoothed, limit = chart_rules.ewma(summand, charts)
    fired, side, shift_runs = (np.zeros(len(z), dtype=np.int64) for _each in range(3))
    sums = {sign: chart_rules.cusum(sign * summand, charts) for sign in (1, -1)}
    for sign, summed in sums.items():
        bits = RULE_BITS[ChartRule.EWMA] * beyond(sign * smoothed, limit)
        bits |= RULE_BITS[ChartRule.CUSUM] * beyond(summed, chart_rules.CUSUM_LIMIT)
        bits |= RULE_BITS[ChartRule.CENSORED] * (floats(points, "censored_side") == sign)
        for rule, broken in chart_rules.run_rules(sign * ruled, westgard, charts):
            bits[broken] |= RULE_BITS[rule]
        # Where both sides signal, the point's own side tells what is happening now.
        leads = (bits != 0) & ~slipped & ((fired == 0) | (sign * z > 0))
        side[leads], shift_runs[leads] = sign, charts.streak(summed > 0)[leads]
        fired |= bits
    figures = {"ewma": smoothed, "ewma_limit": limit, "cusum_high": sums[1], "cusum_low": sums[-1]}
    charted = pl.when(pl.col("z").is_not_null())
    return points.with_columns(
        **{name: charted.then(pl.Series(figure)) for name, figure in figures.items()},
        fired=fired,
        side=side,
        shift_runs=shift_runs,
    )


def _with_ranges(points: pl.DataFrame, centres: Floats) -> pl.DataFrame:
    low, high, sd_i = (floats(points, name) for name in ("low", "high", "sd_i"))
    sizes = points["n"].cast(pl.Int64).to_numpy()
    ranges = np.where((sizes > 1) & (points["censored"] == 0).to_numpy(), high - low, np.nan)
    points = _with_range_chart(points, ChartRule.RANGE, ranges, floats(points, "sd_r"), sizes)
    straddles = beyond((high - centres) / sd_i, WARNING_LIMIT) & beyond((centres - low) / sd_i, WARNING_LIMIT)
    return _signalled(points, ChartRule.RANGE_4S, straddles & points["westgard"].to_numpy())


def _with_moving_ranges(points: pl.DataFrame) -> pl.DataFrame:
    """Two means of unequal size share the root mean square of their σ."""
    charts, means, sigma = _charts(points), floats(points, "mean"), floats(points, "sigma")
    means = np.where((points["censored"] == 0).to_numpy(), means, np.nan)
    ranges = np.abs(means - charts.earlier(means))
    shared = np.sqrt((sigma**2 + charts.earlier(sigma) ** 2) / 2)
    return _with_range_chart(points, ChartRule.MOVING_RANGE, ranges, shared, np.full(len(means), 2))


def _with_range_chart(
    points: pl.DataFrame, rule: ChartRule, ranges: Floats, sigma: Floats, sizes: Array
) -> pl.DataFrame:
    """Centre d₂σ, warning (d₂ + 2d₃)σ, action (d₂ + 3d₃)σ. Only the action limit signals."""
    constants = np.full((2, sizes.max(initial=0) + 1), np.nan)
    for size in np.flatnonzero(np.bincount(sizes)[2:]) + 2:
        constants[:, size] = d2(int(size)), d3(int(size))
    centre, spread = constants[0][sizes], constants[1][sizes]
    action = centre + ACTION_LIMIT * spread
    lines = {"centre": centre, "warning": centre + WARNING_LIMIT * spread, "action": action}
    points = points.with_columns(
        column(ranges).alias(rule.value),
        **{f"{rule}_{name}": column(factor * sigma) for name, factor in lines.items()},
    )
    return _signalled(points, rule, beyond(ranges / sigma, action))


def _signalled(points: pl.DataFrame, rule: ChartRule, broken: Array) -> pl.DataFrame:
    return points.with_columns(fired=points["fired"].to_numpy() | RULE_BITS[rule] * broken)

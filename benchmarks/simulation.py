"""How the charts and the interval of s_I behave on simulated normal results.

Run `python -m benchmarks.simulation`. It prints the two tables of docs/methods.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from labledger.monitoring import (
    Characteristics,
    ChartRule,
    History,
    RuleSet,
    Span,
    Verdict,
    chart_points,
    precision_windows,
    signal_episodes,
    with_intervals,
)
from labledger.monitoring.chart_rules import RULE_BITS

SEED = 5725
CHARTS = 2_000
WINDOWS = 20_000
# Long enough for practically every chart to signal; one that does not counts with this length.
RUNS_BY_SHIFT = {0: 5_000, 1: 500, 2: 100}
ROWS_AT_ONCE = 1_000_000

_SHEWHART = (
    ChartRule.BEYOND_3S,
    ChartRule.TWO_OF_THREE,
    ChartRule.NINE_ON_ONE_SIDE,
    ChartRule.SIX_IN_A_TREND,
)
_WESTGARD = (ChartRule.ONE_3S, ChartRule.TWO_2S, ChartRule.FOUR_1S, ChartRule.TEN_X)
WATCHED: dict[str, tuple[RuleSet, Sequence[ChartRule]]] = {
    "one point beyond 3σ, alone": (RuleSet.SHEWHART, [ChartRule.BEYOND_3S]),
    "`shewhart` rules": (RuleSet.SHEWHART, _SHEWHART),
    "`westgard` rules": (RuleSet.WESTGARD, _WESTGARD),
    "EWMA": (RuleSet.SHEWHART, [ChartRule.EWMA]),
    "CUSUM": (RuleSet.SHEWHART, [ChartRule.CUSUM]),
    "moving range": (RuleSet.SHEWHART, [ChartRule.MOVING_RANGE]),
    "every chart, with `shewhart`": (RuleSet.SHEWHART, list(ChartRule)),
    "every chart, with `westgard`": (RuleSet.WESTGARD, list(ChartRule)),
}


@dataclass(frozen=True)
class Design:
    """σ_I is 1. `replicates` are the fewest and most in a run; `routine` runs come in pairs."""

    name: str
    runs: int
    replicates: tuple[int, int]
    repeatability_sd: float
    routine: bool = False


DESIGNS = (
    Design("20 single results", 20, (1, 1), 0.7),
    Design("10 runs of 2", 10, (2, 2), 0.7),
    Design("20 runs of 2", 20, (2, 2), 0.7),
    Design("100 runs of 2", 100, (2, 2), 0.7),
    Design("20 runs of 1 to 3", 20, (1, 3), 0.7),
    Design("20 runs of 2", 20, (2, 2), 0.3),
    Design("20 runs of 2", 20, (2, 2), 1.0),
    Design("20 routine samples, twice each", 40, (1, 1), 0.7, routine=True),
)


def simulate(rng: np.random.Generator, design: Design, series: int, shift: float = 0) -> History:
    sizes = rng.integers(*design.replicates, size=series * design.runs, endpoint=True)
    run = np.repeat(np.arange(len(sizes)), sizes)
    effects = rng.normal(shift, np.sqrt(1 - design.repeatability_sd**2), len(sizes))
    values = effects[run] + rng.normal(0, design.repeatability_sd, len(run))
    results = pl.DataFrame({"series_id": run // design.runs, "place": run % design.runs, "value": values})
    results = results.with_columns(day=pl.col("place").cast(pl.Date), routine=design.routine)
    return History.of(results.with_columns(sample=pl.col("place") // 2), as_of=date.max)


def true_figures(
    series: int, repeatability_sd: float, rule_set: RuleSet = RuleSet.SHEWHART
) -> Characteristics:
    each = pl.DataFrame({"series_id": np.arange(series)})
    return Characteristics(
        each.with_columns(intermediate_sd=1.0, repeatability_sd=repeatability_sd),
        each.with_columns(reference=0.0),
        each.with_columns(rule_set=pl.lit(rule_set.value)),
    )


def watch(rng: np.random.Generator, shift: int) -> Iterator[tuple[str, float, float]]:
    """For each batch and row of WATCHED: the mean run to the first signal, and episodes in 100 runs."""
    runs = RUNS_BY_SHIFT[shift]
    series = min(CHARTS, ROWS_AT_ONCE // runs)
    for _batch in range(CHARTS // series):
        history = simulate(rng, Design("", runs, (1, 1), 1.0), series, shift)
        charts = {
            rule_set: chart_points(history, true_figures(series, 1.0, rule_set)) for rule_set in RuleSet
        }
        for name, (rule_set, rules) in WATCHED.items():
            points = charts[rule_set].with_columns(pl.col("fired") & sum(RULE_BITS[rule] for rule in rules))
            signals = (points["fired"] != 0).to_numpy().reshape(series, runs)
            first = np.where(signals.any(axis=1), signals.argmax(axis=1) + 1, runs)
            yield name, float(first.mean()), 100 * signal_episodes(points).height / points.height


def chart_table(rng: np.random.Generator) -> Iterator[str]:
    yield "| signal | false episodes in 100 runs | runs to a false signal | to find 1σ | to find 2σ |"
    yield "|---|---|---|---|---|"
    found = {shift: list(watch(rng, shift)) for shift in RUNS_BY_SHIFT}
    for name in WATCHED:
        (quiet, episodes), (small, _), (large, _) = (
            np.mean([row[1:] for row in rows if row[0] == name], axis=0) for rows in found.values()
        )
        yield f"| {name} | {episodes:.2f} | {quiet:.0f} | {small:.1f} | {large:.1f} |"


def interval_table(rng: np.random.Generator) -> Iterator[str]:
    yield "| design | σ_r/σ_I | the interval holds σ_I, % | false `exceeded`, % |"
    yield "|---|---|---|---|"
    for design in DESIGNS:
        truth = true_figures(WINDOWS, design.repeatability_sd)
        windows = with_intervals(precision_windows(simulate(rng, design, WINDOWS), truth, spans=[Span.ALL]))
        holds = ((windows["s_i_lower"] <= 1) & (windows["s_i_upper"] >= 1)).sum() / WINDOWS
        exceeded = (windows["verdict"] == Verdict.EXCEEDED.value).sum() / WINDOWS
        yield f"| {design.name} | {design.repeatability_sd} | {100 * holds:.1f} | {100 * exceeded:.1f} |"


def main() -> None:
    rng = np.random.default_rng(SEED)
    print("\n".join([*chart_table(rng), "", *interval_table(rng)]))


if __name__ == "__main__":
    main()

"""Signals gathered into episodes: one for an excursion, however many points and rules it breaks."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np
import polars as pl

from labledger.monitoring.changes import FACTOR_COLUMNS, NEAREST_REACH, Change, Factor, coinciding_changes
from labledger.monitoring.chart_rules import RULE_BITS, WARNING_LIMIT, ChartRule, beyond
from labledger.monitoring.charts import rules_of
from labledger.monitoring.groups import Array, Flags, Groups, column, floats

# An episode is over after this many runs without a signal.
QUIET_RUNS = 5
# Poor precision signals only now and then, so its signals belong together over this many runs.
SCATTER_RUNS = 20

_SIGNALS_IN_A_SPELL = 3
_LASTING_RUNS = 4
_LASTING_BITS = RULE_BITS[ChartRule.NINE_ON_ONE_SIDE] | RULE_BITS[ChartRule.TEN_X]
_RANGE_BITS = RULE_BITS[ChartRule.RANGE] | RULE_BITS[ChartRule.RANGE_4S]


class Charted(StrEnum):
    """The run means on their four charts, or scatter: the ranges, and the means that stray with them."""

    MEAN = "mean"
    RANGE = "range"


@dataclass(frozen=True)
class SignalEpisode:
    """`rule` fired first. Only a shift has a `direction` (+1 or −1), an `onset` and coinciding `changes`."""

    series_id: int
    chart: Charted
    first_day: date
    ordinal: int
    last_day: date
    ongoing: bool
    signals: int
    rule: ChartRule
    rules: tuple[ChartRule, ...]
    direction: int | None
    onset: date | None
    changes: tuple[Change, ...]


def signal_episodes(points: pl.DataFrame) -> pl.DataFrame:
    """A row for each episode in `chart_points`. A shift from the series' start has a `lot_day`."""
    fired = points["fired"].to_numpy()
    scatter = np.where(_in_scatter(points, fired), fired, fired & _RANGE_BITS)
    means = _episodes(points, Charted.MEAN, fired & ~scatter, QUIET_RUNS)
    ranges = _episodes(points, Charted.RANGE, scatter, SCATTER_RUNS)
    shifts = means.drop_nulls("shift_row")
    described = shifts.hstack(_shifts(points, shifts["shift_row"].to_numpy(), shifts["last_row"].to_numpy()))
    episodes = pl.concat([described, means.filter(pl.col("shift_row").is_null()), ranges], how="diagonal")
    ordinal = pl.int_range(pl.len()).over("series_id", "chart", "first_day")
    return (
        episodes.sort("first_row", "chart")
        .with_columns(ordinal=ordinal)
        .drop("first_row", "last_row", "shift_row")
    )


def _gathered(series: Groups, signalling: Array, gap: int) -> tuple[Array, Groups]:
    """The rows that signal, grouped until `gap` runs pass without one."""
    rows = np.flatnonzero(signalling)
    owners = series.spread(series.starts)[rows]
    return rows, Groups.opening((np.diff(rows, prepend=0) > gap) | (np.diff(owners, prepend=0) != 0))


def _in_scatter(points: pl.DataFrame, fired: Array) -> Flags:
    """The signals of the means that poor precision explains: all in a spell of it, but a lasting shift."""
    series = Groups.of(points, "series_id")
    # One stray mean makes two large moving ranges.
    jumps = series.streak(fired & RULE_BITS[ChartRule.MOVING_RANGE] != 0) % 2 == 1
    rows, spells = _gathered(series, (fired & _RANGE_BITS != 0) | jumps, SCATTER_RUNS)
    poor = spells.sizes >= _SIGNALS_IN_A_SPELL
    inside = np.zeros(len(fired), dtype=np.bool_)
    for first, last in zip(rows[spells.starts][poor], rows[spells.ends][poor], strict=True):
        inside[first : last + 1] = True
    rows, excursions = _gathered(series, fired & ~_RANGE_BITS, QUIET_RUNS)
    lasting = excursions.reduce(np.logical_or, _is_lasting(points, series, fired)[rows])
    explained = np.zeros(len(fired), dtype=np.bool_)
    explained[rows] = excursions.spread(excursions.reduce(np.logical_or, inside[rows]) & ~lasting)
    return explained


def _is_lasting(points: pl.DataFrame, series: Groups, fired: Array) -> Flags:
    """Scatter alone hardly keeps nine means on one side, or four beyond the same warning limit."""
    z = floats(points, "z")
    streaks = np.maximum(*(series.streak(beyond(sign * z, WARNING_LIMIT)) for sign in (1, -1)))
    lasting: Flags = (fired & _LASTING_BITS != 0) | (streaks >= _LASTING_RUNS)
    return lasting


def _episodes(points: pl.DataFrame, chart: Charted, fired: Array, gap: int) -> pl.DataFrame:
    series = Groups.of(points, "series_id")
    rows, groups = _gathered(series, fired, gap)
    last_rows = series.spread(series.ends)[rows]
    first, last = rows[groups.starts], rows[groups.ends]
    sided = _first_of_shift(groups, rows, points["side"].to_numpy()[rows])
    return points.select("series_id", first_day="day")[first].with_columns(
        chart=pl.lit(chart.value),
        first_row=first,
        last_row=last,
        shift_row=sided,
        last_day=points["day"].gather(last),
        ongoing=last_rows[groups.ends] - last
        < np.where(groups.sizes >= _SIGNALS_IN_A_SPELL, gap, QUIET_RUNS),
        signals=groups.sizes,
        results=groups.sum(floats(points, "n")[rows]).astype(np.int64),
        # x & −x keeps the lowest bit.
        rule=rules_of(fired[first] & -fired[first]),
        rules=rules_of(groups.reduce(np.bitwise_or, fired[rows])),
    )


def _first_of_shift(episodes: Groups, rows: Array, sides: Array) -> pl.Series:
    """The first signal on each episode's prevailing side. Signals on both sides are scatter, not a shift."""
    balance, sided = episodes.sum(sides), episodes.sum(np.abs(sides))
    # Three signals in four, or more, lie on one side.
    prevailing = np.sign(balance) * (2 * np.abs(balance) >= sided)
    agreeing = np.where(sides * episodes.spread(prevailing) > 0, rows, np.nan)
    return column(episodes.reduce(np.fmin, agreeing)).cast(pl.Int64)


def likeliest_onsets(z: Array, signals: Array, rising: Array, sides: Array) -> Array:
    """Of the `rising` rows since the CUSUM's last zero, that from which Σz/√runs is largest."""
    onsets, sums = signals.copy(), sides * z[signals]
    best, left = sums.copy(), np.arange(len(signals))
    for back in range(1, rising.max(initial=0)):
        left = left[rising[left] > back]
        sums[left] += sides[left] * z[signals[left] - back]
        better = left[sums[left] / np.sqrt(back + 1) > best[left]]
        onsets[better], best[better] = signals[better] - back, sums[better] / np.sqrt(back + 1)
    return onsets


def _shifts(points: pl.DataFrame, signals: Array, ends: Array) -> pl.DataFrame:
    """Changes are sought about a shift's earliest possible start. One point says nothing of an operator."""
    z, sides, rising = (
        floats(points, "z"),
        points["side"].to_numpy(),
        points["shift_runs"].to_numpy()[signals],
    )
    onsets = signals - np.maximum(rising - 1, 0)
    days, positions = points["day"], Groups.of(points, "series_id").positions[onsets]
    found = {
        "direction": points["side"].gather(signals),
        "onset": days.gather(likeliest_onsets(np.nan_to_num(z), signals, rising, sides[signals])),
        "lot_day": days.gather(onsets - positions).set(pl.Series(positions > NEAREST_REACH), None),
    }
    changes = coinciding_changes(points, onsets, signals)
    person, since = FACTOR_COLUMNS[Factor.OPERATOR], f"{Factor.OPERATOR}_day"
    lone = np.zeros(len(signals), dtype=np.bool_)
    for place in changes[since].is_not_null().arg_true():
        lone[place] = _rests_on_one_run(sides[signals[place]] * z[onsets[place] : ends[place] + 1])
    return pl.DataFrame(
        found | changes | {name: changes[name].set(pl.Series(lone), None) for name in (person, since)}
    )


def _rests_on_one_run(z: Array) -> bool:
    """Without the highest run, the mean of the others is within its warning limit."""
    others = np.sort(z[~np.isnan(z)])[:-1]
    return bool(others.sum() <= WARNING_LIMIT * np.sqrt(len(others)))

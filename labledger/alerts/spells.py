"""The runs in which a method is out of control, by tests that allow for its number of series.

A chart's own rules would signal in some series nearly every day. These share one risk among them all.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import polars as pl

from labledger.monitoring import chart_rules
from labledger.monitoring.chart_rules import ACTION_LIMIT, shared_out
from labledger.monitoring.episodes import QUIET_RUNS
from labledger.monitoring.groups import Array, Flags, Groups, floats
from labledger.precision.sums import Floats

METHOD = ("laboratory_id", "method_id")

# A series' CUSUM is tuned to a shift of 2σ. Its limit grows by ln(series)/2k, which keeps the method's risk.
_SERIES_ALLOWANCE, _SERIES_LIMIT = 1.0, 3.0
# That of the run's mean is tuned to 1σ. Its limits are in the SD of that mean.
MEAN_ALLOWANCE = 0.5
_MEAN_LIMIT, _MEAN_ACTION_LIMIT = 4.3, 3.5
# Series are taken to move as one until so many runs show otherwise, and always to share this much variance.
_PRIOR_RUNS, _LEAST_COMMON = 10, 0.25
_COMMON_RUNS = 250
# The charts' CUSUM is borrowed with this as its limit, so its ceiling is a quarter above the limit.
_BORROWED_LIMIT = chart_rules.CUSUM_CEILING / 1.25
# A trace keeps seven digits.
_ON_THE_LIMIT = 1e-5


@dataclass(frozen=True)
class Spell:
    """Of one series, or with no `series_id` of the run's mean. Times are rows of `Runs`.

    It began at `onset`, was seen at `alarm`, last showed at `last`, and gathers signals until `end`.
    `side` is +1, −1, or 0 for scatter. `leap` is z at the alarm, if that run alone was beyond `limit`.
    """

    series_id: int | None
    onset: int
    alarm: int
    last: int
    end: int
    ongoing: bool
    side: int
    replicates_only: bool
    signals: int
    peak: float
    leap: float
    limit: float


class Runs:
    """The points of many methods. A method's run is its series' first runs of a day, or their second…"""

    def __init__(self, points: pl.DataFrame) -> None:
        """`points` go series by series in the order of time, with the columns of a trace and of METHOD."""
        turn = Groups.of(points, "series_id", "day").positions
        self.points = points.with_row_index("row").with_columns(turn=turn).sort(*METHOD, "day", "turn", "row")
        self.groups = Groups.of(self.points, *METHOD, "day", "turn")
        self.heads = self.points.select(*METHOD, "day")[self.groups.starts]
        self._given = points

    @cached_property
    def _columns(self) -> dict[str, Array]:
        return {name: self.points[name].to_numpy() for name in ("series_id", "analyte_id", "z", "share")}

    def between(self, first: int, last: int) -> dict[str, Array]:
        rows = slice(self.groups.starts[first], self.groups.ends[last] + 1)
        return {name: figures[rows] for name, figures in self._columns.items()}

    def spells(self) -> list[Spell]:
        """In the order of their alarms, and so method by method."""
        found = [*self._of_means(), *self._of_series()]
        return sorted(found, key=lambda spell: (spell.alarm, spell.series_id or 0))

    def _of_series(self) -> Iterator[Spell]:
        points, runs = self._given, np.empty(self.groups.rows, np.intp)
        runs[self.points["row"].to_numpy()] = self.groups.spread(np.arange(len(self.groups.starts)))
        together = self.groups.sizes
        action = shared_out(ACTION_LIMIT, pl.Series(together)).to_numpy()[runs]
        limit = (_SERIES_LIMIT + np.log(together) / (2 * _SERIES_ALLOWANCE))[runs]
        track = _Track(Groups.of(points, "series_id"), runs, floats(points, "z"), floats(points, "level"))
        wide = floats(points, "spread") > action + _ON_THE_LIMIT
        return track.spells(points["series_id"].to_numpy(), action, _SERIES_ALLOWANCE, limit, wide)

    def _of_means(self) -> Iterator[Spell]:
        together, methods = self.groups.sizes, Groups.of(self.heads, *METHOD)
        z, level = (self.groups.sum(floats(self.points, name)) / together for name in ("z", "level"))
        sd = _sd_of_means(z, together, methods)
        track = _Track(methods, np.arange(len(z)), z, level)
        never = np.zeros(len(z), np.bool_)
        return track.spells(None, _MEAN_ACTION_LIMIT * sd, MEAN_ALLOWANCE, _MEAN_LIMIT * sd, never)


def _sd_of_means(means: Floats, together: Array, methods: Groups) -> Floats:
    """The mean of m series that share a part c of their variance has the variance c + (1 − c)/m.

    c comes from the earlier steps between runs, which a shift hardly touches.
    """
    own = np.nan_to_num((1 / together + methods.earlier(1 / together)) / 2, nan=1)
    halved = np.fmin((means - methods.earlier(means)) ** 2 / 2, ACTION_LIMIT**2)
    shown, weight = (methods.sum_before((1 - own) * it, _COMMON_RUNS) for it in (halved - own, 1 - own))
    common = np.clip((shown + _PRIOR_RUNS) / (weight + _PRIOR_RUNS), _LEAST_COMMON, 1)
    return np.asarray(np.sqrt(common + (1 - common) / together))


@dataclass(frozen=True)
class _Track:
    """Figures in σ, chart by chart, and the run of each."""

    charts: Groups
    runs: Array
    z: Floats
    level: Floats

    def spells(
        self, series_ids: Array | None, action: Floats, allowance: float, limit: Floats, wide: Flags
    ) -> Iterator[Spell]:
        charts, held = self.charts, np.zeros(len(self.z), np.bool_)
        sides, rising = np.zeros(len(self.z), np.int64), np.zeros(len(self.z), np.int64)
        sudden = np.abs(self.z) > action + _ON_THE_LIMIT
        for sign in (1, -1):
            # A run that signals by itself would keep the sum up when it is over.
            steps = np.where(sudden, 0, sign * self.z - np.maximum(sign * self.level, 0) - allowance) / limit
            sums = chart_rules.cusum(steps * _BORROWED_LIMIT + chart_rules.CUSUM_ALLOWANCE, charts)
            beyond = sums > _BORROWED_LIMIT
            held |= charts.latest(beyond) > charts.latest(sums <= _BORROWED_LIMIT / 2)
            signals = (beyond & (steps > 0)) | (sudden & (sign * self.z > 0))
            sides[signals], rising[signals] = sign, charts.streak(sums > 0)[signals]
        signalling, last_rows = (sides != 0) | wide, charts.spread(charts.ends)
        rows = np.flatnonzero(signalling | held)
        parts = (np.diff(rows) > QUIET_RUNS) | (np.diff(last_rows[rows]) != 0)
        for spell in np.split(rows, np.flatnonzero(parts) + 1) if len(rows) else ():
            shown = spell[signalling[spell]]
            first, last, newest = shown[0], shown[-1], last_rows[spell[0]]
            balance, sided = int(sides[shown].sum()), np.count_nonzero(sides[shown])
            # Three signals in four, or more, lie on one side.
            side = int(np.sign(balance)) if 2 * abs(balance) >= sided else 0
            alone = sudden[first] or wide[first]
            yield Spell(
                series_id=None if series_ids is None else int(series_ids[first]),
                onset=int(self.runs[self._onset(first, rising[first], sides[first])]),
                alarm=int(self.runs[first]),
                last=int(self.runs[last]),
                end=int(self.runs[spell[-1]]) + QUIET_RUNS,
                ongoing=bool(newest - last < QUIET_RUNS or spell[-1] == newest),
                side=side,
                replicates_only=not sided,
                signals=len(shown),
                peak=float(np.abs(self.z[shown]).max()),
                leap=float(np.inf if wide[first] else self.z[first] if alone else 0),
                limit=float(action[first]),
            )

    def _onset(self, alarm: int, rising: int, side: int) -> int:
        """Since the CUSUM's last zero, the run from which a shift is likeliest: the largest Σz/√runs."""
        backwards = side * self.z[alarm - max(rising, 1) + 1 : alarm + 1][::-1]
        return alarm - int(np.argmax(np.cumsum(backwards) / np.sqrt(np.arange(1, len(backwards) + 1))))

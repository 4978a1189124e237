"""The runs in which a method is out of control, by tests that allow for its number of series.

A chart's own rules would signal in some series nearly every day. These share one risk among them all.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import numpy as np
import polars as pl

from labledger.monitoring import chart_rules
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT, shared_out
from labledger.monitoring.episodes import QUIET_RUNS, likeliest_onsets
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
    `side` is +1, −1, or 0 for scatter. Replicates that lie apart have spells of their own.
    `leap` is z at the alarm, if that run alone was beyond `limit`.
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
    def columns(self) -> dict[str, Array]:
        named = {name: self.points[name].to_numpy() for name in ("series_id", "analyte_id", "z", "share")}
        return named | {"run": self.groups.spread(np.arange(len(self.groups.starts)))}

    @cached_property
    def days(self) -> list[date]:
        return self.heads["day"].to_list()

    @cached_property
    def _action(self) -> Floats:
        """Of each run, the limit for one series."""
        return shared_out(ACTION_LIMIT, pl.Series(self.groups.sizes)).to_numpy()

    def rows(self, first: int, last: int) -> Array:
        return np.arange(self.groups.starts[first], self.groups.ends[last] + 1)

    def between(self, first: int, last: int) -> dict[str, Array]:
        rows = slice(self.groups.starts[first], self.groups.ends[last] + 1)
        return {name: figures[rows] for name, figures in self.columns.items()}

    def spells(self) -> list[Spell]:
        """In the order of their alarms, and so method by method."""
        whole = list(self._of_means())
        found = [*whole, *self._of_series(self._joint_steps(whole))]
        return sorted(found, key=lambda spell: (spell.alarm, spell.series_id or 0))

    def _joint_steps(self, whole: list[Spell]) -> Array:
        """Of each run, the side to which several analytes leapt together in it, or 0."""
        sides = np.zeros(len(self.groups.starts), np.int64)
        for spell in whole:
            points = self.between(spell.alarm, spell.alarm)
            leapt = points["analyte_id"][spell.side * points["z"] > WARNING_LIMIT]
            if spell.side * spell.leap > 0 and len(np.unique(leapt)) > 1:
                sides[spell.alarm] = spell.side
        return sides

    def _of_series(self, joint: Array) -> Iterator[Spell]:
        points, runs = self._given, np.empty(self.groups.rows, np.intp)
        runs[self.points["row"].to_numpy()] = self.columns["run"]
        limit = (_SERIES_LIMIT + np.log(self.groups.sizes) / (2 * _SERIES_ALLOWANCE))[runs]
        track = _Track(
            Groups.of(points, "series_id"),
            runs,
            self._action[runs],
            points["series_id"].to_numpy(),
            joint[runs],
        )
        yield from track.shifts(floats(points, "z"), floats(points, "level"), _SERIES_ALLOWANCE, limit)
        yield from track.wide_replicates(floats(points, "spread"))

    def _of_means(self) -> Iterator[Spell]:
        together, methods = self.groups.sizes, Groups.of(self.heads, *METHOD)
        z, action = self.columns["z"], self.groups.spread(self._action)
        # A blunder in a few series is theirs, and no shift of the run.
        few = self.groups.spread(2 * self.groups.sum(1.0 * (np.abs(z) > action)) <= together)
        z = np.where(few, np.clip(z, -action, action), z)
        z, level = (self.groups.sum(one) / together for one in (z, floats(self.points, "level")))
        sd = _sd_of_means(z, together, methods)
        track = _Track(methods, np.arange(len(z)), _MEAN_ACTION_LIMIT * sd)
        return track.shifts(z, level, MEAN_ALLOWANCE, _MEAN_LIMIT * sd)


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
    """Points chart by chart, with the run, the action limit and the series of each. Figures are in σ.

    `joint` is the side to which several analytes leapt together in a point's run, or 0.
    """

    charts: Groups
    runs: Array
    action: Floats
    series_ids: Array | None = None
    joint: Array | None = None

    def shifts(self, z: Floats, level: Floats, allowance: float, limit: Floats) -> Iterator[Spell]:
        charts, held = self.charts, np.zeros(len(z), np.bool_)
        sides, rising = np.zeros(len(z), np.int64), np.zeros(len(z), np.int64)
        sudden = np.abs(z) > self.action + _ON_THE_LIMIT
        for sign in (1, -1):
            # A run that signals by itself would keep the sum up when it is over.
            steps = np.where(sudden, 0, sign * z - np.maximum(sign * level, 0) - allowance) / limit
            sums = chart_rules.cusum(steps * _BORROWED_LIMIT + chart_rules.CUSUM_ALLOWANCE, charts)
            beyond = sums > _BORROWED_LIMIT
            held |= charts.latest(beyond) > charts.latest(sums <= _BORROWED_LIMIT / 2)
            signals = (beyond & (steps > 0)) | (sudden & (sign * z > 0))
            sides[signals], rising[signals] = sign, charts.streak(sums > 0)[signals]
        for stretch in self._stretches((sides != 0) | held):
            for place, rows in enumerate(self._cut_at_steps(stretch, z, sudden, sides)):
                shown = rows[sides[rows] != 0]
                first, balance = shown[0], int(sides[shown].sum())
                onset = likeliest_onsets(z, shown[:1], rising[shown[:1]], sides[shown[:1]])[0]
                yield replace(
                    self._spell(rows, shown),
                    onset=int(self.runs[first if place else onset]),
                    # Three signals in four, or more, lie on one side.
                    side=int(np.sign(balance)) if 2 * abs(balance) >= len(shown) else 0,
                    replicates_only=False,
                    peak=float(np.abs(z[shown]).max()),
                    leap=float(z[first] if sudden[first] else 0),
                )

    def wide_replicates(self, spread: Floats) -> Iterator[Spell]:
        return (self._spell(rows, rows) for rows in self._stretches(spread > self.action + _ON_THE_LIMIT))

    @cached_property
    def _newest(self) -> Array:
        return self.charts.spread(self.charts.ends)

    def _stretches(self, flags: Flags) -> list[Array]:
        rows = np.flatnonzero(flags)
        parts = (np.diff(rows) > QUIET_RUNS) | (np.diff(self._newest[rows]) != 0)
        return np.split(rows, np.flatnonzero(parts) + 1) if len(rows) else []

    def _cut_at_steps(self, rows: Array, z: Floats, sudden: Flags, sides: Array) -> list[Array]:
        """A run whose mean leaps far beyond all that its spell has shown has a cause of its own."""
        if self.joint is not None:
            return _cut_at_joint_steps(rows, z, sides, self.joint)
        size, later = np.abs(z[rows]), rows[1:]
        steps = sudden[later] & (
            size[1:] - np.maximum.accumulate(size)[:-1] > np.fmax(self.action[later], ACTION_LIMIT)
        )
        return np.split(rows, np.flatnonzero(steps) + 1)

    def _spell(self, rows: Array, shown: Array) -> Spell:
        """Of these rows, of which `shown` signal, as if only their replicates lay apart."""
        first, last, newest = shown[0], shown[-1], self._newest[rows[0]]
        return Spell(
            series_id=None if self.series_ids is None else int(self.series_ids[first]),
            onset=int(self.runs[first]),
            alarm=int(self.runs[first]),
            last=int(self.runs[last]),
            end=int(self.runs[rows[-1]]) + QUIET_RUNS,
            ongoing=bool(newest - last < QUIET_RUNS or rows[-1] == newest),
            side=0,
            replicates_only=True,
            signals=len(shown),
            peak=0,
            leap=np.inf,
            limit=float(self.action[first]),
        )


def _cut_at_joint_steps(rows: Array, z: Floats, sides: Array, joint: Array) -> list[Array]:
    """What a series shows as the whole run leaps is no part of its own trouble, before or after.

    That is unless it lay on that side already.
    """
    cuts, carried = [], 0
    for place, row in enumerate(rows if joint[rows].any() else ()):
        side = sides[row]
        if side and side == joint[row] and not (place and side * z[row - 1] > WARNING_LIMIT):
            cuts.append(place)
            carried = side
        elif side * carried < 0:
            cuts.append(place)
            carried = 0
    return [part for part in np.split(rows, cuts) if len(part)]

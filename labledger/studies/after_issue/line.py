"""The trend over the monitoring points and the earlier data (ISO Guide 35:2017, 8.10.3.1).

The slope is common, and each laboratory and method has its own level, so a change of laboratory is no drift.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from statistics import fmean

from labledger.distributions import sd_of_rounding
from labledger.materials.trend import Pair, Trend, fit_trend
from labledger.studies.after_issue.inputs import EarlierMean, MonitoringInputs
from labledger.studies.after_issue.points import MonitoringPoint


def trend_of(inputs: MonitoringInputs, points: Sequence[MonitoringPoint]) -> Trend | None:
    """By the month. None until a point has another of its entry to be compared with, and a df is left."""
    measured = [(one, one.level) for one in points if one.level is not None]
    later = [EarlierMean(inputs.months_to(one.day), level, one.entry) for one, level in measured]
    entries = defaultdict(list)
    for one in (*inputs.earlier, *later):
        entries[one.entry].append(one)
    groups = {entry: means for entry, means in entries.items() if len({one.months for one in means}) > 1}
    centred = [pair for means in groups.values() for pair in _centred(means)]
    if not (steps := [one.step for one, _level in measured if one.entry in groups]):
        return None
    # Results that all read the same show only that they were rounded.
    return fit_trend(centred, least_sd=sd_of_rounding(min(steps)), levels=len(groups))


def _centred(means: Sequence[EarlierMean]) -> list[Pair]:
    months, value = fmean(one.months for one in means), fmean(one.value for one in means)
    return [(Fraction(one.months - months), Fraction(one.value - value)) for one in means]

"""One fault from the spells of a method that share a time and a likely cause."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
import polars as pl

from labledger.alerts.incidents import Fault
from labledger.alerts.spells import MEAN_ALLOWANCE, METHOD, Runs, Spell
from labledger.alerts.symptoms import find_symptoms, means_by, moved
from labledger.monitoring.episodes import SCATTER_RUNS
from labledger.monitoring.groups import Array

# A run this many σ off is a gross error, whatever the number of series.
_GROSS = 5


@dataclass
class _Cluster:
    """`spells` holds the analytes of each, and `ends` the last run in which each analyte gathers signals.

    `whole` is a spell of the mean. One that is `repeated` came soon after another in the same analytes.
    """

    spells: dict[Spell, set[int]] = field(default_factory=dict)
    ends: dict[int, int] = field(default_factory=dict)
    whole: Spell | None = None
    end: int = 0
    repeated: bool = False

    def add(self, spell: Spell, analytes: set[int]) -> None:
        self.spells[spell] = analytes
        self.end = max(self.end, spell.end)
        self.whole = spell if spell.series_id is None else self.whole
        self.ends |= {one: max(spell.end, self.ends.get(one, 0)) for one in analytes}


def find_faults(points: pl.DataFrame) -> list[Fault]:
    """`points` are `traced_points` with laboratory_id, method_id, series_id and analyte_id."""
    if points.is_empty():
        return []
    runs = Runs(points)
    analytes = dict(points.select("series_id", "analyte_id").unique().iter_rows())
    methods = groupby(runs.spells(), key=lambda spell: runs.heads.row(spell.alarm)[: len(METHOD)])
    return [
        _fault(runs, cluster, analytes)
        for _method, spells in methods
        for cluster in _clusters(runs, spells, analytes)
    ]


def _clusters(runs: Runs, spells: Iterator[Spell], analyte_of: dict[int, int]) -> list[_Cluster]:
    clusters: list[_Cluster] = []
    near: list[_Cluster] = []
    for spell in spells:
        analytes = {analyte_of[spell.series_id]} if spell.series_id else moved(runs, spell)
        near = [one for one in near if spell.alarm <= one.end + SCATTER_RUNS]
        going_on = (one for one in reversed(near) if spell.onset <= one.end)
        cluster = next((one for one in going_on if _explains(runs, one, spell, analytes)), None)
        if cluster is None:
            # Poor precision signals now and then. From the third time it is the same fault.
            before = next((one for one in reversed(near) if set(one.ends) == analytes), None)
            if before and before.repeated:
                cluster = before
            else:
                cluster = _Cluster(repeated=before is not None)
                clusters.append(cluster)
                near.append(cluster)
        cluster.add(spell, analytes)
    return clusters


def _explains(runs: Runs, cluster: _Cluster, spell: Spell, analytes: set[int]) -> bool:
    """It began with the cluster, or is in its analytes, or is what a shift of the whole run leads to."""
    # Only the start of a slow shift is in doubt.
    if spell.onset <= next(iter(cluster.spells)).alarm + (not spell.leap):
        return True
    troubled, whole = [one for one, end in cluster.ends.items() if spell.onset <= end], cluster.whole
    if spell.series_id is None and spell.leap:
        stepped = whole is not None and spell.alarm <= whole.end and len(analytes) > 1
        return analytes <= set(troubled) and not stepped
    if spell.series_id is None:
        points = runs.between(spell.onset, spell.alarm)
        carried = points["z"][np.isin(points["analyte_id"], troubled)].sum()
        return bool(2 * abs(carried) > abs(points["z"].sum()))
    if whole is None or spell.onset > whole.end or len(cluster.ends) == 1:
        return analytes <= set(troubled)
    points = runs.between(max(whole.onset, spell.onset - SCATTER_RUNS), max(whole.onset, spell.onset - 1))
    if abs(spell.leap - whole.side * _size_of(points, spell.series_id, whole.side)) > spell.limit:
        return False
    return analytes <= set(troubled) or _size_of(points, spell.series_id, whole.side) > MEAN_ALLOWANCE


def _size_of(points: dict[str, Array], series_id: int, side: int) -> float:
    """How far that series, or most series, lay to that side."""
    names, means, _counts = means_by(points["series_id"], side * points["z"])
    return float(max(0, np.quantile(means, 0.5, method="lower"), *means[names == series_id]))


def _fault(runs: Runs, cluster: _Cluster, analyte_of: dict[int, int]) -> Fault:
    spells = list(cluster.spells)
    symptoms, series_ids = find_symptoms(runs, cluster.spells)
    laboratory_id, method_id, _day = runs.heads.row(spells[0].alarm)
    return Fault(
        laboratory_id=laboratory_id,
        method_id=method_id,
        since=min(one.since for one in symptoms),
        until=runs.days[max(spell.last for spell in spells)],
        ongoing=any(spell.ongoing for spell in spells),
        analyte_ids=frozenset(cluster.ends),
        series_ids=series_ids,
        symptoms=symptoms,
        gross=max(spell.peak for spell in spells) >= _GROSS
        or len({analyte_of[it.series_id] for it in spells if it.series_id and it.leap}) > 2,
        signals=sum(spell.signals for spell in spells),
    )

"""One fault from the spells of a method that share a time and a likely cause."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np
import polars as pl

from labledger.alerts.incidents import Fault
from labledger.alerts.spells import MEAN_ALLOWANCE, METHOD, Runs, Spell
from labledger.monitoring.chart_rules import WARNING_LIMIT
from labledger.monitoring.episodes import QUIET_RUNS, SCATTER_RUNS
from labledger.monitoring.groups import Array

# A run this many σ off is a gross error, whatever the number of series.
_GROSS = 5


@dataclass
class _Cluster:
    """`ends` holds the last run in which each analyte gathers signals, and `whole` a spell of the mean.

    One that is `repeated` came soon after another in the same analytes.
    """

    spells: list[Spell] = field(default_factory=list)
    ends: dict[int, int] = field(default_factory=dict)
    whole: Spell | None = None
    end: int = 0
    repeated: bool = False

    def add(self, spell: Spell, analytes: set[int]) -> None:
        self.spells.append(spell)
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
        analytes = {analyte_of[spell.series_id]} if spell.series_id else _moved(runs, spell)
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
    if spell.onset <= cluster.spells[0].alarm + 1:
        return True
    troubled = [one for one, end in cluster.ends.items() if spell.onset <= end]
    if spell.series_id is None:
        points = runs.between(spell.onset, spell.alarm)
        carried = points["z"][np.isin(points["analyte_id"], troubled)].sum()
        return bool(2 * abs(carried) > abs(points["z"].sum()))
    whole = cluster.whole
    if whole is None or spell.onset > whole.end or len(cluster.ends) == 1:
        return analytes <= set(troubled)
    points = runs.between(max(whole.onset, spell.onset - SCATTER_RUNS), max(whole.onset, spell.onset - 1))
    if abs(spell.leap - whole.side * _size_of(points, spell.series_id, whole.side)) > spell.limit:
        return False
    return analytes <= set(troubled) or _size_of(points, spell.series_id, whole.side) > MEAN_ALLOWANCE


def _size_of(points: dict[str, Array], series_id: int, side: int) -> float:
    """How far that series, or most series, lay to that side."""
    names, means, _counts = _means(points["series_id"], side * points["z"])
    return float(max(0, np.quantile(means, 0.5, method="lower"), *means[names == series_id]))


def _means(labels: Array, figures: Array) -> tuple[Array, Array, Array]:
    names, places, counts = np.unique(labels, return_inverse=True, return_counts=True)
    return names, np.bincount(places, figures) / counts, counts


def _moved(runs: Runs, spell: Spell) -> set[int]:
    """The analytes behind a spell of the mean: all if all lean its way, or else those that clearly do."""
    points = runs.between(spell.onset, spell.last)
    z = spell.side * points["z"] if spell.side else np.abs(points["z"])
    names, means, counts = _means(points["analyte_id"], z)
    clear = means * np.sqrt(counts) > WARNING_LIMIT
    if len(names) > 2 and (means > 0).all():
        return set(names.tolist())
    return set(names[clear if clear.any() else means == means.max()].tolist())


def _fault(runs: Runs, cluster: _Cluster, analyte_of: dict[int, int]) -> Fault:
    """Of several analytes, a spell of the mean that began with the fault has the most to say."""
    spells, first, last = cluster.spells, cluster.spells[0], max(spell.last for spell in cluster.spells)
    lead = next((it for it in spells if it.series_id is None and it.onset <= first.alarm + 1), None)
    sides = {spell.side for spell in spells if not spell.replicates_only}
    if lead and len(cluster.ends) > 1:
        onset, shown, side = lead.onset, lead.last, lead.side
    else:
        onset, shown, side = (lead or first).onset, last, min(sides) if len(sides) == 1 else 0
    points = runs.between(onset, shown)
    own = {spell.series_id for spell in spells if spell.series_id}
    affected = np.isin(points["analyte_id"], list(cluster.ends))
    # One material may be off while the analyte's other is not.
    if len(cluster.ends) == 1 and (named := np.isin(points["series_id"], list(own))).any():
        affected = named
    series, z = points["series_id"][affected], points["z"][affected]
    sigmas, share = (float(np.median(_means(series, it)[1])) for it in (z, z * points["share"][affected]))
    laboratory_id, method_id, since = runs.heads.row(onset)
    return Fault(
        laboratory_id=laboratory_id,
        method_id=method_id,
        since=since,
        until=runs.heads.item(last, "day"),
        ongoing=any(spell.ongoing for spell in spells),
        analyte_ids=frozenset(cluster.ends),
        series_ids=frozenset(own | set(series.tolist())),
        analytes_measured=len({*points["analyte_id"].tolist(), *cluster.ends}),
        single_run=onset == shown and last <= shown + QUIET_RUNS,
        side=side if side * sigmas > 0 else 0,
        replicates_only=not sides,
        sigmas=abs(sigmas),
        percent=None if np.isnan(share) else abs(100 * share),
        gross=max(spell.peak for spell in spells) >= _GROSS
        or len({analyte_of[it.series_id] for it in spells if it.series_id and it.leap}) > 2,
        signals=sum(spell.signals for spell in spells),
    )

"""What can truly be said of a fault: each analyte is named only for the runs and the size that it showed."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from labledger.alerts.incidents import Symptom
from labledger.alerts.spells import MEAN_ALLOWANCE, Runs, Spell
from labledger.monitoring.chart_rules import ACTION_LIMIT, WARNING_LIMIT
from labledger.monitoring.episodes import QUIET_RUNS
from labledger.monitoring.groups import Array

# Sizes that differ by less than this part of their median are stated as one.
_ALIKE = 0.25
# Figures this many standard errors apart differ, however many analytes are compared.
_APART = 4
# The mean |z| of a sound series.
_USUAL_DISTANCE = float(np.sqrt(2 / np.pi))


@dataclass(frozen=True)
class _Claim:
    """One analyte's `rows` of `Runs`, in order. It is `joint` if the run's mean showed it with others."""

    analyte_id: int
    joint: bool
    replicates_only: bool
    side: int
    rows: Array
    ongoing: bool
    intermittent: bool = False


def means_by(labels: Array, figures: Array) -> tuple[Array, Array, Array]:
    """The labels, and the mean and number of the figures of each."""
    names, places, counts = np.unique(labels, return_inverse=True, return_counts=True)
    return names, np.bincount(places, figures) / counts, counts


def moved(runs: Runs, spell: Spell) -> set[int]:
    """The analytes behind a spell of the mean: those that clearly lean its way, and more if all lean."""
    points = runs.between(spell.onset, spell.last)
    z = spell.side * points["z"] if spell.side else np.abs(points["z"]) - _USUAL_DISTANCE
    names, means, counts = means_by(points["analyte_id"], z)
    named, usual = means * np.sqrt(counts) > WARNING_LIMIT, np.median(means)
    if len(names) > 2 and (means > 0).all() and usual > MEAN_ALLOWANCE:
        named |= (usual - means) * np.sqrt(counts) < ACTION_LIMIT
    return set(names[named if named.any() else means == means.max()].tolist())


def find_symptoms(runs: Runs, spells: Mapping[Spell, set[int]]) -> tuple[tuple[Symptom, ...], frozenset[int]]:
    """From a fault's spells and the analytes of each: its symptoms, the widest first, and their series."""
    claims = [_without_lulls(runs, one) for one in _merged(runs, _claims(runs, spells))]
    alike = defaultdict(list)
    for claim in claims:
        first, last = runs.columns["run"][claim.rows[[0, -1]]]
        when = runs.days[first], first == last, claim.ongoing, claim.intermittent
        alike[claim.replicates_only, claim.side, when].append(claim)
    found = (_symptom(runs, some) for some in alike.values())
    series = runs.columns["series_id"][np.concatenate([claim.rows for claim in claims])]
    ordered = sorted(found, key=lambda one: (-len(one.analyte_ids), one.replicates_only, one.since))
    return tuple(ordered), frozenset(series.tolist())


def _claims(runs: Runs, spells: Mapping[Spell, set[int]]) -> Iterator[_Claim]:
    """A series speaks for itself where the mean does not, since an analyte's other material may be sound."""
    spoken: dict[tuple[int, int], tuple[int, int]] = {}
    own = {one for it, named in spells.items() if it.series_id and not it.replicates_only for one in named}
    for spell, analytes in sorted(spells.items(), key=lambda item: item[0].series_id is not None):
        span, joint = runs.rows(spell.onset, spell.last), len(analytes) > 1
        for analyte_id in analytes:
            rows, ongoing = span[runs.columns["analyte_id"][span] == analyte_id], spell.ongoing
            if spell.series_id:
                rows = rows[runs.columns["series_id"][rows] == spell.series_id]
                first, last = spoken.get((analyte_id, spell.side), spoken.get((analyte_id, 0), (0, -1)))
                if first <= spell.alarm and spell.last <= last and not spell.replicates_only:
                    continue
            elif joint:
                whole, rows = rows, _without_sound_ends(runs, rows)
                first, last = runs.columns["run"][rows[[0, -1]]]
                ongoing = ongoing and rows[-1] == whole[-1]
                # A lasting shift goes on showing in a series now and then, after the mean last did.
                spoken[analyte_id, spell.side] = (
                    spoken.get((analyte_id, spell.side), (first,))[0],
                    last + QUIET_RUNS * (first < last),
                )
            elif analyte_id in own:
                continue
            yield _Claim(analyte_id, joint, spell.replicates_only, spell.side, rows, ongoing)


def _without_sound_ends(runs: Runs, rows: Array) -> Array:
    """An analyte may be on target when the others have left it, or be back before them."""
    for _end in range(2):
        z, run = runs.columns["z"][rows], runs.columns["run"][rows]
        leap = int(np.argmax(np.abs(z) > _APART))
        if before := int(np.argmax(run == run[leap])):
            level = z[:before].mean()
            stepped = abs(z[leap] - level) > _APART * np.sqrt(1 + 1 / before)
            rows = rows[before:] if stepped and abs(level) * np.sqrt(before) < ACTION_LIMIT else rows
        rows = rows[::-1]
    return rows


def _without_lulls(runs: Runs, claim: _Claim) -> _Claim:
    """Bad runs with a clearly sound one between them are no lasting shift, nor is it part of their size."""
    run = runs.columns["run"][claim.rows]
    points = runs.between(run[0], run[-1])
    own = np.isin(points["series_id"], runs.columns["series_id"][claim.rows])
    numbers, sizes, _counts = means_by(points["run"][own], claim.side * points["z"][own])
    bad = sizes > _APART
    if bad.sum() < 2:
        return claim
    between = (numbers > numbers[bad][0]) & (numbers < numbers[bad][-1])
    lulls = numbers[between & (sizes < min(WARNING_LIMIT, np.median(sizes[bad]) - _APART))]
    return replace(claim, rows=claim.rows[~np.isin(run, lulls)], intermittent=len(lulls) > 0)


def _merged(runs: Runs, claims: Iterable[_Claim]) -> Iterator[_Claim]:
    """One of each kind for an analyte. Signals to both sides are scatter."""
    merged: dict[object, _Claim] = {}
    for claim in claims:
        known = merged.setdefault(key := (claim.analyte_id, claim.joint, claim.replicates_only), claim)
        if known is not claim:
            merged[key] = replace(
                claim,
                side=claim.side if claim.side == known.side else 0,
                rows=np.union1d(known.rows, claim.rows),
                ongoing=known.ongoing or claim.ongoing,
            )
    for claim in merged.values():
        yield claim if claim.side * runs.columns["z"][claim.rows].sum() > 0 else replace(claim, side=0)


def _symptom(runs: Runs, claims: Sequence[_Claim]) -> Symptom:
    rows, side = np.concatenate([claim.rows for claim in claims]), claims[0].side
    analytes, z, share, run = (runs.columns[name][rows] for name in ("analyte_id", "z", "share", "run"))
    (names, sigmas, counts), percent = (
        means_by(analytes, side * z),
        means_by(analytes, 100 * side * z * share)[1],
    )
    errors = _APART / np.sqrt(counts)
    return Symptom(
        analyte_ids=frozenset(names.tolist()),
        analytes_measured=len(np.unique(runs.between(run.min(), run.max())["analyte_id"])),
        since=runs.days[run.min()],
        until=runs.days[run.max()],
        single_run=all(np.ptp(runs.columns["run"][claim.rows]) == 0 for claim in claims),
        ongoing=claims[0].ongoing,
        intermittent=claims[0].intermittent,
        side=side,
        replicates_only=claims[0].replicates_only,
        sigmas=_size(sigmas, errors),
        percent=()
        if np.isnan(percent).any()
        else _size(percent, errors * means_by(analytes, 100 * share)[1]),
    )


def _size(sizes: Array, errors: Array) -> tuple[float, ...]:
    """Their median if it will do for each, or else the least and the greatest."""
    usual = float(np.median(sizes))
    alike = (np.abs(sizes - usual) <= np.maximum(errors, _ALIKE * usual)).all()
    return (usual,) if alike else (float(sizes.min()), float(sizes.max()))

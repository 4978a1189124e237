"""Whether the runs single out an operator or an instrument, once time and the other factors are allowed for.

Each trait gives every run a score. A label must differ in it by two tests: among runs that share every other
condition, and from the runs just before and after its own, handover after handover. The first is not misled
by a factor that goes with the label, and the second by a step or a drift that nobody recorded.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import polars as pl

from labledger.distributions import fisher, student
from labledger.monitoring.changes import FACTOR_COLUMNS, Factor
from labledger.monitoring.groups import Array, Flags, Groups, floats
from labledger.monitoring.verdicts import FEWEST_DF

# The chance of naming anyone by accident, for each trait of a factor. It is shared among the labels.
STANDOUT_ALPHA = 0.005

# Runs taken on each side of a handover. A spell of at least as many gives two handovers, a shorter just one.
_REACH = 8
_FEWEST_HANDOVERS = 4
# A short series takes fewer runs on each side of a step, so that enough is left to compare it with.
_FEWEST_REACHES = 12
# A calibration that serves fewer runs than this is only a part of each run's own error.
_RUNS_IN_A_CALIBRATION = 3
_LEVEL_CLASSES = 5


class Trait(StrEnum):
    SPREAD = "spread"
    REPLICATES = "replicates"
    OFFSET = "offset"


@dataclass(frozen=True)
class Standout:
    """`figure` is this label's SD of run means, SD of replicates, or mean; `others` is that of the rest.

    With a `rival`, two labels differ in their means and nothing says which of them is off.
    """

    factor: Factor
    label: str
    trait: Trait
    figure: float
    others: float
    rival: str | None = None


@dataclass(frozen=True)
class _Difference:
    size: float
    error: float
    df: float

    def is_significant(self, alpha: float) -> bool:
        return abs(self.size) > student(self.df, alpha) * self.error


def standouts(runs: pl.DataFrame, factor: Factor) -> Iterator[Standout]:
    """For each trait, the label that the data single out. Routine runs bring their sample's `level`."""
    name = FACTOR_COLUMNS[factor]
    runs = runs.drop_nulls(name)
    if runs[name].n_unique() < 2:
        return
    labels, means, df = runs[name].to_numpy(), floats(runs, "mean"), floats(runs, "n") - 1
    alike = _conditions(runs, factor)
    strays = _strays(means, labels, alike)
    with np.errstate(invalid="ignore"):
        variances = {Trait.SPREAD: strays**2, Trait.REPLICATES: floats(runs, "squares") / df}
    for trait, squares in variances.items():
        used = np.isfinite(squares)
        # Levene's scores: unlike variances, they bear rounding and heavy tails.
        found = _singled_out(np.sqrt(squares[used]), labels[used], alike[used], either_side=False)
        if found:
            own_sd, sd = (
                np.sqrt(squares[used & side].mean()) for side in (labels == found[0], labels != found[0])
            )
            yield Standout(factor, str(found[0]), trait, float(own_sd), float(sd))
    # The two runs of a routine sample are not independent, which a test of means needs.
    if runs["routine"][0]:
        return
    found = _singled_out(means, labels, alike, either_side=True)
    replaced = factor is Factor.INSTRUMENT and np.count_nonzero(np.diff(labels)) == 1
    if replaced and steps_at_changes(runs, factor):
        found = [int(labels[-1])]
    if found:
        own, *rival = found
        others = labels == rival[0] if rival else labels != own
        mean, rest = (float(runs["offset"][0] + means[side].mean()) for side in (labels == own, others))
        yield Standout(factor, str(own), Trait.OFFSET, mean, rest, str(rival[0]) if rival else None)


def steps_at_changes(runs: pl.DataFrame, factor: Factor) -> bool:
    """Whether the mean jumps more where this factor alone changes than from run to run elsewhere."""
    changed = {
        one: runs[name].ne_missing(runs[name].shift()).to_numpy()[1:] for one, name in FACTOR_COLUMNS.items()
    }
    own = changed.pop(factor)
    # What changes every few runs is in rotation, and the same on both sides of any step.
    for other in changed.values():
        if other.mean() * _REACH < 1:
            own = own & (np.convolve(other, np.ones(3))[1:-1] == 0)
    reach = int(np.clip(len(own) // max(2 * own.sum() + 2, _FEWEST_REACHES), 1, _REACH))
    sums = np.concatenate([[0], np.cumsum(floats(runs, "mean"))])
    jumps = (sums[2 * reach :] - 2 * sums[reach:-reach] + sums[: -2 * reach]) ** 2
    at = own[reach - 1 :][: len(jumps)]
    away = np.convolve(own, np.ones(2 * reach - 1), "valid") == 0
    df = away.sum() / reach
    if not at.any() or df < FEWEST_DF:
        return False
    return bool(jumps[at].mean() > fisher(1 - STANDOUT_ALPHA, at.sum(), df) * jumps[away].mean())


def _conditions(runs: pl.DataFrame, factor: Factor) -> Array:
    """One number for the runs that share every other factor and, if routine, are near in level."""
    shared = [pl.col(name) for other, name in FACTOR_COLUMNS.items() if other is not factor]
    if runs["calibration"].n_unique() * _RUNS_IN_A_CALIBRATION > runs.height:
        shared.pop()
    if "level" in runs:
        shared.append(pl.col("level").rank("min") * _LEVEL_CLASSES // (runs.height + 1))
    return runs.select(pl.struct(shared).rank("dense")).to_series().to_numpy()


def _within(values: Array, groups: Array) -> Array:
    """Each value less the mean of its group."""
    places = np.unique(groups, return_inverse=True)[1]
    deviations: Array = values - (np.bincount(places, values) / np.bincount(places))[places]
    return deviations


def _strays(means: Array, labels: Array, alike: Array) -> Array:
    """A run less the runs of its label and conditions around it, so that no offset or step is scatter."""
    mean, place = pl.col("mean"), pl.int_range(pl.len())
    count = (place * 0 + 1).rolling_sum(_REACH + 1, min_samples=1, center=True)
    around = mean.rolling_mean(_REACH + 1, min_samples=1, center=True)
    stray = (mean - around) * (count / (count - 1)).sqrt()
    runs = pl.DataFrame({"mean": means, "label": labels, "alike": alike})
    return floats(runs.select(stray=pl.when(count > 1).then(stray).over("label", "alike")), "stray")


def _singled_out(scores: Array, labels: Array, alike: Array, *, either_side: bool) -> list[int]:
    """The label that differs most. A second one follows if it could as well be the one that is off."""
    names = np.unique(labels).tolist()
    alpha = STANDOUT_ALPHA / max(len(names), 1) * (1 if either_side else 2)
    near, passed = {}, []
    for name in names:
        if not (handovers := _at_handovers(scores, labels == name)):
            continue
        near[name], adjusted = handovers, _among_alike(scores, labels == name, alike)
        agree = adjusted and adjusted.size * handovers.size > 0 and (either_side or handovers.size > 0)
        if adjusted and agree and adjusted.is_significant(alpha) and handovers.is_significant(alpha):
            passed.append(name)
    if not passed:
        return []
    first = max(passed, key=lambda name: abs(near[name].size))
    if not either_side:
        return [first]
    # One label that is off makes each of the others differ from the rest too, the other way.
    if len(names) == 2:
        return [first, *(name for name in names if name != first)]
    side, least = np.sign(near[first].size), abs(near[first].size) - near[first].error
    return [first, *[name for name, its in near.items() if -side * its.size > least][:1]]


def _among_alike(scores: Array, own: Flags, alike: Array) -> _Difference | None:
    """The label's coefficient in a regression that also has a level for each condition, and a drift."""
    time, label, scores = (_within(one * 1.0, alike) for one in (np.arange(len(own)), own, scores))
    if time.any():
        label, scores = (one - time * (one @ time) / (time @ time) for one in (label, scores))
    weight, df = label @ label, len(own) - len(np.unique(alike)) - 2
    if weight < 0.5 or df < FEWEST_DF:
        return None
    size = scores @ label / weight
    return _Difference(size, np.sqrt(((scores - size * label) ** 2).sum() / df / weight), float(df))


def _at_handovers(scores: Array, own: Flags) -> _Difference | None:
    """The mean of the label's differences from its neighbours in time. No run serves in two of them."""
    spells = Groups.opening(np.diff(own, prepend=False))
    sizes, spell = spells.spread(spells.sizes), spells.spread(np.arange(len(spells.starts)))
    early = (2 * spells.positions < sizes) & (spell > 0) | (spell == spell[-1])
    # Handover k opens spell k. Both handovers of a short spell of the label count as one.
    handover = spell + ~early
    short = np.append(own[spells.starts] & (spells.sizes < _REACH), False)
    handover -= short[handover - 1]
    near = np.where(early, spells.positions, sizes - 1 - spells.positions) < _REACH
    places = (2 * handover + own)[near]
    counts, sums = (
        np.bincount(places, weights, 2 * len(short)).reshape(-1, 2) for weights in (None, scores[near])
    )
    both = counts.all(axis=1)
    differences = np.diff(sums[both] / counts[both]).ravel()
    if len(differences) < _FEWEST_HANDOVERS:
        return None
    error = differences.std(ddof=1) / np.sqrt(len(differences))
    return _Difference(differences.mean(), error, len(differences) - 1.0)

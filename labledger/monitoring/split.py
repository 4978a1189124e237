"""Where poor precision comes from: the variance by factor, and the operator or instrument that stands out."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from labledger.monitoring.changes import FACTOR_COLUMNS, Factor
from labledger.monitoring.history import History, Kind
from labledger.monitoring.mistyped import without_mistyped
from labledger.monitoring.standouts import Standout, Trait, standouts, steps_at_changes
from labledger.precision import NestedAnova, nested_anova

SAMPLE, DAY, RUN = "sample", "day", "run"
_NESTING = (Factor.INSTRUMENT, Factor.CALIBRATION, Factor.OPERATOR)


@dataclass(frozen=True)
class VarianceSplit:
    """`shares` are each estimable source's part of the variance, a negative component counting as none.

    `entangled` are the sources that could as well have given the leading factor its share.
    """

    anova: NestedAnova
    shares: Mapping[str, float]
    standouts: tuple[Standout, ...]
    entangled: tuple[str, ...] = ()

    @property
    def leading(self) -> str:
        return max(self.shares, key=self.shares.__getitem__)

    @property
    def confounded(self) -> tuple[str, ...]:
        """The sources that the data cannot tell from the leading one, so that its share may be theirs."""
        return tuple(dict.fromkeys((*self.entangled, *self.anova.confounded_with(self.leading))))


def split_variance(
    history: History, kind: Kind, names: Mapping[Factor, Mapping[int, str]] | None = None
) -> VarianceSplit | None:
    """The nested ANOVA of one series by instrument, calibration, operator and day; None with no variance."""
    history = without_mistyped(history)
    results = history.results.filter(routine=kind is Kind.ROUTINE)
    if kind is Kind.ROUTINE:
        results = results.filter(pl.col(SAMPLE).is_not_null(), pl.len().over(SAMPLE) > 1)
    if results.height < 2:
        return None
    columns = {
        SAMPLE: SAMPLE,
        **{factor.value: FACTOR_COLUMNS[factor] for factor in _NESTING},
        DAY: DAY,
        RUN: RUN,
    }
    factors = {
        name: results[label].to_list() for name, label in columns.items() if results[label].n_unique() > 1
    }
    anova = nested_anova(results["value"].to_list(), factors)
    shares = anova.shares(without=SAMPLE)
    if not shares:
        return None
    runs = _comparable_runs(history, kind)
    found = tuple(
        _named(one, (names or {}).get(factor, {}))
        for factor in (Factor.OPERATOR, Factor.INSTRUMENT)
        for one in standouts(runs, factor)
    )
    split = VarianceSplit(anova, shares, found)
    if _is_singled_out(split, runs):
        return split
    others = [factor.value for factor in _NESTING if factor in factors and factor != split.leading]
    return replace(split, entangled=(*others, DAY))


def _named(found: Standout, names: Mapping[int, str]) -> Standout:
    rival = found.rival and names.get(int(found.rival), found.rival)
    return replace(found, label=names.get(int(found.label), found.label), rival=rival)


def _is_singled_out(split: VarianceSplit, runs: pl.DataFrame) -> bool:
    """The nesting gives an outer factor whatever else changed while its labels were in use."""
    if split.leading not in _NESTING:
        return True
    if any(one.factor == split.leading and one.trait is Trait.OFFSET for one in split.standouts):
        return True
    return split.leading != Factor.OPERATOR and steps_at_changes(runs, Factor(split.leading))


def _comparable_runs(history: History, kind: Kind) -> pl.DataFrame:
    """Routine samples differ in level, so a run is measured from its sample's mean."""
    runs = history.runs_of(kind)
    if kind is Kind.CONTROL:
        return runs
    runs = runs.filter(pl.col(SAMPLE).is_not_null(), pl.len().over(SAMPLE) > 1)
    level = pl.col("mean").mean().over(SAMPLE)
    return runs.with_columns(mean=pl.col("mean") - level, level=level, offset=0.0)

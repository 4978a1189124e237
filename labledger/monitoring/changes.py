"""Where an operator, instrument or calibration is new, and which such change lies near a shift."""

from dataclasses import dataclass
from datetime import date
from enum import StrEnum

import numpy as np
import polars as pl

from labledger.monitoring.groups import Array, Flags, Groups
from labledger.translations import N_

# A label that was in use within this many runs is part of a rotation, not a change.
ROTATION_RUNS = 20
# New labels that follow each other this closely are the routine, as with a daily calibration.
ROUTINE_RUNS = 5
# How far from the estimated onset a change may lie. The onset of a slow drift is found late.
NEAREST_REACH, FARTHEST_REACH = 2, 20
# A change that follows the one before by fewer runs lies near some shift too often by chance.
RARE_RUNS = 100


class Factor(StrEnum):
    OPERATOR = "operator"
    INSTRUMENT = "instrument"
    CALIBRATION = "calibration"
    LOT = "lot"


FACTOR_NAMES = {
    Factor.OPERATOR: N_("operator"),
    Factor.INSTRUMENT: N_("instrument"),
    Factor.CALIBRATION: N_("calibration"),
    Factor.LOT: N_("lot"),
}
FACTOR_COLUMNS = {
    Factor.OPERATOR: "operator_id",
    Factor.INSTRUMENT: "instrument_id",
    Factor.CALIBRATION: "calibration",
}


@dataclass(frozen=True)
class Change:
    """`label` came into use on `day`. It is empty for an operator whom the data do not single out."""

    factor: Factor
    label: str
    day: date


def new_labels(points: pl.DataFrame, factor: Factor) -> tuple[Flags, Array]:
    """The runs at which the factor changed, and for each run the runs since the new label before it."""
    labels, series = points[FACTOR_COLUMNS[factor]], Groups.of(points, "series_id")
    named = labels.is_not_null().to_numpy()
    codes = labels.hash().to_numpy()
    rows = np.flatnonzero(named)
    for lag in range(1, ROTATION_RUNS + 1):
        rows = rows[(series.positions[rows] < lag) | (codes[rows] != codes[np.maximum(rows - lag, 0)])]
    new = np.zeros(len(codes), dtype=np.bool_)
    new[rows] = True
    before = series.earlier(series.latest(new), missing=-1)
    gaps = np.arange(len(codes)) - before
    # The first label ever recorded replaces nothing that is known.
    replaces = before >= series.spread(series.starts)
    return new & replaces & (gaps > ROUTINE_RUNS), gaps


def coinciding_changes(points: pl.DataFrame, onsets: Array, signals: Array) -> dict[str, pl.Series]:
    """For each shift and factor, the label and day of the last change up to its signal, if near its onset.

    A rare change may lie a third of the runs since the one before away. A person is named only for a rare
    change right at the onset, with no other beside it.
    """
    series, near, rare = Groups.of(points, "series_id"), {}, {}
    found: dict[str, pl.Series] = {}
    for factor, name in FACTOR_COLUMNS.items():
        changed, gaps = new_labels(points, factor)
        rows = series.latest(changed)[signals]
        only = (series.spread(series.sum(changed.astype(np.int64))) == 1)[signals]
        rare[factor] = only | (gaps[rows] >= RARE_RUNS)
        wide = rare[factor] & (factor is not Factor.OPERATOR)
        reach = np.clip(gaps[rows] // 3 * wide, NEAREST_REACH, FARTHEST_REACH)
        near[factor] = (rows >= signals - series.positions[signals]) & (np.abs(rows - onsets) <= reach)
        chosen = pl.Series(rows).set(pl.Series(~near[factor]), None)
        found |= {name: points[name].gather(chosen), f"{factor}_day": points["day"].gather(chosen)}
    alone = rare[Factor.OPERATOR] & ~near[Factor.INSTRUMENT] & ~near[Factor.CALIBRATION]
    person = FACTOR_COLUMNS[Factor.OPERATOR]
    return found | {person: found[person].set(pl.Series(~alone), None)}

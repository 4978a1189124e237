"""The chi-square test of an observed SD against the attested one."""

from enum import StrEnum

import numpy as np
import polars as pl

from labledger.distributions import special
from labledger.monitoring.groups import Array
from labledger.precision.sums import Floats
from labledger.tolerance import ON_THE_LIMIT
from labledger.translations import N_

WARNING_ALPHA, EXCEEDED_ALPHA = 0.05, 0.01
FEWEST_DF = 4
# ISO 5725-3, clause 8, asks for at least this many degrees of freedom.
SETTLED_DF = 15


class Verdict(StrEnum):
    """Of several verdicts the last listed stands, so a pass never speaks for what had no limit."""

    INSUFFICIENT = "insufficient"
    OK = "ok"
    UNATTESTED = "unattested"
    WARNING = "warning"
    EXCEEDED = "exceeded"


VERDICT_NAMES: dict[str, str] = {
    Verdict.INSUFFICIENT: N_("not judged: inconclusive"),
    Verdict.UNATTESTED: N_("not judged: not attested"),
    Verdict.OK: N_("within the attestation"),
    Verdict.WARNING: N_("warning"),
    Verdict.EXCEEDED: N_("exceeded"),
}

_INSUFFICIENT, _OK, _UNATTESTED, _WARNING, _EXCEEDED = range(len(Verdict))


def grade_of(verdict: Verdict) -> int:
    return list(Verdict).index(verdict)


def grade_ratio(ratio: Floats, df: Floats) -> Array:
    """An index into `list(Verdict)` for each s/σ: s²/σ² against χ²(0.95; ν)/ν and χ²(0.99; ν)/ν."""
    enough = df >= FEWEST_DF - ON_THE_LIMIT
    grades = np.where(enough, np.where(np.isnan(ratio), _UNATTESTED, _OK), _INSUFFICIENT)
    # The tail's area decides as the quantile would, at a fraction of its cost.
    above = enough & (ratio > 1)
    tail = tail_area(ratio[above], df[above])
    grades[above] = np.select([tail < EXCEEDED_ALPHA, tail < WARNING_ALPHA], [_EXCEEDED, _WARNING], _OK)
    return grades


def tail_area(ratio: Floats | float, df: Floats | float) -> Floats:
    """The chance of so large an s/σ from a method that keeps its attestation."""
    return np.asarray(special.chdtrc(df, df * ratio**2), dtype=np.float64)


def worse_grade(repeatability: Array, intermediate: Array) -> Array:
    """A good s_r says nothing for an s_I that was not judged; a poor one is reported all the same."""
    return np.where(repeatability < _WARNING, intermediate, np.maximum(repeatability, intermediate))


def verdict_column(grades: Array) -> pl.Series:
    return pl.Series([verdict.value for verdict in Verdict]).gather(grades)


def is_provisional(df: pl.Expr) -> pl.Expr:
    return df < SETTLED_DF - ON_THE_LIMIT

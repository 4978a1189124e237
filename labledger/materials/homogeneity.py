"""The variation between units of a material, by one-way ANOVA (ISO Guide 35)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from labledger.decimals import Number
from labledger.distributions import fisher
from labledger.findings import Finding
from labledger.findings.of_materials import FEW_UNITS, HIDDEN, NO_REPLICATES, ONE_UNIT
from labledger.findings.of_precision import NO_SPREAD
from labledger.precision import Cell, Negative, NestedAnova, cells_of, nested_anova

ADVISED_UNITS = 10


@dataclass(frozen=True)
class Homogeneity:
    """`s_bb` is the SD between units, and `u_bb_min` (u*_bb) what repeatability can hide.

    `sigma_h`, the larger of the two, is offered to a certification. `f` is MS_between / MS_within,
    and `f_critical` its 95 % point. What is not estimable is None, and a finding says why.
    """

    mean: float
    units: tuple[Cell, ...]
    anova: NestedAnova
    findings: tuple[Finding, ...]
    s_r: float | None
    n0: float | None = None
    s_bb: float | None = None
    u_bb_min: float | None = None
    sigma_h: float | None = None
    f: float | None = None
    f_critical: float | None = None

    @property
    def df(self) -> int:
        """The degrees of freedom of `sigma_h` in a budget: one less than the units."""
        return len(self.units) - 1


def assess_homogeneity(values: Sequence[Number], units: Sequence[object]) -> Homogeneity:
    """s_bb² = max(0, (MS_between − MS_within) / n₀), and u*_bb = √(MS_within / n₀) · (2 / ν_within)^¼."""
    cells = cells_of(values, units)
    anova = nested_anova(values, {"sample": units}, negative=Negative.ZERO)
    between, within = anova.sources
    s_r = within.sd.value if within.sd else None
    if between.ms is None or between.component is None or within.ms is None:
        lacking = [rule() for rule, source in ((ONE_UNIT, between), (NO_REPLICATES, within)) if not source.df]
        return Homogeneity(anova.mean, cells, anova, tuple(lacking), s_r)
    n0 = between.coefficients[0]
    s_bb = math.sqrt(between.component)
    u_bb_min = math.sqrt(within.ms / n0) * (2 / within.df) ** 0.25
    noticed = (
        (len(cells) < ADVISED_UNITS, FEW_UNITS(n=len(cells), least=ADVISED_UNITS)),
        (u_bb_min > s_bb, HIDDEN()),
        (not within.ms, NO_SPREAD()),
    )
    return Homogeneity(
        mean=anova.mean,
        units=cells,
        anova=anova,
        findings=tuple(finding for applies, finding in noticed if applies),
        s_r=s_r,
        n0=n0,
        s_bb=s_bb,
        u_bb_min=u_bb_min,
        sigma_h=max(s_bb, u_bb_min),
        f=between.ms / within.ms if within.ms else None,
        f_critical=fisher(0.95, between.df, within.df),
    )

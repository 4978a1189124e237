"""One laboratory's replicates: formulas 6.2 to 6.5."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labledger.certification.days import DayEffect, day_effect
from labledger.certification.inputs import Entry
from labledger.certification.normality import Normality, rounding_step, shapiro_wilk
from labledger.certification.weighting import Figure, difference
from labledger.decimals import centred, exact_mean, to_decimal
from labledger.distributions import student
from labledger.findings.rulebook import Rulebook
from labledger.precision import Flag, grubbs

# An error that was rounded to two digits may fall this far short of the θ inside it.
_ROUNDED_DOWN = 0.95


@dataclass(frozen=True)
class Suspect:
    """The replicate farthest from the mean, with Grubbs' statistic and its 5 % point."""

    value: Decimal
    statistic: float
    critical: float
    significant: bool


@dataclass(frozen=True)
class Series:
    """`error` is None without θ. `normality` and `suspect` need three replicates, not all equal.

    `step` is that to which the replicates were rounded, as far as ties among them show it.
    """

    n: int
    mean: float
    sd: float
    student: float
    random_error: float
    theta: float | None
    error: float | None
    normality: Normality | None
    suspect: Suspect | None
    step: float | None = None
    day_effect: DayEffect | None = None


def variance(values: Sequence[Decimal]) -> float:
    """The square of formula 6.3, about the mean of formula 6.2: the divisor is n − 1."""
    mean = exact_mean(values)
    return math.fsum(difference(value, mean) ** 2 for value in values) / (len(values) - 1)


def random_error(sd: float, count: int) -> float:
    """ε = t(n − 1) · S / √n, formula 6.4."""
    return student(float(count - 1)) * sd / math.sqrt(count)


def total_error(sd: float, count: int, theta: float) -> float:
    """Δ = √(ε² + θ²), formula 6.5."""
    return math.hypot(random_error(sd, count), theta)


def replicates_of(entry: Entry) -> list[Decimal]:
    return sorted(map(to_decimal, entry.replicates))


def series_of(entry: Entry, rules: int, *, tested: bool = True) -> Series | None:
    """None with fewer than two replicates. Only the GOST R asks that their shape be `tested`."""
    values = replicates_of(entry)
    count = len(values)
    if count < 2:
        return None
    mean, sd = exact_mean(values), math.sqrt(variance(values))
    step = rounding_step(values) if rules >= Rulebook.NORMALITY_WITH_TIES else None
    days = entry.replicate_days if rules >= Rulebook.CAUTIONS else ()
    return Series(
        n=count,
        mean=float(mean),
        sd=sd,
        student=student(float(count - 1)),
        random_error=random_error(sd, count),
        theta=entry.theta,
        error=None if entry.theta is None else total_error(sd, count, entry.theta),
        normality=shapiro_wilk(centred(values)[1], step) if tested else None,
        suspect=_suspect(values) if tested else None,
        step=step,
        day_effect=day_effect([to_decimal(one) for one in entry.replicates], days),
    )


def theta_above_error(entry: Entry, rules: int) -> float | None:
    """The method's θ, if the entry reports an error below it. Formula 6.5 can give no such error."""
    if rules < Rulebook.ERROR_AT_LEAST_THETA or entry.error is None or entry.theta is None:
        return None
    return entry.theta if entry.error < _ROUNDED_DOWN * entry.theta else None


def figure_of(entry: Entry, series: Series | None, rules: int) -> Figure | None:
    """The finished figure if there is one, else that of the replicates. None while it has no error."""
    if entry.value is not None and entry.error is not None:
        return Figure(
            *entry.key, value=to_decimal(entry.value), error=theta_above_error(entry, rules) or entry.error
        )
    if entry.value is None and series and series.error:
        return Figure(*entry.key, value=exact_mean(replicates_of(entry)), error=series.error)
    return None


def _suspect(values: Sequence[Decimal]) -> Suspect | None:
    test = grubbs(values, [str(value) for value in values])
    if test is None:
        return None
    return Suspect(
        Decimal(test.labels[-1]), test.statistic, test.critical.straggler, test.flag is not Flag.NONE
    )

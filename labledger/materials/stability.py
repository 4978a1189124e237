"""A material's stability in storage and transport, from its trend over time (ISO Guide 35)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from fractions import Fraction

from labledger.arguments import positive_or_none
from labledger.decimals import Number, to_decimal
from labledger.errors import InputError
from labledger.findings import Finding, of_materials
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.materials.arrhenius import Arrhenius, listed
from labledger.materials.transport import Isotherm, Shipping, judge_shipping
from labledger.materials.trend import (
    Trend,
    TrendPoint,
    exact_pairs,
    fit_trend,
    means_by,
    points_of,
    rounding_sd,
)
from labledger.precision.cells import require_results
from labledger.translations import _

DAYS_IN_MONTH = 365.25 / 12


@dataclass(frozen=True)
class Stability:
    """`u_lts` and `u_sts` are the standard uncertainties from storage and from transport.

    `trend` and `points` are those of storage. `supported_life` is how long the data keep the value within
    `allowed_change`. Where a figure that was asked for is None, a finding says why.
    `isotherms` are the lines of a study by exposure; a study by dates has none.
    """

    n: int
    mean: float
    trend: Trend | None
    shelf_life: float | None
    u_lts: float | None
    points: tuple[TrendPoint, ...]
    findings: tuple[Finding, ...]
    trend_accepted: bool = False
    allowed_change: float | None = None
    supported_life: float | None = None
    storage_temperature: float | None = None
    transit: float | None = None
    u_sts: float | None = None
    df_sts: int | None = None
    isotherms: tuple[Isotherm, ...] = ()
    arrhenius: Arrhenius | None = None

    @property
    def df_lts(self) -> int | None:
        return self.trend.df if self.trend else None

    @property
    def unstable(self) -> bool:
        """Whether it changes in storage, and no decision has accepted that."""
        return bool(self.trend and self.trend.significant and not self.trend_accepted)

    @property
    def forbidden_temperatures(self) -> tuple[float, ...]:
        lines = (one for one in self.isotherms if one.shipping is Shipping.FORBIDDEN)
        return tuple(one.temperature for one in lines if one.temperature is not None)

    def u_lts_over(self, time: float | None) -> float | None:
        """u_lts for any time of storage."""
        return self.trend.uncertainty_over(time) if self.trend and time and not self.unstable else None


def assess_stability(
    values: Sequence[Number],
    times: Sequence[Number],
    *,
    shelf_life: Number | None = None,
    allowed_change: Number | None = None,
    transit: Number | None = None,
    accept_trend: bool = False,
    rules: int = PRESENT_RULES,
) -> Stability:
    """Results measured as time went by. `shelf_life` and `transit` are in the unit of `times`.

    The line goes through the mean of each time: replicates of one time share its conditions.
    """
    require_results(values, times)
    pairs = exact_pairs(times, values)
    fitted = means_by((x for x, _y in pairs), pairs) if rules >= Rulebook.STABILITY_BY_DATES else pairs
    trend = fit_trend(fitted)
    line = Isotherm(None, trend, points_of(pairs, trend))
    result = conclude(
        asked_of(values, shelf_life, allowed_change, transit),
        [line],
        line,
        accept_trend=accept_trend,
        band=None if allowed_change is None else fit_trend(fitted, least_sd=rounding_sd(values)),
    )
    return replace(result, isotherms=())


def elapsed_months(days: Sequence[date]) -> list[float]:
    """Each day's time since the earliest, in months of 365.25 / 12 days."""
    ordinals = [day.toordinal() for day in days]
    first = min(ordinals, default=0)
    return [(ordinal - first) / DAYS_IN_MONTH for ordinal in ordinals]


def asked_of(
    values: Sequence[Number], shelf_life: Number | None, allowed_change: Number | None, transit: Number | None
) -> Stability:
    """The checked settings, with nothing concluded yet."""
    life = None if shelf_life is None else float(to_decimal(shelf_life))
    if life is not None and life <= 0:
        raise InputError(_("The shelf life must be above zero."))
    return Stability(
        n=len(values),
        mean=float(sum(Fraction(to_decimal(one)) for one in values) / len(values)),
        trend=None,
        shelf_life=life,
        u_lts=None,
        points=(),
        findings=(),
        allowed_change=positive_or_none(_("The allowed change"), allowed_change),
        transit=positive_or_none(_("The longest transit"), transit),
    )


def conclude(
    asked: Stability,
    lines: Sequence[Isotherm],
    stored: Isotherm | None,
    *,
    accept_trend: bool,
    band: Trend | None,
) -> Stability:
    """`stored` is the one of `lines` that stands for storage, and `band` gives the supported life."""
    accepted = stored if stored and stored.changes and accept_trend else None
    judged = judge_shipping(
        lines, storage=asked.storage_temperature, transit=asked.transit, accepted=accepted
    )
    shipped = ((one.u_sts, one.trend.df) for one in judged if one.trend and one.u_sts is not None)
    u_sts, df_sts = max(shipped, default=(None, None))
    result = replace(
        asked,
        trend=stored.trend if stored else None,
        points=stored.points if stored else (),
        trend_accepted=accepted is not None,
        supported_life=band.time_to_change(asked.allowed_change) if band and asked.allowed_change else None,
        u_sts=u_sts,
        df_sts=df_sts,
        isotherms=judged,
    )
    findings = (*(_of_storage(result) if stored else ()), *_of_transport(result))
    return replace(result, u_lts=result.u_lts_over(result.shelf_life), findings=findings)


def _of_storage(result: Stability) -> Iterator[Finding]:
    if (trend := result.trend) is None:
        yield of_materials.NO_TREND_TEST()
        return
    if trend.significant:
        yield (of_materials.TREND if result.unstable else of_materials.TREND_ACCEPTED)(slope=trend.slope)
    if result.shelf_life is None and not result.unstable:
        yield of_materials.NO_SHELF_LIFE()
    if not trend.slope_error:
        yield of_materials.NO_SCATTER()
    if len({one.time for one in result.points}) == 2:
        yield of_materials.TWO_TIMES()
    if result.allowed_change and result.supported_life is None:
        yield of_materials.NO_LIFE_SUPPORTED(change=result.allowed_change)
    elif result.supported_life and result.shelf_life and result.shelf_life > result.supported_life:
        yield of_materials.LIFE_TOO_LONG(life=result.shelf_life, supported=result.supported_life)


def _of_transport(result: Stability) -> Iterator[Finding]:
    lines = result.isotherms
    if result.forbidden_temperatures:
        yield of_materials.SHIPPING_FORBIDDEN(temperatures=listed(result.forbidden_temperatures))
    if result.transit is None:
        if len(lines) > 1:
            yield of_materials.NO_TRANSIT()
    elif result.u_sts is None:
        if any(one.trend for one in lines):
            yield of_materials.NO_SHIPPING()
    elif all(one.temperature in (None, result.storage_temperature) for one in lines):
        yield of_materials.SHIPPED_AS_STORED()

"""The rate of loss at the storage temperature, from the rates at several temperatures."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from labledger.arguments import positive_or_none
from labledger.decimals import Number, to_decimal
from labledger.distributions import student
from labledger.errors import InputError
from labledger.findings import Finding, of_materials
from labledger.materials.trend import Trend, exact_pairs, fit_trend
from labledger.precision.cells import require_results
from labledger.translations import _, format_number

ZERO_CELSIUS = 273.15
# kJ / (mol · K)
GAS_CONSTANT = 8.314462618e-3
FEWEST_TEMPERATURES = 3


@dataclass(frozen=True)
class Rate:
    """The relative loss in a unit of time. `fitted` is on the Arrhenius line, unless it is left out."""

    temperature: float
    rate: float
    fitted: float | None = None


@dataclass(frozen=True)
class Arrhenius:
    """`activation_energy` is in kJ/mol. `rate` is at the storage temperature, and `log_rate_error` is the
    standard error of its logarithm. `shelf_life` is the one-sided 95 % lower bound of `estimated_life`.
    """

    rates: tuple[Rate, ...]
    findings: tuple[Finding, ...] = ()
    activation_energy: float | None = None
    df: int | None = None
    rate: float | None = None
    log_rate_error: float | None = None
    estimated_life: float | None = None
    shelf_life: float | None = None


def fit_arrhenius(
    rates: Sequence[Number],
    temperatures: Sequence[Number],
    *,
    storage_temperature: Number | None = None,
    loss: Number | None = None,
    errors: Sequence[tuple[float, int]] | None = None,
) -> Arrhenius:
    """ln r against 1 / (273.15 + °C). The life is −ln(1 − `loss`) / r, for a share such as 0.05.

    `errors` give each rate's standard error with its degrees of freedom. Three or four rates may lie near a
    line by luck, so the bound is then at least as wide as those errors make it.
    """
    require_results(rates, temperatures)
    share = positive_or_none(_("The allowed change"), loss)
    if share is not None and share >= 1:
        raise InputError(_("The allowed change must be less than the value itself."))
    given = sorted(zip(map(celsius, temperatures), (float(to_decimal(one)) for one in rates), strict=True))
    losing = {temperature: math.log(rate) for temperature, rate in given if rate > 0}
    if len(dict(given)) < len(given):
        raise InputError(_("Give one rate for each temperature."))
    line = fit_trend(exact_pairs(map(reciprocal, losing), losing.values()))
    if line is None:
        few = of_materials.FEW_RATES(count=len(losing), least=FEWEST_TEMPERATURES)
        return Arrhenius(tuple(Rate(*one) for one in given), (few,))
    result = Arrhenius(
        tuple(Rate(at, rate, math.exp(line.at(reciprocal(at))) if rate > 0 else None) for at, rate in given),
        activation_energy=-GAS_CONSTANT * line.slope,
        df=line.df,
    )
    storage = None if storage_temperature is None else celsius(storage_temperature)
    obstacles = tuple(_obstacles(result, storage))
    left_out = [at for at, rate in given if rate <= 0]
    noticed = (of_materials.RATES_LEFT_OUT(temperatures=listed(left_out)),) if left_out else ()
    result = replace(result, findings=(*noticed, *obstacles))
    if obstacles or storage is None:
        return result
    rate, error = math.exp(line.at(reciprocal(storage))), line.error_at(reciprocal(storage))
    life = -math.log1p(-share) / rate if share and rate else None
    margin = _one_sided(line.df) * error
    if errors:
        own = dict(zip(map(celsius, temperatures), errors, strict=True))
        margin = max(margin, _margin_from_errors(result, line, own, storage))
    bound = life * math.exp(-margin) if life else None
    return replace(result, rate=rate, log_rate_error=error, estimated_life=life, shelf_life=bound)


def _margin_from_errors(
    result: Arrhenius, line: Trend, errors: Mapping[float, tuple[float, int]], storage: float
) -> float:
    """The fitted ln r is a weighted sum of the ln r, each of which has the standard error s(r) / r."""
    used = [one for one in result.rates if one.fitted]
    lever = (reciprocal(storage) - line.time_mean) / line.time_sd**2
    terms = []
    for one in used:
        weight = (1 + lever * (reciprocal(one.temperature) - line.time_mean)) / len(used)
        error, df = errors[one.temperature]
        terms.append(_one_sided(df) * weight * error / one.rate)
    return math.hypot(*terms)


def _one_sided(df: int) -> float:
    return student(float(df), alpha=0.1)


def celsius(temperature: Number) -> float:
    if (degrees := float(to_decimal(temperature))) <= -ZERO_CELSIUS:
        raise InputError(_("A temperature is in °C, and {x} is below absolute zero.", x=degrees))
    return degrees + 0.0


def reciprocal(temperature: float) -> float:
    return 1 / (ZERO_CELSIUS + temperature)


def listed(temperatures: Sequence[float]) -> str:
    return "; ".join(f"{format_number(one)} °C" for one in temperatures)


def _obstacles(result: Arrhenius, storage: float | None) -> Iterator[Finding]:
    lowest, highest = result.rates[0].temperature, result.rates[-1].temperature
    if (result.activation_energy or 0) <= 0:
        yield of_materials.NO_ACTIVATION()
    elif storage is not None and not lowest <= storage <= highest:
        yield of_materials.EXTRAPOLATION(storage=storage, lowest=lowest, highest=highest)

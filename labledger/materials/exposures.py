"""Stability from units kept for set times at set temperatures, as in an isochronous study."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from labledger.arguments import require_not_negative
from labledger.decimals import Number, to_decimal
from labledger.errors import InputError
from labledger.findings import Finding, of_materials
from labledger.materials.arrhenius import FEWEST_TEMPERATURES, Arrhenius, celsius, fit_arrhenius, listed
from labledger.materials.stability import Stability, asked_of, conclude
from labledger.materials.transport import Isotherm
from labledger.materials.trend import Trend, exact_pairs, fit_trend, means_by, points_of, rounding_sd
from labledger.precision.cells import require_results
from labledger.translations import _

# How far above storage a stress must lie for “no change” to speak for storage, in °C.
CONVINCING_STRESS = 20


@dataclass(frozen=True)
class Exposed:
    """A result of a unit kept for `time` at `temperature`, in °C. A time of 0 marks a reference unit.

    `sample` names the unit, and `run` the occasion on which it was measured, such as a date.
    """

    value: Number
    time: Number
    temperature: Number | None = None
    sample: Hashable = None
    run: Hashable = None

    @property
    def is_reference(self) -> bool:
        return not to_decimal(self.time)


def assess_exposures(
    results: Sequence[Exposed],
    *,
    storage_temperature: Number | None = None,
    shelf_life: Number | None = None,
    allowed_change: Number | None = None,
    transit: Number | None = None,
    accept_trend: bool = False,
) -> Stability:
    """A line for each temperature. `shelf_life` and `transit` are in the unit of the results' times.

    Storage is judged by the line of its own temperature, or else by that of the next warmer one.
    """
    values = [one.value for one in results]
    require_results(values, results)
    storage = None if storage_temperature is None else celsius(storage_temperature)
    asked = replace(asked_of(values, shelf_life, allowed_change, transit), storage_temperature=storage)
    groups, least_sd = _by_temperature(results), rounding_sd(values)
    lines = [_isotherm(temperature, group, least_sd) for temperature, group in groups.items()]
    stored = _storage_line(lines, storage)
    result = conclude(asked, lines, stored, accept_trend=accept_trend, band=stored.trend if stored else None)
    references = [float(to_decimal(one.value)) for one in results if one.is_reference]
    start = fmean(references) if references else result.mean
    arrhenius = _arrhenius(groups, result, start, least_sd) if len(groups) >= FEWEST_TEMPERATURES else None
    findings = (
        *_of_design(lines, stored, storage, least_sd),
        *(() if references else (of_materials.NO_REFERENCE_UNITS(),)),
        *result.findings,
        *(arrhenius.findings if arrhenius else ()),
    )
    # A unit that has decayed under stress says nothing of the material's level.
    mean = fmean(one.value for one in stored.points) if stored else start
    return replace(result, mean=mean, arrhenius=arrhenius, findings=findings)


def _by_temperature(results: Sequence[Exposed]) -> dict[float | None, list[Exposed]]:
    """From the coldest up, each with its reference units."""
    exposed = defaultdict(list)
    for one in results:
        require_not_negative(one.time, _("The exposure"))
        if not one.is_reference:
            exposed[None if one.temperature is None else celsius(one.temperature)].append(one)
    if None in exposed and len(exposed) > 1:
        raise InputError(of_materials.NO_TEMPERATURE(count=len(exposed[None])).message)
    references = [one for one in results if one.is_reference]
    order = sorted(exposed, key=lambda one: one or 0)
    groups = {at: _references_of(at, exposed, references) + exposed[at] for at in order}
    return groups or {None: references}


def _references_of(
    temperature: float | None, exposed: dict[float | None, list[Exposed]], references: list[Exposed]
) -> list[Exposed]:
    """Those of its own runs, if any. One that is listed again under each temperature counts once."""
    runs = {one.run for one in exposed[temperature]}
    listed_under: dict[float | None, list[Exposed]] = defaultdict(list)
    for one in [one for one in references if one.run in runs] or references:
        at = None if one.temperature is None else celsius(one.temperature)
        listed_under[at if at in exposed and at != temperature else temperature].append(one)
    return listed_under.get(temperature) or max(listed_under.values(), key=len, default=[])


def _isotherm(temperature: float | None, group: Sequence[Exposed], least_sd: float) -> Isotherm:
    values = [one.value for one in group]
    trend = _line(group, values, least_sd)
    points = points_of(exact_pairs((one.time for one in group), values), trend)
    return Isotherm(temperature, trend, points, _is_isochronous(group))


def _is_isochronous(group: Sequence[Exposed]) -> bool:
    """Whether every run holds every time, so that no difference between runs can pass for a trend."""
    cells = {(one.run, to_decimal(one.time)) for one in group}
    return len(cells) == len({run for run, _time in cells}) * len({time for _run, time in cells})


def _line(group: Sequence[Exposed], values: Sequence[Number], least_sd: float) -> Trend | None:
    """Through what is independent: each unit if the study is isochronous, and otherwise each time."""
    pairs = exact_pairs((one.time for one in group), values)
    labels: list[Hashable] = [time for time, _value in pairs]
    if _is_isochronous(group):
        labels = [
            index if one.sample is None else (time, one.temperature, one.sample)
            for index, (time, one) in enumerate(zip(labels, group, strict=True))
        ]
    return fit_trend(means_by(labels, pairs), least_sd=least_sd)


def _storage_line(lines: Sequence[Isotherm], storage: float | None) -> Isotherm | None:
    if storage is None:
        return lines[0] if len(lines) == 1 else None
    return next((one for one in lines if one.temperature is None or one.temperature >= storage), None)


def _arrhenius(
    groups: dict[float | None, list[Exposed]], result: Stability, start: float, least_sd: float
) -> Arrhenius | None:
    """The rate is minus the slope of the logarithm, which dividing by the reference units leaves as it is."""
    lines = {}
    for temperature, group in groups.items():
        values = [float(to_decimal(one.value)) for one in group]
        if temperature is not None and min(values) > 0 and start > 0:
            lines[temperature] = _line(group, [*map(math.log, values)], least_sd / start)
    rates = {temperature: line for temperature, line in lines.items() if line}
    if len(rates) < FEWEST_TEMPERATURES:
        return None
    change = result.allowed_change
    fitted = fit_arrhenius(
        [-line.slope for line in rates.values()],
        list(rates),
        storage_temperature=result.storage_temperature,
        loss=change / start if change and change < start else None,
        errors=[(line.slope_error, line.df) for line in rates.values()],
    )
    if any(one.changes for one in result.isotherms):
        return fitted
    if fitted.activation_energy is None:
        # Where nothing changes, nobody misses the line.
        return replace(fitted, findings=())
    return replace(fitted, findings=(*fitted.findings, of_materials.RATES_ARE_NOISE()))


def _of_design(
    lines: Sequence[Isotherm], stored: Isotherm | None, storage: float | None, least_sd: float
) -> Iterator[Finding]:
    if storage is None:
        if stored is None:
            yield of_materials.NO_STORAGE_TEMPERATURE()
        elif stored.temperature is not None:
            yield of_materials.STORAGE_ASSUMED(temperature=stored.temperature)
    elif stored is None:
        yield of_materials.STORAGE_NOT_TESTED(storage=storage)
    elif stored.temperature not in (None, storage):
        yield of_materials.STORAGE_BY_WARMER(storage=storage, temperature=stored.temperature or 0.0)
        steady = all(one.trend and not one.changes for one in lines)
        if steady and (lines[-1].temperature or 0) >= storage + CONVINCING_STRESS:
            yield of_materials.NO_CHANGE_UNDER_STRESS(stress=CONVINCING_STRESS)
    short = [one.temperature for one in lines if one is not stored and one.trend is None]
    if short:
        yield of_materials.TEMPERATURE_NOT_JUDGED(temperatures=listed([one or 0.0 for one in short]))
    if any(one.trend and math.isclose(one.trend.residual_sd, least_sd) for one in lines):
        yield of_materials.SCATTER_FROM_ROUNDING(sd=least_sd)

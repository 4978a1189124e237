"""Each monitoring point against the certified value (ISO Guide 35:2017, 8.10.3.2)."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise

from labledger.certification import check_after_issue
from labledger.decimals import exact_mean
from labledger.distributions import sd_of_rounding, student
from labledger.errors import InputError
from labledger.studies.after_issue.inputs import USUAL_K, LaterResult, MonitoringInputs
from labledger.translations import N_
from labledger.units import conversion_factor

ONE_POINT = timedelta(days=7)
# The scatter between an entry's points is taken from the latest of them, once there are enough.
_FEWEST_BEFORE, _MOST_BEFORE = 5, 30
# Replicates that scatter over this many U would agree with any value: one of them may be mistyped.
_WIDEST = 3


class PointVerdict(StrEnum):
    AGREES = "agrees"
    DIFFERS = "differs"
    NO_ERROR = "no_error"
    SCATTERED = "scattered"
    CENSORED = "censored"
    OTHER_UNIT = "other_unit"


VERDICT_NAMES: Mapping[str, str] = {
    PointVerdict.AGREES: N_("in agreement"),
    PointVerdict.DIFFERS: N_("not in agreement"),
    PointVerdict.NO_ERROR: N_("not judged: one result, and no error"),
    PointVerdict.SCATTERED: N_("not judged: the replicates lie too far apart"),
    PointVerdict.CENSORED: N_("not judged: censored"),
    PointVerdict.OTHER_UNIT: N_("not judged: its unit cannot be converted"),
}


class ErrorSource(StrEnum):
    STATED = "stated"
    ATTESTED = "attested"
    SCATTER = "scatter"


SOURCE_NAMES: Mapping[str, str] = {
    ErrorSource.STATED: N_("the laboratory's report"),
    ErrorSource.ATTESTED: N_("the attestation"),
    ErrorSource.SCATTER: N_("the scatter, with any θ"),
}


@dataclass(frozen=True, kw_only=True)
class MonitoringPoint:
    """What one laboratory measured with one method within a week. `day` is that of its last result.

    `error` is expanded, and `difference` is the mean less the certified value. A `censored` mean is a bound.
    `step` is that to which the results were rounded.
    """

    day: date
    entry: str
    n: int
    verdict: PointVerdict
    mean: float | None = None
    censored: str | None = None
    error: float | None = None
    source: ErrorSource | None = None
    difference: float | None = None
    limit: float | None = None
    step: float = 0.0

    @property
    def judged(self) -> bool:
        return self.verdict in (PointVerdict.AGREES, PointVerdict.DIFFERS)

    @property
    def failed(self) -> bool:
        return self.verdict is PointVerdict.DIFFERS

    @property
    def level(self) -> float | None:
        """The mean, where it measures the material's value."""
        return None if self.censored or self.verdict is PointVerdict.SCATTERED else self.mean


def judge_points(inputs: MonitoringInputs) -> tuple[MonitoringPoint, ...]:
    """In the order of days. No point's verdict depends on a later one."""
    entries = defaultdict(list)
    for result in sorted(inputs.results, key=lambda one: one.day):
        if result.day <= inputs.as_of:
            entries[result.entry].append(result)
    points = []
    for results in entries.values():
        before: list[float] = []
        for together in _weeks(results):
            points.append(point := _point(inputs, together, before[-_MOST_BEFORE:]))
            before += [] if point.level is None else [point.level]
    return tuple(sorted(points, key=lambda one: (one.day, one.entry)))


def _weeks(results: Sequence[LaterResult]) -> Iterator[list[LaterResult]]:
    together: list[LaterResult] = []
    for result in results:
        if together and result.day - together[0].day >= ONE_POINT:
            yield together
            together = []
        together.append(result)
    yield together


def _point(
    inputs: MonitoringInputs, given: Sequence[LaterResult], before: Sequence[float]
) -> MonitoringPoint:
    point = MonitoringPoint(
        day=given[-1].day, entry=given[0].entry, n=len(given), verdict=PointVerdict.CENSORED
    )
    try:
        factors = [_factor(one.unit, inputs.unit) for one in given]
    except InputError:
        return replace(point, verdict=PointVerdict.OTHER_UNIT)
    pairs = list(zip(given, factors, strict=True))
    written = [(one.value, factor) for one, factor in pairs if one.value is not None]
    signs = sorted({one.censored for one in given if one.censored})
    if len(written) < len(given) or len(signs) > 1:
        return replace(point, censored=" ".join(signs))
    values = [value * factor for value, factor in written]
    mean = exact_mean(values)
    step = min(float(factor.scaleb(int(value.as_tuple().exponent))) for value, factor in written)
    point = replace(point, mean=float(mean), difference=float(mean - inputs.value), step=step)
    if stated := [one.error * float(factor) for one, factor in pairs if one.error]:
        point = replace(point, error=max(stated), source=ErrorSource.STATED)
    elif attested := [one.attested_error for one in given if one.attested_error]:
        point = replace(point, error=max(attested), source=ErrorSource.ATTESTED)
    elif not signs and (random := _random_error(given, values, before, step)):
        theta = max(one.theta or 0.0 for one in given)
        point = replace(point, error=math.hypot(random, theta), source=ErrorSource.SCATTER)
    return _bounded(inputs, point, mean, signs[0]) if signs else _judged(inputs, point, mean, values)


def _factor(unit: str | None, wanted: str | None) -> Decimal:
    return conversion_factor(unit, wanted) if unit and wanted else Decimal(1)


def _random_error(
    results: Sequence[LaterResult], values: Sequence[Decimal], before: Sequence[float], step: float
) -> float | None:
    """The largest of what the replicates, their days and the earlier points show, and of the rounding."""
    days = defaultdict(list)
    for result, value in zip(results, values, strict=True):
        days[result.day].append(value)
    samples = (values, [exact_mean(one) for one in days.values()])
    errors = [USUAL_K * _sd_of_mean(one) for one in samples if len(one) > 1]
    if len(before) >= _FEWEST_BEFORE:
        # Successive differences, which a drift hardly widens. They hold about 2/3 of the usual df.
        count = len(before) - 1
        variance = math.fsum((after - first) ** 2 for first, after in pairwise(before)) / (2 * count)
        errors.append(student(2 * count / 3) * math.sqrt(variance))
    return max(*errors, USUAL_K * sd_of_rounding(step)) if errors else None


def _sd_of_mean(values: Sequence[Decimal]) -> float:
    mean, n = exact_mean(values), len(values)
    return math.sqrt(math.fsum(float(one - mean) ** 2 for one in values) / (n - 1) / n)


def _judged(
    inputs: MonitoringInputs, point: MonitoringPoint, mean: Decimal, values: Sequence[Decimal]
) -> MonitoringPoint:
    if point.error is None:
        return replace(point, verdict=PointVerdict.NO_ERROR)
    test = check_after_issue(mean, point.error, certified_value=inputs.value, certified_error=inputs.error)
    verdict = PointVerdict.AGREES if test.passed else PointVerdict.DIFFERS
    own = point.source is ErrorSource.SCATTER and len(values) > 1
    if test.passed and own and USUAL_K * _sd_of_mean(values) > _WIDEST * float(inputs.error):
        verdict = PointVerdict.SCATTERED
    return replace(point, verdict=verdict, limit=test.limit)


def _bounded(inputs: MonitoringInputs, point: MonitoringPoint, bound: Decimal, sign: str) -> MonitoringPoint:
    """A bound can never show agreement. It disagrees if every value on its side would."""
    point = replace(point, censored=sign)
    if not (bound < inputs.value if sign == "<" else sign == ">" and bound > inputs.value):
        return point
    # With no error of its own, a bound is taken to be as uncertain as the certified value.
    error = point.error or inputs.error
    test = check_after_issue(bound, error, certified_value=inputs.value, certified_error=inputs.error)
    return point if test.passed else replace(point, verdict=PointVerdict.DIFFERS, limit=test.limit)

"""How often monitoring errs, and an extension with it, on simulated materials.

Run `python -m benchmarks.after_issue [VALUES]`. It prints the tables of docs/after-issue.md.
"""

import math
import sys
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from statistics import fmean

import numpy as np

from labledger.findings import Severity
from labledger.materials.stability import DAYS_IN_MONTH, assess_stability
from labledger.studies.after_issue import (
    EarlierMean,
    LaterResult,
    Monitoring,
    MonitoringInputs,
    assess_monitoring,
    extension_obstacles,
)
from labledger.studies.validity import after_months

SEED = 3508
VALUES = 2000
ANALYTES = 40
TRUTH, U_CHAR, REPEATABILITY, BIAS = 10.0, 0.05, 0.02, 0.02
START = date(2020, 1, 1)
# In months from the characterisation.
STUDY, TERM, WANTED = (-12, -9, -6, -3, 0), 48, 60
_REPEATS = 2

Random = np.random.Generator


@dataclass(frozen=True)
class Situation:
    """`between_days` is an SD. `study` is by `dates`, `isochronous` or absent."""

    name: str
    study: str | None = "dates"
    replicates: int = 3
    between_days: float = 0.01
    attested: bool = False
    places: int = 3
    months: tuple[float, ...] = (12, 36)


SITUATIONS = (
    Situation("3 replicates"),
    Situation("1 result, attested error", replicates=1, attested=True),
    Situation("2 replicates, SD 0.05 between days", replicates=2, between_days=0.05),
    Situation("rounded to 0.1", places=1),
    Situation("isochronous study", study="isochronous"),
    Situation("no study", study=None),
    Situation("no study, a point every 3 months", study=None, months=tuple(range(3, 37, 3))),
)


@dataclass(frozen=True)
class Life:
    """One value. `outside`: at the wanted end its true value is further from the certified one than U."""

    first_failed: bool
    flagged: bool
    allowed: bool
    strictly_allowed: bool
    outside: bool


def live(random: Random, situation: Situation, drift: float) -> Life:
    """From the issue on, the value moves steadily by `drift` times U until the wanted end."""
    bias = random.normal(0, BIAS)

    def measured(level: float, between_days: float = situation.between_days) -> list[Decimal]:
        mean = level + bias + random.normal(0, between_days)
        drawn = random.normal(mean, REPEATABILITY, situation.replicates)
        return [Decimal(f"{one:.{situation.places}f}") for one in drawn]

    earlier, u_lts = [EarlierMean(0, fmean(measured(TRUTH)), "")], 0.0
    by_dates = situation.study == "dates"
    while situation.study:
        means = [fmean(measured(TRUTH, situation.between_days * by_dates)) for _ in STUDY]
        # With a significant trend the value would not have been certified.
        if (found := assess_stability(means, STUDY, shelf_life=TERM).u_lts) is not None:
            earlier += [
                EarlierMean(*pair, "" if by_dates else None) for pair in zip(STUDY, means, strict=True)
            ]
            u_lts = found
            break
    error = 2 * math.hypot(U_CHAR, u_lts)
    inputs = MonitoringInputs(
        value=Decimal(f"{random.normal(TRUTH, U_CHAR):.4f}"),
        error=Decimal(f"{error:.4f}"),
        u_lts=u_lts,
        start=START,
        as_of=after_months(START, 38),
        assigned=START,
        valid_to=after_months(START, TERM),
        earlier=tuple(earlier),
    )
    attested = 2 * math.hypot(BIAS, situation.between_days, REPEATABILITY) if situation.attested else None

    def with_point(before: MonitoringInputs, day: date) -> MonitoringInputs:
        level = TRUTH + drift * error * (day - START).days / DAYS_IN_MONTH / WANTED
        new = (LaterResult(day, one, attested_error=attested) for one in measured(level))
        return replace(before, results=(*before.results, *new))

    flagged = False
    for month in situation.months:
        for repeat in range(_REPEATS + 1):
            inputs = with_point(inputs, after_months(START, month) + timedelta(weeks=2 * repeat))
            monitoring = assess_monitoring(inputs)
            flagged |= any(one.severity is Severity.REVIEW for one in monitoring.flags)
            if not monitoring.failure:
                break
    outside = abs(TRUTH + drift * error - float(inputs.value)) > error
    allowed = not extension_obstacles(monitoring, after_months(START, WANTED))
    return Life(monitoring.points[0].failed, flagged, allowed, allowed and _strict(monitoring), outside)


def _strict(monitoring: Monitoring) -> bool:
    """No significant trend, and no growth of u_lts at all."""
    u_lts = monitoring.u_lts_until(after_months(START, WANTED)) or math.inf
    return bool(monitoring.trend and not monitoring.trend.significant) and u_lts <= monitoring.inputs.u_lts


@dataclass(frozen=True)
class Rates:
    point_fails: float
    false_flag: float
    refused: float
    strictly_refused: float
    drift_flagged: float
    drift_refused: float
    outside_allowed: float
    allowed_outside: float


def measure(situation: Situation, values: int = VALUES) -> Rates:
    """So many values are stable, as many drift by 2 U, and as many by anything from 0 to 2 U."""
    random = np.random.default_rng([SEED, SITUATIONS.index(situation)])
    stable = [live(random, situation, 0) for _ in range(values)]
    drifting = [live(random, situation, 2) for _ in range(values)]
    mixed = [live(random, situation, random.uniform(0, 2)) for _ in range(values)]
    wrong = sum(one.allowed and one.outside for one in mixed)
    return Rates(
        point_fails=sum(one.first_failed for one in stable) / values,
        false_flag=sum(one.flagged for one in stable) / values,
        refused=sum(not one.allowed for one in stable) / values,
        strictly_refused=sum(not one.strictly_allowed for one in stable) / values,
        drift_flagged=sum(one.flagged for one in drifting) / values,
        drift_refused=sum(not one.allowed for one in drifting) / values,
        outside_allowed=wrong / max(1, sum(one.outside for one in mixed)),
        allowed_outside=wrong / max(1, sum(one.allowed for one in mixed)),
    )


def _of_any(rate: float) -> float:
    return 1 - (1 - rate) ** ANALYTES


def main(values: int) -> None:
    found = {one.name: measure(one, values) for one in SITUATIONS}
    print("| situation, % | a point fails | one of 40 | flagged | one of 40 | a drift of 2 U is flagged |")
    print("|---" * 6 + "|")
    for name, one in found.items():
        alarms = (rate for own in (one.point_fails, one.false_flag) for rate in (own, _of_any(own)))
        _print_row(name, *alarms, one.drift_flagged)
    print(
        "\n| situation, % | stable, refused | by the strict rule | a drift of 2 U, refused "
        "| outside U, allowed | allowed, outside U |"
    )
    print("|---" * 6 + "|")
    for name, one in found.items():
        refusals = one.refused, one.strictly_refused, one.drift_refused
        _print_row(name, *refusals, one.outside_allowed, one.allowed_outside)


def _print_row(name: str, *rates: float) -> None:
    print(f"| {name} | {' | '.join(f'{100 * one:.1f}' for one in rates)} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else VALUES)

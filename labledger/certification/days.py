"""Whether replicates from several days are independent, as formula 6.4 takes them to be."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from labledger.certification.weighting import difference
from labledger.decimals import exact_mean
from labledger.distributions import fisher, student

SIGNIFICANCE = 0.05
# A few days give the test little power, so they count as alike only if they pass it at this level too.
DOUBT = 0.25


@dataclass(frozen=True)
class DayEffect:
    """A one-way ANOVA by day. `random_error` is formula 6.4 over the days' means.

    `f` is None where the replicates of each day are equal.
    """

    days: int
    f: float | None
    significant: bool
    doubtful: bool
    random_error: float


def day_effect(values: Sequence[Decimal], days: Sequence[str]) -> DayEffect | None:
    """None unless there are several days, and one of them has several replicates."""
    by_day = defaultdict(list)
    for value, day in zip(values, days, strict=bool(days)):
        by_day[day].append(value)
    if not 1 < len(by_day) < len(values):
        return None
    groups = [(exact_mean(group), group) for group in by_day.values()]
    whole, centre = exact_mean(values), exact_mean([mean for mean, _group in groups])
    df, df_within = len(groups) - 1, len(values) - len(groups)
    between = math.fsum(len(group) * difference(mean, whole) ** 2 for mean, group in groups) / df
    within = math.fsum(difference(one, mean) ** 2 for mean, group in groups for one in group) / df_within
    of_means = math.fsum(difference(mean, centre) ** 2 for mean, _group in groups) / df
    return DayEffect(
        days=len(groups),
        f=between / within if within else None,
        significant=between > within * fisher(1 - SIGNIFICANCE, df, df_within),
        doubtful=between > within * fisher(1 - DOUBT, df, df_within),
        random_error=student(float(df)) * math.sqrt(of_means / len(groups)),
    )

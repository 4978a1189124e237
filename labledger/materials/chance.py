"""How many of a campaign's significant trends chance alone would give."""

from collections.abc import Mapping
from dataclasses import dataclass

from labledger.distributions import most_by_chance, student
from labledger.materials.stability import Stability
from labledger.materials.trend import Trend

LEVEL = 0.05


@dataclass(frozen=True)
class ChanceTrends:
    """Of `tested` slopes `found` are significant. With no real change `expected` would be, and up to `most`.

    `beyond_chance` names the analytes with a slope that is significant at 5 % / `tested` (Bonferroni).
    """

    tested: int
    found: int
    expected: float
    most: int
    beyond_chance: tuple[str, ...]


def trends_by_chance(studies: Mapping[str, Stability]) -> ChanceTrends:
    """Over every temperature of every analyte. `most` is the binomial's 95 % point."""
    slopes = [(name, trend) for name, one in studies.items() for trend in _trends(one)]
    tested = len(slopes)
    sure = (
        name
        for name, trend in slopes
        if abs(trend.slope) > student(float(trend.df), LEVEL / tested) * trend.slope_error
    )
    return ChanceTrends(
        tested=tested,
        found=sum(trend.significant for _name, trend in slopes),
        expected=LEVEL * tested,
        most=failures_by_chance(tested),
        beyond_chance=tuple(dict.fromkeys(sure)),
    )


def failures_by_chance(tested: int) -> int:
    """Of so many tests at 5 %, no more than this fail by chance in 95 % of cases."""
    return most_by_chance(tested, LEVEL)


def _trends(study: Stability) -> list[Trend]:
    return [trend for trend in [one.trend for one in study.isotherms] or [study.trend] if trend]

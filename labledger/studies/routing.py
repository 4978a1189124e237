"""Which of a campaign's studies of one analyte a laboratory's results are for, if they do not say."""

from collections.abc import Collection, Mapping

from labledger.studies.definition import Purpose

# A homogeneity study takes at least 10 units, and a characterisation seldom more than a few.
FEWEST_UNITS = 8
# A characterisation's runs lie days or weeks apart.
FEWEST_DAYS_APART = 120


def likely_purposes(
    planned: Mapping[Purpose, Collection[object]],
    entry: object,
    *,
    units: int,
    days_apart: int,
    exposed: bool = False,
) -> list[Purpose]:
    """One purpose if the results can be placed, and otherwise those in doubt.

    `planned` gives each study's participants. `units` counts the samples that `entry` measured more than
    once, and `days_apart` parts its first result from its last. `exposed`: its results have an exposure.
    """
    if exposed and Purpose.STABILITY in planned:
        return [Purpose.STABILITY]
    looks = {
        Purpose.CHARACTERISATION: True,
        Purpose.HOMOGENEITY: units >= FEWEST_UNITS,
        Purpose.STABILITY: days_apart >= FEWEST_DAYS_APART,
    }
    offered = [one for one in Purpose if one in planned]
    possible = [one for one in offered if looks.get(one) or entry in planned[one]] or offered
    expecting = [one for one in possible if entry in planned[one] or not planned[one]] or possible
    # One laboratory often does all three, so being planned for another study is alone no cause for doubt.
    return [one for one in expecting if looks.get(one)] or expecting

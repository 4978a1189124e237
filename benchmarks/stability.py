"""False trends, the coverage of u_lts, and shelf lives that are too long: `python -m benchmarks.stability`.

Simulated normal results at the level 100: four reference units, and two units for each of 3, 6 and 12 months
at each temperature. Every study goes through `assess_exposures`.
"""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from labledger.distributions import student
from labledger.materials import Exposed, assess_exposures, trends_by_chance
from labledger.materials.arrhenius import GAS_CONSTANT, reciprocal

# A study at several temperatures takes several times as long.
STUDIES, WIDE_STUDIES, CAMPAIGNS, ANALYTES, SEED = 2000, 1000, 150, 40, 35
LEVEL, STORAGE, SHELF_LIFE = 100.0, 4, 36
REFERENCE_UNITS, MONTHS = 4, (3, 3, 6, 6, 12, 12)
STEADY = dict.fromkeys((4, 23, 60), 0.0)
ACTIVATION_ENERGY, ARRHENIUS_TEMPERATURES, ARRHENIUS_CHANGE = 60, (4, 23, 40, 60), 5

# The slope's true standard error, for results with an SD of 1.
_SLOPE_ERROR = 1 / math.sqrt(np.var([0] * REFERENCE_UNITS + [*MONTHS]) * (REFERENCE_UNITS + len(MONTHS)))


@dataclass(frozen=True)
class Kind:
    """`between_units` and `between_times` are SDs beside `sd`. With the latter, each time has its own run."""

    name: str
    sd: float = 1.0
    decimals: int = 2
    replicates: int = 1
    between_units: float = 0.0
    between_times: float = 0.0
    runs_named: bool = True


ROUNDINGS = (Kind("sound"), Kind("rounded to σ", decimals=0), Kind("rounded to 3σ", sd=1 / 3, decimals=0))
DESIGNS = (
    Kind("units differ by σ, each measured twice", replicates=2, between_units=1),
    Kind("a run for each time, differing by σ", between_times=1),
    Kind("the same, with no date or run given", between_times=1, runs_named=False),
)


def _study(
    random: np.random.Generator, kind: Kind, rates: Mapping[int, float], *, linear: bool = True
) -> list[Exposed]:
    """`rates` are the losses in a month: absolute if `linear`, and otherwise of the first order."""
    units = [(0, None)] * REFERENCE_UNITS + [(time, at) for at in rates for time in MONTHS]
    # The level falls anywhere between two steps of the rounding.
    start, results = LEVEL + random.uniform(-0.5, 0.5), []
    shifts = {time: random.normal(0, kind.between_times) for time in (0, *MONTHS)}
    for sample, (time, at) in enumerate(units):
        loss = 0 if at is None else rates[at] * time
        level = (start - loss if linear else start * math.exp(-loss)) + shifts[time]
        run = time if kind.between_times and kind.runs_named else None
        for value in random.normal(random.normal(level, kind.between_units), kind.sd, kind.replicates):
            results.append(Exposed(f"{value:.{kind.decimals}f}", time, at, sample, run))
    return results


def _percent(outcomes: Sequence[bool]) -> str:
    return f"{100 * fmean(outcomes):.1f} ({len(outcomes)})" if outcomes else "none"


def false_trends(random: np.random.Generator) -> Iterator[Sequence[object]]:
    yield "no change; data", "trend in storage", "a trend at any of 3 temperatures"
    for kind in (*ROUNDINGS, *DESIGNS):
        found = [
            assess_exposures(_study(random, kind, STEADY), storage_temperature=STORAGE)
            for _ in range(WIDE_STUDIES)
        ]
        anywhere = [any(line.changes for line in one.isotherms) for one in found]
        yield kind.name, _percent([one.unstable for one in found]), _percent(anywhere)


def sound_campaigns(random: np.random.Generator) -> Iterator[Sequence[object]]:
    yield "campaigns; mean significant slopes", "expected", "most", "more than that", "one called too steep"
    found = [
        trends_by_chance(
            {
                str(analyte): assess_exposures(
                    _study(random, ROUNDINGS[0], STEADY), storage_temperature=STORAGE
                )
                for analyte in range(ANALYTES)
            }
        )
        for _ in range(CAMPAIGNS)
    ]
    shares = [one.found > one.most for one in found], [bool(one.beyond_chance) for one in found]
    yield (
        round(fmean(one.found for one in found), 2),
        found[0].expected,
        found[0].most,
        *map(_percent, shares),
    )


def storage(random: np.random.Generator) -> Iterator[Sequence[object]]:
    """Whether k · u_lts holds the true change over the shelf life. L is 5σ."""
    yield (
        "data",
        "slope / its error",
        "no trend, k = 2",
        "accepted, k = 2",
        "all, k = 2",
        "all, k = t",
        "life too long",
    )
    for kind in ROUNDINGS:
        for ratio in (1, 2, 3, 4, 8):
            slope, change = ratio * _SLOPE_ERROR * kind.sd, 5 * kind.sd
            found = [
                assess_exposures(
                    _study(random, kind, {STORAGE: slope}),
                    shelf_life=SHELF_LIFE,
                    allowed_change=change,
                    accept_trend=True,
                )
                for _ in range(STUDIES)
            ]
            needed = [(slope * SHELF_LIFE / (one.u_lts or math.nan), one) for one in found]
            held = (
                [k <= 2 for k, one in needed if not one.trend_accepted],
                [k <= 2 for k, one in needed if one.trend_accepted],
                [k <= 2 for k, _one in needed],
                [k <= student(float(one.df_lts or 1)) for k, one in needed],
                [one.supported_life > change / slope for one in found if one.supported_life],
            )
            yield kind.name, ratio, *map(_percent, held)


def arrhenius(random: np.random.Generator) -> Iterator[Sequence[object]]:
    yield (
        "data",
        "loss in 12 months at 4 °C, σ",
        "estimate too long",
        "stated life too long",
        "median stated / true",
    )
    for kind in ROUNDINGS[::2]:
        for loss in (0.1, 0.5, 3):
            rate = loss * kind.sd / LEVEL / 12
            rates = {
                at: rate
                * math.exp(-ACTIVATION_ENERGY / GAS_CONSTANT * (reciprocal(at) - reciprocal(STORAGE)))
                for at in ARRHENIUS_TEMPERATURES
            }
            true_life = -math.log1p(-ARRHENIUS_CHANGE / LEVEL) / rate
            fits = (
                assess_exposures(
                    _study(random, kind, rates, linear=False),
                    storage_temperature=STORAGE,
                    allowed_change=ARRHENIUS_CHANGE,
                ).arrhenius
                for _ in range(WIDE_STUDIES)
            )
            lives = [
                (one.estimated_life or 0, one.shelf_life)
                for one in fits
                if one and one.shelf_life is not None
            ]
            too_long = (_percent([life[place] > true_life for life in lives]) for place in (0, 1))
            yield kind.name, loss, *too_long, f"{median(life[1] for life in lives) / true_life:.2f}"


# Each has its own stream of numbers, so that it can be run alone, by name.
PARTS = {storage: 0, arrhenius: 4, false_trends: 2, sound_campaigns: 3}


def main(names: Sequence[str]) -> None:
    print("In %, with the number of studies behind each share.")
    for part, stream in PARTS.items():
        if part.__name__ in names or not names:
            print()
            for row in part(np.random.default_rng([SEED, stream])):
                print("|", " | ".join(map(str, row)), "|", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])

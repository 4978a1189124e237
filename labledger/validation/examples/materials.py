"""Homogeneity on published examples; transport and the Arrhenius line on made-up figures."""

import math
from collections.abc import Iterator

from labledger.materials import Exposed, assess_exposures, assess_homogeneity, fit_arrhenius
from labledger.translations import N_
from labledger.validation.comparison import Comparison, Example, Origin, each_to_last_digit
from labledger.validation.tables import PublishedTable

_UNITS, _REPLICATES = 20, 6


def _homogeneity() -> Iterator[Comparison]:
    """The example gives a mean and two mean squares. These results are built to have just those."""
    mean, ms_between, ms_within = 67.78, 1.76, 1.63
    between = math.sqrt(ms_between * (_UNITS - 1) / (_UNITS * _REPLICATES))
    within = math.sqrt(ms_within * (_REPLICATES - 1) / _REPLICATES)
    places = [(unit, replicate) for unit in range(_UNITS) for replicate in range(_REPLICATES)]
    found = assess_homogeneity(
        [mean + between * (-1) ** unit + within * (-1) ** replicate for unit, replicate in places],
        [unit for unit, _replicate in places],
    )
    relative = found.u_bb_min and 100 * found.u_bb_min / found.mean
    computed = [found.s_bb, found.u_bb_min, relative]
    yield from each_to_last_digit(("s_bb", "u*_bb", "u*_bb, %"), "0.147 0.196 0.29", computed)


def _chromium() -> Iterator[Comparison]:
    rows = PublishedTable.CHROMIUM_C1.rows()
    found = assess_homogeneity([row["value"] for row in rows], [row["sample"] for row in rows])
    computed = [*(source.ms for source in found.anova.sources), found.s_bb, found.s_r]
    yield from each_to_last_digit(
        ("MS_1", "MS_2", "s_bb", "s_r"), "54.5865 8.26256 3.92954 2.87447", computed
    )


def _transport() -> Iterator[Comparison]:
    weeks, values = (0, 0, 1, 1, 2, 2, 4, 4), (10.02, 9.98, 10.01, 9.97, 10.03, 9.99, 9.96, 10.00)
    found = assess_exposures(list(map(Exposed, values, weeks)), transit=1)
    assert found.trend
    yield from each_to_last_digit(("b", "u_sts"), "-0.004000 0.0061101", [found.trend.slope, found.u_sts])


def _arrhenius() -> Iterator[Comparison]:
    found = fit_arrhenius([0.0005, 0.0021, 0.0098, 0.041], [4, 23, 40, 60], storage_temperature=4, loss=0.05)
    yield from each_to_last_digit(
        ("E_a", "r", "s(ln r)", "T", "T, 95 %"),
        "61.08 0.00045394 0.12261 113.0 79.0",
        [found.activation_energy, found.rate, found.log_rate_error, found.estimated_life, found.shelf_life],
    )


EXAMPLES = (
    Example(
        "gost-8694-homogeneity",
        N_("GOST R 8.694-2010, example В.4: homogeneity from the mean squares, taking 20 units"),
        Origin.PRINTED,
        _homogeneity,
    ),
    Example(
        "guide-35-c1",
        N_("Homogeneity on the data of ISO Guide 35:2017, example C.1"),
        Origin.WORKED,
        _chromium,
    ),
    Example("transport", N_("Transport: eight units kept for 0 to 4 weeks"), Origin.WORKED, _transport),
    Example("arrhenius", N_("Arrhenius: rates at 4 to 60 °C, and a loss of 5 %"), Origin.WORKED, _arrhenius),
)

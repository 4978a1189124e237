"""The examples of Nordtest TR 537 and TR 569 and of ISO 11352, as secondary sources quote them."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev

from labledger.translations import N_, _
from labledger.uncertainty import (
    Budget,
    Deviation,
    Sample,
    Source,
    Spread,
    assigned_uncertainty,
    compare_periods,
    detection_limits,
    deviation,
    duplicates_sd,
    estimate_bias,
    mean_range_sd,
    own_indices,
    uncertainty_budget,
)
from labledger.validation.comparison import (
    Comparison,
    Example,
    Origin,
    each_to_last_digit,
    misprinted,
    to_last_digit,
)


def _pairs(text: str) -> list[tuple[float, float]]:
    numbers = list(map(float, text.split()))
    return list(zip(numbers[::2], numbers[1::2], strict=True))


BOD_PAIRS = _pairs(
    "219 215 206 221 221 210 215 207 199 218 224 212 216 213 196 215 210 207 "
    "228 223 207 229 207 208 224 214 201 214 219 223 217 218 206 228 215 226"
)
# The assigned value, the laboratory's result, s_R in %, and the number of laboratories.
BOD_ROUNDS = ((154, 161, 7.2, 23), (219, 210, 6.6, 25), (176, 180, 9.8, 19))
AMMONIUM_ROUNDS = (
    *((81, 83, 10, 31), (73, 75, 7, 36), (264, 269, 8, 32)),
    *((210, 213, 10, 35), (110, 112, 7, 36), (140, 144, 11, 34)),
)
AMMONIUM_PAIRS = _pairs(
    "37.6 36.9 4490 4413 136 125 62.6 62.3 159 159 16540 16080 31.3 30.1 58.5 60.1 741 796 130 127 "
    "29.4 29.2 1372 1388 36.6 44.7 22.6 23.4 34.8 33.2 92.9 94.0 40.6 42.2 80.4 86.4 78.2 73.8 "
    "48.9 50.9 36.6 35.3 51.9 52.2 198 207 70.3 69.2 29.9 30.6 31.9 32.4"
)
ORTHOPHOSPHATE = [
    value
    for pair in _pairs(
        "2.16 2.40 2.31 2.33 2.36 2.27 2.37 2.27 2.27 2.10 2.26 2.58 2.23 2.47 2.37 2.39 "
        "2.30 2.26 2.42 2.67 2.36 2.37 2.36 2.30 2.50 2.17 2.43 2.35 2.16 2.30"
    )
    for value in pair
]
OWN_PAIRS = _pairs(
    "0.98 1.04 1.07 1.03 0.95 0.99 1.10 1.02 1.01 0.97 0.92 0.98 1.08 1.12 1.03 1.05 0.96 1.04 1.09 1.05"
)


def _by_rounds(u_rw: float, rounds: Sequence[tuple[float, float, float, float]]) -> Budget:
    deviations = [
        deviation(
            Source.ROUNDS,
            found,
            assigned,
            assigned_uncertainty(reproducibility_sd=sd, participants=count, percent_of=assigned),
            relative=True,
        )
        for assigned, found, sd, count in rounds
    ]
    return uncertainty_budget([Spread(Source.GIVEN, u_rw)], deviations, relative=True)


def _by_material(mean: float, percent: float, runs: int, certified: float, expanded: float) -> Budget:
    found = deviation(
        Source.MATERIALS, mean, certified, expanded / 2, relative=True, runs=runs, sd=percent * mean / 100
    )
    return uncertainty_budget([Spread(Source.CONTROL, percent, runs, runs - 1)], [found], relative=True)


def _rounded_early(figure: str, printed: str, corrected: str, computed: float | None) -> Comparison:
    return misprinted(figure, printed, corrected, computed, _("The guide calculates from rounded terms."))


def _ammonium() -> Iterator[Comparison]:
    budget = _by_rounds(3.34 / 2, AMMONIUM_ROUNDS)
    (rounds,) = budget.biases
    figures = rounds.rms, rounds.u_reference, budget.u_bias, budget.combined
    yield from each_to_last_digit(("RMS", "u(C)", "u(bias)", "u_c"), "2.26 1.52 2.73 3.20", figures)
    yield _rounded_early("U", "6.40", "6.393", budget.expanded)
    pairs = Spread(Source.DUPLICATES, duplicates_sd(AMMONIUM_PAIRS, relative=True))
    within = uncertainty_budget([Spread(Source.GIVEN, 1.5), pairs], [], relative=True).u_rw
    yield from each_to_last_digit(("s_r", "u(Rw)"), "3.8 4.1", (pairs.sd, within))


def _oxygen_demand() -> Iterator[Comparison]:
    means = list(map(fmean, BOD_PAIRS))
    u_rw = 100 * stdev(means) / fmean(means)
    budget = _by_material(fmean(means), u_rw, len(means), 206, 5)
    figures = budget.u_rw, budget.biases[0].u_reference, budget.u_bias, budget.combined
    yield from each_to_last_digit(("A: u(Rw)", "A: u(C)", "A: u(bias)", "A: u_c"), "2.6 1.2 4.5 5.2", figures)
    yield _rounded_early("A: U", "10.4", "10.32", budget.expanded)
    budget = _by_rounds(u_rw, BOD_ROUNDS)
    yield _rounded_early("B: RMS", "3.76", "3.773", budget.biases[0].rms)
    yield to_last_digit("B: u(C)", "1.69", budget.biases[0].u_reference)
    yield _rounded_early("B: u(bias)", "4.12", "4.134", budget.u_bias)
    yield to_last_digit("B: U", "10", budget.expanded)


def _bias() -> Iterator[Comparison]:
    yield _rounded_early("6.1: u(bias)", "4.1", "4.151", _by_material(11.9, 2.2, 12, 11.5, 0.5).u_bias)
    three = estimate_bias(
        [Deviation(Source.MATERIALS, *one) for one in ((3.48, 2.16), (-0.9, 1.8), (2.5, 1.8))]
    )
    yield from each_to_last_digit(
        ("6.1, N = 3: RMS", "6.1, N = 3: u(bias)"), "2.53 3.2", (three.rms, three.u_bias)
    )
    u_added = math.hypot(0.6, 1 / math.sqrt(3), 0.5)
    spikes = estimate_bias(
        [Deviation(Source.SPIKES, found - 100, u_added) for found in (95, 98, 97, 96, 99, 96)]
    )
    yield from each_to_last_digit(("6.3: RMS", "6.3: u(bias)"), "3.44 3.6", (spikes.rms, spikes.u_bias))
    budget = _by_material(144, 8, 22, 152, 14)
    yield _rounded_early("C: u(bias)", "7.22", "7.198", budget.u_bias)
    yield to_last_digit("C: U", "22", budget.expanded)


def _iso_11352() -> Iterator[Comparison]:
    sd = stdev(ORTHOPHOSPHATE)
    u_rw = _by_material(fmean(ORTHOPHOSPHATE), 100 * sd / fmean(ORTHOPHOSPHATE), 30, 2.43, 0.27).u_rw
    yield from each_to_last_digit(("B.1: s", "B.1: u(Rw)"), "0.122 5.21", (sd, u_rw))
    ranges = (15.44, 16.89, 10.46, 4.45, 11.62, 3.03, 11.35, 2.50, 5.01, 2.55)
    yield to_last_digit("B.4: s_r", "7.38", mean_range_sd(ranges))


def _review() -> Iterator[Comparison]:
    tests = compare_periods(Sample(1.055, 0.0667, 60), Sample(1.041, 0.0834, 59))
    figures = tests.f, tests.pooled_sd, tests.t, tests.t_critical
    yield from each_to_last_digit(("F", "s_p", "t", "t(0.975)"), "1.563 0.07544 1.012 1.98", figures)
    why = _("The guide reads a table at 60 and 60 degrees of freedom, not at 58 and 59.")
    yield misprinted("F(0.975)", "1.67", "1.677", tests.f_critical, why)


def _worked() -> Iterator[Comparison]:
    found = own_indices(OWN_PAIRS, 1, 0.02)
    figures = found.repeatability_sd, found.intermediate_sd, found.bias_sd, found.test, found.error
    yield from each_to_last_digit(
        ("σ_r", "S", "σ_c", "θ/σ_c", "Δ"), "0.03768 0.04766 0.01899 1.264 0.0953", figures
    )
    limits = detection_limits((0.02, -0.01, 0.05, 0.03, 0.00, 0.04, 0.07, 0.01, -0.02, 0.03))
    found_limits = limits.sd, limits.detection, limits.quantification
    yield from each_to_last_digit(("s₀", "LOD", "LOQ"), "0.02781 0.0834 0.278", found_limits)


EXAMPLES = (
    Example(
        "nordtest-ammonium",
        N_("Nordtest TR 537: ammonium, by rounds and duplicates"),
        Origin.PRINTED,
        _ammonium,
    ),
    Example("nordtest-bod", N_("Nordtest TR 537: biochemical oxygen demand"), Origin.PRINTED, _oxygen_demand),
    Example(
        "nordtest-bias", N_("Nordtest TR 537: bias from materials and from spikes"), Origin.PRINTED, _bias
    ),
    Example(
        "iso-11352",
        N_("ISO 11352:2012, annex B: within-laboratory reproducibility"),
        Origin.PRINTED,
        _iso_11352,
    ),
    Example(
        "nordtest-review", N_("Nordtest TR 569, example 8: the review of limits"), Origin.PRINTED, _review
    ),
    Example(
        "own-characteristics",
        N_("Own characteristics from ten pairs, and limits from ten blanks"),
        Origin.WORKED,
        _worked,
    ),
)

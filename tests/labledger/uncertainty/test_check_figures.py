"""The examples of Nordtest TR 537 and TR 569 and of ISO 11352, against an independent calculation."""

import math
from statistics import fmean, stdev

import pytest
from pytest import approx

from labledger.errors import InputError
from labledger.uncertainty import (
    Completeness,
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
    result_sd,
    uncertainty_budget,
)
from labledger.uncertainty.notes import Code
from labledger.uncertainty.review import Outcome
from labledger.validation.examples.uncertainty import (
    AMMONIUM_PAIRS,
    AMMONIUM_ROUNDS,
    BOD_PAIRS,
    BOD_ROUNDS,
    EXAMPLES,
    ORTHOPHOSPHATE,
    OWN_PAIRS,
)

BLANKS = (0.02, -0.01, 0.05, 0.03, 0.00, 0.04, 0.07, 0.01, -0.02, 0.03)
CONTROL = Spread(Source.CONTROL, 3.0, 20, 19)


def near(expected):
    return approx(expected, rel=3e-4)


def material(mean, sd, runs, certified, u_certified, **more):
    return deviation(Source.MATERIALS, mean, certified, u_certified, relative=True, runs=runs, sd=sd, **more)


def budget(spreads, deviations, **more):
    return uncertainty_budget(spreads, deviations, relative=True, **more)


def codes(found):
    return [note.code for note in found.notes]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.code)
def test_validation_agrees_with_the_print(example):
    assert [one for one in example.compare() if not one.agrees] == []


@pytest.mark.parametrize(
    ("u_rw", "rounds", "expected"),
    [
        (1.67, AMMONIUM_ROUNDS, (2.262, 1.520, 2.725, 3.196, 6.393)),
        (2.599, BOD_ROUNDS, (3.773, 1.690, 4.134, 4.884, 9.767)),
    ],
)
def test_rounds_of_tr_537(u_rw, rounds, expected):
    deviations = [
        Deviation(
            Source.ROUNDS,
            100 * (found / assigned - 1),
            assigned_uncertainty(reproducibility_sd=sd, participants=p),
        )
        for assigned, found, sd, p in rounds
    ]
    found = budget([Spread(Source.GIVEN, u_rw)], deviations)
    assert (found.chosen.rms, found.chosen.u_reference, found.u_bias, found.combined, found.expanded) == near(
        expected
    )
    assert found.status is (Completeness.COMPLETE if len(rounds) == 6 else Completeness.PROVISIONAL)


def test_a_stated_uncertainty_comes_before_the_spread_of_a_round():
    spread = {"reproducibility_sd": 8, "participants": 16}
    assert assigned_uncertainty(**spread, robust=True) == 2.5
    assert assigned_uncertainty(**spread, expanded=3, percent_of=200) == 3
    assert assigned_uncertainty(reproducibility_sd=8) is None


@pytest.mark.parametrize(
    ("figures", "u_bias", "expanded"),
    [
        ((214.75, stdev(map(fmean, BOD_PAIRS)), 18, 206, 2.5), 4.460, 10.324),
        ((144, 0.08 * 144, 22, 152, 7), 7.199, 21.52),
        ((fmean(ORTHOPHOSPHATE), stdev(ORTHOPHOSPHATE), 30, 2.43, 0.41 / 3), 6.884, 17.27),
        ((11.9, 0.022 * 11.9, 12, 11.5, 0.25), 4.151, 2 * math.hypot(2.2, 4.151)),
    ],
)
def test_one_certified_material(figures, u_bias, expanded):
    one = material(*figures)
    found = budget([Spread(Source.CONTROL, one.sd, one.runs, one.runs - 1)], [one])
    assert (found.u_bias, found.expanded) == near((u_bias, expanded))


def test_several_materials_and_recoveries():
    three = estimate_bias(
        [Deviation(Source.MATERIALS, *one) for one in ((3.48, 2.16), (-0.9, 1.8), (2.5, 1.8))]
    )
    spikes = estimate_bias([Deviation(Source.SPIKES, bias, 0.9713) for bias in (-5, -2, -3, -4, -1, -4)])
    assert (three.rms, three.u_bias, spikes.rms, spikes.u_bias) == near((2.528, 3.174, 3.440, 3.574))


def test_duplicates_add_to_the_control():
    pairs = Spread(Source.DUPLICATES, duplicates_sd(AMMONIUM_PAIRS, relative=True))
    assert (pairs.sd, budget([Spread(Source.GIVEN, 1.5), pairs], []).u_rw) == near((3.821, 4.105))
    assert mean_range_sd([15.44, 16.89, 10.46, 4.45, 11.62, 3.03, 11.35, 2.50, 5.01, 2.55]) == approx(
        7.385, abs=0.004
    )


def test_replicates_of_a_run_are_not_independent():
    """TR 569, example 12: three replicates, s_r 0.1541, and 0.2247 between runs."""
    of_means = math.sqrt(0.2247**2 + 0.1541**2 / 3)
    assert result_sd(of_means, 0.1541, 1 / 3, 1) == near(0.2724)
    assert result_sd(of_means, 0.1541, 1 / 3, 3) == of_means


@pytest.mark.parametrize(
    ("spreads", "deviations", "code"),
    [
        ([CONTROL], [], Code.NO_BIAS),
        ([], [material(101, 1, 20, 100, 1)], Code.NO_PRECISION),
        ([Spread(Source.DUPLICATES, 2, 30, 30)], [material(101, 1, 20, 100, 1)], Code.NO_BETWEEN_RUNS),
        ([CONTROL], [Deviation(Source.SPIKES, 2, None)] * 6, Code.NO_ADDED),
    ],
)
def test_a_budget_that_lacks_a_term_has_no_u(spreads, deviations, code):
    found = budget(spreads, deviations)
    assert (found.status, found.combined, found.expanded) == (Completeness.INCOMPLETE, None, None)
    assert code in codes(found)


def test_the_largest_independent_evidence_counts():
    small, rounds = material(100, 1, 25, 100, 1), [Deviation(Source.ROUNDS, 3, 4)] * 6
    assert budget([CONTROL], [small, *rounds]).u_bias == approx(5)
    own = material(110, 1, 25, 100, 1, dependent=True)
    assert budget([CONTROL], [own, *rounds]).bias_source is Source.ROUNDS
    alone = budget([CONTROL], [own], attested=10)
    assert alone.status is Completeness.PROVISIONAL
    assert codes(alone) == [Code.DEPENDENT, Code.SIGNIFICANT_BIAS, Code.ABOVE_ATTESTED]


def test_doubtful_evidence_makes_a_budget_provisional():
    sound = material(100, 1, 25, 100, 1)
    spikes = budget([CONTROL], [sound, *[Deviation(Source.SPIKES, 9, None)] * 6])
    slip = budget([CONTROL], [*[Deviation(Source.ROUNDS, 2, 1)] * 6, Deviation(Source.ROUNDS, 900, 1, "R7")])
    few = budget([Spread(Source.CONTROL, 3, 7, 6)], [sound])
    assert [codes(one)[-1] for one in (spikes, slip, few)] == [
        Code.SPIKES_LARGER,
        Code.DOMINATED,
        Code.FEW_RUNS,
    ]
    assert {one.status for one in (spikes, slip, few)} == {Completeness.PROVISIONAL}


def test_example_8_of_tr_569():
    tests = compare_periods(Sample(1.055, 0.0667, 60), Sample(1.041, 0.0834, 59))
    assert list(vars(tests).values()) == approx([1.563, 1.677, 0.07544, 1.012, 1.980], rel=5e-4)
    assert tests.outcome is Outcome.KEEP


def test_exact_limits_are_tested_by_chi_square():
    """χ²(0.975; 30) = 46.979."""
    tests = compare_periods(Sample(10, 1, None), Sample(10.5, 1.3, 31))
    assert (tests.f_critical, tests.t, tests.outcome) == (
        near(46.979 / 30),
        near(0.5 / 1.3 * 31**0.5),
        Outcome.BOTH,
    )


def test_own_characteristics_of_ten_pairs():
    found = own_indices(OWN_PAIRS, 1, 0.02)
    figures = (
        found.repeatability_sd,
        found.intermediate_sd,
        found.bias,
        found.bias_sd,
        found.test,
        found.error,
    )
    assert figures == approx((0.03768, 0.04766, 0.024, 0.01899, 1.264, 0.0953), rel=5e-4)
    assert own_indices(OWN_PAIRS, 0.95, 0.02).error == near(0.074 + 0.1026)


def test_own_characteristics_are_screened():
    found = own_indices([*OWN_PAIRS, (0.7, 1.3), (1.5, 1.52)], 1, 0.02)
    assert (found.cochran_outliers, found.grubbs_outliers, found.runs) == ((10,), (11,), 11)


def test_limits_from_ten_blanks():
    plain, corrected = detection_limits(BLANKS), detection_limits(BLANKS, subtracted=1)
    assert (plain.sd, plain.detection, plain.quantification) == approx((0.02781, 0.0834, 0.278), rel=5e-4)
    assert (corrected.detection, corrected.quantification) == approx((0.1180, 0.393), rel=1e-3)


@pytest.mark.parametrize("blanks", [BLANKS[:5], [0.01] * 10])
def test_too_few_or_equal_blanks_are_refused(blanks):
    with pytest.raises(InputError):
        detection_limits(blanks)

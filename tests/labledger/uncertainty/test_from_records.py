"""Budgets, reviews and own characteristics from simulated records, against sums done here run by run."""

import math
from datetime import date
from statistics import fmean, stdev, variance

import numpy as np
import polars as pl
import pytest
from scipy import stats

from labledger.errors import InputError
from labledger.monitoring import Characteristics
from labledger.uncertainty import (
    ChartLimits,
    Records,
    Source,
    limits_from_blanks,
    propose_indices,
    range_budgets,
    review_limits,
)
from labledger.uncertainty.evidence import ROUND_SCHEMA, SPIKE_SCHEMA
from labledger.uncertainty.notes import Code
from labledger.uncertainty.review import Outcome
from tests.series_data import END, START, daily, day

SERIES = pl.DataFrame(
    {"series_id": [1, 2], "subject": 1, "material": ["RM", "ore"], "dependent": False}
).with_columns(foreign_reference=False)


def pairs(level=50.0, between=1.0, within=0.6, count=30, digits=4, seed=1):
    random = np.random.default_rng(seed)
    drawn = level + between * random.normal(size=(count, 1)) + within * random.normal(size=(count, 2))
    return drawn.round(digits).tolist()


def frame(rows):
    return pl.DataFrame(rows, infer_schema_length=None)


def controls(runs, first=300, **labels):
    return daily(runs, first=first, series_id=1, routine=False, **labels)


def samples(runs, names):
    return daily(runs, first=300, series_id=2, routine=True, sample=names)


def records(rows, *, reference=(49.0, 0.98), attested=None, **more):
    known = {"references": frame([{"reference": reference[0], "reference_error": reference[1]}])}
    if attested:
        known["attestations"] = frame(
            [
                {"series_id": 1, "attestation_id": number, "valid_from": None, "valid_to": None}
                | {"relative": False}
                | one
                for number, one in enumerate(attested, 1)
            ]
        )
    return Records(series=SERIES, results=frame(rows), characteristics=Characteristics(**known), **more)


def budget(rows, **options):
    (found,) = range_budgets(records(rows, **options), END)
    return found


def codes(found):
    return {note.code for note in found.budget.notes}


def spread(found, source):
    (one,) = (one for one in found.budget.spreads if one.source is source)
    return one


def components(runs):
    """The variances between and within runs, by one-way ANOVA of pairs."""
    within = fmean(map(variance, runs))
    return variance(map(fmean, runs)) - within / 2, within


@pytest.mark.parametrize("replicates", [1, 2, 4])
@pytest.mark.parametrize("relative", [False, True])
def test_a_control_gives_both_terms_for_a_mean_of_the_attested_replicates(relative, replicates):
    runs = pairs()
    means, (between, within) = list(map(fmean, runs)), components(runs)
    of_found, of_reference = (100 / fmean(means), 100 / 49) if relative else (1, 1)
    u_rw = of_found * math.sqrt(between + within / replicates)
    u_bias = math.hypot(
        of_reference * (fmean(means) - 49), of_found * stdev(means) / math.sqrt(30), of_reference * 0.5
    )
    found = budget(controls(runs), attested=[{"relative": relative, "replicates": replicates}])
    assert (found.budget.u_rw, found.budget.u_bias) == pytest.approx((u_rw, u_bias))
    assert found.budget.expanded == pytest.approx(2 * math.hypot(u_rw, u_bias))
    assert (spread(found, Source.CONTROL).df, found.low) == (29, pytest.approx(fmean(means)))


def test_with_nothing_attested_a_budget_is_relative_only_well_above_zero():
    assert budget(controls(pairs())).budget.relative
    assert not budget(controls(pairs(level=8.0, between=2)), reference=(8.0, 0.1)).budget.relative


@pytest.mark.parametrize("relative", [False, True])
def test_routine_duplicates_are_pooled_about_their_own_means(relative):
    routine = pairs(between=10, count=12, seed=2)
    scales = [100 / fmean(pair) if relative else 1 for pair in routine]
    s_r = math.sqrt(sum((scale * (a - b)) ** 2 for scale, (a, b) in zip(scales, routine, strict=True)) / 24)
    rows = controls(pairs()) + samples([*routine, 70.0], [f"S{number}" for number in range(13)])
    found = budget(rows, attested=[{"relative": relative, "replicates": 2}])
    added = spread(found, Source.DUPLICATES)
    assert (added.sd, added.count, added.df) == (pytest.approx(s_r / math.sqrt(2)), 12, 12)
    assert (found.low, found.high) == pytest.approx((min(map(fmean, routine)), max(map(fmean, routine))))


def test_samples_measured_on_several_days_give_the_pooled_sd_of_their_days():
    days = {"A": [10.1, 10.7, 9.8], "B": [20.3, 19.1], "once": [33.0]}
    rows = samples(
        [value for values in days.values() for value in values],
        [name for name, values in days.items() for _value in values],
    )
    pooled = math.sqrt((2 * variance(days["A"]) + variance(days["B"])) / 3)
    found = spread(budget(rows, attested=[{}]), Source.REMEASURED)
    assert (found.sd, found.count, found.df) == (pytest.approx(pooled), 2, 3)


def test_a_spike_is_found_against_its_own_sample():
    spikes = [(1, 2, day(300), None, "A", 14.8, 5.0), (2, 2, day(301), None, "B", 30.6, 10.0)]
    lone = (3, 2, day(302), None, "C", 12.0, 5.0)
    found = budget(
        samples([10.0, 20.0], ["A", "B"]),
        attested=[{"relative": True}],
        spikes=pl.DataFrame([*spikes, lone], SPIKE_SCHEMA, orient="row"),
        u_added={1: 1.5},
    )
    # Recoveries of 96 % and 106 %.
    assert found.budget.u_bias == pytest.approx(math.sqrt((4**2 + 6**2) / 2 + 1.5**2))
    assert [note.count for note in found.budget.notes if note.code is Code.UNPAIRED_SPIKES] == [1]


def test_rounds_count_for_three_years():
    rounds = [
        (1, "too old", date(2022, 12, 31), False, 90.0, 50.0, 1.0),
        (1, "oldest", date(2023, 1, 1), False, 55.0, 50.0, 1.0),
        (1, "last", END, False, 36.0, 40.0, 2.0),
    ]
    found = budget(controls(pairs()), rounds=pl.DataFrame(rounds, ROUND_SCHEMA, orient="row"))
    assert found.budget.bias_source is Source.ROUNDS
    assert found.budget.u_bias == pytest.approx(math.hypot(10, (2 + 5) / 2))


def test_evidence_goes_to_the_range_of_its_level_among_those_in_force():
    attested = [
        {"range_min": 1.0, "range_max": 10.0},
        {"range_min": 10.0, "range_max": 100.0, "error": 0.1, "valid_to": date(2030, 1, 1)},
        {"range_min": 10.0, "range_max": 100.0, "valid_to": START},
    ]
    rows = controls(pairs()) + samples(pairs(level=5, count=3), ["A", "B", "C"])
    low, high = range_budgets(records(rows, attested=attested), END)
    assert [one.source for one in low.budget.spreads] == [Source.DUPLICATES]
    assert (low.range_max, low.budget.expanded) == (10, None)
    assert high.attestation_id == 2 and Code.ABOVE_ATTESTED in codes(high)
    assert codes(budget(controls(pairs()), attested=attested[:1])) == {Code.OUTSIDE}
    lapsed = budget(controls(pairs()), attested=attested[2:])
    assert lapsed.attestation_id is None and lapsed.budget.expanded


def test_coarse_rounding_adds_its_own_variance():
    values = [50.0] * 27 + [51.0, 49.0, 51.0]
    found = budget(controls(values), attested=[{}])
    assert found.budget.u_rw == pytest.approx(math.sqrt(variance(values) + 1 / 12))
    assert Code.COARSE in codes(found)


def test_censored_controls_give_back_the_sd_of_the_whole():
    values = [run[0] for run in pairs(count=300, within=0)]
    rows = controls([max(value, 49.3) for value in values], 0, censored=[value < 49.3 for value in values])
    found = budget(rows, attested=[{}])
    assert found.budget.u_rw == pytest.approx(stdev(values), rel=0.05)
    assert {Code.CENSORED} <= codes(found)
    rows = controls([max(value, 50.5) for value in values], 0, censored=[value < 50.5 for value in values])
    assert Code.MOSTLY_CENSORED in codes(budget(rows, attested=[{}]))


def test_a_budget_says_when_its_controls_ended_long_ago_or_its_levels_are_far_apart():
    old = budget(controls(pairs(), first=100), attested=[{}])
    assert [note.count for note in old.budget.notes if note.code is Code.OLD_CONTROLS] == [364 - 129]
    for level, wide in ((20.0, False), (3.0, True)):
        rows = controls(pairs()) + samples([[level, level + 0.1]], ["A"])
        assert (Code.WIDE_LEVELS in codes(budget(rows, attested=[{}]))) is wide


def review(runs, limits, first=300):
    (found,) = review_limits(frame(controls(runs, first)), {1: limits} if limits else {}, END)
    return found


def test_a_review_compares_the_means_of_runs_with_those_that_the_baseline_gives():
    runs = pairs(between=0.4, within=0.3)
    means, (between, within) = list(map(fmean, runs)), components(runs)
    before = math.sqrt(1.2**2 - 0.6**2 / 2)
    found = review(runs, ChartLimits(50.1, 1.2, 0.6, runs=25, last_day=day(200)))
    t = stats.ttest_ind_from_stats(50.1, before, 25, fmean(means), stdev(means), 30).statistic
    assert (found.tests.f, found.tests.t) == pytest.approx((before**2 / variance(means), abs(t)))
    assert found.tests.f_critical == pytest.approx(stats.f.ppf(0.975, 24, 29))
    assert (found.outcome, found.first_day) == (Outcome.SPREAD, day(201))
    proposed = found.proposed.centre, found.proposed.intermediate_sd, found.proposed.repeatability_sd
    assert proposed == pytest.approx((fmean(means), math.sqrt(between + within), math.sqrt(within)))


def test_attested_limits_take_the_rounding_of_the_results_into_their_sd():
    found = review(pairs(digits=0), ChartLimits(50, 1.2, 0.6))
    assert found.before.sd == pytest.approx(math.sqrt(1.2**2 - 0.6**2 / 2 + 1 / 12 / 2))
    assert (found.outcome, found.proposed) == (Outcome.KEEP, None)
    assert review(pairs(), ChartLimits(51.5, 1.2, 0.6)).outcome is Outcome.MEAN


def test_a_review_leaves_out_a_rare_far_run_but_not_many():
    limits = ChartLimits(50, 1.2, 0.6)
    one, many = (review([*pairs(), *[[55.5, 55.7]] * count], limits) for count in (1, 5))
    assert (one.far, one.after.runs, many.far, many.after.runs) == ((day(330),), 30, (), 35)


def test_a_review_is_not_judged_on_poor_data():
    limits = ChartLimits(50, 1.2, 0.6)
    assert review(pairs(), None).outcome is Outcome.NO_LIMITS
    assert review(pairs(count=19), limits).outcome is Outcome.FEW_RUNS
    assert review(pairs(), ChartLimits(50, 1.2, 0.6, 20, day(315))).outcome is Outcome.FEW_RUNS
    assert review([50.0] * 20 + [55.0, 45.0], limits).outcome is Outcome.COARSE
    values = [run[0] for run in pairs()]
    rows = controls([max(value, 49.5) for value in values], censored=[value < 49.5 for value in values])
    assert review_limits(frame(rows), {1: limits}, END)[0].outcome is Outcome.CENSORED


def proposal(rows, **attested):
    (found,) = propose_indices(records(rows, reference=(50.0, 0.3), attested=[attested]), END, {})
    return found


def test_own_characteristics_are_in_the_attested_basis_and_stay_under_the_method():
    runs = pairs(seed=3)
    between, within = components(runs)
    found = proposal(controls(runs), relative=True, error=9.0)
    assert found.obstacle is None
    for name, sd in (("repeatability_sd", within**0.5), ("intermediate_sd", (between + within) ** 0.5)):
        assert 2 * sd <= found.figures[name] < 2 * sd + 0.1
    assert "larger than the method" in proposal(controls(runs), relative=True, error=2.0).obstacle
    assert "No error Δ is attested" in proposal(controls(runs), relative=True).obstacle


def test_own_characteristics_are_refused_on_coarse_or_mistyped_results():
    coarse = [50.0] * 22 + [51.0, 49.0] * 3
    assert "too coarsely" in proposal(controls(coarse), error=9.0).obstacle
    assert "mistyped" in proposal(controls([*pairs(), [500.2, 50.1]]), error=9.0).obstacle


def test_limits_of_detection_take_the_first_blank_of_each_run():
    runs = pairs(level=0.0, between=0.02, within=0.01, count=10)
    found = limits_from_blanks(frame(controls(runs)), START, END, replicates=2, subtracted=4)
    assert found.detection == pytest.approx(3 * stdev(run[0] for run in runs) * math.sqrt(1 / 2 + 1 / 4))
    with pytest.raises(InputError, match="too coarsely"):
        limits_from_blanks(frame(controls([0.0] * 22 + [0.1, -0.1] * 3)), START, END)


@pytest.mark.parametrize(("factor", "significant"), [(1.01, True), (0.99, False)])
def test_a_bias_is_significant_beyond_its_own_and_the_references_uncertainty(factor, significant):
    runs = pairs(count=6)
    means = list(map(fmean, runs))
    bound = math.hypot(stats.t.ppf(0.975, 5) * stats.sem(means), 2 * 0.5)
    found = budget(controls(runs), reference=(fmean(means) - factor * bound, 0.98), attested=[{}])
    assert (Code.SIGNIFICANT_BIAS in codes(found)) is significant

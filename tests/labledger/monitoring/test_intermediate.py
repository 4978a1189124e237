import math
import random
from collections import defaultdict
from datetime import date
from fractions import Fraction

import numpy as np
import polars as pl
import pytest
from scipy import stats

from labledger.monitoring import Characteristics, Span, pooled_test, precision_windows, with_intervals
from labledger.validation import PublishedTable
from tests.series_data import END, daily, day, history, known


def whole(rows, characteristics=None):
    windows = precision_windows(history(rows), characteristics or known(), spans=[Span.ALL])
    return with_intervals(windows).to_dicts()


def textbook_anova(runs):
    """s_r, s_I and Satterthwaite's ν in exact fractions."""
    runs = [[Fraction(str(value)) for value in run] for run in runs]
    n, k = sum(map(len, runs)), len(runs)
    grand = sum(map(sum, runs)) / n
    within = sum((x - sum(run) / len(run)) ** 2 for run in runs for x in run) / (n - k) if n > k else None
    s_r = None if within is None else math.sqrt(within)
    if k == 1:
        return s_r, None, None
    between = sum(len(run) * (sum(run) / len(run) - grand) ** 2 for run in runs) / (k - 1)
    if within is None:
        return None, math.sqrt(between), k - 1
    if between <= within:
        return s_r, s_r, n - k
    n0 = (n - Fraction(sum(len(run) ** 2 for run in runs), n)) / (k - 1)
    first, second = between / n0, within * (1 - 1 / n0)
    return (
        s_r,
        math.sqrt(first + second),
        float((first + second) ** 2 / (first**2 / (k - 1) + second**2 / (n - k))),
    )


def test_every_window_of_every_series_equals_the_textbook_calculation():
    rng, rows, expected = random.Random(1), [], defaultdict(lambda: defaultdict(list))
    for series in range(1, 5):
        for _run in range(120):
            when, operator, effect = day(rng.randrange(-400, 400)), rng.choice([1, 2, None]), rng.gauss(0, 1)
            windows = [f"{when:%Y-%m}", f"{when.year}-Q{(when.month + 2) // 3}", "all"]
            for _replicate in range(rng.randint(1, series)):
                value = round(10**series + effect + rng.gauss(0, 1), 3)
                rows.append({"series_id": series, "day": when, "operator_id": operator, "value": value})
                for window in windows + ["trailing-12m"] * (when.year == 2025) if when <= END else []:
                    expected[series, window][when, operator].append(value)
    rng.shuffle(rows)
    found = {
        (row["series_id"], row["window"]): row for row in precision_windows(history(rows), known()).to_dicts()
    }
    assert found.keys() == expected.keys()
    for key, runs in expected.items():
        row = found[key]
        for name, figure in zip(("s_r", "s_i", "df"), textbook_anova(runs.values()), strict=True):
            assert row[name] == (figure and pytest.approx(figure, rel=1e-11))
        assert row["n"] == sum(map(len, runs.values()))


def test_days_with_2_2_1_and_3_replicates_give_an_unbalanced_anova():
    runs = [[10.1, 10.3], [9.7, 9.8], [10.6], [10.0, 10.2, 9.9]]
    (row,) = whole(daily(runs))
    assert (row["s_r"], row["s_i"], row["df"]) == pytest.approx(textbook_anova(runs))
    assert row["s_i_upper"] == pytest.approx(
        row["s_i"] * math.sqrt(row["df"] / stats.chi2.ppf(0.025, row["df"]))
    )


def test_runs_labelled_on_each_day_or_throughout_give_the_same_figures():
    rng = random.Random(2)
    rows = [{"day": day(place // 4), "value": rng.gauss(5, 1)} for place in range(80)]
    by_day = [row | {"run": str(place // 2 % 2 + 1)} for place, row in enumerate(rows)]
    throughout = [row | {"run": str(place // 2 + 1)} for place, row in enumerate(rows)]
    assert whole(by_day) == whole(throughout)
    assert whole(by_day)[0]["runs"] == 40


def test_a_large_offset_costs_no_digits():
    runs = [["0.4", "0.3", "0.5"], ["0.2", "0.3", "0.1"], ["0.6", "0.5", "0.7"]]
    (row,) = whole(daily([[f"100000000000{value}" for value in run] for run in runs]))
    assert (row["s_r"], row["s_i"], row["df"]) == pytest.approx(textbook_anova(runs), rel=1e-14)


def test_equal_results_give_zero_with_a_note():
    (row,) = whole(daily([100.1] * 6), known(intermediate_sd=1.0))
    assert (row["s_i"], row["s_i_upper"], row["note"], row["verdict"]) == (
        0,
        None,
        "no_spread all_alike",
        "insufficient",
    )


def test_one_result_is_insufficient_and_leaves_other_series_alone():
    first, second = whole(daily([1], series_id=1) + daily([1, 2, 3, 4, 5], series_id=2))
    assert (first["verdict"], first["s_i"], first["conditions"]) == ("insufficient", None, "")
    assert (second["verdict"], second["s_i"]) == ("unattested", pytest.approx(math.sqrt(2.5)))


def test_censored_and_withdrawn_results_are_counted_as_left_out():
    rows = daily([0.31, 0.23, 0.28, 9], censored=[False, True, False, False], withdrawn=[False] * 3 + [True])
    (row,) = whole(rows)
    assert (row["n"], row["censored"], row["withdrawn"], row["mean"]) == (2, 1, 1, pytest.approx(0.295))
    (row,) = whole(daily([0.23], censored=True))
    assert (row["n"], row["censored"], row["mean"], row["verdict"]) == (0, 1, None, "insufficient")


@pytest.mark.parametrize(
    ("labels", "conditions"),
    [
        ({"operator_id": 1, "instrument_id": [1, None, 1]}, "T"),
        ({"operator_id": [1, 2, 1], "instrument_id": [1, 1, 2], "calibration": ["a", "b", "b"]}, "TCOE"),
        ({"operator_id": [1, 2, 3], "day": day(0)}, "O"),
    ],
)
def test_the_label_lists_the_factors_that_really_changed(labels, conditions):
    assert whole(daily([1, 2, 3], **labels))[0]["conditions"] == conditions


@pytest.mark.parametrize(
    ("probability", "nudge", "verdict"),
    [(0.95, 1.0001, "ok"), (0.95, 0.9999, "warning"), (0.99, 1.0001, "warning"), (0.99, 0.9999, "exceeded")],
)
def test_the_verdict_turns_at_the_chi_square_points(probability, nudge, verdict):
    sigma = math.sqrt(2.5 * 4 / stats.chi2.ppf(probability, 4)) * nudge
    (row,) = whole(daily([1, 2, 3, 4, 5]), known(intermediate_sd=sigma))
    assert (row["verdict"], row["attested"], row["provisional"]) == (verdict, sigma, True)


def test_poor_repeatability_alone_exceeds():
    (row,) = whole(daily([[9, 11]] * 15), known(intermediate_sd=5.0, repeatability_sd=0.5))
    assert (row["verdict_r"], row["verdict_i"], row["verdict"]) == ("exceeded", "ok", "exceeded")
    assert not row["provisional"]


def test_the_attestation_is_that_of_each_runs_day_and_of_the_level():
    attestations = pl.DataFrame(
        [
            {"valid_to": day(2), "intermediate_sd": 9.0, "relative": False},
            {
                "valid_from": day(3),
                "intermediate_sd": 2.0,
                "relative": True,
                "range_min": 10.0,
                "range_max": 50.0,
            },
            {"valid_from": day(3), "intermediate_sd": 7.0, "relative": False, "range_min": 50.0},
        ]
    )
    (row,) = whole(daily([48, 49, 50, 51, 52]), Characteristics(attestations))
    # σ is 9 for three days, and then 2 % of 50.
    values, weights = np.arange(48, 53), np.array([9.0, 9, 9, 1, 1]) ** -2
    squares = np.sum(weights * (values - np.average(values, weights=weights)) ** 2)
    assert (row["ratio_i"], row["note"]) == (pytest.approx(math.sqrt(squares / 4)), "attestation_changed")


def test_the_trailing_year_starts_the_day_after_the_same_date():
    rows = [{"day": when, "value": 1.0} for when in (date(2023, 2, 28), date(2023, 3, 1), date(2024, 3, 1))]
    assert precision_windows(history(rows, date(2024, 2, 29)), known(), spans=[Span.TRAILING])["n"][0] == 1


def test_routine_pairs_of_example_d1_give_its_unscreened_sd():
    rows, seen = [], defaultdict(int)
    for row in PublishedTable.CARBON_D1.rows():
        turn = seen[row["sample"]] = seen[row["sample"]] + 1
        rows += daily([row["value"]], first=turn, sample=row["sample"], operator_id=turn, routine=True)
    (row,) = whole(rows)
    assert (round(row["s_i"], 5), row["df"], row["s_r"], row["conditions"]) == (0.01607, 29, None, "TO")


def test_routine_samples_pool_inside_each_range_and_apart_from_controls():
    samples = {
        "a": [1, 1.2],
        "b": [2, 2.4],
        "c": [20, 23],
        "below": [0.1, 0.1],
        "above": [200, 204],
        "lone": [3],
    }
    rows = [row for name, runs in samples.items() for row in daily(runs, sample=name, routine=True)]
    ranges = pl.DataFrame({"range_min": [0.5, 10], "range_max": [10.0, 150], "intermediate_sd": [0.2, 2]})
    found = whole(rows + daily([5, 6], routine=False), Characteristics(ranges))
    assert {(row["kind"], row["attested"]): row["s_i"] for row in found} == pytest.approx(
        {
            ("control", 0.2): math.sqrt(0.5),
            ("routine", 0.2): math.sqrt((0.2**2 + 0.4**2) / 4),
            ("routine", 2): math.sqrt(9 / 2),
            ("routine", None): math.sqrt(16 / 4),
        }
    )
    assert {row["unpaired"] for row in found if row["kind"] == "routine"} == {1}


def test_routine_replicates_in_one_run_are_repeatability():
    rows = daily([[1, 3], [5, 7]], sample="a", routine=True) + daily(
        [[10, 12], [18, 20]], sample="b", routine=True
    )
    (row,) = whole(rows)
    # MS within = 2; MS between runs = (16 + 64) / 2 = 40; the component is (40 − 2) / 2.
    assert (row["s_r"], row["df_r"], row["s_i"]) == pytest.approx((math.sqrt(2), 4, math.sqrt(21)))


def test_one_test_pools_series_in_units_of_their_attested_sd():
    rows = daily([1, 2, 3, 4, 5], series_id=1) + daily([10, 30, 50], series_id=2)
    attested = Characteristics(pl.DataFrame({"series_id": [1, 2], "intermediate_sd": [1.0, 10.0]}))
    test = pooled_test(precision_windows(history(rows), attested, spans=[Span.ALL]))
    # χ² = 10 + 8 on 6 degrees of freedom, beyond the 0.99 point of 16.81.
    assert (test.verdict, test.ratio, test.df, test.n) == ("exceeded", pytest.approx(math.sqrt(3)), 6, 8)

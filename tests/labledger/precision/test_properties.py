"""Results scale and shift with the data, ignore row order and labels, and survive storage."""

from decimal import Decimal

import pytest
from hypothesis import given, strategies as st

from labledger import InputError
from labledger.materials import assess_homogeneity, assess_stability
from labledger.precision import (
    Negative,
    precision_by_level,
    precision_experiment,
    within_one_sample,
    within_samples,
)
from labledger.serialisation import from_json, to_json

VALUES = st.one_of(st.integers(0, 3), st.integers(-500, 500)).map(lambda whole: Decimal(whole) / 10)
ROWS = st.lists(st.tuples(VALUES, st.integers(0, 5), st.integers(0, 2)), min_size=1, max_size=30)


def results(rows, negative=Negative.KEEP):
    values, labs, days = zip(*rows, strict=True)
    found = [
        precision_experiment(values, labs, {"day": days}, negative=negative),
        assess_homogeneity(values, labs),
        assess_stability(values, days, shelf_life=3),
    ]
    try:
        return [*found, within_one_sample(values), within_samples(values, labs)]
    except InputError:
        return found


def figures(rows, negative, scale=1.0):
    """Everything that must not change, with the spreads divided by `scale`."""
    experiment, homogeneity, stability, *within = found = results(rows, negative)
    sds = [source.sd for source in experiment.anova.sources] + [result.sd for result in within]
    spreads = [homogeneity.s_bb, homogeneity.u_bb_min, stability.u_lts, *(sd and sd.value for sd in sds)]
    screening = experiment.screening
    return [
        *(spread and spread / scale for spread in spreads),
        *(sd and sd.df for sd in sds),
        *(test and test.statistic for test in (screening.cochran, screening.grubbs)),
        *sorted(abs(cell.h) for cell in screening.cells if cell.h is not None),
        *sorted(finding.code for result in found for finding in result.findings),
    ]


@given(
    ROWS,
    st.sampled_from(Negative),
    st.sampled_from(["1e-6", "-3", "7e9"]),
    st.sampled_from(["0", "192", "1e12"]),
)
def test_results_scale_and_shift_with_the_data(rows, negative, scale, shift):
    moved = [(value * Decimal(scale) + Decimal(shift), lab, day) for value, lab, day in rows]
    assert figures(moved, negative, abs(float(scale))) == pytest.approx(figures(rows, negative), abs=1e-9)


@given(ROWS, st.sampled_from(Negative), st.randoms(use_true_random=False))
def test_row_order_and_labels_do_not_matter(rows, negative, random):
    renamed = [(value, f"Лаборатория {9 - lab}", day) for value, lab, day in rows]
    random.shuffle(renamed)
    assert figures(renamed, negative) == pytest.approx(figures(rows, negative), abs=1e-9)


@given(ROWS)
def test_results_hold_no_nan_and_come_back_from_json(rows):
    for result in [*results(rows), precision_by_level([1, 2, 4], [1, 3, 4])]:
        assert from_json(type(result), to_json(result, exact=True)) == result

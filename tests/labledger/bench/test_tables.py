import pytest

from labledger.tables.bench import against_limit, range_against_limit


@pytest.mark.parametrize(
    ("figure", "limit", "text"),
    [(0.56 - 0.44, 0.03, "0.12 > 0.03"), (10.3 - 10, 0.3, "0.3 ≤ 0.3"), (0.300004, 0.3, "0.300004 > 0.3")],
)
def test_the_digits_shown_bear_the_comparison_out(figure, limit, text):
    assert against_limit(figure, limit) == text


@pytest.mark.parametrize(("censored", "text"), [(False, "0.03 > 0.01"), (True, "at least 0.03 > 0.01")])
def test_the_range_of_a_censored_run_is_a_bound(censored, text):
    assert range_against_limit({"range": 0.08 - 0.05, "range_limit": 0.01, "censored": censored}) == text

import pytest

from labledger.tables.bench import against_limit


@pytest.mark.parametrize(
    ("figure", "limit", "text"),
    [(0.56 - 0.44, 0.03, "0.12 > 0.03"), (10.3 - 10, 0.3, "0.3 ≤ 0.3"), (0.300004, 0.3, "0.300004 > 0.3")],
)
def test_the_digits_shown_bear_the_comparison_out(figure, limit, text):
    assert against_limit(figure, limit) == text

import polars as pl
import pytest

from labledger.tables.bench import against_limit, checks, range_against_limit, to_report
from labledger.tables.journal import journal_table
from tests.labledger.bench.test_verdicts import judged, rows


@pytest.mark.parametrize(
    ("figure", "limit", "text"),
    [(0.56 - 0.44, 0.03, "0.12 > 0.03"), (10.3 - 10, 0.3, "0.3 ≤ 0.3"), (0.300004, 0.3, "0.300004 > 0.3")],
)
def test_the_digits_shown_bear_the_comparison_out(figure, limit, text):
    assert against_limit(figure, limit) == text


@pytest.mark.parametrize(("censored", "text"), [(False, "0.03 > 0.01"), (True, "at least 0.03 > 0.01")])
def test_the_range_of_a_censored_run_is_a_bound(censored, text):
    assert range_against_limit({"range": 0.08 - 0.05, "range_limit": 0.01, "censored": censored}) == text


def test_the_deviation_of_a_censored_run_is_a_bound():
    run = {"censored": True, "rules": "chart", "range": None, "range_limit": None}
    figures = {"deviation": -0.02, "limit": 0.01, "z": -6, "action_z": 3}
    assert checks(run | figures) == (None, "at least |−0.02| > 0.01", "at least |−6| > 3")


@pytest.mark.parametrize(
    ("verdict", "mark"), [("accept", ""), ("repeat", "withhold: "), ("stop", "withhold: ")]
)
def test_the_result_of_a_failed_run_is_not_offered_for_reporting(verdict, mark):
    run = {
        "verdict": verdict,
        "outcome": "mean",
        "result": 34.3,
        "values": [34.5, 34.1],
        "n": 2,
        "unit": None,
    }
    assert to_report(run) == f"{mark}34.30 (mean, n = 2)"


def test_the_printed_journal_withholds_a_failed_result_and_gives_a_censored_deviation_as_a_bound():
    runs = judged(rows((12.0, 12.1), ("<5", "<5")), reference=10, error=0.5, intermediate_sd=0.2)
    table, _key = journal_table("", runs.with_columns(operator=pl.lit(None), unit=pl.lit(None)))
    failed, censored = (dict(zip(table.headers, row, strict=True)) for row in table.rows)
    assert failed["Result"] == "withhold: 12.05 (mean, n = 2)"
    assert censored["Deviation and its limit"].startswith("at least |−5|")

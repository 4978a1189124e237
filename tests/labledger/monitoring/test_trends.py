"""Marks on a common scale, against figures worked out with SciPy."""

from datetime import date, timedelta

import numpy as np
import polars as pl
import pytest
from scipy import stats

from benchmarks.trends import months
from labledger.monitoring import Characteristics, Factor, History, Span, bias_windows, precision_windows
from labledger.monitoring.trends import (
    as_series,
    bias_marks,
    equipment_changes,
    joined_marks,
    latest_windows,
    precision_marks,
)

VALUES = np.array([10.1, 10.4, 10.2, 10.5, 10.0, 10.3, 10.35, 10.15])
DAYS = [date(2025, 3, 1 + day) for day in range(8)]
KNOWN = Characteristics(
    pl.DataFrame({"series_id": 1, "intermediate_sd": 0.1}), pl.DataFrame({"series_id": 1, "reference": 10.0})
)


def windows(results, known=KNOWN):
    history = History.of(results, as_of=DAYS[-1])
    return [each(history, known, spans=[Span.MONTH]) for each in (precision_windows, bias_windows)]


def test_the_windows_shown_cross_the_end_of_a_year():
    assert latest_windows(Span.MONTH, date(2025, 3, 31), 4) == ["2024-12", "2025-01", "2025-02", "2025-03"]
    assert latest_windows(Span.QUARTER, date(2025, 5, 31), 3) == ["2024-Q4", "2025-Q1", "2025-Q2"]


def test_marks_in_sigmas_and_in_percent():
    precision, bias = windows(pl.DataFrame({"day": DAYS, "value": VALUES}))
    sd, test = VALUES.std(ddof=1), stats.ttest_1samp(VALUES, 10)
    ends = sd * np.sqrt(7 / stats.chi2.ppf([0.975, 0.025], 7))
    in_percent = precision_marks(precision, percent=True).select("value", "low", "high", "limit").row(0)
    assert in_percent == pytest.approx(100 * np.array([sd, *ends, 0.1]) / VALUES.mean())
    for percent, scale in ((False, 1 / 0.1), (True, 100 / 10)):
        (mark,) = bias_marks(bias, precision, percent=percent).to_dicts()
        expected = (np.array([VALUES.mean(), *test.confidence_interval()]) - 10) * scale
        assert [mark[name] for name in ("value", "low", "high")] == pytest.approx(expected)
        assert (mark["chance"], mark["verdict"]) == (pytest.approx(test.pvalue), "exceeded")


def test_what_has_no_limit_or_few_runs_is_not_judged():
    results = pl.DataFrame({"day": DAYS, "value": VALUES})
    unattested = precision_marks(windows(results, Characteristics())[0])
    precision, bias = windows(results.head(3))
    for marks in (unattested, precision_marks(precision), bias_marks(bias, precision)):
        assert joined_marks(marks, ()).select("verdict", "judged").row(0) == ("insufficient", 0)


def test_a_method_s_mark_allows_for_its_number_of_series():
    for marks in months(30, 60):
        assert (marks["failed"] > 0).mean() > 0.6
        assert (marks["verdict"] != "ok").mean() < 0.2
    assert (months(30, 24, scatter=4)[0]["verdict"] == "exceeded").all()


def test_each_operator_is_judged_as_a_series():
    results = pl.DataFrame({"day": DAYS, "value": VALUES, "operator_id": [7, None] * 4})
    precision, bias = windows(*as_series(results, KNOWN, Factor.OPERATOR))
    assert precision.sort("series_id")["series_id"].to_list() == [0, 7]
    assert precision.sort("series_id")["s_i"].to_list() == pytest.approx(
        [VALUES[k::2].std(ddof=1) for k in (1, 0)]
    )
    assert bias.sort("series_id")["bias"].to_list() == pytest.approx(
        [VALUES[k::2].mean() - 10 for k in (1, 0)]
    )


def test_a_change_is_told_once_for_all_analytes_and_a_daily_calibration_never():
    days = [DAYS[0] + timedelta(day) for day in range(30)]
    runs = pl.DataFrame({"day": days, "instrument_id": [1] * 20 + [2] * 10, "calibration": map(str, days)})
    runs = pl.DataFrame({"series_id": [1, 2]}).join(runs, how="cross").sort("series_id", "day")
    found = equipment_changes(runs.with_columns(instrument=pl.format("ICP-{}", "instrument_id")))
    assert found.rows() == [(days[20], "instrument", "ICP-2")]

"""Temperatures, transport, an accepted trend, the supported shelf life and Arrhenius, on made-up data."""

import csv
import math
from datetime import date

import numpy as np
import pytest
from scipy import stats

from labledger import InputError
from labledger.materials import (
    Exposed,
    assess_exposures,
    assess_stability,
    elapsed_months,
    fit_arrhenius,
    trends_by_chance,
)
from tests.labledger.precision.examples import codes

WEEKS = [0, 0, 1, 1, 2, 2, 4, 4]
VALUES = [10.02, 9.98, 10.01, 9.97, 10.03, 9.99, 9.96, 10.00]


def study(**slopes):
    """`at20=-0.1` adds that slope at 20 °C to the steady values."""
    rows = [Exposed(value, 0) for value in VALUES[:2]]
    for name, slope in slopes.items():
        pairs = zip(WEEKS[2:], VALUES[2:], strict=True)
        rows += [Exposed(round(value + slope * week, 4), week, int(name[2:])) for week, value in pairs]
    return rows


def test_transport_for_one_week():
    result = assess_exposures(study(at60=0), transit=1)
    assert (result.trend.slope, result.u_sts, result.df_sts) == pytest.approx(
        (-0.004, 0.0061101, 6), abs=5e-8
    )


def test_a_significant_slope_forbids_its_temperature_and_those_beyond():
    result = assess_exposures(study(at4=0, at20=0, at40=-0.1, at60=0), storage_temperature=4, transit=2)
    assert result.forbidden_temperatures == (40, 60)
    assert result.u_sts == pytest.approx(2 * stats.linregress(WEEKS, VALUES).stderr)
    assert result.mean == pytest.approx(np.mean(VALUES))
    assert "shipping_forbidden" in codes(result)


def test_harm_from_cold_does_not_forbid_warmth():
    result = assess_exposures(study(at0=-0.1, at20=0, at40=0), storage_temperature=20, transit=1)
    assert result.forbidden_temperatures == (0,)


def test_with_every_temperature_forbidden_there_is_no_u_sts_until_the_trend_is_accepted():
    rows, terms = study(at4=-0.1, at40=-0.3), {"storage_temperature": 4, "transit": 1, "shelf_life": 10}
    refused, accepted = assess_exposures(rows, **terms), assess_exposures(rows, accept_trend=True, **terms)
    assert (refused.u_sts, refused.u_lts, refused.unstable) == (None, None, True)
    assert "no_shipping" in codes(refused)
    weekly = math.sqrt(0.104**2 / 3 + 0.0061101**2)
    assert (accepted.u_sts, accepted.u_lts) == pytest.approx((weekly, 10 * weekly))
    assert accepted.forbidden_temperatures == (40,)


@pytest.mark.parametrize(
    ("storage", "code", "judged"),
    [
        (None, "no_storage_temperature", False),
        (70, "storage_not_tested", False),
        (4, "storage_by_warmer", True),
    ],
)
def test_storage_at_a_temperature_that_was_not_tested(storage, code, judged):
    result = assess_exposures(study(at20=0, at60=0), storage_temperature=storage, shelf_life=10)
    assert (code in codes(result), result.u_lts is not None) == (True, judged)


def test_replicates_of_one_unit_count_once():
    rows = [
        Exposed(value + error, week, 20, sample=index % 2)
        for index, (week, value) in enumerate(zip(WEEKS, VALUES, strict=True))
        for error in (-0.001, 0.001)
    ]
    trend = assess_exposures(rows).trend
    assert (trend.df, trend.slope_error) == pytest.approx((6, stats.linregress(WEEKS, VALUES).stderr))


def test_times_measured_in_runs_of_their_own_count_once():
    rows = [Exposed(value, week, 20, run=week) for week, value in zip(WEEKS, VALUES, strict=True)]
    line = stats.linregress([0, 1, 2, 4], [10.0, 9.99, 10.01, 9.98])
    assert assess_exposures(rows).trend.slope_error == pytest.approx(line.stderr)


def test_each_run_keeps_its_own_reference_units():
    pairs = list(zip(WEEKS, VALUES, strict=True))
    rows = [Exposed(value, week, 4, run=1) for week, value in pairs]
    rows += [Exposed(value + 1, week, 60, run=2) for week, value in pairs]
    assert [one.trend.slope for one in assess_exposures(rows).isotherms] == pytest.approx([-0.004, -0.004])


def test_equal_rounded_results_do_not_give_an_uncertainty_of_zero():
    result = assess_exposures([Exposed("5.1", week, 4) for week in WEEKS], shelf_life=1)
    assert result.u_lts == pytest.approx(0.1 / math.sqrt(12 * 17.5))
    assert "scatter_from_rounding" in codes(result)


@pytest.mark.parametrize("slope", [0, 0.004, -0.1, 0.1])
def test_the_band_meets_the_limit_at_the_supported_life_and_not_before(slope):
    rows = study(at4=slope)
    life = assess_exposures(rows, allowed_change=0.2).supported_life
    line, times = stats.linregress(WEEKS, [one.value for one in rows]), np.linspace(0, life, 50)
    sd = line.stderr * math.sqrt(17.5)
    reach = abs(line.slope) * times + stats.t.ppf(0.975, 6) * sd * np.sqrt(1 / 8 + (times - 1.75) ** 2 / 17.5)
    assert (reach[-1], reach[:-1].max() < 0.2) == (pytest.approx(0.2), True)


@pytest.mark.parametrize(("change", "supported"), [(0.01, False), (0.1, True)])
def test_a_shelf_life_beyond_the_data_goes_to_review(change, supported):
    result = assess_exposures(study(at4=0), storage_temperature=4, allowed_change=change, shelf_life=50)
    assert (codes(result), result.supported_life is not None) == (["life_not_supported"], supported)


@pytest.mark.parametrize(
    ("analyte", "slope", "error", "change", "life"),
    [("Mn", -6.734936e-4, 3.674711e-3, 1, 158.85), ("Si", -1.958736e-5, 4.738163e-6, 0.003, 114.91)],
)
def test_ecertos_stability_data(public_data, analyte, slope, error, change, life):
    with public_data("ecerto-stability.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["analyte"] == analyte]
    months = elapsed_months([date.fromisoformat(row["date"]) for row in rows])
    exposed = [Exposed(row["value"], time) for row, time in zip(rows, months, strict=True)]
    terms = {"shelf_life": 60, "allowed_change": change, "accept_trend": True}
    for result in (
        assess_exposures(exposed, **terms),
        assess_stability([r["value"] for r in rows], months, **terms),
    ):
        assert (result.trend.slope, result.trend.slope_error) == pytest.approx((slope, error), rel=1e-6)
        assert result.supported_life == pytest.approx(life, abs=0.005)
        assert result.u_lts == pytest.approx(
            7.35675e-4 if analyte == "Si" else 0.002263062 * result.mean, rel=1e-6
        )


def test_arrhenius_on_four_rates():
    result = fit_arrhenius([0.0005, 0.0021, 0.0098, 0.041], [4, 23, 40, 60], storage_temperature=4, loss=0.05)
    figures = (result.activation_energy, result.rate, result.log_rate_error)
    assert figures == pytest.approx((61.08, 4.5394e-4, 0.12261), rel=1e-4)
    assert (result.estimated_life, result.shelf_life) == pytest.approx((113.0, 79.0), abs=0.05)


@pytest.mark.parametrize(
    ("rates", "storage", "code", "stated"),
    [
        ([-0.001, 0.002, 0.01, 0.04], 4, "rates_left_out", True),
        ([-0.001, 0, 0.01, 0.04], 4, "few_rates", False),
        ([0.04, 0.01, 0.002, 0.001], 4, "no_activation_energy", False),
        ([0.0005, 0.002, 0.01, 0.04], -20, "outside_temperatures", False),
    ],
)
def test_when_arrhenius_gives_no_shelf_life(rates, storage, code, stated):
    result = fit_arrhenius(rates, [4, 23, 40, 60], storage_temperature=storage, loss=0.05)
    assert (codes(result), result.shelf_life is not None) == ([code], stated)


def test_arrhenius_recovers_an_exact_first_order_loss():
    def rate(celsius):
        return 0.001 * math.exp(-70 / 8.314462618e-3 * (1 / (273.15 + celsius) - 1 / 277.15))

    rows = [Exposed(50 * math.exp(-rate(at) * time), time, at) for at in (4, 23, 40) for time in (0, 1, 3, 6)]
    result = assess_exposures(rows, storage_temperature=4, allowed_change=5).arrhenius
    assert (result.activation_energy, result.shelf_life) == pytest.approx((70, -math.log(0.9) / 0.001))


@pytest.mark.parametrize("bad", [Exposed(1, -1, 4), Exposed(1, 1, -300), Exposed(1, 1), Exposed("x", 1, 4)])
def test_bad_results_are_refused(bad):
    with pytest.raises(InputError):
        assess_exposures([*study(at4=0), bad])


def test_chance_explains_a_weak_trend_among_forty_but_not_a_strong_one():
    studies = {f"E{index}": assess_exposures(study(at4=0)) for index in range(38)}
    studies |= {"weak": assess_exposures(study(at4=-0.015)), "strong": assess_exposures(study(at4=-0.1))}
    result = trends_by_chance(studies)
    assert (result.tested, result.found, result.expected, result.beyond_chance) == (40, 2, 2, ("strong",))
    assert result.most == stats.binom.ppf(0.95, 40, 0.05)


def test_reference_units_listed_under_each_temperature_count_once():
    rows = [Exposed(value, week, at) for at in (4, 60) for week, value in zip(WEEKS, VALUES, strict=True)]
    assert [one.trend.df for one in assess_exposures(rows).isotherms] == [6, 6]


def test_rates_on_a_line_by_luck_are_no_surer_than_their_own_errors():
    temperatures = [4, 23, 40]
    x = 1 / (273.15 + np.array(temperatures))
    rates = np.exp(20 - 8000 * x)
    errors = [(rates[0] / 2, 8), (0, 8), (0, 8)]
    result = fit_arrhenius(rates, temperatures, storage_temperature=4, loss=0.05, errors=errors)
    weight = np.polyval(np.polyfit(x, [1, 0, 0], 1), x[0])
    assert result.shelf_life / result.estimated_life == pytest.approx(
        math.exp(-stats.t.ppf(0.95, 8) * weight / 2)
    )

import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given, strategies as st

from labledger import InputError
from labledger.reporting import format_characteristic, format_result, round_result
from labledger.translations import use_language
from tests.conftest import ROOT

values = st.decimals(-(10**6), 10**6, places=6)
errors = st.decimals("0.000001", 10**4, places=6)


@pytest.mark.parametrize(
    ("value", "error", "options", "stated"),
    [
        (84.781921, 0.014799, {}, "84.782 ± 0.015"),
        (84.785835, 0.011162, {}, "84.786 ± 0.012"),
        (84.785835, 0.011162, {"rounding": "nearest"}, "84.786 ± 0.011"),
        (84.784, 0.016, {}, "84.784 ± 0.016"),
        (5.0449, 0.0996, {}, "5.04 ± 0.10"),
        (1, 0.1 + 0.2, {}, "1.00 ± 0.30"),
        (2.675, 0.11, {}, "2.68 ± 0.11"),
        (12345.6, 234, {}, "12350 ± 240"),
        (-2.675, 0.11, {}, "-2.68 ± 0.11"),
        (-0.001, 0.11, {}, "0.00 ± 0.11"),
        (3, 234, {}, "0 ± 240"),
        (5.55, 0.125, {"rounding": "nearest"}, "5.55 ± 0.13"),
        (5.55, 0.14, {"digits": 1}, "5.6 ± 0.1"),
        (5.55, 0.95, {"digits": 1}, "6 ± 1"),
        ((1.13 + 1.14) / 2, 0.11, {}, "1.14 ± 0.11"),
        ("1000000000000.40005", "0.0011", {}, "1000000000000.4001 ± 0.0011"),
        (1.2e-12, 3e-14, {}, "0.000000000001200 ± 0.000000000000030"),
    ],
)
def test_stated_figures(value, error, options, stated):
    statement = round_result(value, error, **options)
    assert statement.text() == " ± ".join(statement.shown().values()) == stated


@pytest.mark.parametrize(
    ("value", "error"), [(1, 0), (1, -0.1), (1, "nan"), ("inf", 1), ("x", 1), (1, "1e999")]
)
def test_impossible_figures_are_refused(value, error):
    with pytest.raises(InputError):
        round_result(value, error)


@pytest.mark.parametrize("options", [{"digits": 3}, {"rounding": "down"}])
def test_unknown_rules_are_refused(options):
    with pytest.raises(InputError):
        round_result(1, 0.1, **options)


def test_display_follows_the_language():
    with use_language("ru"):
        assert format_result(84.781921, 0.014799, "%") == "84,782 ± 0,015 %"
        assert format_characteristic(0.00287, "%") == "0,0029 %"


def test_display_copes_with_what_is_unknown_or_zero():
    assert [format_result(None, None), format_result(84.781921, 0.0, "%")] == ["—", "84.781921 %"]
    assert [format_characteristic(None), format_characteristic(0.0)] == ["—", "0"]


@given(values, errors)
def test_the_error_is_the_least_two_digit_number_that_is_not_smaller(value, error):
    stated = round_result(value, error)
    _sign, digits, exponent = stated.error.as_tuple()
    step = Decimal(1).scaleb(exponent)
    assert len(digits) == 2
    assert stated.error - step < error <= stated.error
    assert stated.value.as_tuple().exponent == exponent
    assert abs(stated.value - value) <= step / 2
    assert round_result(stated.value, stated.error) == stated


@given(values, errors, st.integers(-30, 30))
def test_a_change_of_decimal_unit_keeps_the_digits(value, error, power):
    plain, scaled = round_result(value, error), round_result(value.scaleb(power), error.scaleb(power))
    assert (scaled.value, scaled.error) == (plain.value.scaleb(power), plain.error.scaleb(power))


def test_rounding_loads_neither_numpy_nor_scipy():
    code = "import sys, cli.calc.rounding; print({'numpy', 'scipy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).strip() == "set()"

"""Indirect measurement: formula 6.6, and the reading of a typed formula."""

import cmath
import math

import pytest
from hypothesis import given, strategies as st

from labledger.certification import Quantity, budget
from labledger.errors import InputError
from labledger.serialisation import to_json
from tests.labledger.certification.figures import severities

X, Y = Quantity("x", 0.3, 0.01), Quantity("y", 2.0, 0.02)


def test_a_quotient_by_hand():
    result = budget("ρ = m / V", [Quantity("m", 10, 0.06), Quantity("V", 2, 0.016)])
    assert [(term.sensitivity, term.share) for term in result.terms] == [
        (0.5, pytest.approx(0.36)),
        (-2.5, pytest.approx(0.64)),
    ]
    assert (result.value, result.coefficient, result.theta) == (5, 1.1, pytest.approx(0.055))


@pytest.mark.parametrize(("theta", "coefficient"), [(0.9, 1), (0.899, 1.1)])
def test_k_is_one_from_three_times_the_sum_of_the_others(theta, coefficient):
    quantities = [Quantity("a", 1, theta), Quantity("b", 1, 0.1), Quantity("c", 1, 0.2)]
    assert budget("a + b - c", quantities).coefficient == coefficient


@pytest.mark.parametrize(
    ("formula", "function"),
    [
        ("-x^2 + 2^-y", lambda x, y: -(x**2) + 2**-y),
        ("x ** y ^ 2", lambda x, y: x ** (y**2)),
        ("x / y / 2 - y - 1", lambda x, y: x / y / 2 - y - 1),
        ("(x − y)^3 × 1,5e-1 · π", lambda x, y: (x - y) ** 3 * 0.15 * math.pi),
        ("sqrt(x) * exp(y) / ln(y)", lambda x, y: cmath.sqrt(x) * cmath.exp(y) / cmath.log(y)),
        ("lg(x) + LOG10(y)", lambda x, y: cmath.log10(x * y)),
        ("sin(x) * cos(y) + tan(x)", lambda x, y: cmath.sin(x) * cmath.cos(y) + cmath.tan(x)),
        ("asin(x) / acos(x) + atan(y)", lambda x, y: cmath.asin(x) / cmath.acos(x) + cmath.atan(y)),
        ("abs(x - y) + sqrt(0)", lambda x, y: y - x),
    ],
)
def test_derivatives_equal_the_complex_step(formula, function):
    result, step = budget(formula, [X, Y]), 1e-20
    slopes = [function(0.3 + step * 1j, 2).imag / step, function(0.3, 2 + step * 1j).imag / step]
    assert result.value == pytest.approx(function(0.3, 2).real, rel=1e-13)
    assert [term.sensitivity for term in result.terms] == pytest.approx(slopes, rel=1e-12)


def test_a_quantity_that_cancels_or_is_not_used_is_reported():
    result = budget("x - x", [X, Y])
    assert (result.theta, set(severities(result))) == (0, {"zero_sensitivity", "quantity_not_used"})


def test_names_may_be_cyrillic_or_words_of_python():
    assert budget("масса_1 * lambda", [Quantity("масса_1", 2, 0), Quantity("lambda", 3, 1)]).theta == 2


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "ends too early"),
        ("(x + y", "ends too early"),
        ("2 x", "“x” at position 3"),
        ("x.real", "“.” at position 2"),
        ("open('x')", "“'” at position 6"),
        ("log(x)", "not a known function"),
        ("x * z", "uses z"),
        ("1 + 2", "none of the quantities"),
        ("x / (y - 2)", "“/” at position 3"),
        ("sqrt(y - 2)", "no derivative"),
        ("(-y) ^ x", "no finite value"),
        ("9^9^9^x^0", "no finite value"),
        ("x * 1e60 * 1e60", "above 1e60"),
        ("(" * 60 + "x" + ")" * 60, "levels deep"),
        ("-" * 60 + "x", "levels deep"),
        ("x+" * 1000 + "x", "longer than"),
    ],
    ids=lambda text: text[:20],
)
def test_a_bad_formula_is_explained(formula, message):
    with pytest.raises(InputError, match=message):
        budget(formula, [X, Y])


def test_a_long_sum_is_not_deep():
    assert budget("+".join("y" * 1000), [Y]).value == 2000


@given(
    st.lists(st.sampled_from([*"xy+-*/^()=,.09 ", "ln(", "sqrt(", "1e60", "exp("]), max_size=12).map("".join)
)
def test_any_text_gives_finite_figures_or_a_message(formula):
    try:
        outcome = to_json(budget(formula, [X, Y]))
    except InputError as error:
        outcome = str(error)
    assert outcome

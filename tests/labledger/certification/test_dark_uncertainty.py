"""Bayes, REML, the interval for τ and the tests of the model."""

from decimal import Decimal

import numpy as np
import pytest
from scipy import integrate

from labledger.certification import Entry, certify
from labledger.validation import PublishedTable
from tests.labledger.certification.test_producers import PCB_28, codes, figures, read


def checks_of(entries):
    return certify(entries, "consensus").cross_checks


def summary(bayes):
    return bayes.value, bayes.u, bayes.low, bayes.high


def test_pcb_28():
    checks = checks_of(PCB_28)
    reml, tests = checks.reml, checks.assumptions
    assert (*summary(checks.bayes), checks.bayes.tau) == pytest.approx(
        (33.5897, 0.7861, 32.0402, 35.1778, 1.6890), abs=6e-5
    )
    assert (reml.value, reml.u, reml.tau, reml.error) == pytest.approx(
        (33.58898, 0.65137, 1.46770, 1.67439), abs=6e-6
    )
    assert (checks.tau_interval.low, checks.tau_interval.high) == pytest.approx((0.80855, 3.59892), abs=6e-6)
    assert (tests.q, tests.normality.p_value) == pytest.approx((68.2154, 0.5301), abs=6e-5)
    assert not tests.consistent


def test_reml_on_kackers_data():
    values = (61.0, 61.4, 62.21, 62.3, 62.34, 62.6, 62.7, 62.84, 65.9)
    reml = checks_of(figures(values, (0.45, 1.1, 0.3, 0.45, 0.62, 0.75, 0.26, 0.15, 1.35))).reml
    assert (reml.value, reml.u, reml.tau, reml.error) == pytest.approx(
        (62.39007, 0.24751, 0.54253, 0.68195), abs=6e-6
    )


def test_uranium_under_the_pooled_scheme_and_its_earlier_rules():
    rows = PublishedTable.URANIUM_B1.rows()
    entries = [Entry(row["lab"], row["method"], value=row["value"], error=row["error"]) for row in rows]
    checks = certify(entries, "pooled").cross_checks
    assert summary(checks.bayes) == pytest.approx((84.78012, 0.01173, 84.75503, 84.80183), abs=6e-6)
    assert (checks.reml.tau, checks.tau_interval.low, checks.assumptions.consistent) == (0, 0, True)
    assert certify(entries, "pooled", rules=11).cross_checks.bayes is None


@pytest.mark.parametrize(
    ("name", "expected"),
    [("cobalt60", (7062.082, 4.705, 7052.93, 7071.62)), ("triple-point", (23.982, 14.423, -5.00, 51.89))],
)
def test_nists_key_comparisons(public_data, name, expected):
    rows = read(public_data("nicob-examples.csv"), set=name)
    bayes = checks_of(figures([row["value"] for row in rows], [float(row["u"]) for row in rows])).bayes
    assert summary(bayes) == pytest.approx(expected, abs=0.006)


def test_the_quadrature_reaches_a_value_in_another_unit():
    x = np.array([10.0, 10.01, 9.99, 10.02, 10000.0])
    c, squares = 1.4826 * 0.01, x.var() * 5

    def density(z):
        """With equal u, Q and the mean are in closed form."""
        variance = 1e-4 + np.exp(2 * z)
        return np.exp(z - squares / (2 * variance)) / (c**2 + np.exp(2 * z)) / variance**2 * 1e20

    tau = integrate.quad(lambda z: np.exp(z) * density(z), 5, 25)[0] / integrate.quad(density, 5, 25)[0]
    result = certify(figures(x, [0.01] * 5), "consensus")
    assert (result.cross_checks.bayes.value, result.cross_checks.bayes.tau) == pytest.approx(
        (x.mean(), tau), 1e-5
    )
    assert "entries_not_normal" in codes(result)


@pytest.mark.parametrize("scale", ["1e-40", "1e40"])
def test_neither_scale_nor_offset_nor_order_matters(scale):
    factor, plain = Decimal(scale), checks_of(PCB_28)
    moved = checks_of(
        [
            Entry(one.lab, value=(one.value + 10**12) * factor, error=one.error * float(factor))
            for one in PCB_28[::-1]
        ]
    )
    for found in (lambda one: one.bayes.u, lambda one: one.reml.tau, lambda one: one.tau_interval.high):
        assert found(moved) / float(factor) == pytest.approx(found(plain), 1e-9)


def test_equal_values_and_absurd_errors_stop_nothing():
    equal = checks_of(figures((5, 5, 5), (1, 2, 3)))
    assert (equal.bayes.value, equal.reml.tau, equal.tau_interval.high) == (5, 0, 0)
    assert checks_of(figures((1, 2, 3), (1e-50, 1, 1e50))).bayes is None

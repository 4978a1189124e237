"""The schemes with a budget."""

from decimal import Decimal

import pytest

from labledger.certification import Entry, certify


def means(*values):
    return [Entry(f"L{number}", value=Decimal(str(value))) for number, value in enumerate(values, 1)]


def test_k_comes_from_the_effective_degrees_of_freedom():
    gap = 0.12 * 5**0.5
    entries = means(10 - gap, 10 - gap, 10, 10 + gap, 10 + gap)
    terms = {"sigma_h": 0.05, "u_lts": 0.08, "u_sts": 0.02, "df_h": 9, "df_lts": 10, "df_sts": 6}
    result = certify(entries, "mean-of-means", **terms)
    budget = result.budget
    assert (budget.u, budget.k, result.error) == pytest.approx((0.153948, 2.26216, 0.348255), rel=5e-6)
    assert budget.df == pytest.approx(9.91, abs=0.005)
    assert [one.share for one in budget.terms] == pytest.approx([144 / 237, 25 / 237, 64 / 237, 4 / 237])


def test_the_consensus_of_pcb_28():
    values, us = (34.30, 32.90, 34.53, 32.42, 31.90, 35.80), (1.03, 0.69, 0.83, 0.29, 0.40, 0.38)
    entries = [Entry(f"L{value}", value=value, error=1.96 * u) for value, u in zip(values, us, strict=True)]
    result = certify(entries, "consensus")
    assert (result.value, result.budget.u, result.error) == pytest.approx(
        (33.58534, 0.62756, 1.6132), abs=6e-6
    )

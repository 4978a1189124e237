"""Which scheme suits."""

import pytest

from labledger.certification import Candidate, advise_scheme, plan
from labledger.tables.plans import advice


@pytest.mark.parametrize(
    ("laboratories", "facts", "scheme", "words"),
    [
        (8, {"errors_attested": False, "ratio": 9}, "mean-of-means", "Six data sets"),
        (2, {"errors_attested": False}, "mean-of-means", "invite more"),
        (1, {}, "single", "no other laboratory"),
        (4, {"ratio": 5}, "single", "five times"),
        (4, {"ratio": 1.5}, "confirmed", "clearly the most accurate"),
        (4, {"primary_method": True}, "confirmed", "primary method"),
        (9, {"ratio": 1.4}, "pooled", "choose the consensus"),
        (10, {}, "consensus", "fewer than ten"),
    ],
)
def test_the_advice_and_its_reason(laboratories, facts, scheme, words):
    found = advise_scheme(laboratories, **{"errors_attested": True, **facts})
    assert (found.scheme, words in found.reason) == (scheme, True)


def test_a_plan_predicts_the_schemes_with_a_budget():
    found = plan([Candidate(f"L{u}", error=1.96 * u) for u in (2, 3, 6)], errors_attested=False)
    predicted = {one.scheme: one.error for one in found.schemes_with_budget}
    assert predicted == pytest.approx(
        {"mean-of-means": 4.30265 * 7 / 3, "consensus": 4.30265 * 6 / 14**0.5}, 1e-5
    )
    assert (found.advice, advice(found)[0][1]) == ("confirmed", "mean of the laboratories' means")

"""Planning: section 5."""

import math

import pytest
from scipy import stats

from labledger.certification import Candidate, certify, plan
from labledger.errors import InputError
from labledger.validation import PublishedTable
from tests.labledger.certification.figures import annex_b, finished, severities
from tests.printed import printed


def known(*errors):
    return [Candidate(str(index), error=error) for index, error in enumerate(errors)]


def test_table_b1_is_advised_confirmed():
    entries = annex_b(PublishedTable.URANIUM_B1)
    result = plan(Candidate(one.lab, one.method, error=one.error) for one in entries)
    assert (result.advice, result.certifying_lab, result.ratio) == ("confirmed", "Lab 1", 3.75)
    assert [one.error for one in result.schemes] == [0.016, 0.016, printed("0.014799")]
    assert result.confirmation_limit == printed("0.042090")


@pytest.mark.parametrize(
    ("errors", "advice"),
    [
        ([0.1], "single"),
        ([0.07, 0.35], "single"),
        ([0.07, 0.349], "confirmed"),
        ([0.2, 0.3], "confirmed"),
        ([0.2, 0.299], "pooled"),
    ],
)
def test_the_advice_at_its_limits(errors, advice):
    assert plan(known(*errors)).advice == advice


def test_a_laboratory_cannot_confirm_itself():
    result = plan([Candidate("A", "x", error=0.1), Candidate("A", "y", error=0.2)])
    assert (result.advice, [one.scheme for one in result.schemes]) == ("single", ["single", "pooled"])


def test_the_prediction_is_formula_6_5():
    candidate = Candidate("A", repeatability_sd=math.sqrt(0.025), theta=0.1, replicates=5)
    result = plan([candidate], replicates=30, sigma_h=0.05)
    assert (result.candidates[0].error, result.schemes[0].error) == (printed("0.220325"), printed("0.241137"))


def test_the_pooled_prediction_is_what_agreeing_entries_then_give():
    predicted = plan(known(0.2, 0.2, 0.3), sigma_h=0.05).schemes[-1].error
    assert predicted == pytest.approx(
        certify(finished((1, 0.2), (1, 0.2), (1, 0.3)), "pooled", sigma_h=0.05).error
    )


def test_the_least_number_of_replicates():
    def least(labs):
        return next(
            n
            for n in range(2, 999)
            if math.hypot(stats.t.ppf(0.975, n - 1) * 0.3 / n**0.5, 0.1) / labs**0.5 <= 0.12
        )

    result = plan([Candidate(lab, repeatability_sd=0.3, theta=0.1) for lab in "AB"], allowed_error=0.12)
    assert [one.least_replicates for one in result.schemes] == [least(1), least(1), least(2)]
    assert "more_replicates_needed" in severities(result)


def test_no_number_of_replicates_beats_theta():
    result = plan([Candidate("A", repeatability_sd=0.3, theta=0.1)], allowed_error=0.1)
    assert (result.schemes[0].meets, result.schemes[0].least_replicates) == (False, None)
    assert "allowed_error_out_of_reach" in severities(result)


@pytest.mark.parametrize("figures", [{"theta": 0.1}, {"error": 0}, {"error": 1, "replicates": 1}])
def test_an_unusable_candidate_is_named(figures):
    with pytest.raises(InputError, match=r"^A: "):
        Candidate("A", **figures)


def test_the_stated_most_replicates_are_taken_and_one_more_is_refused():
    candidates = [Candidate("A", repeatability_sd=1.0, theta=0.0)]
    predicted = plan(candidates, replicates=10_000).candidates[0].error
    assert predicted == pytest.approx(stats.t.ppf(0.975, 9_999) / 100)
    with pytest.raises(InputError, match="from 2 to"):
        plan(candidates, replicates=10_001)

"""The simulation of the schemes, at a small size."""

from benchmarks.schemes import CAMPAIGNS, SITUATIONS, coverage, in_review
from labledger.certification import Scheme


def test_only_the_schemes_with_a_budget_survive_hidden_variation():
    found = coverage(SITUATIONS[2], 6, 40)
    assert found[Scheme.SINGLE] < 60 < 80 < min(found[Scheme.CONSENSUS], found[Scheme.MEAN_OF_MEANS])


def test_a_mistyped_replicate_goes_to_review_and_sound_data_seldom_do():
    assert in_review(CAMPAIGNS[-1], Scheme.MEAN_OF_MEANS, 5) == 100
    assert in_review(CAMPAIGNS[0], Scheme.MEAN_OF_MEANS, 20) <= 25

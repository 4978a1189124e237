import pytest
from scipy import stats

from labledger.reporting.characteristics import BoundedParts, Characteristic, CharacteristicKind, Parts
from labledger.reporting.conformity import Check, Distribution, judge_result


def test_relative_parts_are_percentages_of_the_level():
    def at_250(figures):
        return Characteristic(CharacteristicKind.ATTESTED, figures, relative=True).at(250)

    assert at_250(Parts(2, 4)) == Parts(5, 10)
    assert at_250(BoundedParts(2, 4, 0.95)) == BoundedParts(5, 10, 0.95)


def test_a_method_that_reads_high_has_its_true_deviation_below_the_result():
    verdict = judge_result(Check(1.0, Distribution(0.2, centre=0.1)), 0.9)
    assert verdict.chance_wrong == pytest.approx(stats.norm.sf(1.0, 0.8, 0.2))

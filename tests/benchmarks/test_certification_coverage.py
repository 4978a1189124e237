"""The simulation of certificates on awkward data, at a small size."""

from benchmarks.certification import SITUATIONS, Measured, measure


def situation(start):
    return next(one for one in SITUATIONS if one.name.startswith(start))


def test_a_mistyped_replicate_is_named_and_never_certified():
    assert measure(situation("one replicate"), 3) == Measured(
        3, warned=3, ready=0, holding=0, holding_or_warned=0
    )


def test_the_experts_correction_is_applied_and_the_interval_then_holds_the_truth():
    found = measure(situation("four are corrected"), 3)
    assert (found.ready, found.holding) == (3, 3)

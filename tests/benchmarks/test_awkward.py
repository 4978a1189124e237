"""The simulation of awkward data, at a tiny size."""

import numpy as np
import pytest

from benchmarks import awkward
from jobs.series import SERIES_JOBS


@pytest.mark.parametrize("situation", awkward.SITUATIONS[2::3], ids=lambda one: one.name)
def test_no_method_with_twice_the_attested_sd_passes(situation):
    found = awkward.outcomes(situation, awkward.simulated(np.random.default_rng(1), 5, 2), SERIES_JOBS)
    assert found.height == 5
    assert "ok" not in found["precision"]

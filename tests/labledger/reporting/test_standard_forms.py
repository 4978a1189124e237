"""MI 1317-86: 2.4, 2.5, 3.4 and 4.3."""

import pytest

from labledger.errors import InputError
from labledger.reporting import (
    BoundedParts,
    Bounds,
    Characteristic,
    CharacteristicKind as Kind,
    Sd,
    format_stated,
    state_result,
)


def stated(kind, figures, **options):
    return format_stated(state_result("10.7537", Characteristic(kind, figures), **options))


def test_a_norm_is_never_rounded_to_a_looser_one():
    assert stated(Kind.NORM, Bounds.symmetric(0.143)).startswith("10.75 ± 0.14;")
    assert stated(Kind.NORM, Sd(0.149), rounding="nearest").startswith("10.75; σ = 0.14;")
    assert stated(Kind.NORM, Bounds(-0.19, 0.29), digits=1).startswith("10.8; error from -0.1 to +0.2;")


@pytest.mark.parametrize("kind", [Kind.NORM, Kind.ATTESTED])
def test_only_an_estimate_is_an_interval_or_has_confidence_bounds(kind):
    assert stated(kind, Bounds.symmetric(0.1), interval=True).startswith("10.75 ± 0.10;")
    with pytest.raises(InputError, match="Only an estimated SD"):
        stated(kind, Sd(0.1), df=9)


def test_an_estimated_sd_has_its_confidence_bounds():
    # The tables' χ² on 9 degrees of freedom, 19.023 and 2.700, give 0.0757 and 0.2008.
    assert "σ = 0.11 (from 0.075 to 0.21 at P = 0.95)" in stated(Kind.ESTIMATE, Sd(0.11), df=9)


def test_the_systematic_part_may_be_given_by_its_bounds():
    assert "0.080; bounds of the systematic part ±0.20; P = 1" in stated(
        Kind.ATTESTED, BoundedParts(0.08, 0.2, 1)
    )
    own = Characteristic(Kind.ATTESTED, BoundedParts(1, 2), relative=True)
    norms = (Characteristic(Kind.NORM, BoundedParts(0.1, theta)) for theta in (0.2, 0.19))
    assert [own.meets(norm, 10) for norm in norms] == [True, False]

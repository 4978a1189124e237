"""Which scheme suits a planned certification, and why."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from labledger.certification.exclusions import FEWEST_DATA_SETS
from labledger.certification.inputs import Scheme
from labledger.certification.participants import MANY_LABORATORIES
from labledger.tolerance import at_most
from labledger.translations import N_, _

SINGLE_FROM, CONFIRMED_FROM = 5.0, 1.5


class Ground(StrEnum):
    NOT_ATTESTED = "not_attested"
    TOO_FEW_NOT_ATTESTED = "too_few_not_attested"
    ONE_LABORATORY = "one_laboratory"
    FAR_MORE_ACCURATE = "far_more_accurate"
    MORE_ACCURATE = "more_accurate"
    PRIMARY_METHOD = "primary_method"
    MANY_LABORATORIES = "many_laboratories"
    ALIKE = "alike"


_REASONS: Mapping[Ground, str] = {
    Ground.NOT_ATTESTED: N_(
        "Not every laboratory has an attested error, and only this scheme needs none. "
        "Six data sets or more are advised: with three, k may reach 4.3."
    ),
    Ground.TOO_FEW_NOT_ATTESTED: N_(
        "Not every laboratory has an attested error, and only this scheme needs none. "
        "It needs three laboratories: invite more, or have the methods attested."
    ),
    Ground.ONE_LABORATORY: N_("There is no other laboratory to confirm the result."),
    Ground.FAR_MORE_ACCURATE: N_(
        "One entry is at least five times as accurate as any other, so the others can hardly check it."
    ),
    Ground.MORE_ACCURATE: N_(
        "One entry is clearly the most accurate, and the others are close enough to confirm it."
    ),
    Ground.PRIMARY_METHOD: N_("A primary method gives the value, and the other laboratories confirm it."),
    Ground.MANY_LABORATORIES: N_(
        "The GOST R is meant for fewer than ten laboratories. "
        "The consensus uses their attested errors, and allows for differences that those do not explain."
    ),
    Ground.ALIKE: N_(
        "No entry is known to be much more accurate than the rest. Pooling relies on the attested errors: "
        "if they may be too small, choose the consensus."
    ),
}


@dataclass(frozen=True)
class Advice:
    scheme: Scheme
    ground: Ground

    @property
    def reason(self) -> str:
        return _(_REASONS[self.ground])


def advise_scheme(
    laboratories: int, *, errors_attested: bool, primary_method: bool = False, ratio: float | None = None
) -> Advice:
    """`errors_attested` if every laboratory's is; `primary_method` if the most accurate entry uses one.

    `ratio` is the second smallest error over the smallest, where they are known.
    """
    if not errors_attested:
        enough = laboratories >= FEWEST_DATA_SETS
        return Advice(Scheme.MEAN_OF_MEANS, Ground.NOT_ATTESTED if enough else Ground.TOO_FEW_NOT_ATTESTED)
    by_errors = advise_by_errors(laboratories, ratio)
    if by_errors.scheme is Scheme.POOLED and primary_method and laboratories > 1:
        return Advice(Scheme.CONFIRMED, Ground.PRIMARY_METHOD)
    if by_errors.scheme is Scheme.POOLED and laboratories >= MANY_LABORATORIES:
        return Advice(Scheme.CONSENSUS, Ground.MANY_LABORATORIES)
    return by_errors


def advise_by_errors(laboratories: int, ratio: float | None) -> Advice:
    """Among the three schemes of the GOST R."""
    alike = laboratories > 1 if ratio is None else not at_most(CONFIRMED_FROM, ratio)
    if alike:
        return Advice(Scheme.POOLED, Ground.ALIKE)
    if ratio is None or laboratories < 2:
        return Advice(Scheme.SINGLE, Ground.ONE_LABORATORY)
    if at_most(SINGLE_FROM, ratio):
        return Advice(Scheme.SINGLE, Ground.FAR_MORE_ACCURATE)
    return Advice(Scheme.CONFIRMED, Ground.MORE_ACCURATE)

"""Methods against each other: clause 8.1."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from itertools import combinations

from labledger.certification.inputs import Correction
from labledger.certification.weighting import Figure, agreement, difference, error_of_mean, weighted_mean
from labledger.findings.rulebook import Rulebook
from labledger.tolerance import at_most


@dataclass(frozen=True)
class MethodMean:
    """The weighted mean of a method's `count` entries, and 1.96 / √ΣW."""

    method: str
    count: int
    value: float
    error: float
    primary: bool


@dataclass(frozen=True)
class MethodPair:
    first: str
    second: str
    difference: float
    limit: float
    passed: bool


@dataclass(frozen=True)
class MethodComparison:
    """A correction is offered if exactly one pair fails, and its more accurate method is primary."""

    methods: tuple[MethodMean, ...]
    pairs: tuple[MethodPair, ...]
    preferred: str | None
    offered: Correction | None

    @property
    def failed(self) -> tuple[MethodPair, ...]:
        return tuple(pair for pair in self.pairs if not pair.passed)


def compare_methods(
    figures: Sequence[Figure], primary: Collection[str], rules: int
) -> MethodComparison | None:
    """None with fewer than two named methods."""
    groups = defaultdict(list)
    for figure in figures:
        if figure.method:
            groups[figure.method].append(figure)
    if len(groups) < 2:
        return None
    means = {name: weighted_mean(group) for name, group in sorted(groups.items())}
    errors = {name: error_of_mean([figure.error for figure in groups[name]]) for name in means}

    def compared(first: str, second: str) -> MethodPair:
        test = agreement(means[first], errors[first], means[second], errors[second])
        return MethodPair(first, second, test.difference, test.limit, test.passed)

    methods = tuple(
        MethodMean(name, len(groups[name]), float(mean), errors[name], name in primary)
        for name, mean in means.items()
    )
    pairs = tuple(compared(*names) for names in combinations(means, 2))
    failed = [(pair.first, pair.second) for pair in pairs if not pair.passed]
    if len(failed) != 1 or not any(name in primary for name in failed[0]):
        return MethodComparison(methods, pairs, None, None)
    preferred, other = sorted(failed[0], key=lambda name: (name not in primary, errors[name]))
    if rules >= Rulebook.CORRECTION_ERROR and not at_most(errors[preferred], errors[other]):
        return MethodComparison(methods, pairs, None, None)
    offered = Correction(other, difference(means[preferred], means[other]))
    return MethodComparison(methods, pairs, preferred, offered)

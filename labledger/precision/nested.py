"""The hierarchical ANOVA of one data set: basic, fully nested, staggered or unbalanced (ISO 5725-3, 9)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile

import numpy as np

from labledger.decimals import Number, centred, restored
from labledger.errors import InputError
from labledger.findings import Finding, of_precision
from labledger.precision.cells import require_results
from labledger.precision.components import Components, Negative, solve_components
from labledger.precision.estimates import StandardDeviation, known, standard_deviation
from labledger.precision.sums import Floats, Sums, nested_sums
from labledger.translations import _

RESIDUAL = "residual"


@dataclass(frozen=True)
class Source:
    """A row of the ANOVA table. Without degrees of freedom its figures are None: not estimable.

    `coefficients` multiply this source's component, and each below it, in its expected mean square.
    `sd` is the SD of results when this factor and all below it change.
    """

    name: str
    df: int
    ss: float
    ms: float | None
    coefficients: tuple[float, ...]
    component: float | None
    sd: StandardDeviation | None


@dataclass(frozen=True)
class NestedAnova:
    """`sources` run from the outermost factor to the residual."""

    n: int
    mean: float
    negative: Negative
    sources: tuple[Source, ...]
    findings: tuple[Finding, ...]

    def source(self, name: str) -> Source:
        return {source.name: source for source in self.sources}[name]

    def confounded_with(self, name: str) -> tuple[str, ...]:
        """The sources that never change inside this one, so that its component holds theirs too."""
        inner = self.sources[self.sources.index(self.source(name)) + 1 :]
        return tuple(source.name for source in takewhile(lambda source: source.component is None, inner))

    def shares(self, *, without: str | None = None) -> dict[str, float]:
        """Each estimable source's part of the variance, a negative component counting as none."""
        parts = {
            source.name: max(source.component, 0.0)
            for source in self.sources
            if source.component is not None and source.name != without
        }
        total = sum(parts.values())
        return {name: part / total for name, part in parts.items()} if total else {}


def nested_anova(
    values: Sequence[Number], factors: Mapping[str, Sequence[object]], *, negative: Negative = Negative.KEEP
) -> NestedAnova:
    """`factors` maps each factor, outermost first, to a label for every value.

    A label counts only inside its parent: day 1 of one laboratory is not day 1 of another.
    """
    require_results(values, *factors.values())
    names = source_names(list(factors))
    offset, deviations = centred(values)
    means, sums = _sums(deviations, list(factors.values()))
    solved = solve_components(sums, negative=negative)
    sources = tuple(_source(name, place, sums, solved) for place, name in enumerate(names))
    findings = (*_design_findings(sources), *_estimate_findings(sources, solved.estimated[0], negative))
    return NestedAnova(len(values), restored(offset, means[0]), Negative(negative), sources, findings)


def source_names(factors: Sequence[str]) -> list[str]:
    names = [*factors, RESIDUAL]
    if len(set(names)) < len(names):
        raise InputError(_("Each factor needs a name of its own, other than “residual”."))
    return names


def _sums(values: Floats, factors: Sequence[Sequence[object]]) -> tuple[Floats, Sums]:
    codes = np.array([[0] * len(values), *map(_codes, factors)])
    order = np.lexsort(codes[::-1])
    changes = np.diff(codes[:, order], axis=1, prepend=-1) != 0
    return nested_sums(values[order], list(np.logical_or.accumulate(changes)))


def _codes(labels: Sequence[object]) -> list[int]:
    seen: dict[str, int] = {}
    return [seen.setdefault(str(label), len(seen)) for label in labels]


def _source(name: str, place: int, sums: Sums, solved: Components) -> Source:
    df = int(solved.df[0, place])
    return Source(
        name=name,
        df=df,
        ss=float(sums.squares[0, place]),
        ms=known(solved.mean_squares[0, place]),
        coefficients=tuple(solved.coefficients[0, place, place:].tolist()) if df else (),
        component=known(solved.components[0, place]),
        sd=standard_deviation(solved.sd[0, place], solved.sd_df[0, place]) if df else None,
    )


def _design_findings(sources: Sequence[Source]) -> Iterator[Finding]:
    if not any(source.df for source in sources):
        yield of_precision.ONE_RESULT()
        return
    above = None
    for source in sources:
        if source.df:
            above = source.name
        elif above is None:
            yield of_precision.ONE_LEVEL(factor=source.name)
        elif source.name == RESIDUAL:
            yield of_precision.NO_REPLICATES(above=above)
        else:
            yield of_precision.CONFOUNDED(factor=source.name, above=above)


def _estimate_findings(sources: Sequence[Source], estimated: Floats, negative: Negative) -> Iterator[Finding]:
    rule = of_precision.NEGATIVE_KEPT if negative == Negative.KEEP else of_precision.NEGATIVE_ZEROED
    for source, component in zip(sources, estimated, strict=True):
        if component < 0:
            yield rule(factor=source.name, component=float(component))
    if any(source.sd and not source.sd.value for source in sources):
        yield of_precision.NO_SPREAD()

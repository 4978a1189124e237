"""All the consistency and outlier tests of one level (ISO 5725-2, 7.3). They flag; they exclude nothing."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from labledger.decimals import Number, exact_mean
from labledger.findings import Finding, Rule, of_precision
from labledger.precision.cells import Cell, cell_of, grouped, usual_size
from labledger.precision.critical import mandel_h_critical, mandel_k_critical
from labledger.precision.outliers import (
    Critical,
    Flag,
    OutlierTest,
    cochran,
    double_grubbs,
    grubbs,
    standardised,
)


@dataclass(frozen=True)
class ScreenedCell(Cell):
    """A cell with Mandel's statistics: h for its mean and k for its spread."""

    h: float | None
    h_flag: Flag | None
    k: float | None
    k_flag: Flag | None


@dataclass(frozen=True)
class Screening:
    """A test that could not be made is None, and a finding says why."""

    cells: tuple[ScreenedCell, ...]
    h_critical: Critical | None
    k_critical: Critical | None
    cochran: OutlierTest | None
    grubbs: OutlierTest | None
    double_high: OutlierTest | None
    double_low: OutlierTest | None
    findings: tuple[Finding, ...] = ()


def screen(values: Sequence[Number], laboratories: Sequence[object]) -> Screening:
    """Screen the cells of one level. `laboratories` has a label for every value."""
    groups = grouped(values, laboratories)
    labels, means = list(groups), [exact_mean(members) for members in groups.values()]
    cells = [cell_of(label, members) for label, members in groups.items()]
    h, h_critical = _mandel_h(means)
    k, k_critical = _mandel_k(cells)
    screening = Screening(
        cells=tuple(
            ScreenedCell(
                **vars(cell), h=h_i, h_flag=_flag(h_i, h_critical), k=k_i, k_flag=_flag(k_i, k_critical)
            )
            for cell, h_i, k_i in zip(cells, h, k, strict=True)
        ),
        h_critical=h_critical,
        k_critical=k_critical,
        cochran=cochran(cells),
        grubbs=grubbs(means, labels),
        double_high=double_grubbs(means, labels, highest=True),
        double_low=double_grubbs(means, labels, highest=False),
    )
    return replace(screening, findings=(*_spread_findings(screening), *_mean_findings(screening)))


def _mandel_h(means: Sequence[Number]) -> tuple[Sequence[float | None], Critical | None]:
    """h = (cell mean − mean of the cell means) / SD of the cell means."""
    scores = standardised(means)
    if scores is None or len(means) < 3:
        return [None] * len(means), None
    return scores.tolist(), Critical.from_levels(partial(mandel_h_critical, len(means)))


def _mandel_k(cells: Sequence[Cell]) -> tuple[Sequence[float | None], Critical | None]:
    """k = cell SD / root mean square of the cell SDs."""
    sds = [cell.sd for cell in cells if cell.sd is not None]
    if len(sds) < 2 or not any(sds):
        return [None] * len(cells), None
    typical = math.hypot(*sds) / math.sqrt(len(sds))
    n = usual_size(cell for cell in cells if cell.n > 1)
    k = [None if cell.sd is None else cell.sd / typical for cell in cells]
    return k, Critical.from_levels(partial(mandel_k_critical, len(sds), n))


def _flag(statistic: float | None, critical: Critical | None) -> Flag | None:
    return None if statistic is None or critical is None else critical.flag(abs(statistic))


def _spread_findings(screening: Screening) -> Iterator[Finding]:
    if screening.cochran is None:
        yield of_precision.SPREADS_UNTESTED()
        return
    yield from _flagged(screening.cochran, of_precision.COCHRAN_STRAGGLER, of_precision.COCHRAN_OUTLIER)
    if beyond := [cell.label for cell in screening.cells if cell.k_flag is Flag.OUTLIER]:
        yield of_precision.MANDEL_K(labels=", ".join(beyond))
    replicated = [cell for cell in screening.cells if cell.n > 1]
    if len({cell.n for cell in replicated}) > 1:
        yield of_precision.UNEQUAL_CELLS(n=usual_size(replicated))


def _mean_findings(screening: Screening) -> Iterator[Finding]:
    if screening.grubbs is None:
        yield of_precision.MEANS_UNTESTED()
        return
    yield from _flagged(screening.grubbs, of_precision.GRUBBS_STRAGGLER, of_precision.GRUBBS_OUTLIER)
    if screening.double_high is None or screening.double_low is None:
        yield of_precision.PAIRS_UNTESTED()
    elif screening.grubbs.flag is not Flag.OUTLIER:  # one outlier would drag its neighbour in with it
        for test in (screening.double_high, screening.double_low):
            yield from _flagged(test, of_precision.PAIR_STRAGGLER, of_precision.PAIR_OUTLIER)
    if beyond := [cell.label for cell in screening.cells if cell.h_flag is Flag.OUTLIER]:
        yield of_precision.MANDEL_H(labels=", ".join(beyond))


def _flagged(test: OutlierTest, straggler: Rule, outlier: Rule) -> Iterator[Finding]:
    if test.flag is not Flag.NONE:
        yield (outlier if test.flag is Flag.OUTLIER else straggler)(labels=", ".join(test.labels))

"""Intermediate precision inside one laboratory (ISO 5725-3, clause 8)."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from labledger.decimals import Number, to_decimal
from labledger.errors import InputError
from labledger.findings import Finding, of_precision
from labledger.precision.cells import Cell, cell_of, cells_of, require_results, usual_size
from labledger.precision.estimates import StandardDeviation, standard_deviation
from labledger.precision.outliers import Flag, OutlierTest, cochran, grubbs
from labledger.translations import _

# Results in 8.1, and degrees of freedom in 8.2.
ADVISED_LEAST = 15


@dataclass(frozen=True)
class Deviation:
    """A point of the plot: a result less its sample's mean. The mean of 8.1 is that of the results kept."""

    label: str
    deviation: float
    removed: bool


@dataclass(frozen=True)
class WithinPrecision:
    """`sd` is without the `outliers`, and `unscreened` with them.

    `steps` are the rounds of the test that removes: Grubbs' for one sample, Cochran's for several.
    `deviation_test` is Grubbs' test over the deviations that remain in several samples; it only flags.
    So do the `group_tests`: Grubbs' test inside each sample of three or more results (8.2.2).
    `mean_interval` is the mean time in days from one measurement of a sample to its next (7.1).
    """

    sd: StandardDeviation
    unscreened: StandardDeviation
    outliers: tuple[str, ...]
    steps: tuple[OutlierTest, ...]
    deviation_test: OutlierTest | None
    deviations: tuple[Deviation, ...]
    findings: tuple[Finding, ...]
    group_tests: tuple[OutlierTest, ...] = ()
    mean_interval: float | None = None


def mean_interval(span: timedelta, intervals: int) -> float | None:
    """7.1: the days between successive measurements, which an s_I(T) is stated with. None within one day."""
    return span.days / intervals if span else None


def within_one_sample(
    values: Sequence[Number], labels: Sequence[object] | None = None, *, days: Sequence[date] | None = None
) -> WithinPrecision:
    """8.1: the SD of one sample measured n times as the factors change. Results are numbered from 1."""
    names = [str(label) for label in (range(1, len(values) + 1) if labels is None else labels)]
    require_results(values, names)
    if len(values) < 2:
        raise InputError(_("No variance is estimable from a single result."))
    if len(set(names)) < len(names):
        raise InputError(_("Each result needs a label of its own."))
    exact = dict(zip(names, map(to_decimal, values), strict=True))
    kept, outliers, steps = _screened(
        names,
        test=lambda rest: grubbs([exact[name] for name in rest], rest),
        has_spread=lambda rest: len({exact[name] for name in rest}) > 1,
    )
    everything, remaining = (cell_of("", [exact[name] for name in part]) for part in (names, kept))
    shift = everything.deviations[names.index(kept[0])] - remaining.deviations[0]
    points = tuple(
        Deviation(name, deviation - shift, name in outliers)
        for name, deviation in zip(names, everything.deviations, strict=True)
    )
    sd = _pooled([remaining])
    findings = list(_screening_findings(sd, outliers, steps, None))
    if len(kept) < ADVISED_LEAST:
        findings.append(of_precision.FEW_RESULTS(n=len(kept), least=ADVISED_LEAST))
    interval = _pooled_interval(days, [""] * len(values))
    return WithinPrecision(
        sd, _pooled([everything]), outliers, steps, None, points, tuple(findings), (), interval
    )


def within_samples(
    values: Sequence[Number], samples: Sequence[object], *, days: Sequence[date] | None = None
) -> WithinPrecision:
    """8.2: the SD pooled over samples, each measured two or more times as the factors change."""
    every = cells_of(values, samples)
    cells = {cell.label: cell for cell in every if cell.n > 1}
    if not cells:
        raise InputError(_("No sample was measured twice, so the SD is not estimable."))
    kept, outliers, steps = _screened(
        list(cells),
        test=lambda rest: cochran([cells[name] for name in rest]),
        has_spread=lambda rest: any(cells[name].sd for name in rest),
    )
    remaining = [cells[name] for name in kept]
    points = tuple(
        Deviation(name, deviation, name in outliers)
        for name, cell in cells.items()
        for deviation in cell.deviations
    )
    sd, deviation_test = _pooled(remaining), _test_deviations(points)
    group_tests = tuple(filter(None, map(_test_group, cells.values())))
    strays = [test.labels[0] for test in group_tests if test.flag is Flag.OUTLIER]
    findings = (
        *_screening_findings(sd, outliers, steps, deviation_test),
        *([of_precision.GROUP_OUTLIER(labels=", ".join(strays))] if strays else []),
        *_design_findings(sd, list(cells.values()), singles=len(every) - len(cells)),
    )
    return WithinPrecision(
        sd,
        _pooled(list(cells.values())),
        outliers,
        steps,
        deviation_test,
        points,
        findings,
        group_tests,
        _pooled_interval(days, samples),
    )


def _pooled_interval(days: Sequence[date] | None, samples: Sequence[object]) -> float | None:
    if days is None:
        return None
    if len(days) != len(samples):
        raise InputError(_("Give a day for each result."))
    measured: dict[str, list[date]] = {}
    for sample, day in zip(samples, days, strict=True):
        measured.setdefault(str(sample), []).append(day)
    span = sum((max(own) - min(own) for own in measured.values()), timedelta())
    return mean_interval(span, len(days) - len(measured))


def _test_group(cell: Cell) -> OutlierTest | None:
    """Where all the other results are equal, G is at its greatest however small the difference."""
    if len(set(cell.deviations)) < 3:
        return None
    return grubbs(cell.deviations, [cell.label] * cell.n)


def _pooled(cells: Sequence[Cell]) -> StandardDeviation:
    """s² = Σ_j Σ_k (y_jk − ȳ_j)² / Σ(n_j − 1)."""
    df = sum(cell.n - 1 for cell in cells)
    squares = math.fsum(deviation**2 for cell in cells for deviation in cell.deviations)
    return standard_deviation(math.sqrt(squares / df), df)


def _screened(
    labels: list[str],
    *,
    test: Callable[[list[str]], OutlierTest | None],
    has_spread: Callable[[list[str]], bool],
) -> tuple[list[str], tuple[str, ...], tuple[OutlierTest, ...]]:
    """Remove outliers, repeatedly, but never down to an SD of zero. Gives kept, removed and the tests."""
    removed: list[str] = []
    steps = []
    while step := test(labels):
        steps.append(step)
        extreme = set(step.labels)
        rest = [label for label in labels if label not in extreme]
        if step.flag is not Flag.OUTLIER or not has_spread(rest):
            break
        removed += step.labels
        labels = rest
    return labels, tuple(removed), tuple(steps)


def _test_deviations(points: Sequence[Deviation]) -> OutlierTest | None:
    kept = [point for point in points if not point.removed]
    return grubbs([point.deviation for point in kept], [point.label for point in kept])


def _screening_findings(
    sd: StandardDeviation, outliers: Sequence[str], steps: Sequence[OutlierTest], other: OutlierTest | None
) -> Iterator[Finding]:
    if outliers:
        yield of_precision.REMOVED(labels=", ".join(outliers))
    last = steps[-1] if steps and steps[-1].labels[0] not in outliers else None
    if last and last.flag is Flag.OUTLIER:
        yield of_precision.OUTLIER_KEPT(labels=", ".join(last.labels))
    elif flagged := [test for test in (last, other) if test and test.flag is not Flag.NONE]:
        yield of_precision.SUSPECT(
            labels=", ".join(dict.fromkeys(label for test in flagged for label in test.labels))
        )
    if not sd.value:
        yield of_precision.NO_SPREAD()


def _design_findings(sd: StandardDeviation, cells: Sequence[Cell], singles: int) -> Iterator[Finding]:
    if sd.df < ADVISED_LEAST:
        yield of_precision.FEW_DEGREES(df=int(sd.df), least=ADVISED_LEAST)
    if singles:
        yield of_precision.SINGLE_RESULTS(n=singles)
    if len({cell.n for cell in cells}) > 1:
        yield of_precision.UNEQUAL_CELLS(n=usual_size(cells))

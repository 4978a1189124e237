"""A data set, one laboratory with one method, as the mean of means takes it; and its tests for outliers."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median_low

from labledger.certification.inputs import Entry
from labledger.certification.participants import Participant
from labledger.certification.series import replicates_of
from labledger.certification.weighting import Figure, difference
from labledger.decimals import exact_mean, to_decimal
from labledger.distributions import COVERAGE, fisher, sd_of_rounding
from labledger.findings import Finding, of_producers
from labledger.findings.criteria import Criterion
from labledger.precision import Flag, grubbs
from labledger.precision.outliers import OUTLIER_LEVEL, double_grubbs
from labledger.tolerance import at_most


def results_of(entry: Entry) -> list[Decimal]:
    """A reported mean takes the place of the replicates."""
    return replicates_of(entry) if entry.value is None else [to_decimal(entry.value)]


def usual_step(entries: Sequence[Entry]) -> float:
    """The last decimal place to which most data sets are written."""
    places = (min(int(one.as_tuple().exponent) for one in results_of(entry)) for entry in entries)
    return 10.0 ** median_low(places)


def figure_of_set(one: Participant, step: float) -> Figure:
    """The mean. Its error serves only the cross-checks: the entry's own, or else that of s / √n."""
    if one.figure:
        return one.figure
    u = one.series.sd / math.sqrt(one.series.n) if one.series else 0.0
    error = COVERAGE * (u or sd_of_rounding(step))
    return Figure(*one.entry.key, value=exact_mean(results_of(one.entry)), error=error)


def check_means(figures: Sequence[Figure], step: float) -> Iterator[Finding | Criterion]:
    """Grubbs' test at 5 %, and then his test of two at 1 %, since two far means hide each other."""
    values, names = [one.value for one in figures], [one.name for one in figures]

    def stand_apart(labels: Sequence[str]) -> bool:
        """Ties among rounded means make one step of the last digit look like an outlier."""
        rest = [one.value for one in figures if one.name not in labels]
        return any(
            not at_most(min((abs(difference(one.value, other)) for other in rest), default=0), step)
            for one in figures
            if one.name in labels
        )

    if (single := grubbs(values, names)) is None:
        return
    if single.flag is Flag.NONE or stand_apart(single.labels):
        yield of_producers.GRUBBS(single.statistic, single.critical.straggler)
    if single.flag is not Flag.NONE and stand_apart(single.labels):
        yield of_producers.OUTLYING_MEAN(
            entries=", ".join(single.labels), g=single.statistic, limit=single.critical.straggler
        )
        return
    for highest in (True, False):
        pair = double_grubbs(values, names, highest=highest)
        if pair and pair.flag is Flag.OUTLIER and stand_apart(pair.labels):
            yield of_producers.OUTLYING_PAIR(
                entries=", ".join(pair.labels), g=pair.statistic, limit=pair.critical.outlier
            )


def check_variances(
    sets: Sequence[Participant], sd_of_means: float, step: float
) -> Iterator[Finding | Criterion]:
    """Cochran's test at 1 %, on sums of squares, so that it holds for unequal numbers of replicates.

    No other set's variance is taken below that of the rounding, or equal replicates would condemn the rest.
    """
    series = [(one.entry.name, one.series) for one in sets if one.series]
    if len(series) < 2 or not any(one.sd for _name, one in series):
        return
    squares = {name: (one.n - 1) * max(one.sd, sd_of_rounding(step)) ** 2 for name, one in series}
    total_df, tests = sum(one.n - 1 for _name, one in series), []
    for name, one in series:
        own, df = (one.n - 1) * one.sd**2, one.n - 1
        share = own / math.fsum([own, *(square for other, square in squares.items() if other != name)])
        limit = 1 / (1 + (total_df - df) / df / fisher(1 - OUTLIER_LEVEL / len(series), df, total_df - df))
        tests.append((share / limit, name, share, limit, one.sd / math.sqrt(one.n)))
    _excess, name, share, limit, standard_error = max(tests)
    yield (criterion := of_producers.COCHRAN(share, limit))
    if not criterion.passed:
        # One wrong replicate moves its set's mean by about that standard error, and the value by 1/p of it.
        matters = standard_error > sd_of_means
        rule = of_producers.OUTLYING_VARIANCE if matters else of_producers.LARGER_VARIANCE
        yield rule(entry=name, c=share, limit=limit)

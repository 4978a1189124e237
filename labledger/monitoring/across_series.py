"""One verdict on a method's precision or bias, from the windows of its several series."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from labledger.distributions import special, student
from labledger.monitoring.attested_tests import ratios
from labledger.monitoring.bias import any_fault
from labledger.monitoring.groups import Array, column, floats
from labledger.monitoring.history import Kind
from labledger.monitoring.notes import WITHHELD, noted
from labledger.monitoring.verdicts import (
    EXCEEDED_ALPHA,
    FEWEST_DF,
    Verdict,
    grade_of,
    grade_ratio,
    tail_area,
    worse_grade,
)

# The risk with which an analyte's tests of one kind lower its standing. With two of precision, one of bias
# and its method's incidents, a sound analyte then keeps it 19 times in 20.
STANDING_RISK = 0.005


@dataclass(frozen=True)
class PrecisionTest:
    """`ratio` is s_I/σ_I on `df` degrees of freedom, from `n` results. `by_chance`: see `worst_verdicts`."""

    verdict: Verdict
    ratio: float | None
    df: float | None
    n: int
    by_chance: bool = False


def pooled_test(windows: pl.DataFrame) -> PrecisionTest:
    """One test over several series, in units of each one's attested SD: Σ ν s²/σ² is χ² on Σ ν."""
    repeatability, (ratio, df) = (_pooled_ratio(*test) for test in ratios(windows))
    verdict = list(Verdict)[worse_grade(grade_ratio(*repeatability), grade_ratio(ratio, df))[0]]
    if verdict is Verdict.OK:
        verdict = _unjudged_among(windows) or verdict
    tail = np.fmin(tail_area(*repeatability), tail_area(ratio, df))[0]
    n = int(windows["n"].sum())
    return PrecisionTest(verdict, column(ratio)[0], float(df[0]) or None, n, bool(tail >= STANDING_RISK))


def worst_verdicts(windows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """For each `keys`, the worst `verdict` of its windows and the largest tested `ratio`.

    Of k series, one must fail at 1 %/k to be `exceeded`: else more controls would mean a worse standing.
    A column `among` may give a larger k, that of the whole method. `by_chance` marks what passes
    at STANDING_RISK, shared among its own series. Where rounding or censoring would have withheld a pass,
    such an excess is inconclusive too: else a larger SD would earn the better standing.
    """
    (ratio_r, df_r), (ratio, df) = ratios(windows)
    verdict, grades = pl.col("verdict"), {one.value: grade_of(one) for one in Verdict}
    judged = verdict.is_in([Verdict.OK.value, Verdict.WARNING.value, Verdict.EXCEEDED.value])
    rows = windows.with_columns(
        ratio=column(ratio), tail=column(np.fmin(tail_area(ratio_r, df_r), tail_area(ratio, df)))
    )
    tail = pl.when(judged).then("tail").min()
    tests = pl.max_horizontal(judged.sum(), pl.col("among").max() if "among" in windows else 1)
    rows = rows.group_by(keys).agg(
        worst=verdict.replace_strict(grades, return_dtype=pl.Int64).max(),
        ratio=pl.when(judged).then("ratio").max(),
        doubtful=(tests > 1) & (tail * tests >= EXCEEDED_ALPHA),
        by_chance=_by_chance(tail, judged.sum()),
        withheld=_is_withheld().any(),
        unconfirmed=(judged & noted(*WITHHELD)).any(),
    )
    worst = pl.col("worst")
    grade = (
        pl.when(worst >= grade_of(Verdict.WARNING), "by_chance", "unconfirmed")
        .then(grade_of(Verdict.INSUFFICIENT))
        .when(worst == grade_of(Verdict.EXCEEDED), "doubtful")
        .then(grade_of(Verdict.WARNING))
        .when(worst == grade_of(Verdict.OK), "withheld")
        .then(grade_of(Verdict.INSUFFICIENT))
        .otherwise(worst)
    )
    return rows.select(
        *keys, "by_chance", verdict=pl.lit(pl.Series(list(grades))).gather(grade), ratio="ratio"
    )


def worst_biases(windows: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """For each `keys`, whether any bias is `excessive`, and whether that is `by_chance`, as above."""
    bias, error, assigned = (floats(windows, name) for name in ("bias", "bias_error", "reference_error"))
    tails = bias_tail(bias, error, assigned, np.nan_to_num(floats(windows, "theta")), floats(windows, "runs"))
    judged, tail = pl.col("excessive").is_not_null(), pl.when("excessive").then("tail").min()
    rows = windows.with_columns(tail=column(tails)).group_by(keys)
    return rows.agg(excessive=any_fault(), by_chance=_by_chance(tail, judged.sum()))


def unreferenced(precision: pl.DataFrame, biases: pl.DataFrame) -> pl.DataFrame:
    """The windows of controls whose series has none of bias: no reference value covers their results."""
    controls = precision.filter(pl.col("n") + pl.col("censored").fill_null(0) > 0, kind=Kind.CONTROL.value)
    return controls.filter(~pl.col("series_id").is_in(biases["series_id"].to_list()))


def bias_tail(
    bias: Array | float,
    bias_error: Array | float,
    reference_error: Array | float,
    theta: Array | float,
    runs: Array | float,
) -> Array:
    """The risk at which a bias would just be excessive."""
    df = np.where(np.asarray(runs) > 1, np.asarray(runs) - 1.0, np.nan)
    beyond = np.sqrt(np.fmax(np.square(bias) - np.square(reference_error) - np.square(theta), 0))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.asarray(2 * special.stdtr(df, -beyond * student(df) / bias_error))


def _by_chance(tail: pl.Expr, tests: pl.Expr) -> pl.Expr:
    return (tail * tests >= STANDING_RISK).fill_null(False)


def _unjudged_among(windows: pl.DataFrame) -> Verdict | None:
    """The verdict of the windows that had data enough, and that no other's pass can speak for."""
    if Verdict.UNATTESTED.value in windows["verdict"]:
        return Verdict.UNATTESTED
    return Verdict.INSUFFICIENT if windows.select(_is_withheld().any()).item() else None


def _is_withheld() -> pl.Expr:
    """Rounding or censoring, and not a lack of results, keeps the window from a verdict."""
    enough = pl.col("n") + pl.col("censored").fill_null(0) > FEWEST_DF
    return (pl.col("verdict") == Verdict.INSUFFICIENT.value) & noted(*WITHHELD) & enough


def _pooled_ratio(each: Array, degrees: Array) -> tuple[Array, Array]:
    known = ~np.isnan(each)
    if not known.any():
        return np.array([np.nan]), np.nansum(degrees, keepdims=True)
    variance = np.average(each[known] ** 2, weights=degrees[known])
    return np.sqrt([variance]), degrees[known].sum(keepdims=True)

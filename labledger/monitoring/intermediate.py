"""Repeatability and intermediate precision by window, for every series at once (ISO 5725-3, clause 8).

Runs are nested in samples. A control material is one sample, which gives the one-way ANOVA by run; routine
samples with one result a run give s² = Σ Σ (y_jk − ȳ_j)² / Σ (n_j − 1) of clause 8.2.
"""

from collections.abc import Sequence

import numpy as np
import polars as pl

from labledger.monitoring.attested_tests import (
    POOLING,
    grades,
    scaled_sums,
    solve_samples,
    tested,
    with_usual_level,
)
from labledger.monitoring.characteristics import RANGE_ENDS, Characteristics
from labledger.monitoring.groups import Groups, column, floats
from labledger.monitoring.history import History, Kind
from labledger.monitoring.mistyped import mistyped
from labledger.monitoring.verdicts import (
    is_provisional,
    verdict_column,
)
from labledger.monitoring.windows import Span, ids_by_window, in_windows, left_out_counts, named_windows
from labledger.precision import sd_interval

_WINDOW = ("series_id", "routine", "window")
_SUMS = ("n", "runs", "samples", "size", "between", "within")
_FACTORS = {"T": "run", "C": "calibration", "O": "operator_id", "E": "instrument_id"}
_LABELS = ["".join(letter for bit, letter in enumerate(_FACTORS) if code >> bit & 1) for code in range(16)]
_COLUMNS = (
    *("series_id", "window", "kind", "first_day", "last_day", "n", "runs", "censored", "withdrawn"),
    *("unpaired", "mean", "s_r", "df_r", "s_i", "df", "conditions", "attestation_id", *RANGE_ENDS),
    *("attested_r", "attested", "attested_from", "verdict", "note"),
    *("ratio_r", "tested_df_r", "ratio_i", "tested_df", "attested_percent", "resolution", "mistyped"),
)


def precision_windows(
    history: History, characteristics: Characteristics, *, spans: Sequence[Span] = tuple(Span)
) -> pl.DataFrame:
    """A row for each series, window and kind of result; routine results have one for each attested range.

    Results that look `mistyped` are named by their ids, and count only in `s_i_with_mistyped`.
    """
    suspects = mistyped(history)
    rows = _windows(history.without(suspects["id"]), characteristics, spans, suspects)
    if suspects.is_empty():
        return rows.with_columns(s_i_with_mistyped=pl.lit(None, pl.Float64))
    keys = ("series_id", "window", "kind", "attestation_id")
    whole = _windows(history.only(suspects["series_id"].to_list()), characteristics, spans, suspects)
    whole = whole.drop_nulls("mistyped").select(*keys, s_i_with_mistyped="s_i")
    return rows.join(whole.unique(keys), on=keys, how="left", nulls_equal=True, maintain_order="left")


def _windows(
    history: History, characteristics: Characteristics, spans: Sequence[Span], suspects: pl.DataFrame
) -> pl.DataFrame:
    control, routine = (with_usual_level(_with_label_codes(history.runs_of(kind))) for kind in Kind)
    spanned = []
    for span in spans:
        sums = _sample_sums(in_windows(control, span, history.as_of), characteristics).drop("sample")
        counts = left_out_counts(history, span)
        if routine.height:
            pooled, unpaired = _routine_sums(in_windows(routine, span, history.as_of), characteristics)
            sums = pl.concat([sums, pooled], how="diagonal")
            counts = counts.join(unpaired, on=_WINDOW, how="full", coalesce=True)
        else:
            counts = counts.with_columns(unpaired=pl.lit(None, pl.Int64))
        counts = counts.join(
            ids_by_window(suspects, span, history.as_of), on=_WINDOW, how="full", coalesce=True
        )
        rows = sums.join(counts, on=_WINDOW, how="full", coalesce=True, maintain_order="left_right")
        spanned.append(named_windows(rows, span))
    return tested(_solved(pl.concat(spanned)), characteristics).select(_COLUMNS)


def with_intervals(windows: pl.DataFrame) -> pl.DataFrame:
    """Add what follows from a window's figures: 95 % intervals, each test's verdict, and `provisional`."""
    added: dict[str, pl.Series] = {}
    for sd, df in (("s_r", "df_r"), ("s_i", "df")):
        lower, upper = sd_interval(floats(windows, sd), floats(windows, df))
        added |= {f"{sd}_lower": column(lower), f"{sd}_upper": column(upper)}
    repeatability, intermediate = grades(windows)
    return windows.with_columns(
        **added,
        verdict_r=verdict_column(repeatability),
        verdict_i=verdict_column(intermediate),
        provisional=is_provisional(pl.coalesce("df", "df_r", 0.0)),
    )


def _with_label_codes(runs: pl.DataFrame) -> pl.DataFrame:
    """Each factor that is ever named as a number, so that a change is a minimum below a maximum."""
    codes = {
        letter: pl.when(pl.col(name).is_not_null()).then(pl.col(name).hash()).cast(pl.Float64)
        for letter, name in _FACTORS.items()
        if runs[name].null_count() < runs.height
    }
    return runs.select(
        "series_id", "routine", "sample", "day", "offset", "n", "mean", "squares", "step", "scale", **codes
    )


def _sample_sums(runs: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    """The sums of squares between and within the runs of each sample. `size` is Σ n_run² / n."""
    groups, sizes = Groups.of(runs, "series_id", "window", "sample"), floats(runs, "n")
    counts, means, deviations = groups.centre(sizes, floats(runs, "mean"))
    first, last = runs["day"].gather(groups.starts), runs["day"].gather(groups.ends)
    changed = (first != last).to_numpy().astype(np.int64)
    for bit, letter in enumerate(_FACTORS):
        if letter in runs:
            changed |= groups.varies(floats(runs, letter)) << bit
    levels = floats(runs, "offset")[groups.starts] + means
    scaled = scaled_sums(runs, groups, levels, characteristics)
    return (
        runs.select(*_WINDOW, "sample", "scale")[groups.starts]
        .hstack(scaled)
        .with_columns(
            step=groups.reduce(np.gcd, runs["step"].to_numpy()),
            first_day=first,
            last_day=last,
            changed=changed,
            mean=levels,
            n=counts,
            runs=groups.sizes.astype(np.float64),
            samples=np.ones(len(counts)),
            size=groups.sum(sizes**2) / counts,
            between=groups.sum(sizes * deviations**2),
            within=groups.sum(floats(runs, "squares")),
        )
    )


def _routine_sums(runs: pl.DataFrame, characteristics: Characteristics) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The sums pooled inside each attested range, and the count of results that have no second one."""
    samples = _sample_sums(runs.sort(*_WINDOW, "sample", maintain_order=True), characteristics)
    repeated = pl.col("sample").is_not_null() & (pl.col("n") > 1)
    unpaired = samples.filter(~repeated).group_by(_WINDOW).agg(unpaired=pl.col("n").sum().cast(pl.Int64))
    keys = (*_WINDOW, "outside", *RANGE_ENDS)
    samples = samples.filter(repeated).with_columns(outside=pl.col("attestation_id").is_null())
    samples = samples.sort(*keys, "last_day", maintain_order=True)
    groups = Groups.of(samples, *keys)
    pooled = samples[groups.ends].with_columns(
        step=groups.reduce(np.gcd, samples["step"].to_numpy()),
        first_day=groups.reduce(np.minimum, samples["first_day"].to_numpy()),
        last_day=groups.reduce(np.maximum, samples["last_day"].to_numpy()),
        changed=groups.reduce(np.bitwise_or, samples["changed"].to_numpy()),
        mean=groups.centre(floats(samples, "n"), floats(samples, "mean"))[1],
        **{name: groups.sum(floats(samples, name)) for name in _SUMS},
        **{name: groups.reduce(operation, floats(samples, name)) for name, operation in POOLING.items()},
    )
    return pooled.drop("sample", "outside"), unpaired


def _solved(rows: pl.DataFrame) -> pl.DataFrame:
    solved = solve_samples(*(floats(rows, name) for name in _SUMS))
    return rows.with_columns(
        pl.col("n", "runs").fill_null(0).cast(pl.Int64),
        pl.col("censored", "withdrawn", "unpaired").fill_null(0),
        kind=pl.when("routine").then(pl.lit(Kind.ROUTINE.value)).otherwise(pl.lit(Kind.CONTROL.value)),
        # A censored control was run all the same, so the series is not overdue.
        last_day=pl.max_horizontal("last_day", pl.when(~pl.col("routine")).then("last_censored")),
        first_day=pl.coalesce("first_day", pl.when(~pl.col("routine")).then("first_censored")),
        conditions=pl.Series(_LABELS).gather(rows["changed"].fill_null(0)),
        s_i=column(solved.sd[:, 0]),
        df=column(solved.sd_df[:, 0]),
        s_r=column(solved.sd[:, 1]),
        df_r=column(solved.sd_df[:, 1]),
    )

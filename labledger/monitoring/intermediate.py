"""Repeatability and intermediate precision by window, for every series at once (ISO 5725-3, clause 8).

Runs are nested in samples. A control material is one sample, which gives the one-way ANOVA by run; routine
samples with one result a run give s² = Σ Σ (y_jk − ȳ_j)² / Σ (n_j − 1) of clause 8.2.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import polars as pl

from labledger.monitoring.characteristics import RANGE_ENDS, Characteristics
from labledger.monitoring.derivation import DERIVATION_TEXTS
from labledger.monitoring.groups import Array, Groups, column, floats
from labledger.monitoring.history import History, Kind
from labledger.monitoring.verdicts import Verdict, grade_ratio, is_provisional, verdict_column, worse_grade
from labledger.monitoring.windows import Span, in_windows, left_out_counts, named_windows
from labledger.precision import one_way_sums, sd_interval, solve_components
from labledger.translations import N_, _


class Note(StrEnum):
    NO_SPREAD = "no_spread"
    ATTESTATION_CHANGED = "attestation_changed"
    ATTESTATION_UNIT = "attestation_unit"


NOTE_TEXTS: dict[str, str] = {
    Note.NO_SPREAD: N_("The SD is zero: the results may be rounded too coarsely."),
    Note.ATTESTATION_CHANGED: N_(
        "The attestation changed inside the window: the one in force at its last result is used."
    ),
    Note.ATTESTATION_UNIT: N_("An attestation's unit cannot be converted to the unit of the series."),
}

_WINDOW = ("series_id", "routine", "window")
_SUMS = ("n", "runs", "samples", "size", "between", "within")
_FACTORS = {"T": "run", "C": "calibration", "O": "operator_id", "E": "instrument_id"}
_LABELS = ["".join(letter for bit, letter in enumerate(_FACTORS) if code >> bit & 1) for code in range(16)]
_COLUMNS = (
    *("series_id", "window", "kind", "first_day", "last_day", "n", "runs", "censored", "withdrawn"),
    *("unpaired", "mean", "s_r", "df_r", "s_i", "df", "conditions", "attestation_id", *RANGE_ENDS),
    *("attested_r", "attested", "attested_from", "verdict", "note"),
)


@dataclass(frozen=True)
class PrecisionTest:
    """`ratio` is s_I/σ_I on `df` degrees of freedom, from `n` results."""

    verdict: Verdict
    ratio: float | None
    df: float | None
    n: int


def precision_windows(
    history: History, characteristics: Characteristics, *, spans: Sequence[Span] = tuple(Span)
) -> pl.DataFrame:
    """A row for each series, window and kind of result; routine results have one for each attested range."""
    control, routine = (_with_label_codes(history.runs_of(kind)) for kind in Kind)
    spanned = []
    for span in spans:
        sums = _sample_sums(in_windows(control, span, history.as_of))
        sums = sums.with_columns(tested_on="last_day").drop("sample")
        counts = left_out_counts(history, span)
        if routine.height:
            pooled, unpaired = _routine_sums(in_windows(routine, span, history.as_of), characteristics)
            sums = pl.concat([sums, pooled], how="diagonal")
            counts = counts.join(unpaired, on=_WINDOW, how="full", coalesce=True)
        else:
            counts = counts.with_columns(unpaired=pl.lit(None, pl.Int64))
        rows = sums.join(counts, on=_WINDOW, how="full", coalesce=True, maintain_order="left_right")
        spanned.append(named_windows(rows, span))
    return _tested(_solved(pl.concat(spanned)), characteristics).select(_COLUMNS)


def with_intervals(windows: pl.DataFrame) -> pl.DataFrame:
    """Add what follows from a window's figures: 95 % intervals, each test's verdict, and `provisional`."""
    added: dict[str, pl.Series] = {}
    for sd, df in (("s_r", "df_r"), ("s_i", "df")):
        lower, upper = sd_interval(floats(windows, sd), floats(windows, df))
        added |= {f"{sd}_lower": column(lower), f"{sd}_upper": column(upper)}
    repeatability, intermediate = _grades(windows)
    return windows.with_columns(
        **added,
        verdict_r=verdict_column(repeatability),
        verdict_i=verdict_column(intermediate),
        provisional=is_provisional(pl.coalesce("df", "df_r", 0.0)),
    )


def describe_notes(codes: str) -> str:
    return " ".join(_((NOTE_TEXTS | DERIVATION_TEXTS)[code]) for code in codes.split())


def pooled_test(windows: pl.DataFrame) -> PrecisionTest:
    """One test over several series, in units of each one's attested SD: Σ ν s²/σ² is χ² on Σ ν."""
    repeatability = _pooled_ratio(windows, "s_r", "attested_r", "df_r")
    ratio, df = _pooled_ratio(windows, "s_i", "attested", "df")
    grade = worse_grade(grade_ratio(*repeatability), grade_ratio(ratio, df))[0]
    return PrecisionTest(
        list(Verdict)[grade], column(ratio)[0], float(df[0]) or None, int(windows["n"].sum())
    )


def _pooled_ratio(windows: pl.DataFrame, sd: str, attested: str, df: str) -> tuple[Array, Array]:
    tested = windows.drop_nulls([sd, attested])
    if tested.is_empty():
        return np.array([np.nan]), np.array([float(windows[df].sum())])
    degrees = floats(tested, df)
    variance = np.average((floats(tested, sd) / floats(tested, attested)) ** 2, weights=degrees)
    return np.sqrt([variance]), degrees.sum(keepdims=True)


def _with_label_codes(runs: pl.DataFrame) -> pl.DataFrame:
    """Each factor that is ever named as a number, so that a change is a minimum below a maximum."""
    codes = {
        letter: pl.when(pl.col(name).is_not_null()).then(pl.col(name).hash()).cast(pl.Float64)
        for letter, name in _FACTORS.items()
        if runs[name].null_count() < runs.height
    }
    return runs.select("series_id", "routine", "sample", "day", "offset", "n", "mean", "squares", **codes)


def _sample_sums(runs: pl.DataFrame) -> pl.DataFrame:
    """The sums of squares between and within the runs of each sample. `size` is Σ n_run² / n."""
    groups, sizes = Groups.of(runs, "series_id", "window", "sample"), floats(runs, "n")
    counts, means, deviations = groups.centre(sizes, floats(runs, "mean"))
    first, last = runs["day"].gather(groups.starts), runs["day"].gather(groups.ends)
    changed = (first != last).to_numpy().astype(np.int64)
    for bit, letter in enumerate(_FACTORS):
        if letter in runs:
            changed |= groups.varies(floats(runs, letter)) << bit
    return runs.select(*_WINDOW, "sample")[groups.starts].with_columns(
        first_day=first,
        last_day=last,
        changed=changed,
        mean=floats(runs, "offset")[groups.starts] + means,
        n=counts,
        runs=groups.sizes.astype(np.float64),
        samples=np.ones(len(counts)),
        size=groups.sum(sizes**2) / counts,
        between=groups.sum(sizes * deviations**2),
        within=groups.sum(floats(runs, "squares")),
    )


def _routine_sums(runs: pl.DataFrame, characteristics: Characteristics) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The sums pooled inside each attested range, and the count of results that have no second one."""
    samples = _sample_sums(runs.sort(*_WINDOW, "sample", maintain_order=True))
    repeated = pl.col("sample").is_not_null() & (pl.col("n") > 1)
    unpaired = samples.filter(~repeated).group_by(_WINDOW).agg(unpaired=pl.col("n").sum().cast(pl.Int64))
    samples = samples.filter(repeated).with_columns(tested_on=pl.col("last_day").max().over(_WINDOW))
    found = characteristics.attested(samples["series_id"], samples["tested_on"], samples["mean"])
    samples = samples.with_columns(part=found["attestation_id"]).sort(*_WINDOW, "part", maintain_order=True)
    groups = Groups.of(samples, *_WINDOW, "part")
    pooled = samples[groups.starts].with_columns(
        # The mean of samples below and above every range may itself lie in one.
        tested_on=pl.when(pl.col("part").is_not_null()).then("tested_on"),
        first_day=groups.reduce(np.minimum, samples["first_day"].to_numpy()),
        last_day=groups.reduce(np.maximum, samples["last_day"].to_numpy()),
        changed=groups.reduce(np.bitwise_or, samples["changed"].to_numpy()),
        mean=groups.centre(floats(samples, "n"), floats(samples, "mean"))[1],
        **{name: groups.sum(floats(samples, name)) for name in _SUMS},
    )
    return pooled.drop("sample", "part"), unpaired


def _solved(rows: pl.DataFrame) -> pl.DataFrame:
    # A window of only censored or withdrawn results is solved as one result: nothing is estimable.
    n, runs, samples, size, between, within = (np.nan_to_num(floats(rows, name), nan=1) for name in _SUMS)
    sums = one_way_sums(n=n, groups=runs, squared_sizes=size * n, ss_between=between, ss_within=within)
    # Each sample has a mean of its own, and each mean takes a degree of freedom.
    sums.sizes[:, 0, 2] = samples
    solved = solve_components(sums)
    return rows.with_columns(
        pl.col("n", "runs").fill_null(0).cast(pl.Int64),
        pl.col("censored", "withdrawn", "unpaired").fill_null(0),
        kind=pl.when("routine").then(pl.lit(Kind.ROUTINE.value)).otherwise(pl.lit(Kind.CONTROL.value)),
        conditions=pl.Series(_LABELS).gather(rows["changed"].fill_null(0)),
        s_i=column(solved.sd[:, 0]),
        df=column(solved.sd_df[:, 0]),
        s_r=column(solved.sd[:, 1]),
        df_r=column(solved.sd_df[:, 1]),
    )


def _tested(rows: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    first, last = (
        characteristics.attested(rows["series_id"], rows[day], rows["mean"])
        for day in ("first_day", "tested_on")
    )
    rows = rows.with_columns(
        last.select(
            "attestation_id",
            *RANGE_ENDS,
            attested_r="repeatability_sd",
            attested="control_sd",
            attested_from="control_from",
        )
    )
    notes = {
        Note.NO_SPREAD: pl.coalesce("s_r", "s_i") == 0,
        Note.ATTESTATION_CHANGED: pl.col("attestation_id").ne_missing(first["attestation_id"])
        & (pl.col("tested_on").is_not_null()),
        Note.ATTESTATION_UNIT: pl.col("attestation_id").is_null()
        & pl.col("series_id").is_in(list(characteristics.unconvertible)),
    }
    noted = [pl.when(holds).then(pl.lit(note.value)) for note, holds in notes.items()]
    return rows.with_columns(
        verdict=verdict_column(worse_grade(*_grades(rows))),
        note=pl.concat_str(*noted, last["derived"], separator=" ", ignore_nulls=True).replace("", None),
    )


def _grades(windows: pl.DataFrame) -> tuple[Array, Array]:
    return (
        grade_ratio(floats(windows, "s_r") / floats(windows, "attested_r"), floats(windows, "df_r")),
        grade_ratio(floats(windows, "s_i") / floats(windows, "attested"), floats(windows, "df")),
    )

"""The tests of a window's s_r and s_I, with each run in units of the σ of its own day and level."""

import numpy as np
import polars as pl

from labledger.monitoring import resolution
from labledger.monitoring.censoring import MOST_CENSORED, variance_left
from labledger.monitoring.characteristics import RANGE_ENDS, Characteristics
from labledger.monitoring.derivation import Derivation, codes_of
from labledger.monitoring.groups import Array, Groups, column, floats
from labledger.monitoring.notes import WITHHELD, Note, noted
from labledger.monitoring.verdicts import (
    FEWEST_DF,
    Verdict,
    grade_of,
    grade_ratio,
    verdict_column,
    worse_grade,
)
from labledger.precision import one_way_sums, solve_components
from labledger.precision.components import Components
from labledger.precision.sums import Floats

# How the columns of `scaled_sums` join when samples are pooled. The others are the latest sample's.
POOLING: dict[str, np.ufunc] = {
    **dict.fromkeys(("z_n", "z_runs", "z_samples", "z_size", "z_between", "z_within"), np.add),
    **dict.fromkeys(("plain_i", "weight_i", "z_replicates", "plain_r", "weight_r", "z_df_r"), np.add),
    **dict.fromkeys(("least_i", "least_r", "first_attestation"), np.fmin),
    **dict.fromkeys(("most_i", "most_r", "last_attestation"), np.fmax),
}

_USED = ("control_sd", "repeatability_sd", "attestation_id")
# Three SDs, in medians of the distance between successive normal values.
_USUAL_REACH = 3 / 0.954


def with_usual_level(runs: pl.DataFrame) -> pl.DataFrame:
    """Add a control's `usual` level, and the `reach` within which a mean differs from it by chance."""
    level = pl.when(~pl.col("routine")).then(pl.col("offset") + pl.col("mean"))
    return runs.with_columns(
        usual=level.median().over("series_id"),
        reach=_USUAL_REACH * level.diff().abs().median().over("series_id"),
    )


def scaled_sums(
    runs: pl.DataFrame, samples: Groups, levels: Floats, characteristics: Characteristics
) -> pl.DataFrame:
    """For each sample: its sums of squares in units of σ, and the attestation of its last run.

    The `z_` sums are over the runs that have a σ. `plain_` is the same sum of squares in the series' unit.
    """
    last = _attested(runs, samples.ends, levels, characteristics)
    sd_i, sd_r, ids = _of_each_run(runs, samples, levels, last, characteristics)
    sizes, means, squares = (floats(runs, name) for name in ("n", "mean", "squares"))
    tested, inverse, inverse_r = ~np.isnan(sd_i), np.nan_to_num(sd_i**-2), np.nan_to_num(sd_r**-2)
    counts, replicates = samples.sum(sizes * tested), (sizes - 1) * (inverse_r > 0)
    with np.errstate(invalid="ignore"):
        weights, _centres, deviations = samples.centre(sizes * inverse, means)
    between = sizes * np.nan_to_num(deviations) ** 2
    return last.select(
        "attestation_id", *RANGE_ENDS, "replicates", "derived", "control_from", "percent"
    ).with_columns(
        ends_tested=tested[samples.ends],
        z_n=counts,
        z_runs=samples.sum(tested * 1.0),
        z_samples=(counts > 0) * 1.0,
        z_size=samples.sum(sizes**2 * tested) / np.maximum(counts, 1),
        z_between=samples.sum(between * inverse),
        z_within=samples.sum(squares * inverse),
        plain_i=samples.sum((between + squares) * tested),
        weight_i=weights,
        z_replicates=samples.sum(squares * inverse_r),
        z_df_r=samples.sum(replicates),
        plain_r=samples.sum(squares * (inverse_r > 0)),
        weight_r=samples.sum(replicates * inverse_r),
        least_i=samples.reduce(np.fmin, sd_i),
        most_i=samples.reduce(np.fmax, sd_i),
        least_r=samples.reduce(np.fmin, sd_r),
        most_r=samples.reduce(np.fmax, sd_r),
        first_attestation=samples.reduce(np.fmin, ids),
        last_attestation=samples.reduce(np.fmax, ids),
    )


def solve_samples(*sums: Floats) -> Components:
    """From n, runs, samples, Σ n_run²/n, and the squares between and within runs."""
    # A window with nothing to count is solved as one result: nothing is estimable.
    n, runs, samples, size, between, within = (np.where(sums[0] > 0, each, 1) for each in sums)
    solvable = one_way_sums(n=n, groups=runs, squared_sizes=size * n, ss_between=between, ss_within=within)
    # Each sample has a mean of its own, and each mean takes a degree of freedom.
    solvable.sizes[:, 0, 2] = samples
    return solve_components(solvable)


def tested(rows: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    """Add the σ used, the tested ratios, the notes and the verdict to windows with their `scaled_sums`."""
    sums = {name: floats(rows, name) for name in POOLING}
    step = resolution.resolution(
        rows["step"].fill_null(1).to_numpy(), floats(rows, "scale"), floats(rows, "n")
    )
    with np.errstate(divide="ignore", invalid="ignore"):
        inverse_i, inverse_r = sums["weight_i"] / sums["z_n"], sums["weight_r"] / sums["z_df_r"]
        coarse_i, coarse_r = (
            resolution.in_sigmas(step, inverse**-0.5, floats(rows, "n")) for inverse in (inverse_i, inverse_r)
        )
        variance_i, df = _intermediate_variance(rows, sums)
        variance_r = sums["z_replicates"] / sums["z_df_r"]
        shown_i = _shown(sums, "i", sums["z_between"] + sums["z_within"], inverse_i)
        shown_r = _shown(sums, "r", sums["z_replicates"], inverse_r)
    named = (np.fmax(coarse_i, coarse_r) >= resolution.NOTICEABLE) & (np.fmax(variance_i, variance_r) > 0)
    named &= np.fmax(df, sums["z_df_r"]) >= FEWEST_DF
    rows = rows.with_columns(
        attested=column(shown_i),
        attested_r=column(shown_r),
        attested_from="control_from",
        attested_percent=pl.when(pl.col("first_attestation") == pl.col("last_attestation")).then("percent"),
        ratio_i=column(np.sqrt(variance_i / (1 + resolution.added_variance(coarse_i)))),
        tested_df=column(df),
        ratio_r=column(np.sqrt(variance_r / (1 + resolution.added_variance(coarse_r)))),
        tested_df_r=column(np.where(sums["z_df_r"] > 0, sums["z_df_r"], np.nan)),
        resolution=column(np.where(named, step, np.nan)),
    )
    partly = pl.col("z_n").is_between(0, "n", closed="none")
    notes = {
        Note.NO_SPREAD: pl.coalesce("s_r", "s_i") == 0,
        Note.ALL_ALIKE: (pl.col("s_i") == 0) & (pl.col("tested_df") >= FEWEST_DF),
        Note.ATTESTATION_CHANGED: pl.col("first_attestation").fill_nan(None) < pl.col("last_attestation"),
        Note.ATTESTATION_UNIT: pl.col("attestation_id").is_null()
        & pl.col("series_id").is_in(list(characteristics.unconvertible)),
        Note.PARTLY_ATTESTED: partly & pl.col("ends_tested"),
        Note.ENDS_UNATTESTED: partly & ~pl.col("ends_tested"),
        Note.TOO_COARSE: pl.lit(pl.Series(resolution.is_too_coarse(coarse_i) & (df >= FEWEST_DF))),
        Note.REPLICATES_TOO_COARSE: pl.lit(
            pl.Series(resolution.is_too_coarse(coarse_r) & (sums["z_df_r"] >= FEWEST_DF))
        ),
        Note.CENSORED_UNDECIDED: pl.lit(pl.Series(_censoring_could_hide(rows))),
    }
    note = pl.concat_str(codes_of(notes), "derived", separator=" ", ignore_nulls=True).replace("", None)
    rows = rows.with_columns(note=note)
    return rows.with_columns(verdict=verdict_column(worse_grade(*grades(rows))))


def ratios(windows: pl.DataFrame) -> tuple[tuple[Floats, Floats], tuple[Floats, Floats]]:
    """The tested s/σ and its ν, of s_r and of s_I. A window that version 1.0 stored has only s and σ."""

    def test(ratio: str, tested_df: str, sd: str, attested: str, df: str) -> tuple[Floats, Floats]:
        plain = pl.col(sd) / pl.col(attested)
        found = windows.select(ratio=pl.coalesce(f"^{ratio}$", plain), df=pl.coalesce(f"^{tested_df}$", df))
        return floats(found, "ratio"), floats(found, "df")

    return (
        test("ratio_r", "tested_df_r", "s_r", "attested_r", "df_r"),
        test("ratio_i", "tested_df", "s_i", "attested", "df"),
    )


def grades(windows: pl.DataFrame) -> tuple[Array, Array]:
    """Of s_r and of s_I. A note can take a pass away, but never a failure."""
    repeatability, intermediate = (grade_ratio(*test) for test in ratios(windows))
    for found, notes, instead in (
        (repeatability, [Note.REPLICATES_TOO_COARSE, Note.NO_SPREAD], Verdict.INSUFFICIENT),
        (intermediate, [Note.ENDS_UNATTESTED], Verdict.UNATTESTED),
        (intermediate, WITHHELD, Verdict.INSUFFICIENT),
    ):
        withheld = windows.select(noted(*notes)).to_series().to_numpy()
        found[withheld & (found == grade_of(Verdict.OK))] = grade_of(instead)
    return repeatability, intermediate


def _attested(
    runs: pl.DataFrame, rows: Array, levels: Floats, characteristics: Characteristics
) -> pl.DataFrame:
    """A control's reference value, or else its usual level, chooses its range.

    Near a border a window's mean would do so by chance, and a run's own mean by its very error.
    """
    chosen = runs.select("series_id", "day", "routine", "usual", "reach")[rows]
    unmoved = (pl.col("usual") - pl.Series(levels)).abs() <= pl.col("reach")
    nominal = characteristics.nominal(chosen).fill_null(
        chosen.select(pl.when(unmoved).then("usual")).to_series()
    )
    return characteristics.attested(chosen["series_id"], chosen["day"], pl.Series(levels), nominal)


def _of_each_run(
    runs: pl.DataFrame, samples: Groups, levels: Floats, last: pl.DataFrame, characteristics: Characteristics
) -> list[Floats]:
    """Runs are looked up one by one only where their sample's first and last days differ in attestation."""
    first = _attested(runs, samples.starts, levels, characteristics)
    steady = (first["attestation_id"] == last["attestation_id"]).fill_null(False).to_numpy()
    apart = np.flatnonzero(samples.spread(~steady))
    own = _attested(runs, apart, samples.spread(levels)[apart], characteristics)
    figures = [samples.spread(floats(last, name)) for name in _USED]
    for figure, name in zip(figures, _USED, strict=True):
        figure[apart] = floats(own, name)
    return figures


def _intermediate_variance(rows: pl.DataFrame, sums: dict[str, Floats]) -> tuple[Floats, Floats]:
    """s_I²/σ² and its ν. Where σ is that of a mean of n, so is the variance: s_I² − s_r²(1 − 1/n)."""
    solved = solve_samples(
        *(sums[f"z_{name}"] for name in ("n", "runs", "samples", "size", "between", "within"))
    )
    variance, within, df = solved.sd[:, 0] ** 2, solved.sd[:, 1] ** 2, solved.sd_df[:, 0]
    of_means = rows["derived"].str.contains(Derivation.MEAN_UNCONVERTED).fill_null(False).to_numpy() & (
        within > 0
    )
    averaged = variance - within * (1 - 1 / floats(rows, "replicates"))
    return np.where(of_means, averaged, variance), np.where(of_means, np.minimum(df, solved.df[:, 0]), df)


def _shown(sums: dict[str, Floats], test: str, scaled: Floats, inverse: Floats) -> Floats:
    """The one σ, or where it varies the σ that would give the same sum of squares."""
    least, most = sums[f"least_{test}"], sums[f"most_{test}"]
    average = np.sqrt(np.where(scaled > 0, sums[f"plain_{test}"] / scaled, 1 / inverse))
    return np.where((least < most) & ~np.isnan(average), average, most)


def _censoring_could_hide(rows: pl.DataFrame) -> Array:
    """Cutting off a control's tail narrows its scatter. A pass must hold with that part put back."""
    censored = floats(rows, "censored") * ~rows["routine"].to_numpy()
    share = censored / np.maximum(censored + floats(rows, "n"), 1)
    ratio, df = floats(rows, "ratio_i"), floats(rows, "tested_df")
    seen, whole = (grade_ratio(each, df) for each in (ratio, ratio / np.sqrt(variance_left(share))))
    passed = grade_of(Verdict.OK)
    return np.asarray((seen <= passed) & ((whole > passed) & (seen == passed) | (share > MOST_CENSORED)))

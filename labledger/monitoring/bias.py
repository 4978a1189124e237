"""Bias, drift and scores of control results against the material's reference value, by window."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from labledger import scores
from labledger.distributions import special, student
from labledger.monitoring.censoring import MOST_CENSORED, SIDE, completed_values
from labledger.monitoring.characteristics import Characteristics
from labledger.monitoring.chart_rules import ACTION_LIMIT
from labledger.monitoring.derivation import codes_of, implied_theta, sd_of_mean
from labledger.monitoring.groups import Array, Groups, column, floats
from labledger.monitoring.history import History, Kind, exact_difference
from labledger.monitoring.mistyped import mistyped
from labledger.monitoring.notes import Note, noted
from labledger.monitoring.verdicts import FEWEST_DF
from labledger.monitoring.windows import Span, ids_by_window, in_windows, left_out_counts, named_windows
from labledger.precision.sums import Floats
from labledger.tolerance import exceeds

# A drift is looked for again after every result, so it takes the stricter level.
DRIFT_ALPHA = 0.01
DAYS_IN_YEAR = 365.25
# The chance of a stray run in a whole window is that of one point beyond a chart's action limits.
STRAY_ALPHA = 0.0027

# A few limits this far from the measured results are strays: counted in, their scatter would hide any bias.
_FAR_SDS, _MOST_FAR = 5, 0.1
# As a share of the bias: what floats leave of the scatter of equal runs.
_NO_SCATTER = 1e-12

_WINDOW = ("series_id", "window")
_ATTESTED = {
    "sigma_pt": pl.col("reproducibility_sd"),
    "error": pl.col("error"),
    "theta": pl.col("theta"),
    "allowed": pl.coalesce("theta", implied_theta(pl.coalesce("intermediate_sd", "reproducibility_sd"))),
}
_OF_THE_DAY = ("series_id", "day", "reference", "reference_error", *_ATTESTED)
_OF_CENSORING = ("bounded", "estimated", "undetected")


def bias_windows(
    history: History, characteristics: Characteristics, *, spans: Sequence[Span] = tuple(Span)
) -> pl.DataFrame:
    """A row for each series and window with a reference value. Each run meets the value of its own day.

    `bias_error` is t √(MS_between / n): the runs are independent, and the replicates in a run are not.
    Results that look `mistyped` count only in `worst_z`, the run farthest from the window's mean, in its σ.
    """
    suspects, censored = mistyped(history), history.censored_controls()
    sound = history.without(suspects["id"])
    every_run = _compared(history.runs_of(Kind.CONTROL), characteristics)
    runs = every_run if sound is history else _compared(sound.runs_of(Kind.CONTROL), characteristics)
    results = _with_censored(sound, censored, characteristics)
    runs = runs.filter(~pl.col("series_id").is_in(results["series_id"].unique().to_list()))
    spanned = []
    for span in spans:
        measured, drift = in_windows(runs, span, history.as_of), span in (Span.TRAILING, Span.ALL)
        rows = _biases(
            measured.with_columns(information="n", bounded=0.0, estimated=False, undetected=False),
            drift=drift,
        )
        if results.height:
            completed = _biases(_completed_runs(in_windows(results, span, history.as_of)), drift=drift)
            rows = pl.concat([rows, completed]).sort(_WINDOW)
        rows = _with_worst_z(rows, *(in_windows(each, span, history.as_of) for each in (every_run, results)))
        for more in (left_out_counts(history, span), ids_by_window(suspects, span, history.as_of)):
            rows = rows.join(
                more.filter(~pl.col("routine")).drop(
                    "routine", "first_censored", "last_censored", strict=False
                ),
                _WINDOW,
                "left",
                maintain_order="left",
            )
        spanned.append(named_windows(rows, span))
    return _judged(pl.concat(spanned, how="diagonal"))


def with_scores(windows: pl.DataFrame) -> pl.DataFrame:
    """Add the mean, z, z′, ζ and E_n of each window, and the worst of their verdicts.

    A mean with a stray run is not satisfactory, and one whose bias censoring or rounding could hide
    is not judged.
    """
    bias, sigma_pt, error, assigned = map(pl.col, ("bias", "sigma_pt", "error", "reference_error"))
    u_assigned = scores.standard_uncertainty(assigned)
    divisible = pl.when(error + assigned > 0)
    windows = windows.with_columns(
        mean=pl.col("reference") + bias,
        z=scores.z_score(bias, sigma_pt),
        z_prime=scores.z_prime_score(bias, sigma_pt, u_assigned),
        zeta=divisible.then(scores.zeta_score(bias, scores.standard_uncertainty(error), u_assigned)),
        en=divisible.then(scores.en_score(bias, error, assigned)),
    )
    grades = [scores.z_grade(pl.col(name)) for name in ("z", "z_prime", "zeta")]
    worst = pl.max_horizontal(*grades, scores.en_grade(pl.col("en")))
    worst = pl.max_horizontal(worst, pl.when(noted(Note.STRAY_RUN)).then(1))
    worst = pl.when(~noted(Note.CENSORED_UNDECIDED), ~noted(Note.RUNS_ALIKE) | (worst > 0)).then(worst)
    return windows.with_columns(verdict=pl.lit(pl.Series(list(map(str, scores.Performance)))).gather(worst))


def any_fault() -> pl.Expr:
    """Over windows: whether any bias is excessive. Null if none was judged, or censoring leaves one open."""
    excessive, left_open = pl.col("excessive"), noted(Note.CENSORED_UNDECIDED) & (pl.col("runs") > FEWEST_DF)
    return pl.when(excessive.any()).then(True).when(excessive.count() > 0, ~left_open.any()).then(False)


def _compared(runs: pl.DataFrame, characteristics: Characteristics) -> pl.DataFrame:
    """The runs that have a reference value, with their `bias`, their `sigma` and the figures of their day."""
    reference = characteristics.reference(runs["series_id"], runs["day"])
    runs = runs.hstack(reference.select("reference", "reference_error")).drop_nulls("reference")
    attested = characteristics.attested(runs["series_id"], runs["day"], runs["reference"])
    centres = exact_difference(floats(runs, "reference"), floats(runs, "offset"))
    return runs.hstack(attested.select("control_sd", "repeatability_sd", **_ATTESTED)).select(
        *_OF_THE_DAY,
        "n",
        "^(run_key|side|detected)$",
        bias=floats(runs, "mean") - centres,
        sigma=sd_of_mean(pl.col("control_sd"), pl.col("repeatability_sd"), pl.col("n")),
    )


def _with_censored(
    history: History, censored: pl.DataFrame, characteristics: Characteristics
) -> pl.DataFrame:
    """Result by result, the series that have censored controls. "Not detected" stands at zero."""
    chosen = history.only(censored["series_id"].unique().to_list())
    results = chosen.counting(censored.with_columns(pl.col("value").fill_null(0))).results
    results = results.filter(~pl.col("routine")).with_columns(
        n=1.0,
        mean="deviation",
        side=pl.when("censored").then(SIDE).otherwise(0.0),
        detected=~pl.col("id").is_in(censored.filter(pl.col("value").is_null())["id"].to_list()),
    )
    return _compared(results, characteristics)


def _completed_runs(results: pl.DataFrame) -> pl.DataFrame:
    """Runs whose censored results are `estimated`, or else stand at their limits.

    The mean is then `bounded`: the true one is lower (−1) or higher (+1), or with both kinds unknown (NaN).
    So it is where the whole window is `undetected`, and its results stand at zero.
    """
    measured, side = pl.when(pl.col("side") == 0).then("bias"), pl.col("side")
    # All that is known of "not detected" is that it is below every result that was.
    results = results.with_columns(undetected=~pl.col("detected").any().over(_WINDOW))
    results = results.with_columns(
        bias=pl.when(pl.col("detected") | pl.col("undetected"))
        .then("bias")
        .otherwise(measured.min().over(_WINDOW))
    )
    far = (side * (pl.col("bias") - measured.mean()) > _FAR_SDS * measured.std()).fill_null(False)
    results = results.drop_nulls("bias").filter(~(far & (far.mean() <= _MOST_FAR)).over(_WINDOW))
    share = (side != 0).mean()
    estimated = (share > 0) & (share <= MOST_CENSORED) & (measured.min() < measured.max())
    unknown = (side.min() * side.max() < 0) | pl.col("undetected").any()
    bounded = pl.when(unknown).then(np.nan).otherwise(side.sum().sign())
    results = results.with_columns(
        estimated=estimated.fill_null(False).over(_WINDOW), bounded=bounded.over(_WINDOW)
    )
    biases, information = floats(results, "bias").copy(), np.ones(results.height)
    chosen, rows = results.filter("estimated"), results["estimated"].to_numpy()
    biases[rows], information[rows] = completed_values(
        biases[rows], floats(chosen, "side"), Groups.of(chosen, *_WINDOW)
    )
    runs = Groups.of(results, *_WINDOW, "day", "run_key")
    return results[runs.starts].with_columns(
        n=runs.sizes.astype(np.float64),
        bias=runs.centre(np.ones(len(biases)), biases)[1],
        information=runs.sum(information),
        bounded=pl.when("estimated").then(0.0).otherwise("bounded"),
        counted_censored=runs.sum(np.abs(floats(results, "side"))),
    )


def _with_worst_z(rows: pl.DataFrame, runs: pl.DataFrame, results: pl.DataFrame) -> pl.DataFrame:
    """A censored result strays only if its limit lies on its own side of the mean."""
    columns = (*_WINDOW, "bias", "sigma", "side")
    points = pl.concat(
        [runs.with_columns(side=0.0).select(columns), results.filter(pl.col("side") != 0).select(columns)]
    )
    points = points.join(rows.select(*_WINDOW, centre="bias"), _WINDOW)
    z = pl.col("z")
    points = points.with_columns(z=(pl.col("bias") - pl.col("centre")) / pl.col("sigma")).filter(
        z * pl.col("side") >= 0
    )
    ends = points.group_by(_WINDOW).agg(low=z.min(), high=z.max())
    worst = ends.select(
        *_WINDOW, worst_z=pl.when(pl.col("high") >= -pl.col("low")).then("high").otherwise("low")
    )
    return rows.join(worst, _WINDOW, "left", maintain_order="left")


def _biases(runs: pl.DataFrame, *, drift: bool) -> pl.DataFrame:
    groups, sizes = Groups.of(runs, "series_id", "window"), floats(runs, "n")
    counts, biases, deviations = groups.centre(sizes, floats(runs, "bias"))
    df = groups.sizes - 1
    with np.errstate(divide="ignore", invalid="ignore"):
        standard_errors = np.sqrt(groups.sum(sizes * deviations**2) / df / counts)
        standard_errors *= counts / groups.sum(floats(runs, "information"))
    rows = runs.select(*_WINDOW, "reference", "reference_error", *_OF_CENSORING, last_day="day")[groups.ends]
    censored = groups.sum(floats(runs, "counted_censored")) if "counted_censored" in runs else 0
    return rows.with_columns(
        first_day=runs["day"].gather(groups.starts),
        n=(counts - censored).astype(np.int64),
        runs=groups.sizes,
        bias=biases,
        bias_error=column(_student(df) * standard_errors),
        **{name: _averaged(groups, sizes, floats(runs, name)) for name in (*_ATTESTED, "sigma")},
        **(_drifts(runs, groups, deviations) if drift else {}),
    )


def _averaged(groups: Groups, sizes: Floats, figures: Floats) -> pl.Series:
    """A mean is held to the mean of its runs' limits. A limit that never changes keeps its every digit."""
    least, weights = groups.reduce(np.fmin, figures), sizes * ~np.isnan(figures)
    with np.errstate(invalid="ignore"):
        above = groups.sum(weights * np.nan_to_num(figures - groups.spread(least))) / groups.sum(weights)
    return column(least + above)


def _drifts(runs: pl.DataFrame, groups: Groups, deviations: Floats) -> dict[str, pl.Series]:
    """The least-squares slope of the run means, each weighted by its size, for a year; and its t test."""
    sizes, df = floats(runs, "n"), groups.sizes - 2
    times = groups.centre(sizes, runs["day"].to_physical().to_numpy() / DAYS_IN_YEAR)[2]
    spread = groups.sum(sizes * times**2)
    with np.errstate(divide="ignore", invalid="ignore"):
        slopes = groups.sum(sizes * times * deviations) / spread
        residuals = deviations - groups.spread(slopes) * times
        errors = np.sqrt(groups.sum(sizes * residuals**2) / df / spread)
    margin = np.where(df >= FEWEST_DF, np.abs(slopes) - _student(df, DRIFT_ALPHA) * errors, np.nan)
    return {"drift": column(slopes), "drifting": column(margin) > 0}


def _student(df: Array, alpha: float = 0.05) -> Floats:
    """Thousands of windows share a few degrees of freedom."""
    distinct, places = np.unique(df, return_inverse=True)
    return student(np.where(distinct > 0, distinct, np.nan), alpha)[places]


def _judged(rows: pl.DataFrame) -> pl.DataFrame:
    """Significant: |bias| > √(Δ_bias² + Δ_X²). Excessive, the fault: |bias| > √(Δ_bias² + Δ_X² + θ²).

    Δ_x is the attested error, or else √(θ² + Δ_bias²). A bound on the bias can prove only a fault.
    So can a few runs, if the bias is also beyond θ and the action limit of a single one.
    """
    size, bounded, theta = pl.col("bias").abs(), pl.col("bounded"), pl.col("theta")
    bound = scores.combined_error(pl.col("bias_error"), pl.col("reference_error"))
    allowed = pl.col("allowed").fill_null(0)
    excessive = exceeds(size, scores.combined_error(bound, allowed))
    gross = excessive & exceeds(size, ACTION_LIMIT * pl.col("sigma") + allowed + pl.col("reference_error"))
    proven = (excessive & (bounded * pl.col("bias") > 0) & bounded.is_not_nan()).fill_null(False)
    undecided = (bounded != 0) & ~proven
    enough = pl.col("runs") > FEWEST_DF
    alike = enough & ~undecided & ~excessive & (pl.col("bias_error") <= _NO_SCATTER * size)
    judged = pl.when(enough | gross, ~undecided)
    farthest = pl.Series(-special.ndtri(STRAY_ALPHA / 2 / floats(rows, "runs")))
    notes = {
        Note.CENSORED_ESTIMATED: pl.col("estimated"),
        Note.CENSORED_BOUND: (bounded != 0) & ~pl.col("undetected"),
        Note.NOT_DETECTED: pl.col("undetected"),
        Note.CENSORED_UNDECIDED: undecided,
        Note.RUNS_ALIKE: alike,
        Note.STRAY_RUN: pl.col("worst_z").abs() > farthest,
        Note.THETA_IMPLIED: theta.is_null() & (allowed > 0) & judged.then(exceeds(size, bound)),
    }
    return rows.with_columns(
        pl.col("censored", "withdrawn").fill_null(0),
        significant=judged.then(exceeds(size, bound)),
        excessive=pl.when(~alike.fill_null(False)).then(judged.then(excessive)),
        error=pl.coalesce("error", scores.combined_error(pl.col("bias_error"), theta)),
        note=codes_of(notes),
    ).drop(*_OF_CENSORING, "allowed", "sigma")

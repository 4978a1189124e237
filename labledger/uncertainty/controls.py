"""A period's control results made ready for estimates, for many series at once."""

from dataclasses import dataclass
from datetime import date
from typing import Self

import numpy as np
import polars as pl

from labledger.monitoring.censoring import MOST_CENSORED, SIDE, completed_values
from labledger.monitoring.groups import Groups, column, floats
from labledger.monitoring.history import RESULT_SCHEMA, History, Kind
from labledger.monitoring.mistyped import mistyped
from labledger.monitoring.resolution import resolution


@dataclass(frozen=True)
class Period:
    """`history` is without the `suspects`, which look mistyped, and has censored controls as expected.

    `quality` has a row for each series of controls: the rounding `step`, the count of `censored` results
    and their `censored_share`, whether it is `usable`, and the `widening` that gives back the SD they hide.
    """

    history: History
    suspects: pl.DataFrame
    quality: pl.DataFrame

    @classmethod
    def of(cls, results: pl.DataFrame, first_day: date, last_day: date) -> Self:
        history = History.of(results.filter(pl.col("day") >= first_day), as_of=last_day)
        suspects = mistyped(history)
        history = history.without(suspects["id"])
        expected, counts = _expected(history)
        quality = _steps(history).join(counts, "series_id", "full", coalesce=True)
        quality = quality.with_columns(
            pl.col("censored", "censored_share").fill_null(0),
            pl.col("widening").fill_null(1.0),
            pl.col("usable").fill_null(True),
        )
        return cls(history.counting(expected), suspects, quality)

    def control_runs(self) -> pl.DataFrame:
        """Those of the usable series, each with its `level`."""
        runs = self.history.runs_of(Kind.CONTROL).with_columns(level=pl.col("offset") + pl.col("mean"))
        return runs.join(self.quality.filter("usable"), "series_id", "semi", maintain_order="left")

    def summarised(self, runs: pl.DataFrame) -> pl.DataFrame:
        """`run_statistics` of each series, with its quality. Censoring is allowed for in both SDs."""
        rows = run_statistics(runs, "series_id").join(self.quality, "series_id", maintain_order="left")
        return rows.with_columns(pl.col("sd", "sd_r") * pl.col("widening"))


def run_statistics(runs: pl.DataFrame, *keys: str) -> pl.DataFrame:
    """Of neighbouring `runs`: the `level` and `sd` of their means, `sd_r`, and the mean `share` 1/n."""
    groups, sizes = Groups.of(runs, *keys), floats(runs, "n")
    counts, means, deviations = groups.centre(np.ones(runs.height), floats(runs, "mean"))
    with np.errstate(divide="ignore", invalid="ignore"):
        sd = np.sqrt(groups.sum(deviations**2) / (counts - 1))
        sd_r = np.sqrt(groups.sum(floats(runs, "squares")) / groups.sum(sizes - 1))
    return runs.select(keys)[groups.starts].with_columns(
        runs=groups.sizes.astype(np.int64),
        level=floats(runs, "offset")[groups.starts] + means,
        sd=column(np.where(counts > 1, sd, np.nan)),
        sd_r=column(np.where(np.isfinite(sd_r), sd_r, np.nan)),
        share=groups.sum(1 / sizes) / counts,
    )


def _steps(history: History) -> pl.DataFrame:
    runs = history.runs_of(Kind.CONTROL)
    series = Groups.of(runs, "series_id")
    steps = series.reduce(np.gcd, runs["step"].to_numpy())
    step = resolution(steps, floats(runs, "scale")[series.starts], series.sum(floats(runs, "n")))
    return runs.select("series_id")[series.starts].with_columns(step=step)


def _expected(history: History) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The censored controls at their expected values, and what they mean for each series."""
    censored, value = history.censored_controls(), pl.col("value")
    measured = history.results.filter(~pl.col("routine")).join(censored, "series_id", "semi")
    rows = pl.concat(part.select(*RESULT_SCHEMA) for part in (measured, censored)).sort("series_id", "id")
    seen = pl.when(~pl.col("censored")).then(value)
    share = pl.col("censored").mean().over("series_id")
    rows = rows.with_columns(
        # "Not detected" lies below whatever was measured.
        value=value.fill_null(seen.min().over("series_id")),
        side=pl.when("censored").then(SIDE).otherwise(0.0),
        usable=(share <= MOST_CENSORED) & (seen.max() > seen.min()).over("series_id").fill_null(False),
    )
    usable = rows.filter("usable")
    series = Groups.of(usable, "series_id")
    filled, information = completed_values(floats(usable, "value"), floats(usable, "side"), series)
    widening = usable.select("series_id")[series.starts].with_columns(
        widening=np.sqrt(series.sizes / series.sum(information))
    )
    counts = rows.group_by("series_id").agg(
        pl.col("usable").first(),
        censored=pl.col("censored").sum().cast(pl.Int64),
        censored_share=pl.col("censored").mean(),
    )
    return usable.with_columns(value=filled).filter("censored"), counts.join(widening, "series_id", "left")

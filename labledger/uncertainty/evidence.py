"""From a period's records to the evidence of each range, for many methods at once.

A `subject` is one laboratory's method and analyte, in one unit. Its number is that of its first series.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from labledger.monitoring import Characteristics
from labledger.monitoring.groups import Groups, floats
from labledger.monitoring.history import History, Kind
from labledger.uncertainty.controls import Period, run_statistics

ROUND_SCHEMA = pl.Schema(
    {"subject": pl.Int64(), "name": pl.String(), "day": pl.Date(), "dependent": pl.Boolean()}
    | dict.fromkeys(("value", "assigned", "u_assigned"), pl.Float64())
)
SPIKE_SCHEMA = pl.Schema(
    {"id": pl.Int64(), "series_id": pl.Int64(), "day": pl.Date(), "run": pl.String(), "sample": pl.String()}
    | {"value": pl.Float64(), "added": pl.Float64()}
)
_RANGE = ("subject", "attestation_id")


@dataclass(frozen=True, kw_only=True)
class Records:
    """Every figure is in its subject's unit.

    `series` has series_id, subject, material, and whether its reference value is `dependent` on the
    laboratory, or a `foreign_reference` in the unit of another quantity.

    Attestations are those of the subject's number. A censored spike has no value, and a round in the unit
    of another quantity has none. `u_added` is in %, by subject.
    """

    series: pl.DataFrame
    results: pl.DataFrame
    characteristics: Characteristics = field(default_factory=Characteristics)
    rounds: pl.DataFrame = field(default_factory=ROUND_SCHEMA.to_frame)
    spikes: pl.DataFrame = field(default_factory=SPIKE_SCHEMA.to_frame)
    u_added: Mapping[int, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Placing:
    """Puts each piece of evidence into the range that is attested for its level on the period's last day."""

    records: Records
    day: date

    def __call__(self, rows: pl.DataFrame, level: pl.Expr) -> pl.DataFrame:
        if "subject" not in rows:
            rows = rows.join(self.records.series, "series_id", maintain_order="left")
        days = pl.repeat(self.day, rows.height, dtype=pl.Date, eager=True)
        found = self.records.characteristics.attested(rows["subject"], days, rows.select(level).to_series())
        return rows.with_columns(found["attestation_id"])


def controls(period: Period, place: Placing) -> pl.DataFrame:
    """Each material's statistics. Its `bias` is from the `referenced` runs, whose SD is `bias_sd`."""
    runs = period.control_runs()
    known = place.records.characteristics.reference(runs["series_id"], runs["day"])
    against = runs.hstack(known.select("reference", "reference_error")).drop_nulls("reference")
    series = Groups.of(against, "series_id")
    deviations = against.with_columns(
        mean=pl.col("offset") - pl.col("reference") + pl.col("mean"), offset=0.0
    )
    biases = period.summarised(deviations).select(
        "series_id",
        referenced="runs",
        bias="level",
        bias_sd="sd",
        **{
            name: pl.Series(series.centre(np.ones(against.height), floats(against, name))[1])
            for name in ("reference", "reference_error")
        },
    )
    figures = period.summarised(runs).select("series_id", "runs", "level", "sd", "sd_r", "share")
    rows = period.quality.join(figures, "series_id", "left").join(biases, "series_id", "left")
    rows = rows.join(runs.group_by("series_id").agg(latest=pl.col("day").max()), "series_id", "left")
    return place(rows.sort("series_id"), pl.coalesce("reference", "level"))


def duplicates(history: History, place: Placing) -> pl.DataFrame:
    """The replicates of routine samples inside a run, pooled in each range."""
    runs = _sample_runs(history).filter(pl.col("n") > 1)
    return _pooled(runs.with_columns(df=pl.col("n") - 1), place)


def remeasured(history: History, place: Placing) -> pl.DataFrame:
    """Routine samples measured on several days (ISO 5725-3, 8.2). Each day gives its first run."""
    runs = _sample_runs(history).unique(("series_id", "sample", "day"), keep="first", maintain_order=True)
    runs = runs.filter(pl.len().over("series_id", "sample") > 1).sort("series_id", "sample", "day")
    samples = run_statistics(runs, "series_id", "sample").with_columns(df=pl.col("runs") - 1)
    return _pooled(samples.with_columns(squares=pl.col("sd") ** 2 * pl.col("df")), place)


def recoveries(history: History, place: Placing) -> pl.DataFrame:
    """What was `found` of each spike: against its sample in the same run, or else that day's last."""
    day = ("series_id", "sample", "day")
    spikes = place.records.spikes.filter(pl.col("added") > 0).sort("id")
    spiked = spikes.group_by(*day, "run", "added", maintain_order=True).agg(
        level=pl.when(pl.col("value").null_count() == 0).then(pl.col("value").mean())
    )
    bare = _sample_runs(history)
    for name, keys in (("in_run", (*day, "run")), ("in_day", day)):
        last = bare.unique(keys, keep="last").select(*keys, pl.col("level").alias(name))
        spiked = spiked.join(last, keys, "left", nulls_equal=True, maintain_order="left")
    found = spiked.with_columns(found=pl.col("level") - pl.coalesce("in_run", "in_day"))
    return place(found, pl.coalesce("level", "added"))


def censored_samples(history: History, place: Placing) -> pl.DataFrame:
    """Only those that would have been one of several replicates."""
    run = ("series_id", "sample", "day", "run")
    rows = history.left_out.filter("routine", "censored", ~pl.col("withdrawn")).drop_nulls("sample")
    rows = rows.join(_sample_runs(history).select(*run, "level").unique(run), run, nulls_equal=True)
    return place(rows, pl.col("level")).group_by(_RANGE).len("count")


def _sample_runs(history: History) -> pl.DataFrame:
    runs = history.runs_of(Kind.ROUTINE).drop_nulls("sample")
    return runs.with_columns(level=pl.col("offset") + pl.col("mean"))


def _pooled(samples: pl.DataFrame, place: Placing) -> pl.DataFrame:
    """Both the absolute and the relative SD, the second only from the samples above zero."""
    rows = place(samples, pl.col("level")).sort(*_RANGE, maintain_order=True)
    groups, levels = Groups.of(rows, *_RANGE), floats(rows, "level")
    squares, df, positive = floats(rows, "squares"), floats(rows, "df"), levels > 0
    relative = np.where(positive, squares * (100 / np.where(positive, levels, 1)) ** 2, 0)
    return rows.select(_RANGE)[groups.starts].with_columns(
        count=groups.sizes,
        df=groups.sum(df),
        squares=groups.sum(squares),
        relative_df=groups.sum(df * positive),
        relative_squares=groups.sum(relative),
        low=groups.reduce(np.minimum, levels),
        high=groups.reduce(np.maximum, levels),
    )

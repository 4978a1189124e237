"""A method's results gathered into runs: a row for each run of each series, in the order measured."""

import polars as pl

from labledger.bench.codes import Means
from labledger.monitoring.history import RUN_LABELS, completed, number_in, order_in_a_day

# `censored` is "<" or ">" with the limit in `value`, or any mark with no number. `spike` is the amount added.
RESULT_SCHEMA = pl.Schema(
    dict.fromkeys(("id", "series_id", "operator_id", "instrument_id"), pl.Int64())
    | dict.fromkeys(("time", "run", "calibration", "sample", "replicate", "kind", "censored"), pl.String())
    | {"day": pl.Date(), "value": pl.Float64(), "spike": pl.Float64()}
)
# The series of a method that share these were measured together.
WHOLE_RUN = ("day", *RUN_LABELS)
# The runs that share these follow one another on one chart.
CHART = ("series_id", "kind")


def gathered(results: pl.DataFrame) -> pl.DataFrame:
    """A run's `id` is that of its first result. `least` and `most` bound its mean, if it is censored."""
    numbered = pl.int_range(1, pl.len() + 1)
    results = completed(results, RESULT_SCHEMA, id=numbered, kind=pl.lit(Means.CONTROL.value))
    value, sign = pl.col("value"), pl.col("censored")
    unknown = sign.is_not_null() & value.is_null()
    runs = (
        results.lazy()
        .with_columns(
            kind=pl.when(pl.col("spike").is_not_null()).then(pl.lit(Means.SPIKE.value)).otherwise("kind"),
            # The `sample` of a control or a blank is only a portion, so it does not divide a run.
            sample=pl.when(pl.col("kind") == Means.ROUTINE).then("sample"),
            floor=pl.when(unknown | (sign == "<")).then(float("-inf")).otherwise(value),
            ceiling=pl.when(unknown | (sign == ">")).then(float("inf")).otherwise(value),
        )
        .sort(number_in("replicate"), "id")
        .group_by(*CHART, *WHOLE_RUN, "sample", "spike")
        .agg(
            pl.col("id", "time").min(),
            n=pl.len().cast(pl.Int64),
            ids="id",
            values=value,
            signs=sign,
            censored=sign.count() > 0,
            undetected=unknown.any(),
            least=pl.col("floor").mean(),
            most=pl.col("ceiling").mean(),
            highest=pl.col("floor").max(),
            lowest=pl.col("ceiling").min(),
        )
        .with_columns(mean=pl.when(~pl.col("censored")).then("least"))
    )
    return runs.sort(*CHART, "day", *order_in_a_day(*CHART, "day")).collect()


def named_a_repeat() -> pl.Expr:
    """Whether a run's label says that it is a repeat. «Повторность» is a replicate, and does not."""
    return pl.col("run").str.contains(r"(?i)(^|\P{L})(repeat|повтор|повторная|повторно)(\P{L}|$)")


def next_label(labels: pl.Series) -> str:
    """A label for a new run, which comes after these labels of its day."""
    numbers = labels.cast(pl.String).to_frame("run").select(number_in("run").max()).item()
    return str(max(numbers or 0, labels.n_unique()) + 1)

"""Stored results as the texts of a results file, with no digit lost."""

from decimal import Decimal

import polars as pl

from db.results.series import plain_digits
from labledger.units import convert, same_unit


def as_file(rows: pl.DataFrame) -> pl.DataFrame:
    """Replace the numbers and `date` by texts. Numbers are in `series_unit`, with the digits typed."""
    rows = rows.with_columns(
        value=plain_digits(), error="written_error", spike_added=pl.col("spike_added").cast(pl.String)
    )
    for written, kept in rows.select("written_unit", "series_unit").drop_nulls().unique().iter_rows():
        if not same_unit(written, kept):
            rows = _converted(rows, written, kept)
    from labledger.reading.values.conditions import exposure_text  # a plain listing starts without the reader

    censored = pl.col("censored")
    exposures = {days: exposure_text(days) for days in rows["exposure"].drop_nulls().unique()}
    return rows.with_columns(
        exposure=pl.col("exposure").replace_strict(exposures, default=None, return_dtype=pl.String)
        if exposures
        else pl.lit(None, pl.String),
        temperature=pl.col("temperature").cast(pl.String),
        value=pl.when(censored == "nd")
        .then(pl.lit("n.d."))
        .when(pl.col("value").is_null())
        .then(pl.lit("over range"))
        .otherwise(censored.fill_null("") + pl.col("value")),
        date=pl.concat_str(pl.col("day").cast(pl.String), "time", separator="T", ignore_nulls=True).replace(
            "", None
        ),
        unit="series_unit",
    )


def _converted(rows: pl.DataFrame, written: str, kept: str) -> pl.DataFrame:
    chosen = (pl.col("written_unit") == written) & (pl.col("series_unit") == kept)
    part = rows.filter(chosen)
    texts = pl.concat([part["value"], part["error"], part["spike_added"]]).drop_nulls().unique()
    moved = {text: f"{convert(Decimal(text), written, kept):f}" for text in texts}
    return rows.with_columns(
        pl.when(chosen).then(pl.col(name).replace(moved)).otherwise(name)
        for name in ("value", "error", "spike_added")
    )

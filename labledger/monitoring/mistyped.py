"""The results of a history that look mistyped."""

import polars as pl

from labledger.monitoring.history import History


def mistyped(history: History) -> pl.DataFrame:
    """`id`, `series_id`, `routine`, `day` and `value`, with the `level` of the series or routine sample."""
    return history.lone


def without_mistyped(history: History) -> History:
    return history.without(mistyped(history)["id"])

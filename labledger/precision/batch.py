"""The nested ANOVA of thousands of data sets in one pass."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from labledger.distributions import sd_interval
from labledger.errors import InputError
from labledger.precision.components import Negative, solve_components
from labledger.precision.nested import source_names
from labledger.precision.sums import Floats, Sums, nested_sums
from labledger.translations import _

if TYPE_CHECKING:
    import polars as pl


def nested_anova_by(
    frame: "pl.DataFrame",
    *,
    by: Sequence[str],
    factors: Sequence[str],
    value: str = "value",
    negative: Negative = Negative.KEEP,
) -> "pl.DataFrame":
    """A row for each data set and source: `by`, source, n, mean, df, ss, ms, component, sd, sd_df,
    sd_lower, sd_upper. What is not estimable is null.

    Null values are left out; a null label is a label. A Decimal column is centred exactly.
    """
    import polars as pl  # the rest of the package needs no data frames, and starts faster without

    names = source_names(factors)
    rows = frame.select(*by, *factors, value).drop_nulls(value)
    sets, means, sums = _sums(rows, by, factors, value)
    figures = _figures(means, sums, negative)
    each = np.repeat(np.arange(len(sets)), len(names))
    table = pl.DataFrame(
        {
            **{name: rows[name].gather(sets[each]) for name in by},
            "source": pl.Series(names).gather(np.tile(np.arange(len(names)), len(sets))),
            **{name: pl.Series(column.ravel(), nan_to_null=True) for name, column in figures.items()},
        }
    )
    table = table.cast({"n": pl.Int64, "df": pl.Int64})
    return table.sort(by, maintain_order=True) if by else table


def _sums(
    rows: "pl.DataFrame", by: Sequence[str], factors: Sequence[str], value: str
) -> tuple[np.ndarray, Floats, Sums]:
    """A row number from each data set, its mean, and the sums."""
    codes = [_codes(rows[name]) for name in (*by, *factors)]
    order = _order(codes, len(rows))
    opening = np.arange(len(rows)) == 0
    openings = [opening]
    for code in codes:
        openings.append(openings[-1] | (np.diff(code[order], prepend=-1) != 0))
    openings = openings[len(by) :]
    starts = np.flatnonzero(openings[0])
    offsets, deviations = _centred(rows[value].gather(order), starts)
    means, sums = nested_sums(deviations, openings)
    return order[starts], offsets + means, sums


def _codes(labels: "pl.Series") -> np.ndarray:
    """A small whole number for each label. Identifiers and dates that lie close need no look-up."""
    import polars as pl

    numbers = labels.to_physical()
    if numbers.dtype in (pl.Int32, pl.Int64) and len(numbers) and not numbers.has_nulls():
        whole = numbers.to_numpy().astype(np.int64, copy=False)
        if int(whole.max()) - int(whole.min()) < len(whole):
            return whole - int(whole.min())
    distinct = labels.unique().sort()
    codes = labels.replace_strict(distinct, pl.int_range(len(distinct), eager=True))
    return codes.to_numpy().astype(np.int64, copy=False)


def _order(codes: Sequence[np.ndarray], length: int) -> np.ndarray:
    """Sorting one combined key is several times faster than sorting column by column."""
    import polars as pl

    key = np.zeros(length, dtype=np.int64)
    for code in codes:
        levels = int(code.max(initial=0)) + 1
        if int(key.max(initial=0)) * levels >= 2**62:
            key = np.unique(key, return_inverse=True)[1]
        key = key * levels + code
    return pl.Series(key).arg_sort().to_numpy().astype(np.intp)


def _centred(values: "pl.Series", starts: np.ndarray) -> tuple[Floats, Floats]:
    """Each data set's first value, and the values less it, subtracted before going to floats."""
    import polars as pl

    if not values.dtype.is_numeric() or not values.cast(pl.Float64).is_finite().all():
        raise InputError(_("Column “{column}” must hold only numbers.", column=values.name))
    if not values.dtype.is_decimal():
        values = values.cast(pl.Float64)
    firsts = values.gather(np.repeat(starts, np.diff(starts, append=len(values))))
    return values.gather(starts).cast(pl.Float64).to_numpy(), (values - firsts).cast(pl.Float64).to_numpy()


def _figures(means: Floats, sums: Sums, negative: Negative) -> dict[str, Floats]:
    solved = solve_components(sums, negative=negative)
    lower, upper = sd_interval(solved.sd, solved.sd_df)
    return {
        "n": np.broadcast_to(sums.n[:, None], solved.df.shape),
        "mean": np.broadcast_to(means[:, None], solved.df.shape),
        "df": solved.df,
        "ss": sums.squares,
        "ms": solved.mean_squares,
        "component": solved.components,
        "sd": solved.sd,
        "sd_df": solved.sd_df,
        "sd_lower": lower,
        "sd_upper": upper,
    }

"""Which rows of a file are stored already, which differ from a stored result, and which are new.

A result has no key of its own, so rows are matched as multisets: two equal rows take two equal results.
Each stored result is taken once, by the first of these that fits:

1. the row equals it, or one of its earlier versions;
2. they are equal but for labels that one side does not give at all for that day, or for what a spreadsheet
   changes on saving: leading zeros, seconds and time zones;
3. they have the same number and differ in a detail, such as the operator;
4. they have the same labels and differ in the number.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

NUMBER = ("value", "censored", "error", "spike_added")
_POSITION = ("day", "time", "run", "sample", "replicate", "exposure", "temperature")
_CONDITIONS = ("operator_id", "instrument_id", "calibration")
LABELS = (*_POSITION, *_CONDITIONS, "note")
COMPARED = ("series_id", "study_id", "kind", *LABELS, *NUMBER)

# Rows are compared within one day of a series, or within one study of it.
_GROUP = ("series_id", "study_id", "_day")
_CODES = ("run", "sample", "replicate", "calibration")
# Hours and minutes; seconds, unless they are 00; the zone.
_TIME_PARTS = ("^(.{5})", r"^.{5}(:[1-5][0-9]|:0[1-9])", "([-+].*)")
_PAIR = {"index": pl.Int64, "id": pl.Int64}


@dataclass(frozen=True)
class Matches:
    """Frames of a row's `index` and a stored result's `id`. Rows in none of them are new.

    `changed` pairs are not `certain` where several stored results, or several rows, could be meant.
    """

    same: pl.DataFrame
    former: pl.DataFrame
    changed: pl.DataFrame


def match(rows: pl.DataFrame, latest: pl.DataFrame, earlier: pl.DataFrame) -> Matches:
    """`rows` have an `index`; `latest` and `earlier` versions have the `id` of the latest."""
    live, withdrawn = latest.filter(~pl.col("withdrawn")), latest.filter("withdrawn")
    pool = _Pool(rows.select("index", *COMPARED), live, pl.concat([withdrawn, earlier]))
    same = [pool.take(pair(pool.rows, pool.live, COMPARED))]
    former = [pool.take(_pair_former(pool.rows, pool.past, COMPARED))]
    every = (*_GROUP, "kind", *LABELS, *NUMBER)
    alike = pool.take(pair(*_comparable(pool.rows, pool.live), every))
    former.append(pool.take(_pair_former(*_comparable(pool.rows, pool.past), every)))
    richer = _says_more(alike, rows, live)
    same.append(alike.join(richer, "index", "anti"))
    changed = [richer.with_columns(certain=True)]
    for keys in ((*_POSITION, *NUMBER), ("kind", *_POSITION, *_CONDITIONS)):
        changed.append(pool.take(_candidates(*_comparable(pool.rows, pool.live), [*_GROUP, *keys])))
    return Matches(pl.concat(same), pl.concat(former), pl.concat(changed))


@dataclass
class _Pool:
    """What is not yet matched on each side."""

    rows: pl.DataFrame
    live: pl.DataFrame
    past: pl.DataFrame

    def take(self, pairs: pl.DataFrame) -> pl.DataFrame:
        if pairs.height:
            self.rows = self.rows.filter(~pl.col("index").is_in(pairs["index"].implode()))
            free = ~pl.col("id").is_in(pairs["id"].implode())
            self.live, self.past = self.live.filter(free), self.past.filter(free)
        return pairs


def pair(rows: pl.DataFrame, stored: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """The n-th row with some keys takes the n-th stored result with them."""
    if rows.is_empty() or stored.is_empty():
        return pl.DataFrame(schema=_PAIR)
    used = [key for key in keys if rows[key].count() or stored[key].count()]
    turn = pl.int_range(pl.len()).over(used).alias("_turn")
    left, right = rows.select("index", *used, turn), stored.select("id", *used, turn)
    return left.join(right, [*used, "_turn"], nulls_equal=True, maintain_order="left").select(*_PAIR)


def _pair_former(rows: pl.DataFrame, past: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """All the versions of one result stand for one row."""
    pairs = pair(rows, past.unique(["id", *keys], maintain_order=True), keys)
    return pairs.unique("id", keep="first", maintain_order=True)


def _comparable(rows: pl.DataFrame, stored: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Both sides in the groups that they share, with the labels blanked that only one side gives there."""
    day = pl.when(pl.col("study_id").is_null()).then("day").alias("_day")
    codes = pl.col(_CODES).str.replace("^0+([0-9]+)$", "$1")
    rows, stored = rows.with_columns(day, codes), stored.with_columns(day, codes)
    minutes, seconds, zone = (pl.col("time").str.extract(part, 1) for part in _TIME_PARTS)
    time = pl.concat_str(
        minutes, pl.when("_seconds").then(seconds), pl.when("_zone").then(zone), ignore_nulls=True
    )

    def against(side: pl.DataFrame, other: pl.DataFrame) -> pl.DataFrame:
        given = other.group_by(_GROUP).agg(
            pl.col(LABELS).is_not_null().any().name.prefix("_given_"),
            _seconds=seconds.is_not_null().any(),
            _zone=zone.is_not_null().any(),
        )
        side = side.join(given, _GROUP, nulls_equal=True, maintain_order="left")
        side = side.with_columns(time=pl.when(minutes.is_not_null()).then(time))
        return side.with_columns(pl.when(f"_given_{name}").then(name) for name in LABELS)

    if rows.is_empty() or stored.is_empty():
        return rows.clear(), stored.clear()
    return against(rows, stored), against(stored, rows)


def _says_more(pairs: pl.DataFrame, rows: pl.DataFrame, stored: pl.DataFrame) -> pl.DataFrame:
    """The pairs whose row gives a label that the stored result lacks."""
    both = pairs.join(rows.select("index", *LABELS), "index").join(stored.select("id", *LABELS), "id")
    gained = (pl.col(name).is_not_null() & pl.col(f"{name}_right").is_null() for name in LABELS)
    return both.filter(pl.any_horizontal(gained)).select(*_PAIR)


def _candidates(rows: pl.DataFrame, stored: pl.DataFrame, keys: Sequence[str]) -> pl.DataFrame:
    """Pairs with equal `keys`. One is certain if any other choice would leave the same record."""
    pairs = pair(rows, stored, keys)
    if pairs.is_empty():
        return pairs.with_columns(certain=pl.lit(True))
    size, forms = pl.len().over(keys), pl.struct(COMPARED).n_unique().over(keys)
    left = rows.select("index", rows=size, row_forms=forms)
    right = stored.select("id", results=size, result_forms=forms)
    more_rows, more_results = pl.col("rows") > pl.col("results"), pl.col("results") > pl.col("rows")
    one_row, one_result = pl.col("row_forms") == 1, pl.col("result_forms") == 1
    certain = (one_result & ~more_rows) | (one_row & ~more_results) | (one_row & one_result)
    return pairs.join(left, "index").join(right, "id").select(*_PAIR, certain=certain)

"""Values that look mistyped: a slipped digit, decimal mark or unit. A lone blunder looks just the same."""

import polars as pl

# In robust SDs. Few days give a poor SD, and their results may all share one run's error.
_FAR, _FOR_FEW_DAYS = 6, 60
# Half of a slipped decimal mark, and well under a slipped unit, so that scatter hides neither.
_DECIMAL_RATIO, _UNIT_RATIO = 5, 300
_QUARTILE_OF_DISTANCE = 1.15
_FEWEST_PEERS = 3
# A value stands alone if none of so many results on each side strays by this part of its distance.
_NEIGHBOURS, _NEAR_PART = 6, 0.4
# More lone values than this are the method's own scatter.
_MOST, _MOST_SHARE = 2, 0.05
_NEAREST_SAMPLES, _FEWEST_SAMPLES = 15, 5

_VALUE, _LEVEL, _DISTANCE = map(pl.col, ("value", "level", "distance"))
_COLUMNS = ("id", "series_id", "routine", "day", "value", "level")


def lone_values(results: pl.DataFrame) -> pl.DataFrame:
    """The results that stand alone, far from the `level` of their series or routine sample.

    `results` are in the order of series and day.
    """
    rows = results.select(*_COLUMNS[:-1], "sample", stored=pl.lit(False))
    return _judged(rows).filter("lone").select(_COLUMNS)


def doubtful(rows: pl.DataFrame) -> pl.DataFrame:
    """The new rows that deserve a warning: the mistyped, and any number of them that are several times off.

    `rows` have `id`, `series_id`, `routine`, `day`, `sample`, `value`, and `stored` on the earlier ones.
    """
    size = _VALUE.abs()
    earlier = pl.when("stored", size > 0).then(size)
    level = pl.coalesce(earlier.median(), pl.when(size > 0).then(size).quantile(0.5, "lower"))
    about_zero = (_VALUE.min() < 0) & (_VALUE.max() > 0)
    levels = rows.group_by("series_id").agg(level=level, about_zero=about_zero)
    # With no peers at its own level, a value can still be in the wrong unit.
    off = (size > _LEVEL * _UNIT_RATIO) | ((size * _UNIT_RATIO < _LEVEL) & (size > 0) & ~pl.col("about_zero"))
    found = (
        _judged(rows.sort("series_id", "day", maintain_order=True)).filter(pl.col("lone") | pl.col("gross")),
        rows.join(levels, "series_id").filter(off),
    )
    new = pl.concat(part.filter(~pl.col("stored")).select(_COLUMNS) for part in found)
    return new.unique("id", keep="first").sort("id")


def _judged(rows: pl.DataFrame) -> pl.DataFrame:
    """The rows that are far off. A `gross` one is also several times its level, or a small part of it."""
    parts = [_of_controls(rows.filter(~pl.col("routine")))]
    if rows["routine"].any():
        parts.append(_of_samples(rows.filter("routine")))
    far = pl.concat(part.select(*_COLUMNS, "stored", "gross", "lone", "count") for part in parts)
    rare = pl.col("lone").sum().over("series_id", "routine") <= (pl.col("count") * _MOST_SHARE).clip(_MOST)
    return far.with_columns(lone=pl.col("lone") & rare)


def _times_off(level: pl.Expr) -> pl.Expr:
    return (_VALUE * level > 0) & ~(_VALUE / level).is_between(1 / _DECIMAL_RATIO, _DECIMAL_RATIO)


def _of_controls(rows: pl.DataFrame) -> pl.DataFrame:
    rows = _measured(rows)
    if not rows["far"].any():
        return rows.clear().with_columns(lone=False)
    rows = rows.filter(pl.col("series_id").is_in(rows.filter("far")["series_id"].unique().implode()))
    days = rows.group_by("series_id", "day", maintain_order=True).agg(pl.col("gross").all())
    # A level that holds for the whole of the day before, or after, is no slip.
    lasts = pl.any_horizontal(_beside(pl.col("gross"), lag).fill_null(False) for lag in (1, -1))
    rows = rows.join(
        days.select("series_id", "day", lasts=lasts), ("series_id", "day"), "left", maintain_order="left"
    )
    lags = [lag for lag in range(-_NEIGHBOURS, _NEIGHBOURS + 1) if lag]
    # A gross neighbour is a slip of its own, and says nothing of the scatter there.
    near = pl.max_horizontal(_beside(pl.when(~pl.col("gross")).then(_DISTANCE), lag) for lag in lags)
    lone = pl.when("gross").then(~pl.col("lasts")).otherwise(near < _NEAR_PART * _DISTANCE)
    return rows.with_columns(lone=lone.fill_null(False)).filter("far")


def _measured(rows: pl.DataFrame) -> pl.DataFrame:
    """Each value's distance from its series' median, against the upper quartile of those distances."""
    # A whole file may be in the wrong unit, so what is stored sets the level.
    earlier = pl.when(pl.col("stored").sum() >= _FEWEST_PEERS).then(
        pl.when("stored").then(_VALUE).quantile(0.5, "lower")
    )
    levels = rows.group_by("series_id").agg(
        level=pl.coalesce(earlier, _VALUE.quantile(0.5, "lower")),
        count=pl.len(),
        days=pl.col("day").n_unique(),
        anchored=earlier.is_not_null(),
    )
    rows = rows.join(levels.filter(pl.col("count") >= _FEWEST_PEERS), "series_id", maintain_order="left")
    rows = rows.with_columns(distance=(_VALUE - _LEVEL).abs(), off=_times_off(_LEVEL))
    peer = pl.col("stored") | ~(pl.col("anchored") & pl.col("off"))
    scales = rows.group_by("series_id").agg(
        sd=pl.when(peer).then(_DISTANCE).quantile(0.75, "lower") / _QUARTILE_OF_DISTANCE,
        # Rounded results may be mostly equal, and one step of the last digit is then no distance at all.
        step=pl.when(_DISTANCE > 0, ~pl.col("off")).then(_DISTANCE).min().fill_null(0),
    )
    sd = pl.max_horizontal("sd", "step")
    gross = pl.col("off") & (_FAR * sd < _DISTANCE)
    far = (_FAR + _FOR_FEW_DAYS / pl.col("days")) * sd < _DISTANCE
    return rows.join(scales, "series_id", maintain_order="left").with_columns(gross=gross, far=gross | far)


def _beside(figure: pl.Expr, lag: int) -> pl.Expr:
    return pl.when(pl.col("series_id") == pl.col("series_id").shift(lag)).then(figure.shift(lag))


def _of_samples(rows: pl.DataFrame) -> pl.DataFrame:
    """A routine sample's range against those of the samples nearest in level. Only a gross slip shows.

    Of a pair, the one farther from the series' usual level is taken. Leaving out either has the same effect.
    """
    sample = ("series_id", "sample")
    rows = rows.drop_nulls("sample").with_columns(count=pl.len().over("series_id"))
    samples = rows.group_by(sample).agg(
        n=pl.len(), low=_VALUE.min(), high=_VALUE.max(), middle=_VALUE.median()
    )
    width = pl.col("high") - pl.col("low")
    usual = width.rolling_quantile(0.75, "lower", _NEAREST_SAMPLES, min_samples=1, center=True)
    samples = (
        samples.filter(pl.col("n") > 1)
        .filter(pl.len().over("series_id") >= _FEWEST_SAMPLES)
        .sort("series_id", "low", "sample")
        .with_columns(usual=usual.over("series_id"), typical=pl.col("middle").median().over("series_id"))
        .filter(pl.col("low") > 0, pl.col("high") > _DECIMAL_RATIO * pl.col("low"))
        .filter(width > _FAR * pl.col("usual"))
    )
    low_is_off = pl.col("low") * pl.col("high") < pl.col("typical") ** 2
    partner = pl.when(low_is_off).then("high").otherwise("low")
    levels = samples.select(*sample, level=pl.when(pl.col("n") > 2).then("middle").otherwise(partner))
    return rows.join(levels, sample).filter(_times_off(_LEVEL)).with_columns(gross=True, lone=True)

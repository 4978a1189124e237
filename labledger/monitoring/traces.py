"""A series' chart reduced to what judging a whole method needs, small enough to keep."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from labledger.distributions import special
from labledger.monitoring import resolution
from labledger.monitoring.characteristics import Characteristics
from labledger.monitoring.chart_rules import ACTION_LIMIT
from labledger.monitoring.groups import Groups, floats
from labledger.monitoring.own_history import on_own_history
from labledger.precision.sums import Floats

# `z` is the run's mean in σ. `spread` is the |z| that is as rare as its replicates' scatter. `level` is the
# tolerated bias that the series has shown so far, in σ, and `share` is σ as a part of the centre.
_POINT = np.dtype([("day", "<i4"), ("z", "<f4"), ("spread", "<f4"), ("level", "<f4"), ("share", "<f4")])
# The level rests on so many runs, which end so many runs back: a new shift must not explain itself.
_LEVEL_RUNS, _LEVEL_LAG = 100, 10
_LARGEST = 1e30


def traces(points: pl.DataFrame, characteristics: Characteristics) -> dict[int, bytes]:
    """By series, its `chart_points` with limits, if only their own. σ is widened by what rounding adds."""
    points = on_own_history(points).filter(pl.col("z").is_not_null())
    if points.is_empty():
        return {}
    series, sigma, sd_r = Groups.of(points, "series_id"), floats(points, "sigma"), floats(points, "sd_r")
    sizes = floats(points, "n")
    counts, steps = series.sum(sizes), series.reduce(np.gcd, points["step"].to_numpy())
    step = resolution.resolution(steps, floats(points, "scale")[series.starts], counts)
    step, counts = series.spread(step), series.spread(counts)
    sigma_shown, sd_r = (
        sd * np.sqrt(1 + resolution.added_variance(resolution.in_sigmas(step, sd, counts)))
        for sd in (sigma, sd_r)
    )
    z = floats(points, "z") * sigma / sigma_shown
    ranged = ~np.isnan(floats(points, "range") + sd_r)
    spread = np.zeros(len(z))
    tail = _chi_square_tail(sizes[ranged] - 1, (floats(points, "squares") / sd_r**2)[ranged])
    spread[ranged] = -special.ndtri(tail / 2)
    centre = np.abs(floats(points, "centre"))
    figures = {
        "z": z,
        "spread": spread,
        "level": _level(points, z, _tolerated(points, characteristics) / sigma_shown),
        "share": sigma_shown / np.where(centre > 0, centre, np.nan),
    }
    packed = np.empty(len(z), _POINT)
    packed["day"] = points["day"].to_physical().to_numpy()
    for name, figure in figures.items():
        packed[name] = np.clip(figure, -_LARGEST, _LARGEST)
    pieces = (piece.tobytes() for piece in np.split(packed, series.starts[1:]))
    return dict(zip(points["series_id"].gather(series.starts), pieces, strict=True))


def traced_points(series: pl.DataFrame, packed: Sequence[bytes]) -> pl.DataFrame:
    """Each row of `series`, repeated for every point of its trace."""
    pieces = [np.frombuffer(one, _POINT, len(one) // _POINT.itemsize) for one in packed]
    points = np.concatenate([np.empty(0, _POINT), *pieces])
    rows = series[np.repeat(np.arange(len(pieces)), np.array([len(piece) for piece in pieces], np.intp))]
    figures = {name: points[name].astype(np.float64) for name in ("z", "spread", "level", "share")}
    return rows.hstack(pl.DataFrame({"day": pl.Series(points["day"].copy()).cast(pl.Date), **figures}))


def _chi_square_tail(df: Floats, values: Floats) -> Floats:
    """Most runs are pairs, for which the normal distribution gives the same far faster."""
    tail: Floats = special.erfc(np.sqrt(values / 2))
    tail[df > 1] = special.chdtrc(df[df > 1], values[df > 1])
    return tail


def _tolerated(points: pl.DataFrame, characteristics: Characteristics) -> Floats:
    """√(θ² + Δ_X²): a bias within it is no fault."""
    series, days = points["series_id"], points["day"]
    theta = floats(characteristics.attested(series, days, points["centre"]), "theta")
    error = floats(characteristics.reference(series, days), "reference_error")
    return np.hypot(np.nan_to_num(theta), np.nan_to_num(error))


def _level(points: pl.DataFrame, z: Floats, tolerated: Floats) -> Floats:
    """The mean of earlier runs on the same chart, less its standard error."""
    charts = Groups.of(points, "series_id", "limits_id", "centre")
    runs = np.clip(charts.positions - _LEVEL_LAG, 1, _LEVEL_RUNS)
    mean = charts.sum_before(np.clip(z, -ACTION_LIMIT, ACTION_LIMIT), _LEVEL_RUNS, _LEVEL_LAG) / runs
    level: Floats = np.sign(mean) * np.clip(np.abs(mean) - runs**-0.5, 0, tolerated)
    return level

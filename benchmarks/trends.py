"""`python -m benchmarks.trends`: how often a method's mark fails. See docs/methods/trends.md."""

from datetime import date

import numpy as np
import polars as pl

from labledger.monitoring import Characteristics, History, Span, Verdict, bias_windows, precision_windows
from labledger.monitoring.trends import bias_marks, joined_marks, precision_marks

SEED = 16
LEVEL, SD_R, SD_BETWEEN, RUNS = 100.0, 1.0, 1.0, 10
SD_I = (SD_R**2 + SD_BETWEEN**2) ** 0.5
# The series of the method, and how `months` departs from a sound one.
CASES: dict[str, tuple[int, dict[str, float]]] = {
    "1 series": (1, {}),
    "60 series": (60, {}),
    "60 series, rounded to σ_r": (60, {"step": SD_R}),
    "60 series, the lowest 5 % censored": (60, {"censored_below": LEVEL - 1.645 * SD_I}),
    "60 series, one twice as scattered and off by 2σ_I": (60, {"scatter": 2, "shift": 2 * SD_I}),
}


def months(
    series: int,
    count: int,
    *,
    step: float = 0,
    censored_below: float = 0,
    scatter: float = 1,
    shift: float = 0,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The joined marks of precision and of bias, for `count` months of ten runs in duplicate."""
    chance, shape = np.random.default_rng(SEED), (series, count, RUNS, 2)
    errors = chance.normal(0, SD_BETWEEN, (*shape[:-1], 1)) + chance.normal(0, SD_R, shape)
    errors[0] = errors[0] * scatter + shift
    values = (LEVEL + errors).ravel()
    values = np.round(values / step) * step if step else values
    ids, month, run, _replicate = (axis.ravel() for axis in np.indices(shape))
    results = pl.DataFrame({"series_id": ids, "month": month, "run": run}).select(
        "series_id",
        day=pl.date(2000 + pl.col("month") // 12, pl.col("month") % 12 + 1, pl.col("run") + 1),
        value=np.maximum(values, censored_below),
        censored=values < censored_below,
    )
    each = pl.DataFrame({"series_id": range(series)})
    known = Characteristics(
        each.with_columns(repeatability_sd=SD_R, intermediate_sd=SD_I), each.with_columns(reference=LEVEL)
    )
    history = History.of(results, as_of=date(2000 + count // 12 + 1, 1, 1))
    precision, bias = (one(history, known, spans=[Span.MONTH]) for one in (precision_windows, bias_windows))
    return joined_marks(precision_marks(precision), ()), joined_marks(bias_marks(bias, precision), ())


def main() -> None:
    failing = pl.col("verdict").is_in([Verdict.WARNING, Verdict.EXCEEDED])
    shares = {
        "failed": failing,
        "exceeded": pl.col("verdict") == Verdict.EXCEEDED,
        "alone": pl.col("failed") > 0,
    }
    for name, (series, departures) in CASES.items():
        found = months(series, 1200, **departures)
        rates = (
            marks.select(**{key: 100 * one.mean() for key, one in shares.items()}).row(0) for marks in found
        )
        print(name, *(" / ".join(f"{rate:.1f}" for rate in row) for row in rates), sep=" | ")


if __name__ == "__main__":
    main()

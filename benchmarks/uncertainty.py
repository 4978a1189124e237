"""How often ±U holds the truth, and how often a review proposes a change: `python -m benchmarks.uncertainty`.

Simulated normal results at the level 100, in pairs, with σ_I = 1 and σ_r = 0.7. The reference value is
wrong by a normal error with u(C) = 0.3. Every series goes through the functions that the warehouse calls.
"""

from collections.abc import Callable
from datetime import date, timedelta
from statistics import fmean

import numpy as np
import polars as pl
from scipy import special

from labledger.monitoring import Characteristics
from labledger.uncertainty import ChartLimits, Records, range_budgets, result_sd, review_limits
from labledger.uncertainty.controls import Period

SERIES, SEED = 2000, 537
LEVEL, SD_R, U_REFERENCE = 100.0, 0.7, 0.3
LAST_DAY = date(2025, 12, 31)

_VALUE = pl.col("value")


def _censored(limit: float) -> Callable[[pl.DataFrame], pl.DataFrame]:
    return lambda rows: rows.with_columns(censored=limit > _VALUE, value=_VALUE.clip(lower_bound=limit))


KINDS: dict[str, Callable[[pl.DataFrame], pl.DataFrame]] = {
    "sound": lambda rows: rows,
    "rounded to σ": lambda rows: rows.with_columns(_VALUE.round()),
    "rounded to 2.5σ": lambda rows: rows.with_columns((_VALUE / 2.5).round() * 2.5),
    "censored below −2σ": _censored(LEVEL - 2),
    "censored below −0.5σ": _censored(LEVEL - 0.5),
    "one value ×10": lambda rows: rows.with_columns(
        pl.when(pl.int_range(pl.len()).over("series_id") == 7).then(_VALUE * 10).otherwise(_VALUE).round(3)
    ),
}


def controls(chance: np.random.Generator, runs: int, bias: float = 0, spread: float = 1) -> pl.DataFrame:
    errors = chance.normal(0, (1 - SD_R**2) ** 0.5, (SERIES, runs, 1)) + chance.normal(
        0, SD_R, (SERIES, runs, 2)
    )
    days = pl.Series([LAST_DAY - timedelta(back) for back in reversed(range(runs))])
    return pl.DataFrame(
        {
            "series_id": np.repeat(np.arange(SERIES), 2 * runs),
            "day": days.gather(np.tile(np.repeat(np.arange(runs), 2), SERIES)),
            "value": (LEVEL + bias + spread * errors).round(3).ravel(),
        }
    )


def coverage(chance: np.random.Generator, kind: str, runs: int, bias: float) -> str:
    """The chance that a later result lies within ±U of the truth, over the budgets that have a U."""
    numbers = pl.DataFrame({"series_id": np.arange(SERIES)})
    references = numbers.with_columns(
        reference=chance.normal(LEVEL, U_REFERENCE, SERIES), reference_error=1.96 * U_REFERENCE
    )
    attestations = numbers.with_columns(
        attestation_id="series_id", relative=False, valid_from=date.min, valid_to=date.max
    )
    records = Records(
        series=numbers.with_columns(
            subject="series_id", material=pl.lit("RM"), dependent=False, foreign_reference=False
        ),
        results=KINDS[kind](controls(chance, runs, bias)),
        characteristics=Characteristics(attestations, references),
    )
    stated = np.array(
        [one.budget.expanded for one in range_budgets(records, LAST_DAY) if one.budget.expanded]
    )
    # A later result is rounded too, and its true value lies anywhere between two steps.
    step = {"rounded to σ": 1, "rounded to 2.5σ": 2.5}.get(kind, 0)
    shifts = bias + step * np.linspace(-0.475, 0.475, 20)[:, None]
    held = special.ndtr(stated - shifts) - special.ndtr(-stated - shifts)
    return f"{100 * held.mean():.1f} ({len(stated)})"


def proposals(
    chance: np.random.Generator, kind: str, *, baseline: bool, bias: float = 0, spread: float = 1
) -> str:
    """Of the reviews of 60 runs that are judged, the share that propose a change."""
    limits = dict.fromkeys(range(SERIES), ChartLimits(LEVEL, 1, SD_R))
    if baseline:
        period = Period.of(KINDS[kind](controls(chance, 60)), date.min, LAST_DAY)
        limits = {
            row["series_id"]: ChartLimits(
                row["level"], result_sd(row["sd"], row["sd_r"], row["share"], 1), row["sd_r"], 60
            )
            for row in period.summarised(period.control_runs()).iter_rows(named=True)
        }
    judged = [
        one
        for one in review_limits(KINDS[kind](controls(chance, 60, bias, spread)), limits, LAST_DAY)
        if one.tests
    ]
    return (
        f"{100 * fmean(bool(one.proposed) for one in judged):.1f} ({len(judged)})" if judged else "not judged"
    )


def main() -> None:
    chance, cells = np.random.default_rng(SEED), [(8, 0), (20, 0), (20, 1), (20, 3), (60, 1)]
    print("Coverage, % (budgets with a U), by runs and bias:", cells)
    for kind in KINDS:
        print(kind, *(coverage(chance, kind, *cell) for cell in cells), sep=" | ")
    print("Proposals, % (reviews judged): attested limits, a baseline, σ × 1.5, a shift of σ/2")
    for kind in KINDS:
        changes: tuple[dict[str, float], ...] = ({}, {"spread": 1.5}, {"bias": 0.5})
        found = (proposals(chance, kind, baseline=True, **change) for change in changes)
        print(kind, proposals(chance, kind, baseline=False), *found, sep=" | ")


if __name__ == "__main__":
    main()

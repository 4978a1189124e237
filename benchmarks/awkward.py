"""How often a standing is wrong on awkward data: simulated files, through the import and the jobs.

Run `python -m benchmarks.awkward [SOUND DOUBLED]`. It prints the table of docs/methods/monitoring.md.
"""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from db.imports import Upload, import_files
from db.ledger import Warehouse
from db.listing import Filters
from db.register import listing
from jobs.runner import run_jobs
from jobs.series import SERIES_JOBS
from jobs.settings import Settings

SEED = 76
SOUND, DOUBLED = 500, 200
DAYS, LEVEL, SD_R, SD_I = 60, 10.0, 0.07, 0.1
LAST_DAY = date(2025, 6, 30)

_SD_OF_TWO = (SD_I**2 - SD_R**2 / 2) ** 0.5
_USUAL = {"repeatability_sd": SD_R, "intermediate_sd": SD_I, "theta": 0.1}
_RENEWED = LAST_DAY - timedelta(days=19)
_VALUE, _PLACE = pl.col("value"), pl.col("place")
_WRITTEN = _VALUE.round(4).cast(pl.String)


def _below(limit: float) -> pl.Expr:
    return pl.when(_VALUE.lt(limit)).then(pl.lit(f"<{limit}")).otherwise(_WRITTEN)


def _rounded(step: float) -> pl.Expr:
    return ((_VALUE / step).round() * step).round(4).cast(pl.String)


def _as_routine(results: pl.DataFrame) -> pl.DataFrame:
    """Each sample is measured once on each of two days, at a level from 1 to 100."""
    sample = pl.col("day") // 2
    level = 100 ** (sample / (DAYS // 2 - 1))
    value = level * (1 + 0.05 * (_VALUE - LEVEL) / SD_I)
    return results.filter(_PLACE % 2 == 0).with_columns(value=value, sample=sample, kind=pl.lit("routine"))


def _tightened(results: pl.DataFrame) -> pl.DataFrame:
    scale = pl.when(pl.col("date") >= _RENEWED).then(0.6).otherwise(1)
    return results.with_columns(value=LEVEL + (_VALUE - LEVEL) * scale)


@dataclass(frozen=True)
class Situation:
    """What is attested, how the true results are `changed`, and how they are then `written`."""

    name: str
    attested: Sequence[Mapping[str, object]] = (_USUAL,)
    changed: Callable[[pl.DataFrame], pl.DataFrame] = lambda results: results
    written: pl.Expr = field(default_factory=lambda: _WRITTEN)


SITUATIONS = (
    Situation("σ_r and σ_I attested"),
    Situation("only σ_r and σ_R", [{"repeatability_sd": SD_R, "reproducibility_sd": SD_I}]),
    Situation(
        "only r and R, for a mean of two",
        [{"repeatability_limit": 2.8 * SD_R, "reproducibility_limit": 2.8 * _SD_OF_TWO, "replicates": 2}],
    ),
    Situation("only Δ, for a mean of two", [{"error": 1.96 * _SD_OF_TWO, "replicates": 2}]),
    Situation("routine pairs from 1 to 100, 5 %", [{"intermediate_sd": 5, "basis": "relative"}], _as_routine),
    Situation(
        "attested anew at 0.6 σ",
        [
            {**_USUAL, "valid_to": _RENEWED - timedelta(days=1)},
            {**_USUAL, "valid_from": _RENEWED, "repeatability_sd": 0.6 * SD_R, "intermediate_sd": 0.6 * SD_I},
        ],
        _tightened,
    ),
    Situation(
        "three control materials",
        changed=lambda rows: rows.with_columns(material=pl.format("RM{}", pl.col("day") % 3)),
    ),
    Situation("rounded to σ_I", written=_rounded(0.1)),
    Situation("rounded to 2 σ_I", written=_rounded(0.2)),
    Situation("rounded to 5 σ_I", written=_rounded(0.5)),
    Situation("a fifth censored", written=_below(9.916)),
    Situation("three fifths censored", written=_below(10.025)),
    Situation(
        "12 runs read `<0.5`",
        written=pl.when(pl.col("day").is_between(20, 31)).then(pl.lit("<0.5")).otherwise(_WRITTEN),
    ),
    Situation(
        "one value × 10",
        changed=lambda rows: rows.with_columns(value=_VALUE * pl.when(place=71).then(10).otherwise(1)),
    ),
    Situation("a bias of θ/2", changed=lambda rows: rows.with_columns(value=_VALUE + 0.05)),
)


def simulated(rng: np.random.Generator, methods: int, spread: float) -> pl.DataFrame:
    """A pair of replicates a day for each method, with `spread` times the attested SDs."""
    between = rng.normal(0, (SD_I**2 - SD_R**2) ** 0.5, methods * DAYS).repeat(2)
    values = LEVEL + spread * (between + rng.normal(0, SD_R, len(between)))
    rows = pl.DataFrame({"value": values}).with_row_index()
    rows = rows.with_columns(
        method=pl.format("M{}", pl.col("index") // (2 * DAYS)), place=pl.col("index") % (2 * DAYS)
    )
    rows = rows.drop("index").with_columns(day=_PLACE.cast(pl.Int64) // 2, material=pl.lit("RM0"))
    return rows.with_columns(date=pl.lit(LAST_DAY) - pl.duration(days=DAYS - 1 - pl.col("day")))


def _files(situation: Situation, results: pl.DataFrame) -> Iterator[Upload]:
    names = {"lab": pl.lit("Simulated"), "analyte": pl.lit("Cu")}
    attested = pl.DataFrame([{"valid_from": date(2020, 1, 1), **row} for row in situation.attested])
    results = situation.changed(results).with_columns(value=situation.written, **names).drop("place", "day")
    frames = {
        "attestations": results.select("lab", "method", "analyte").unique().join(attested, how="cross"),
        "references": results.select("material", "analyte").unique().with_columns(value=LEVEL, error=0.02),
        "results": results,
    }
    return (Upload(frame.write_csv().encode(), f"{kind}.csv") for kind, frame in frames.items())


def outcomes(situation: Situation, results: pl.DataFrame, jobs: Sequence[str]) -> pl.DataFrame:
    """The standing of each method, and whether it has a `bias_alert`."""
    with (
        TemporaryDirectory() as folder,
        Warehouse.open(Path(folder) / "simulated.db", create=True) as warehouse,
    ):
        import_files(warehouse, list(_files(situation, results)))
        for run in run_jobs(warehouse, Settings(), jobs, as_of=LAST_DAY):
            if run.failures:
                raise RuntimeError(run.failures[0])
        with warehouse.read() as connection:
            standing, alerts = (
                [row for rows in listing(name).rows(connection, Filters()) for row in rows.to_dicts()]
                for name in ("standing", "alerts")
            )
    biased = [alert["method"] for alert in alerts if alert["rule"] == "bias"]
    found = pl.DataFrame([{key: row[key] for key in ("method", "grade", "precision")} for row in standing])
    return found.with_columns(bias_alert=pl.col("method").is_in(biased))


def table(sound: int = SOUND, doubled: int = DOUBLED) -> Iterator[str]:
    yield "| situation | sound: `poor` | `ok` | bias alert | twice the SD: `good` | `ok` |"
    yield "|---|---|---|---|---|---|"
    grade, passed = pl.col("grade"), pl.col("precision") == "ok"
    for number, situation in enumerate(SITUATIONS):
        rng = np.random.default_rng([SEED, number])
        kept = outcomes(situation, simulated(rng, sound, 1), [*SERIES_JOBS, "alerts"])
        # An alert can only lower a grade, so without them `good` is counted at its most.
        broken = outcomes(situation, simulated(rng, doubled, 2), SERIES_JOBS)
        shares = (
            *kept.select(grade == "poor", passed, "bias_alert").mean().row(0),
            *broken.select(grade == "good", passed).mean().row(0),
        )
        yield f"| {situation.name} | {' | '.join(f'{100 * share:.1f}' for share in shares)} |"


if __name__ == "__main__":
    for line in table(*map(int, sys.argv[1:])):
        print(line, flush=True)

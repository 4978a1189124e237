"""How often incidents are false, and how soon they come: simulated laboratories, through import and jobs.

Run `python -m benchmarks.incidents [ROW...]`. It prints the table of docs/methods/incidents.md, or its
rows of these numbers, from 0.
"""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from db.alerts import count_alerts, count_incidents, list_incidents
from db.imports import Upload, import_files
from db.ledger import Warehouse
from db.monitoring import standings
from jobs.runner import run_jobs
from jobs.series import SERIES_JOBS
from jobs.settings import Settings
from labledger.monitoring import Grade
from labledger.precision.sums import Floats

SEED = 15
FIRST_DAY = date(2024, 1, 1)
LEVEL, SD_I = 10.0, 0.1
SOUND_RUNS, RUNS_BETWEEN_LOOKS = 250, 50
RUNS_BEFORE, RUNS_AFTER = 30, 35


@dataclass(frozen=True)
class Design:
    """`common` is the part of the variance between runs that all series share, and `sd_r` is σ_r/σ_I.

    Each series of a `biased` laboratory has a bias of its own, of up to θ/2, and is rounded to σ_I/2.
    So many `laboratories` are simulated sound, and `faulty` with each fault.
    """

    name: str
    laboratories: int
    faulty: int
    series: int
    common: float = 0
    sd_r: float = 0.7
    biased: bool = False
    attested: bool = True

    @property
    def sigma(self) -> float:
        """Of the mean of a pair."""
        return SD_I * float(np.sqrt(1 - self.sd_r**2 / 2))

    def values(self, rng: np.random.Generator, laboratories: int, runs: int) -> Floats:
        """By laboratory, series, run and replicate."""
        shape = (laboratories, self.series, runs, 1)
        between = np.sqrt(self.common) * rng.normal(size=(laboratories, 1, runs, 1))
        between = between + np.sqrt(1 - self.common) * rng.normal(size=shape)
        errors = np.sqrt(1 - self.sd_r**2) * between + self.sd_r * rng.normal(size=(*shape[:3], 2))
        return np.asarray(LEVEL + SD_I * (errors + self.biased * rng.uniform(-0.5, 0.5, (*shape[:2], 1, 1))))


DESIGNS = (
    Design("1", 400, 100, 1),
    Design("8, r = 0.5", 60, 20, 8, common=0.74),
    Design("80, r = 0", 4, 4, 80),
    Design("80, r = 0.5", 4, 4, 80, common=0.74),
    Design("80, r = 0.95", 10, 6, 80, common=1, sd_r=0.3),
    Design("80, r = 0.5, biased", 4, 4, 80, common=0.74, biased=True),
    Design("8, r = 0.5, unattested", 20, 10, 8, common=0.74, attested=False),
)


@contextmanager
def loaded(design: Design, values: Floats) -> Iterator[Warehouse]:
    """Each analyte has two materials, and a run every day."""
    lab, series, run, _replicate = (pl.Series(axis.ravel()) for axis in np.indices(values.shape))
    step = SD_I / 2 if design.biased else 1e-4
    results = pl.DataFrame({"value": (np.rint(values.ravel() / step) * step).round(4)}).with_columns(
        lab=pl.format("Simulated {}", pl.lit(lab)),
        method=pl.lit("ICP"),
        analyte=pl.format("E{}", pl.lit(series // 2)),
        material=pl.format("RM{}", pl.lit(series % 2)),
        date=pl.lit(FIRST_DAY) + pl.duration(days=pl.lit(run)),
    )
    attested = {
        "repeatability_sd": design.sd_r * SD_I,
        "intermediate_sd": SD_I,
        "theta": SD_I * design.biased or None,
    }
    frames = {
        "attestations": results.select("lab", "method", "analyte")
        .unique()
        .with_columns(valid_from=FIRST_DAY, **attested),
        "references": results.select("material", "analyte").unique().with_columns(value=LEVEL, error=0.001),
        "results": results,
    }
    if not design.attested:
        del frames["attestations"]
    with (
        TemporaryDirectory() as folder,
        Warehouse.open(Path(folder) / "simulated.db", create=True) as warehouse,
    ):
        import_files(
            warehouse, [Upload(it.write_csv().encode(), f"{kind}.csv") for kind, it in frames.items()]
        )
        yield warehouse


def look(warehouse: Warehouse, runs: int, jobs: Sequence[str]) -> date:
    day = FIRST_DAY + timedelta(runs - 1)
    for run in run_jobs(warehouse, Settings(), [*jobs, "alerts"], as_of=day):
        if run.failures:
            raise RuntimeError(run.failures[0])
    return day


def sound(design: Design, rng: np.random.Generator, laboratories: int) -> tuple[float, float, float]:
    """For each laboratory its alerts and incidents; and the % of `good` analytes, over all the looks."""
    good: list[bool] = []
    with loaded(design, design.values(rng, laboratories, SOUND_RUNS)) as warehouse:
        for runs in range(RUNS_BETWEEN_LOOKS, SOUND_RUNS + 1, RUNS_BETWEEN_LOOKS):
            day = look(warehouse, runs, SERIES_JOBS)
            with warehouse.read() as connection:
                good += [one.grade is Grade.GOOD for one in standings(connection, day)]
                counts = count_alerts(connection), count_incidents(connection)
    return counts[0] / laboratories, counts[1] / laboratories, 100 * float(np.mean(good))


def delays(design: Design, rng: np.random.Generator, laboratories: int) -> Floats:
    """For a blunder, a shift in one series and one in all: the faulty runs until an incident shows each."""
    values = design.values(rng, 3 * laboratories, RUNS_BEFORE + RUNS_AFTER)
    values[0::3, 0, RUNS_BEFORE] += 6 * design.sigma
    values[1::3, 0, RUNS_BEFORE:] += 2 * design.sigma
    values[2::3, :, RUNS_BEFORE:] += design.sigma
    began, found = FIRST_DAY + timedelta(RUNS_BEFORE), np.full(3 * laboratories, np.inf)
    with loaded(design, values) as warehouse:
        for runs in range(1, RUNS_AFTER + 1):
            look(warehouse, RUNS_BEFORE + runs, ["charts"])
            with warehouse.read() as connection:
                for one in list_incidents(connection, states=["open"]):
                    number = int(str(one.lab).split()[-1])
                    if (one.until or began) >= began and (number % 3 == 2 or "E0" in one.analytes):
                        found[number] = min(found[number], runs)
            if np.isfinite(found.reshape(-1, 3)[:, 1:]).all():
                break
    return found.reshape(-1, 3).T


def still_good(design: Design, rng: np.random.Generator, laboratories: int) -> tuple[int, int]:
    """How many analytes are `good` after one of their series has had twice its SD, and a shift of 2σ."""
    values = design.values(rng, 2 * laboratories, RUNS_BEFORE + RUNS_AFTER)
    values[0::2, 0, RUNS_BEFORE:] = 2 * values[0::2, 0, RUNS_BEFORE:] - LEVEL
    values[1::2, 0, RUNS_BEFORE:] += 2 * design.sigma
    with loaded(design, values) as warehouse:
        day = look(warehouse, RUNS_BEFORE + RUNS_AFTER, SERIES_JOBS)
        with warehouse.read() as connection:
            found = [one for one in standings(connection, day) if one.analyte == "E0"]
    faults = [int(one.lab.split()[-1]) % 2 for one in found if one.grade is Grade.GOOD]
    return faults.count(0), faults.count(1)


def table(rows: Sequence[int] = ()) -> Iterator[str]:
    yield (
        "| series | sound laboratories | alerts | incidents | `good`, % "
        "| faulty laboratories | 6σ at once | 2σ in one | 1σ in all | still `good` |"
    )
    yield "|---" * 10 + "|"
    for number in rows or range(len(DESIGNS)):
        design, rng = DESIGNS[number], np.random.default_rng([SEED, number])
        alerts, incidents, good = sound(design, rng, design.laboratories)
        blunder, *shifts = delays(design, rng, design.faulty)
        cells = (
            *(design.name, design.laboratories, f"{alerts:.0f}", f"{incidents:.1f}", f"{good:.1f}"),
            *(design.faulty, (blunder == 1).sum(), *map(_mean_delay, shifts)),
            "{}, {}".format(*still_good(design, rng, design.faulty)),
        )
        yield f"| {' | '.join(map(str, cells))} |"


def _mean_delay(runs: Floats) -> str:
    seen = runs[np.isfinite(runs)]
    return f"{seen.mean():.1f}" + (f" ({len(runs) - len(seen)} missed)" if len(seen) < len(runs) else "")


if __name__ == "__main__":
    for line in table([int(row) for row in sys.argv[1:]]):
        print(line, flush=True)

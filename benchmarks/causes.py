"""How often an operator is named, rightly and wrongly, and how often a value is taken for mistyped.

Run as `python -m benchmarks.causes [SERIES]`. All data are simulated.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import polars as pl

from db.alerts import list_alerts
from db.imports import Upload, import_files
from db.ledger import Warehouse
from db.monitoring import list_series, variance_split
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.monitoring import History, describe_split
from labledger.monitoring.groups import Array
from labledger.monitoring.mistyped import mistyped

SEED = 5725
LEVEL, SD_R, SD_I = 10.0, 0.07, 0.1
RUNS, TOUR = 250, 30
LAST_DAY = date(2025, 12, 31)
SUSPECT = "OP-2"


@dataclass(frozen=True)
class Situation:
    """Three operators measure a daily pair. Effects are in σ_I; `offset` and `noise` are SUSPECT's."""

    name: str
    tour: int = TOUR
    step: float = 0
    recorded: bool = True
    at_handover: bool = False
    drift: float = 0
    noisy_spell: float = 1
    typo: bool = False
    rounding: float = 0.01
    censored: bool = False
    instrument: float = 0
    habit: bool = False
    offset: float = 0
    noise: float = 1

    @property
    def guilty(self) -> str | None:
        return SUSPECT if self.offset or self.noise > 1 else None


SITUATIONS = (
    Situation("sound, daily rotation", tour=1),
    Situation("sound, tours"),
    Situation("calibration step of 3σ, tours", step=3),
    Situation("the same, on a handover", step=3, at_handover=True),
    Situation("unrecorded step of 3σ, tours", step=3, recorded=False),
    Situation("drift of 5σ, tours", drift=5),
    Situation("30 runs at 3 times the SD, tours", noisy_spell=3),
    Situation("one value × 10, rotation", tour=1, typo=True),
    Situation("rounded to σ, step, tours", rounding=1, step=3),
    Situation("a fifth censored, step, tours", censored=True, step=3),
    Situation("instrument 2σ off, mostly one operator's", tour=1, instrument=2, habit=True),
    Situation("instrument 2σ off, rotation", tour=1, instrument=2),
    Situation("operator 1σ off, rotation", tour=1, offset=1),
    Situation("operator 2σ off, rotation, step", tour=1, offset=2, step=3),
    Situation("operator 2σ off, tours", offset=2),
    Situation("operator at twice the SD, rotation", tour=1, noise=2),
    Situation("operator at twice the SD, tours", noise=2),
)


def simulate(one: Situation, rng: np.random.Generator, runs: int = RUNS) -> pl.DataFrame:
    """One series, with the columns of a results file."""
    place = np.arange(runs)
    operator = (place // one.tour + rng.integers(3)) % 3 + 1
    instrument = rng.integers(1, 4, runs)
    if one.habit:
        instrument = np.where(rng.random(runs) < 0.9, operator, instrument)
    onset = int(rng.integers(runs // 5, 4 * runs // 5))
    onset -= onset % TOUR if one.at_handover else 0
    after = place >= onset
    scale = np.where(operator == 2, one.noise, 1) * np.where(
        after & (place < onset + TOUR), one.noisy_spell, 1
    )
    errors = rng.normal(0, np.sqrt(SD_I**2 - SD_R**2), (runs, 1)) + rng.normal(0, SD_R, (runs, 2))
    shift = one.step * after + one.drift * place / runs + one.offset * (operator == 2)
    shift = shift + one.instrument * (instrument == 2)
    values = (LEVEL + SD_I * shift[:, None] + scale[:, None] * errors).ravel()
    values = np.round(values / (one.rounding * SD_I)) * one.rounding * SD_I
    if one.typo:
        values[2 * onset] *= 10
    limit = np.quantile(values, 0.2) if one.censored else -np.inf
    labels: dict[str, list[object]] = {
        "date": [LAST_DAY - timedelta(int(runs - 1 - number)) for number in place],
        "operator": [f"OP-{number}" for number in operator],
        "instrument": [f"INS-{number if one.instrument or one.typo else 1}" for number in instrument],
        "calibration": ["C2" if late and one.step and one.recorded else "C1" for late in after],
    }
    written = [f"<{limit:.3f}" if value < limit else f"{value:.3f}" for value in values]
    return pl.DataFrame(labels)[np.repeat(place, 2)].with_columns(value=pl.Series(written))


def told(warehouse: Warehouse, series: dict[str, pl.DataFrame]) -> dict[str, str]:
    """All that the alerts and the variance split say of each series, which is an analyte of that name."""
    owner = {"lab": pl.lit("A"), "method": pl.lit("M"), "unit": pl.lit("mg/kg")}
    names = pl.DataFrame({"analyte": list(series)})
    results = pl.concat(rows.with_columns(analyte=pl.lit(name)) for name, rows in series.items())
    tables = (
        names.with_columns(**owner, valid_from=date(2020, 1, 1), repeatability_sd=SD_R, intermediate_sd=SD_I),
        names.with_columns(material=pl.lit("RM"), unit=owner["unit"], value=LEVEL, error=0.02),
        results.with_columns(**owner, material=pl.lit("RM")),
    )
    kinds = ("attestations", "references", "results")
    import_files(
        warehouse,
        [Upload(rows.write_csv().encode(), f"{kind}.csv") for kind, rows in zip(kinds, tables, strict=True)],
    )
    run_jobs(warehouse, Settings(), ["precision", "charts", "performance", "alerts"], as_of=LAST_DAY)
    texts = dict.fromkeys(series, "")
    with warehouse.read() as connection:
        for alert in list_alerts(connection):
            texts[alert.analyte or ""] += f" {alert.message}"
        for series_id, name in list_series(connection).select("series_id", "analyte").rows():
            split = variance_split(connection, series_id, as_of=LAST_DAY)
            texts[name] += f" {describe_split(split) if split else ''}"
    return texts


def naming(count: int) -> Iterator[str]:
    yield "| situation | an innocent operator is named | the guilty one is named |\n|---|---|---|"
    for number, one in enumerate(SITUATIONS):
        rng = np.random.default_rng([SEED, number])
        with (
            tempfile.TemporaryDirectory() as folder,
            Warehouse.open(Path(folder, "w.db"), create=True) as warehouse,
        ):
            texts = told(warehouse, {f"X{place}": simulate(one, rng) for place in range(count)}).values()
        innocent = {"OP-1", "OP-2", "OP-3"} - {one.guilty}
        wrong = sum(any(name in text for name in innocent) for text in texts)
        guilty = one.guilty or ("INS-2" if one.instrument else None)
        right = f"{100 * sum(guilty in text for text in texts) / count:.0f} %" if guilty else ""
        yield f"| {one.name} | {100 * wrong / count:.0f} % | {right} |"


_SPOILED: dict[str, Callable[[Array], Array]] = {
    "sound": lambda values: values,
    "rounded to σ": lambda values: np.round(values, 1),
    "rounded to 2.5σ": lambda values: np.round(values * 4) / 4,
    "about zero": lambda values: values - LEVEL,
    "log-normal, 30 %": lambda values: np.exp(3 * (values - LEVEL)),
    "one value × 10": lambda values: _first(values, values[:, 0] * 10),
    "one value ÷ 10": lambda values: _first(values, values[:, 0] / 10),
    "one value × 1000": lambda values: _first(values, values[:, 0] * 1000),
    "one digit slipped by 10σ": lambda values: _first(values, values[:, 0] + 10 * SD_I),
}


def _first(values: Array, first: Array) -> Array:
    return np.column_stack([first, values[:, 1:]])


def detection(count: int = 2000, lengths: tuple[int, ...] = (3, 10, 30, 250)) -> Iterator[str]:
    yield f"| series with a value named | {' | '.join(f'{runs} pairs' for runs in lengths)} |"
    yield "|---" * (len(lengths) + 1) + "|"
    rng = np.random.default_rng(SEED)
    for name, spoil in _SPOILED.items():
        shares = []
        for runs in lengths:
            errors = rng.normal(0, np.sqrt(SD_I**2 - SD_R**2), (count, runs, 1))
            values = spoil((LEVEL + errors + rng.normal(0, SD_R, (count, runs, 2))).reshape(count, -1))
            series, place = np.indices(values.shape).reshape(2, -1)
            rows = pl.DataFrame({"series_id": series, "day": place // 2, "value": values.ravel()})
            found = mistyped(History.of(rows.cast({"day": pl.Date}), as_of=LAST_DAY))
            shares.append(f"{100 * found['series_id'].n_unique() / count:.1f} %")
        yield f"| {name} | {' | '.join(shares)} |"


if __name__ == "__main__":
    for line in (*detection(), ""):
        print(line)
    for line in naming(int(sys.argv[1]) if sys.argv[1:] else 40):
        print(line, flush=True)

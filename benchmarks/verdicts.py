"""`python -m benchmarks.verdicts`: how often simulated runs fail. docs/methods/bench.md has the tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

import numpy as np
import polars as pl

from labledger.bench import Choices, Indices, Means, Rules, RunVerdict, Scope, judge_runs, tally
from labledger.monitoring import Characteristics

SEED = 76
LEVEL, SD_R, SD_BETWEEN = 100.0, 1.0, 1.0
# That of a mean of two, which the method reports.
SD = (SD_BETWEEN**2 + SD_R**2 / 2) ** 0.5
_FAILED = pl.col("verdict").is_in([RunVerdict.REPEAT, RunVerdict.STOP])
# A fault is put into every twentieth run, so that no chart rule sees two of them.
_FAULT_EVERY = 20
_FIRST_DAY = date(2000, 1, 1)


@dataclass(frozen=True)
class Case:
    """Duplicates from a method that is `scatter` times as scattered as attested. `shift` is in σ of a mean.

    `step` is that of rounding, in σ_r. All series have the `shared` part of the variance between runs.
    """

    name: str
    series: int = 100
    runs: int = 1000
    kind: Means = Means.CONTROL
    choices: Choices | None = None
    figures: tuple[str, ...] = ("repeatability_sd", "reproducibility_sd", "error")
    scatter: float = 1.0
    step: float = 0.0
    censored_below: float = -np.inf
    shared: float = 0.0
    shift: float = 0.0
    again: bool = False


def judged(case: Case) -> pl.DataFrame:
    # Figures are recorded in units of the step, whose grid misses the reference value by 0.3 σ_r.
    unit, offset = (case.step * SD_R, 0.3) if case.step else (1, 0)
    results = _simulated(case).with_columns((pl.col("value") + offset) / unit)
    if case.step:
        results = results.with_columns(pl.col("value").round())
    ids = {"series_id": np.arange(1, case.series + 1)}
    known = {"repeatability_sd": SD_R, "reproducibility_sd": SD, "error": 1.96 * SD}
    attested = pl.DataFrame(ids).with_columns(
        replicates=2, **{name: known[name] / unit for name in case.figures}
    )
    references = pl.DataFrame(ids).with_columns(reference=(LEVEL + offset) / unit)
    runs = judge_runs(results, Characteristics(attested, references), [case.choices or Choices()])
    number = (pl.col("day") - _FIRST_DAY).dt.total_days()
    # The charts that set their own limits are counted once they have all their points.
    runs = runs.filter(number >= 60, kind=case.kind.value)
    if case.again:
        return runs.filter(number % 2 == 1)
    return runs.filter(number % _FAULT_EVERY == _FAULT_EVERY - 1, series_id=1) if case.shift else runs


def _simulated(case: Case) -> pl.DataFrame:
    random = np.random.default_rng(SEED)
    series, run, _replicate = np.indices((case.series, case.runs, 2)).reshape(3, -1)

    def measure(level: float) -> pl.DataFrame:
        common, own = (
            random.normal(size=case.runs)[run],
            random.normal(size=(case.series, case.runs))[series, run],
        )
        between = SD_BETWEEN * (case.shared**0.5 * common + (1 - case.shared) ** 0.5 * own)
        values = level + case.scatter * (between + SD_R * random.normal(size=len(run)))
        values += case.shift * SD * ((run % _FAULT_EVERY == _FAULT_EVERY - 1) & (series == 0))
        low = pl.col("value") < LEVEL + case.censored_below * SD
        return pl.DataFrame({"series_id": series + 1, "number": run, "value": values}).with_columns(
            day=_FIRST_DAY + pl.duration(days="number"),
            value=pl.col("value").clip(LEVEL + case.censored_below * SD),
            censored=pl.when(low).then(pl.lit("<")),
            kind=pl.lit(Means.ROUTINE.value if case.kind is Means.SPIKE else case.kind.value),
            sample=(pl.col("number") // (2 if case.again else 1)).cast(pl.String),
        )

    if case.kind is not Means.SPIKE:
        return measure(LEVEL)
    return pl.concat([measure(LEVEL), measure(2 * LEVEL).with_columns(spike=LEVEL)], how="diagonal")


_NO_ERROR = ("repeatability_sd", "reproducibility_sd")
_RMG76 = Choices(rules=Rules.RMG76, indices=Indices.REDUCED)
_WHOLE = Choices(scope=Scope.RUN)
ONE_SERIES = (
    Case("control: σ_r, σ_R and Δ attested"),
    Case("control: no Δ", figures=_NO_ERROR),
    Case("control: only Δ", figures=("error",)),
    Case("control: method 0.7 as scattered as attested", scatter=0.7),
    Case("control: rules after RMG 76", choices=Choices(rules=Rules.RMG76)),
    Case("control: the same, with 0.84", choices=_RMG76),
    *(Case(f"control: rounded to {step} σ_r", step=step) for step in (0.5, 1, 2, 3)),
    Case("control: censored below −1σ", censored_below=-1),
    *(Case(f"control: a run off by {shift}σ", 1, 40_000, shift=shift) for shift in (2, 3, 4)),
    Case("control: a run off by 4σ, rounded to 3 σ_r", 1, 40_000, shift=4, step=3),
    Case("spike", kind=Means.SPIKE),
    Case("sample measured again", kind=Means.ROUTINE, again=True),
    Case("routine duplicates, no σ_r", kind=Means.ROUTINE, figures=("error",)),
    Case("routine duplicates, no σ_r, rounded to 2 σ_r", kind=Means.ROUTINE, figures=("error",), step=2),
    Case("blank", kind=Means.BLANK),
    Case("blank: rounded to 2 σ_r", kind=Means.BLANK, step=2),
    Case("blank: censored below −1.5σ", kind=Means.BLANK, censored_below=-1.5),
)
WHOLE_RUNS = (
    Case("for each check", 80, 2000),
    Case("for each check, series moving together", 80, 2000, shared=0.8),
    Case("for the whole run", 80, 2000, choices=_WHOLE),
    Case("for the whole run, series moving together", 80, 2000, choices=_WHOLE, shared=0.8),
    Case("for the whole run, rounded to 1 σ_r", 80, 2000, choices=_WHOLE, step=1),
    Case(
        "for the whole run, rules after RMG 76", 80, 2000, choices=Choices(scope=Scope.RUN, rules=Rules.RMG76)
    ),
)


def tables() -> Iterator[str]:
    yield "| simulated case | fails, % | `not_judged`, % | stated chance, % |"
    yield "|---|---|---|---|"
    for case in ONE_SERIES:
        rows = judged(case)
        found, runs = tally(rows), rows.height
        shares = (found.failed, found.counts["not_judged"], found.expected)
        yield f"| {case.name} | {' | '.join(f'{100 * share / runs:.1f}' for share in shares)} |"
    yield "\n| limits | runs with a failure, % | failures a run | stated | runs above the stated most, % |"
    yield "|---|---|---|---|---|"
    for case in WHOLE_RUNS:
        rows = judged(case)
        failures = rows.group_by("day").agg(_FAILED.sum())["verdict"].to_numpy()
        stated = tally(rows.filter(pl.col("day") == pl.col("day").max()))
        yield (
            f"| {case.name} | {100 * np.mean(failures > 0):.1f} | {failures.mean():.2f} |"
            f" {stated.expected:.2f} | {100 * np.mean(failures > stated.most):.1f} |"
        )
    for shift in (4, 6):
        rows = judged(Case("", 80, 4000, choices=_WHOLE, shift=shift))
        caught = tally(rows).failed / rows.height
        yield f"\nLimits for the whole run catch one series off by {shift}σ in {caught:.0%}."


if __name__ == "__main__":
    for line in tables():
        print(line, flush=True)

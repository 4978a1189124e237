"""How often a certificate holds the truth, on simulated studies with awkward data.

Run `python -m benchmarks.certification [STUDIES]`. Each situation goes through import and the job
`certification` in a warehouse of its own. It prints the table of docs/methods/certification.md.
"""

import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import polars as pl

from db.imports import Upload, import_files
from db.ledger import Warehouse
from db.studies import StudySummary, decide, list_studies
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.distributions import COVERAGE
from labledger.findings import Status
from labledger.studies import DecisionKind, Proposal

SEED = 1832
STUDIES = 250
TRUTH, SD, THETA = 10.0, 0.1, 0.02
# Of the laboratories that report a finished figure: θ, and the error that holds it.
WIDE_THETA, ERROR = 0.18, 0.2
# A document with no θ. Its Δ is that of one result in any laboratory.
PRINTED = {"repeatability_limit": 0.28, "reproducibility_limit": 0.4, "error": 0.3}

Row = dict[str, object]
Random = np.random.Generator


@dataclass(frozen=True)
class Drawn:
    """One study. `storage` are the results of its stability study, and `correction` the experts' amount."""

    results: list[Row]
    truth: float = TRUTH
    storage: list[Row] = field(default_factory=list)
    correction: float | None = None


@dataclass(frozen=True)
class Situation:
    """`causes` are the codes of the findings that name what is awkward. With `accept`, the experts do."""

    name: str
    scheme: str
    draw: Callable[[Random], Drawn]
    causes: tuple[str, ...] = ()
    accept: bool = False


@dataclass(frozen=True)
class Measured:
    studies: int
    warned: int
    ready: int
    holding: int
    holding_or_warned: int


def replicates(
    random: Random,
    *,
    count: int = 20,
    day_sd: float = 0,
    days_ago: int = 30,
    written: Callable[[int, float], str] = lambda _place, value: f"{value:.4f}",
) -> Drawn:
    """On four days, with a bias that is drawn within the attested θ."""
    means = TRUTH + random.normal(0, THETA / COVERAGE) + random.normal(0, day_sd, 4)
    rows: list[Row] = [
        {"lab": "A", "method": "ICP", "date": _day(days_ago - place % 4), "replicate": place + 1}
        | {"value": written(place, random.normal(means[place % 4], SD))}
        for place in range(count)
    ]
    return Drawn(rows)


def rounded(random: Random) -> Drawn:
    """The truth lies anywhere between two steps of the rounding."""
    shift = random.uniform(0, SD)
    drawn = replicates(random, written=lambda _place, value: f"{value + shift:.1f}")
    return Drawn(drawn.results, TRUTH + shift)


def figures(random: Random, *, first_error: float = ERROR, first_shift: float = 0) -> Drawn:
    values = random.normal(TRUTH, ERROR / COVERAGE, 5)
    rows = [_figure(lab, "ICP", value, ERROR) for lab, value in zip("BCDEF", values, strict=True)]
    return Drawn([_figure("B", "ICP", values[0] + first_shift, first_error), *rows[1:]])


def corrected(random: Random) -> Drawn:
    """Four laboratories share a method that reads high, and are corrected to a less accurate primary one."""
    primary, biased = (
        random.normal(TRUTH, 2 * ERROR / COVERAGE),
        random.normal(TRUTH + 1, ERROR / COVERAGE, 4),
    )
    rows = [_figure(lab, "ICP", value, ERROR) for lab, value in zip("CDEF", biased, strict=True)]
    return Drawn([_figure("B", "gravimetry", primary, 2 * ERROR), *rows], correction=primary - biased.mean())


def as_printed(random: Random) -> Drawn:
    """All of Δ that is not repeatability is a bias, the method's or the laboratory's."""
    bias = random.normal(0, np.sqrt((PRINTED["error"] / COVERAGE) ** 2 - SD**2))
    drawn = replicates(random, written=lambda _place, value: f"{value + bias:.4f}")
    return Drawn([row | {"method": "AAS"} for row in drawn.results])


def stored_long(random: Random) -> Drawn:
    """Measured four years ago and valid for one more. The value drifts by one standard error of the slope."""
    days = np.arange(8) * 91
    slope = random.choice([-1, 1]) * np.hypot(SD / 2, SD / 2 / np.sqrt(3)) / (days.std() * np.sqrt(len(days)))
    storage: list[Row] = [
        {
            "lab": "A",
            "method": "ICP",
            "date": _day(1461 - int(day)),
            "replicate": place,
            "value": f"{value:.4f}",
        }
        for day in days
        for place, value in enumerate(random.normal(random.normal(TRUTH + slope * day, SD / 2), SD / 2, 3), 1)
    ]
    return Drawn(replicates(random, days_ago=1461).results, TRUTH + slope * (1461 + 365), storage)


def _censored(_place: int, value: float) -> str:
    return f"{value:.4f}" if value >= 9.96 else "<9.96"


def _mistyped(place: int, value: float) -> str:
    return f"{value * (1 if place else 10):.4f}"


_DAYS = ("day_effect", "independence_in_doubt")
SITUATIONS = (
    Situation("one laboratory, 20 sound replicates on four days", "single", replicates, _DAYS),
    Situation("rounded to one SD", "single", rounded, ("coarse_rounding",)),
    Situation("a day effect equal to s_r", "single", partial(replicates, day_sd=SD), _DAYS),
    Situation(
        "a third censored", "single", partial(replicates, written=_censored), ("censored_left_out",), True
    ),
    Situation("one replicate × 10", "single", partial(replicates, written=_mistyped), ("likely_blunder",)),
    Situation("two replicates", "single", partial(replicates, count=2), ("normality_not_tested",), True),
    Situation("measured four years ago, drifting", "single", stored_long, ("material_unstable",)),
    Situation("five sound laboratories", "pooled", figures, ("cross_check_differs",)),
    Situation(
        "one reports a tenth of its error",
        "pooled",
        partial(figures, first_error=ERROR / 10),
        ("error_below_theta",),
        True,
    ),
    Situation(
        "one is off by 4 Δ", "pooled", partial(figures, first_shift=4 * ERROR), ("outlier_excluded",), True
    ),
    Situation("four are corrected to a primary method", "pooled", corrected, (), True),
    Situation("the method prints only r, R and Δ", "single", as_printed, ("theta_derived",)),
)


def measure(situation: Situation, studies: int = STUDIES) -> Measured:
    random = np.random.default_rng([SEED, SITUATIONS.index(situation)])
    drawn = {f"S{number}": situation.draw(random) for number in range(studies)}
    with TemporaryDirectory() as folder, Warehouse.open(Path(folder) / "w.db", create=True) as opened:
        warehouse = opened.as_service("simulation")
        import_files(warehouse, list(_files(situation, drawn)))
        run_jobs(warehouse, Settings(), ["certification"])
        for summary in _summaries(warehouse, drawn) if situation.accept else ():
            _decide(warehouse, summary, drawn[summary.study].correction)
        summaries = _summaries(warehouse, drawn)
    warned = {one.study for one in summaries if any(found.code in situation.causes for found in one.findings)}
    ready = {one.study: one.statement for one in summaries if one.status is Status.READY and one.statement}
    holding = {name for name, one in ready.items() if abs(float(one.value) - drawn[name].truth) <= one.error}
    return Measured(studies, len(warned), len(ready), len(holding), len(holding | (warned & set(ready))))


def _decide(warehouse: Warehouse, summary: StudySummary, correction: float | None) -> None:
    """The experts correct where 8.1 lets them, and accept whatever is left."""
    status = summary.status
    if correction and any(one.code == "methods_disagree" for one in summary.findings):
        proposal = Proposal(kind=DecisionKind.CORRECT, reason="simulated", method="ICP", amount=correction)
        status = decide(warehouse, summary.study, proposal).status
    if status is Status.REVIEW:
        decide(warehouse, summary.study, Proposal(kind=DecisionKind.ACCEPT, reason="simulated"))


def _summaries(warehouse: Warehouse, drawn: dict[str, Drawn]) -> list[StudySummary]:
    with warehouse.read() as connection:
        return [one for one in list_studies(connection) if one.study in drawn]


def _files(situation: Situation, drawn: dict[str, Drawn]) -> Iterator[Upload]:
    common: Row = {"analyte": "Cu", "unit": "mg/kg"}
    owners = [
        ("A", "ICP", THETA),
        ("B", "gravimetry", WIDE_THETA),
        *((lab, "ICP", WIDE_THETA) for lab in "BCDEF"),
    ]
    attested = [{"lab": lab, "method": method, "theta": theta} for lab, method, theta in owners]
    attested.append({"lab": "A", "method": "AAS", **PRINTED})
    studies, results = list[Row](), list[Row]()
    for name, one in drawn.items():
        own, stability = common | {"material": name}, f"{name} in storage"
        link: Row = {"stability_study": stability, "include_stability": "yes", "shelf_life": 12}
        studies += [own | {"study": stability, "scheme": "stability"}] if one.storage else []
        studies.append(own | {"study": name, "scheme": situation.scheme} | (link if one.storage else {}))
        results += [own | row | {"study": name} for row in one.results]
        results += [own | row | {"study": stability} for row in one.storage]
    yield _csv("methods", [{"method": "gravimetry", "primary": "yes"}])
    yield _csv("attestations", [common | row | {"valid_from": "2000-01-01"} for row in attested])
    yield _csv("studies", studies)
    yield _csv("results", results)


def _csv(name: str, rows: list[Row]) -> Upload:
    return Upload(pl.DataFrame(rows, infer_schema_length=None).write_csv().encode(), f"{name}.csv")


def _figure(lab: str, method: str, value: float, error: float) -> Row:
    return {"lab": lab, "method": method, "date": _day(30), "value": f"{value:.4f}", "error": f"{error:.3f}"}


def _day(days_ago: int) -> str:
    return (date.today() - timedelta(days=days_ago)).isoformat()


def _percent(part: int, whole: int) -> str:
    return f"{100 * part / whole:.1f}" if whole else "–"


def main(studies: int) -> None:
    print("| situation | finding | has it, % | `ready`, % | of those: hold the truth, % | or have it, % |")
    print("|---|---|---|---|---|---|")
    for situation in SITUATIONS:
        found = measure(situation, studies)
        cells = (
            situation.name + " †" * situation.accept,
            ", ".join(f"`{code}`" for code in situation.causes) or "–",
            _percent(found.warned, found.studies if situation.causes else 0),
            _percent(found.ready, found.studies),
            _percent(found.holding, found.ready),
            _percent(found.holding_or_warned, found.ready),
        )
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else STUDIES)

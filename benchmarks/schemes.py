"""Each scheme's coverage, and how often a sound study goes to review, on simulated entries.

Run `python -m benchmarks.schemes [coverage|review]`. Every study goes through `certify`. It prints the tables
of docs/methods/schemes-compared.md.
"""

import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from unittest.mock import patch

import numpy as np

from labledger.certification import Entry, Outcome, Scheme, certify, evaluation, producers
from labledger.distributions import COVERAGE
from labledger.findings import Status
from labledger.findings.rulebook import Rulebook

SEED = 17034
STUDIES, ANALYTES = 2000, 1000
LABORATORIES = (3, 4, 6, 12)
HOMOGENEITY_DF = 9
CAMPAIGN_LABORATORIES = 15


@dataclass(frozen=True)
class Situation:
    """In units of the middle laboratory's SD. Each reports `stated` times its true error."""

    name: str
    tau: float = 0
    stated: float = 1
    places: int = 4
    sigma_h: float = 0


@dataclass(frozen=True)
class Campaign:
    """The laboratories' biases have the SD 1. Their repeatability SDs run geometrically over `sds`."""

    name: str
    sds: tuple[float, float] = (1, 1)
    replicates: tuple[int, int] = (6, 6)
    places: int = 3
    mistyped: bool = False


SITUATIONS = (
    Situation("errors as stated"),
    Situation("hidden τ = 1", tau=1),
    Situation("hidden τ = 3", tau=3),
    Situation("errors stated at half", stated=0.5),
    Situation("τ = 1, values rounded to 1", tau=1, places=0),
    Situation("τ = 1, σ_h = 1", tau=1, sigma_h=1),
)
CAMPAIGNS = (
    Campaign("six replicates each"),
    Campaign("one to ten replicates", replicates=(1, 10)),
    Campaign("s_r = 0.3, rounded to 1", sds=(0.3, 0.3), places=0),
    Campaign("s_r from 0.25 to 1", sds=(0.25, 1)),
    Campaign("s_r from 0.5 to 2", sds=(0.5, 2)),
    Campaign("one replicate × 10", mistyped=True),
)
FOR_NORMALITY = Campaign("15 replicates each", replicates=(15, 15))


@contextmanager
def _without_cross_checks() -> Iterator[None]:
    """They take most of the time, and change no value, interval or status."""
    with (
        patch.object(evaluation, "_cross_checks", lambda *_given: None),
        patch.multiple(producers, _cross_checks=lambda _figures: None, _check_model=lambda _checks: ()),
    ):
        yield


@_without_cross_checks()
def coverage(situation: Situation, laboratories: int, studies: int = STUDIES) -> dict[Scheme, float]:
    """In % of the studies that give a value. The schemes of the GOST R see every second study."""
    random = np.random.default_rng([SEED, SITUATIONS.index(situation), laboratories])
    sds = np.geomspace(0.5, 2, laboratories)
    given, holding = Counter[Scheme](), Counter[Scheme]()
    for study in range(studies):
        mean = random.uniform(100, 101)
        # Each laboratory measures a unit of its own, and the certificate must hold for yet another.
        values = random.normal(mean, np.sqrt(sds**2 + situation.tau**2 + situation.sigma_h**2))
        truth = random.normal(mean, situation.sigma_h)
        sigma_h = situation.sigma_h * np.sqrt(random.chisquare(HOMOGENEITY_DF) / HOMOGENEITY_DF)
        entries = [
            Entry(f"L{number}", value=_written(value, situation.places), error=round(error, 3))
            for number, (value, error) in enumerate(
                zip(values, COVERAGE * situation.stated * sds, strict=True)
            )
        ]
        for scheme in (one for one in Scheme if one.has_budget or study % 2 == 0):
            found = certify(entries, scheme, certifying_lab="L0", sigma_h=sigma_h, df_h=HOMOGENEITY_DF)
            if found.value and found.error and found.outcome is not Outcome.NOT_CONFIRMED:
                given[scheme] += 1
                holding[scheme] += abs(found.value - truth) <= found.error
    return {scheme: 100 * holding[scheme] / given[scheme] for scheme in Scheme}


@_without_cross_checks()
def in_review(
    campaign: Campaign, scheme: Scheme, analytes: int = ANALYTES, rules: int = max(Rulebook)
) -> float:
    """In % of the analytes. θ holds the laboratories' biases at 95 %."""
    random = np.random.default_rng([SEED, (*CAMPAIGNS, FOR_NORMALITY).index(campaign)])
    count = 0
    for _analyte in range(analytes):
        mean, entries = random.uniform(100, 101), []
        for number, sd in enumerate(np.geomspace(*campaign.sds, CAMPAIGN_LABORATORIES)):
            size = random.integers(*campaign.replicates, endpoint=True)
            values = random.normal(random.normal(mean, 1), sd, size)
            values[0] *= 10 if campaign.mistyped and not number else 1
            written = [_written(value, campaign.places) for value in values]
            entries.append(Entry(f"L{number}", replicates=written, theta=COVERAGE))
        count += certify(entries, scheme, rules=rules).status is Status.REVIEW
    return 100 * count / analytes


def _written(value: float, places: int) -> Decimal:
    return Decimal(f"{value:.{places}f}")


def _row(*cells: object) -> None:
    print(
        "|",
        " | ".join(f"{one:.1f}" if isinstance(one, float) else str(one) for one in cells),
        "|",
        flush=True,
    )


def print_coverage() -> None:
    _row("situation", "laboratories", *(f"`{scheme}`" for scheme in Scheme))
    print("|---" * (2 + len(Scheme)) + "|")
    for situation in SITUATIONS:
        for count in LABORATORIES:
            _row(situation.name * (count == LABORATORIES[0]), count, *coverage(situation, count).values())


def print_review() -> None:
    _row("scheme", "data", "`review`, %")
    print("|---|---|---|")
    for campaign in CAMPAIGNS:
        _row("`mean-of-means`", campaign.name, in_review(campaign, Scheme.MEAN_OF_MEANS))
    for campaign in (CAMPAIGNS[0], CAMPAIGNS[-1]):
        _row("`consensus`", campaign.name, in_review(campaign, Scheme.CONSENSUS))
    for rules in (Rulebook.NORMALITY_OF_MANY - 1, int(Rulebook.NORMALITY_OF_MANY)):
        share = in_review(FOR_NORMALITY, Scheme.POOLED, rules=rules)
        _row("`pooled`", f"{FOR_NORMALITY.name}, version {rules} of the rules", share)


if __name__ == "__main__":
    for part in sys.argv[1:] or ("coverage", "review"):
        {"coverage": print_coverage, "review": print_review}[part]()

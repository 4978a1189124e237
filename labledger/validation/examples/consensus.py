"""The examples of the schemes with a budget.

PCB 28 in sediment, ng/g, is the key comparison CCQM-K25, as the NIST Consensus Builder and the NIST Decision
Tree give it. The printed figures are theirs.
"""

import math
from collections.abc import Iterator

from labledger.certification import Entry, Scheme, certify
from labledger.distributions import COVERAGE
from labledger.translations import N_, _
from labledger.validation.comparison import Comparison, Example, Origin, each_to_last_digit

_VALUES = (34.30, 32.90, 34.53, 32.42, 31.90, 35.80)
_UNCERTAINTIES = (1.03, 0.69, 0.83, 0.29, 0.40, 0.38)
_NMIJ = 4


def _pcb_28(without: int | None = None) -> list[Entry]:
    return [
        Entry(str(place), value=value, error=COVERAGE * u)
        for place, (value, u) in enumerate(zip(_VALUES, _UNCERTAINTIES, strict=True))
        if place != without
    ]


def _printed() -> Iterator[Comparison]:
    for without, expected in ((None, "33.60043 0.74500 1.7114 0.5301"), (_NMIJ, "33.97 0.8639 1.81 0.8414")):
        checks = certify(_pcb_28(without), Scheme.CONSENSUS).cross_checks
        assert checks and checks.bayes and checks.assumptions and checks.assumptions.normality
        names, laird = ["A (DL)", "u (DL)", "τ (DL)", "p (W)"], checks.dersimonian_laird
        yield from each_to_last_digit(
            [_("{figure}, without NMIJ", figure=name) for name in names] if without else names,
            expected,
            [laird.value, laird.u, laird.tau, checks.assumptions.normality.p_value],
        )
        if without is None:
            # NIST also allows for the degrees of freedom of each u, which moves none of these digits.
            bayes = checks.bayes
            yield from each_to_last_digit(
                ["Q", *(f"{name} ({_('Bayes')})" for name in ("A", "u", "2.5 %", "97.5 %"))],
                "68.2154 33.6 0.79 32.0 35.2",
                [checks.assumptions.q, bayes.value, bayes.u, bayes.low, bayes.high],
            )


def _consensus() -> Iterator[Comparison]:
    found = certify(_pcb_28(), Scheme.CONSENSUS)
    checks = found.cross_checks
    assert checks and checks.reml and checks.tau_interval
    interval = checks.tau_interval
    yield from each_to_last_digit(
        ("A", "U", "τ", "τ, 2.5 %", "τ, 97.5 %", "A (REML)", "τ (REML)"),
        "33.58534 1.61320 1.40518 0.80855 3.59892 33.58898 1.46770",
        [
            found.value,
            found.error,
            checks.mandel_paule.tau,
            interval.low,
            interval.high,
            checks.reml.value,
            checks.reml.tau,
        ],
    )


def _budget() -> Iterator[Comparison]:
    gap = 0.12 * math.sqrt(5)
    entries = [Entry(str(place), value=10 + side * gap) for place, side in enumerate((-1, -1, 0, 1, 1))]
    budget = certify(
        entries, Scheme.MEAN_OF_MEANS, sigma_h=0.05, df_h=9, u_lts=0.08, df_lts=10, u_sts=0.02, df_sts=6
    ).budget
    assert budget
    computed = [budget.u, budget.df, budget.k, budget.expanded]
    yield from each_to_last_digit(("u", "ν", "k", "U"), "0.153948 9.91 2.2622 0.348255", computed)


EXAMPLES = (
    Example(
        "pcb-28",
        N_("PCB 28 in sediment (CCQM-K25), by the NIST Consensus Builder and Decision Tree"),
        Origin.PUBLISHED,
        _printed,
    ),
    Example(
        "consensus", N_("The consensus and its cross-checks, on the same data"), Origin.WORKED, _consensus
    ),
    Example(
        "mean-of-means",
        N_("Mean of means: u = 0.12, 0.05, 0.08 and 0.02, with 4, 9, 10 and 6 degrees of freedom"),
        Origin.WORKED,
        _budget,
    ),
)

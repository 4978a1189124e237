"""What one simulated method has beside its controls: pairs, spikes, blanks and rounds."""

import random
from datetime import date, timedelta

from labledger.demonstration.controls import SEED, ZINC, entry
from labledger.demonstration.records import Record, Records

U_ADDED = 0.6
_DAYS, _DAYS_BETWEEN = 2 * 365, 15
_SPIKE, _RECOVERY = 100, 0.99
_ROUNDS, _DAYS_BETWEEN_ROUNDS = 9, 120


def budgeted() -> Record:
    return entry("A", ZINC)


def records(today: date) -> Records:
    chance, sd = random.Random(f"{SEED} year"), 0.85 * ZINC.repeatability_sd
    for number, ago in enumerate(reversed(range(0, _DAYS, _DAYS_BETWEEN)), 1):
        level = chance.uniform(80, 160)
        run = budgeted() | {"material": "Simulated routine ore", "date": today - timedelta(ago)}
        sample = run | {"kind": "routine", "sample": f"S-{number:03}"}
        for replicate in (1, 2):
            yield (
                "simulated-samples",
                sample | {"replicate": replicate, "value": f"{chance.gauss(level, sd):.2f}"},
            )
        if number % 3 == 0:
            found = chance.gauss(level + _RECOVERY * _SPIKE, sd)
            yield "simulated-samples", sample | {"spike_added": _SPIKE, "value": f"{found:.2f}"}
        yield "simulated-samples", run | {"kind": "blank", "value": f"{chance.gauss(0.1, 0.3):.2f}"}
    for number in range(1, _ROUNDS + 1):
        assigned = chance.uniform(90, 150)
        yield (
            "simulated-proficiency",
            budgeted()
            | {
                "round": f"SIM-{number}",
                "date": today - timedelta(30 + (_ROUNDS - number) * _DAYS_BETWEEN_ROUNDS),
                "value": f"{chance.gauss(assigned, 0.6 * ZINC.intermediate_sd):.1f}",
                "assigned_value": f"{assigned:.1f}",
                "reproducibility_sd": 4.5,
                "participants": chance.randint(18, 30),
            },
        )

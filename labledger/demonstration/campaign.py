"""A simulated campaign: six analytes of a brass in five laboratories, one of which is far off in copper."""

import random
from datetime import date, timedelta

from labledger.demonstration.controls import SEED, laboratory
from labledger.demonstration.records import Record

CAMPAIGN, MATERIAL, METHOD = "Simulated brass", "Simulated brass, batch 1", "XRF"
LABORATORIES = tuple(map(laboratory, "ACDFH"))
STRAY_LAB, STRAY_ANALYTE = LABORATORIES[-1], "Cu"

# The level, its unit, and the repeatability SD as a share of it.
_ANALYTES = {
    "Cu": (58.3, "%", 0.002),
    "Zn": (38.6, "%", 0.003),
    "Pb": (2.41, "%", 0.01),
    "Sn": (0.214, "%", 0.015),
    "Fe": (1870.0, "mg/kg", 0.015),
    "Ni": (640.0, "mg/kg", 0.02),
}
_WITH_BUDGETS = {"Fe": "mean-of-means", "Ni": "consensus"}
_RUNS, _PORTIONS, _JARS = 4, 5, 10


def studies() -> list[Record]:
    rows: list[Record] = []
    for analyte, (level, unit, share) in _ANALYTES.items():
        study = {
            "study": f"{CAMPAIGN} {analyte}",
            "campaign": CAMPAIGN,
            "material": MATERIAL,
            "analyte": analyte,
            "unit": unit,
        }
        led = {"scheme": "confirmed", "certifying_lab": LABORATORIES[0]} if analyte == STRAY_ANALYTE else {}
        rows += [
            {**study, "study": f"{study['study']}, homogeneity", "scheme": "homogeneity"},
            {
                **study,
                "scheme": _WITH_BUDGETS.get(analyte, "pooled"),
                "homogeneity_study": CAMPAIGN,
                "allowed_error": _figure(4 * level * share),
                **led,
            },
        ]
    return rows


def _figure(number: float) -> float:
    return float(f"{number:.2g}")


def attestations(today: date) -> list[Record]:
    return [
        {"lab": lab, "method": METHOD, "analyte": analyte, "unit": unit, "basis": "absolute"}
        | {"valid_from": today - timedelta(365), "theta": _figure(1.5 * level * share)}
        for lab in LABORATORIES
        for analyte, (level, unit, share) in _ANALYTES.items()
    ]


def results(today: date) -> list[Record]:
    """Of the characterisation, and of the homogeneity study that the first laboratory made before it."""
    chance, rows = random.Random(f"{SEED} brass"), []

    def add(study: str, lab: str, analyte: str, shift: float, ago: int, **labels: object) -> None:
        level, unit, share = _ANALYTES[analyte]
        value = f"{level * (1 + share * chance.gauss(shift, 1)):.5g}"
        names = {"study": study, "lab": lab, "method": METHOD, "material": MATERIAL, "analyte": analyte}
        rows.append(names | {"date": today - timedelta(ago), "value": value, "unit": unit} | labels)

    for analyte in _ANALYTES:
        for lab in LABORATORIES:
            bias = 12 if (lab, analyte) == (STRAY_LAB, STRAY_ANALYTE) else chance.gauss(0, 0.4)
            for run in range(1, _RUNS + 1):
                for portion in range(1, _PORTIONS + 1):
                    add(CAMPAIGN, lab, analyte, bias, 70 - 7 * run, run=run, sample=portion)
        for jar in range(1, _JARS + 1):
            content = chance.gauss(0, 0.3)
            for run in (1, 2):
                add(f"{CAMPAIGN}/homogeneity", LABORATORIES[0], analyte, content, 100, run=run, sample=jar)
    return rows

"""A simulated producer with no attested error: two analytes, six laboratories, homogeneity and stability.

The three studies lie at different levels, so a term that is not carried over as a relative one shows.
"""

import math

import numpy as np
from scipy import optimize, stats

from db.studies import plan_campaign
from labledger.studies import Purpose
from tests.imported import load_rows

CAMPAIGN, MATERIAL = "Soil 1", "Soil, batch 1"
LEVELS, SCHEMES = {"Cd": 12.0, "Pb": 340.0}, {"Cd": "mean-of-means", "Pb": "consensus"}
BIASES = {"L1": 0.021, "L2": -0.013, "L3": 0.004, "L4": -0.026, "L5": 0.011, "L6": -0.002}
FIRST_DAY, SHELF_LIFE, TRANSIT_DAYS = "2024-03-01", 36, 10

_chance = np.random.default_rng(18)
REPLICATES = {lab: 1 + bias + _chance.normal(0, 0.008, 5) for lab, bias in BIASES.items()}
UNITS = 1.1 * (1 + _chance.normal(0, 0.012, (10, 1)) + _chance.normal(0, 0.005, (10, 3)))

DAYS = np.array(["2023-01-01", "2023-04-01", "2023-07-01", "2023-10-01", "2024-01-01", "2024-03-01"], "M8[D]")
STORED = 0.9 * (1 + np.array([0.002, -0.003, 0.001, 0.003, -0.002, 0.0]))


def _measured(analyte, shares):
    return np.round(LEVELS[analyte] * np.asarray(shares), 4)


def rows(isochronous=False):
    """An isochronous study measures the same units on one day, after they were kept at 4 °C."""

    def row(purpose, lab, analyte, value, day=FIRST_DAY, sample=None):
        names = {"study": f"{CAMPAIGN}/{purpose}", "lab": lab, "method": "ICP", "material": MATERIAL}
        return names | {"analyte": analyte, "value": value, "unit": "mg/kg", "date": day, "sample": sample}

    for analyte in LEVELS:
        for lab, shares in REPLICATES.items():
            for place, value in enumerate(_measured(analyte, shares)):
                yield row("characterisation", lab, analyte, value, sample=f"p{place}")
        for unit, values in enumerate(_measured(analyte, UNITS)):
            yield from (row("homogeneity", "L1", analyte, one, "2024-02-01", f"u{unit}") for one in values)
        for day, value in zip(DAYS, _measured(analyte, STORED), strict=True):
            kept = {"exposure": str(day - DAYS[0]), "temperature": 4} if isochronous else {}
            yield row("stability", "L1", analyte, value, FIRST_DAY if kept else str(day)) | kept


def reported(warehouse, isochronous=False, **settings):
    common = {"unit": "mg/kg", "shelf_life": SHELF_LIFE, "transit_days": TRANSIT_DAYS} | settings
    lines = [{"analyte": analyte, "scheme": scheme} | common for analyte, scheme in SCHEMES.items()]
    supporting = [Purpose.HOMOGENEITY, Purpose.STABILITY]
    plan_campaign(warehouse, CAMPAIGN, lines, material_name=MATERIAL, supporting=supporting)
    load_rows(warehouse, list(rows(isochronous)))


def expected(analyte, valid_to, without=()):
    """The value, u, ν and k, by NumPy and SciPy alone."""
    sets = _measured(analyte, [shares for lab, shares in REPLICATES.items() if lab not in without])
    means, count = sets.mean(axis=1), len(sets)
    value, u_char = means.mean(), stats.sem(means)
    if SCHEMES[analyte] == "consensus":
        own = stats.t.ppf(0.975, 4) * stats.sem(sets, axis=1) / 1.96

        def scatter(tau):
            weights = 1 / (own**2 + tau**2)
            return weights @ (means - np.average(means, weights=weights)) ** 2 - (count - 1)

        weights = 1 / (own**2 + optimize.brentq(scatter, 0, 100) ** 2)
        value, u_char = np.average(means, weights=weights), weights.sum() ** -0.5
    units, stored = _measured(analyte, UNITS), _measured(analyte, STORED)
    u_bb = math.sqrt(units.mean(axis=1).var(ddof=1) - units.var(axis=1, ddof=1).mean() / 3) / units.mean()
    per_day = stats.linregress((DAYS - DAYS[0]).astype(float), stored).stderr / stored.mean()
    days = (np.datetime64(valid_to) - np.datetime64(FIRST_DAY)).astype(float)
    terms = np.array([u_char, value * u_bb, value * per_day * days, value * per_day * TRANSIT_DAYS])
    u = math.hypot(*terms)
    df = u**4 / (terms**4 / [count - 1, 9, 4, 4]).sum()
    return value, u, df, max(2, stats.t.ppf(0.975, math.floor(df)))

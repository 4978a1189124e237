"""A simulated laboratory that measures forty elements in each run, and had one bad run."""

import math
import random
from datetime import date, timedelta

from labledger.demonstration.controls import SEED, UNIT, laboratory
from labledger.demonstration.records import Records

ELEMENTS = (
    *("Ag", "As", "Ba", "Be", "Bi", "Cd", "Ce", "Co", "Cr", "Cs", "Dy", "Er", "Eu", "Ga"),
    *("Gd", "Ge", "Hf", "Ho", "La", "Li", "Lu", "Mo", "Nb", "Nd", "Ni", "Pr", "Rb", "Sb"),
    *("Sc", "Sm", "Sn", "Sr", "Ta", "Tb", "Th", "Tl", "Tm", "W", "Y", "Yb"),
)
RUNS, DAYS_BETWEEN_RUNS = 36, 2
# So many days ago, every result was this much too high.
BAD_RUN, EXCESS = 2, 0.12

_OWNER = {"lab": laboratory("I"), "method": "ICP-MS, trace elements", "unit": UNIT}
_MATERIAL = "Simulated soil"
# In % of the level. The laboratory works somewhat inside them.
_ATTESTED = {"repeatability_sd": 2.0, "intermediate_sd": 3.0, "theta": 4.0}
_SPREAD = 0.8


def records(today: date) -> Records:
    chance = random.Random(f"{SEED} elements")
    levels = {element: round(10 ** chance.uniform(0, 2), 2) for element in ELEMENTS}
    for element, level in levels.items():
        known = {"material": _MATERIAL, "analyte": element, "unit": UNIT}
        yield "simulated-references", known | {"value": level, "error": f"{0.015 * level:.3f}"}
        held = {"analyte": element, "valid_from": today - timedelta(365), "document": "Simulated"}
        yield "simulated-attestations", _OWNER | held | _ATTESTED | {"basis": "relative"}
    within, whole = (_SPREAD * _ATTESTED[name] / 100 for name in ("repeatability_sd", "intermediate_sd"))
    # Half of the variance between runs is common to all the elements.
    half = math.sqrt((whole**2 - within**2) / 2)
    for ago in reversed(range(0, RUNS * DAYS_BETWEEN_RUNS, DAYS_BETWEEN_RUNS)):
        common = EXCESS if ago == BAD_RUN else chance.gauss(0, half)
        run = _OWNER | {"material": _MATERIAL, "date": today - timedelta(ago), "operator": "OP-I1"}
        for element, level in levels.items():
            mean = 1 + common + chance.gauss(0, half)
            for replicate in (1, 2):
                value = f"{level * chance.gauss(mean, within):.3f}"
                yield "simulated-elements", run | {"analyte": element, "replicate": replicate, "value": value}

"""A simulated campaign of six analytes and five laboratories. Lab E is far off in copper."""

from datetime import date
from statistics import NormalDist

from db.studies import (
    GivenTheta,
    Participant,
    campaign_view,
    decide_together,
    plan_campaign,
    set_participants,
    set_thetas,
)
from labledger.studies import DecisionKind, Proposal
from tests.imported import load_rows

CAMPAIGN, MATERIAL = "Brass 1", "Brass, batch 1"
LEVELS = {"Cu": 58.0, "Zn": 39.0, "Pb": 2.0, "Fe": 0.3, "Ni": 0.1, "Sn": 0.2}
LABS = ("Lab A", "Lab B", "Lab C", "Lab D", "Lab E")
DAYS = ("2024-03-01", "2024-03-08", "2024-03-15")
# Relative to the level.
SD, THETA, STRAY = 0.002, 0.003, 0.03
# Normal scores, dealt out so that the three days have the same mean rank.
_RANKS = (1, 6, 8, 11, 14, 2, 4, 9, 12, 13, 3, 5, 7, 10, 15)
SCORES = [NormalDist().inv_cdf((rank - 0.5) / 15) for rank in _RANKS]


def measured(lab, analyte, place):
    """The replicates are symmetric, so a laboratory's mean is the level, or Lab E's copper 3 % above it."""
    bias = STRAY if (lab, analyte) == ("Lab E", "Cu") else 0
    return f"{LEVELS[analyte] * (1 + bias + SD * SCORES[place]):.6f}"


def wide_rows(labs=LABS, **columns):
    """One file with a column for each analyte."""
    return [
        {"lab": lab, "method": "ICP", "material": MATERIAL, "date": DAYS[place // 5], "study": CAMPAIGN}
        | {f"{analyte}, %": measured(lab, analyte, place) for analyte in LEVELS}
        | columns
        for lab in labs
        for place in range(15)
    ]


def plan(warehouse, **options):
    lines = [{"analyte": name, "unit": "%", "allowed_error": level / 50} for name, level in LEVELS.items()]
    lines[0] |= {"scheme": "confirmed", "certifying_lab": "Lab A"}
    plan_campaign(warehouse, CAMPAIGN, lines, material_name=MATERIAL, **options)
    set_participants(warehouse, CAMPAIGN, [Participant(lab, "ICP") for lab in LABS])


def attest(warehouse):
    since = date(2020, 1, 1)
    thetas = [
        GivenTheta(lab, "ICP", name, level * THETA, since) for lab in LABS for name, level in LEVELS.items()
    ]
    set_thetas(warehouse, CAMPAIGN, thetas)


def reported(warehouse):
    """Copper is not confirmed, and the other five are ready."""
    plan(warehouse)
    attest(warehouse)
    load_rows(warehouse, wide_rows())


def ready(warehouse):
    reported(warehouse)
    decide_together(
        warehouse,
        CAMPAIGN,
        Proposal(kind=DecisionKind.EXCLUDE, lab="Lab E", reason="a spoilt calibration"),
        analytes=["Cu"],
    )


def view(warehouse, name=CAMPAIGN, **options):
    with warehouse.read() as connection:
        return campaign_view(connection, name, **options)


def statuses(warehouse, name=CAMPAIGN):
    return {one.analyte: one.main.summary.status for one in view(warehouse, name).analytes}

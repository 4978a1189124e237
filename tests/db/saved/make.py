"""Makes a release's saved backup from simulated data: `python -m tests.db.saved.make FILE.backup`.

A released backup is never made again: it is the proof that its format still opens.
"""

import sys
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from db.accounts import add_account
from db.alerts import acknowledge_incident
from db.bench import choose, record_review
from db.certificates import extend, issue, issue_material
from db.imports import amend_result
from db.ledger import Role, Warehouse
from db.studies import decide, decide_together, planning, set_texts
from db.uncertainty import budget_sheets, find_subjects, sign_budget
from db.upkeep import back_up
from jobs.runner import run_jobs
from jobs.settings import Settings
from labledger.demonstration.material import TEXTS
from labledger.studies import DecisionKind, Proposal
from tests import producers
from tests.imported import load_rows
from tests.jobs import controls
from tests.studies import attest, define, figures, result, result_id

PASSWORD = "a simulated passphrase"
PAIRS = ((5.01, 5.03), (5.06, 5.05), (4.98, 5.00), (5.02, 5.05))


def named(study):
    return {"study": study, "material": f"Simulated {study}"}


def on_samples(**columns):
    return [result("Alpha", x, sample=n, **columns) for n, pair in enumerate(PAIRS, 1) for x in pair]


def single(warehouse):
    """Replicates, one of them amended, with a blank, a control portion and two linked studies."""
    own = named("single")
    for scheme in ("homogeneity", "stability"):
        define(warehouse, scheme, scheme, material=own["material"], shelf_life=24)
    define(warehouse, "single", **own, homogeneity_study="homogeneity", stability_study="stability")
    load_rows(warehouse, [{"material": "Simulated QC", "analyte": "Cu", "value": 3, "error": 0.1}])
    aged = enumerate((10.02, 9.98, 10.01, 9.99), 1)
    load_rows(
        warehouse,
        [
            *(result("Alpha", x, **own) for x in (10.1, 10.4, 9.9, 10.0, 10.2)),
            result("Alpha", 0.01, **own, kind="blank"),
            result("Alpha", 3.02, study="single", material="Simulated QC", error=0.1),
            *on_samples(**own | {"study": "homogeneity"}),
            *(result("Alpha", x, **own | {"study": "stability"}, date=f"2023-0{2 * n}-01") for n, x in aged),
        ],
    )
    amend_result(warehouse, result_id(warehouse, "Alpha", "single") + 1, {"value": "10.3"}, reason="misread")
    planning.set_programme(warehouse, "single", producer="Simulated producer", expert_order="No. 1")
    planning.add_expert(warehouse, "single", "EX-1", position="chair")


def confirmed(warehouse):
    define(warehouse, "confirmed", **named("confirmed"), certifying_lab="Alpha", confidential="yes")
    figures(warehouse, (10, 0.1), (10.1, 0.3), (10.9, 0.1), (10, 0.3), **named("confirmed"))
    decide(warehouse, "confirmed", Proposal(kind=DecisionKind.EXCLUDE, lab="Gamma", reason="a blunder"))


def pooled(warehouse):
    define(warehouse, "pooled", **named("pooled"))
    figures(warehouse, (10.0, 0.2), (10.1, 0.2), (9.95, 0.3), (10.9, 0.25), **named("pooled"))
    decide(warehouse, "pooled", Proposal(kind=DecisionKind.ACCEPT, reason="the outlier was explained"))


def standard(warehouse):
    gauge = {"standard": "Simulated gauge", "valid_from": "2020-01-01", "unit": "mg/kg"}
    load_rows(warehouse, [gauge | {"theta": 0.04, "sd": 0.02}])
    define(warehouse, "standard", **named("standard"), standard=gauge["standard"], allowed_error=0.1)
    load_rows(warehouse, on_samples(**named("standard")))


def material(warehouse):
    """Both schemes with a budget, an isochronous study and a fixed k; then an extension."""
    producers.reported(warehouse, isochronous=True)
    fixing = Proposal(kind=DecisionKind.COVERAGE, amount=3, reason="as the earlier batches")
    decide_together(warehouse, producers.CAMPAIGN, fixing, analytes=["Pb"])
    set_texts(warehouse, producers.CAMPAIGN, TEXTS)
    signed = {"signers": ["EX-1, director"]}
    issue_material(warehouse, producers.CAMPAIGN, number="SIMULATED-M1", today=date(2024, 6, 1), **signed)
    later = [
        {"lab": "L3", "method": "ICP", "material": producers.MATERIAL, "analyte": analyte, "unit": "mg/kg"}
        | {"date": day, "value": f"{level * (share + step):.4f}"}
        for analyte, level in producers.LEVELS.items()
        for day, share in (("2025-06-02", 1.002), ("2026-01-12", 1.004), ("2026-09-01", 1.001))
        for step in (-0.003, 0.003)
    ]
    load_rows(warehouse, later)
    extension = {"valid_to": date(2027, 12, 31), "reason": "stock is left", "today": date(2026, 10, 1)}
    extend(warehouse, "SIMULATED-M1", number="SIMULATED-M2", **extension, **signed)


def internal_control(warehouse):
    """A laboratory's choices, a round, an answered incident, a signed budget and a reviewed period."""
    controls.with_spike(warehouse)
    choose(warehouse, "Lab A", "ICP", valid_from=date(2020, 1, 1), reason="an order", plan="costly")
    taken = {"lab": "Lab A", "method": "ICP", "analyte": "Cu", "unit": "mg/kg", "date": controls.ago(60)}
    load_rows(
        warehouse, [taken | {"round": "R1", "value": 10.1, "assigned_value": 10, "assigned_error": 0.1}]
    )
    run_jobs(warehouse, Settings())
    (incident,) = (one for one in controls.incidents(warehouse) if one.lab == "Lab A")
    acknowledge_incident(warehouse, incident.id, cause="a simulated cause", action_taken="a simulated action")
    with warehouse.read() as connection:
        (subject,) = find_subjects(connection, lab="Lab A", method="ICP", analyte="Cu")
        (sheet,) = budget_sheets(connection, subject, controls.TODAY)
    sign_budget(warehouse, subject, sheet, signer="QM", today=controls.TODAY)
    record_review(warehouse, "Lab A", controls.ago(30), controls.ago(1), note="simulated")


def make(path):
    with TemporaryDirectory() as folder, Warehouse.open(Path(folder) / "w.db", create=True) as opened:
        warehouse = opened.as_service("simulation")
        attest(warehouse)
        for study in (single, confirmed, pooled, standard):
            study(warehouse)
            issue(warehouse, study.__name__, number=f"SIMULATED-{study.__name__}")
        material(warehouse)
        internal_control(warehouse)
        add_account(warehouse, "admin", Role.ADMINISTRATOR, PASSWORD)
        back_up(warehouse, path, overwrite=True)


if __name__ == "__main__":
    make(Path(sys.argv[1]))

"""The demonstration's campaign, through a failed check to its certificate."""

from datetime import date

import polars as pl

from db import studies
from db.certificates import issue_material
from db.imports import Upload, import_files
from db.ledger import Warehouse
from labledger.demonstration import campaign, material
from labledger.demonstration.names import shown_name, with_shown_names
from labledger.studies import DecisionKind, Expert, Proposal
from labledger.studies.material_certificate import typed_line
from labledger.translations import _, current_language


def build_campaign(builder: Warehouse, today: date) -> None:
    """The decisions come before any evaluation is stored, so that no change of status raises an alert."""
    name = shown_name(campaign.CAMPAIGN)
    files = {
        "studies": campaign.studies(),
        "attestations": campaign.attestations(today),
        "results": campaign.results(today),
    }
    import_files(
        builder,
        [
            Upload(
                pl.DataFrame(map(with_shown_names, rows)).write_csv().encode(), f"simulated-brass-{kind}.csv"
            )
            for kind, rows in files.items()
        ],
    )
    reason = _("Simulated: the laboratory calibrated against another alloy.")
    exclusion = Proposal(kind=DecisionKind.EXCLUDE, lab=shown_name(campaign.STRAY_LAB), reason=reason)
    studies.decide_together(builder, name, exclusion, analytes=[campaign.STRAY_ANALYTE], today=today)
    studies.set_experts(builder, name, [Expert("EX-1"), Expert("EX-2")])
    studies.set_participants(
        builder,
        name,
        [studies.Participant(shown_name(lab), shown_name(campaign.METHOD)) for lab in campaign.LABORATORIES],
    )
    studies.set_texts(builder, name, material.TEXTS)
    uncertified = [typed_line(*row, words={}) for row in material.UNCERTIFIED]
    studies.set_lines(builder, name, uncertified)
    signers = [material.SIGNERS[current_language()]]
    issue_material(builder, name, number="SIMULATED-2", signers=signers, name_participants=True, today=today)

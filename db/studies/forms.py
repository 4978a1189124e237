"""The result form (annex A) that each planned participant fills in."""

from collections.abc import Sequence

import sqlalchemy as sa

from db.names import concealed_studies, concealment, live_name
from db.schema.dimensions import material
from db.schema.studies import campaign
from db.studies.loading import load_inputs, participants_of
from db.studies.membership import purpose_of, studies_named
from db.studies.stored import definition_of, programme_of, require_study
from labledger.certification.inputs import Identified
from labledger.errors import InputError
from labledger.studies import PURPOSE_NAMES, Definition, Part, Programme, Purpose, StudyScheme
from labledger.studies.progress import part_of
from labledger.translations import _
from labledger.writing import CampaignForm, MethodSheet, ResultForm


def result_forms(connection: sa.Connection, name: str) -> list[ResultForm]:
    """In a confidential study an analyst gets only their own laboratory's."""
    row = require_study(connection, name)
    inputs, programme = load_inputs(connection, row), programme_of(connection, row.id)
    if not inputs.participants:
        raise InputError(_("The study has no planned participants yet."))
    definition, hiding = inputs.definition, concealment(connection, row.id)
    return [
        ResultForm(
            study=definition.study,
            lab=one.lab,
            method=one.method,
            material=definition.material,
            analyte=definition.analyte,
            unit=inputs.unit,
            runs=programme.certifying_runs if _certifies(one, definition) else programme.runs,
            portions=programme.portions,
            blanks=programme.blanks,
            control_material=programme.control_material,
        )
        for one in inputs.participants
        if not (hiding and one.lab in hiding.codes)
    ]


def _certifies(entry: Identified, definition: Definition) -> bool:
    """Under `single`, the laboratory need not be named."""
    unnamed = definition.scheme is StudyScheme.SINGLE and definition.certifying_lab is None
    return unnamed or part_of(entry, definition) is Part.CERTIFYING


def campaign_forms(connection: sa.Connection, name: str) -> list[CampaignForm]:
    """One for each laboratory and purpose. Homogeneity and stability need no planned participant."""
    forms = []
    rows, concealed = studies_named(connection, name), concealed_studies(connection)
    title = live_name(connection, campaign, rows[0].campaign_id)
    programme = programme_of(connection, rows[0].id)
    for purpose in dict.fromkeys(sorted(map(purpose_of, rows), key=list(Purpose).index)):
        labs: dict[str, dict[str, list[Definition]]] = {}
        for row in (row for row in rows if purpose_of(row) is purpose):
            definition, planned = (
                definition_of(connection, row),
                participants_of(connection, row.id, removed=False),
            )
            hiding = concealment(connection, row.id) if row.id in concealed else None
            for one in planned or ([] if definition.scheme.certifies else [Identified("", "")]):
                if not (hiding and one.lab in hiding.codes):
                    labs.setdefault(one.lab, {}).setdefault(one.method, []).append(definition)
        forms += [
            CampaignForm(
                study=f"{title}/{_(PURPOSE_NAMES[purpose])}",
                purpose=purpose,
                lab=lab,
                material=live_name(connection, material, rows[0].material_id) or "",
                sheets=tuple(_sheet(Identified(lab, key), one, programme) for key, one in methods.items()),
                portions=programme.portions,
                blanks=programme.blanks,
                control_material=programme.control_material,
                exposures=any(
                    one.storage_temperature is not None for listed in methods.values() for one in listed
                ),
            )
            for lab, methods in sorted(labs.items())
        ]
    return forms


def _sheet(entry: Identified, definitions: Sequence[Definition], programme: Programme) -> MethodSheet:
    certifies = any(_certifies(entry, one) for one in definitions)
    return MethodSheet(
        entry.method,
        tuple((one.analyte, one.unit) for one in definitions),
        programme.certifying_runs if certifies else programme.runs,
    )

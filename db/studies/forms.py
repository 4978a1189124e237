"""The result form (annex A) that each planned participant fills in."""

import sqlalchemy as sa

from db.names import concealment
from db.studies.loading import load_inputs
from db.studies.stored import programme_of, require_study
from labledger.certification.inputs import Identified
from labledger.errors import InputError
from labledger.studies import Definition, Part, StudyScheme
from labledger.studies.progress import part_of
from labledger.translations import _
from labledger.writing import ResultForm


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

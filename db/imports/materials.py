"""Importing what a producer says of its materials: a row for each material and language."""

from db.imports.characteristics import refuse_difference
from db.imports.intake import Intake
from db.schema.dimensions import material
from db.studies import store_texts, texts_of
from labledger.errors import InputError
from labledger.reading import Row
from labledger.studies.material_texts import TEXT_NAMES, language_of
from labledger.translations import _


def import_materials(intake: Intake) -> None:
    seen: dict[tuple[int, str], Row] = {}
    for row in intake.rows():
        try:
            material_id = intake.names.id(material, row.text("material"))
        except InputError as error:
            intake.problems.add(row.problem("material", str(error)))
            continue
        given = {name: row.cells[name].strip() for name in TEXT_NAMES if row.cells[name]}
        key = material_id, row.cells["language"] or language_of(given.values())
        _describe(intake, row, *key, given, seen.get(key))
        seen[key] = row
    if intake.added or intake.amended:
        intake.batch_id()


def _describe(
    intake: Intake, row: Row, material_id: int, language: str, given: dict[str, str], earlier: Row | None
) -> None:
    """Filling in what was unknown adds; changing what was known amends. An empty cell says nothing."""
    texts = texts_of(intake.ledger.connection, material_id)
    stored = {name: wording.get(language) for name, wording in texts.items()}
    changed = [name for name, text in given.items() if text != stored.get(name)]
    replaced = [name for name in changed if stored.get(name)]
    if earlier and replaced:
        intake.problems.add(row.problem(replaced[0], _("Row {row} says otherwise.", row=earlier.row)))
    elif replaced and not intake.options.amend:
        refuse_difference(intake, row, replaced[0], stored[replaced[0]], given[replaced[0]])
    else:
        store_texts(intake.ledger, material_id, language, given)
    if replaced:
        intake.amended += 1
    elif changed:
        intake.added += 1
    else:
        intake.unchanged += 1

"""Importing the definitions of studies."""

from db.imports.characteristics import refuse_difference
from db.imports.intake import Intake
from db.names import NAME_TABLES
from labledger.errors import InputError
from labledger.reading import Row

_NAMES = {
    "material": "material",
    "analyte": "analyte",
    "certifying_lab": "lab",
    "certifying_method": "method",
}
# Other studies may name these.
_FIRST = ("homogeneity", "stability")


def import_studies(intake: Intake) -> None:
    for row in sorted(intake.rows(), key=lambda row: row.text("scheme") not in _FIRST):
        if _has_names(intake, row):
            _define(intake, row)
    if intake.added or intake.amended:
        intake.batch_id()


def _has_names(intake: Intake, row: Row) -> bool:
    """Names go through the import's own list, which reports the new ones and refuses them if strict."""
    sound = True
    for column, kind in _NAMES.items():
        try:
            if text := row.optional_text(column):
                intake.names.id(NAME_TABLES[kind], text)
        except InputError as error:
            intake.problems.add(row.problem(column, str(error)))
            sound = False
    return sound


def _define(intake: Intake, row: Row) -> None:
    from db.studies import define_study

    try:
        defined = define_study(intake.ledger, row.cells, amend=intake.options.amend)
    except InputError as error:
        intake.problems.add(row.problem("study", str(error)))
        return
    if defined.change == "added":
        intake.added += 1
    elif defined.change == "unchanged":
        intake.unchanged += 1
    elif defined.change == "amended":
        intake.amended += 1
        change = {"before": defined.before, "after": defined.after}
        intake.ledger.details.setdefault("studies", {})[row.text("study")] = change
    else:
        column = next(name for name in defined.after if defined.before.get(name) != defined.after[name])
        refuse_difference(intake, row, column, defined.before.get(column), defined.after[column])

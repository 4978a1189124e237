"""A typed figure rests on no calculation, so it is held against what is possible and what was measured."""

from decimal import Decimal

from labledger.errors import InputError
from labledger.findings import Status
from labledger.reporting import Statement
from labledger.studies.material_certificate import Line, ValueKind
from labledger.studies.properties import is_element
from labledger.studies.results import StudyEvaluation
from labledger.translations import _
from labledger.units import convert, quantity_of, same_unit

_FACTOR = 2


def check_possible(line: Line) -> None:
    """Only an element's content is known to have bounds: a loss on ignition or a δ in ‰ may be negative."""
    if line.value is None or not is_element(line.analyte):
        return
    if not line.unit:
        raise InputError(_("{analyte}: the value needs a unit.", analyte=line.analyte))
    fraction = quantity_of(line.unit) == quantity_of("%") and not same_unit(line.unit, "‰")
    if fraction and not 0 <= convert(line.value, line.unit, "%") <= 100:
        raise InputError(_("{analyte}: a mass fraction lies between 0 and 100 %.", analyte=line.analyte))


def check_against_study(line: Line, evaluation: StudyEvaluation) -> None:
    """A study that has failed, or measured another quantity, contradicts nothing."""
    found, unit, typed = evaluation.statement, evaluation.inputs.unit, line.value
    if found is None or typed is None or evaluation.status is Status.FAILED:
        return
    if line.unit and unit:
        try:
            typed = convert(typed, line.unit, unit)
        except InputError:
            return
    if _contradicts(line.kind, typed, found):
        raise InputError(
            _(
                "{analyte}: the typed figure contradicts the study, which gives {result}. "
                "Correct the figure or its unit, or record that the study has failed.",
                analyte=line.analyte,
                result=found.text(unit),
            )
        )


def _contradicts(kind: ValueKind, typed: Decimal, found: Statement) -> bool:
    if kind is ValueKind.LIMIT:
        return typed < found.value - found.error
    low, high = sorted((found.value / _FACTOR, found.value * _FACTOR))
    return abs(typed - found.value) > found.error and not low <= typed <= high

"""When a study may be certified, and for how long."""

import calendar
from datetime import date, timedelta

from labledger.errors import InputError
from labledger.findings import STATUS_NAMES, Severity, Status
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.reporting import Statement
from labledger.studies.inputs import StudyInputs
from labledger.studies.results import StudyEvaluation
from labledger.translations import _

USUAL_MONTHS = 60
LAST_YEAR = 2999


def require_ready(evaluation: StudyEvaluation) -> Statement:
    """The statement to certify. Otherwise `InputError`, with what stands in the way."""
    scheme = evaluation.inputs.definition.scheme
    if not scheme.certifies:
        raise InputError(_("A study of the scheme “{scheme}” certifies no value.", scheme=scheme.value))
    if evaluation.status is Status.READY and evaluation.statement:
        return evaluation.statement
    status = _(STATUS_NAMES[evaluation.status])
    obstacles = [
        one.message
        for one in evaluation.findings
        if one.severity in (Severity.COLLECTING, Severity.BLOCKED) or one.code in evaluation.to_review
    ]
    refusal = _("A certificate is issued only from “ready”, but the status is “{status}”.", status=status)
    raise InputError("\n".join([refusal, *obstacles]))


def validity_end(inputs: StudyInputs, start: date, wanted: date | None) -> date:
    """By default the shelf life, or else five years. Where u_lts counts, never longer than the shelf life."""
    require_in_range(max(start, wanted or start))
    usual = _last_day(start, _shelf_life(inputs) or USUAL_MONTHS)
    if wanted is None:
        return usual
    if wanted < start:
        raise InputError(_("The period of validity ends before it begins."))
    if inputs.u_lts is not None and wanted > usual:
        limit = _("The shelf life allows for instability only until {day}.", day=usual)
        advice = _("No certificate is issued. Choose an earlier day, or amend the shelf life.")
        raise InputError(f"{limit} {advice}")
    return wanted


def require_in_range(day: date) -> None:
    if day.year > LAST_YEAR:
        raise InputError(_("A period of validity must end by the year {year}.", year=str(LAST_YEAR)))


def shelf_life_end(inputs: StudyInputs, start: date) -> date | None:
    months = _shelf_life(inputs)
    return _last_day(start, months) if months else None


def _shelf_life(inputs: StudyInputs) -> float | None:
    return inputs.definition.shelf_life or (inputs.stability.shelf_life if inputs.stability else None)


def _last_day(start: date, months: float) -> date:
    return max(start, after_months(start, months) - timedelta(days=1))


def after_months(start: date, months: float) -> date:
    whole, part = divmod(months, 1)
    year, month = divmod(start.year * 12 + start.month - 1 + int(whole), 12)
    day = min(start.day, calendar.monthrange(year, month + 1)[1])
    return date(year, month + 1, day) + timedelta(days=int(part * DAYS_IN_MONTH))

"""From a table of results on a certified material to its monitoring."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from decimal import Decimal

from labledger.calculators.selection import refuse_mixture
from labledger.certification.inputs import Identified
from labledger.errors import InputError
from labledger.reading import Row, column
from labledger.studies.after_issue import (
    EarlierMean,
    LaterResult,
    Monitoring,
    MonitoringInputs,
    assess_monitoring,
)
from labledger.studies.after_issue.inputs import USUAL_K
from labledger.studies.validity import require_in_range
from labledger.translations import _
from labledger.units import convert_figure

# Beside the value, its unit and the labels that every selection reads.
FURTHER = tuple(map(column, ("date", "lab", "method", "error")))


def calculated_monitoring(
    rows: Sequence[Row],
    *,
    value: Decimal,
    error: Decimal,
    unit: str | None = None,
    k: float | None = None,
    u_lts: float | None = None,
    certified_on: date | None = None,
    valid_to: date | None = None,
    study_months: float | None = None,
) -> Monitoring:
    """As of the latest result. Those up to `certified_on` are the stability study."""
    if not rows:
        raise InputError(_("Every result is excluded."))
    refuse_mixture(rows)
    today = date.today()
    dated = any(row.optional_day("date") for row in rows)
    results = [_result(row, row.day("date") if dated else today) for row in rows]
    days = [one.day for one in results]
    require_in_range(max(*days, certified_on or today, valid_to or today))
    if valid_to and not certified_on:
        raise InputError(_("A schedule needs the day of certification as well as the end of validity."))
    if valid_to and certified_on and valid_to < certified_on:
        raise InputError(_("The period of validity ends before it begins."))
    later = [one for one in results if not certified_on or one.day > certified_on]
    inputs = MonitoringInputs(
        value=value,
        error=error,
        unit=unit or next((one.unit for one in results if one.unit), None),
        k=USUAL_K if k is None else k,
        u_lts=u_lts or 0.0,
        start=min(*days, certified_on or date.max),
        assigned=certified_on,
        valid_to=valid_to,
        study_months=study_months,
        as_of=max(days),
        results=tuple(later),
    )
    earlier = _means([one for one in results if certified_on and one.day <= certified_on], inputs)
    times = [one.months for one in earlier] or [0.0]
    length = study_months or max(times) - min(times) or None
    return assess_monitoring(replace(inputs, earlier=earlier, study_months=length))


def _result(row: Row, day: date) -> LaterResult:
    stated = row.optional_number("error")
    return LaterResult(
        day,
        row.optional_number("value"),
        entry=Identified(row.optional_text("lab") or "", row.optional_text("method") or "").name.strip(),
        unit=row.optional_text("unit"),
        censored=row.censored,
        error=None if stated is None else float(stated),
    )


def _means(results: Sequence[LaterResult], inputs: MonitoringInputs) -> tuple[EarlierMean, ...]:
    days = defaultdict(list)
    for one in results:
        if one.value is not None and not one.censored:
            days[one.entry, one.day].append(convert_figure(float(one.value), one.unit, inputs.unit) or 0.0)
    return tuple(
        EarlierMean(inputs.months_to(day), sum(values) / len(values), entry)
        for (entry, day), values in days.items()
    )

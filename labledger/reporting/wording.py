"""A stated result in words, in the current language."""

from collections.abc import Iterator
from decimal import Decimal

from labledger.reporting.characteristics import KIND_NAMES
from labledger.reporting.forms import Form, StatedResult
from labledger.reporting.rounding import Statement, with_unit
from labledger.translations import _, format_number


def format_stated(stated: StatedResult, unit: str | None = None) -> str:
    """`84.782 ± 0.015 %; P = 0.95; estimate of the error`."""
    return "; ".join([_figures(stated, unit), *_remarks(stated)])


def _figures(stated: StatedResult, unit: str | None) -> str:
    value = with_unit(format_number(stated.value), unit)
    error_unit = _("% of the value") if stated.relative else unit
    shown = [with_unit(format_number(figure), error_unit) for figure in stated.figures]
    if stated.sd_bounds:
        least, most = stated.sd_bounds
        shown[0] = _("{sd} (from {lower} to {upper} at P = 0.95)", sd=shown[0], lower=least, upper=most)
    match stated.form:
        case Form.SD:
            return f"{value}; σ = {shown[0]}"
        case Form.PARTS:
            parts = _("SD of the random part {a}; SD of the systematic part {b}", a=shown[0], b=shown[1])
            return f"{value}; {parts}"
        case Form.BOUNDED_PARTS:
            parts = _("SD of the random part {a}; bounds of the systematic part ±{b}", a=shown[0], b=shown[1])
            return f"{value}; {parts}"
        case Form.INTERVAL:
            return _("from {lower} to {upper}", lower=stated.figures[0], upper=shown[1])
        case Form.ATTESTATION:
            return f"{value}; " + _("error as attested in: {document}", document=stated.attestation)
    lower, upper = stated.figures
    if lower != -upper:
        bounds = _("error from {lower} to {upper}", lower=_signed(lower), upper=_signed(upper))
        return f"{value}; {with_unit(bounds, error_unit)}"
    return f"{value}; δ = ±{shown[1]}" if stated.relative else Statement(stated.value, upper).text(unit)


def _remarks(stated: StatedResult) -> Iterator[str]:
    if stated.probability is not None:
        yield f"P = {format_number(stated.probability, 15)}"
    if stated.form is not Form.ATTESTATION:
        yield _(KIND_NAMES[stated.kind])
    if mean := stated.observations:
        yield _("mean of observations: {n}; period: {period}", n=mean.count, period=mean.period)
    if stated.conditions:
        yield _("conditions: {conditions}", conditions=stated.conditions)
    if stated.norm_met is not None:
        yield _("the norm is met") if stated.norm_met else _("the norm is not met")


def _signed(bound: Decimal) -> str:
    return ("+" if bound > 0 else "") + format_number(bound)

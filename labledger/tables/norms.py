"""Attestations against the norms of their methods, in words."""

from collections.abc import Iterable
from decimal import Decimal

from labledger.reporting.norms import FIGURE_SYMBOLS, Compliance, MethodFigures, NormCheck, Obstacle
from labledger.reporting.rounding import with_unit
from labledger.translations import N_, _, format_number

_LIMIT_SYMBOLS = {"repeatability_sd": "r", "reproducibility_sd": "R"}
_OBSTACLES = {
    Obstacle.NOT_ATTESTED: N_("{symbol} is not attested"),
    Obstacle.UNITS: N_("the units are missing or do not convert"),
    Obstacle.OPEN_RANGE: N_("an absolute and a relative {symbol} need a range with ends other than zero"),
}


def norm_reasons(checks: Iterable[NormCheck]) -> list[str]:
    """For each norm, by its document: what fails or cannot be compared, or else what was compared."""
    by_norm: dict[str | None, list[NormCheck]] = {}
    for check in checks:
        by_norm.setdefault(check.norm.document, []).append(check)
    reasons = []
    for document, own in by_norm.items():
        telling = [check for check in own if check.compliance is not Compliance.MET] or own
        text = "; ".join(dict.fromkeys(map(_reason, telling)))
        reasons.append(f"{document}: {text}" if document else text)
    return reasons


def _reason(check: NormCheck) -> str:
    symbol = FIGURE_SYMBOLS[check.figure]
    if check.obstacle:
        return _(_OBSTACLES[check.obstacle], symbol=symbol)
    if divisor := check.attested.divisors.get(check.figure):
        symbol = f"{symbol} = {_LIMIT_SYMBOLS[check.figure]}/{format_number(divisor)}"
    sign = "≤" if check.compliance is Compliance.MET else ">"
    text = f"{symbol} = {_size(check.attested, check.figure)} {sign} {_size(check.norm, check.figure)}"
    if check.level is None:
        return text
    unit = check.attested.unit if check.attested.needs_unit else check.norm.unit
    return _("{comparison} at the level {level}", comparison=text, level=_amount(check.level, unit))


def _size(record: MethodFigures, figure: str) -> str:
    return _amount(record.figures[figure], _("% rel.") if record.relative else record.unit)


def _amount(number: Decimal, unit: str | None) -> str:
    return with_unit(format_number(number.normalize()), unit)

"""What a calculation noticed, and how much it matters. The modules `of_*` declare each subject's findings."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise

from labledger.findings.sentences import declare, present_text
from labledger.translations import N_, _, format_number
from labledger.units import shown_unit


class Severity(StrEnum):
    """From the worst down. The worst finding of a study sets its status."""

    COLLECTING = "collecting"
    BLOCKED = "blocked"
    REVIEW = "review"
    WARNING = "warning"


class Status(StrEnum):
    COLLECTING = "collecting"
    BLOCKED = "blocked"
    REVIEW = "review"
    READY = "ready"
    CERTIFIED = "certified"
    FAILED = "failed"


STATUS_NAMES: Mapping[str, str] = {
    Status.COLLECTING: N_("collecting"),
    Status.BLOCKED: N_("blocked"),
    Status.REVIEW: N_("review"),
    Status.READY: N_("ready"),
    Status.CERTIFIED: N_("certified"),
    Status.FAILED: N_("failed"),
    Severity.WARNING: N_("warning"),
}

Detail = str | int | float

_COMPUTED_DIGITS, _TYPED_DIGITS, _FLOAT_DIGITS = 4, 12, 15


@dataclass(frozen=True)
class Finding:
    """`key` names its sentence and `details` fill that, so a stored finding reads in today's words."""

    code: str
    severity: Severity
    clause: str
    text: str
    details: Mapping[str, Detail] = field(default_factory=dict)
    key: str = ""

    @property
    def dated(self) -> dict[str, Detail | date]:
        """The details, with a `day` as the date that each language writes in its own way."""
        details: dict[str, Detail | date] = dict(self.details)
        with suppress(KeyError, ValueError):
            details["day"] = date.fromisoformat(str(details["day"]))
        return details

    @property
    def message(self) -> str:
        figures = {name: one for name, one in self.details.items() if isinstance(one, float)}
        unit = {"unit": shown_unit(str(self.details["unit"]))} if "unit" in self.details else {}
        return _(present_text(self.key, self.text), **{**self.dated, **_figure_texts(figures), **unit})

    def shown(self) -> dict[str, str]:
        """The form that `--json` prints."""
        return {"code": self.code, "severity": self.severity, "clause": self.clause, "message": self.message}


@dataclass(frozen=True)
class Rule:
    """A kind of finding. It is declared once, and called with the details of each case.

    `case` tells apart the sentences that share a code. Both are stored, and never change.
    """

    code: str
    severity: Severity
    clause: str
    text: str
    case: str = ""

    def __post_init__(self) -> None:
        declare(self.key, self.text)

    @property
    def key(self) -> str:
        return ".".join(filter(None, ("finding", self.code, self.case)))

    def __call__(self, **details: Detail) -> Finding:
        return Finding(self.code, self.severity, self.clause, self.text, details, self.key)


def _figure_texts(figures: Mapping[str, float]) -> dict[str, str]:
    """Four digits, or as many as keep different figures apart and in order. A typed figure keeps all."""
    clean = {name: float(f"{figure:.{_FLOAT_DIGITS}g}") for name, figure in figures.items()}
    ascending = sorted(set(clean.values()))
    # So few digits were typed, not computed.
    typed = {figure for figure in ascending if figure == float(f"{figure:.{_TYPED_DIGITS}g}")}
    for digits in range(_COMPUTED_DIGITS, _FLOAT_DIGITS + 1):
        texts = {one: format_number(one, _FLOAT_DIGITS if one in typed else digits) for one in ascending}
        shown = [Decimal(text.replace(",", ".")) for text in texts.values()]
        if all(smaller < larger for smaller, larger in pairwise(shown)):
            break
    return {name: texts[figure] for name, figure in clean.items()}


def status_from(findings: Iterable[Finding]) -> Status:
    found = {finding.severity for finding in findings}
    for severity in (Severity.COLLECTING, Severity.BLOCKED, Severity.REVIEW):
        if severity in found:
            return Status(severity)
    return Status.READY

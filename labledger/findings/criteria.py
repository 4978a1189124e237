"""A figure against its limit."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from labledger.findings import Detail
from labledger.findings.sentences import declare, present_text
from labledger.tolerance import at_most
from labledger.translations import _


@dataclass(frozen=True)
class Criterion:
    """One test that was made. It passes if `figure ≤ limit`, or with `at_least` if `figure ≥ limit`."""

    code: str
    clause: str
    text: str
    figure: float
    limit: float
    passed: bool
    at_least: bool = False
    details: Mapping[str, Detail] = field(default_factory=dict)
    key: str = ""

    @property
    def label(self) -> str:
        return _(present_text(self.key, self.text), **self.details)

    def shown(self) -> dict[str, object]:
        """The form that `--json` prints."""
        figures = {
            "figure": self.figure,
            "limit": self.limit,
            "at_least": self.at_least,
            "passed": self.passed,
        }
        return {"code": self.code, "clause": self.clause, "label": self.label, **figures}


@dataclass(frozen=True)
class Requirement:
    """A kind of criterion. It is declared once, and called with the figures of each case."""

    code: str
    clause: str
    text: str
    at_least: bool = False
    case: str = ""

    def __post_init__(self) -> None:
        declare(self.key, self.text)

    @property
    def key(self) -> str:
        return ".".join(filter(None, ("criterion", self.code, self.case)))

    def __call__(self, figure: float, limit: float, /, **details: Detail) -> Criterion:
        passed = at_most(limit, figure) if self.at_least else at_most(figure, limit)
        return Criterion(
            self.code, self.clause, self.text, figure, limit, passed, self.at_least, details, self.key
        )

"""Recomputing every example, and the outcome of each."""

from dataclasses import dataclass
from datetime import UTC, datetime
from enum import StrEnum

from labledger.translations import N_, _
from labledger.validation.comparison import Comparison, Example, Origin, UnavailableError
from labledger.validation.installation import Installation, this_installation


class ExampleStatus(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"


EXAMPLE_STATUS_NAMES = {
    ExampleStatus.PASSED: N_("agrees"),
    ExampleStatus.FAILED: N_("DOES NOT AGREE"),
    ExampleStatus.SKIPPED: N_("not checked"),
}


@dataclass(frozen=True)
class ExampleResult:
    """`reason` says why an example was skipped, or could not be computed."""

    code: str
    title: str
    origin: Origin
    status: ExampleStatus
    comparisons: tuple[Comparison, ...]
    reason: str | None


@dataclass(frozen=True)
class Validation:
    """`valid`: no example failed. A skipped one is neither a pass nor a failure."""

    valid: bool
    made_at: datetime
    installation: Installation
    examples: tuple[ExampleResult, ...]

    @property
    def comparisons(self) -> list[tuple[ExampleResult, Comparison]]:
        return [(example, comparison) for example in self.examples for comparison in example.comparisons]

    @property
    def mismatches(self) -> list[tuple[ExampleResult, Comparison]]:
        return [(example, found) for example, found in self.comparisons if not found.agrees]

    @property
    def misprints(self) -> list[tuple[ExampleResult, Comparison]]:
        return [(example, found) for example, found in self.comparisons if found.misprint]


def validate() -> Validation:
    """Titles and notes are in the current language."""
    # These load every method, which a reader of the published tables does not need.
    from labledger.validation.examples import (
        certification,
        consensus,
        materials,
        nist,
        precision,
        reporting,
        uncertainty,
    )

    examples = (
        *certification.EXAMPLES,
        *consensus.EXAMPLES,
        *materials.EXAMPLES,
        *precision.EXAMPLES,
        *nist.EXAMPLES,
        *reporting.EXAMPLES,
        *uncertainty.EXAMPLES,
    )
    results = tuple(map(_recomputed, examples))
    valid = all(result.status is not ExampleStatus.FAILED for result in results)
    return Validation(valid, datetime.now(UTC).replace(microsecond=0), this_installation(), results)


def _recomputed(example: Example) -> ExampleResult:
    comparisons: tuple[Comparison, ...] = ()
    status, reason = ExampleStatus.FAILED, None
    try:
        comparisons = tuple(example.compare())
    except UnavailableError as missing:
        status, reason = ExampleStatus.SKIPPED, str(missing)
    except Exception as error:  # a broken installation must still get its report
        reason = _("The calculation failed: {cause}", cause=repr(error))
    if comparisons and all(comparison.agrees for comparison in comparisons):
        status = ExampleStatus.PASSED
    return ExampleResult(example.code, _(example.title), example.origin, status, comparisons, reason)

"""Control at the bench: whether a run may go, and the result that it gives."""

from labledger.bench.chance import Tally, tally
from labledger.bench.choices import (
    CHOICE_LABELS,
    CHOICE_NAMES,
    Choices,
    Indices,
    Plan,
    Rules,
    Scope,
    choices_on,
)
from labledger.bench.codes import (
    MEANS_NAMES,
    OUTCOME_NAMES,
    REASON_NAMES,
    RUN_VERDICT_NAMES,
    Means,
    Outcome,
    Reason,
    RunVerdict,
)
from labledger.bench.replicates import critical_range_factor
from labledger.bench.verdicts import judge_runs

__all__ = [
    "CHOICE_LABELS",
    "CHOICE_NAMES",
    "MEANS_NAMES",
    "OUTCOME_NAMES",
    "REASON_NAMES",
    "RUN_VERDICT_NAMES",
    "Choices",
    "Indices",
    "Means",
    "Outcome",
    "Plan",
    "Reason",
    "Rules",
    "RunVerdict",
    "Scope",
    "Tally",
    "choices_on",
    "critical_range_factor",
    "judge_runs",
    "tally",
]

"""What a certification gives: every figure that its report prints."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum

from labledger.certification.budgets import UncertaintyBudget
from labledger.certification.confirmation import Confirmation, ConfirmationWithout
from labledger.certification.corrections import AppliedCorrection
from labledger.certification.cross_checks import CrossChecks
from labledger.certification.inputs import Exclusion, Identified, Inputs
from labledger.certification.methods import MethodComparison
from labledger.certification.pooling import Pooling
from labledger.certification.series import Series
from labledger.certification.two_laboratories import TwoLaboratories
from labledger.findings import Finding, Status
from labledger.findings.criteria import Criterion
from labledger.reporting import Statement
from labledger.translations import N_


class Outcome(StrEnum):
    COMPUTED = "computed"
    CONFIRMED = "confirmed"
    NOT_CONFIRMED = "not_confirmed"
    CONSISTENT = "consistent"
    OUTLIER_EXCLUDED = "outlier_excluded"
    INCONSISTENT = "inconsistent"


class Role(StrEnum):
    """`excluded` is the experts' decision, and `outlier` that of 8.6. A `shown` entry takes no part."""

    CERTIFYING = "certifying"
    CONFIRMING = "confirming"
    POOLED = "pooled"
    SHOWN = "shown"
    EXCLUDED = "excluded"
    OUTLIER = "outlier"


OUTCOME_NAMES: Mapping[str, str] = {
    Outcome.COMPUTED: N_("computed"),
    Outcome.CONFIRMED: N_("confirmed"),
    Outcome.NOT_CONFIRMED: N_("not confirmed"),
    Outcome.CONSISTENT: N_("consistent"),
    Outcome.OUTLIER_EXCLUDED: N_("outlier excluded"),
    Outcome.INCONSISTENT: N_("inconsistent"),
}

ROLE_NAMES: Mapping[str, str] = {
    Role.CERTIFYING: N_("certifying"),
    Role.CONFIRMING: N_("confirming"),
    Role.POOLED: N_("in the mean"),
    Role.SHOWN: N_("only shown"),
    Role.EXCLUDED: N_("excluded by the experts"),
    Role.OUTLIER: N_("dropped as an outlier"),
}


@dataclass(frozen=True, kw_only=True)
class EntryResult(Identified):
    """One row of annex B's table.

    `value` and `error` are the entry's own. The formulas take `value + correction`, and `error_used`,
    which is at least θ, and under `pooled` is widened by σ_h. `normalised_weight` is the share in the mean
    of 7.1 or 8.2, and `z` is that of the pass which the result rests on. `deviation` is from the result.
    """

    role: Role
    value: float | None
    error: float | None
    series: Series | None
    correction: float = 0.0
    error_used: float | None = None
    weight: float | None = None
    normalised_weight: float | None = None
    z: float | None = None
    deviation: float | None = None
    deviation_error: float | None = None


@dataclass(frozen=True)
class Alternative:
    """What another scheme would certify from the same entries."""

    value: float
    error: float
    statement: Statement


@dataclass(frozen=True, kw_only=True)
class Certification:
    """While the status is `collecting`, only the entries and the findings are filled.

    `error` is the one on the certificate, and `error_of_measurement` the same before formula 6.7.
    `pooling`, `confirmation` and `methods` are what the result rests on. `first_pass`,
    `first_confirmation` and `confirmation_without` take every entry, before any is dropped or excluded.
    `methods_uncorrected` is filled once a correction is applied, and `error_of_corrections` is what the
    `corrections` add in quadrature. `cross_checks_retained` is filled once an entry is dropped or excluded.

    A scheme with a `budget` has U as its `error`, and as `error_of_measurement` the U of u_char alone.
    `as_consensus` is filled where three or more pooled entries are inconsistent.
    """

    inputs: Inputs
    status: Status
    outcome: Outcome | None = None
    value: float | None = None
    error: float | None = None
    error_of_measurement: float | None = None
    statement: Statement | None = None
    entries: tuple[EntryResult, ...] = ()
    excluded: tuple[Exclusion, ...] = ()
    pooling: Pooling | None = None
    first_pass: Pooling | None = None
    confirmation: Confirmation | None = None
    first_confirmation: Confirmation | None = None
    confirmation_without: tuple[ConfirmationWithout, ...] = ()
    methods: MethodComparison | None = None
    methods_uncorrected: MethodComparison | None = None
    two_laboratories: TwoLaboratories | None = None
    cross_checks: CrossChecks | None = None
    criteria: tuple[Criterion, ...] = ()
    findings: tuple[Finding, ...] = ()
    corrections: tuple[AppliedCorrection, ...] = ()
    error_of_corrections: float | None = None
    cross_checks_retained: CrossChecks | None = None
    budget: UncertaintyBudget | None = None
    as_consensus: Alternative | None = None

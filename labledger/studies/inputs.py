"""Everything that a study's evaluation rests on: all that a certificate freezes."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from enum import StrEnum

from labledger.certification.inputs import Identified
from labledger.findings import Status
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.studies.definition import Definition
from labledger.translations import N_


@dataclass(frozen=True, kw_only=True)
class StudyResult(Identified):
    """`value` and `error` are in `unit`: the study's, unless they cannot be converted to it.

    `id` is the stored result's, and `first_id` that of its first version, `received` on that day.
    `written_unit` is the unit that the laboratory gave it in. `postdated`: its date was still to come.
    """

    id: int
    first_id: int
    received: date
    material: str
    analyte: str
    value: Decimal | None
    error: float | None = None
    unit: str | None = None
    written_unit: str | None = None
    censored: str | None = None
    kind: str = "control"
    day: date | None = None
    operator: str | None = None
    instrument: str | None = None
    calibration: str | None = None
    run: str | None = None
    sample: str | None = None
    note: str | None = None
    postdated: bool = False
    # In days, and in °C.
    exposure: float | None = None
    temperature: float | None = None


def is_postdated(day: date | None, recorded: date) -> bool:
    """By more than a time zone explains."""
    return day is not None and day > recorded + timedelta(days=1)


@dataclass(frozen=True, kw_only=True)
class EntryStanding(Identified):
    """A participant over the days that it measured. The figures are absolute, in the study's unit.

    `precision` is the verdict on its internal control over the 12 months to `last_day`; None without any.
    With `lapsed_on`, no attestation was in force, and the figures are of one that ended on that day.
    `theta_from_error` is what the attested Δ gives, for an entry of replicates with no attested θ.
    """

    first_day: date
    last_day: date
    level: float
    attested: bool
    lapsed_on: date | None = None
    documents: tuple[str, ...] = ()
    theta: float | None = None
    reproducibility_sd: float | None = None
    primary: bool = False
    precision: str | None = None
    theta_from_error: float | None = None

    def without_attestation(self) -> "EntryStanding":
        """For a scheme that uses none, so that attesting a method later changes nothing in the study."""
        return EntryStanding(
            *self.key,
            first_day=self.first_day,
            last_day=self.last_day,
            level=self.level,
            attested=False,
            precision=self.precision,
        )

    @property
    def precision_exceeded(self) -> bool:
        return self.precision == "exceeded"

    @property
    def precision_not_judged(self) -> bool:
        return self.precision not in (None, "ok", "warning", "exceeded")


@dataclass(frozen=True, kw_only=True)
class ControlReference(Identified):
    """What a laboratory's control portions should give, and its method's attested errors at that level."""

    material: str
    value: Decimal
    error: float
    unit: str | None
    attested_error: float | None = None
    theta: float | None = None


@dataclass(frozen=True)
class LinkedStudy:
    """A homogeneity study's σ_h or a stability study's u_lts, in the unit of the study that it feeds.

    The fields from `df` on serve a budget. `mean` is the study's own, and `too_warm` bars transport.
    """

    study: str
    status: Status
    figure: float | None
    shelf_life: float | None = None
    unstable: bool = False
    result_ids: tuple[int, ...] = ()
    df: int | None = None
    mean: float | None = None
    u_sts: float | None = None
    df_sts: int | None = None
    supported_life: float | None = None
    trend_accepted: bool = False
    too_warm: tuple[float, ...] = ()


@dataclass(frozen=True, kw_only=True)
class MeasurementStandard:
    """In the study's unit, unless it has a `foreign_unit`. `in_force`: on every day measured."""

    name: str
    in_force: bool
    theta: float | None = None
    sd: float | None = None
    error_limit: float | None = None
    document: str | None = None
    foreign_unit: str | None = None


class DecisionKind(StrEnum):
    EXCLUDE = "exclude"
    CORRECT = "correct"
    ACCEPT = "accept"
    ROUND = "round"
    FAIL = "fail"
    REVOKE = "revoke"
    COVERAGE = "coverage"


DECISION_NAMES: Mapping[str, str] = {
    DecisionKind.EXCLUDE: N_("exclude"),
    DecisionKind.CORRECT: N_("correct"),
    DecisionKind.ACCEPT: N_("accept"),
    DecisionKind.ROUND: N_("run another round"),
    DecisionKind.FAIL: N_("fail the study"),
    DecisionKind.REVOKE: N_("revoke a decision"),
    DecisionKind.COVERAGE: N_("fix the coverage factor"),
}


@dataclass(frozen=True, kw_only=True)
class Proposal:
    """What the experts mean to decide. `findings` are the codes to accept; none means all that are open."""

    kind: DecisionKind
    reason: str
    lab: str | None = None
    method: str | None = None
    amount: float | None = None
    findings: tuple[str, ...] = ()
    revokes: int | None = None


@dataclass(frozen=True, kw_only=True)
class Decision(Proposal):
    """`basis` is the fingerprint of the data that the experts saw, and `last_result_id` the newest result."""

    id: int
    at: datetime
    actor: str
    basis: str
    last_result_id: int


@dataclass(frozen=True, kw_only=True)
class StudyInputs:
    """`unit` is the definition's, or else that of the first result. `released` participants owe nothing.

    `valid_to` is the end of the certificate's validity, and `withdrawn` counts results no longer here.
    """

    definition: Definition
    unit: str | None = None
    results: tuple[StudyResult, ...] = ()
    participants: tuple[Identified, ...] = ()
    released: tuple[Identified, ...] = ()
    standings: tuple[EntryStanding, ...] = ()
    references: tuple[ControlReference, ...] = ()
    decisions: tuple[Decision, ...] = ()
    homogeneity: LinkedStudy | None = None
    stability: LinkedStudy | None = None
    standard: MeasurementStandard | None = None
    valid_to: date | None = None
    withdrawn: int = 0
    # Results that came through the watched folder.
    unattributed: int = 0
    rules: int = PRESENT_RULES

    @property
    def sigma_h(self) -> float | None:
        return self.homogeneity.figure if self.homogeneity else self.definition.sigma_h

    @property
    def u_lts(self) -> float | None:
        """The instability that enters the error: only where the study asks for it."""
        return self.instability if self.definition.counts_stability else None

    @property
    def instability(self) -> float | None:
        """u_lts over `storage_months`. The linked study's own figure is for one shelf life."""
        linked, months = self.stability, self.storage_months
        if linked and linked.figure and linked.shelf_life and months:
            return linked.figure * months / linked.shelf_life
        return linked.figure if linked else None

    @property
    def storage_months(self) -> float | None:
        """From the first measurement to the end of validity, where both are known."""
        if self.rules < Rulebook.STORAGE_TO_END_OF_VALIDITY or not (self.valid_to and self.standings):
            return None
        days = (self.valid_to - min(one.first_day for one in self.standings)).days
        return days / DAYS_IN_MONTH if days > 0 else None

    def standing(self, entry: Identified) -> EntryStanding | None:
        return next((one for one in self.standings if one.key == entry.key), None)

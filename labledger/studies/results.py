"""What evaluating a study gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from enum import StrEnum

from labledger.certification import Agreement, Certification, Outcome, Role, StandardCertification
from labledger.certification.inputs import Identified
from labledger.findings import Finding, Severity, Status
from labledger.findings.of_studies import FAILED
from labledger.materials import Homogeneity, Stability
from labledger.precision import PrecisionExperiment
from labledger.reporting import Statement
from labledger.scores import Scores
from labledger.studies.coverage import Coverage, coverage_of
from labledger.studies.inputs import StudyInputs
from labledger.translations import N_


class Part(StrEnum):
    """A laboratory's part in the plan."""

    CERTIFYING = "certifying"
    CONFIRMING = "confirming"
    PARTICIPANT = "participant"


PART_NAMES: Mapping[str, str] = {
    Part.CERTIFYING: N_("certifying"),
    Part.CONFIRMING: N_("confirming"),
    Part.PARTICIPANT: N_("participant"),
}


@dataclass(frozen=True, kw_only=True)
class Progress(Identified):
    """What one laboratory has sent with one method. `set_aside` counts results of earlier rounds."""

    part: Part
    reported: bool
    replicates: int
    figures: int
    censored: int
    blanks: int
    blank_mean: float | None
    controls: int
    set_aside: int
    departures: tuple[str, ...]
    last_day: date | None


@dataclass(frozen=True, kw_only=True)
class ControlCheck(Identified):
    """The mean of a laboratory's control portions against their reference value. None: not checkable."""

    material: str
    n: int
    mean: float
    unit: str | None
    reference: float | None
    agreement: Agreement | None


@dataclass(frozen=True, kw_only=True)
class EntryScore(Identified):
    role: Role
    n: int
    value: float
    error: float | None
    scores: Scores


@dataclass(frozen=True, kw_only=True)
class StudyEvaluation:
    """The scheme's own result is in the one field named after it, and is None while nothing can be computed.

    `status` is never `certified`: that is the warehouse's to say. `findings` include the scheme's own;
    `accepted` are the codes of `review` findings that a decision has cleared. `used` are ids of results.
    """

    inputs: StudyInputs
    status: Status
    basis: str
    findings: tuple[Finding, ...] = ()
    accepted: tuple[str, ...] = ()
    outcome: Outcome | None = None
    value: float | None = None
    error: float | None = None
    statement: Statement | None = None
    certification: Certification | None = None
    standard: StandardCertification | None = None
    precision: PrecisionExperiment | None = None
    homogeneity: Homogeneity | None = None
    stability: Stability | None = None
    used: tuple[int, ...] = ()
    progress: tuple[Progress, ...] = ()
    controls: tuple[ControlCheck, ...] = ()
    scores: tuple[EntryScore, ...] = ()

    @property
    def coverage(self) -> Coverage:
        """Of `error`, as a certificate states it."""
        budget = self.certification and self.certification.budget
        return coverage_of(budget) if budget else Coverage()

    @property
    def coverage_factor(self) -> float:
        return float(self.coverage.factor)

    @property
    def failed_by_decision(self) -> bool:
        return any(one.code == FAILED.code for one in self.findings)

    @property
    def characteristics(self) -> tuple[tuple[str, float], ...]:
        """The answer of a study that certifies no value, by symbol and in the study's unit."""
        found: dict[str, float | None] = {}
        if experiment := self.precision:
            sds = {"s_r": experiment.repeatability, "s_R": experiment.reproducibility}
            found = {symbol: sd.value for symbol, sd in sds.items() if sd}
        elif self.homogeneity:
            found = {"σ_h": self.homogeneity.sigma_h}
        elif self.stability:
            found = {"u_lts": self.stability.u_lts}
        return tuple((symbol, figure) for symbol, figure in found.items() if figure is not None)

    @property
    def to_review(self) -> tuple[str, ...]:
        """The codes of the findings that still wait for the experts."""
        codes = (one.code for one in self.findings if one.severity is Severity.REVIEW)
        return tuple(dict.fromkeys(code for code in codes if code not in self.accepted))

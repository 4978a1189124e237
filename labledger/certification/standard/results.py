"""What a comparison with a measurement standard gives."""

from dataclasses import dataclass

from labledger.certification.results import Outcome
from labledger.certification.standard.inputs import StandardInputs
from labledger.certification.standard.scatter import Ranges
from labledger.findings import Finding, Status
from labledger.findings.criteria import Criterion
from labledger.reporting import Statement


@dataclass(frozen=True, kw_only=True)
class StandardCertification:
    """While the status is `collecting`, only the findings are filled.

    `sd_observations` is S_e, `sd_value` S_A and `random_error` ε. `gamma` is None if S_A = 0, and
    `coefficient`, b(γ), if one part of the error is neglected. `error_of_measurement` is before u_lts.
    """

    inputs: StandardInputs
    status: Status
    outcome: Outcome | None = None
    value: float | None = None
    error: float | None = None
    error_of_measurement: float | None = None
    statement: Statement | None = None
    sigma_h: float | None = None
    sd_observations: float | None = None
    sd_value: float | None = None
    random_error: float | None = None
    gamma: float | None = None
    coefficient: float | None = None
    homogeneity: Ranges | None = None
    criteria: tuple[Criterion, ...] = ()
    findings: tuple[Finding, ...] = ()

"""The planning tables of RMG 53: how many observations (4.1), and how many samples (4.2)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from labledger.arguments import non_negative, positive
from labledger.certification.conclusion import criteria_in, findings_in
from labledger.findings import Finding, of_standard
from labledger.findings.criteria import Criterion
from labledger.tolerance import at_most

_XI = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
_OBSERVATIONS_BY_ETA = {
    0.2: (3, 3, 3, 3, 3, 3, 3, 4),
    0.3: (3, 3, 3, 3, 3, 4, 4, 4),
    0.4: (3, 4, 4, 4, 4, 4, 5, 9),
    0.5: (3, 4, 4, 4, 4, 5, 6, 12),
    0.6: (4, 4, 4, 4, 4, 6, 8, 15),
    0.7: (4, 5, 5, 6, 6, 7, 9, 20),
    0.8: (4, 5, 5, 6, 6, 9, 11, 26),
    0.9: (5, 5, 6, 7, 8, 10, 14, 33),
    1.0: (6, 7, 8, 9, 10, 11, 15, 41),
    1.1: (8, 8, 9, 9, 10, 13, 17, 49),
    1.2: (9, 9, 9, 10, 12, 15, 20, 58),
}

# By the upper end of β; each row starts at J = 2.
_SAMPLES_BY_BETA = {
    1.5: (90, 40, 25, 18, 15, 12, 11),
    2.1: (52, 27, 19, 15, 13),
    3.0: (31, 18, 13, 12),
    4.2: (19, 12, 11),
    math.inf: (12,),
}


@dataclass(frozen=True)
class ObservationPlan:
    """`margin` is D. `observations` is J, or None with a finding that says why."""

    margin: float | None
    xi: float | None
    eta: float | None
    observations: int | None
    criteria: tuple[Criterion, ...]
    findings: tuple[Finding, ...]


@dataclass(frozen=True)
class Design:
    """N samples, with J observations of each."""

    observations: int
    samples: int


@dataclass(frozen=True)
class SamplePlan:
    """Any one of `designs` serves. More observations than in the last are not needed."""

    beta: float
    designs: tuple[Design, ...]
    criteria: tuple[Criterion, ...]
    findings: tuple[Finding, ...]

    def samples_for(self, observations: int) -> int:
        return min(design.samples for design in self.designs if design.observations <= observations)


def plan_observations(
    *, theta: float, sd: float, allowed_error: float, sigma_h: float = 0
) -> ObservationPlan:
    """Clause 4.1: D = √(Δ_allowed² − Θ² − 4σ_h²), and J by ξ = Θ / D and η = S / D, both rounded up."""
    theta, sd, allowed = non_negative("Θ", theta), positive("S", sd), positive("allowed_error", allowed_error)
    notes = list(check_standard(theta, sd, allowed))
    spent = math.hypot(theta, 2 * non_negative("σ_h", sigma_h))
    if at_most(allowed, spent):
        notes.append(of_standard.NOTHING_LEFT())
        return ObservationPlan(None, None, None, None, criteria_in(notes), findings_in(notes))
    margin = math.sqrt(allowed**2 - spent**2)
    xi, eta = theta / margin, sd / margin
    column, row = _next_on(_XI, xi), _next_on(list(_OBSERVATIONS_BY_ETA), eta)
    observations = _OBSERVATIONS_BY_ETA[row][_XI.index(column)] if column and row else None
    if observations is None:
        notes.append(of_standard.PAST_GRID(xi=xi, eta=eta))
    return ObservationPlan(margin, xi, eta, observations, criteria_in(notes), findings_in(notes))


def plan_samples(*, theta: float, sd: float, allowed_error: float) -> SamplePlan:
    """Clause 4.2: N for each J, by β = Δ_allowed / S."""
    theta, sd, allowed = non_negative("Θ", theta), positive("S", sd), positive("allowed_error", allowed_error)
    notes, beta = list(check_standard(theta, sd, allowed)), allowed / sd
    row = next(row for end, row in _SAMPLES_BY_BETA.items() if at_most(beta, end))
    designs = tuple(Design(*design) for design in enumerate(row, start=2))
    return SamplePlan(beta, designs, criteria_in(notes), findings_in(notes))


def check_standard(theta: float, sd: float | None, allowed: float) -> Iterator[Finding | Criterion]:
    """Θ ≤ Δ_allowed and S ≤ 1.2 Δ_allowed."""
    yield (criterion := of_standard.THETA_ALLOWED(theta, allowed))
    if not criterion.passed:
        yield of_standard.THETA_EXCEEDED(theta=theta, allowed=allowed)
    if sd is not None:
        yield (criterion := of_standard.SD_ALLOWED(sd, 1.2 * allowed))
        if not criterion.passed:
            yield of_standard.SD_EXCEEDED(sd=sd, limit=criterion.limit)


def _next_on(grid: Sequence[float], figure: float) -> float | None:
    return next((point for point in grid if at_most(figure, point)), None)

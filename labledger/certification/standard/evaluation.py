"""The certified value and its error by RMG 53-2002, section 5."""

from collections.abc import Iterable, Sequence

import numpy as np

from labledger.arguments import one_of
from labledger.certification.conclusion import check_allowed_error, criteria_in, findings_in
from labledger.certification.results import Outcome
from labledger.certification.standard.checks import check_fitness, check_observations, what_is_lacking
from labledger.certification.standard.inputs import Observation, StandardInputs, Variant
from labledger.certification.standard.results import StandardCertification
from labledger.certification.standard.scatter import scatter_of
from labledger.certification.weighting import widened
from labledger.decimals import exact_mean
from labledger.findings import Finding, Status, of_standard, status_from
from labledger.reporting import Rounding, round_result
from labledger.tolerance import at_most

_GAMMA = (0.8, 1, 2, 3, 4, 5, 6, 7, 8)
_COEFFICIENT = (0.76, 0.74, 0.71, 0.73, 0.76, 0.78, 0.79, 0.80, 0.81)


def certify_by_standard(
    observations: Iterable[Observation],
    *,
    theta: float | None,
    sd: float | None = None,
    variant: Variant | str = Variant.JOINT,
    sigma_h: float | None = None,
    u_lts: float | None = None,
    allowed_error: float | None = None,
    in_force: bool | None = None,
    rounding: Rounding | str = Rounding.UP,
) -> StandardCertification:
    """`theta` and `sd` are the standard's Θ and S; for one known by limits ±Δ_s, `theta` is Δ_s.

    Observations that cannot give a value yet are no fault: the status is then `collecting`.
    """
    return recompute_by_standard(
        StandardInputs(
            tuple(observations),
            theta=theta,
            sd=sd,
            variant=one_of(Variant, variant),
            sigma_h=sigma_h,
            u_lts=u_lts,
            allowed_error=allowed_error,
            in_force=in_force,
            rounding=one_of(Rounding, rounding),
        )
    )


def recompute_by_standard(inputs: StandardInputs) -> StandardCertification:
    """`certify_by_standard`, from the inputs that a result or a certificate has kept."""
    if (lacking := list(what_is_lacking(inputs))) or inputs.theta is None:
        return _collecting(inputs, lacking)
    scatter = scatter_of(inputs, inputs.theta)
    gamma = inputs.theta / scatter.sd_value if scatter.sd_value else None
    random_error = 2 * scatter.sd_value
    measured, coefficient = _combined(inputs.theta, random_error, gamma)
    if not measured:
        return _collecting(inputs, [of_standard.ZERO_ERROR()])
    value, error = exact_mean(inputs.values), widened(measured, inputs.u_lts)
    statement = round_result(value, error, rounding=inputs.rounding)
    notes = [
        *check_fitness(inputs),
        *check_observations(inputs, scatter),
        *check_allowed_error(error, statement, inputs.allowed_error, "5"),
    ]
    return StandardCertification(
        inputs=inputs,
        status=status_from(findings_in(notes)),
        outcome=Outcome.COMPUTED,
        value=float(value),
        error=error,
        error_of_measurement=measured,
        statement=statement,
        sigma_h=scatter.sigma_h,
        sd_observations=scatter.sd_observations,
        sd_value=scatter.sd_value,
        random_error=random_error,
        gamma=gamma,
        coefficient=coefficient,
        homogeneity=scatter.homogeneity,
        criteria=criteria_in(notes),
        findings=findings_in(notes),
    )


def _combined(theta: float, random_error: float, gamma: float | None) -> tuple[float, float | None]:
    """Δ, and b(γ) where it is used: ε if γ < 0.8, Θ if γ > 8, else b(γ) (Θ + ε)."""
    if gamma is None or not at_most(gamma, _GAMMA[-1]):
        return theta, None
    if not at_most(_GAMMA[0], gamma):
        return random_error, None
    coefficient = float(np.interp(gamma, _GAMMA, _COEFFICIENT))
    return coefficient * (theta + random_error), coefficient


def _collecting(inputs: StandardInputs, lacking: Sequence[Finding]) -> StandardCertification:
    findings = findings_in([*lacking, *check_fitness(inputs)])
    return StandardCertification(inputs=inputs, status=Status.COLLECTING, findings=findings)

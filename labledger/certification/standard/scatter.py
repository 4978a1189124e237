"""The SD S_A of the certified value, for each way of observing: clauses 4.1 and 4.2 of RMG 53."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from labledger.certification.series import variance
from labledger.certification.standard.inputs import StandardInputs, Variant
from labledger.certification.weighting import difference
from labledger.decimals import exact_mean
from labledger.findings import of_standard
from labledger.findings.criteria import Criterion
from labledger.tolerance import at_most

# a(J) for J = 2 to 12, as the standard rounds 1 / d₂.
RANGE_FACTORS = dict(enumerate((0.89, 0.59, 0.49, 0.43, 0.39, 0.37, 0.35, 0.34, 0.32, 0.32, 0.31), start=2))


@dataclass(frozen=True)
class Sample:
    label: str
    mean: float
    range: float


@dataclass(frozen=True)
class Ranges:
    """Homogeneity by ranges. `detected` is V > S_e² / J; without it σ_h is S_e / 3."""

    samples: tuple[Sample, ...]
    observations: int
    mean_range: float
    factor: float
    variance_of_means: float
    detected: bool


@dataclass(frozen=True)
class Scatter:
    sd_observations: float | None
    sigma_h: float
    sd_value: float
    check: Criterion | None = None
    homogeneity: Ranges | None = None


def scatter_of(inputs: StandardInputs, theta: float) -> Scatter:
    if inputs.variant is Variant.JOINT:
        return _by_ranges(inputs.samples)
    values, sigma_h = inputs.values, inputs.sigma_h or 0.0
    if inputs.variant is Variant.SINGLE_OBSERVATION:
        return Scatter(None, sigma_h, sigma_h)
    observed = under_root = math.sqrt(variance(values))
    if inputs.variant is Variant.LIMITS or inputs.sd is None:
        check = of_standard.RANGE(_range(values), 2 * theta)
    elif inputs.variant is Variant.ONE_SAMPLE:
        check = of_standard.ONE_SAMPLE_SCATTER(observed, inputs.sd)
    else:
        check, under_root = (
            of_standard.OWN_SAMPLES_SCATTER(observed, math.hypot(inputs.sd, sigma_h)),
            inputs.sd,
        )
    return Scatter(observed, sigma_h, math.hypot(under_root / math.sqrt(len(values)), sigma_h), check)


def _by_ranges(grouped: Mapping[str, Sequence[Decimal]]) -> Scatter:
    """S_e = a(J) · mean range; σ_h = √(V − S_e² / J); S_A = √(σ_h² + S_e² / (N (J − 1)))."""
    samples = tuple(
        Sample(label, float(exact_mean(values)), _range(values)) for label, values in grouped.items()
    )
    (each,) = {len(values) for values in grouped.values()}
    mean_range = math.fsum(sample.range for sample in samples) / len(samples)
    within = RANGE_FACTORS[each] * mean_range
    of_means = variance([exact_mean(values) for values in grouped.values()])
    detected = not at_most(of_means, within**2 / each)
    sigma_h = math.sqrt(of_means - within**2 / each) if detected else within / 3
    ranges = Ranges(samples, each, mean_range, RANGE_FACTORS[each], of_means, detected)
    sd_value = math.sqrt(sigma_h**2 + within**2 / (len(samples) * (each - 1)))
    return Scatter(within, sigma_h, sd_value, homogeneity=ranges)


def _range(values: Sequence[Decimal]) -> float:
    return difference(max(values), min(values))

"""Whether the observations can give a value, and whether they were made as RMG 53 plans them."""

from collections.abc import Iterator
from dataclasses import replace

from labledger.certification.standard.inputs import StandardInputs, Variant
from labledger.certification.standard.planning import check_standard, plan_observations, plan_samples
from labledger.certification.standard.scatter import RANGE_FACTORS, Scatter
from labledger.findings import Finding, Severity, of_standard
from labledger.findings.criteria import Criterion
from labledger.findings.of_certification import NO_SIGMA_H

_FEWEST_OBSERVATIONS = {
    Variant.JOINT: 4,
    Variant.ONE_SAMPLE: 2,
    Variant.OWN_SAMPLES: 2,
    Variant.LIMITS: 3,
    Variant.SINGLE_OBSERVATION: 1,
}
_NEEDING_SD = (Variant.ONE_SAMPLE, Variant.OWN_SAMPLES)


def what_is_lacking(inputs: StandardInputs) -> Iterator[Finding]:
    """The findings that leave a study `collecting`."""
    if inputs.theta is None:
        yield of_standard.NO_THETA()
    if inputs.sd is None and inputs.variant in _NEEDING_SD:
        yield of_standard.NO_SD()
    count, wanted = len(inputs.observations), _FEWEST_OBSERVATIONS[inputs.variant]
    if inputs.variant is Variant.JOINT and count > 1:
        yield from _unfit_for_ranges(inputs)
    elif count < wanted:
        yield of_standard.TOO_FEW(count=count, wanted=wanted)
    elif inputs.variant is Variant.SINGLE_OBSERVATION and count > 1:
        yield of_standard.NOT_SINGLE(count=count)


def check_fitness(inputs: StandardInputs) -> Iterator[Finding | Criterion]:
    """What is asked of the measurement standard itself."""
    if inputs.in_force is False:
        yield of_standard.NOT_IN_FORCE()
    if inputs.theta is not None and inputs.allowed_error is not None:
        yield from check_standard(inputs.theta, inputs.sd, inputs.allowed_error)


def check_observations(inputs: StandardInputs, scatter: Scatter) -> Iterator[Finding | Criterion]:
    if scatter.check:
        yield scatter.check
        if not scatter.check.passed:
            yield of_standard.SCATTER_EXCEEDED(figure=scatter.check.figure, limit=scatter.check.limit)
    if scatter.sd_observations == 0:
        yield of_standard.ZERO_SPREAD()
    if inputs.variant is not Variant.JOINT:
        yield from _check_samples(inputs)
    elif inputs.sigma_h is not None:
        yield of_standard.SIGMA_H_NOT_USED()
    yield from _against_plan(inputs, scatter)


def _unfit_for_ranges(inputs: StandardInputs) -> Iterator[Finding]:
    samples = inputs.samples
    sizes = sorted((len(values), label) for label, values in samples.items())
    (fewest, fewest_sample), (most, most_sample) = sizes[0], sizes[-1]
    if "" in samples:
        yield of_standard.UNLABELLED()
    elif len(samples) == 1:
        yield of_standard.TOO_FEW_SAMPLES()
    elif fewest != most:
        yield of_standard.UNEQUAL(
            fewest=fewest, fewest_sample=fewest_sample, most=most, most_sample=most_sample
        )
    elif most not in RANGE_FACTORS:
        yield of_standard.OUTSIDE_RANGES(count=most)


def _check_samples(inputs: StandardInputs) -> Iterator[Finding]:
    if inputs.sigma_h is None:
        yield replace(NO_SIGMA_H(), clause="4.1")
    samples, count = inputs.samples, len(inputs.observations)
    expected = {Variant.ONE_SAMPLE: 1, Variant.OWN_SAMPLES: count}.get(inputs.variant, len(samples))
    if "" not in samples and len(samples) != expected:
        yield of_standard.SAMPLES_DO_NOT_FIT(samples=len(samples), count=count)


def _against_plan(inputs: StandardInputs, scatter: Scatter) -> Iterator[Finding]:
    theta, sd, allowed = inputs.theta, inputs.sd, inputs.allowed_error
    if theta is None or sd is None or allowed is None:
        return
    if ranges := scatter.homogeneity:
        wanted = plan_samples(theta=theta, sd=sd, allowed_error=allowed).samples_for(ranges.observations)
        if len(ranges.samples) < wanted:
            yield of_standard.FEWER_SAMPLES(count=len(ranges.samples), wanted=wanted)
    elif inputs.variant in _NEEDING_SD:
        plan = plan_observations(theta=theta, sd=sd, allowed_error=allowed, sigma_h=scatter.sigma_h)
        yield from (finding for finding in plan.findings if finding.severity is Severity.WARNING)
        if plan.observations and len(inputs.observations) < plan.observations:
            yield of_standard.FEWER_THAN_PLANNED(count=len(inputs.observations), wanted=plan.observations)

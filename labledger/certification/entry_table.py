"""Each entry's row in the table of annex B."""

import math
from collections.abc import Sequence
from dataclasses import replace

from labledger.certification.inputs import Inputs, Scheme
from labledger.certification.participants import Participant
from labledger.certification.results import EntryResult, Role
from labledger.certification.schemes import Verdict, as_pooled, correction_for
from labledger.certification.weighting import difference, total_weight, weight


def reported_row(one: Participant) -> EntryResult:
    """What is known of an entry before there is a result."""
    if one.figure:
        value: float | None = float(one.figure.value)
    elif one.entry.value is not None:
        value = float(one.entry.value)
    elif one.series:
        value = one.series.mean
    else:
        value = float(one.entry.replicates[0]) if one.entry.replicates else None
    error = one.entry.error or (one.figure.error if one.figure else None)
    return EntryResult(*one.entry.key, role=one.role, value=value, error=error, series=one.series)


def entry_table(
    inputs: Inputs, participants: Sequence[Participant], verdict: Verdict
) -> tuple[EntryResult, ...]:
    value, total = verdict.value, total_weight([figure.error for figure in verdict.basis])
    shares = {figure.key: weight(figure.error) / total for figure in verdict.basis}
    z_values = {entry.key: entry.z for entry in verdict.pooling.weights} if verdict.pooling else {}

    def row(one: Participant) -> EntryResult:
        if one.figure is None:
            return reported_row(one)
        used = as_pooled(inputs, one.figure) if inputs.scheme is Scheme.POOLED else one.figure
        share = shares.get(used.key) if verdict.pooling else None
        if verdict.confirmation and one.role is Role.CONFIRMING:
            share = weight(used.error) / verdict.confirmation.total_weight
        return replace(
            reported_row(one),
            correction=float(correction_for(inputs, used)),
            error_used=used.error,
            weight=weight(used.error),
            normalised_weight=share,
            z=z_values.get(used.key),
            deviation=difference(used.value, value),
            deviation_error=_deviation_error(used.error, shares.get(used.key, 0.0), verdict.error),
        )

    return tuple(map(row, participants))


def _deviation_error(own: float, share: float, of_result: float) -> float:
    """√(Δ_k² (1 − 2ω) + Δ²): an entry with the share ω in the result is correlated with it."""
    return math.sqrt(max(0.0, own**2 * (1 - 2 * share) + of_result**2))

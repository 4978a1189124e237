"""The own characteristics that a period's control results propose for each attested range."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import polars as pl

from labledger.errors import InputError
from labledger.monitoring.resolution import COARSEST
from labledger.monitoring.windows import trailing_start
from labledger.reporting import round_error
from labledger.translations import _
from labledger.uncertainty import evidence
from labledger.uncertainty.controls import Period
from labledger.uncertainty.evidence import Placing, Records
from labledger.uncertainty.indices import OwnIndices, own_indices
from labledger.uncertainty.terms import in_basis

INDICES = ("repeatability_sd", "intermediate_sd", "theta", "error")


@dataclass(frozen=True, kw_only=True)
class IndicesProposal:
    """`figures` are the `INDICES`, rounded up. They, `attested` and the method's Δ, `ceiling`, share a basis.

    With an `obstacle` it cannot be adopted.
    """

    subject: int
    material: str
    attestation_id: int | None
    relative: bool
    first_day: date
    last_day: date
    attested: Mapping[str, float | None]
    ceiling: float | None
    indices: OwnIndices | None = None
    figures: Mapping[str, float | None] | None = None
    outliers: tuple[date, ...] = ()
    obstacle: str | None = None


def propose_indices(
    records: Records, last_day: date, ceilings: Mapping[int, float | None]
) -> list[IndicesProposal]:
    """One for each range: of its reference materials, that which gives the largest Δ_л.

    `ceilings` are the method's Δ by attestation, in the same basis, where the record holds an adopted one.
    """
    first_day = trailing_start(last_day)
    period = Period.of(records.results, first_day, last_day)
    attestations = records.characteristics.attestations.iter_rows(named=True)
    by_number = {(row["series_id"], row["attestation_id"]): row for row in attestations}
    ranges = defaultdict(list)
    for row in evidence.controls(period, Placing(records, last_day)).drop_nulls("reference").to_dicts():
        number = row["attestation_id"]
        attestation = by_number.get((row["subject"], number), {})
        proposal = IndicesProposal(
            subject=row["subject"],
            material=row["material"],
            attestation_id=number,
            relative=attestation.get("relative", False),
            first_day=first_day,
            last_day=last_day,
            attested={name: attestation.get(name) for name in INDICES},
            ceiling=ceilings.get(number, attestation.get("error")),
        )
        try:
            proposal = _estimated(proposal, row, records, period, attestation.get("replicates") or 1)
        except InputError as error:
            proposal = replace(proposal, obstacle=str(error))
        ranges[row["subject"], number].append(proposal)
    return [max(found, key=lambda one: (one.figures or {}).get("error") or 0) for found in ranges.values()]


def _estimated(
    proposal: IndicesProposal, row: Mapping[str, Any], records: Records, period: Period, replicates: int
) -> IndicesProposal:
    if row["censored"]:
        raise InputError(_("Own characteristics are not taken from censored results."))
    results = period.history.results.filter(~pl.col("routine"), series_id=row["series_id"])
    known = records.characteristics.reference(results["series_id"], results["day"])["reference"]
    # Each result against the value of its own day, so that a renewed certificate adds no scatter.
    results = results.with_columns(value=pl.col("value") - known + row["reference"]).drop_nulls("value")
    runs = results.group_by("day", "run_key", maintain_order=True).agg("value")
    found = own_indices(
        runs["value"].to_list(), row["reference"], row["reference_error"], replicates=replicates
    )
    if row["step"] > COARSEST * found.intermediate_sd * replicates**0.5:
        raise InputError(_("Not judged: the results are rounded too coarsely."))
    figures = {
        name: one and float(round_error(in_basis(one, found.reference, relative=proposal.relative)))
        for name in INDICES
        for one in [getattr(found, name)]
    }
    days = sorted({runs["day"][place] for place in (*found.cochran_outliers, *found.grubbs_outliers)})
    obstacle = _obstacle(proposal, figures["error"], row, period)
    return replace(proposal, indices=found, figures=figures, outliers=tuple(days), obstacle=obstacle)


def _obstacle(proposal: IndicesProposal, error: float, row: Mapping[str, Any], period: Period) -> str | None:
    if ids := period.suspects.filter(~pl.col("routine"), series_id=row["series_id"])["id"].sort().to_list():
        named = ", ".join(map(str, ids))
        return _("Left out as probably mistyped: results {name}. Amend or withdraw them.", name=named)
    if proposal.ceiling is None:
        return _("No error Δ is attested at this level, so there is nothing to hold Δ_л to.")
    if error > proposal.ceiling:
        return _("Δ_л is larger than the method's Δ, so the laboratory cannot state it. Find the cause.")
    return None

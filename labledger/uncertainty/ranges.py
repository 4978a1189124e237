"""The budget of each attested range, straight from a period's records."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import polars as pl

from labledger.distributions import sd_of_rounding
from labledger.monitoring.resolution import COARSEST
from labledger.monitoring.windows import trailing_start
from labledger.scores import standard_uncertainty
from labledger.uncertainty import evidence
from labledger.uncertainty.budget import Budget, Deviation, Source, Spread, deviation, uncertainty_budget
from labledger.uncertainty.controls import Period
from labledger.uncertainty.evidence import Placing, Records
from labledger.uncertainty.notes import Code, Note
from labledger.uncertainty.terms import in_basis, result_sd

YEARS_OF_ROUNDS = 3
_WIDE = 10
_LONGEST_GAP_DAYS = 92
# With nothing attested, a budget is relative if every control lies this many SDs above zero.
_CLEAR_OF_ZERO = 5

_Row = Mapping[str, Any]


@dataclass(frozen=True, kw_only=True)
class RangeBudget:
    """A result is the mean of `replicates`. `attested` is Δ in the budget's basis.

    `low` and `high` are the levels that the evidence covers.
    """

    subject: int
    first_day: date
    last_day: date
    attestation_id: int | None = None
    range_min: float | None = None
    range_max: float | None = None
    replicates: int = 1
    attested: float | None = None
    low: float | None = None
    high: float | None = None
    u_added: float | None = None
    budget: Budget


def rounds_start(last_day: date) -> date:
    for _year in range(YEARS_OF_ROUNDS):
        first_day = trailing_start(last_day)
        last_day = date.fromordinal(max(first_day.toordinal() - 1, 1))
    return first_day


def range_budgets(records: Records, last_day: date) -> list[RangeBudget]:
    """Over the 12 months to `last_day`. A range with no control, duplicate or spike in them has none."""
    first_day = trailing_start(last_day)
    records = replace(records, spikes=records.spikes.filter(pl.col("day").is_between(first_day, last_day)))
    period = Period.of(records.results, first_day, last_day)
    ranges = _in_force(records, last_day)
    attested = {row["subject"] for row in ranges.values()}
    budgets = []
    for (subject, number), found in _gathered(period, Placing(records, last_day)).items():
        frame: _Row = {"subject": subject, "first_day": first_day, "last_day": last_day}
        if number is None and subject in attested:
            if names := [Note(Code.OUTSIDE, row["material"]) for row in found["controls"]]:
                nothing = replace(uncertainty_budget([], [], relative=False), notes=tuple(names))
                budgets.append(RangeBudget(**frame, budget=nothing))
        elif any(found[kind] for kind in ("controls", "duplicates", "remeasured", "spikes")):
            budgets.append(
                _budget(found, ranges.get((subject, number), {}), records.u_added.get(subject), frame)
            )
    return sorted(
        budgets, key=lambda one: (one.subject, math.inf if one.range_max is None else one.range_max)
    )


def _in_force(records: Records, day: date) -> dict[tuple[int, int | None], _Row]:
    subjects = set(records.series["subject"])
    return {
        (row["series_id"], row["attestation_id"]): {**row, "subject": row["series_id"]}
        for row in records.characteristics.attestations.iter_rows(named=True)
        if row["series_id"] in subjects and (row["valid_from"] or day) <= day <= (row["valid_to"] or day)
    }


def _gathered(period: Period, place: Placing) -> dict[tuple[int, int | None], dict[str, list[_Row]]]:
    recent = pl.col("day").is_between(rounds_start(place.day), place.day)
    frames = {
        "controls": evidence.controls(period, place),
        "duplicates": evidence.duplicates(period.history, place),
        "remeasured": evidence.remeasured(period.history, place),
        "spikes": evidence.recoveries(period.history, place),
        "rounds": place(place.records.rounds.filter(recent).sort("day", "name"), pl.col("assigned")),
        "censored": evidence.censored_samples(period.history, place),
        "suspects": place(period.suspects.sort("id"), pl.col("level")),
    }
    gathered: dict[tuple[int, int | None], dict[str, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    for kind, frame in frames.items():
        for row in frame.iter_rows(named=True):
            gathered[row["subject"], row["attestation_id"]][kind].append(row)
    return gathered


def _budget(
    found: dict[str, list[_Row]], attestation: _Row, u_added: float | None, frame: _Row
) -> RangeBudget:
    relative = attestation["relative"] if attestation else _is_clear_of_zero(found)
    replicates = attestation.get("replicates") or 1
    pieces = [
        *(piece for row in found["controls"] for piece in of_control(row, relative, replicates)),
        *_of_samples(found, relative, replicates),
        *(of_round(row, relative) for row in found["rounds"]),
        *_of_spikes(found["spikes"], relative, u_added),
        *(Note(Code.CENSORED_SAMPLES, count=row["count"]) for row in found["censored"]),
    ]
    if found["suspects"]:
        pieces.append(Note(Code.MISTYPED, ", ".join(str(row["id"]) for row in found["suspects"])))
    latest = max((row["latest"] for row in found["controls"] if row["latest"]), default=frame["last_day"])
    if (gap := (frame["last_day"] - latest).days) > _LONGEST_GAP_DAYS:
        pieces.append(Note(Code.OLD_CONTROLS, count=gap))
    levels = _levels(found)
    low, high = min(levels, default=None), max(levels, default=None)
    if not relative and not attestation.get("range_max") and low and high and high > _WIDE * low > 0:
        pieces.append(Note(Code.WIDE_LEVELS))
    return RangeBudget(
        **frame,
        attestation_id=attestation.get("attestation_id"),
        range_min=attestation.get("range_min"),
        range_max=attestation.get("range_max"),
        replicates=replicates,
        attested=attestation.get("error"),
        low=low,
        high=high,
        u_added=u_added if found["spikes"] else None,
        budget=budget_of(pieces, relative=relative, attested=attestation.get("error")),
    )


def budget_of(
    pieces: Sequence[Spread | Deviation | Note], *, relative: bool, attested: float | None = None
) -> Budget:
    return uncertainty_budget(
        [one for one in pieces if isinstance(one, Spread)],
        [one for one in pieces if isinstance(one, Deviation)],
        relative=relative,
        attested=attested,
        notes=[one for one in pieces if isinstance(one, Note)],
    )


def _levels(found: dict[str, list[_Row]]) -> list[float]:
    columns = {"controls": "level", "rounds": "assigned", "spikes": "level"}
    single = [row[name] for kind, name in columns.items() for row in found[kind]]
    pooled = [row[end] for row in found["duplicates"] + found["remeasured"] for end in ("low", "high")]
    return [level for level in single + pooled if level is not None]


def _is_clear_of_zero(found: dict[str, list[_Row]]) -> bool:
    measured = [row for row in found["controls"] if row["level"] is not None]
    clear = all(row["level"] > _CLEAR_OF_ZERO * (row["sd"] or 0) for row in measured)
    return clear and all(level > 0 for level in _levels(found))


def of_control(row: _Row, relative: bool, replicates: int) -> Iterator[Spread | Deviation | Note]:
    """What a row of `evidence.controls` brings to a budget."""
    name, level = row["material"], row["level"]
    if not row["usable"]:
        yield Note(Code.MOSTLY_CENSORED, name, row["censored"])
        return
    if row["censored"]:
        yield Note(Code.CENSORED, name, row["censored"])
    if relative and level <= 0:
        yield Note(Code.NOT_POSITIVE, name)
        return
    if row["runs"] > 1:
        yield from _spread_of(row, relative, replicates)
    if row["referenced"]:
        yield _bias_of(row, relative)
    elif row["foreign_reference"]:
        yield Note(Code.OTHER_QUANTITY, name)


def _spread_of(row: _Row, relative: bool, replicates: int) -> Iterator[Spread | Note]:
    name, sd = row["material"], result_sd(row["sd"], row["sd_r"], row["share"], replicates)
    if not sd:
        yield Note(Code.NO_SCATTER, name)
        return
    if row["step"] > COARSEST * result_sd(row["sd"], row["sd_r"], row["share"], 1):
        # A control near a whole step hides the rounding error that samples at other levels carry.
        sd = math.hypot(sd, sd_of_rounding(row["step"]))
        yield Note(Code.COARSE, name)
    sd = in_basis(sd, row["level"], relative=relative)
    yield Spread(Source.CONTROL, sd, row["runs"], row["runs"] - 1, name, row["level"])


def _bias_of(row: _Row, relative: bool) -> Deviation | Note:
    name, reference = row["material"], row["reference"]
    found = reference + row["bias"]
    if not row["reference_error"]:
        return Note(Code.NO_REFERENCE_ERROR, name)
    if relative and min(reference, found) <= 0:
        return Note(Code.NOT_POSITIVE, name)
    about = {"name": name, "runs": row["referenced"], "sd": row["bias_sd"], "dependent": row["dependent"]}
    u_reference = standard_uncertainty(row["reference_error"])
    return deviation(Source.MATERIALS, found, reference, u_reference, relative=relative, **about)


def _of_samples(found: dict[str, list[_Row]], relative: bool, replicates: int) -> Iterator[Spread]:
    """A remeasured sample's runs are taken as its reported results."""
    prefix = "relative_" if relative else ""
    for source, divisor in ((Source.DUPLICATES, replicates), (Source.REMEASURED, 1)):
        for row in found[source.value]:
            if squares := row[f"{prefix}squares"]:
                df = row[f"{prefix}df"]
                yield Spread(source, math.sqrt(squares / df / divisor), row["count"], df)


def of_round(row: _Row, relative: bool) -> Deviation | Note:
    name = row["name"]
    if row["value"] is None:
        return Note(Code.OTHER_QUANTITY, name)
    if not row["u_assigned"]:
        return Note(Code.NO_REFERENCE_ERROR, name)
    if relative and row["assigned"] <= 0:
        return Note(Code.NOT_POSITIVE, name)
    figures = row["value"], row["assigned"], row["u_assigned"]
    return deviation(Source.ROUNDS, *figures, relative=relative, name=name, dependent=row["dependent"])


def _of_spikes(rows: list[_Row], relative: bool, u_added: float | None) -> Iterator[Deviation | Note]:
    paired = [row for row in rows if row["found"] is not None]
    for row in paired:
        u_reference = None if u_added is None else u_added * row["added"] / 100
        figures = row["found"], row["added"], u_reference
        yield deviation(Source.SPIKES, *figures, relative=relative, name=row["sample"])
    if len(paired) < len(rows):
        yield Note(Code.UNPAIRED_SPIKES, count=len(rows) - len(paired))

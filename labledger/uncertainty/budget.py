"""An uncertainty budget from its evidence (Nordtest TR 537): U = 2 √(u(Rw)² + u(bias)²)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import StrEnum
from statistics import fmean

from labledger.distributions import student
from labledger.translations import N_
from labledger.uncertainty.notes import DOUBTS, FEWEST_FOR_BIAS, FEWEST_RUNS, Code, Completeness, Note
from labledger.uncertainty.terms import COVERAGE_FACTOR, in_basis, root_mean_square

# One of six normal deviations holds this share of their squares about once in 600 times.
_DOMINATING = 0.96


class Source(StrEnum):
    CONTROL = "control"
    REMEASURED = "remeasured"
    GIVEN = "given"
    DUPLICATES = "duplicates"
    MATERIALS = "materials"
    ROUNDS = "rounds"
    SPIKES = "spikes"


SOURCE_NAMES: dict[str, str] = {
    Source.CONTROL: N_("Control sample"),
    Source.REMEASURED: N_("Routine samples measured again"),
    Source.GIVEN: N_("A figure given"),
    Source.DUPLICATES: N_("Routine duplicates"),
    Source.MATERIALS: N_("Reference materials"),
    Source.ROUNDS: N_("Interlaboratory rounds"),
    Source.SPIKES: N_("Recovery of spikes"),
}


@dataclass(frozen=True)
class Spread:
    """The SD of a reported result, in the budget's basis, from `count` runs or samples."""

    source: Source
    sd: float
    count: int | None = None
    df: float = 1
    name: str | None = None
    level: float | None = None


@dataclass(frozen=True)
class Deviation:
    """One material, round or spike, in the budget's basis. `sd` is that of a material's `runs`.

    It is `dependent` if the laboratory helped to establish the reference value.
    """

    source: Source
    bias: float
    u_reference: float | None
    name: str = ""
    reference: float | None = None
    found: float | None = None
    runs: int = 1
    sd: float | None = None
    dependent: bool = False


@dataclass(frozen=True)
class BiasEstimate:
    """u(bias) from one kind of evidence. With no `u_reference` it is only a lower bound."""

    source: Source
    deviations: tuple[Deviation, ...]
    count: int
    rms: float
    u_mean: float | None
    u_reference: float | None
    u_bias: float
    dependent: bool


@dataclass(frozen=True, kw_only=True)
class Budget:
    """In % where `relative`. A term that is missing is None, and so is all that would follow from it."""

    relative: bool
    status: Completeness
    u_rw: float | None
    u_bias: float | None
    combined: float | None
    expanded: float | None
    bias_source: Source | None
    spreads: tuple[Spread, ...]
    biases: tuple[BiasEstimate, ...]
    notes: tuple[Note, ...]

    @property
    def chosen(self) -> BiasEstimate | None:
        return next((one for one in self.biases if one.source is self.bias_source), None)


def deviation(
    source: Source,
    found: float,
    reference: float,
    u_reference: float | None,
    *,
    relative: bool,
    name: str = "",
    runs: int = 1,
    sd: float | None = None,
    dependent: bool = False,
) -> Deviation:
    """From absolute figures. A relative SD is in % of the mean found, and the rest of the reference value."""
    bias = in_basis(found - reference, reference, relative=relative)
    u_reference = u_reference and in_basis(u_reference, reference, relative=relative)
    sd = sd and in_basis(sd, found, relative=relative)
    return Deviation(source, bias, u_reference, name, reference, found, runs, sd, dependent)


def estimate_bias(deviations: Sequence[Deviation]) -> BiasEstimate:
    """√(RMS² + ū(C)²) with the plain mean ū (6.1 to 6.3). A single material adds s²/n."""
    first, known = deviations[0], [one.u_reference for one in deviations if one.u_reference is not None]
    rms = root_mean_square([one.bias for one in deviations])
    u_mean = first.sd / math.sqrt(first.runs) if len(deviations) == 1 and first.sd is not None else None
    u_reference = fmean(known) if len(known) == len(deviations) else None
    return BiasEstimate(
        first.source,
        tuple(deviations),
        sum(one.runs for one in deviations),
        rms,
        u_mean,
        u_reference,
        math.hypot(rms, u_mean or 0, u_reference or 0),
        any(one.dependent for one in deviations),
    )


def uncertainty_budget(
    spreads: Sequence[Spread],
    deviations: Sequence[Deviation],
    *,
    relative: bool,
    attested: float | None = None,
    notes: Sequence[Note] = (),
) -> Budget:
    """Of several kinds of evidence of bias, the largest counts. `notes` are those on the evidence itself."""
    u_rw, spreads, precision_notes = _within_laboratory(spreads)
    kinds = ([one for one in deviations if one.source is source] for source in Source)
    biases = tuple(estimate_bias(_soundest(kind)) for kind in kinds if kind)
    whole = [one for one in biases if one.u_reference is not None]
    usable = [one for one in whole if not one.dependent] or whole
    chosen = max(usable, key=lambda one: one.u_bias, default=None)
    combined = math.hypot(u_rw, chosen.u_bias) if u_rw is not None and chosen else None
    expanded = combined and COVERAGE_FACTOR * combined
    said = [*notes, *precision_notes, *_bias_notes(biases, usable, chosen)]
    if expanded and attested and expanded > attested:
        said.append(Note(Code.ABOVE_ATTESTED))
    status = Completeness.PROVISIONAL if any(note.code in DOUBTS for note in said) else Completeness.COMPLETE
    return Budget(
        relative=relative,
        status=Completeness.INCOMPLETE if expanded is None else status,
        u_rw=u_rw,
        u_bias=chosen.u_bias if chosen else None,
        combined=combined,
        expanded=expanded,
        bias_source=chosen.source if chosen else None,
        spreads=tuple(spreads),
        biases=biases,
        notes=tuple(sorted(dict.fromkeys(said), key=lambda note: list(Code).index(note.code))),
    )


def _within_laboratory(spreads: Sequence[Spread]) -> tuple[float | None, list[Spread], list[Note]]:
    """Controls are pooled, and duplicates added to them (5.2, 5.3). Remeasured samples hold both terms."""
    controls = [one for one in spreads if one.source in (Source.CONTROL, Source.GIVEN)]
    duplicates = [one for one in spreads if one.source is Source.DUPLICATES]
    across = controls or [one for one in spreads if one.source is Source.REMEASURED]
    if not across:
        return None, duplicates, [Note(Code.NO_BETWEEN_RUNS if duplicates else Code.NO_PRECISION)]
    added, df = duplicates if controls else [], sum(one.df for one in across)
    pooled = math.sqrt(sum(one.df * one.sd**2 for one in across) / df)
    few = df + 1 < FEWEST_RUNS and all(one.count for one in across)
    notes = [Note(Code.FEW_RUNS, count=int(df) + 1)] if few else []
    if added:
        notes.append(Note(Code.DUPLICATES_ADDED))
    return math.hypot(pooled, *(one.sd for one in added)), [*across, *added], notes


def _soundest(kind: Sequence[Deviation]) -> Sequence[Deviation]:
    """Independent values before dependent ones. A material's first few runs show more scatter than bias."""
    kind = [one for one in kind if not one.dependent] or kind
    if all(one.runs < FEWEST_FOR_BIAS for one in kind):
        return kind
    return [one for one in kind if one.runs >= FEWEST_FOR_BIAS or _is_significant(one)]


def _is_significant(one: Deviation) -> bool:
    if one.sd is None or one.runs < 2:
        return False
    random = student(float(one.runs - 1)) * one.sd / math.sqrt(one.runs)
    return abs(one.bias) > math.hypot(random, COVERAGE_FACTOR * (one.u_reference or 0))


def _bias_notes(
    biases: Sequence[BiasEstimate], usable: Sequence[BiasEstimate], chosen: BiasEstimate | None
) -> Iterator[Note]:
    for bound in (one for one in biases if one.u_reference is None):
        yield Note(Code.NO_ADDED)
        if chosen and bound.u_bias > chosen.u_bias:
            yield Note(Code.SPIKES_LARGER)
    if chosen is None:
        yield Note(Code.NO_BIAS)
        return
    if chosen.count < FEWEST_FOR_BIAS:
        yield Note(Code.FEW_FOR_BIAS, count=chosen.count)
    if chosen.dependent:
        yield Note(Code.DEPENDENT)
    if all(one.source is Source.SPIKES for one in usable):
        yield Note(Code.SPIKES_FLATTER)
    worst, entries = max(chosen.deviations, key=lambda one: abs(one.bias)), len(chosen.deviations)
    if entries >= FEWEST_FOR_BIAS and worst.bias**2 > _DOMINATING * entries * chosen.rms**2:
        yield Note(Code.DOMINATED, worst.name)
    for estimate in usable:
        yield from (
            Note(Code.SIGNIFICANT_BIAS, one.name) for one in estimate.deviations if _is_significant(one)
        )

"""An interlaboratory precision experiment at one level (ISO 5725-2 and ISO 5725-3, clause 9)."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

from labledger.decimals import Number
from labledger.errors import InputError
from labledger.findings import Finding, of_precision
from labledger.precision.cells import require_results
from labledger.precision.components import Negative
from labledger.precision.estimates import StandardDeviation
from labledger.precision.nested import NestedAnova, Source, nested_anova, source_names
from labledger.precision.screening import Screening, screen
from labledger.translations import _

LABORATORY = "lab"
# Our convention.
ADVISED_LABORATORIES = 8

# In the standard's order: time, calibration, operator, equipment.
_FACTOR_LETTERS = {
    "T": {"time", "date", "day", "run"},
    "C": {"calibration"},
    "O": {"operator"},
    "E": {"equipment", "instrument"},
}


@dataclass(frozen=True)
class IntermediatePrecision:
    """The SD when `factor` and those inside it change. `conditions` names them, as the TO of s_I(TO)."""

    factor: str
    conditions: str
    sd: StandardDeviation


@dataclass(frozen=True)
class PrecisionExperiment:
    """`screening_all` has every laboratory; everything else is without those `excluded`.

    `intermediate` runs from the innermost factor outward, and holds only what is estimable.
    """

    laboratories: tuple[str, ...]
    excluded: tuple[str, ...]
    repeatability: StandardDeviation | None
    intermediate: tuple[IntermediatePrecision, ...]
    reproducibility: StandardDeviation | None
    anova: NestedAnova
    screening: Screening
    screening_all: Screening
    findings: tuple[Finding, ...]


def precision_experiment(
    values: Sequence[Number],
    laboratories: Sequence[object],
    factors: Mapping[str, Sequence[object]] | None = None,
    *,
    excluded: Collection[object] = (),
    negative: Negative = Negative.KEEP,
) -> PrecisionExperiment:
    """`factors` are those inside a laboratory, outermost first. An excluded laboratory's whole level goes."""
    factors = factors or {}
    require_results(values, laboratories, *factors.values())
    source_names([LABORATORY, *factors])
    labels, left_out = [str(label) for label in laboratories], sorted({str(label) for label in excluded})
    used = _used(labels, left_out)
    kept_values, kept_labels = list(compress(values, used)), list(compress(labels, used))
    inner = {name: list(compress(column, used)) for name, column in factors.items()}
    anova = nested_anova(kept_values, {LABORATORY: kept_labels, **inner}, negative=negative)
    screening = screen(kept_values, kept_labels)
    return PrecisionExperiment(
        laboratories=tuple(cell.label for cell in screening.cells),
        excluded=tuple(left_out),
        repeatability=anova.sources[-1].sd,
        intermediate=tuple(_intermediate(anova.sources[1:-1])),
        reproducibility=anova.sources[0].sd,
        anova=anova,
        screening=screening,
        screening_all=screen(values, labels) if left_out else screening,
        findings=(*_size_findings(len(screening.cells)), *screening.findings, *anova.findings),
    )


def _used(labels: Sequence[str], excluded: Sequence[str]) -> list[bool]:
    for label in excluded:
        if label not in labels:
            raise InputError(_("“{label}” cannot be excluded: it has no results here.", label=label))
    used = [label not in excluded for label in labels]
    if not any(used):
        raise InputError(_("Every result is excluded."))
    return used


def _intermediate(sources: Sequence[Source]) -> Iterator[IntermediatePrecision]:
    for place, source in reversed(list(enumerate(sources))):
        if source.sd:
            conditions = conditions_of([inner.name for inner in sources[place:]])
            yield IntermediatePrecision(source.name, conditions, source.sd)


def sd_symbol(changing: Sequence[str]) -> str | None:
    """s_r, s_I(TO) or s_R by the factors that change; None if one of them is not the standard's."""
    if LABORATORY in changing:
        return "s_R"
    if not set(changing) <= set().union(*_FACTOR_LETTERS.values()):
        return None
    return f"s_I({conditions_of(changing)})" if changing else "s_r"


def conditions_of(factors: Sequence[str]) -> str:
    """The standard's letters; a factor that has none keeps its name."""
    letters = "".join(letter for letter, names in _FACTOR_LETTERS.items() if names.intersection(factors))
    others = [factor for factor in factors if not any(factor in names for names in _FACTOR_LETTERS.values())]
    return ", ".join(filter(None, [letters, *others]))


def _size_findings(laboratories: int) -> Iterator[Finding]:
    if laboratories < 2:
        yield of_precision.ONE_LABORATORY()
    elif laboratories < ADVISED_LABORATORIES:
        yield of_precision.FEW_LABORATORIES(n=laboratories, least=ADVISED_LABORATORIES)

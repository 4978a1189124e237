"""A laboratory's standing for a method and analyte, and the reasons for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from enum import StrEnum

from labledger.monitoring.verdicts import Verdict
from labledger.translations import N_, _

_LASTING_SIGNALS = 10


class AttestationState(StrEnum):
    IN_FORCE = "in_force"
    PARTLY = "partly"
    LAPSED = "lapsed"
    NONE = "none"


class Grade(StrEnum):
    """From the best down."""

    GOOD = "good"
    UNKNOWN = "unknown"
    WATCH = "watch"
    POOR = "poor"


ATTESTATION_NAMES: dict[str, str] = {
    AttestationState.IN_FORCE: N_("in force"),
    AttestationState.PARTLY: N_("in force for part of the dates"),
    AttestationState.LAPSED: N_("lapsed"),
    AttestationState.NONE: N_("not attested"),
}
GRADE_NAMES: dict[str, str] = {
    Grade.GOOD: N_("good"),
    Grade.UNKNOWN: N_("not judged"),
    Grade.WATCH: N_("needs watching"),
    Grade.POOR: N_("poor"),
}


@dataclass(frozen=True)
class Standing:
    """`precision` covers 12 months, and `precision_ratio` is s_I/σ_I. `studies` counts scored entries.

    `biased` is a bias shown to exceed the attested θ, and None where bias is not judged. A test that fails
    `by_chance` does so by no more than the number of tests explains. Where `open_incidents` are counted,
    they decide in place of `open_alerts`, but for the `slight_incidents` among them.
    `reference_missing`: some control has no reference value.
    """

    laboratory_id: int
    method_id: int
    analyte_id: int
    lab: str
    method: str
    analyte: str
    attestation: AttestationState
    attested_until: date | None
    precision: Verdict
    precision_ratio: float | None
    biased: bool | None
    open_alerts: int
    last_control: date | None
    controls_overdue: bool
    studies: int = 0
    studies_unsatisfactory: int = 0
    open_incidents: int | None = None
    precision_by_chance: bool = False
    bias_by_chance: bool = False
    reference_missing: bool = False
    slight_incidents: int = 0

    @property
    def grade(self) -> Grade:
        return max((grade for grade, _text in self._concerns()), key=list(Grade).index, default=Grade.GOOD)

    @property
    def reasons(self) -> tuple[str, ...]:
        return tuple(_(text) for _grade, text in self._concerns())

    @property
    def rank(self) -> tuple[int, int, float]:
        """A key that sorts the best first."""
        ratio = 1.0 if self.precision_ratio is None else self.precision_ratio
        return list(Grade).index(self.grade), len(list(self._concerns())), ratio

    def _concerns(self) -> Iterator[tuple[Grade, str]]:
        state, shown = self.attestation, None if self.precision_by_chance else self.precision
        beyond = self.precision in (Verdict.WARNING, Verdict.EXCEEDED)
        unresolved = self.open_alerts if self.open_incidents is None else self.open_incidents
        concerns = (
            (state is AttestationState.LAPSED, Grade.POOR, N_("The attestation has lapsed.")),
            (
                state is AttestationState.PARTLY,
                Grade.POOR,
                N_("The attestation covers only part of the dates."),
            ),
            (shown is Verdict.EXCEEDED, Grade.POOR, N_("The attested precision is exceeded.")),
            (state is AttestationState.NONE, Grade.WATCH, N_("No attestation is in force.")),
            (shown is Verdict.WARNING, Grade.WATCH, N_("Precision is beyond the warning limit.")),
            (self.biased and not self.bias_by_chance, Grade.WATCH, N_("The bias is significant.")),
            (unresolved > self.slight_incidents, Grade.WATCH, N_("An incident is not resolved.")),
            (self.controls_overdue, Grade.WATCH, N_("Controls are overdue.")),
            (self.studies_unsatisfactory, Grade.WATCH, N_("A score in a study was unsatisfactory.")),
            (
                self.precision is Verdict.INSUFFICIENT,
                Grade.UNKNOWN,
                N_("Internal control does not confirm the precision."),
            ),
            (
                self.precision is Verdict.UNATTESTED,
                Grade.UNKNOWN,
                N_("Precision is not judged: no σ_I, σ_R, R or Δ is attested for some or all results."),
            ),
            (
                self.reference_missing,
                Grade.UNKNOWN,
                N_("Bias is not judged for a control that has no reference value."),
            ),
            (
                self.biased is None
                and self.precision is not Verdict.INSUFFICIENT
                and not self.reference_missing,
                Grade.UNKNOWN,
                N_("Bias is not judged: it needs a reference value and five runs, mostly uncensored."),
            ),
            (
                (beyond and self.precision_by_chance) or (self.biased and self.bias_by_chance),
                Grade.GOOD,
                N_("A test is beyond its limit by no more than chance explains among the method's series."),
            ),
            (
                self.slight_incidents,
                Grade.GOOD,
                N_("An incident is open, but it was brief and the runs since have not signalled."),
            ),
        )
        return ((grade, text) for holds, grade, text in concerns if holds)


def is_slight(*, critical: bool, signals: int, until: date, last_control: date | None) -> bool:
    """A sound method has about two faults in 250 runs, each up for a week or two. They are of this kind."""
    return not critical and signals < _LASTING_SIGNALS and until < (last_control or until)


def attestation_over(
    periods: Sequence[tuple[date, date | None]], first_day: date, last_day: date
) -> tuple[AttestationState, date | None]:
    """How the periods of validity cover the dates, and the last day of that cover, if it has one."""
    joined: list[tuple[date, date]] = []
    for start, end in sorted((start, end or date.max) for start, end in periods):
        if joined and start - joined[-1][1] <= timedelta(days=1):
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    begun = [period for period in joined if period[0] <= last_day]
    if not begun:
        return AttestationState.NONE, None
    start, end = begun[-1]
    if end < first_day:
        return AttestationState.LAPSED, end
    whole = start <= first_day and last_day <= end
    return AttestationState.IN_FORCE if whole else AttestationState.PARTLY, None if end == date.max else end

"""All that the monitoring of one certified value rests on. An extension freezes it."""

from dataclasses import KW_ONLY, dataclass
from datetime import date
from decimal import Decimal

from labledger.arguments import non_negative, positive, positive_or_none, require_positive, settle
from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.findings.rulebook import PRESENT_RULES
from labledger.materials.stability import DAYS_IN_MONTH
from labledger.translations import _

# ISO Guide 35 and ERM's Application Note 1 expand a standard uncertainty by this.
USUAL_K = 2.0


@dataclass(frozen=True)
class LaterResult:
    """`value` keeps the digits that were written, and is in `unit`, as its stated `error` is.

    `entry` names the laboratory and method. `attested_error` and `theta` are in the certificate's unit.
    """

    day: date
    value: Decimal | None
    _: KW_ONLY
    entry: str = ""
    unit: str | None = None
    censored: str | None = None
    error: float | None = None
    attested_error: float | None = None
    theta: float | None = None
    id: int | None = None

    def __post_init__(self) -> None:
        if self.value is None and not self.censored:
            raise InputError(_("A monitoring result needs a value."))
        settle(
            self,
            value=None if self.value is None else to_decimal(self.value),
            error=positive_or_none("Δ", self.error),
        )


@dataclass(frozen=True)
class EarlierMean:
    """One time of the stability study or the characterisation, in the certificate's unit.

    `months` run from the `start`. With no `entry`, they share a level only with one another.
    """

    months: float
    value: float
    entry: str | None = None


@dataclass(frozen=True, kw_only=True)
class MonitoringInputs:
    """`error` is the stated U, and `u_lts` the instability inside it. Storage is counted from `start`.

    The schedule runs from `assigned` to `valid_to`, by `study_months`, the length of the stability study.
    """

    value: Decimal
    error: Decimal
    start: date
    as_of: date
    results: tuple[LaterResult, ...] = ()
    earlier: tuple[EarlierMean, ...] = ()
    unit: str | None = None
    k: float = USUAL_K
    u_lts: float = 0.0
    assigned: date | None = None
    study_months: float | None = None
    valid_to: date | None = None
    rules: int = PRESENT_RULES

    def __post_init__(self) -> None:
        require_positive(self.error, "U")
        settle(
            self,
            value=to_decimal(self.value),
            error=to_decimal(self.error),
            results=tuple(self.results),
            earlier=tuple(self.earlier),
            k=positive("k", self.k),
            u_lts=non_negative("u_lts", self.u_lts),
            study_months=positive_or_none("t_lts", self.study_months),
        )
        if self.u_lts > float(self.error):
            raise InputError(_("u_lts is a part of U, so it cannot exceed it."))

    def months_to(self, day: date) -> float:
        return (day - self.start).days / DAYS_IN_MONTH

"""What a certification starts from: the entries, the scheme and the experts' decisions."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from decimal import Decimal
from enum import StrEnum

from labledger.arguments import non_negative_or_none, one_of, positive_or_none, settle
from labledger.decimals import to_decimal
from labledger.errors import InputError
from labledger.findings.rulebook import PRESENT_RULES
from labledger.reporting import Rounding
from labledger.translations import N_, _

# Leaving each entry out in turn takes time that grows as the square of this.
MOST_ENTRIES = 500


class Scheme(StrEnum):
    SINGLE = "single"
    CONFIRMED = "confirmed"
    POOLED = "pooled"
    MEAN_OF_MEANS = "mean-of-means"
    CONSENSUS = "consensus"

    @property
    def has_budget(self) -> bool:
        """Whether it gives an expanded uncertainty U from a budget, and follows no edition of the GOST R."""
        return self in (Scheme.MEAN_OF_MEANS, Scheme.CONSENSUS)

    @property
    def has_certifying_laboratory(self) -> bool:
        return self in (Scheme.SINGLE, Scheme.CONFIRMED)


class Edition(StrEnum):
    GOST_R_2024 = "gost-r-2024"
    OST_2005 = "ost-2005"


SCHEME_NAMES: Mapping[str, str] = {
    Scheme.SINGLE: N_("one laboratory"),
    Scheme.CONFIRMED: N_("one laboratory, confirmed by others"),
    Scheme.POOLED: N_("several laboratories"),
    Scheme.MEAN_OF_MEANS: N_("mean of the laboratories' means"),
    Scheme.CONSENSUS: N_("consensus with dark uncertainty"),
}

EDITION_NAMES: Mapping[str, str] = {
    Edition.GOST_R_2024: N_("GOST R, 2024"),
    Edition.OST_2005: N_("OST 95 10596-2005"),
}


@dataclass(frozen=True)
class Identified:
    """One laboratory with one method."""

    lab: str
    method: str = ""

    @property
    def key(self) -> tuple[str, str]:
        return self.lab, self.method

    @property
    def name(self) -> str:
        return f"{self.lab} ({self.method})" if self.method else self.lab


@dataclass(frozen=True)
class Entry(Identified):
    """A finished figure (`value` and `error` at P = 0.95), or `replicates` and the method's `theta`.

    For `mean-of-means`, a `value` or `replicates` alone are enough.
    Given both, the finished figure is used and the replicates are only checked. The fields from
    `attested` on are facts about the participant: None means unknown, and raises no finding.
    `replicate_days` names the day of each replicate, for the test of a day effect.
    """

    _: KW_ONLY
    value: Decimal | float | None = None
    error: float | None = None
    replicates: Sequence[Decimal | float] = ()
    theta: float | None = None
    attested: bool | None = None
    primary: bool | None = None
    days: int | None = None
    operators: int | None = None
    precision_exceeded: bool | None = None
    internal_control: bool | None = None
    replicate_days: Sequence[str] = ()

    def __post_init__(self) -> None:
        try:
            if self.value is None and self.error is not None:
                raise InputError(_("An error is given without its value."))
            if self.replicate_days and len(self.replicate_days) != len(self.replicates):
                raise InputError(_("Give one day for each replicate, or none."))
            settle(
                self,
                replicate_days=tuple(map(str, self.replicate_days)),
                value=None if self.value is None else to_decimal(self.value),
                error=positive_or_none("Δ", self.error),
                replicates=tuple(to_decimal(replicate) for replicate in self.replicates),
                theta=non_negative_or_none("θ", self.theta),
            )
        except InputError as error:
            raise InputError(f"{self.name}: {error}") from None


@dataclass(frozen=True)
class Exclusion:
    """One entry, or with no `method` every entry of a laboratory."""

    lab: str
    method: str | None = None

    def covers(self, entry: Identified) -> bool:
        return entry.lab == self.lab and self.method in (None, entry.method)

    @property
    def name(self) -> str:
        return Identified(self.lab, self.method or "").name


@dataclass(frozen=True)
class Correction:
    """An amount added to every entry of a method before formula 8.2."""

    method: str
    amount: float

    def __post_init__(self) -> None:
        settle(self, amount=float(to_decimal(self.amount)))


@dataclass(frozen=True)
class Inputs:
    """Every argument of `certify`: all that a certificate must freeze to be replayed."""

    entries: tuple[Entry, ...]
    scheme: Scheme
    _: KW_ONLY
    edition: Edition = Edition.GOST_R_2024
    certifying_lab: str | None = None
    certifying_method: str | None = None
    sigma_h: float | None = None
    u_lts: float | None = None
    allowed_error: float | None = None
    rounding: Rounding = Rounding.UP
    excluded: tuple[Exclusion, ...] = ()
    corrections: tuple[Correction, ...] = ()
    accepted: tuple[str, ...] = ()
    rules: int = PRESENT_RULES
    u_sts: float | None = None
    df_h: float | None = None
    df_lts: float | None = None
    df_sts: float | None = None
    mean_h: float | None = None
    mean_lts: float | None = None
    mean_sts: float | None = None
    coverage_factor: float | None = None

    def __post_init__(self) -> None:
        check_participants(self.entries)
        settle(
            self,
            scheme=one_of(Scheme, self.scheme),
            edition=one_of(Edition, self.edition),
            rounding=one_of(Rounding, self.rounding),
            sigma_h=non_negative_or_none("σ_h", self.sigma_h),
            u_lts=non_negative_or_none("u_lts", self.u_lts),
            allowed_error=positive_or_none("allowed_error", self.allowed_error),
            u_sts=non_negative_or_none("u_sts", self.u_sts),
            coverage_factor=_one_or_more("k", self.coverage_factor),
            **{name: _one_or_more(name, getattr(self, name)) for name in ("df_h", "df_lts", "df_sts")},
            **{name: _number(getattr(self, name)) for name in ("mean_h", "mean_lts", "mean_sts")},
        )
        if not self.scheme.has_budget and (self.u_sts, self.coverage_factor) != (None, None):
            raise InputError(
                _("Only the schemes mean-of-means and consensus take u_sts or a coverage factor.")
            )


def _number(figure: float | None) -> float | None:
    return None if figure is None else float(to_decimal(figure))


def _one_or_more(symbol: str, figure: float | None) -> float | None:
    if figure is not None and to_decimal(figure) < 1:
        raise InputError(_("{symbol} must be at least 1, but it is {x}.", symbol=symbol, x=figure))
    return _number(figure)


def check_participants(participants: Sequence[Identified]) -> None:
    if len(participants) > MOST_ENTRIES:
        raise InputError(
            _("Entries given: {count}. The limit is {limit}.", count=len(participants), limit=MOST_ENTRIES)
        )
    for key, count in Counter(participant.key for participant in participants).items():
        if count > 1:
            raise InputError(
                _(
                    "{entry} is given twice. One laboratory has one entry for each method.",
                    entry=Identified(*key).name,
                )
            )

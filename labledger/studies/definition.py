"""What a study is for, and how it is to be evaluated."""

import math
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from enum import StrEnum

from labledger import certification
from labledger.arguments import non_negative_or_none, one_of, positive_or_none, require_among, settle
from labledger.certification import Edition, Variant
from labledger.certification.participants import ADVISED_CERTIFYING_REPLICATES
from labledger.errors import InputError
from labledger.findings import Finding
from labledger.materials.arrhenius import celsius
from labledger.reporting import Rounding
from labledger.translations import N_, _

# What may change inside a laboratory, in the order in which it is usually nested.
FACTORS = ("instrument", "calibration", "operator", "day", "run", "sample")
LONGEST_SHELF_LIFE = 1200
STABILITY_SETTINGS = ("storage_temperature", "transit_days", "allowed_change")


class Purpose(StrEnum):
    """What a study is for in its campaign."""

    CHARACTERISATION = "characterisation"
    HOMOGENEITY = "homogeneity"
    STABILITY = "stability"
    PRECISION = "precision"


PURPOSE_NAMES: Mapping[str, str] = {
    Purpose.CHARACTERISATION: N_("characterisation"),
    Purpose.HOMOGENEITY: N_("homogeneity"),
    Purpose.STABILITY: N_("stability"),
    Purpose.PRECISION: N_("precision experiment"),
}


class StudyScheme(StrEnum):
    SINGLE = "single"
    CONFIRMED = "confirmed"
    POOLED = "pooled"
    MEAN_OF_MEANS = "mean-of-means"
    CONSENSUS = "consensus"
    STANDARD = "standard"
    PRECISION = "precision"
    HOMOGENEITY = "homogeneity"
    STABILITY = "stability"

    @property
    def has_entries(self) -> bool:
        """Whether each laboratory and method gives one figure."""
        return self.value in tuple(certification.Scheme)

    @property
    def has_budget(self) -> bool:
        """Whether it states an expanded uncertainty U, and asks for no attestation."""
        return self.has_entries and certification.Scheme(self.value).has_budget

    @property
    def follows_edition(self) -> bool:
        """Whether it is a scheme of the GOST R, which rests on attested errors."""
        return self.has_entries and not self.has_budget

    @property
    def uses_theta(self) -> bool:
        return self.follows_edition or self is StudyScheme.CONSENSUS

    def citing(self, finding: Finding) -> Finding:
        """A clause that names no document is of the GOST R, which a scheme with a budget does not follow."""
        foreign = self.has_budget and not finding.clause.startswith("ISO")
        return replace(finding, clause="") if foreign else finding

    @property
    def has_certifying_laboratory(self) -> bool:
        return self in (StudyScheme.SINGLE, StudyScheme.CONFIRMED)

    @property
    def certifies(self) -> bool:
        return self.has_entries or self is StudyScheme.STANDARD

    @property
    def purpose(self) -> Purpose:
        return Purpose.CHARACTERISATION if self.certifies else Purpose(self.value)


SCHEME_NAMES: Mapping[str, str] = {
    **certification.SCHEME_NAMES,
    StudyScheme.STANDARD: N_("against a measurement standard"),
    StudyScheme.PRECISION: N_("precision experiment"),
    StudyScheme.HOMOGENEITY: N_("homogeneity"),
    StudyScheme.STABILITY: N_("stability"),
}


@dataclass(frozen=True)
class Definition:
    """A row of the `studies` file. Errors and changes are in `unit`, and `shelf_life` is in months."""

    study: str
    material: str
    analyte: str
    scheme: StudyScheme
    _: KW_ONLY
    unit: str | None = None
    certifying_lab: str | None = None
    certifying_method: str | None = None
    allowed_error: float | None = None
    sigma_h: float | None = None
    edition: Edition = Edition.GOST_R_2024
    rounding: Rounding = Rounding.UP
    homogeneity_study: str | None = None
    stability_study: str | None = None
    include_stability: bool = False
    shelf_life: float | None = None
    standard: str | None = None
    variant: Variant | None = None
    factors: str | None = None
    confidential: bool = False
    campaign: str | None = None
    storage_temperature: float | None = None
    transit_days: float | None = None
    allowed_change: float | None = None

    def __post_init__(self) -> None:
        settle(
            self,
            scheme=one_of(StudyScheme, self.scheme),
            edition=one_of(Edition, self.edition),
            rounding=one_of(Rounding, self.rounding),
            variant=one_of(Variant, self.variant) if self.variant else None,
            allowed_error=positive_or_none(_("The allowed error"), self.allowed_error),
            sigma_h=non_negative_or_none("σ_h", self.sigma_h),
            shelf_life=positive_or_none(_("The shelf life"), self.shelf_life),
            storage_temperature=None
            if self.storage_temperature is None
            else celsius(self.storage_temperature),
            transit_days=positive_or_none(_("The longest transit"), self.transit_days),
            allowed_change=positive_or_none(_("The allowed change"), self.allowed_change),
            factors=", ".join(self.factor_names) or None,
        )
        self._check()

    @property
    def factor_names(self) -> tuple[str, ...]:
        names = (self.factors or "").lower().replace(",", " ").replace(";", " ").split()
        return tuple(dict.fromkeys("day" if name == "date" else name for name in names))

    @property
    def stability_settings(self) -> dict[str, float]:
        """Those that are given."""
        return {name: one for name in STABILITY_SETTINGS if (one := getattr(self, name)) is not None}

    @property
    def counts_stability(self) -> bool:
        """A budget always takes the stability study that is named."""
        return self.include_stability or self.scheme.has_budget

    def _check(self) -> None:
        if not all(name.strip() for name in (self.study, self.material, self.analyte)):
            raise InputError(_("A study needs a name, a material and an analyte."))
        for name in self.factor_names:
            require_among(name, FACTORS)
        if self.sigma_h is not None and self.homogeneity_study:
            raise InputError(_("Give either sigma_h or a homogeneity study, not both."))
        if self.include_stability and not self.stability_study:
            raise InputError(_("To include instability in the error, name a stability study."))
        if (self.homogeneity_study or self.stability_study) and not self.scheme.certifies:
            raise InputError(_("Only a study that certifies a value can rest on other studies."))
        if self.stability_settings and self.scheme is not StudyScheme.STABILITY:
            raise InputError(
                _("Only a stability study has a storage temperature, a transit and an allowed change.")
            )
        if (self.shelf_life or 0) > LONGEST_SHELF_LIFE:
            raise InputError(_("The shelf life is in months, and at most {most}.", most=LONGEST_SHELF_LIFE))


SETTING_NAMES = {
    "unit": N_("Unit"),
    "certifying_lab": N_("Certifying laboratory"),
    "certifying_method": N_("Certifying method"),
    "standard": N_("Measurement standard"),
    "variant": N_("How the observations are made"),
    "allowed_error": N_("Allowed error"),
    "sigma_h": N_("Inhomogeneity SD"),
    "homogeneity_study": N_("Homogeneity study"),
    "stability_study": N_("Stability study"),
    "shelf_life": N_("Shelf life, months"),
    "storage_temperature": N_("Storage temperature, °C"),
    "transit_days": N_("Longest transit, days"),
    "allowed_change": N_("Allowed change, L"),
    "edition": N_("Edition of the standard"),
    "rounding": N_("Rounding of the error"),
    "factors": N_("Factors, outermost first"),
    "include_stability": N_("Add instability to the error"),
    "confidential": N_("Show other laboratories as codes"),
}


@dataclass(frozen=True)
class Expert:
    name: str
    position: str | None = None


@dataclass(frozen=True, kw_only=True)
class Programme:
    """The test programme (5.2.2) and the expert group. The design's defaults are those of annex A."""

    producer: str | None = None
    responsible: str | None = None
    aim: str | None = None
    samples: str | None = None
    calendar: str | None = None
    reporting: str | None = None
    expert_order: str | None = None
    control_material: str | None = None
    runs: int = 3
    portions: int = 5
    blanks: int = 3
    experts: tuple[Expert, ...] = ()
    statistician: str | None = None

    @property
    def certifying_runs(self) -> int:
        """Enough for the results that the certifying laboratory owes (5.3)."""
        return max(self.runs, math.ceil(ADVISED_CERTIFYING_REPLICATES / self.portions))


PROGRAMME_NAMES: Mapping[str, str] = {
    "producer": N_("Producer"),
    "responsible": N_("People responsible"),
    "statistician": N_("Responsible for the statistics"),
    "aim": N_("Aim"),
    "samples": N_("Samples sent out"),
    "calendar": N_("Calendar"),
    "reporting": N_("What to report"),
    "expert_order": N_("Order that names the expert group"),
    "control_material": N_("Material of the control portion"),
    "runs": N_("Runs"),
    "portions": N_("Portions in a run"),
    "blanks": N_("Blanks in a run"),
}

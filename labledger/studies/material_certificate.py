"""The certificate of a whole material. Each certified value is a `Certificate` of its own inside it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from decimal import Decimal, InvalidOperation
from enum import StrEnum

from labledger.arguments import settle
from labledger.errors import InputError, LabledgerError
from labledger.serialisation import from_json, to_json
from labledger.studies.certificate import FORMAT, Certificate, CertificateState, Ending, state_of
from labledger.studies.coverage import Coverage
from labledger.studies.material_texts import Texts, Wording, missing_texts
from labledger.studies.properties import property_words
from labledger.translations import LANGUAGES, N_, _, use_language
from labledger.version import __version__

_LARGEST_EXPONENT = 30


class ValueKind(StrEnum):
    CERTIFIED = "certified"
    INDICATIVE = "indicative"
    LIMIT = "limit"
    OMITTED = "omitted"


VALUE_KIND_NAMES: Mapping[str, str] = {
    ValueKind.CERTIFIED: N_("certified value"),
    ValueKind.INDICATIVE: N_("indicative value"),
    ValueKind.LIMIT: N_("upper limit"),
    ValueKind.OMITTED: N_("not stated"),
}


@dataclass(frozen=True)
class Line:
    """How an analyte stands on the certificate. A certified one takes its figures from its study.

    `coverage` is that of `error`. Only a draft has a line `in_review`.
    """

    analyte: str
    kind: ValueKind = ValueKind.CERTIFIED
    value: Decimal | None = None
    unit: str | None = None
    words: Wording = field(default_factory=dict)
    error: Decimal | None = None
    coverage: Coverage | None = None
    in_review: bool = False

    def __post_init__(self) -> None:
        if self.error is not None and self.coverage is None:  # the first certificates stated only Δ
            settle(self, coverage=Coverage())

    def in_words(self) -> "Line":
        """With the usual words in each language that the producer gave none in."""
        words = {}
        for language in LANGUAGES:
            with use_language(language):
                words[language] = self.words.get(language) or property_words(self.analyte, self.unit)
        return replace(self, words=words)

    def shown(self) -> dict[str, str | None]:
        """The form that `--json` prints, with the digits that are stated."""
        sign = "<" if self.kind is ValueKind.LIMIT else ""
        shown = {
            "analyte": self.analyte,
            "kind": self.kind.value,
            "value": f"{sign}{self.value:f}",
            "error": None if self.error is None else f"{self.error:f}",
            "unit": self.unit,
        }
        return shown | (self.coverage.shown() if self.coverage else {})


@dataclass(frozen=True)
class Revision:
    """One version in a certificate's history. The first has no `reason`; an extension has both last days."""

    number: str
    day: date
    reason: str | None = None
    extended_from: date | None = None
    extended_to: date | None = None


@dataclass(frozen=True, kw_only=True)
class MaterialCertificate:
    """Everything but `ending` is frozen at issue. `history` ends with this version, and `logo` is base64."""

    format: int = FORMAT
    number: str
    campaign: str
    material: str
    issued_at: datetime
    issued_by: str
    valid_from: date
    valid_to: date
    values: tuple[Line, ...]
    texts: Texts
    signers: tuple[str, ...]
    history: tuple[Revision, ...]
    names_participants: bool = False
    logo: str | None = None
    software: str = __version__
    supersedes: str | None = None
    draft: bool = False
    ending: Ending | None = None
    parts: tuple[Certificate, ...] = ()

    @property
    def version(self) -> int:
        return len(self.history)

    def lines(self, *kinds: ValueKind) -> list[Line]:
        return [one for one in self.values if one.kind in kinds]

    @property
    def review_notice(self) -> str | None:
        waiting = ", ".join(one.analyte for one in self.values if one.in_review)
        notice = _("The expert group has yet to decide on these values: {analytes}.", analytes=waiting)
        return notice if waiting else None

    def lacking(self) -> list[str]:
        """What a certificate must have, and this one has not."""
        return [*missing_texts(self.texts), *([] if self.signers else [f"{_('Signer')} (signer)"])]

    def state(self, day: date) -> CertificateState:
        return state_of(self.valid_from, self.valid_to, self.ending, day)


def certificate_json(certificate: Certificate | MaterialCertificate) -> bytes:
    """A material's `parts` name the laboratories, so they go out only where the producer names those."""
    if isinstance(certificate, MaterialCertificate) and not certificate.names_participants:
        certificate = replace(certificate, parts=())
    return to_json(certificate, exact=True, indent=2).encode()


def read_material_certificate(text: str) -> MaterialCertificate:
    try:
        return from_json(MaterialCertificate, text)
    except ValueError:
        raise LabledgerError(_("The certificate is damaged and cannot be read.")) from None


def typed_line(analyte: str, kind: str, value: str | None, unit: str | None, words: Wording) -> Line:
    """As a person gives it. A figure keeps its digits, and a limit may have its sign."""
    words = {language: text.strip() for language, text in words.items() if text and text.strip()}
    if kind in (ValueKind.CERTIFIED, ValueKind.OMITTED):
        if value:
            raise InputError(_("{analyte}: only an indicative value or a limit is typed.", analyte=analyte))
        return Line(analyte, ValueKind(kind), words=words)
    text = (value or "").strip().removeprefix("<" if kind == ValueKind.LIMIT else "")
    try:
        figure = Decimal(text.replace(",", ".").replace("−", "-"))
    except InvalidOperation:
        figure = Decimal("NaN")
    if not figure.is_finite() or abs(figure.adjusted()) > _LARGEST_EXPONENT:
        raise InputError(_("{analyte}: an indicative value or a limit needs a number.", analyte=analyte))
    return Line(analyte, ValueKind(kind), figure, unit or None, words)


def signers_of(texts: Iterable[str]) -> tuple[str, ...]:
    return tuple(filter(None, (" ".join(text.split()) for text in texts)))

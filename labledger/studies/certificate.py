"""A certificate: a study's evaluation, frozen with its inputs, and the check that it still replays."""

import json
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime
from enum import StrEnum
from typing import Any

from labledger.errors import LabledgerError
from labledger.findings.rulebook import PRESENT_RULES, Rulebook
from labledger.reporting import Statement
from labledger.serialisation import from_json
from labledger.studies.after_issue import Extension
from labledger.studies.definition import Definition, Programme
from labledger.studies.disclosure import Disclosure
from labledger.studies.evaluation import evaluate
from labledger.studies.results import StudyEvaluation
from labledger.translations import N_, _
from labledger.version import __version__

FORMAT = 1
# Another machine's mathematical library may differ in the last bits.
_TOLERANCE = 1e-12


class CertificateState(StrEnum):
    IN_FORCE = "in_force"
    PENDING = "pending"
    EXPIRED = "expired"
    SUPERSEDED = "superseded"
    WITHDRAWN = "withdrawn"


STATE_NAMES: Mapping[str, str] = {
    CertificateState.IN_FORCE: N_("in force"),
    CertificateState.PENDING: N_("not yet in force"),
    CertificateState.EXPIRED: N_("expired"),
    CertificateState.SUPERSEDED: N_("superseded"),
    CertificateState.WITHDRAWN: N_("withdrawn"),
}


@dataclass(frozen=True)
class Ending:
    """A withdrawal or, with the number of a `successor`, a replacement."""

    at: datetime
    actor: str
    reason: str
    successor: str | None = None


@dataclass(frozen=True, kw_only=True)
class Certificate:
    """Everything but `ending` is frozen at issue. Both ends of the validity are inclusive.

    Release 1.0 froze no `disclosure`. `issued_by` is a login; the `signers` are who is printed.
    """

    format: int = FORMAT
    number: str
    issued_at: datetime
    issued_by: str
    valid_from: date
    valid_to: date
    statement: Statement
    software: str = __version__
    supersedes: str | None = None
    programme: Programme
    evaluation: StudyEvaluation
    ending: Ending | None = None
    disclosure: Disclosure | None = None
    signers: tuple[str, ...] = ()
    draft: bool = False
    extension: Extension | None = None

    @property
    def as_certified(self) -> "Certificate":
        """With the dates that its evaluation was frozen for, before any extension."""
        if (later := self.extension) is None:
            return self
        return replace(
            self,
            issued_at=later.first_issued_at,
            valid_from=later.first_valid_from,
            valid_to=later.first_valid_to,
            extension=None,
        )

    @property
    def definition(self) -> Definition:
        return self.evaluation.inputs.definition

    @property
    def unit(self) -> str | None:
        return self.evaluation.inputs.unit

    def state(self, day: date) -> CertificateState:
        return state_of(self.valid_from, self.valid_to, self.ending, day)


def state_of(valid_from: date, valid_to: date, ending: Ending | None, day: date) -> CertificateState:
    if ending:
        return CertificateState.SUPERSEDED if ending.successor else CertificateState.WITHDRAWN
    if day < valid_from:
        return CertificateState.PENDING
    return CertificateState.EXPIRED if day > valid_to else CertificateState.IN_FORCE


def read_certificate(text: str) -> Certificate:
    """The JSON form, as `to_json(certificate, exact=True)` writes it."""
    try:
        document = json.loads(text)
        if (stored := document["format"]) > FORMAT:
            raise LabledgerError(
                _("The certificate has format {format}: it needs a newer labledger.", format=stored)
            )
        if (rules := _settle_rules(document["evaluation"])) > PRESENT_RULES:
            raise LabledgerError(
                _(
                    "The certificate follows version {rules} of the rules: it needs a newer labledger.",
                    rules=rules,
                )
            )
        return from_json(Certificate, json.dumps(document))
    except (ValueError, KeyError, TypeError, AttributeError):
        raise LabledgerError(_("The certificate is damaged and cannot be read.")) from None


def _settle_rules(evaluation: dict[str, Any]) -> int:
    """Release 1.0 wrote no version, and inputs that name none would take today's."""
    rules: int = evaluation["inputs"].setdefault("rules", Rulebook.RELEASE_1_0.value)
    if result := evaluation.get("certification"):
        result["inputs"].setdefault("rules", rules)
    return rules


def replay(certificate: Certificate) -> tuple[str, ...]:
    """Compute it again from what it froze, by its own rules. The names of the figures that differ, if any."""
    again = evaluate(certificate.evaluation.inputs)
    differing = list(differences(certificate.evaluation, again))
    if again.statement != certificate.statement and "statement" not in differing:
        differing.append("statement")
    if (later := certificate.extension) and not later.replays(certificate.statement, certificate.valid_to):
        differing.append("extension")
    return tuple(differing)


def differences(first: StudyEvaluation, second: StudyEvaluation) -> Iterator[str]:
    for name in ("status", "outcome", "value", "error", "statement", "basis"):
        one, other = getattr(first, name), getattr(second, name)
        close = isinstance(one, float) and isinstance(other, float)
        if not (math.isclose(one, other, rel_tol=_TOLERANCE) if close else one == other):
            yield name

"""All the values of a certificate after issue, and the new version that extends their validity."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

from labledger.errors import InputError
from labledger.findings import Finding
from labledger.findings.of_after_issue import IN_DOUBT
from labledger.materials.chance import failures_by_chance
from labledger.studies.after_issue import (
    DuePoint,
    Extension,
    Monitoring,
    extension_obstacles,
)
from labledger.studies.certificate import Certificate
from labledger.studies.material_certificate import MaterialCertificate, Revision
from labledger.studies.validity import require_in_range, shelf_life_end
from labledger.translations import _
from labledger.version import __version__


@dataclass(frozen=True)
class MonitoredValue:
    """`doubts` are the certificate's flags that do not come from monitoring."""

    analyte: str
    monitoring: Monitoring
    doubts: tuple[Finding, ...] = ()

    @property
    def supported_until(self) -> date | None:
        return None if self.doubts else self.monitoring.supported_until

    def obstacles(self, valid_to: date | None = None) -> tuple[Finding, ...]:
        doubts = (*self.doubts, IN_DOUBT()) if self.doubts else ()
        return (*doubts, *extension_obstacles(self.monitoring, valid_to))


@dataclass(frozen=True)
class Lifetime:
    """The values of one certificate. They are extended together, or not at all."""

    number: str
    valid_to: date
    values: tuple[MonitoredValue, ...]

    @property
    def next_due(self) -> DuePoint | None:
        """One that is waiting comes before any that is planned."""
        waiting = [due for one in self.values if (due := one.monitoring.waiting)]
        coming = [due for one in self.values if (due := one.monitoring.next_due)]
        return min(waiting or coming, key=lambda due: due.day, default=None)

    @property
    def judged(self) -> int:
        return sum(one.monitoring.latest is not None for one in self.values)

    @property
    def failing(self) -> list[str]:
        """The analytes whose latest point does not agree."""
        return [one.analyte for one in self.values if one.monitoring.failure]

    @property
    def by_chance(self) -> int:
        return failures_by_chance(self.judged)

    @property
    def extendable_until(self) -> date | None:
        ends = [one.supported_until or date.min for one in self.values]
        return min(ends) if min(ends) > self.valid_to else None

    def obstacles(self, valid_to: date | None = None) -> list[str]:
        """Each sentence once, after the analytes that it holds for unless that is all of them."""
        told: dict[str, list[str]] = {}
        for one in self.values:
            for obstacle in one.obstacles(valid_to):
                told.setdefault(obstacle.message, []).append(one.analyte)
        count = len(self.values)
        return [text if len(of) == count else f"{', '.join(of)}: {text}" for text, of in told.items()]

    def require_allowed(self, valid_to: date) -> None:
        require_in_range(valid_to)
        if valid_to <= self.valid_to:
            raise InputError(_("The certificate is valid until {day}. Name a later day.", day=self.valid_to))
        if obstacles := self.obstacles(valid_to):
            refusal = _("The data do not allow validity until {day}.", day=valid_to)
            raise InputError("\n".join([refusal, *obstacles, self.verdict]))

    @property
    def verdict(self) -> str:
        if last := self.extendable_until:
            return _("The data allow an extension until {day}.", day=last)
        return _("The data allow no extension at present.")


def shelf_life_notice(issued: Certificate | MaterialCertificate) -> str | None:
    """For a period of validity that outlasts the shelf life with no monitoring to show for it."""
    parts = issued.parts if isinstance(issued, MaterialCertificate) else (issued,)
    ends = (shelf_life_end(one.evaluation.inputs, one.valid_from) for one in parts if not one.extension)
    last = min(filter(None, ends), default=date.max)
    notice = _(
        "The period of validity is longer than the shelf life, which ends on {day}. "
        "The error does not allow for instability.",
        day=last,
    )
    return notice if issued.valid_to > last else None


def extended(earlier: Certificate, monitoring: Monitoring, valid_to: date, reason: str) -> Certificate:
    """Its evaluation stays as it was frozen. The caller gives it its number, dates of issue and signers."""
    first, latest, u_lts = earlier.as_certified, monitoring.latest, monitoring.u_lts_until(valid_to)
    assert latest
    assert u_lts is not None
    extension = Extension(
        reason=reason,
        valid_to_before=earlier.valid_to,
        first_issued_at=first.issued_at,
        first_valid_from=first.valid_from,
        first_valid_to=first.valid_to,
        points=len(monitoring.judged),
        last_measured=latest.day,
        u_lts=u_lts,
        evidence=monitoring.inputs,
    )
    return replace(earlier, valid_to=valid_to, extension=extension, software=__version__)


def extended_whole(
    earlier: MaterialCertificate, parts: Sequence[Certificate], number: str, day: date
) -> MaterialCertificate:
    """Its texts and its values stay as they were signed."""
    part = parts[0]
    assert part.extension
    revision = Revision(number, day, part.extension.reason, earlier.valid_to, part.valid_to)
    shared = (
        "issued_at",
        "issued_by",
        "valid_from",
        "valid_to",
        "signers",
        "supersedes",
        "draft",
        "software",
    )
    return replace(
        earlier,
        number=number,
        history=(*earlier.history, revision),
        parts=tuple(parts),
        **{name: getattr(part, name) for name in shared},
    )

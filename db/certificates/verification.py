"""Checking a certificate: does it replay, and are its inputs still those of the warehouse?"""

from dataclasses import dataclass, replace
from datetime import date

import sqlalchemy as sa

from db.certificates.queries import sealed_whole
from db.certificates.sealing import altered, is_as_sealed
from db.ledger import calendar_of
from db.studies import (
    CertificateRow,
    find_certificate,
    find_whole,
    load_inputs,
    review_flags,
    stored_flags,
    study_by_id,
    value_rows,
    whole_certificate,
)
from labledger.findings import Finding
from labledger.findings.of_after_issue import REMINDER_CODES
from labledger.findings.of_certificates import EXPIRY_CODES, INPUTS_CHANGED, RULES_CHANGED
from labledger.reporting import Statement
from labledger.studies import STATE_NAMES, CertificateState, evaluate, replay
from labledger.tables import Facts
from labledger.translations import _


@dataclass(frozen=True, kw_only=True)
class Verification:
    """`valid`: it is `intact` as it was sealed, it `replays`, and it is in force.

    Changed inputs or rules call for a review, and are among the `flags`. They do not end a certificate.
    `present` is then what the study gives now, in `unit`, if it gives a result.
    For a material, `to_review` names each value that has a flag of its own, with what its study gives now.
    """

    number: str
    valid: bool
    intact: bool
    replays: bool
    differences: tuple[str, ...]
    inputs_changed: bool
    present: Statement | None
    unit: str | None
    state: CertificateState
    successor: str | None
    software: str
    flags: tuple[Finding, ...]
    to_review: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        if not self.valid:
            return _("The certificate {number} is NOT valid.", number=self.number)
        if self.inputs_changed:
            return _(
                "The certificate {number} is valid as issued, but its inputs have CHANGED since. "
                "Review it before you rely on it.",
                number=self.number,
            )
        if self.flags:
            return _("The certificate {number} is valid, but needs review.", number=self.number)
        return _("The certificate {number} is valid.", number=self.number)

    @property
    def facts(self) -> Facts:
        rows = [
            (_("State"), _(STATE_NAMES[self.state])),
            (_("Superseded by"), self.successor),
            (_("Stored as it was issued"), self.intact),
            (_("Replays from what it froze"), self.replays),
            (_("Figures that differ"), ", ".join(self.differences) or None),
            (_("Its inputs have changed since"), self.inputs_changed),
            (_("Result from the present data"), self.present and self.present.text(self.unit)),
            (_("Values to review"), "; ".join(self.to_review) or None),
            (_("Software version"), self.software),
        ]
        return [row for row in rows if row[1] is not None]


def verify(connection: sa.Connection, number: str, *, today: date | None = None) -> Verification:
    """A material's certificate is valid if each of its values is. One of them can be asked for alone."""
    day = today or calendar_of(connection).today()
    if row := find_certificate(connection, number):
        return _verify_value(connection, row, day)
    parts = [_verify_value(connection, one, day) for one in value_rows(connection, number)]
    whole = find_whole(connection, number)
    assert whole
    intact = all(one.intact for one in parts)
    if intact:
        sealed_whole(connection, whole)
    named = {one.number.removeprefix(f"{whole.number}/"): one for one in parts}
    return replace(
        parts[0],
        number=whole.number,
        valid=all(one.valid for one in parts),
        intact=intact,
        replays=all(one.replays for one in parts),
        differences=tuple(f"{name}: {each}" for name, one in named.items() for each in one.differences),
        inputs_changed=any(one.inputs_changed for one in parts),
        present=None,
        unit=None,
        flags=tuple({flag.message: flag for one in parts for flag in one.flags}.values()),
        to_review=tuple(
            f"{name} → {one.present.text(one.unit)}" if one.present else name
            for name, one in named.items()
            if any(flag.code not in EXPIRY_CODES for flag in one.flags)
        ),
    )


def _verify_value(connection: sa.Connection, row: CertificateRow, day: date) -> Verification:
    intact, study = is_as_sealed(connection, row), study_by_id(connection, row.study_id)
    try:
        issued = whole_certificate(connection, row)
        differences, state = replay(issued), issued.state(day)
    except Exception:
        if intact:
            raise
        raise altered(row) from None
    now = load_inputs(connection, study)
    flags = [
        one for one in review_flags(connection, study, issued, now, day) if one.code not in REMINDER_CODES
    ]
    changed = any(flag.code == INPUTS_CHANGED for flag in flags)
    outdated = any(flag.code == RULES_CHANGED for flag in flags)
    return Verification(
        number=row.number,
        valid=intact and not differences and state is CertificateState.IN_FORCE,
        intact=intact,
        replays=not differences,
        differences=differences,
        inputs_changed=changed,
        present=evaluate(now).statement if changed or outdated else None,
        unit=now.unit,
        state=state,
        successor=issued.ending.successor if issued.ending else None,
        software=issued.software,
        flags=(*flags, *stored_flags(connection, row.id, codes=EXPIRY_CODES)),
    )

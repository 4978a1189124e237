"""What is asked for at an issue, and the steps that a study's certificate and a material's share."""

from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta
from itertools import count

import sqlalchemy as sa

from db.certificates.references import add_reference
from db.ledger import Ledger, stated
from db.schema.studies import certificate, certificate_end, material_certificate
from db.studies import CertificateRow, StudyRow, load_inputs, programme_of, study_by_id
from labledger.errors import InputError
from labledger.findings import Status
from labledger.names import name_key, tidy
from labledger.reporting import Statement
from labledger.serialisation import to_json
from labledger.studies import Certificate, StudyEvaluation, StudyInputs, evaluate
from labledger.studies.disclosure import disclose
from labledger.studies.validity import require_ready
from labledger.translations import _

LONGEST_NUMBER = 100
DRAFT_NUMBER = "DRAFT"


@dataclass(frozen=True, kw_only=True)
class Terms:
    """`day` is that of `at` in the warehouse's own calendar."""

    number: str
    at: datetime
    day: date
    actor: str
    valid_from: date
    valid_to: date | None
    supersede_reason: str | None
    signers: tuple[str, ...]
    draft: bool = False


def frozen(
    connection: sa.Connection,
    row: StudyRow,
    inputs: StudyInputs,
    terms: Terms,
    last_day: date,
    supersedes: str | None,
) -> Certificate:
    # u_lts runs to the end of validity, which only now is known.
    evaluation = evaluate(replace(inputs, valid_to=last_day))
    return Certificate(
        number=terms.number,
        issued_at=terms.at,
        issued_by=terms.actor,
        valid_from=terms.valid_from,
        valid_to=last_day,
        statement=(terms.draft and _in_review(evaluation)) or require_ready(evaluation),
        supersedes=supersedes,
        programme=programme_of(connection, row.id),
        evaluation=evaluation,
        disclosure=disclose(evaluation, _linked(connection, row)),
        signers=terms.signers,
        draft=terms.draft,
    )


def _in_review(evaluation: StudyEvaluation) -> Statement | None:
    return evaluation.statement if evaluation.status is Status.REVIEW else None


def _linked(connection: sa.Connection, row: StudyRow) -> list[StudyEvaluation]:
    ids = filter(None, (row.homogeneity_study_id, row.stability_study_id))
    return [evaluate(load_inputs(connection, study_by_id(connection, one))) for one in ids]


def last_day_in_force(terms: Terms) -> date | None:
    """Of the certificate that is superseded: today, unless the successor is in force by then."""
    return min(terms.day, terms.valid_from - timedelta(days=1)) if terms.valid_from > date.min else None


def free_number(connection: sa.Connection, wanted: str | None, year: int) -> str:
    """By default the year, and the first serial number that is free in it."""
    taken = set(
        connection.scalars(sa.union(*(sa.select(t.c.key) for t in (certificate, material_certificate))))
    )
    if wanted is None:
        return next(number for serial in count(1) if name_key(number := f"{year}-{serial:04}") not in taken)
    if not 0 < len(tidy(wanted)) <= LONGEST_NUMBER:
        raise InputError(_("A certificate's number has from 1 to {most} characters.", most=LONGEST_NUMBER))
    if name_key(wanted) in taken:
        raise InputError(_("The number {number} is taken.", number=wanted))
    return tidy(wanted)


def store(ledger: Ledger, row: StudyRow, issued: Certificate, whole_id: int | None = None) -> int:
    return ledger.insert(
        certificate,
        number=issued.number,
        key=name_key(issued.number),
        study_id=row.id,
        issued_at=issued.issued_at,
        issued_by=issued.issued_by,
        reference_value_id=add_reference(ledger, row, issued),
        document=to_json(issued, exact=True),
        valid_from=issued.valid_from,
        valid_to=issued.valid_to,
        unit=issued.unit,
        whole_id=whole_id,
        **issued.statement.shown(),
    )


def end(ledger: Ledger, row: CertificateRow, reason: str, successor_id: int | None) -> None:
    """`ended` in the audit entry is one number, or a list where the act ends several."""
    before = ledger.details.get("ended")
    ended = [*([before] if isinstance(before, str) else before), row.number] if before else row.number
    ledger.details |= {"ended": ended, "reason": stated(reason)}
    ledger.insert(
        certificate_end,
        certificate_id=row.id,
        at=ledger.now,
        actor=ledger.actor.name,
        reason=reason.strip(),
        successor_id=successor_id,
    )

"""Issuing a certificate, and ending one. A certificate is never edited."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from itertools import count

import sqlalchemy as sa

from db.accounts import confirm_password
from db.certificates.independence import require_independence
from db.certificates.references import add_reference, withdraw_reference
from db.ledger import Action, Ledger, Warehouse, stated
from db.schema.studies import certificate, certificate_end
from db.studies import (
    CertificateRow,
    StudyRow,
    ending_of,
    evaluate_for_act,
    find_certificate,
    live_certificate,
    load_inputs,
    programme_of,
    refresh,
    require_certificate,
    require_study,
    study_by_id,
)
from labledger.errors import InputError
from labledger.names import name_key, tidy
from labledger.serialisation import to_json
from labledger.studies import Certificate, StudyEvaluation, evaluate
from labledger.studies.disclosure import disclose
from labledger.studies.validity import require_ready, validity_end
from labledger.translations import _

LONGEST_NUMBER = 100


def issue(
    warehouse: Warehouse,
    name: str,
    *,
    password: str | None = None,
    number: str | None = None,
    valid_from: date | None = None,
    valid_to: date | None = None,
    supersede_reason: str | None = None,
    seen: str | None = None,
    deliver: Callable[[Certificate], object] | None = None,
    today: date | None = None,
) -> Certificate:
    """Only from `ready`, as evaluated inside this write. If `deliver` raises, nothing is stored."""
    warehouse.actor.require(Action.ISSUE_CERTIFICATE)
    confirm_password(warehouse, password)
    day = today or warehouse.calendar.today()
    with warehouse.write(Action.ISSUE_CERTIFICATE) as ledger:
        connection = ledger.connection
        row = require_study(connection, name)
        require_independence(ledger, row)
        earlier = _to_supersede(connection, row, supersede_reason)
        evaluation = evaluate_for_act(ledger, row, seen)
        first_day = valid_from or day
        last_day = validity_end(evaluation.inputs, first_day, valid_to)
        # u_lts runs to the end of validity, which only now is known.
        evaluation = evaluate(replace(evaluation.inputs, valid_to=last_day))
        statement = require_ready(evaluation)
        issued = Certificate(
            number=_number(connection, number, day.year),
            issued_at=ledger.now,
            issued_by=ledger.actor.name,
            valid_from=first_day,
            valid_to=last_day,
            statement=statement,
            supersedes=earlier.number if earlier else None,
            programme=programme_of(connection, row.id),
            evaluation=evaluation,
            disclosure=disclose(evaluation, _linked(connection, row)),
        )
        if earlier:
            withdraw_reference(ledger, earlier, keep_until=_last_day_in_force(issued, day))
        certificate_id = _store(ledger, row, issued)
        if earlier:
            _end(ledger, earlier, supersede_reason or "", certificate_id)
        refresh(ledger, row.id, day)
        if deliver:
            deliver(issued)
        return issued


def withdraw(warehouse: Warehouse, number: str, *, reason: str, today: date | None = None) -> None:
    """Its value stays the reference for the days before, so their controls keep their verdicts."""
    day = today or warehouse.calendar.today()
    with warehouse.write(Action.WITHDRAW_CERTIFICATE) as ledger:
        row = require_certificate(ledger.connection, number)
        if ending_of(ledger.connection, row.id):
            raise InputError(
                _("The certificate {number} is withdrawn or superseded already.", number=row.number)
            )
        ledger.subject = row.number
        withdraw_reference(ledger, row, keep_until=day - timedelta(days=1))
        _end(ledger, row, reason, None)
        refresh(ledger, row.study_id, today)


def _linked(connection: sa.Connection, row: StudyRow) -> list[StudyEvaluation]:
    ids = filter(None, (row.homogeneity_study_id, row.stability_study_id))
    return [evaluate(load_inputs(connection, study_by_id(connection, one))) for one in ids]


def _last_day_in_force(successor: Certificate, today: date) -> date | None:
    """Of the certificate that it supersedes: today, unless the successor is in force by then."""
    return min(today, successor.valid_from - timedelta(days=1)) if successor.valid_from > date.min else None


def _to_supersede(connection: sa.Connection, row: StudyRow, reason: str | None) -> CertificateRow | None:
    earlier = live_certificate(connection, row.id)
    if earlier and reason is None:
        raise InputError(
            _(
                "The study has the certificate {number}. To replace it, supersede it with a reason.",
                number=earlier.number,
            )
        )
    if reason is not None and not earlier:
        raise InputError(_("The study has no certificate to supersede."))
    return earlier


def _number(connection: sa.Connection, wanted: str | None, year: int) -> str:
    """By default the year, and the first serial number that is free in it."""
    if wanted is None:
        taken = set(connection.scalars(sa.select(certificate.c.key)))
        return next(number for serial in count(1) if name_key(number := f"{year}-{serial:04}") not in taken)
    if not 0 < len(tidy(wanted)) <= LONGEST_NUMBER:
        raise InputError(_("A certificate's number has from 1 to {most} characters.", most=LONGEST_NUMBER))
    if find_certificate(connection, wanted):
        raise InputError(_("The number {number} is taken.", number=wanted))
    return tidy(wanted)


def _store(ledger: Ledger, row: StudyRow, issued: Certificate) -> int:
    terms = {"valid_from": issued.valid_from, "valid_to": issued.valid_to, "unit": issued.unit}
    ledger.subject = issued.number
    ledger.details |= {"study": row.name, **issued.statement.shown(), **terms}
    return ledger.insert(
        certificate,
        number=issued.number,
        key=name_key(issued.number),
        study_id=row.id,
        issued_at=issued.issued_at,
        issued_by=issued.issued_by,
        reference_value_id=add_reference(ledger, row, issued),
        document=to_json(issued, exact=True),
        **issued.statement.shown(),
        **terms,
    )


def _end(ledger: Ledger, row: CertificateRow, reason: str, successor_id: int | None) -> None:
    ledger.details |= {"ended": row.number, "reason": stated(reason)}
    ledger.insert(
        certificate_end,
        certificate_id=row.id,
        at=ledger.now,
        actor=ledger.actor.name,
        reason=reason.strip(),
        successor_id=successor_id,
    )

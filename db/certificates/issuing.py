"""Issuing a certificate, and ending one. A certificate is never edited."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from typing import TypedDict, Unpack

import sqlalchemy as sa

from db.accounts import confirm_password
from db.certificates.independence import require_independence
from db.certificates.materials import compose, refuse_part, store_whole
from db.certificates.references import withdraw_reference
from db.certificates.terms import DRAFT_NUMBER, Terms, end, free_number, frozen, last_day_in_force, store
from db.ledger import Action, Ledger, Warehouse
from db.studies import (
    CertificateRow,
    StudyRow,
    ending_of,
    evaluate_as_seen,
    find_whole,
    live_certificate,
    refresh,
    refresh_all,
    require_campaign,
    require_study,
    value_rows,
)
from labledger.errors import InputError
from labledger.studies import Certificate
from labledger.studies.material_certificate import MaterialCertificate, signers_of
from labledger.studies.validity import validity_end
from labledger.translations import _


class Signing(TypedDict, total=False):
    """What every act that issues a certificate takes."""

    password: str | None
    number: str | None
    signers: Sequence[str]
    draft: bool
    today: date | None


class Issuing(Signing, total=False):
    valid_from: date | None
    valid_to: date | None
    supersede_reason: str | None


def issue(
    warehouse: Warehouse,
    name: str,
    *,
    seen: str | None = None,
    deliver: Callable[[Certificate], object] | None = None,
    **asked: Unpack[Issuing],
) -> Certificate:
    """Only from `ready`, as evaluated inside this write. If `deliver` raises, nothing is stored."""
    with issuing_act(warehouse, **asked) as (connection, ledger, terms):
        row = require_study(connection, name)
        if ledger:
            require_independence(ledger, row)
        earlier = _to_supersede(connection, row.id, terms.supersede_reason)
        inputs = evaluate_as_seen(connection, row, seen).inputs
        last_day = validity_end(inputs, terms.valid_from, terms.valid_to)
        issued = frozen(connection, row, inputs, terms, last_day, earlier.number if earlier else None)
        if ledger:
            store_single(ledger, row, issued, earlier, terms)
        if deliver:
            deliver(issued)
        return issued


def issue_material(
    warehouse: Warehouse,
    name: str,
    *,
    name_participants: bool = False,
    seen: Mapping[str, str] | None = None,
    deliver: Callable[[MaterialCertificate], object] | None = None,
    **asked: Unpack[Issuing],
) -> MaterialCertificate:
    """The same for all the values of a campaign. `seen` goes by the names of its studies."""
    with issuing_act(warehouse, **asked) as (connection, ledger, terms):
        composed = compose(
            connection, require_campaign(connection, name), terms, name_participants, seen or {}
        )
        if ledger:
            store_whole(ledger, composed, terms)
        if deliver:
            deliver(composed.issued)
        return composed.issued


def store_single(
    ledger: Ledger, row: StudyRow, issued: Certificate, earlier: CertificateRow | None, terms: Terms
) -> None:
    ledger.subject = issued.number
    period = {"valid_from": issued.valid_from, "valid_to": issued.valid_to, "unit": issued.unit}
    ledger.details |= {"study": row.name, **issued.statement.shown(), **period}
    if earlier:
        withdraw_reference(ledger, earlier, keep_until=last_day_in_force(terms))
    certificate_id = store(ledger, row, issued)
    if earlier:
        end(ledger, earlier, terms.supersede_reason or "", certificate_id)
    refresh(ledger, row.id, terms.day)


def withdraw(warehouse: Warehouse, number: str, *, reason: str, today: date | None = None) -> None:
    """Its values stay the reference for the days before, so their controls keep their verdicts."""
    day = today or warehouse.calendar.today()
    with warehouse.write(Action.WITHDRAW_CERTIFICATE) as ledger:
        rows, whole = value_rows(ledger.connection, number), find_whole(ledger.connection, number)
        ledger.subject = (whole or rows[0]).number
        if ending_of(ledger.connection, rows[0].id):
            raise InputError(
                _("The certificate {number} is withdrawn or superseded already.", number=ledger.subject)
            )
        refuse_part(ledger.connection, number)
        for row in rows:
            withdraw_reference(ledger, row, keep_until=day - timedelta(days=1))
            end(ledger, row, reason, None)
        refresh_all(ledger, [row.study_id for row in rows], today)


@contextmanager
def issuing_act(
    warehouse: Warehouse,
    *,
    password: str | None = None,
    number: str | None = None,
    valid_from: date | None = None,
    valid_to: date | None = None,
    supersede_reason: str | None = None,
    signers: Sequence[str] = (),
    draft: bool = False,
    today: date | None = None,
) -> Iterator[tuple[sa.Connection, Ledger | None, Terms]]:
    """A draft only reads: it has no ledger, takes no number and needs no password."""
    warehouse.actor.require(Action.ISSUE_CERTIFICATE)
    day = today or warehouse.calendar.today()
    terms = Terms(
        number=DRAFT_NUMBER,
        at=datetime.now(UTC),
        day=day,
        actor=warehouse.actor.name,
        valid_from=valid_from or day,
        valid_to=valid_to,
        supersede_reason=supersede_reason,
        signers=signers_of(signers),
        draft=draft,
    )
    if draft:
        with warehouse.read() as connection:
            yield connection, None, terms
        return
    confirm_password(warehouse, password)
    with warehouse.write(Action.ISSUE_CERTIFICATE) as ledger:
        number = free_number(ledger.connection, number, day.year)
        yield ledger.connection, ledger, replace(terms, number=number, at=ledger.now)


def _to_supersede(connection: sa.Connection, study_id: int, reason: str | None) -> CertificateRow | None:
    earlier = live_certificate(connection, study_id)
    if earlier:
        refuse_part(connection, earlier.number)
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

"""A material's certificate: one act that certifies every value of a campaign, under one number."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import sqlalchemy as sa

from db.certificates.independence import require_independence
from db.certificates.queries import sealed_whole
from db.certificates.references import withdraw_reference
from db.certificates.terms import Terms, end, frozen, last_day_in_force, store
from db.ledger import Ledger
from db.schema.studies import certificate, material_certificate
from db.studies import (
    IS_LIVE,
    CampaignRow,
    CertificateRow,
    StudyRow,
    campaign_studies,
    evaluate_as_seen,
    find_certificate,
    find_whole,
    lines_by_analyte,
    live_certificate,
    refresh_all,
    texts_of,
)
from labledger.errors import InputError
from labledger.findings import Status
from labledger.names import name_key
from labledger.serialisation import to_json
from labledger.studies import Certificate, Purpose
from labledger.studies.material_certificate import Line, MaterialCertificate, Revision, ValueKind
from labledger.studies.typed_values import check_against_study
from labledger.studies.validity import validity_end
from labledger.translations import _


@dataclass(frozen=True)
class Composed:
    """`studies` go with the certificate's `parts`. `earlier` are the certified values that it ends."""

    issued: MaterialCertificate
    campaign_id: int
    studies: list[StudyRow]
    earlier: list[CertificateRow]


def compose(
    connection: sa.Connection, campaign: CampaignRow, terms: Terms, named: bool, seen: Mapping[str, str]
) -> Composed:
    lines = lines_by_analyte(connection, campaign.id)
    studied = campaign_studies(connection, campaign.id, Purpose.CHARACTERISATION)
    rows = [row for row in studied if lines[row.analyte_id].kind is ValueKind.CERTIFIED]
    if not rows:
        raise InputError(_("A certificate needs at least one certified value."))
    if named and any(row.confidential for row in rows):
        raise InputError(_("The participants of a confidential study cannot be named."))
    for row in studied:
        if (line := lines[row.analyte_id]).value is not None:
            check_against_study(line, evaluate_as_seen(connection, row, None))
    earlier = _in_force(connection, campaign.id, studied)
    numbers = list(dict.fromkeys((find_whole(connection, one.number) or one).number for one in earlier))
    _check_reason(numbers, terms)
    supersedes = ", ".join(numbers) or None
    parts = _parts(connection, rows, terms, supersedes, seen)
    for row, part in zip(rows, parts, strict=True):
        lines[row.analyte_id] = _with_figures(lines[row.analyte_id], part)
    issued = MaterialCertificate(
        number=terms.number,
        campaign=campaign.name,
        material=parts[0].definition.material,
        issued_at=terms.at,
        issued_by=terms.actor,
        valid_from=terms.valid_from,
        valid_to=parts[0].valid_to,
        values=tuple(one.in_words() for one in lines.values() if one.kind is not ValueKind.OMITTED),
        texts=texts_of(connection, rows[0].material_id),
        signers=terms.signers,
        history=(
            *_history(connection, campaign.id),
            Revision(terms.number, terms.day, terms.supersede_reason),
        ),
        names_participants=named,
        logo=campaign.logo,
        supersedes=supersedes,
        draft=terms.draft,
        parts=parts,
    )
    return Composed(issued, campaign.id, rows, earlier)


def store_whole(ledger: Ledger, composed: Composed, terms: Terms) -> None:
    issued = composed.issued
    for row in composed.studies:
        require_independence(ledger, row)
    if lacking := issued.lacking():
        advice = _(
            "Enter the texts on the campaign's page, or import a file of materials. "
            "Where a minimum sample does not apply, say so."
        )
        raise InputError("\n".join([_("A certificate cannot be issued without:"), *lacking, advice]))
    ledger.subject = issued.number
    ledger.details |= {
        "campaign": issued.campaign,
        "values": [one.shown() for one in issued.values],
        **{name: getattr(issued, name) for name in ("valid_from", "valid_to", "signers")},
    }
    whole_id = ledger.insert(
        material_certificate,
        number=issued.number,
        key=name_key(issued.number),
        campaign_id=composed.campaign_id,
        document=to_json(replace(issued, parts=()), exact=True),
    )
    for old in composed.earlier:
        withdraw_reference(ledger, old, keep_until=last_day_in_force(terms))
    ids = {
        row.id: store(ledger, row, part, whole_id)
        for row, part in zip(composed.studies, issued.parts, strict=True)
    }
    # A value that the new version no longer states is superseded by it all the same.
    for old in composed.earlier:
        end(ledger, old, terms.supersede_reason or "", ids.get(old.study_id, min(ids.values())))
    refresh_all(ledger, [*ids, *(old.study_id for old in composed.earlier)], terms.day)


def refuse_part(connection: sa.Connection, number: str) -> None:
    if (whole := find_whole(connection, number)) and whole.key != name_key(number):
        raise InputError(
            _(
                "This value is part of the certificate {number}, which is superseded or withdrawn "
                "only as a whole.",
                number=whole.number,
            )
        )


def _parts(
    connection: sa.Connection,
    rows: list[StudyRow],
    terms: Terms,
    supersedes: str | None,
    seen: Mapping[str, str],
) -> tuple[Certificate, ...]:
    """All are valid as long as the shortest-lived. Every value that is not ready is named at once."""
    inputs = [evaluate_as_seen(connection, row, seen.get(row.name)).inputs for row in rows]
    last_day = min(validity_end(one, terms.valid_from, terms.valid_to) for one in inputs)
    parts, refusals = [], []
    for row, one in zip(rows, inputs, strict=True):
        analyte = one.definition.analyte
        number = part_number(connection, terms, analyte)
        try:
            parts.append(frozen(connection, row, one, replace(terms, number=number), last_day, supersedes))
        except InputError as refusal:
            refusals.append(f"{analyte}: {refusal}")
    if refusals:
        advice = _("A value that is not ready can be stated as indicative or as a limit, or left out.")
        raise InputError("\n".join([*refusals, advice]))
    return tuple(parts)


def part_number(connection: sa.Connection, terms: Terms, analyte: str) -> str:
    number = f"{terms.number}/{analyte}"
    if not terms.draft and find_certificate(connection, number):
        raise InputError(_("The number {number} is taken.", number=number))
    return number


def _with_figures(line: Line, part: Certificate) -> Line:
    return replace(
        line,
        value=part.statement.value,
        error=part.statement.error,
        unit=part.unit,
        coverage=part.evaluation.coverage,
        in_review=part.evaluation.status is Status.REVIEW,
    )


def _in_force(connection: sa.Connection, campaign_id: int, studies: list[StudyRow]) -> list[CertificateRow]:
    """The values of the last version, also of a study that has left the campaign, and single certificates."""
    wholes = sa.select(material_certificate.c.id).filter_by(campaign_id=campaign_id)
    own = connection.execute(certificate.select().where(certificate.c.whole_id.in_(wholes), IS_LIVE))
    found = {one.id: one for one in own}
    for row in studies:
        if (live := live_certificate(connection, row.id)) and live.id not in found:
            refuse_part(connection, live.number)
            found[live.id] = live
    return list(found.values())


def _check_reason(numbers: list[str], terms: Terms) -> None:
    if numbers and terms.supersede_reason is None and not terms.draft:
        raise InputError(
            _(
                "The campaign has the certificate {number}. To replace it, supersede it with a reason.",
                number=", ".join(numbers),
            )
        )
    if terms.supersede_reason is not None and not numbers:
        raise InputError(_("The campaign has no certificate to supersede."))


def _history(connection: sa.Connection, campaign_id: int) -> tuple[Revision, ...]:
    issued = material_certificate.select().filter_by(campaign_id=campaign_id)
    last = connection.execute(issued.order_by(material_certificate.c.id.desc())).first()
    return sealed_whole(connection, last).history if last else ()

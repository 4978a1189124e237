"""The certificate of a reference material, made only from what it froze."""

from collections.abc import Iterator, Sequence
from datetime import UTC

from labledger.certification import ROLE_NAMES
from labledger.documents.blocks import (
    Block,
    Document,
    Heading,
    Note,
    Notice,
    Paragraph,
    Particulars,
    Signatures,
)
from labledger.documents.particulars import allowed_name, basis_of, budget_facts, given, scheme_of, stated
from labledger.documents.typesetting import typeset
from labledger.findings import Status
from labledger.reporting import format_characteristic
from labledger.studies import Certificate, Ending, StudyEvaluation
from labledger.studies.material_certificate import MaterialCertificate
from labledger.tables import Facts, Table
from labledger.tables.after_issue import extension_facts, extension_sentence
from labledger.tables.disclosure import disclosed_sentences, observation_facts, storage_span
from labledger.translations import _


def certificate_pdf(certificate: Certificate, notices: Sequence[str] = ()) -> bytes:
    """In the current language. `notices` stand first. The same certificate gives the same bytes."""
    return typeset(
        Document(
            title=_("Certificate of a reference material"),
            subject=numbered(certificate),
            reference=numbered(certificate),
            issuer=certificate.programme.producer,
            day=certificate.issued_at.astimezone(UTC).date(),
            software=certificate.software,
            stamp=ending_stamp(certificate),
            formal=True,
            blocks=[*map(Notice, notices), *_blocks(certificate)],
        )
    )


def numbered(certificate: Certificate | MaterialCertificate) -> str:
    return _("Draft, not valid") if certificate.draft else _("No. {number}", number=certificate.number)


def signatures(signers: Sequence[str]) -> Signatures:
    """With none given, the lines are filled in by hand. A login is nobody's name."""
    by_hand = [(_("Issued by"), ""), (_("Head of the producer"), "")]
    return Signatures([(_("Approved by"), one) for one in signers] or by_hand)


def ending_stamp(certificate: Certificate | MaterialCertificate) -> str | None:
    if certificate.draft:
        return _("DRAFT")
    if certificate.ending is None:
        return None
    return _("SUPERSEDED") if certificate.ending.successor else _("WITHDRAWN")


def ending_notice(ending: Ending) -> Notice:
    details = {"day": ending.at.astimezone(UTC), "reason": ending.reason}
    if ending.successor:
        return Notice(
            _(
                "No longer valid: superseded by certificate {number} on {day}. Reason: {reason}",
                number=ending.successor,
                **details,
            )
        )
    return Notice(_("No longer valid: withdrawn on {day}. Reason: {reason}", **details))


def disclosure_heading(evaluation: StudyEvaluation) -> Heading:
    if evaluation.coverage.expanded:
        return Heading(_("What bears on the value and its uncertainty"))
    return Heading(_("What bears on the value and its error"))


def _blocks(certificate: Certificate) -> Iterator[Block]:
    definition, evaluation = certificate.definition, certificate.evaluation
    if certificate.draft and evaluation.status is Status.REVIEW:
        yield Notice(_("The expert group has yet to decide: this result is not final."))
    if certificate.ending:
        yield ending_notice(certificate.ending)
    yield Particulars(
        [(_("Reference material"), definition.material), (_("Certified characteristic"), definition.analyte)]
    )
    yield stated(_("Certified value"), certificate.statement, certificate.unit, evaluation.coverage)
    validity = _("from {first} to {last} inclusive", first=certificate.valid_from, last=certificate.valid_to)
    yield Particulars(
        [
            (_("Period of validity"), validity),
            (_("Supersedes certificate"), certificate.supersedes),
            (_("Date of issue"), certificate.issued_at.astimezone(UTC)),
        ]
    )
    if later := certificate.extension:
        yield Heading(_("Extension of validity"))
        yield Paragraph(extension_sentence(later.valid_to_before, certificate.valid_to, later.reason))
        yield Particulars(
            [(_("Certified on"), later.first_issued_at.astimezone(UTC)), *extension_facts(later)]
        )
    yield Heading(_("Basis of the certification"))
    observed = observation_facts(disclosure) if (disclosure := certificate.disclosure) else []
    order = (_("Expert group named by"), certificate.programme.expert_order)
    yield Particulars([*_basis(evaluation), *observed, order])
    if disclosure:
        yield disclosure_heading(evaluation)
        nothing = _("No result was corrected, excluded or censored, and no finding had to be accepted.")
        yield from map(Paragraph, disclosed_sentences(disclosure) or [nothing])
    yield Heading(_("Participants"))
    yield _participants(evaluation)
    yield signatures(certificate.signers)
    yield Note(
        _(
            "The results and the calculation are kept under this number. Fingerprint of the data: {basis}",
            basis=evaluation.basis[:16],
        )
    )


def _basis(evaluation: StudyEvaluation) -> Facts:
    inputs, standard = evaluation.inputs, evaluation.inputs.standard
    return [
        (_("Study"), inputs.definition.study),
        (_("Normative document"), basis_of(inputs.definition)),
        (_("Scheme"), scheme_of(evaluation)),
        (_("Measurement standard"), standard and "; ".join(filter(None, (standard.name, standard.document)))),
        (allowed_name(inputs.definition), given(inputs.definition.allowed_error, inputs.unit)),
        *(
            budget_facts(evaluation)
            or [
                (_("Inhomogeneity"), _inhomogeneity(evaluation)),
                (_("Instability"), _instability(evaluation)),
            ]
        ),
    ]


def _inhomogeneity(evaluation: StudyEvaluation) -> str:
    sigma_h = evaluation.standard.sigma_h if evaluation.standard else evaluation.inputs.sigma_h
    if not sigma_h:
        return _("not included in the error")
    return f"σ_h = {format_characteristic(sigma_h, evaluation.inputs.unit)}; {_('included in the error')}"


def _instability(evaluation: StudyEvaluation) -> str:
    inputs = evaluation.inputs
    if inputs.instability is None:
        return _("not included in the error")
    figure = f"u_lts = {format_characteristic(inputs.instability, inputs.unit)}"
    use = _("not included in the error") if inputs.u_lts is None else _("included in the error")
    return "; ".join(filter(None, (figure, use, storage_span(inputs))))


def _participants(evaluation: StudyEvaluation) -> Table:
    """Nobody's figures are printed, and in a confidential study nobody's part: a certificate is public."""
    inputs, result = evaluation.inputs, evaluation.certification
    entries = result.entries if result and not inputs.definition.confidential else ()
    roles = {one.key: _(ROLE_NAMES[one.role]) for one in entries}
    if not inputs.definition.confidential:
        censored = (one for one in evaluation.progress if one.censored and not one.replicates + one.figures)
        roles |= {one.key: _("not used: all results are censored") for one in censored}
    documents = {one.key: "; ".join(one.documents) or None for one in inputs.standings}
    rows = [
        (one.lab, one.method, documents.get(one.key), roles.get(one.key))
        for one in evaluation.progress
        if one.reported
    ]
    return Table(None, [_("Laboratory"), _("Method"), _("Attestation"), _("Part taken")], rows).filled()

"""The certificate of a whole material and its label, made only from what the certificate froze."""

import base64
from collections.abc import Iterator, Sequence

from labledger.documents.blocks import Block, Document, Heading, Note, Notice, Paragraph, Particulars
from labledger.documents.certificate import ending_notice, ending_stamp, numbered, signatures
from labledger.documents.particulars import basis_of, scheme_of
from labledger.documents.typesetting import compiled, typeset
from labledger.studies import Certificate, StudyEvaluation
from labledger.studies.material_certificate import (
    MaterialCertificate,
)
from labledger.studies.material_texts import TEXT_NAMES, worded
from labledger.studies.remarks import remarks_for_users
from labledger.tables import Facts, Table
from labledger.tables.after_issue import extension_facts, extension_sentence
from labledger.tables.certificates import certified_table, uncertified_table
from labledger.tables.disclosure import observation_facts
from labledger.translations import N_, _, current_language, format_value

_SECTIONS = ("description", "intended_use", "traceability", "commutability", "handling", "storage", "safety")
# By whether the figure is an expanded uncertainty.
_ERROR_NOTES = {
    False: N_(
        "±Δ are the bounds of the absolute error at the probability P. "
        "Δ may be taken as the expanded uncertainty U with the coverage factor k."
    ),
    True: N_(
        "U is the expanded uncertainty, with the coverage factor k and a coverage probability of about P. "
        "The standard uncertainty is U / k."
    ),
}


def material_certificate_pdf(certificate: MaterialCertificate, notices: Sequence[str] = ()) -> bytes:
    """In the current language. `notices` stand first. The same certificate gives the same bytes."""
    version = _("version {version}", version=certificate.version)
    return typeset(
        Document(
            title=_("Reference material certificate"),
            subject=_text(certificate, "title") or certificate.material,
            reference=f"{numbered(certificate)}, {version} · {certificate.material}",
            issuer=_text(certificate, "producer"),
            day=certificate.history[-1].day,
            software=certificate.software,
            stamp=ending_stamp(certificate),
            formal=True,
            logo=_logo(certificate),
            blocks=[*map(Notice, notices), *_blocks(certificate)],
        )
    )


def label_pdf(certificate: MaterialCertificate) -> bytes:
    """It leaves the values off, so that the certificate is read (GOST R 8.753-2011, annex A)."""
    rows = [*_identity(certificate), *_facts(certificate, "storage", "safety")]
    content = {
        "title": _text(certificate, "title") or certificate.material,
        "producer": _text(certificate, "producer") or "",
        "logo": list(_logo(certificate) or b"") or None,
        "rows": [(name, format_value(value)) for name, value in rows if value],
        "stamp": ending_stamp(certificate),
        "language": current_language(),
    }
    return compiled("label.typ", content, certificate.history[-1].day)


def _text(certificate: MaterialCertificate, name: str) -> str | None:
    return worded(certificate.texts.get(name))


def _facts(certificate: MaterialCertificate, *names: str) -> Facts:
    return [(_(TEXT_NAMES[name]), _text(certificate, name)) for name in names]


def _logo(certificate: MaterialCertificate) -> bytes | None:
    return base64.b64decode(certificate.logo) if certificate.logo else None


def _identity(certificate: MaterialCertificate) -> Facts:
    validity = _("from {first} to {last} inclusive", first=certificate.valid_from, last=certificate.valid_to)
    version = _("version {version}", version=certificate.version)
    return [
        (_("Reference material"), certificate.material),
        *_facts(certificate, "batch"),
        (_("Document"), f"{numbered(certificate)}, {version}"),
        (_("Date of issue"), certificate.history[-1].day),
        (_("Period of validity"), validity),
    ]


def _blocks(certificate: MaterialCertificate) -> Iterator[Block]:
    if certificate.ending:
        yield ending_notice(certificate.ending)
    if lacking := certificate.lacking():
        yield Notice(f"{_('A certificate cannot be issued without:')} {'; '.join(lacking)}.")
    if notice := certificate.review_notice:
        yield Notice(notice)
    yield Particulars(
        [
            *_identity(certificate),
            (_("Supersedes"), certificate.supersedes),
            *_facts(certificate, "minimum_sample", "producer_address"),
        ]
    )
    yield Heading(_("Certified values"))
    yield certified_table(certificate)
    kinds = sorted({one.coverage.expanded for one in certificate.values if one.coverage})
    yield from (Note(_(_ERROR_NOTES[expanded])) for expanded in kinds)
    if others := uncertified_table(certificate):
        yield Heading(_("Indicative values and limits"))
        yield others
        yield Note(_("These values are not certified, and are given for information only."))
    for name in _SECTIONS:
        yield Heading(_(TEXT_NAMES[name]))
        yield from map(Paragraph, filter(None, (_text(certificate, name) or "").splitlines()))
    yield from _basis(certificate)
    yield from _remarks(certificate)
    yield Heading(_("Participants"))
    yield _participants(certificate)
    yield Heading(_("History of revisions"))
    yield _history(certificate)
    yield signatures(certificate.signers)
    yield Note(_("End of the certificate. The results and the calculation are kept under its number."))


def _basis(certificate: MaterialCertificate) -> Iterator[Block]:
    parts = certificate.parts
    usual = basis_of(*(one.definition for one in parts))
    yield Heading(_("Basis of the certification"))
    told = [(one.definition.analyte, _basis_of(one)) for one in parts]
    labels = dict.fromkeys(label for _analyte, facts in told for label in facts)
    yield Particulars(
        [
            (_("Normative document"), _text(certificate, "normative_document") or usual),
            (_("Expert group named by"), parts[0].programme.expert_order),
            *((label, _by_analytes([(of, facts.get(label)) for of, facts in told])) for label in labels),
        ]
    )


def _remarks(certificate: MaterialCertificate) -> Iterator[Block]:
    """The calculation report has all that the experts saw and decided."""
    sentences: dict[str, list[str]] = {}
    for part in certificate.parts:
        for sentence in remarks_for_users(part):
            sentences.setdefault(sentence, []).append(part.definition.analyte)
    yield Heading(_("Remarks on the values"))
    yield from (Paragraph(f"{', '.join(of)}. {text}") for text, of in sentences.items())


def _basis_of(part: Certificate) -> dict[str, object]:
    evaluation, standard = part.evaluation, part.evaluation.inputs.standard
    used = set(evaluation.used)
    methods = sorted({one.method for one in evaluation.inputs.results if one.id in used})
    return {
        _("Scheme"): scheme_of(evaluation),
        _("Methods of measurement"): ", ".join(methods),
        _("Measurement standard"): standard and "; ".join(filter(None, (standard.name, standard.document))),
        **dict(observation_facts(part.disclosure) if part.disclosure else ()),
        **dict(extension_facts(part.extension) if part.extension else ()),
        **_terms(evaluation),
    }


def _terms(evaluation: StudyEvaluation) -> dict[str, str]:
    inputs, budget = evaluation.inputs, evaluation.certification and evaluation.certification.budget
    names = (_("Inhomogeneity"), _("Instability"), _("Transport"))
    if budget:
        words = [_("not assessed") if one.u is None else _("included in U") for one in budget.terms[1:]]
    else:
        terms = ((evaluation.standard or inputs).sigma_h, inputs.u_lts)
        words = [_("included in the error") if term else _("not included in the error") for term in terms]
    return dict(zip(names, words, strict=False))


def _by_analytes(facts: Sequence[tuple[str, object]]) -> str | None:
    """What holds for all is said once, and anything else after the analytes that it holds for."""
    groups: dict[object, list[str]] = {}
    for analyte, fact in facts:
        groups.setdefault(fact, []).append(analyte)
    lines = (
        f"{', '.join(of)}: {fact}" if len(groups) > 1 else str(fact) for fact, of in groups.items() if fact
    )
    return "\n".join(lines) or None


def _participants(certificate: MaterialCertificate) -> Table | Paragraph:
    """Nobody's figures are printed."""
    methods: dict[str, set[str]] = {}
    for part in certificate.parts:
        for one in part.evaluation.progress:
            if one.reported:
                methods.setdefault(one.lab, set()).add(one.method)
    if not certificate.names_participants:
        return Paragraph(_("Laboratories that took part: {count}.", count=len(methods)))
    rows = [(lab, ", ".join(sorted(methods[lab]))) for lab in sorted(methods)]
    return Table(None, [_("Laboratory"), _("Method")], rows)


def _history(certificate: MaterialCertificate) -> Table:
    rows = [
        (
            str(place),
            one.number,
            one.day,
            extension_sentence(one.extended_from, one.extended_to, one.reason or "")
            if one.extended_from and one.extended_to
            else one.reason or (_("First issue") if place == 1 else _("Issued anew")),
        )
        for place, one in enumerate(certificate.history, 1)
    ]
    return Table(None, [_("Document version"), _("Number"), _("Date of issue"), _("Reason")], rows)

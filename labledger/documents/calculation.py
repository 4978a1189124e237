"""The calculation report of a study of any scheme."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from labledger.certification import OUTCOME_NAMES
from labledger.documents import materials
from labledger.documents.blocks import (
    Answer,
    Block,
    Chapter,
    Document,
    Heading,
    Note,
    Notice,
    Paragraph,
    Particulars,
)
from labledger.documents.budget_schemes import budget_sections, equivalence_section
from labledger.documents.certificate import disclosure_heading, ending_notice, ending_stamp
from labledger.documents.entries import cross_check_section, entry_sections
from labledger.documents.experiment import experiment_answer, experiment_sections
from labledger.documents.particulars import (
    allowed_name,
    basis_of,
    expert_signatures,
    given,
    scheme_of,
    stated,
)
from labledger.documents.records import StudyRecord
from labledger.documents.sources import source_section
from labledger.documents.standard import standard_sections
from labledger.documents.typesetting import typeset
from labledger.findings import STATUS_NAMES, Status
from labledger.reporting import Rounding
from labledger.studies import LinkedStudy, StudyEvaluation, StudyInputs, StudyScheme
from labledger.tables import Facts, Table, shown_mean
from labledger.tables.disclosure import disclosed_sentences, storage_span
from labledger.tables.findings import criteria_table, findings_table
from labledger.tables.studies import controls_table, decisions_table, progress_table, scores_table
from labledger.translations import N_, _
from labledger.units import shown_unit
from labledger.version import __version__

_CAUTIONS = {
    Status.COLLECTING: N_("The study is still collecting results: nothing here is final."),
    Status.BLOCKED: N_("A requirement is not met: this result cannot be used."),
    Status.REVIEW: N_("The expert group has yet to decide: this result is not final."),
    Status.FAILED: N_("The study has failed: this result cannot be used."),
}
_ROUNDINGS = {
    Rounding.UP: N_(
        "The error is rounded up to two significant digits, and the value to the same place (MI 1317)."
    ),
    Rounding.NEAREST: N_(
        "The error is rounded to the nearest two significant digits, and the value to the same place."
    ),
}
_ROUNDINGS_OF_U = {
    Rounding.UP: N_("U is rounded up to two significant digits, and the value to the same place."),
    Rounding.NEAREST: N_(
        "U is rounded to the nearest two significant digits, and the value to the same place."
    ),
}


def calculation_pdf(record: StudyRecord) -> bytes:
    """In the current language. That of a precision study is its precision report."""
    definition, certificate = record.evaluation.inputs.definition, record.certificate
    return typeset(
        Document(
            title=_("Precision report")
            if definition.scheme is StudyScheme.PRECISION
            else _("Calculation report"),
            subject=definition.study,
            reference=definition.study,
            issuer=record.programme.producer,
            day=record.day,
            software=__version__,
            stamp=ending_stamp(certificate) if certificate else None,
            blocks=[*_blocks(record), *_signed(record)],
        )
    )


def campaign_calculation_pdf(name: str, records: Sequence[StudyRecord], notices: Sequence[str]) -> bytes:
    """A table of the studies, a chapter for each, and the signatures once."""
    first = records[0]
    stamps = {ending_stamp(one.certificate) if one.certificate else None for one in records}
    headers = [_("Study"), _("Analyte"), _("Scheme"), _("Result"), _("Status")]
    blocks: list[Block] = [
        *map(Notice, notices),
        Particulars(
            [
                (_("Material"), first.evaluation.inputs.definition.material),
                (_("Date of the report"), first.day),
            ]
        ),
        Table(None, headers, list(map(_summary, records))),
    ]
    for record in records:
        blocks += [Chapter(record.evaluation.inputs.definition.study), *_blocks(record)]
    return typeset(
        Document(
            title=_("Calculation report"),
            subject=name,
            reference=name,
            issuer=first.programme.producer,
            day=first.day,
            software=__version__,
            stamp=stamps.pop() if len(stamps) == 1 else None,
            blocks=[*blocks, *_signed(first)],
        )
    )


def _summary(record: StudyRecord) -> list[object]:
    evaluation, definition = record.evaluation, record.evaluation.inputs.definition
    answer = next(_answer(record), None)
    status = record.certificate.number if record.certificate else _(STATUS_NAMES[evaluation.status])
    return [definition.study, definition.analyte, scheme_of(evaluation), answer and answer.figure, status]


def _blocks(record: StudyRecord) -> Iterator[Block]:
    evaluation = record.evaluation
    yield from map(Notice, record.notices)
    if record.certificate and record.certificate.ending:
        yield ending_notice(record.certificate.ending)
    if caution := _CAUTIONS.get(evaluation.status):
        yield Notice(_(caution))
    yield from _answer(record)
    yield Particulars(_particulars(record))
    yield Heading(_("Findings"))
    yield findings_table(evaluation.findings, evaluation.accepted) or Paragraph(_("There are no findings."))
    yield Heading(_("Decisions of the expert group"))
    yield replace(decisions_table(evaluation), title=None)
    if record.certificate and record.certificate.disclosure:
        yield disclosure_heading(evaluation)
        yield from map(Paragraph, disclosed_sentences(record.certificate.disclosure))
    yield from _scheme_sections(evaluation)
    yield Heading(_("What the laboratories sent"))
    yield from _progress(evaluation)
    yield controls_table(evaluation)
    yield from source_section(record)


def _signed(record: StudyRecord) -> Iterator[Block]:
    yield Heading(_("Signatures"))
    yield expert_signatures(record.programme)


def _answer(record: StudyRecord) -> Iterator[Answer]:
    evaluation, unit = record.evaluation, record.evaluation.inputs.unit
    if evaluation.statement:
        yield stated(
            _("Certified value") if record.certificate else _("Calculated value"),
            evaluation.statement,
            unit,
            evaluation.coverage,
        )
    elif evaluation.precision:
        yield from experiment_answer(evaluation.precision, unit)
    elif evaluation.homogeneity:
        yield from materials.homogeneity_answer(evaluation.homogeneity, unit)
    elif evaluation.stability:
        yield from materials.stability_answer(evaluation.stability, unit)


def _particulars(record: StudyRecord) -> Facts:
    evaluation, certificate = record.evaluation, record.certificate
    inputs, definition = evaluation.inputs, evaluation.inputs.definition
    return [
        (_("Material"), definition.material),
        (_("Analyte"), definition.analyte),
        (_("Unit of all figures"), inputs.unit and shown_unit(inputs.unit)),
        (_("Scheme"), scheme_of(evaluation)),
        (_("Normative document"), basis_of(definition)),
        (_("Measurement standard"), inputs.standard and inputs.standard.name),
        (allowed_name(definition), given(definition.allowed_error, inputs.unit)),
        (_("SD from inhomogeneity, σ_h"), _inhomogeneity(evaluation)),
        (_("Uncertainty from storage, u_lts"), _storage(inputs)),
        (_("Outcome"), evaluation.outcome and _(OUTCOME_NAMES[evaluation.outcome])),
        (_("Certificate"), certificate.number)
        if certificate
        else (_("Status"), _(STATUS_NAMES[evaluation.status])),
        (_("Calculated by"), certificate and f"labledger {certificate.software}"),
        (_("Expert group named by"), record.programme.expert_order),
        (_("Fingerprint of the data"), evaluation.basis[:16]),
        (_("Date of the report"), record.day),
    ]


def _progress(evaluation: StudyEvaluation) -> Iterator[Table]:
    """Departures are sentences, too long for a column of the table."""
    counts = tuple(replace(one, departures=()) for one in evaluation.progress)
    yield replace(progress_table(replace(evaluation, progress=counts)), title=None)
    departures = [(one.name, note) for one in evaluation.progress for note in one.departures]
    yield Table(_("Departures from the method"), [_("Entry"), _("Note")], departures)


def _inhomogeneity(evaluation: StudyEvaluation) -> str | None:
    """The one that went into the error: a variant of RMG 53 estimates its own, whatever was given."""
    inputs, standard = evaluation.inputs, evaluation.standard
    if standard and standard.statement and standard.sigma_h != inputs.sigma_h:
        return given(standard.sigma_h, inputs.unit)
    return _linked(inputs.homogeneity, inputs.unit) or given(inputs.sigma_h, inputs.unit)


def _storage(inputs: StudyInputs) -> str | None:
    figure = _linked(inputs.stability and replace(inputs.stability, figure=inputs.instability), inputs.unit)
    if inputs.instability is not None and (span := storage_span(inputs)):
        figure = f"{figure}; {span}"
    return f"{figure}; {_('not included in the error')}" if figure and inputs.u_lts is None else figure


def _linked(linked: LinkedStudy | None, unit: str | None) -> str | None:
    return f"{given(linked.figure, unit) or _('not estimable')} ({linked.study})" if linked else None


def _scheme_sections(evaluation: StudyEvaluation) -> Iterator[Block]:
    unit = evaluation.inputs.unit
    if evaluation.certification and evaluation.inputs.definition.scheme.has_budget:
        yield from budget_sections(evaluation.certification, unit)
        yield from _conclusion(evaluation)
        yield from equivalence_section(evaluation.certification, unit)
    elif evaluation.certification:
        yield from entry_sections(evaluation.certification, unit)
        yield from _conclusion(evaluation)
        yield from cross_check_section(evaluation.certification)
        yield scores_table(evaluation)
    elif evaluation.standard:
        yield from standard_sections(evaluation.standard, unit)
        yield from _conclusion(evaluation)
    elif evaluation.precision:
        yield from experiment_sections(evaluation.precision, unit)
    elif evaluation.homogeneity:
        yield from materials.homogeneity_sections(evaluation.homogeneity, unit)
    elif evaluation.stability:
        yield from materials.stability_sections(evaluation.stability, unit)


def _conclusion(evaluation: StudyEvaluation) -> Iterator[Block]:
    result, inputs = evaluation.certification or evaluation.standard, evaluation.inputs
    if result is None or result.statement is None or result.value is None or result.error is None:
        return
    yield Paragraph(
        _(
            N_("The value {value} with the expanded uncertainty {error} is stated as {statement}.")
            if evaluation.coverage.expanded
            else N_("The value {value} with the error {error} is stated as {statement}."),
            value=shown_mean(result.value, result.error / 10),
            error=shown_mean(result.error, result.error / 100),
            statement=result.statement.text(inputs.unit),
        )
    )
    unrounded = _("Every step uses unrounded figures; those shown are rounded.")
    roundings = _ROUNDINGS_OF_U if evaluation.coverage.expanded else _ROUNDINGS
    yield Note(f"{_(roundings[inputs.definition.rounding])} {unrounded}")
    yield Heading(_("Criteria"))
    yield criteria_table(result.criteria)

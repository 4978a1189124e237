"""The test programme that the laboratories are sent (5.2.2 and annex A)."""

from collections.abc import Iterator, Mapping

from labledger.certification.participants import ADVISED_CERTIFYING_REPLICATES, ADVISED_REPLICATES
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
from labledger.documents.particulars import basis_of, expert_signatures, given, scheme_of
from labledger.documents.records import StudyRecord
from labledger.documents.typesetting import typeset
from labledger.studies import PART_NAMES, PROGRAMME_NAMES, Programme, StudyEvaluation
from labledger.tables import Table
from labledger.translations import _
from labledger.version import __version__

# What 5.2.2 asks for and only the producer can say.
_OWN_WORDS = ("producer", "responsible", "samples", "calendar")


def programme_pdf(record: StudyRecord, addresses: Mapping[str, str] | None = None) -> bytes:
    """In the current language. It holds nobody's results. `addresses` go by a laboratory's name."""
    study = record.evaluation.inputs.definition.study
    return typeset(
        Document(
            title=_("Test programme"),
            subject=study,
            reference=study,
            issuer=record.programme.producer,
            day=record.day,
            software=__version__,
            blocks=list(_blocks(record, addresses or {})),
        )
    )


def programme_gaps(record: StudyRecord) -> str | None:
    """A sentence that names what the programme still lacks."""
    lacking = [_(PROGRAMME_NAMES[name]) for name in _OWN_WORDS if not getattr(record.programme, name)]
    if not _participants(record.evaluation, {}):
        lacking.append(_("Participants"))
    return (
        _("The programme does not yet state: {parts}.", parts="; ".join(lacking).lower()) if lacking else None
    )


def _blocks(record: StudyRecord, addresses: Mapping[str, str]) -> Iterator[Block]:
    evaluation, programme, unstated = record.evaluation, record.programme, _("Not stated.")
    yield from map(Notice, filter(None, (*record.notices, programme_gaps(record))))
    yield Heading(_("Aim"))
    yield from _aim(evaluation, programme)
    yield Heading(_("Organisation"))
    names = ("producer", "responsible", "statistician", "expert_order")
    yield Particulars([(_(PROGRAMME_NAMES[name]), getattr(programme, name) or unstated) for name in names])
    yield Heading(_("Laboratories and methods"))
    yield (participants := _participants(evaluation, addresses)) or Paragraph(unstated)
    if any(row[0] not in addresses for row in participants.rows):
        yield Note(_("Addresses come from a file of laboratories, with the columns lab and address."))
    for name in ("samples", "calendar"):
        yield Heading(_(PROGRAMME_NAMES[name]))
        yield Paragraph(getattr(programme, name) or unstated)
    yield Heading(_("Measurements"))
    yield from _design(evaluation, programme)
    yield Heading(_("What to report"))
    yield from _reporting(evaluation, programme)
    yield Heading(_("Confidentiality"))
    yield Paragraph(
        _("The results are confidential: each laboratory sees the others' results only under codes.")
        if evaluation.inputs.definition.confidential
        else _("The results are open: each laboratory sees the others' results under their names.")
    )
    yield Heading(_("Signatures"))
    yield Signatures([(_("Head of the producer"), ""), *expert_signatures(programme).people])


def _aim(evaluation: StudyEvaluation, programme: Programme) -> Iterator[Block]:
    definition, unit = evaluation.inputs.definition, evaluation.inputs.unit
    if programme.aim:
        yield Paragraph(programme.aim)
    elif definition.scheme.certifies:
        yield Paragraph(_("To establish the certified value of the material, and its error."))
    yield Particulars(
        [
            (_("Material"), definition.material),
            (_("Analyte"), definition.analyte),
            (_("Scheme"), scheme_of(evaluation)),
            (_("Normative document"), basis_of(definition)),
            (_("Measurement standard"), definition.standard),
            (_("Allowed error"), given(definition.allowed_error, unit)),
        ]
    )


def _participants(evaluation: StudyEvaluation, addresses: Mapping[str, str]) -> Table:
    """Those planned; with no plan, those that have reported."""
    planned = {one.key for one in evaluation.inputs.participants}
    rows = [
        (one.lab, addresses.get(one.lab) or _("Not stated."), one.method, _(PART_NAMES[one.part]))
        for one in evaluation.progress
        if one.key in planned or not planned
    ]
    return Table(None, [_("Laboratory"), _("Address"), _("Method"), _("Part taken")], rows)


def _design(evaluation: StudyEvaluation, programme: Programme) -> Iterator[Block]:
    scheme = evaluation.inputs.definition.scheme
    yield Paragraph(_("Each laboratory follows its method, and makes its runs apart in time."))
    names = ("runs", "portions", "blanks", "control_material")
    rows = [(_(PROGRAMME_NAMES[name]), getattr(programme, name)) for name in names]
    if scheme.has_certifying_laboratory:
        rows.insert(1, (_("Runs of the certifying laboratory"), programme.certifying_runs))
    yield Particulars(rows)
    if programme.control_material:
        yield Paragraph(_("Each run includes one control portion, which checks the laboratory's bias."))
    if scheme.has_entries:
        advice = _(
            "The method must be attested. Replicates should come from different days and operators, "
            "and number at least {least} (5.3).",
            least=ADVISED_REPLICATES,
        )
        more = _(
            "The certifying laboratory should give at least {least}.", least=ADVISED_CERTIFYING_REPLICATES
        )
        yield Paragraph(f"{advice} {more}" if scheme.has_certifying_laboratory else advice)


def _reporting(evaluation: StudyEvaluation, programme: Programme) -> Iterator[Block]:
    if programme.reporting:
        yield Paragraph(programme.reporting)
    yield Particulars(
        [
            (_("Replicates"), _("every result on its own, blanks too, with its run, date and sample number")),
            (_("Significant digits"), _("all that the method gives, with no further rounding")),
            (_("Unit"), evaluation.inputs.unit),
            (_("Calibration"), _("how each run was calibrated, and against what")),
            (_("Departures from the method"), _("each one, in a note beside the result")),
            (_("Form of the results"), _("the laboratory's xlsx result form")),
        ]
    )

"""The test programme that the laboratories are sent (5.2.2 and annex A)."""

from collections.abc import Iterator, Mapping, Sequence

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
from labledger.documents.particulars import allowed_name, basis_of, expert_signatures, given, scheme_of
from labledger.documents.records import StudyRecord
from labledger.documents.typesetting import typeset
from labledger.studies import PART_NAMES, PROGRAMME_NAMES, Programme, StudyEvaluation, StudyScheme
from labledger.tables import Table
from labledger.translations import _
from labledger.units import shown_unit
from labledger.version import __version__

# What 5.2.2 asks for and only the producer can say.
_OWN_WORDS = ("producer", "responsible", "samples", "calendar")


def programme_pdf(
    record: StudyRecord, addresses: Mapping[str, str] | None = None, further: Sequence[StudyEvaluation] = ()
) -> bytes:
    """In the current language. It holds nobody's results. `addresses` go by a laboratory's name.

    With `further` studies it is the programme of their campaign.
    """
    definition = record.evaluation.inputs.definition
    study = (further and definition.campaign) or definition.study
    return typeset(
        Document(
            title=_("Test programme"),
            subject=study,
            reference=study,
            issuer=record.programme.producer,
            day=record.day,
            software=__version__,
            blocks=list(_blocks(record, addresses or {}, [record.evaluation, *further])),
        )
    )


def programme_gaps(record: StudyRecord) -> str | None:
    """A sentence that names what the programme still lacks."""
    lacking = [_(PROGRAMME_NAMES[name]) for name in _OWN_WORDS if not getattr(record.programme, name)]
    if not _participants([record.evaluation], {}):
        lacking.append(_("Participants"))
    return (
        _("The programme does not yet state: {parts}.", parts="; ".join(lacking).lower()) if lacking else None
    )


def _blocks(
    record: StudyRecord, addresses: Mapping[str, str], studies: Sequence[StudyEvaluation]
) -> Iterator[Block]:
    programme, unstated = record.programme, _("Not stated.")
    yield from map(Notice, filter(None, (*record.notices, programme_gaps(record))))
    yield Heading(_("Aim"))
    yield from _aim(studies, programme)
    yield Heading(_("Organisation"))
    names = ("producer", "responsible", "statistician", "expert_order")
    yield Particulars([(_(PROGRAMME_NAMES[name]), getattr(programme, name) or unstated) for name in names])
    yield Heading(_("Laboratories and methods"))
    yield (participants := _participants(studies, addresses)) or Paragraph(unstated)
    if any(row[0] not in addresses for row in participants.rows):
        yield Note(_("Addresses come from a file of laboratories, with the columns lab and address."))
    for name in ("samples", "calendar"):
        yield Heading(_(PROGRAMME_NAMES[name]))
        yield Paragraph(getattr(programme, name) or unstated)
    yield Heading(_("Measurements"))
    yield from _design(studies, programme)
    yield Heading(_("What to report"))
    yield from _reporting(studies, programme)
    yield Heading(_("Confidentiality"))
    yield Paragraph(
        _("The results are confidential: each laboratory sees the others' results only under codes.")
        if any(one.inputs.definition.confidential for one in studies)
        else _("The results are open: each laboratory sees the others' results under their names.")
    )
    yield Heading(_("Signatures"))
    yield Signatures([(_("Head of the producer"), ""), *expert_signatures(programme).people])


def _aim(studies: Sequence[StudyEvaluation], programme: Programme) -> Iterator[Block]:
    evaluation = studies[0]
    definition, unit = evaluation.inputs.definition, evaluation.inputs.unit
    if programme.aim:
        yield Paragraph(programme.aim)
    elif definition.scheme.has_budget:
        yield Paragraph(_("To establish the certified value of the material, and its uncertainty."))
    elif definition.scheme.certifies:
        yield Paragraph(_("To establish the certified value of the material, and its error."))
    if len(studies) > 1:
        yield from _analytes(studies)
        return
    yield Particulars(
        [
            (_("Material"), definition.material),
            (_("Analyte"), definition.analyte),
            (_("Scheme"), scheme_of(evaluation)),
            (_("Normative document"), basis_of(definition)),
            (_("Measurement standard"), definition.standard),
            (allowed_name(definition), given(definition.allowed_error, unit)),
        ]
    )


def _analytes(studies: Sequence[StudyEvaluation]) -> Iterator[Block]:
    definitions = [one.inputs.definition for one in studies]
    documents = "; ".join(dict.fromkeys(map(basis_of, definitions)))
    yield Particulars([(_("Material"), definitions[0].material), (_("Normative document"), documents)])
    rows = [
        (plan.analyte, _unit(one), scheme_of(one), plan.standard, given(plan.allowed_error, None))
        for one, plan in zip(studies, definitions, strict=True)
    ]
    headers = [_("Analyte"), _("Unit"), _("Scheme"), _("Measurement standard")]
    headers.append(" / ".join(dict.fromkeys(map(allowed_name, definitions))))
    yield Table(None, headers, rows).filled()


def _unit(study: StudyEvaluation) -> str | None:
    return study.inputs.unit and shown_unit(study.inputs.unit)


def _participants(studies: Sequence[StudyEvaluation], addresses: Mapping[str, str]) -> Table:
    """Those planned; with no plan, those that have reported."""
    analytes: dict[tuple[str, str, str], list[str]] = {}
    for study in studies:
        planned = {one.key for one in study.inputs.participants}
        for one in (one for one in study.progress if one.key in planned or not planned):
            analytes.setdefault((*one.key, _(PART_NAMES[one.part])), []).append(
                study.inputs.definition.analyte
            )
    rows = [
        (lab, addresses.get(lab) or _("Not stated."), method, part, ", ".join(names))
        for (lab, method, part), names in sorted(analytes.items())
    ]
    headers = [_("Laboratory"), _("Address"), _("Method"), _("Part taken"), _("Analytes")]
    shown = None if studies[1:] else -1
    return Table(None, headers[:shown], [row[:shown] for row in rows])


def _design(studies: Sequence[StudyEvaluation], programme: Programme) -> Iterator[Block]:
    schemes = [one.inputs.definition.scheme for one in studies]
    led = any(one.has_certifying_laboratory for one in schemes)
    yield Paragraph(_("Each laboratory follows its method, and makes its runs apart in time."))
    names = ("runs", "portions", "blanks", "control_material")
    rows = [(_(PROGRAMME_NAMES[name]), getattr(programme, name)) for name in names]
    if led:
        rows.insert(1, (_("Runs of the certifying laboratory"), programme.certifying_runs))
    yield Particulars(rows)
    if programme.control_material:
        yield Paragraph(_("Each run includes one control portion, which checks the laboratory's bias."))
    if any(one.has_budget for one in schemes):
        yield Paragraph(
            _("Each laboratory works on its own, with its own calibration, and on more than one day.")
        )
    if any(one.follows_edition for one in schemes):
        advice = _(
            "The method must be attested. Replicates should come from different days and operators, "
            "and number at least {least} (5.3).",
            least=ADVISED_REPLICATES,
        )
        more = _(
            "The certifying laboratory should give at least {least}.", least=ADVISED_CERTIFYING_REPLICATES
        )
        yield Paragraph(f"{advice} {more}" if led else advice)


def _reporting(studies: Sequence[StudyEvaluation], programme: Programme) -> Iterator[Block]:
    if programme.reporting:
        yield Paragraph(programme.reporting)
    weighted = any(one.inputs.definition.scheme is StudyScheme.CONSENSUS for one in studies)
    yield Particulars(
        [
            (_("Replicates"), _("every result on its own, blanks too, with its run, date and sample number")),
            (
                _("Uncertainty"),
                _("the mean with its expanded uncertainty and k, if it is known") if weighted else None,
            ),
            (_("Significant digits"), _("all that the method gives, with no further rounding")),
            (_("Unit"), None if studies[1:] else _unit(studies[0])),
            (_("Calibration"), _("how each run was calibrated, and against what")),
            (_("Departures from the method"), _("each one, in a note beside the result")),
            (_("Form of the results"), _("the laboratory's xlsx result form")),
        ]
    )

"""A signed budget of uncertainty, from what was frozen."""

from collections.abc import Iterator, Sequence

from labledger.documents.blocks import (
    Answer,
    Block,
    Document,
    Heading,
    Note,
    Notice,
    Paragraph,
    Particulars,
    Signatures,
)
from labledger.documents.typesetting import typeset
from labledger.tables.uncertainty import METHOD_NOTE, budget_tables, sheet_facts, stated
from labledger.translations import _
from labledger.uncertainty import Completeness, SignedBudget


def budget_pdf(number: int, signed: SignedBudget, notices: Sequence[str] = ()) -> bytes:
    """In the current language."""
    sheet = signed.sheet
    return typeset(
        Document(
            title=_("Measurement uncertainty"),
            subject=f"{sheet.method} · {sheet.analyte}",
            reference=_("Budget {number}", number=number),
            issuer=sheet.lab,
            day=signed.day,
            software=signed.software,
            blocks=[*map(Notice, notices), *_blocks(signed)],
        )
    )


def _blocks(signed: SignedBudget) -> Iterator[Block]:
    sheet, budget = signed.sheet, signed.sheet.found.budget
    if budget.status is not Completeness.COMPLETE:
        yield Notice(_("This budget is provisional: the notes say why."))
    figure = stated(budget.expanded, budget.relative, sheet.unit)
    yield Answer(_("Expanded uncertainty"), f"U = {figure}", _("k = 2, for a probability of about 95 %"))
    recorded = [
        (_("Results used"), len(sheet.results)),
        (_("Recorded by"), signed.actor),
        (_("Date"), signed.day),
    ]
    yield Particulars([*sheet_facts(sheet), *recorded])
    yield Heading(_("Notes"))
    yield from (Paragraph(note.text) for note in budget.notes)
    yield Heading(_("Calculation"))
    yield from budget_tables(budget, sheet.unit)
    yield Note(_(METHOD_NOTE))
    yield Signatures([(_("Approved by"), signed.signer)])

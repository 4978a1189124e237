"""What the reports on a laboratory's period share."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from labledger.documents.blocks import Block, Document, Heading, Note, Notice, Signatures
from labledger.documents.records import PeriodRecord
from labledger.documents.typesetting import typeset
from labledger.monitoring import Kind
from labledger.tables.table import titled
from labledger.translations import _, format_date, format_value
from labledger.version import __version__


def period_pdf(title: str, record: PeriodRecord, blocks: Iterable[Block]) -> bytes:
    period = f"{format_date(record.first_day)} – {format_date(record.last_day)}"
    return typeset(
        Document(
            title=title,
            subject=f"{record.lab}\n{period}",
            reference=f"{period}, {record.lab}",
            day=record.day,
            software=__version__,
            blocks=[
                *map(Notice, record.notices),
                *blocks,
                Heading(_("Signatures")),
                Note(_("Computed from the results on record on {day}.", day=record.day)),
                Signatures([(_("Quality manager"), ""), (_("Head of the laboratory"), "")]),
            ],
        )
    )


def series_title(row: Mapping[str, Any]) -> str:
    """A row of a frame of windows, without its laboratory."""
    name = " · ".join(row[part] for part in ("method", "analyte", "material"))
    return titled(name, row["unit"])


def with_kind(name: str, row: Mapping[str, Any]) -> str:
    """Routine results have a row of their own for each attested range."""
    if row["kind"] != Kind.ROUTINE:
        return name
    if row["range_min"] is None and row["range_max"] is None:
        return f"{name} ({_('routine samples')})"
    ends = ("" if row[end] is None else format_value(row[end]) for end in ("range_min", "range_max"))
    return f"{name} ({_('routine samples')}, {'…'.join(ends)})"


def omission_note(record: PeriodRecord) -> Iterator[Note]:
    if len(record.details) < (count := record.totals["series_id"].n_unique()):
        yield Note(
            _(
                "Series shown in detail, the worst first: {shown} of {count}. "
                "For the others, narrow the report.",
                shown=len(record.details),
                count=count,
            )
        )

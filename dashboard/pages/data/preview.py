"""One file before its import: its first rows, how they were understood, and the means to say otherwise."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import streamlit as st

from dashboard.pages.data import mapping
from dashboard.pages.data.fields import column_labels
from dashboard.pages.data.memory import recalled
from dashboard.widgets import Column, caption, grid, heading, with_detail
from dashboard.widgets.markup import html
from dashboard.widgets.terms import in_page_terms
from db.imports import KIND_NAMES, Upload
from labledger.errors import InputError
from labledger.reading import KINDS, Pasted, Preview, ReadOptions, Report, preview, read_file
from labledger.translations import _

_ROWS_SHOWN = 6
_COLUMNS_SHOWN = 30
_SHEETS_SHOWN = 3
_LONGEST_CELL = 80


@dataclass(frozen=True)
class Offered:
    """A file or a pasted text. `key` tells it from every other."""

    key: str
    name: str
    content: bytes | Pasted


@dataclass(frozen=True)
class Understood:
    kind: str
    report: Report


def show_file(file: Offered, place: int, profile: ReadOptions, profile_key: str) -> Upload:
    """Gives the file with the reading options that now stand in its controls."""
    key = f"{file.key}-{profile_key}"
    heading(file.name)
    evidence = st.container()
    unaided = _understood(file, profile, f"unaided-{place}")
    with st.expander(
        _("Change how it is read"), expanded=isinstance(unaided, InputError), icon=":material/tune:"
    ):
        sheets = [one.sheet for one in _previews(file, profile, f"sheets-{place}") if one.sheet]
        layout = mapping.layout_options(profile, sheets, key)
        found = unaided if layout == profile else _understood(file, layout, f"laid-out-{place}")
        kind = found.kind if isinstance(found, Understood) else layout.kind or "results"
        headers = [
            text for one in _previews(file, layout, f"headers-{place}") for text in one.headers if text
        ]
        read = mapping.column_options(
            layout, KINDS[kind].columns, column_labels(kind), list(dict.fromkeys(headers)), key
        )
    found = found if read == layout else _understood(file, read, f"mapped-{place}")
    with evidence:
        _show_evidence(
            _previews(file, read, f"rows-{place}"), found if isinstance(found, Understood) else None
        )
    return Upload(file.content, file.name, read)


def _understood(file: Offered, options: ReadOptions, slot: str) -> Understood | InputError:
    def read() -> Understood:
        reading = read_file(file.content, options=options, name=file.name)
        return Understood(str(reading.kind), reading.report)

    return recalled(slot, (file.key, options.to_json()), read)


def _previews(file: Offered, options: ReadOptions, slot: str) -> list[Preview]:
    """None of a file that cannot be opened: the trial import says why."""
    whole = replace(options, sheet=())
    found = recalled(
        slot,
        (file.key, whole.to_json()),
        lambda: preview(file.content, options=whole, name=file.name, rows=_ROWS_SHOWN),
    )
    return (
        []
        if isinstance(found, InputError)
        else [one for one in found if one.sheet in options.sheet or not options.sheet]
    )


def _show_evidence(previews: Sequence[Preview], found: Understood | None) -> None:
    if found:
        caption(_detected(found))
    for one in previews[:_SHEETS_SHOWN]:
        if len(previews) > 1:
            caption(_("Sheet"), ": ", one.sheet)
        columns = [Column(_header(text, found)) for text in one.headers[:_COLUMNS_SHOWN]]
        grid(columns, [[cell[:_LONGEST_CELL] for cell in row[:_COLUMNS_SHOWN]] for row in one.rows])
    if found and found.report.notes:
        caption("\n".join(map(in_page_terms, found.report.notes)))


def _header(text: str, found: Understood | None) -> str:
    if found is None:
        return html(text)
    column = found.report.mapping.get(text)
    if column:
        return with_detail(text, f"→ {column_labels(found.kind).get(column, column)}")
    return with_detail(text, _("not used") if text in found.report.unused else "")


def _detected(found: Understood) -> str:
    report = found.report
    separator, order = report.separator, report.date_order
    parts = [
        _("Read as {kind}; rows: {n}", kind=_(KIND_NAMES[found.kind]), n=report.rows),
        report.encoding or report.format,
        separator and _("between cells: {mark}", mark=_(mapping.SEPARATOR_NAMES.get(separator, separator))),
        mapping.decimal_names().get(report.decimal or ""),
        order and _(mapping.DATE_ORDER_NAMES[order]),
    ]
    return " · ".join(filter(None, parts))

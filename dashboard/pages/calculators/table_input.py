"""The table that a calculator works on: an example at first, then whatever is pasted or uploaded."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard.pages.data import mapping
from dashboard.pages.data.fields import column_labels
from dashboard.widgets import caption
from dashboard.widgets.terms import control, in_page_terms
from labledger.calculators.selection import Selection, parse_match
from labledger.calculators.table import read_for_calculation
from labledger.errors import InputError
from labledger.reading import Column, Pasted, Preview, ReadOptions, Row, preview
from labledger.reading.vocabulary import KNOWN
from labledger.translations import _, current_language, format_value


@dataclass(frozen=True)
class GivenTable:
    content: bytes | Pasted
    name: str | None
    options: ReadOptions
    headers: tuple[str, ...]
    only: str

    def selected(
        self, labels: Sequence[str | None], further: Sequence[Column] = ()
    ) -> tuple[list[Row], list[str]]:
        """The results that “Use only” leaves, with the reader's notes."""
        rows, _censored, notes = self.selected_and_censored(labels, further)
        return rows, notes

    def selected_and_censored(
        self, labels: Sequence[str | None], further: Sequence[Column] = ()
    ) -> tuple[list[Row], list[Row], list[str]]:
        selection = Selection(
            labels=labels, only=[parse_match(self.only)] if self.only else [], further=further
        )
        table = read_for_calculation(self.content, selection.columns, options=self.options, name=self.name)
        chosen = selection.apply([*table.rows, *table.censored])
        if not (rows := [row for row in chosen if not row.censored]):
            raise InputError(_("Every result is excluded."))
        return rows, [row for row in chosen if row.censored], table.notes

    def rows(self, columns: Sequence[Column]) -> tuple[list[Row], list[str]]:
        """With the reader's notes."""
        table = read_for_calculation(self.content, columns, options=self.options, name=self.name)
        return table.rows, table.notes


def example(rows: Sequence[Mapping[str, object]]) -> str:
    """As a spreadsheet in the reader's language would save it."""
    russian = current_language() == "ru"
    names = {"day": _("day").capitalize()} | {name: known.russian or name for name, known in KNOWN.items()}
    header = [names.get(name, name) if russian else name for name in rows[0]]
    lines = [header, *([format_value(cell) for cell in row.values()] for row in rows)]
    return "\n".join("; ".join(line) for line in lines)


def table_input(name: str, text: str, columns: Sequence[Column], slot: DeltaGenerator) -> GivenTable:
    """The text goes in `slot`, and its options here. `columns` are those that a header may be said to be."""
    pasted = slot.text_area(
        _("The table, with its header"),
        text,
        250,
        key=f"table-{name}-{current_language()}",
        help=_("Paste from a spreadsheet, then click outside the box. Decimal commas are fine."),
    )
    with st.expander(_("Use a file, or change how it is read"), icon=":material/tune:"):
        file = st.file_uploader(_("A file instead of the text"), key=f"file-{name}")
        content, file_name = (file.getvalue(), file.name) if file else (Pasted(pasted), None)
        sheets = [one.sheet for one in _previews(content, ReadOptions()) if one.sheet]
        layout = mapping.layout_options(ReadOptions(), sheets, name, has_kind=False)
        headers = tuple(
            dict.fromkeys(text for one in _previews(content, layout) for text in one.headers if text)
        )
        labels = column_labels("attestations") | column_labels("results")
        options = mapping.column_options(layout, columns, labels, headers, name)
        only = _only_input(name) if any(one.name == "value" for one in columns) else ""
    if file:
        caption(_("The file {file} is used, not the text.", file=file.name))
    return GivenTable(content, file_name, options, headers, only)


def _previews(content: bytes | Pasted, options: ReadOptions) -> list[Preview]:
    """None of a table that cannot be opened: the calculation says why."""
    with suppress(InputError):
        return preview(content, options=options, rows=1)
    return []


def _only_input(name: str) -> str:
    help = _("Where the table holds several quantities: a column, an equals sign and the label to keep.")
    return st.text_input(control("--only"), key=f"only-{name}", placeholder="analyte=Cu", help=help).strip()


def show_notes(notes: Iterable[str]) -> None:
    if text := "\n".join(map(in_page_terms, notes)):
        caption(text)
